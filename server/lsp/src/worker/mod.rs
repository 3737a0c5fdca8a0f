//! `pyv worker`: does one job for the server, in a process that can be killed.

mod assertions;
mod explain;
mod infer;
mod messages;
mod output;
mod roles;
mod states;

use std::io;
use std::process::ExitCode;
use std::time::Duration;

pub(crate) use explain::Questions;
pub(crate) use messages::{Job, News, Task, VERSION, Warm};
use output::{send, tell};
use pyv_ide::Update;
use pyv_logic::Cancel;
use pyv_model::Model;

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
    let cancel = Cancel::default().child(job.limit);
    let mut gave_up = None;
    match job.task {
        Task::Check => check(job, model, &cancel),
        Task::Explain { is_thorough } => explain::run(job, model, is_thorough, &cancel),
        Task::Infer => gave_up = infer::run(job, model, &*front_end, &cancel),
    }
    send(&News::Done { gave_up });
    pyv_platform::exit_now(0);
}

fn check(job: &Job, model: &Model, cancel: &Cancel) {
    // A bug that the edit did not fix stays on show without a gap.
    for (claim, declaration) in model.system.claims.iter().enumerate() {
        let still_breaks = |trace: &&pyv_logic::Trace| {
            pyv_check::replay_violation(&model.system, trace, &declaration.formula, cancel).is_ok()
        };
        if let Some(trace) = job.warm.traces.iter().filter(still_breaks).min_by_key(|it| it.steps.len()) {
            tell(Update::Violated { claim, trace: trace.clone() });
        }
    }
    let settings = pyv_check::Settings { threads: job.threads, shrink: true, ..Default::default() };
    tell(Update::Checked(pyv_check::check(model, settings, cancel, &|finding| tell(Update::Finding(finding.clone())))));
}
