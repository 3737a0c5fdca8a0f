//! The line above each claim, theorem and trace that gives its state, and what can be done about it.

use itertools::Itertools;
use pyv_check::{ClaimState, listed};
use pyv_model::Span;

use crate::actions::insert_all_title;
use crate::counterexample::when;
use crate::snapshot::is_deleted;
use crate::wording::unquoted;
use crate::{Mark, Snapshot, Standing, TrackedModel, count};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// With the counterexample's id.
    ShowCounterexample(String),
    InsertProof,
    InsertAllLemmas,
    Continue,
}

#[derive(Clone, Debug)]
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub command: Option<Command>,
}

/// `is_paused` tells whether inference waits for the user's word.
pub fn lenses(snapshot: &Snapshot, is_paused: bool) -> Vec<Lens> {
    let mut lenses = Vec::new();
    for mark in snapshot.marks() {
        let Mark { tracked, claim, place } = mark;
        let mut add = |title: String, command: Option<Command>| lenses.push(Lens { span: place.head, title, command });
        let show = snapshot.counterexamples_of(mark).into_iter().next().map(|it| Command::ShowCounterexample(it.id));
        let is_open = !tracked.is_stale && matches!(mark.standing(), Standing::Unproved(_));
        let search = &tracked.knowledge.search;
        let has_proof = is_open && tracked.knowledge.has_proof() && search.proof.proves(claim);
        // First, since a narrow editor cuts the line off.
        if has_proof {
            let title = format!("Insert inferred invariant ({})", count(search.lemmas.len(), "lemma"));
            add(title, Some(Command::InsertProof));
        }
        if matches!(mark.standing(), Standing::Proved) {
            add(state(snapshot, mark), show);
        } else if matches!(mark.standing(), Standing::Pending) && is_paused {
            add("not checked: go on".to_owned(), Some(Command::Continue));
        } else {
            add(state(snapshot, mark), None);
            show.into_iter().for_each(|it| add("Show counterexample".to_owned(), Some(it)));
        }
        if !is_open || has_proof {
            continue;
        }
        if is_paused && tracked.main_goal() == Some(claim) {
            add("Search for a proof".to_owned(), Some(Command::Continue));
        } else if matches!(mark.standing(), Standing::Unproved(ClaimState::Unknown(_))) && tracked.knowledge.is_checked
        {
            add("Check for longer".to_owned(), Some(Command::Continue));
        }
        let is_stuck = is_paused || tracked.knowledge.gave_up.is_some();
        if is_stuck && tracked.main_goal() == Some(claim) && !search.lemmas.is_empty() {
            add(insert_all_title(tracked), Some(Command::InsertAllLemmas));
        }
    }
    lenses.extend(snapshot.current.into_iter().flat_map(|tracked| of_other_declarations(snapshot, tracked)));
    lenses
}

/// Theorems, traces, `fbii` steps and transitions.
fn of_other_declarations(snapshot: &Snapshot, tracked: &TrackedModel) -> Vec<Lens> {
    let (mut lenses, examples) = (Vec::new(), snapshot.of_other_declarations(tracked));
    for finding in tracked.knowledge.findings().iter().filter(|it| it.subject.claim().is_none()) {
        let place = finding.subject.place(&tracked.model);
        if finding.status.holds() {
            let title = if tracked.is_stale { "held before the last edit" } else { "✓ holds" };
            lenses.push(Lens { span: place.head, title: title.to_owned(), command: None });
        }
        lenses.extend(examples.iter().find(|it| it.span == place.span).map(|it| Lens {
            span: place.head,
            title: if it.kind.is_failure() { "Show counterexample" } else { "Show execution" }.to_owned(),
            command: Some(Command::ShowCounterexample(it.id.clone())),
        }));
    }
    lenses.extend(tracked.coverage_lenses());
    lenses.retain(|lens| !is_deleted(lens.span));
    lenses
}

pub(crate) fn state(snapshot: &Snapshot, mark: Mark) -> String {
    let Mark { tracked, claim, .. } = mark;
    let name = |transition: &usize| tracked.model.system.transitions[*transition].name.clone();
    match mark.standing() {
        Standing::Pending => "checking…".to_owned(),
        // A tick must never stand over text that has not been checked.
        Standing::Proved if tracked.is_stale => "proved before the last edit".to_owned(),
        Standing::False(_) if tracked.is_stale => "false before the last edit".to_owned(),
        Standing::Proved if tracked.is_redundant(claim) => "✓ proved, redundant".to_owned(),
        Standing::Proved if tracked.knowledge.report.fbii_proof_of(claim).is_some() => "✓ proved by fbii".to_owned(),
        Standing::Proved => "✓ proved".to_owned(),
        Standing::False(trace) => format!("✗ false {}", when(trace)),
        Standing::Unproved(ClaimState::NotInductive(transitions)) => {
            let broken_by = tracked.model.claim_kind(claim).broken_by().trim_start_matches("is ");
            format!(
                "not proved yet: {broken_by} {}",
                abridged(transitions.iter().flatten().map(name).unique().collect())
            )
        }
        Standing::Unproved(ClaimState::DependsOnUnproved(claims)) => {
            format!("not proved yet: rests on {}", unquoted(&snapshot.labels(tracked, claims)))
        }
        Standing::Unproved(_) => "not proved yet: the solver gave up".to_owned(),
    }
}

fn abridged(mut items: Vec<String>) -> String {
    if items.len() > 3 {
        let rest = items.split_off(2);
        items.push(format!("{} more", rest.len()));
    }
    listed(items)
}
