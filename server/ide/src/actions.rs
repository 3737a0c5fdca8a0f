//! Code actions.

use itertools::Itertools;
use pyv_check::Witness;
use pyv_logic::Structure;
use pyv_model::{Span, TextEdit};

use crate::snapshot::{is_deleted, overlap};
use crate::{Counterexample, CounterexampleKind, Lemma, Mark, Sample, Snapshot, Standing, TrackedModel, count};
use crate::{insert_trace, navigation};

/// The menu offers those that block the claim's counterexamples. The others are in the Proof view.
const MAX_LEMMAS_OFFERED: usize = 4;

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub effect: Effect,
    pub is_preferred: bool,
    /// The codes of the diagnostics that it answers. Without any it is a refactoring, not a fix.
    pub answers: Vec<&'static str>,
}

#[derive(Clone, Debug)]
pub enum Effect {
    /// Of the snapshot's text.
    Edit(Vec<TextEdit>),
    /// With the counterexample's id.
    Show(String),
}

/// The actions for a selection, the most useful first.
pub fn actions(snapshot: &Snapshot, selection: Span) -> Vec<Action> {
    let is_selected = |span: Span| overlap(snapshot.lines_around(span), selection);
    let mut actions = Vec::new();
    for diagnostic in snapshot.analysis.diagnostics().iter().filter(|it| !it.fixes.is_empty() && is_selected(it.span)) {
        actions.extend(diagnostic.fixes.iter().map(|fix| Action {
            title: fix.title.clone(),
            effect: Effect::Edit(fix.edits.clone()),
            is_preferred: diagnostic.fixes.len() == 1,
            answers: vec![diagnostic.code],
        }));
    }
    let marks =
        snapshot.marks().into_iter().filter(|it| !it.tracked.is_stale && is_selected(it.place.span)).collect_vec();
    let goal = marks.iter().find(|mark| matches!(mark.standing(), Standing::Unproved(_)));
    let examples =
        snapshot.counterexamples().into_iter().filter(|it| !is_deleted(it.span) && is_selected(it.span)).collect_vec();

    if let Some(mark) = goal
        && let Some(edits) = insert_proof(snapshot)
    {
        actions.push(Action {
            title: format!(
                "Insert inferred invariant ({})",
                count(mark.tracked.knowledge.search.lemmas.len(), "lemma")
            ),
            effect: Effect::Edit(edits),
            is_preferred: true,
            answers: vec!["proof-found", "not-inductive", "depends-on-unproved", "unknown"],
        });
    } else if let Some((mark, edits)) = goal.zip(insert_all_lemmas(snapshot)) {
        actions.push(edit_action(insert_all_title(mark.tracked), edits, vec!["lemmas-found", "not-inductive"]));
    }
    actions.extend(examples.iter().map(|example| show(example, examples.len() > 1)));
    if let Some(example) = examples.iter().find(|it| it.kind.is_failure())
        && let Some(edit) = insert_trace(snapshot, example)
    {
        let answers = vec!["violated", "not-inductive"];
        actions.push(edit_action("Insert counterexample as a trace".to_owned(), vec![edit], answers));
    }
    actions.extend(goal.into_iter().flat_map(|mark| insert_each_lemma(snapshot, *mark)));
    actions.extend(marks.iter().filter_map(|mark| remove_redundant(snapshot, *mark)));
    actions
}

/// The edits that add the whole proof, if there is one for the present text.
pub fn insert_proof(snapshot: &Snapshot) -> Option<Vec<TextEdit>> {
    snapshot.fresh().filter(|tracked| tracked.knowledge.has_proof()).and_then(|_| insert_all_lemmas(snapshot))
}

/// They are inductive together with the claims that they rest on, so none gets a warning.
pub fn insert_all_lemmas(snapshot: &Snapshot) -> Option<Vec<TextEdit>> {
    insert_lemmas(snapshot, snapshot.fresh()?.knowledge.search.proof.lemmas().cloned().collect())
}

pub(crate) fn insert_all_title(tracked: &TrackedModel) -> String {
    format!("Insert all proved lemmas ({})", tracked.knowledge.search.lemmas.len())
}

/// A proved lemma, with all that it rests on.
pub fn insert_lemma(snapshot: &Snapshot, lemma: &str) -> Option<Vec<TextEdit>> {
    insert_lemmas(snapshot, snapshot.fresh()?.knowledge.search.proof.lemma_with_supports(lemma))
}

/// Any one formula, such as a candidate. `None` if it would not be read as just that in the present text.
pub fn insert_conjecture(snapshot: &Snapshot, formula: &str) -> Option<Vec<TextEdit>> {
    let lemmas = vec![formula.to_owned()];
    snapshot.analysis.front_end()?.read_back(&lemmas).ok()?;
    insert_lemmas(snapshot, lemmas)
}

fn insert_lemmas(snapshot: &Snapshot, lemmas: Vec<String>) -> Option<Vec<TextEdit>> {
    snapshot.analysis.insert_lemmas(&lemmas).filter(|_| !lemmas.is_empty())
}

fn insert_each_lemma(snapshot: &Snapshot, Mark { tracked, claim, .. }: Mark) -> Vec<Action> {
    let steps = tracked.knowledge.failing_steps(claim);
    let first_blocked = |lemma: &&Lemma| {
        let blocks = |state: &Structure| Witness::find(&tracked.model.system.signature, state, &lemma.term).is_some();
        (steps.iter().position(|(_, trace)| blocks(&trace.states[0])).unwrap_or(usize::MAX), lemma.text.len())
    };
    (tracked.knowledge.search.lemmas.iter().sorted_by_cached_key(first_blocked).take(MAX_LEMMAS_OFFERED))
        .filter_map(|lemma| {
            let edits = insert_lemma(snapshot, &lemma.text)?;
            Some(edit_action(format!("Insert lemma: {}", lemma.text), edits, vec!["lemmas-found", "not-inductive"]))
        })
        .collect()
}

fn show(example: &Counterexample, is_one_of_many: bool) -> Action {
    let (title, answers) = match example.kind {
        CounterexampleKind::Prevented { .. } => ("Show the step that this prevents".to_owned(), vec![]),
        CounterexampleKind::Example { .. } => (format!("Show example: {}", example.title), vec![]),
        _ => {
            let which =
                if is_one_of_many && !example.is_open_alone() { format!(": {}", example.title) } else { String::new() };
            (
                format!("Show counterexample{which}"),
                vec!["violated", "not-inductive", "theorem-fails", "trace-fails", "fbii-fails"],
            )
        }
    };
    Action { title, effect: Effect::Show(example.id.clone()), is_preferred: false, answers }
}

fn remove_redundant(snapshot: &Snapshot, Mark { tracked, claim, place }: Mark) -> Option<Action> {
    let text = snapshot.analysis.text();
    let name_at = |name: &String| Some(place.head.start + text[place.head.range()].rfind(name.as_str())?);
    let is_used = |offset: usize| navigation::references(snapshot.analysis, offset).iter().any(|it| !it.is_declaration);
    if !tracked.is_redundant(claim)
        || tracked.model.system.claims[claim].name.as_ref().and_then(name_at).is_some_and(is_used)
    {
        return None;
    }
    // The lines go too, unless they hold a comment or another declaration.
    let lines = snapshot.lines_around(place.span);
    let is_alone = [lines.start..place.span.start, place.span.end..lines.end].map(|it| text[it].trim().is_empty());
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|it| text[lines.end..].starts_with(it)).unwrap_or_default();
    let span = if is_alone == [true; 2] { Span::new(lines.start, lines.end + line_end.len()) } else { place.span };
    Some(edit_action("Remove redundant invariant".to_owned(), vec![TextEdit::delete(span)], Vec::new()))
}

fn edit_action(title: String, edits: Vec<TextEdit>, answers: Vec<&'static str>) -> Action {
    Action { title, effect: Effect::Edit(edits), is_preferred: false, answers }
}

impl TrackedModel {
    /// Whether the file is proved, and would be without this invariant.
    pub(crate) fn is_redundant(&self, claim: usize) -> bool {
        let claims = &self.model.system.claims;
        let Some(role) = self.knowledge.roles.get(&claim).filter(|it| it.is_complete && it.needs.is_empty()) else {
            return false;
        };
        // In a file without a safety property, an invariant that no other needs is the point of the file.
        let is_no_goal = claims.iter().any(|it| it.is_safety) || matches!(role.sample, Some(Sample::Implied(_)));
        !claims[claim].is_safety && is_no_goal && self.knowledge.proved().count() == claims.len()
    }
}
