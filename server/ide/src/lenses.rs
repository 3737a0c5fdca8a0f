//! The line above each claim that gives its state, and what can be done about it.

use pyv_check::ClaimState;
use pyv_model::Span;

use crate::counterexample::when;
use crate::wording::{list, unquoted};
use crate::{Mark, Snapshot, Standing, count};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// With the counterexample's id.
    ShowCounterexample(String),
    InsertProof,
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
        let Mark { study, claim, place } = mark;
        let mut add = |title: String, command: Option<Command>| lenses.push(Lens { span: place.head, title, command });
        let show = snapshot.counterexamples_of(mark).into_iter().next().map(|it| Command::ShowCounterexample(it.id));
        if matches!(mark.standing(), Standing::Proved) {
            add(state(snapshot, mark), show);
        } else {
            add(state(snapshot, mark), None);
            show.into_iter().for_each(|it| add("Show counterexample".to_owned(), Some(it)));
        }
        if study.is_stale || !matches!(mark.standing(), Standing::Unproved(_)) {
            continue;
        }
        if study.knowledge.has_proof() && study.knowledge.provable.contains(&claim) {
            let title = format!("Insert inferred invariant ({})", count(study.knowledge.lemmas.len(), "lemma"));
            add(title, Some(Command::InsertProof));
        } else if is_paused && study.main_goal() == Some(claim) {
            add("Search for a proof".to_owned(), Some(Command::Continue));
        }
    }
    lenses
}

fn state(snapshot: &Snapshot, mark: Mark) -> String {
    let Mark { study, claim, .. } = mark;
    let name = |transition: &usize| study.model.system.transitions[*transition].name.clone();
    match mark.standing() {
        Standing::Pending => "checking…".to_owned(),
        // A tick must never stand over text that has not been checked.
        Standing::Proved if study.is_stale => "proved before the last edit".to_owned(),
        Standing::False(_) if study.is_stale => "false before the last edit".to_owned(),
        Standing::Proved if study.is_redundant(claim) => "✓ proved, redundant".to_owned(),
        Standing::Proved => "✓ proved".to_owned(),
        Standing::False(trace) => format!("✗ false {}", when(trace)),
        Standing::Unproved(ClaimState::NotInductive(transitions)) => {
            format!("not proved yet: not preserved by {}", abridged(transitions.iter().flatten().map(name).collect()))
        }
        Standing::Unproved(ClaimState::DependsOnUnproved(claims)) => {
            format!("not proved yet: rests on {}", unquoted(&snapshot.labels(study, claims)))
        }
        Standing::Unproved(_) => "not proved yet: the solver gave up".to_owned(),
    }
}

fn abridged(mut items: Vec<String>) -> String {
    if items.len() > 3 {
        let rest = items.split_off(2);
        items.push(format!("{} more", rest.len()));
    }
    list(items)
}
