//! `pyv infer`.

use std::time::Instant;

use itertools::Itertools;
use pyv_check::insert_lemmas;
use pyv_infer::{Options, Outcome, Verdict};
use pyv_logic::{Cancel, Signature, SortId};
use serde_json::json;

use super::{Invalid, Loaded, SAFETY_WORDS, Violated, load, print_json, search};
use crate::arguments::{Edges, Infer};
use crate::exit::Exit;
use crate::output::{self, count};
use crate::render;

pub(crate) fn infer(arguments: &Infer, interrupt: &Cancel) -> Exit {
    let empty = || json!({"lemmas": [], "trace": null, "reason": null, "seconds": 0.0, "stats": {}});
    run(arguments, interrupt).unwrap_or_else(|invalid| invalid.report(&arguments.file, arguments.json.then(empty)))
}

fn run(arguments: &Infer, interrupt: &Cancel) -> Result<Exit, Invalid> {
    let (began, cancel) = (Instant::now(), interrupt.child(arguments.timeout));
    let file = load(&arguments.file, arguments.json)?;
    let options = Options {
        threads: arguments.threads.count(),
        seed: arguments.seed,
        logic: arguments.logic.into(),
        epr_edges: arguments.epr_edges.as_ref().map(|it| resolve(&file.model.system.signature, it)).transpose()?,
        safety_only: arguments.safety_only,
        without: arguments.without.clone(),
        ..Options::default()
    };
    let outcome = search::search(&file, options, !arguments.no_cache, &cancel);
    let seconds = began.elapsed().as_secs_f64();

    let (exit, reason) = match &outcome.verdict {
        Verdict::Safe => (Exit::Success, None),
        Verdict::Unsafe => (Exit::Failure, None),
        Verdict::Unknown(reason) => (Exit::Unknown, Some(reason.as_str())),
        Verdict::Cancelled if interrupt.is_requested() => (Exit::Unknown, Some("interrupted")),
        Verdict::Cancelled => (Exit::Unknown, Some("out of time")),
    };
    // A broken safety property matters more than a wrong invariant, so its trace comes first.
    let violations = (outcome.violations.iter())
        .sorted_by_key(|it| (!file.model.system.claims[it.claim].is_safety, it.trace.steps.len()))
        .map(|it| Violated::new(&file.model, it.claim, &it.trace))
        .collect_vec();
    let written = (arguments.write && exit == Exit::Success).then(|| {
        let text = file.source.text();
        file.source.replace(&insert_lemmas(text, &file.model, &outcome.lemmas).apply(text))
    });
    let was_written = written == Some(Ok(()));

    if arguments.json {
        let diagnostics = file.warnings.iter().chain(violations.iter().map(|it| &it.diagnostic));
        let fields = json!({
            "lemmas": outcome.lemmas, "trace": violations.first().map(|it| it.trace.json()), "reason": reason,
            "seconds": seconds, "stats": outcome.stats,
        });
        print_json(
            &arguments.file,
            exit.verdict(SAFETY_WORDS),
            render::diagnostics_json(&file.source, diagnostics),
            fields,
        );
    } else {
        violations.iter().for_each(|it| output::result(&it.text(&file.source)));
        if !was_written {
            output::result(&outcome.lemmas.iter().map(|lemma| format!("invariant {lemma}\n")).join(""));
        }
        output::remark(&format!(
            "{}: {} ({seconds:.2} s)\n",
            file.source.name(),
            summary(&file, &outcome, reason, was_written)
        ));
    }
    Ok(written.and_then(Result::err).map_or(exit, |message| output::refuse(&message)))
}

fn summary(file: &Loaded, outcome: &Outcome, reason: Option<&str>, was_written: bool) -> String {
    let lemmas = count(outcome.lemmas.len(), "lemma");
    match (&outcome.verdict, reason) {
        (_, Some(reason)) => format!("unknown: {reason}, with {lemmas} proved so far"),
        (Verdict::Unsafe, _) => {
            let (false_ones, proved) = (outcome.violations.len(), outcome.proved.len());
            let rest = if proved == 0 { String::new() } else { format!(" and {proved} proved") };
            format!("unsafe, with {} false{rest}", count(false_ones, "claim"))
        }
        _ if file.model.system.claims.is_empty() => "nothing to prove: it has no safety property or invariant".into(),
        _ if outcome.lemmas.is_empty() => "safe, and needs no more lemmas".into(),
        _ if was_written => format!("safe, with {lemmas} added to the file"),
        _ => format!("safe, with {lemmas}"),
    }
}

fn resolve(signature: &Signature, edges: &Edges) -> Result<Vec<(SortId, SortId)>, Invalid> {
    let find = |name: &str| {
        signature.find_sort(name).ok_or_else(|| {
            let known = signature.sorts.iter().map(|sort| format!("`{}`", sort.name)).join(", ");
            Invalid::new("usage", &format!("--epr-edges names `{name}`, but the model's sorts are {known}"))
        })
    };
    edges.0.iter().map(|(from, to)| Ok((find(from)?, find(to)?))).collect()
}
