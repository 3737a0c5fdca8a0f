//! Reads the files that an Ivy model includes.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use pyv_model::{MAX_FILE_BYTES, decode};

/// `name` is a word of Ivy, so it cannot lead out of the directory.
pub(crate) fn read(directory: Option<&Path>, name: &str) -> Result<Option<String>, String> {
    let Some(path) = directory.map(|it| it.join(format!("{name}.ivy"))) else { return Ok(None) };
    let mut bytes = Vec::new();
    let read = match fs::metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        // Opening a pipe could wait for ever.
        Ok(it) if !it.is_file() => return Err("it is not a regular file".to_owned()),
        // One byte more than the limit, so that the decoder can tell that there are too many.
        _ => File::open(&path).and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)),
    };
    read.map_err(|error| error.kind().to_string())?;
    decode(&bytes).map(|it| Some(it.text)).map_err(|error| error.to_string())
}
