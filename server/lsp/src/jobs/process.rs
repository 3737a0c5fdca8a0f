//! A worker's process, from the server's side.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::worker::{Job, News};

/// Dropping it kills the worker.
pub(crate) struct Process {
    child: Option<Child>,
    /// Keeps the worker's input open: its end tells the worker that we have died.
    input: Sender<String>,
}

impl Process {
    /// Starts a worker on one job. `on_news` is as for [`Process::start`].
    pub fn spawn(executable: &Path, job: &Job, on_news: impl Fn(Option<News>) + Send + 'static) -> io::Result<Self> {
        let process = Self::start(Command::new(executable), on_news)?;
        process.send(job).map(|()| process)
    }

    /// `pyv` is our binary, without arguments. `on_message` is called on another thread, and last with `None` when
    /// the worker's output ends.
    ///
    /// The worker dies with the calling thread, which must therefore last as long as the server.
    pub fn start<T: DeserializeOwned>(
        mut pyv: Command,
        on_message: impl Fn(Option<T>) + Send + 'static,
    ) -> io::Result<Self> {
        pyv_platform::tie_to_parent(pyv.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped()));
        let mut child = pyv.spawn()?;
        let (mut pipe, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let (input, lines) = mpsc::channel::<String>();
        let process = Self { child: Some(child), input };
        // A worker that hangs would block a write. One that has died is noticed by the reader.
        std::thread::Builder::new().spawn(move || lines.iter().try_for_each(|it| pipe.write_all(it.as_bytes())))?;
        std::thread::Builder::new().spawn(move || {
            // A solver library may print lines of its own.
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.filter_map(|line| serde_json::from_slice(&line).ok()).for_each(|it| on_message(Some(it)));
            on_message(None);
        })?;
        Ok(process)
    }

    /// As one line of JSON. It never waits.
    pub fn send(&self, message: &impl Serialize) -> io::Result<()> {
        self.input.send(serde_json::to_string(message)? + "\n").ok();
        Ok(())
    }

    pub fn resident_bytes(&self) -> Option<u64> {
        pyv_platform::usage_of(self.child.as_ref()?.id()).map(|it| it.resident_bytes)
    }

    /// How a worker ended whose output has closed.
    pub fn ending(&mut self) -> String {
        let status = self.child.as_mut().and_then(|child| child.kill().and_then(|()| child.wait()).ok());
        status.map_or_else(|| "crashed".to_owned(), |status| format!("crashed with {status}"))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            pyv_platform::kill_with_children(&mut child).ok();
            // Giving back gigabytes takes the system a while.
            std::thread::Builder::new().spawn(move || child.wait()).ok();
        }
    }
}
