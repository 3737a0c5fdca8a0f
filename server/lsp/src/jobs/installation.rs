//! The binary that workers are started from, which an upgrade may replace or remove while the server runs.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) struct Installation {
    /// Found at the start, since the system no longer tells it once the file is gone.
    executable: PathBuf,
    stamp: Option<Stamp>,
}

#[derive(PartialEq)]
struct Stamp {
    bytes: u64,
    modified: SystemTime,
}

impl Installation {
    pub fn of_this_process() -> Self {
        let executable = std::env::current_exe().unwrap_or_else(|_| "pyv".into());
        Self { stamp: stamp(&executable), executable }
    }

    pub fn executable(&self) -> &Path {
        &self.executable
    }

    pub fn has_changed(&self) -> bool {
        stamp(&self.executable) != self.stamp
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some(Stamp { bytes: metadata.len(), modified: metadata.modified().ok()? })
}
