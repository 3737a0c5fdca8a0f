//! Reading a model's file, and replacing its text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pyv_model::{Decoded, LineIndex, MAX_FILE_BYTES, Position};

use crate::output::cause;
use crate::overwrite::{Failure, overwrite};

pub(crate) struct Source {
    path: PathBuf,
    bytes: Vec<u8>,
    decoded: Decoded,
    pub lines: LineIndex,
}

impl Source {
    /// The error is a sentence that names the file.
    pub fn read(path: &Path) -> Result<Self, String> {
        let failure = |cause: String| format!("cannot read {}: {cause}", path.display());
        let bytes = read_capped(path).map_err(|error| failure(cause(&error)))?;
        let decoded = pyv_model::decode(&bytes).map_err(|error| failure(error.to_string()))?;
        Ok(Self { path: path.into(), lines: LineIndex::new(&decoded.text), bytes, decoded })
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn text(&self) -> &str {
        &self.decoded.text
    }

    pub fn position(&self, offset: usize) -> Position {
        self.lines.position(self.text(), offset)
    }

    /// `text` in the file's own encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.decoded.encode(text)
    }

    /// Writes the new text in the file's own encoding. The error is a sentence that names the file.
    pub fn replace(&self, text: &str) -> Result<(), String> {
        if text == self.text() {
            return Ok(());
        }
        overwrite(&self.path, &self.bytes, &self.encode(text)).map_err(|failure| {
            let why = match failure {
                Failure::Unchanged(error) => cause(&error),
                Failure::NoBackup(error) => format!("no backup of it can be made: {}", cause(&error)),
                Failure::Damaged { error, backup } => {
                    format!("{}; it may be damaged, and its text is saved in {}", cause(&error), backup.display())
                }
            };
            format!("cannot write {}: {why}", self.name())
        })
    }
}

/// One byte more than the limit, so that the decoder can tell that there are too many.
fn read_capped(path: &Path) -> io::Result<Vec<u8>> {
    // Windows would only say that access is denied.
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    pyv_platform::patiently(|| {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_left_alone() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("m.pyv");
        fs::write(&path, "sort a\n").unwrap();
        let source = Source::read(&path).unwrap();
        fs::write(&path, "sort b\n").unwrap();
        assert!(source.replace("sort c\n").unwrap_err().contains("changed since it was read"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "sort b\n");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }
}
