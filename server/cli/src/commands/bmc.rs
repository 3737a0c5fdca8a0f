//! `pyv bmc`.

use std::cell::Cell;

use itertools::Itertools;
use pyv_check::{Bounded, Settings};
use pyv_logic::{Cancel, System, Term, holds};
use serde_json::json;

use super::{Invalid, SAFETY_WORDS, Violated, load, print_json};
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
    let file = load(&arguments.file, arguments.json)?;
    let (system, name) = (&file.model.system, file.source.name());
    let goals =
        goals(system, arguments.safety.as_deref()).map_err(|it| Invalid::new("usage", &format!("{name} {it}")))?;
    let goal = Term::and(goals.iter().map(|&claim| system.claims[claim].formula.clone()));

    let (progress, cleared) = (Progress::start(&name), Cell::new(None));
    let settings = Settings { shrink: true, ..Settings::default() };
    let answer = pyv_check::bmc(system, &goal, Some(arguments.depth), settings, &cancel, &|steps| {
        cleared.set(Some(steps));
        progress.say(format!("{name}: no violation within {}", count(steps, "step")));
    });
    drop(progress);

    let (exit, violated, reason) = match answer {
        Bounded::Safe => (Exit::Success, None, None),
        Bounded::Unknown(reason) => (Exit::Unknown, None, Some(reason)),
        Bounded::Cancelled => (Exit::Unknown, None, Some("interrupted".into())),
        Bounded::Violated(trace) => {
            // A claim that is false comes first, and then one that the evaluator cannot judge.
            let truth = |claim: usize| {
                holds(&system.signature, &trace.states[trace.steps.len()..], &system.claims[claim].formula, &cancel)
            };
            let claim = goals.into_iter().min_by_key(|&claim| truth(claim).map_or(1, |is_true| 2 * u8::from(is_true)));
            (Exit::Failure, claim.map(|claim| Violated::new(&file.model, claim, &trace)), None)
        }
    };
    if arguments.json {
        let diagnostics = file.warnings.iter().chain(violated.iter().map(|it| &it.diagnostic));
        let fields =
            json!({"depth": cleared.get(), "trace": violated.as_ref().map(|it| it.trace.json()), "reason": reason});
        print_json(
            &arguments.file,
            exit.verdict(SAFETY_WORDS),
            render::diagnostics_json(&file.source, diagnostics),
            fields,
        );
        return Ok(exit);
    }
    let within = |steps| format!("no violation within {}", count(steps, "step"));
    output::result(&match (violated, reason) {
        (Some(violated), _) => format!("{}{name}: unsafe\n", violated.text(&file.source)),
        (_, Some(reason)) => {
            format!("{name}: unknown ({})\n", [reason].into_iter().chain(cleared.get().map(within)).join("; "))
        }
        _ => format!("{name}: {}\n", within(arguments.depth)),
    });
    Ok(exit)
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
