//! What can be known of a file without reading it.

use std::fs::Metadata;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// What changes whenever a file's content does.
#[derive(Clone, Copy)]
pub struct FileState {
    pub bytes: u64,
    /// Since 1970. A program can set this one back, as `cp -p` does.
    modified: Duration,
    /// The same as the system records it, where it does.
    changed: Duration,
    inode: u64,
}

impl FileState {
    /// `None` of a pipe or a device.
    pub fn of(file: &Metadata) -> Option<FileState> {
        let modified = file.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_default();
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            (Duration::new(file.ctime().max(0) as u64, file.ctime_nsec() as u32), file.ino())
        };
        #[cfg(not(unix))]
        let (changed, inode) = (modified, 0);
        file.is_file().then_some(FileState { bytes: file.len(), modified, changed, inode })
    }

    pub fn checksum(&self, seed: u32) -> u32 {
        let mut sum = crc32fast::Hasher::new_with_initial(seed);
        let times = [self.modified, self.changed].map(|time| time.as_nanos() as u64);
        [self.bytes, self.inode].iter().chain(&times).for_each(|it| sum.update(&it.to_le_bytes()));
        sum.finalize()
    }

    /// Waits until a further write would get a later time. Call it before reading the file.
    pub fn wait_for_next_tick(&self) {
        // FAT counts in two seconds, and a kernel's coarse clock in up to 16 ms.
        let tick = Duration::from_millis(if self.changed.subsec_nanos() == 0 { 2000 } else { 20 });
        if let Ok(age) = SystemTime::now().duration_since(UNIX_EPOCH + self.changed) {
            std::thread::sleep(tick.saturating_sub(age));
        }
    }
}

/// What is known to be at a path.
pub enum Presence<'a> {
    File,
    Folder,
    Nothing,
    /// Nothing is known, since this part of the path leads nowhere or may not be entered.
    Unreachable(&'a Path),
}

impl Presence<'_> {
    pub fn at(path: &Path) -> Presence<'_> {
        for part in path.ancestors() {
            return match part.symlink_metadata().map(|_| part.metadata()) {
                Err(cause) if matches!(cause.kind(), NotFound | NotADirectory) => continue,
                Err(_) | Ok(Err(_)) => Presence::Unreachable(part),
                Ok(Ok(_)) if part != path => Presence::Nothing,
                Ok(Ok(found)) if found.is_dir() => Presence::Folder,
                Ok(Ok(_)) => Presence::File,
            };
        }
        Presence::Unreachable(path)
    }
}
