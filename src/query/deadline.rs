//! The time limit of a search.

use std::time::{Duration, Instant};

use crate::{Error, Result};

/// Without a limit it never reads the clock, which a browser lacks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline(Option<(Instant, Duration)>);

/// The time that has been spent, and the limit.
#[derive(Clone, Copy, Debug)]
pub struct Paused(Option<(Duration, Duration)>);

impl Paused {
    pub fn resume(self) -> Deadline {
        let start = |spent| Instant::now().checked_sub(spent).unwrap_or_else(Instant::now);
        Deadline(self.0.map(|(spent, limit)| (start(spent), limit)))
    }
}

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Deadline {
        Deadline(limit.map(|limit| (Instant::now(), limit)))
    }

    pub fn pause(self) -> Paused {
        Paused(self.0.map(|(start, limit)| (start.elapsed(), limit)))
    }

    #[cfg(feature = "opensearch")]
    pub fn left(self) -> Option<Duration> {
        self.0.map(|(start, limit)| limit.saturating_sub(start.elapsed()))
    }

    pub fn check(self) -> Result<()> {
        match self.0 {
            Some((start, limit)) if start.elapsed() >= limit => Err(Error::Timeout { limit }),
            _ => Ok(()),
        }
    }
}
