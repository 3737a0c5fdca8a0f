//! `pyv infer`.

use std::path::Path;
use std::time::Instant;

use itertools::Itertools;
use pyv_check::{beside_vacuity_check, certificates_of_proof, warning_diagnostic};
use pyv_infer::{Options, Outcome, Verdict};
use pyv_logic::{Cancel, Signature, SortId};
use pyv_model::Diagnostic;
use serde_json::json;

use super::caveats::{Caveats, nothing_to_prove};
use super::open::{self, Review};
use super::traces::{Violated, require_known};
use super::{Invalid, Loaded, SAFETY_WORDS, coverage, load, print_json, search};
use crate::arguments::{Edges, Infer};
use crate::certificate::Directory;
use crate::exit::Exit;
use crate::output::{self, count};
use crate::render;

pub(crate) fn infer(arguments: &Infer, interrupt: &Cancel) -> Exit {
    let empty = || json!({"lemmas": [], "trace": null, "reason": null, "open": [], "candidates": [], "seconds": 0.0, "stats": {}});
    run(arguments, interrupt).unwrap_or_else(|invalid| invalid.report(&arguments.file, arguments.json.then(empty)))
}

fn run(arguments: &Infer, interrupt: &Cancel) -> Result<Exit, Invalid> {
    let (began, cancel) = (Instant::now(), interrupt.child(arguments.timeout));
    let directory = arguments.certificate.as_deref().map(Directory::prepare).transpose();
    let directory = directory.map_err(|message| Invalid::new("usage", &message))?;
    let mut file = load(&arguments.file, arguments.json)?;
    require_known(&file, &arguments.hidden)?;
    let options = Options {
        threads: arguments.threads.count(),
        seed: arguments.seed,
        logic: arguments.logic.into(),
        epr_edges: arguments.epr_edges.as_ref().map(|it| resolve(&file.model.system.signature, it)).transpose()?,
        safety_only: arguments.safety_only,
        without: arguments.without.clone(),
        ..Options::default()
    };
    let missing = missing_goals(&file, arguments.safety_only);
    if let Some(missing) = missing.filter(|_| arguments.strictness.deny_warnings) {
        file.warn(nothing_to_prove(missing), arguments.json);
    }
    if !file.model.proofs.is_empty() && !arguments.json {
        output::remark("note: `pyv infer` seeks an inductive invariant, and leaves `fbii` proofs to `pyv check`\n");
    }
    let review = Review::new(&file, arguments.safety_only);
    let search = || search::search(&file, options, !arguments.no_cache, &review, &cancel);
    let ((mut outcome, candidates), vacuity) = beside_vacuity_check(&file.model.system, &cancel, search);
    let open = review.after(&outcome, &cancel);
    let warnings = match &vacuity {
        // Nothing ever happens then, and it is no transition's fault.
        Some(warning) => vec![warning_diagnostic(&file.model, warning)],
        None => coverage::warnings(&file, &mut outcome, arguments.threads.count(), &cancel),
    };
    let seconds = began.elapsed().as_secs_f64();
    warnings.into_iter().for_each(|it| file.warn(it, arguments.json));
    if let Some(warning) = outcome.verdict.is_safe().then(|| foreign_caveat(&file, outcome.proof.lemmas())).flatten() {
        file.warn(warning, arguments.json);
    }
    let caveats = Caveats::new(arguments.strictness, vacuity.as_slice(), file.warnings.iter());

    let (exit, reason) = match &outcome.verdict {
        Verdict::Safe(_) => (Exit::Success, None),
        Verdict::Unsafe => (Exit::Failure, None),
        Verdict::Unknown(reason) => (Exit::Unknown, Some(reason.as_str())),
        Verdict::Cancelled if interrupt.is_requested() => (Exit::Unknown, Some("interrupted")),
        Verdict::Cancelled => (Exit::Unknown, Some("out of time")),
    };
    // A broken safety property matters more than a wrong invariant, so its trace comes first.
    let violations = (outcome.violations.iter())
        .sorted_by_key(|it| (!file.model.system.claims[it.claim].is_safety, it.trace.steps.len()))
        .map(|it| Violated::new(&file, it.claim, &it.trace, &arguments.hidden))
        .collect_vec();
    let written = (arguments.write && (exit == Exit::Success || arguments.partial)).then(|| {
        let edits = file.analysis.insert_lemmas(outcome.proof.lemmas()).unwrap_or_default();
        file.source.replace(&pyv_model::apply_edits(file.source.text(), &edits))
    });
    let was_written = written == Some(Ok(()));

    if arguments.json {
        let diagnostics = file.warnings.iter().chain(violations.iter().map(|it| &it.diagnostic));
        let fields = json!({
            "lemmas": outcome.proof.lemmas(), "trace": violations.first().map(|it| it.trace.json()), "reason": reason,
            "open": open.iter().map(|it| it.json(&file, &arguments.hidden)).collect_vec(), "candidates": candidates,
            "seconds": seconds, "stats": outcome.stats,
        });
        print_json(
            &arguments.file,
            exit.verdict(SAFETY_WORDS),
            render::diagnostics_json(&file.source, diagnostics),
            caveats.denied_warnings,
            fields,
        );
    } else {
        violations.iter().for_each(|it| output::result(&it.text(&file.source)));
        output::remark(&open::text(&file, &open, &arguments.hidden));
        if !was_written {
            output::result(&outcome.proof.lemmas().iter().map(|lemma| format!("invariant {lemma}\n")).join(""));
        }
        let summary = summary(&outcome, reason, missing, was_written) + &caveats.clauses(exit);
        output::remark(&format!("{}: {summary} ({seconds:.2} s)\n", file.source.name()));
    }
    let certified =
        directory.map_or(Exit::Success, |it| write_certificates(it, &arguments.file, &file, &outcome, &cancel));
    Ok(written.and_then(Result::err).map_or(caveats.exit(exit), |message| output::refuse(&message)).max(certified))
}

/// Why the checker of the model's own language may not accept the proof.
fn foreign_caveat(file: &Loaded, lemmas: &[String]) -> Option<Diagnostic> {
    let front_end = file.front_end();
    file.analysis.language().caveat(&file.model, &lemmas.iter().filter_map(|it| front_end.parse(it)).collect_vec())
}

fn write_certificates(
    mut directory: Directory,
    path: &Path,
    file: &Loaded,
    outcome: &Outcome,
    cancel: &Cancel,
) -> Exit {
    let (system, front_end) = (&file.model.system, file.front_end());
    if !matches!(outcome.verdict, Verdict::Safe(_)) {
        let (proved, all) = (outcome.proof.claims().len(), count(system.claims.len(), "claim"));
        output::remark(&format!("note: the certificates are only of what was proved: {proved} of {all}\n"));
    }
    match certificates_of_proof(system, &*front_end, &outcome.proof, cancel) {
        Ok(certificates) => directory.write(path, certificates.map(Ok), cancel),
        Err(reason) => output::refuse(&format!("cannot write certificates, since a lemma was not read back: {reason}")),
    }
}

/// What the file lacks, if that leaves nothing to prove.
fn missing_goals(file: &Loaded, safety_only: bool) -> Option<&'static str> {
    let has_goal = file.model.system.claims.iter().any(|claim| claim.is_safety || !safety_only);
    (!has_goal).then_some(if safety_only { "safety property" } else { "safety property or invariant" })
}

fn summary(outcome: &Outcome, reason: Option<&str>, missing: Option<&str>, was_written: bool) -> String {
    let lemmas = count(outcome.proof.lemmas().len(), "lemma");
    let added = if was_written && !outcome.proof.lemmas().is_empty() { " and added to the file" } else { "" };
    match (&outcome.verdict, reason) {
        (_, Some(reason)) => format!("unknown: {reason}, with {lemmas} proved so far{added}"),
        (Verdict::Unsafe, _) => {
            let (false_ones, proved) = (outcome.violations.len(), outcome.proof.claims().len());
            let also = if added.is_empty() { String::new() } else { format!(", and {lemmas} added to the file") };
            let rest = if proved == 0 { String::new() } else { format!(" and {proved} proved") };
            format!("unsafe, with {} false{rest}{also}", count(false_ones, "claim"))
        }
        _ if let Some(missing) = missing => format!("nothing to prove: it has no {missing}"),
        _ if outcome.proof.lemmas().is_empty() => "safe, and needs no more lemmas".into(),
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
