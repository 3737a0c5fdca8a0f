//! Runs one child to its end or to a time limit.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::thread;
use std::time::{Duration, Instant};

use crate::Result;

const POLL: Duration = Duration::from_millis(50);

pub struct Finished {
    /// `None` if it had to be killed.
    pub output: Option<String>,
    pub seconds: f64,
    /// As last sampled, so zero for a very short run.
    pub peak_mib: f64,
}

pub fn run(command: &mut Command, limit: f64) -> Result<Finished> {
    pyv_platform::tie_to_parent(command);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::inherit());
    let began = Instant::now();
    let mut child =
        command.spawn().map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    let (mut stdout, (sender, closed)) = (child.stdout.take().ok_or("no pipe")?, channel());
    thread::spawn(move || {
        let mut bytes = Vec::new();
        stdout.read_to_end(&mut bytes).ok();
        sender.send(String::from_utf8_lossy(&bytes).into_owned()).ok();
    });
    let (mut output, mut peak) = (None, 0);
    while output.is_none() && began.elapsed().as_secs_f64() < limit {
        output = closed.recv_timeout(POLL).ok();
        peak = pyv_platform::usage_of(child.id()).map_or(peak, |it| it.peak_resident_bytes.max(peak));
    }
    if output.is_none() {
        child.kill()?;
    }
    child.wait()?;
    Ok(Finished { output, seconds: began.elapsed().as_secs_f64(), peak_mib: peak as f64 / f64::from(1 << 20) })
}
