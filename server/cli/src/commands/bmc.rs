//! `pyv bmc`.

use std::cell::Cell;

use itertools::Itertools;
use pyv_check::{Bounded, Settings, beside_vacuity_check, warning_diagnostic};
use pyv_logic::{Cancel, System, Term, Trace, holds};
use serde_json::json;

use super::caveats::Caveats;
use super::traces::{Violated, require_known};
use super::{Invalid, SAFETY_WORDS, load, print_json};
use crate::arguments::Bmc;
use crate::exit::Exit;
use crate::output::{self, count};
use crate::progress::Progress;
use crate::render;

pub(crate) fn bmc(arguments: &Bmc, interrupt: &Cancel) -> Exit {
    let empty = || json!({"depth": null, "trace": null, "reason": null});
    run(arguments, interrupt).unwrap_or_else(|invalid| invalid.report(&arguments.file, arguments.json.then(empty)))
}

fn run(arguments: &Bmc, interrupt: &Cancel) -> Result<Exit, Invalid> {
    let cancel = interrupt.child(arguments.timeout);
    let mut file = load(&arguments.file, arguments.json)?;
    require_known(&file, &arguments.hidden)?;
    let (model, name) = (file.model.clone(), file.source.name());
    let system = &model.system;
    let goals =
        goals(system, arguments.safety.as_deref()).map_err(|it| Invalid::new("usage", &format!("{name} {it}")))?;
    let goal = Term::and(goals.iter().map(|&claim| system.claims[claim].formula.clone()));

    let (progress, cleared) = (Progress::start(&name), Cell::new(None));
    let settings = Settings { shrink: true, ..Settings::default() };
    let on_depth = |steps| {
        cleared.set(Some(steps));
        progress.say(format!("{name}: no violation within {}", count(steps, "step")));
    };
    let search = || pyv_check::bmc(system, &goal, Some(arguments.depth), settings, &cancel, &on_depth);
    let (answer, vacuity) = beside_vacuity_check(system, &cancel, search);
    drop(progress);

    if let Some(warning) = &vacuity {
        file.warn(warning_diagnostic(&model, warning), arguments.json);
    }
    let caveats = Caveats::new(arguments.strictness, vacuity.as_slice(), file.warnings.iter());

    let (exit, violated, reason) = match answer {
        Bounded::Safe => (Exit::Success, None, None),
        Bounded::Unknown(reason) => (Exit::Unknown, None, Some(reason)),
        Bounded::Cancelled => (Exit::Unknown, None, Some("interrupted".into())),
        Bounded::Violated(trace) => match blame(system, &goals, trace, settings, &cancel) {
            Some((claim, trace)) => (Exit::Failure, Some(Violated::new(&file, claim, &trace, &arguments.hidden)), None),
            None => (Exit::Unknown, None, Some("could not tell which claim a trace breaks".into())),
        },
    };
    if arguments.json {
        let diagnostics = file.warnings.iter().chain(violated.iter().map(|it| &it.diagnostic));
        let fields =
            json!({"depth": cleared.get(), "trace": violated.as_ref().map(|it| it.trace.json()), "reason": reason});
        print_json(
            &arguments.file,
            exit.verdict(SAFETY_WORDS),
            render::diagnostics_json(&file.source, diagnostics),
            caveats.denied_warnings,
            fields,
        );
        return Ok(caveats.exit(exit));
    }
    let within = |steps| format!("no violation within {}", count(steps, "step"));
    let summary = match (violated, reason) {
        (Some(violated), _) => {
            output::result(&violated.text(&file.source));
            "unsafe".into()
        }
        (_, Some(reason)) => format!("unknown ({})", [reason].into_iter().chain(cleared.get().map(within)).join("; ")),
        _ => within(arguments.depth),
    };
    output::result(&format!("{name}: {summary}{}\n", caveats.clauses(exit)));
    Ok(caveats.exit(exit))
}

/// Given a trace that breaks the conjunction of `goals`, one of them that is false, and a trace as short that shows it.
fn blame(
    system: &System,
    goals: &[usize],
    trace: Trace,
    settings: Settings,
    cancel: &Cancel,
) -> Option<(usize, Trace)> {
    let (last, mut unjudged) = (&trace.states[trace.steps.len()..], Vec::new());
    for &claim in goals {
        match holds(&system.signature, last, &system.claims[claim].formula, cancel) {
            Ok(true) => {}
            Ok(false) => return Some((claim, trace)),
            Err(_) => unjudged.push(claim),
        }
    }
    if let [only] = unjudged[..] {
        return Some((only, trace));
    }
    // The evaluator cannot judge a quantifier over `int`, so the solver is asked about each in turn.
    unjudged.into_iter().find_map(|claim| {
        let (formula, depth) = (&system.claims[claim].formula, Some(trace.steps.len()));
        match pyv_check::bmc(system, formula, depth, settings, cancel, &|_| {}) {
            Bounded::Violated(trace) => Some((claim, trace)),
            _ => None,
        }
    })
}

/// The error is the rest of a sentence about the file.
fn goals(system: &System, name: Option<&str>) -> Result<Vec<usize>, String> {
    let claims = system.claims.iter();
    let goals =
        claims.clone().positions(|it| name.map_or(it.is_safety, |name| it.name.as_deref() == Some(name))).collect_vec();
    let known = claims.filter_map(|it| Some(format!("`{}`", it.name.as_ref()?))).join(", ");
    match name {
        _ if !goals.is_empty() => Ok(goals),
        None => Err("has no safety property".into()),
        Some(name) if known.is_empty() => Err(format!("has no claim named `{name}`")),
        Some(name) => Err(format!("has no claim named `{name}`; it has {known}")),
    }
}
