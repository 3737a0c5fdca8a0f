//! `pyv worker`: does one job for the server, in a process that can be killed.

mod alongside;
mod assertions;
mod check;
mod coverage;
mod explain;
mod gaps;
mod infer;
mod messages;
mod output;
mod roles;
mod states;
mod warm;
mod work;

use std::io;
use std::process::ExitCode;
use std::time::Duration;

pub(crate) use explain::Questions;
pub(crate) use gaps::claims_to_review;
pub(crate) use messages::{Job, News, Task, VERSION};
use output::send;
use pyv_logic::Cancel;
pub(crate) use warm::Warm;
use work::Work;

use crate::threads;

const PULSE_INTERVAL: Duration = Duration::from_millis(200);

/// Reads a job from standard input and writes news to standard output. It ends when either closes.
pub fn work() -> ExitCode {
    pyv_platform::lower_priority();
    // A panic on one thread could leave the others waiting for ever.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        pyv_platform::exit_now(101);
    }));
    let mut line = String::new();
    let job = io::stdin().read_line(&mut line).ok().and_then(|_| serde_json::from_str::<Job>(&line).ok());
    let Some(job) = job.filter(|job| job.version == VERSION) else {
        eprintln!("error: `pyv worker` is for the language server alone, and takes a job from one of the same version");
        return ExitCode::from(2);
    };
    std::thread::spawn(|| {
        io::copy(&mut io::stdin(), &mut io::sink()).ok();
        pyv_platform::exit_now(1);
    });
    let pulse = || send(&News::Pulse { resident_bytes: pyv_platform::resident_bytes_with_children() });
    pulse();
    if threads::with_deep_stack().spawn(move || run(&job)).is_err() {
        return ExitCode::FAILURE;
    }
    loop {
        std::thread::sleep(PULSE_INTERVAL);
        pulse();
    }
}

fn run(job: &Job) {
    let analysis = job.reading.analyze(&job.source);
    let (Some(model), Some(front_end)) = (analysis.model(), analysis.front_end()) else { pyv_platform::exit_now(2) };
    let (work, cancel) = (&Work::new(job, model, &*front_end), &Cancel::default().child(job.limit));
    match job.task {
        Task::Check => check::run(work, job.threads, cancel),
        Task::Explain { is_thorough } => explain::run(work, is_thorough, cancel),
        Task::Review => gaps::review_claims(work, cancel),
        Task::Block => gaps::block(work, cancel),
        Task::Cover => coverage::run(work, true, cancel),
        Task::Infer => std::thread::scope(|scope| {
            if !job.knowledge.is_checked {
                let check = || check::run(work, 1, &cancel.child(job.check_limit));
                threads::with_deep_stack().spawn_scoped(scope, check).ok();
            }
            threads::with_deep_stack().spawn_scoped(scope, || alongside::run(work, cancel)).ok();
            // Nothing waits for the other threads: what they leave is a job of its own.
            finish(infer::run(work, cancel))
        }),
    }
    finish(None)
}

fn finish(gave_up: Option<String>) -> ! {
    send(&News::Done { gave_up });
    pyv_platform::exit_now(0)
}
