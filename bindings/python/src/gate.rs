//! Work without the GIL, which no `fork` interrupts.
//!
//! A child has only the thread that forked, so a lock that another thread held then is never freed.
//! Such locks lie all over tantivy and the library. So all work without the GIL passes a gate, and
//! a `fork` closes the gates and waits until that work has ended. The gates are counters and not
//! locks, which a child could not reset.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;

/// For searching and tokenizing.
pub static BRIEF: Gate = Gate::new();
/// For what writes or reads a whole index. A `fork` waits for this first, so searches go on meanwhile.
pub static LONG: Gate = Gate::new();

const PAUSE: Duration = Duration::from_millis(1);
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

pub struct Gate {
    calls: AtomicUsize,
    forks: AtomicUsize,
}

struct Pass<'a>(&'a Gate);

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        self.0.calls.fetch_sub(1, SeqCst);
    }
}

impl Gate {
    const fn new() -> Gate {
        Gate { calls: AtomicUsize::new(0), forks: AtomicUsize::new(0) }
    }

    /// Releases the GIL while it works.
    pub fn detach<T: Send>(&self, py: Python, work: impl FnOnce() -> T + Send) -> T {
        py.detach(|| self.pass(work))
    }

    /// The same on another thread, while this one runs Python's signal handlers. If one raises, as
    /// Ctrl-C's does, the flag asks `work` to stop.
    pub fn interruptibly<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&AtomicBool) -> T + Send,
    ) -> PyResult<T> {
        let stop = AtomicBool::new(false);
        thread::scope(|scope| {
            let worker =
                thread::Builder::new().spawn_scoped(scope, || self.pass(|| work(&stop)))?;
            let mut signals = Ok(());
            while signals.is_ok() && !worker.is_finished() {
                py.detach(|| thread::sleep(SIGNAL_PERIOD));
                signals = py.check_signals();
            }
            stop.store(true, SeqCst);
            let done = py.detach(|| worker.join());
            signals.map(|()| done.unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    }

    fn pass<T>(&self, work: impl FnOnce() -> T) -> T {
        loop {
            self.calls.fetch_add(1, SeqCst);
            let pass = Pass(self);
            if self.forks.load(SeqCst) == 0 {
                return work();
            }
            drop(pass);
            wait_for_zero(&self.forks);
        }
    }
}

fn wait_for_zero(count: &AtomicUsize) {
    while count.load(SeqCst) > 0 {
        thread::sleep(PAUSE);
    }
}

#[pyfunction]
pub fn before_fork(py: Python) {
    for gate in [&LONG, &BRIEF] {
        gate.forks.fetch_add(1, SeqCst);
        if gate.calls.load(SeqCst) > 0 {
            py.detach(|| wait_for_zero(&gate.calls));
        }
    }
}

#[pyfunction]
pub fn after_fork(is_child: bool) {
    for gate in [&LONG, &BRIEF] {
        if is_child {
            gate.calls.store(0, SeqCst);
            gate.forks.store(0, SeqCst);
        } else {
            // The package may have been imported since the fork began.
            let _ = gate.forks.fetch_update(SeqCst, SeqCst, |forks| forks.checked_sub(1));
        }
    }
}
