//! A worker's news, on its way to the server.

use std::io::{self, Write};

use super::messages::News;

pub(super) fn send(news: &News) {
    // It starts on a line of its own, whatever a solver library has printed.
    let line = serde_json::to_string(news).map(|json| format!("\n{json}\n"));
    if line.map_err(io::Error::from).and_then(|line| io::stdout().lock().write_all(line.as_bytes())).is_err() {
        pyv_platform::exit_now(1);
    }
}
