//! The cache's directory. Writers merge under a lock and replace a file by renaming, so readers need no lock.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use pyv_logic::System;
use tempfile::TempPath;

use crate::format::{self, Contents};

const MAX_FILES: usize = 500;
const MAX_FILE_BYTES: u64 = 16 << 20;
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
const PARTIAL_PREFIX: &str = "partial-";
/// A partial file this old was left by a writer that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

#[derive(Clone, Debug)]
pub struct Cache {
    /// `None` if the user has no home.
    directory: Option<PathBuf>,
}

impl Cache {
    /// The cache in `PYV_CACHE_DIR`, or else in the user's cache directory.
    pub fn for_user() -> Self {
        let configured = std::env::var_os("PYV_CACHE_DIR").filter(|it| !it.is_empty()).map(PathBuf::from);
        configured.or_else(|| Some(pyv_platform::cache_home()?.join("pyv"))).map_or(Self { directory: None }, Self::at)
    }

    pub fn at(root: impl AsRef<Path>) -> Self {
        Self { directory: Some(root.as_ref().join("lemmas")) }
    }

    /// The lemmas stored for systems with these symbols, newest first.
    pub fn load(&self, system: &System) -> Vec<String> {
        match self.directory.as_ref().map(|it| read(&it.join(format::file_name(&system.signature)))) {
            Some(Ok(Contents::Lemmas(lemmas))) => lemmas,
            _ => Vec::new(),
        }
    }

    /// Adds to the stored lemmas. After an error the cache is as it was.
    pub fn store(&self, system: &System, lemmas: &[String]) -> io::Result<()> {
        let Some(directory) = self.directory.as_ref().filter(|_| !lemmas.is_empty()) else {
            return Ok(());
        };
        fs::create_dir_all(directory)?;
        let _lock = lock(directory)?;
        let path = directory.join(format::file_name(&system.signature));
        let stored = match read(&path)? {
            Contents::Lemmas(stored) => stored,
            Contents::Nothing => Vec::new(),
            Contents::Newer => return Ok(()),
        };
        let mut partial = tempfile::Builder::new().prefix(PARTIAL_PREFIX).tempfile_in(directory)?;
        partial.write_all(&format::encode(format::bounded(lemmas.iter().chain(&stored)))?)?;
        replace(partial.into_temp_path(), &path)?;
        if stored.is_empty() {
            evict(directory);
        }
        Ok(())
    }
}

/// In one step. On Windows that may have to wait for a reader.
fn replace(mut partial: TempPath, path: &Path) -> io::Result<()> {
    pyv_platform::patiently(|| fs::rename(&partial, path))?;
    partial.disable_cleanup(true);
    Ok(())
}

/// A file that cannot be read is an error and not `Nothing`: it may hold other runs' lemmas.
fn read(path: &Path) -> io::Result<Contents> {
    let contents = pyv_platform::patiently(|| {
        let metadata = fs::metadata(path)?;
        // Opening a pipe would block.
        let is_plausible = metadata.is_file() && metadata.len() <= MAX_FILE_BYTES;
        Ok(if is_plausible { format::decode(&fs::read(path)?) } else { Contents::Nothing })
    });
    match contents {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Contents::Nothing),
        other => other,
    }
}

/// The lock lasts until the file is dropped or its holder dies.
fn lock(directory: &Path) -> io::Result<File> {
    let file = File::options().create(true).read(true).append(true).open(directory.join("lock"))?;
    let start = Instant::now();
    loop {
        match file.try_lock() {
            // Where the file system has no locks, a racing writer may lose lemmas, but breaks nothing.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(file),
            Err(TryLockError::WouldBlock) if start.elapsed() > LOCK_PATIENCE => {
                return Err(io::Error::new(io::ErrorKind::TimedOut, "another process holds the cache's lock"));
            }
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

/// Removes the files that were written longest ago, and never one that this version did not name.
fn evict(directory: &Path) {
    let mut files: Vec<(SystemTime, PathBuf)> = Vec::new();
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let Ok(written) = entry.metadata().and_then(|it| it.modified()) else { continue };
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.strip_suffix(".json").is_some_and(|it| it.len() == 16 && u64::from_str_radix(it, 16).is_ok()) {
            files.push((written, entry.path()));
        } else if name.starts_with(PARTIAL_PREFIX) && written.elapsed().is_ok_and(|age| age > ABANDONED_AFTER) {
            fs::remove_file(entry.path()).ok();
        }
    }
    files.sort();
    let ours = files.iter().filter(|(_, path)| matches!(read(path), Ok(Contents::Lemmas(_) | Contents::Nothing)));
    for (_, path) in ours.take(files.len().saturating_sub(MAX_FILES)) {
        fs::remove_file(path).ok();
    }
}
