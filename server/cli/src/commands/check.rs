//! `pyv check`.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use itertools::Itertools;
use pyv_check::{ClaimState, Finding, Report, Settings, Status, Subject};
use pyv_front::Language;
use pyv_logic::Cancel;
use pyv_model::{ClaimKind, Diagnostic, Severity};
use serde_json::{Value, json};

use super::caveats::{Caveats, nothing_to_prove};
use super::traces::{explanation, require_known};
use super::{Invalid, Loaded, load, print_json};
use crate::arguments::Check;
use crate::certificate::Directory;
use crate::exit::Exit;
use crate::output::{self, count};
use crate::progress::Progress;
use crate::render;

/// One thread makes its solver and checks a small model in about this time.
const HEAD_START: Duration = Duration::from_millis(30);

pub(crate) fn check(arguments: &Check, interrupt: &Cancel) -> Exit {
    let mut directory = match arguments.certificate.as_deref().map(Directory::prepare).transpose() {
        Ok(directory) => directory,
        Err(message) => {
            let fields = arguments.json.then(|| json!({"results": []}));
            return Invalid::new("usage", &message).report(&arguments.files[0], fields);
        }
    };
    let mut one = |path: &_| {
        if interrupt.is_requested() {
            Exit::Unknown
        } else {
            check_file(path, arguments, directory.as_mut(), interrupt)
        }
    };
    if !arguments.syntax_only {
        // It is made while the first file is read.
        pyv_check::prepare_spare_solver();
    }
    pyv_check::with_spare_solver(|| arguments.files.iter().map(|path| one(path)).fold(Exit::Success, Exit::max))
}

fn check_file(path: &Path, arguments: &Check, directory: Option<&mut Directory>, interrupt: &Cancel) -> Exit {
    let cancel = interrupt.child(Some(arguments.timeout));
    // Of several files, each may have only some of the hidden names.
    let vet = |file| {
        if arguments.files.len() > 1 { Ok(file) } else { require_known(&file, &arguments.hidden).map(|()| file) }
    };
    let hidden = &arguments.hidden.hide;
    let mut file = match load(path, arguments.json).and_then(vet) {
        Ok(file) => file,
        Err(invalid) => return invalid.report(path, arguments.json.then(|| json!({"results": []}))),
    };
    let report = if arguments.syntax_only { Report::default() } else { run(&file, arguments, &cancel) };
    if arguments.strictness.deny_warnings && !arguments.syntax_only && report.findings.is_empty() {
        let missing = match file.analysis.language() {
            Language::Mypyvy => "safety property, invariant, theorem, trace or `fbii` proof",
            Language::Ivy => "invariant, property or assertion to guarantee",
        };
        file.warn(nothing_to_prove(missing), arguments.json);
    }
    let exit = report.decisive_findings().map(|it| exit_of(&it.status)).fold(Exit::Success, Exit::max);
    let diagnostics = pyv_check::diagnostics(&file.model, &report);
    let caveats = Caveats::new(arguments.strictness, &report.warnings, file.warnings.iter().chain(&diagnostics));
    if arguments.json {
        let all = file.warnings.iter().chain(&diagnostics).sorted_by_key(|it| it.span.start);
        let results: Value = report.findings.iter().map(|finding| result(&file, &report, finding, hidden)).collect();
        let verdict = exit.verdict(["proved", "failed"]);
        let all = render::diagnostics_json(&file.source, all);
        print_json(path, verdict, all, caveats.denied_warnings, json!({"results": results}));
    } else {
        let summary = if arguments.syntax_only { "no syntax or sort errors".into() } else { summary(&report, exit) };
        let closing = format!("{}: {summary}{}\n", file.source.name(), caveats.clauses(exit));
        output::result(&(explain(&file, &report, &diagnostics, hidden) + &closing));
    }
    let written = directory.map(|it| it.write(path, pyv_check::certificates(&file.model, &report, &cancel), &cancel));
    caveats.exit(exit).max(written.unwrap_or(Exit::Success))
}

fn run(file: &Loaded, arguments: &Check, cancel: &Cancel) -> Report {
    let name = file.source.name();
    let (progress, done) = (Progress::start(&name), AtomicUsize::new(0));
    let settings =
        Settings { threads: arguments.threads.count(), shrink: true, head_start: HEAD_START, ..Settings::default() };
    pyv_check::check(&file.model, settings, cancel, &|_| {
        progress.say(format!("{name}: {} done", count(done.fetch_add(1, Ordering::Relaxed) + 1, "check")));
    })
}

fn exit_of(status: &Status) -> Exit {
    match status {
        Status::Holds { .. } => Exit::Success,
        Status::Fails(_) => Exit::Failure,
        Status::Unknown(_) | Status::Cancelled => Exit::Unknown,
    }
}

/// Each diagnostic, followed by the counterexamples of its declaration. Hints are for JSON and editors.
fn explain(file: &Loaded, report: &Report, diagnostics: &[Diagnostic], hidden: &[String]) -> String {
    let model = &file.model;
    let mut failures = report
        .decisive_findings()
        .filter(|it| it.status.fails())
        .into_group_map_by(|it| it.subject.place(model).head.start);
    let mut text = String::new();
    for diagnostic in diagnostics.iter().filter(|it| it.severity != Severity::Hint) {
        text += &render::diagnostic(&file.source, diagnostic);
        for finding in failures.remove(&diagnostic.span.start).unwrap_or_default() {
            let heading = match finding.subject {
                Subject::Init { claim } if model.claim_kind(claim) == ClaimKind::Property => "Counterexample",
                Subject::Init { .. } => "An initial state that breaks it",
                Subject::Step { .. } => "A step that breaks it, from a state where every claim holds",
                Subject::Trace(_) => "An execution that matches it",
                Subject::Theorem(_) | Subject::Fbii { .. } => "Counterexample",
            };
            let (trace, why) = (finding.counterexample(model), why_false(file, finding));
            text.extend(trace.map(|it| render::trace(heading, &it.without(hidden), why.as_deref())));
        }
    }
    text
}

/// Of the counterexample to a claim.
fn why_false(file: &Loaded, finding: &Finding) -> Option<String> {
    let Status::Fails(Some(trace)) = &finding.status else { return None };
    explanation(file, finding.subject.claim()?, trace)
}

fn summary(report: &Report, exit: Exit) -> String {
    let part = |noun: &str, outcomes: Vec<bool>| match (outcomes.iter().filter(|holds| **holds).count(), outcomes.len())
    {
        (_, 0) => None,
        (good, all) if good == all => Some(count(all, noun)),
        (good, all) => Some(format!("{good} of {}", count(all, noun))),
    };
    let of_kind = |test: fn(&Subject) -> bool| {
        report.findings.iter().filter(|it| test(&it.subject)).map(|it| it.status.holds()).collect_vec()
    };
    let parts = [
        part("claim", report.claims.iter().map(|state| *state == ClaimState::Proved).collect()),
        part("theorem", of_kind(|it| matches!(it, Subject::Theorem(_)))),
        part("trace", of_kind(|it| matches!(it, Subject::Trace(_)))),
        part("fbii step", of_kind(|it| matches!(it, Subject::Fbii { .. }))),
    ];
    let parts = parts.into_iter().flatten().join(", ");
    match exit {
        _ if parts.is_empty() => "nothing to check".into(),
        Exit::Success => format!("proved ({parts})"),
        _ => format!("{} ({parts} proved)", exit.verdict(["proved", "failed"])),
    }
}

fn result(file: &Loaded, report: &Report, finding: &Finding, hidden: &[String]) -> Value {
    let (model, subject) = (&file.model, finding.subject);
    let kind = match subject {
        Subject::Init { .. } => "init",
        Subject::Step { .. } => "step",
        Subject::Theorem(_) => "theorem",
        Subject::Trace(_) => "trace",
        Subject::Fbii { .. } => "fbii",
    };
    let reason = match &finding.status {
        Status::Unknown(reason) => Some(reason.as_str()),
        Status::Cancelled => Some("interrupted"),
        Status::Holds { .. } | Status::Fails(_) => finding.note.as_deref(),
    };
    json!({
        "kind": kind,
        "line": file.source.lines.line(subject.place(model).span.start),
        "name": subject.name(model),
        "transition": subject.transition().map(|index| &model.system.transitions[index].name),
        "status": exit_of(&finding.status).verdict(["holds", "fails"]),
        "reason": reason,
        "proved_by_fbii": subject.claim().map(|claim| report.fbii_proof_of(claim).is_some()),
        "explanation": finding.obstacle.as_ref().map(|it| it.reason.clone()).or_else(|| why_false(file, finding)),
        "counterexample": finding.counterexample(model).map(|it| it.without(hidden).json()),
        "witness": finding.witness.as_ref().map(|trace| subject.view(model, trace).without(hidden).json()),
    })
}
