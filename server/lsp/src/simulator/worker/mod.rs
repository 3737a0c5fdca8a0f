//! The simulator's process: answers jobs until its input ends. It keeps its priority, since the user is waiting.

mod evaluate;
mod input;
mod loaded;
mod moves;
mod show;
mod wording;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};

use loaded::Loaded;
use pyv_logic::Cancel;

use super::messages::{Job, ROLE_VARIABLE, Reply, TIME_LIMIT, Task};
use crate::threads;
use crate::worker::VERSION;

pub(crate) fn is_this_process() -> bool {
    std::env::var_os(ROLE_VARIABLE).is_some()
}

pub(crate) fn work() -> ExitCode {
    let (jobs, queue) = mpsc::channel();
    let answer_until_failure = move || {
        std::panic::catch_unwind(move || answer_all(&queue)).ok();
        pyv_platform::exit_now(101)
    };
    if threads::with_deep_stack().spawn(answer_until_failure).is_err() {
        return ExitCode::FAILURE;
    }
    // This thread only reads, so it sees the server go even while a job hangs.
    for line in io::stdin().lines().map_while(Result::ok) {
        let Some(job) = serde_json::from_str::<Job>(&line).ok().filter(|job| job.version == VERSION) else { break };
        jobs.send(job).ok();
    }
    pyv_platform::exit_now(1)
}

fn answer_all(jobs: &Receiver<Job>) -> io::Result<()> {
    let mut loaded: Option<Loaded> = None;
    for Job { task, run, .. } in jobs {
        let cancel = Cancel::default().child(Some(TIME_LIMIT));
        let reply = match task {
            Task::Simulate { request, version, present } => {
                moves::simulate(&mut loaded, &request, version, present, run, &cancel)
            }
            Task::Evaluate { formula, present } => evaluate::evaluate(&mut loaded, &formula, present, run, &cancel),
        };
        // It starts on a line of its own, whatever a solver library has printed.
        let line = format!("\n{}\n", serde_json::to_string(&reply.unwrap_or_else(Reply::refusal))?);
        io::stdout().lock().write_all(line.as_bytes())?;
    }
    Ok(())
}
