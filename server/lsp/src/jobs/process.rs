//! A worker's process, from the server's side.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::thread::JoinHandle;

use crate::worker::{Job, News};

/// Dropping it kills the worker.
pub(super) struct Process {
    child: Option<Child>,
    /// Keeps the worker's input open: its end tells the worker that we have died.
    _input: JoinHandle<ChildStdin>,
}

impl Process {
    /// `on_news` is called on another thread, and last with `None` when the worker's output ends.
    ///
    /// The worker dies with the calling thread, which must therefore be the server's.
    pub fn spawn(executable: &Path, job: &Job, on_news: impl Fn(Option<News>) + Send + 'static) -> io::Result<Self> {
        let line = serde_json::to_string(job)? + "\n";
        let mut command = Command::new(executable);
        pyv_platform::tie_to_parent(command.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped()));
        let mut child = command.spawn()?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        // A worker that hangs would block a write. One that has died is noticed by the reader.
        let writer = std::thread::Builder::new().spawn(move || {
            input.write_all(line.as_bytes()).ok();
            input
        })?;
        let process = Self { child: Some(child), _input: writer };
        std::thread::Builder::new().spawn(move || {
            // A solver library may print lines of its own.
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.filter_map(|line| serde_json::from_slice(&line).ok()).for_each(|news| on_news(Some(news)));
            on_news(None);
        })?;
        Ok(process)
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
