//! A file's state in a few words, and the marks for its gutter.

use pyv_front::Reading;
use pyv_ide::{Mark, Standing, TrackedModel, count};
use pyv_model::Severity;

use crate::file::File;
use crate::plan::{Pause, RESTART_ADVICE};
use crate::protocol::{ClaimState, ClaimStatus, Phase, Status};
use crate::worker::Task;

pub(super) fn of(file: &File) -> Status {
    let claims: Vec<ClaimStatus> = file.snapshot.marks().into_iter().map(|mark| claim_status(file, mark)).collect();
    let (phase, summary, detail) = match file.snapshot.fresh() {
        Some(tracked) => progress(file, tracked, &claims),
        None if file.snapshot.analysis.model().is_some() => checking(),
        None => {
            let errors =
                file.snapshot.analysis.diagnostics().iter().filter(|it| it.severity == Severity::Error).count();
            (Phase::Invalid, count(errors, "error"), "Checking starts when the file has no errors.".to_owned())
        }
    };
    let proof_found = file.snapshot.fresh().is_some_and(|tracked| tracked.knowledge.has_proof());
    Status {
        uri: file.document.uri.clone(),
        version: file.document.version,
        phase,
        summary,
        detail,
        proof_found,
        problems: file.snapshot.fresh().map_or(0, TrackedModel::other_problems),
        claims,
    }
}

pub(crate) fn claim_status(file: &File, mark: Mark) -> ClaimStatus {
    let name = mark.tracked.model.system.claims[mark.claim].name.clone();
    ClaimStatus {
        name: name.unwrap_or_else(|| format!("line {}", file.snapshot.line(mark.place.span))),
        range: file.text.range(mark.place.span),
        state: match mark.standing() {
            Standing::Pending => ClaimState::Pending,
            Standing::Proved => ClaimState::Proved,
            Standing::Unproved(_) => ClaimState::Unproved,
            Standing::False(_) => ClaimState::False,
        },
        stale: mark.tracked.is_stale,
    }
}

fn checking() -> (Phase, String, String) {
    (Phase::Checking, "checking".to_owned(), "Checking the file's claims.".to_owned())
}

fn progress(file: &File, tracked: &TrackedModel, claims: &[ClaimStatus]) -> (Phase, String, String) {
    let lemmas = count(tracked.knowledge.search.lemmas.len(), "lemma");
    let paused = |why: &str| (Phase::Paused, "paused".to_owned(), format!("{why} {lemmas} proved so far."));
    let is_false = claims.iter().any(|it| it.state == ClaimState::False);
    let (summary, detail) = result(tracked, claims);
    let pause = &file.document.plan.pause;
    // What is only being prepared for later does not hide a pause.
    let task = file.activity.task.filter(|it| pause.is_none() || !matches!(it, Task::Explain { .. } | Task::Cover));
    match (task, pause) {
        (Some(_), _) if !file.activity.is_running => {
            (Phase::Waiting, "waiting".to_owned(), "Another file has the solver.".to_owned())
        }
        (Some(Task::Check), _) => checking(),
        (Some(Task::Explain { .. }), _) if file.activity.is_searching => checking(),
        (Some(Task::Block), _) => {
            (Phase::Checking, "blocking a state".to_owned(), "Looking for a lemma that excludes the facts.".to_owned())
        }
        (Some(Task::Explain { .. } | Task::Review | Task::Cover), _) => (Phase::Checking, summary, detail),
        (Some(Task::Infer), _) if is_false => (Phase::Inferring, summary, detail),
        (Some(Task::Infer), _) => {
            let summary = if tracked.knowledge.search.lemmas.is_empty() {
                "inferring".to_owned()
            } else {
                format!("inferring, {lemmas}")
            };
            (Phase::Inferring, summary, format!("Looking for a proof or a bug. {lemmas} proved so far."))
        }
        (None, Some(Pause::Stopped)) => paused("Stopped at your request."),
        (None, Some(Pause::OutOfTime)) => paused("The time limit was reached."),
        (None, Some(Pause::Faults(fault))) => paused(&format!("The solver process {fault}.")),
        (None, Some(Pause::Upgraded)) => paused(RESTART_ADVICE),
        (None, None) if file.activity.is_paused => (Phase::Paused, summary, format!("{detail} Inference is off.")),
        (None, None) => (Phase::Idle, summary, detail),
    }
}

fn result(tracked: &TrackedModel, claims: &[ClaimStatus]) -> (String, String) {
    let having = |state: ClaimState| claims.iter().filter(|it| it.state == state).count();
    let (proved, wrong) = (having(ClaimState::Proved), having(ClaimState::False));
    let tally = format!("{proved} of {} proved.", count(claims.len(), "claim"));
    let others = tracked.other_problems();
    let others_detail =
        if others == 0 { String::new() } else { format!(" See the {}.", count(others, "other problem")) };
    let (summary, detail) = if wrong > 0 {
        (format!("{wrong} false"), format!("A trace from an initial state breaks {}. {tally}", count(wrong, "claim")))
    } else if tracked.knowledge.has_proof() {
        (
            "proof found".to_owned(),
            format!("Insert {} to finish the proof.", count(tracked.knowledge.search.lemmas.len(), "lemma")),
        )
    } else if proved < claims.len() {
        let why = tracked.knowledge.gave_up.as_ref().map(|reason| format!(" Inference gave up: {reason}."));
        (format!("{} not proved yet", claims.len() - proved), tally + &why.unwrap_or_default())
    } else if others > 0 {
        (count(others, "problem"), tally)
    } else if claims.is_empty() {
        let claim = if tracked.reading == Reading::Mypyvy { "a safety property" } else { "an invariant" };
        ("no claims".to_owned(), format!("Add {claim} to have it proved."))
    } else {
        ("proved".to_owned(), tally)
    };
    (summary, detail + &others_detail)
}
