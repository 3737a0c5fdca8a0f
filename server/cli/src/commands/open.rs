//! What `pyv infer` has left open: for each unproved claim, a step that breaks it although all proved lemmas hold.

use std::time::Duration;

use itertools::Itertools;
use pyv_check::{Memo, TraceView, claim_label, listed};
use pyv_infer::Outcome;
use pyv_logic::{Cancel, Term};
use pyv_partner::{Assumptions, Member, OpenStep, restore};
use serde_json::{Value, json};

use super::Loaded;
use super::traces::{explanation, quote_fact};
use crate::arguments::Hidden;
use crate::render;

/// One step is what the user works on next. The JSON has them all.
const MOST_SHOWN: usize = 3;

/// What is open may take this long to work out after a search that ended by itself,
const TIME: Duration = Duration::from_secs(5);
/// and this long after one that was stopped, since pyv then exits within a second.
const TIME_AFTER_STOP: Duration = Duration::from_millis(350);

pub(super) struct Open {
    claim: usize,
    /// `None` if none was found in time.
    step: Option<OpenStep>,
    /// Whether the step starts where the file's other unproved claims hold too.
    assumes_all: bool,
}

/// Works out what is open, and may be asked again with more lemmas for little more work.
pub(super) struct Review<'a> {
    file: &'a Loaded,
    goals: Vec<usize>,
    memo: Memo,
}

impl<'a> Review<'a> {
    pub fn new(file: &'a Loaded, safety_only: bool) -> Self {
        let claims = &file.model.system.claims;
        let goals =
            claims.iter().positions(|it| it.is_safety || !safety_only).sorted_by_key(|&it| !claims[it].is_safety);
        Self { file, goals: goals.collect(), memo: Memo::default() }
    }

    /// In the order of the file. It takes a moment even if `cancel` has said stop.
    pub fn after(&self, outcome: &Outcome, cancel: &Cancel) -> Vec<Open> {
        let limit =
            if cancel.is_stopped() { Cancel::default().child(Some(TIME_AFTER_STOP)) } else { cancel.child(Some(TIME)) };
        self.within(outcome, &limit)
    }

    pub fn within(&self, Outcome { proof, violations, .. }: &Outcome, cancel: &Cancel) -> Vec<Open> {
        let standing =
            self.goals.iter().copied().filter(|&claim| violations.iter().all(|it| it.claim != claim)).collect_vec();
        if proof.proves_all(&standing).is_some() {
            return Vec::new();
        }
        let (system, front_end) = (&self.file.model.system, self.file.front_end());
        let terms = front_end.read_back(proof.lemmas()).unwrap_or_default();
        let lemmas: Vec<(String, Term)> = proof.lemmas().iter().cloned().zip(terms.iter().cloned()).collect();
        self.memo.add_certified(system, proof, &terms);
        let step_under = |assumed: &[usize], claim: usize| {
            (!cancel.is_stopped()).then_some(())?;
            let assumptions = Assumptions::new(system, assumed.iter().copied(), lemmas.iter().cloned());
            assumptions.gap(&Member::Claim(claim), &system.claims[claim].formula, &self.memo, cancel, &|_| {}).open
        };

        let unproved = standing.iter().filter(|it| !proof.claims().contains(it));
        let mut all =
            unproved.map(|&claim| Open { claim, step: step_under(&standing, claim), assumes_all: true }).collect_vec();
        // The others are proved after all, or else rest on those that have a step.
        let is_broken = |claim: &usize| all.iter().any(|it| it.claim == *claim && it.step.is_some());
        let unbroken = standing.iter().copied().filter(|it| !is_broken(it)).collect_vec();
        let proved = restore(system, &*front_end, &unbroken, proof.lemmas(), &self.memo, cancel).claims().collect_vec();
        all.retain(|it| !proved.contains(&it.claim));
        for open in all.iter_mut().filter(|it| it.step.is_none()) {
            (open.step, open.assumes_all) = (step_under(&proved, open.claim), false);
        }
        all.sort_by_key(|it| it.claim);
        all
    }
}

impl Open {
    pub fn json(&self, file: &Loaded, hidden: &Hidden) -> Value {
        let (system, language) = (&file.model.system, file.analysis.language());
        let facts = self.step.iter().flat_map(|it| &it.facts).map(|it| language.show_fact(&system.signature, it));
        json!({
            "line": file.source.lines.line(file.model.places.claims[self.claim].span.start),
            "name": system.claims[self.claim].name,
            "counterexample": self.step.as_ref().map(|it| TraceView::new(system, &it.trace).without(&hidden.hide).json()),
            "facts": facts.collect_vec(),
        })
    }
}

/// The steps that no other unproved claim blocks, with those of safety properties first.
pub(super) fn text(file: &Loaded, all: &[Open], hidden: &Hidden) -> String {
    let model = &file.model;
    let steps = all.iter().filter(|it| it.assumes_all).filter_map(|it| Some((it.claim, it.step.as_ref()?)));
    let describe = |(claim, step): (usize, &OpenStep)| {
        let (label, name) = (claim_label(model, claim), &model.system.transitions[step.transition()].name);
        let message =
            format!("{label} {} `{name}`, although all proved lemmas hold", model.claim_kind(claim).broken_by());
        let facts = listed(step.facts.iter().map(|it| quote_fact(file, it)));
        let facts = if facts.is_empty() { facts } else { format!("What matters before the step: {facts}\n") };
        let view = TraceView::new(&model.system, &step.trace).without(&hidden.hide);
        render::diagnostic(
            &file.source,
            &pyv_model::Diagnostic::warning("not-inductive", model.places.claims[claim].head, message),
        ) + &render::trace("Open step", &view, explanation(file, claim, &step.trace).as_deref())
            + &facts
    };
    steps.sorted_by_key(|(claim, _)| !model.system.claims[*claim].is_safety).take(MOST_SHOWN).map(describe).join("")
}
