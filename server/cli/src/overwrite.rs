//! Replaces a file's contents without ever losing them.
//!
//! The file is written in place. Renaming a new file over it would be atomic, but would ask the folder's permission
//! instead of the file's, and leave behind its hard links, owner, ACLs and extended attributes. So a backup stands in
//! for atomicity: it is on disk before the first byte changes, and stays if the process is killed or the power fails.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const BACKUP_PREFIX: &str = "pyv-backup-";

#[derive(Debug)]
pub(crate) enum Failure {
    /// The file is as it was.
    Unchanged(io::Error),
    /// The file is as it was, since its contents could not be copied anywhere.
    NoBackup(io::Error),
    /// The write failed and could not be undone.
    Damaged { error: io::Error, backup: PathBuf },
}

/// Refuses unless the file still holds `old`.
pub(crate) fn overwrite(path: &Path, old: &[u8], new: &[u8]) -> Result<(), Failure> {
    let mut file = open(path).map_err(Failure::Unchanged)?;
    pyv_platform::uninterrupted(|| {
        let backup = back_up(path, old).map_err(Failure::NoBackup)?;
        expect_contents(&file, old).map_err(Failure::Unchanged)?;
        let permissions = file.metadata().map_err(Failure::Unchanged)?.permissions();
        let outcome = write_or_undo(&mut file, old, new, backup);
        // A write clears the set-user-ID and set-group-ID bits, which only the owner can put back.
        if file.metadata().is_ok_and(|now| now.permissions() != permissions) {
            file.set_permissions(permissions).ok();
        }
        // Windows may take a while to release the lock of a closed file, and until then nobody can read it.
        file.unlock().ok();
        outcome
    })
}

fn open(path: &Path) -> io::Result<File> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // The system would let root write it regardless.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let file = pyv_platform::patiently(|| File::options().read(true).write(true).open(path))?;
    // Two runs that wrote at once would leave a mix of their texts. Not every file system has locks.
    match file.try_lock() {
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(io::Error::other("another program has locked it")),
    }
}

fn expect_contents(file: &File, expected: &[u8]) -> io::Result<()> {
    let mut found = Vec::new();
    file.take(expected.len() as u64 + 1).read_to_end(&mut found)?;
    if found == expected { Ok(()) } else { Err(io::Error::other("it has changed since it was read")) }
}

/// Beside the file, where its user would look, or else among the temporary files. Dropping it removes it.
fn back_up(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let copy_into = |folder: &Path| {
        let mut backup = tempfile::Builder::new().prefix(BACKUP_PREFIX).tempfile_in(folder)?;
        backup.as_file_mut().write_all(contents)?;
        backup.as_file().sync_all()?;
        Ok(backup)
    };
    copy_into(path.parent().unwrap_or(path)).or_else(|_: io::Error| copy_into(&std::env::temp_dir()))
}

fn write_or_undo(file: &mut impl Storage, old: &[u8], new: &[u8], mut backup: NamedTempFile) -> Result<(), Failure> {
    // The extra room is taken first, so that a full disk shows while the old contents are still whole.
    let growth = new.get(old.len()..).unwrap_or_default();
    let (error, undone) = match file.write_from(old.len(), growth) {
        Err(error) => (error, file.cut_to(old.len())),
        Ok(()) => match file.set_contents(new) {
            Ok(()) => return Ok(()),
            Err(error) => (error, file.set_contents(old)),
        },
    };
    if undone.is_ok() {
        return Err(Failure::Unchanged(error));
    }
    backup.disable_cleanup(true);
    Err(Failure::Damaged { error, backup: backup.path().into() })
}

/// A file, or in tests a disk that fails. Each change is on the disk when it returns.
trait Storage {
    fn write_from(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()>;
    fn cut_to(&mut self, length: usize) -> io::Result<()>;
    fn set_contents(&mut self, bytes: &[u8]) -> io::Result<()>;
}

impl Storage for File {
    fn write_from(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset as u64))?;
        self.write_all(bytes)?;
        self.sync_all()
    }

    fn cut_to(&mut self, length: usize) -> io::Result<()> {
        // Windows refuses this for a file that another program has mapped, which must not make an undo fail too.
        if self.metadata()?.len() != length as u64 {
            self.set_len(length as u64)?;
        }
        self.sync_all()
    }

    fn set_contents(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.rewind()?;
        self.write_all(bytes)?;
        self.cut_to(bytes.len())
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    const OLD: &[u8] = b"the old text";
    const NEW: &[u8] = b"a new and much longer text";

    /// The changes whose numbers are in `failing` stop halfway.
    struct FailingDisk {
        contents: Vec<u8>,
        changes: usize,
        failing: Range<usize>,
    }

    impl FailingDisk {
        fn next_change(&mut self) -> io::Result<()> {
            self.changes += 1;
            if self.failing.contains(&self.changes) { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
        }
    }

    impl Storage for FailingDisk {
        fn write_from(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
            let outcome = self.next_change();
            let written = if outcome.is_ok() { bytes } else { &bytes[..bytes.len() / 2] };
            let end = self.contents.len().min(offset + written.len());
            self.contents.splice(offset..end, written.iter().copied());
            outcome
        }

        fn cut_to(&mut self, length: usize) -> io::Result<()> {
            self.next_change().map(|()| self.contents.truncate(length))
        }

        fn set_contents(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.write_from(0, bytes).map(|()| self.contents.truncate(bytes.len()))
        }
    }

    fn write_failing(failing: Range<usize>, folder: &Path) -> (Failure, Vec<u8>) {
        let mut disk = FailingDisk { contents: OLD.into(), changes: 0, failing };
        let backup = back_up(&folder.join("m.pyv"), OLD).unwrap();
        (write_or_undo(&mut disk, OLD, NEW, backup).unwrap_err(), disk.contents)
    }

    #[test]
    fn a_write_that_fails_is_undone() {
        let folder = tempfile::tempdir().unwrap();
        for change in [1, 2] {
            let (failure, contents) = write_failing(change..change + 1, folder.path());
            assert!(matches!(failure, Failure::Unchanged(_)), "{failure:?}");
            assert_eq!(contents, OLD);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        }
    }

    #[test]
    fn a_write_that_cannot_be_undone_leaves_the_backup() {
        let folder = tempfile::tempdir().unwrap();
        let (failure, _) = write_failing(2..usize::MAX, folder.path());
        let Failure::Damaged { backup, .. } = failure else { panic!("{failure:?}") };
        assert_eq!((backup.parent(), fs::read(&backup).unwrap()), (Some(folder.path()), OLD.into()));
    }
}
