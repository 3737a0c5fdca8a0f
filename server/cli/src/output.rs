//! Standard output and error, either of which may be closed or on a full disk.

use std::io::{Error, ErrorKind, Write};
use std::sync::OnceLock;

use crate::exit::Exit;

static FAILURE: OnceLock<Error> = OnceLock::new();

/// Prints a result. Colours are dropped unless it goes to a terminal.
pub(crate) fn result(text: &str) {
    write(&mut anstream::stdout(), text.as_bytes());
}

/// Prints a result exactly as it is.
pub(crate) fn bytes(bytes: &[u8]) {
    write(&mut std::io::stdout(), bytes);
}

pub(crate) fn json(value: &serde_json::Value) {
    bytes(format!("{value}\n").as_bytes());
}

fn write(stream: &mut dyn Write, bytes: &[u8]) {
    if FAILURE.get().is_none()
        && let Err(error) = stream.write_all(bytes).and_then(|()| stream.flush())
    {
        FAILURE.get_or_init(|| error);
    }
}

/// Prints to standard error. If that fails there is nowhere left to say so.
pub(crate) fn remark(text: &str) {
    anstream::stderr().write_all(text.as_bytes()).ok();
}

pub(crate) fn refuse(message: &str) -> Exit {
    remark(&crate::render::unplaced(message));
    Exit::Invalid
}

/// A reader that has seen enough changes no verdict, but output that was lost does.
pub(crate) fn finish(exit: Exit) -> Exit {
    match FAILURE.get() {
        Some(error) if error.kind() != ErrorKind::BrokenPipe => {
            refuse(&format!("cannot write to standard output: {}", cause(error)))
        }
        _ => exit,
    }
}

/// The system's words, without its error number.
pub(crate) fn cause(error: &Error) -> String {
    if pyv_platform::is_in_use(error) {
        return "another program has it open".to_owned();
    }
    // Windows has two wordings of its own for this.
    if error.kind() == ErrorKind::NotFound {
        return "no such file or directory".to_owned();
    }
    error.to_string().split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_lowercase()
}

/// `1 lemma`, `2 lemmas`.
pub(crate) fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
