//! One meaning of a file and what is known of it, kept in step with the text as that changes.

use std::sync::Arc;

use itertools::Itertools;
use pyv_front::{Analysis, Reading};
use pyv_model::{Fingerprint, Matching, Model, Place, Span};

use crate::Knowledge;

/// A model with its results. An edit moves its places, and keeps the results while the meaning stays the same.
pub struct TrackedModel {
    /// Its indices are those of `source`, and its places are in the file's present text.
    pub model: Arc<Model>,
    /// The text that workers are given.
    pub source: Arc<str>,
    pub reading: Reading,
    pub knowledge: Knowledge,
    /// Whether the present text has another meaning, or none.
    pub is_stale: bool,
    fingerprint: Fingerprint,
    /// Each claim's formula as its author wrote it, on one line.
    pub(crate) formulas: Vec<String>,
}

impl TrackedModel {
    /// `None` if the text has errors.
    pub fn new(analysis: &Analysis) -> Option<Self> {
        let model = analysis.model()?.clone();
        Some(Self {
            source: analysis.text().into(),
            reading: analysis.reading(),
            knowledge: Knowledge::new(&model),
            is_stale: false,
            fingerprint: model.fingerprint(),
            formulas: (0..model.system.claims.len()).map(|claim| formula_of(analysis, &model, claim)).collect(),
            model,
        })
    }

    /// Moves every place past an edit that put `length` bytes where `replaced` was.
    pub fn follow(&mut self, replaced: Span, length: usize) {
        self.is_stale = true;
        let moved = |offset: usize| offset - replaced.end + replaced.start + length;
        for span in spans(Arc::make_mut(&mut self.model)) {
            let start = if span.start < replaced.start { span.start } else { moved(span.start.max(replaced.end)) };
            let end = if span.end >= replaced.end && span.end > replaced.start {
                moved(span.end)
            } else {
                span.end.min(replaced.start)
            };
            *span = Span::new(start.min(end), end);
        }
    }

    /// Takes the places of the present text, if that has the same meaning.
    pub fn align(&mut self, analysis: &Analysis) {
        let Some(newer) = analysis.model() else { return };
        let Some(matching) = self.fingerprint.matching(&newer.fingerprint()) else { return };
        self.is_stale = false;
        self.formulas = matching.claims.iter().map(|&it| formula_of(analysis, newer, it)).collect();
        let Matching { sorts, symbols, axioms, derived, inits, transitions, claims, theorems, traces, proofs } =
            &matching;
        let orders = [sorts, symbols, axioms, derived, inits, transitions, claims, theorems, traces, proofs];
        if orders.iter().all(|order| order.is_sorted()) {
            self.model = newer.clone();
            return;
        }
        let mut reordered = Model::clone(newer);
        let places = &mut reordered.places;
        reorder(&mut places.sorts, sorts);
        reorder(&mut places.symbols, symbols);
        reorder(&mut places.axioms, axioms);
        reorder(&mut places.derived, derived);
        reorder(&mut places.inits, inits);
        reorder(&mut places.transitions, transitions);
        reorder(&mut places.claims, claims);
        reorder(&mut reordered.theorems, theorems);
        reorder(&mut reordered.traces, traces);
        reorder(&mut reordered.proofs, proofs);
        let model = Arc::make_mut(&mut self.model);
        model.names.clone_from(&newer.names);
        // A label is no part of the meaning.
        for (claim, &index) in model.system.claims.iter_mut().zip(claims) {
            claim.name.clone_from(&newer.system.claims[index].name);
        }
        for (theorem, &index) in model.theorems.iter_mut().zip(theorems) {
            theorem.name.clone_from(&newer.theorems[index].name);
        }
        for (span, present) in spans(model).into_iter().zip(spans(&mut reordered)) {
            *span = *present;
        }
    }
}

fn reorder<T: Clone>(items: &mut Vec<T>, order: &[usize]) {
    *items = order.iter().map(|&index| items[index].clone()).collect();
}

/// Every span in the model, in an order that depends only on its shape.
fn spans(model: &mut Model) -> Vec<&mut Span> {
    let (it, mut components) = (&mut model.places, Vec::new());
    let lists = [
        &mut it.sorts,
        &mut it.symbols,
        &mut it.axioms,
        &mut it.derived,
        &mut it.inits,
        &mut it.transitions,
        &mut it.claims,
    ];
    let mut places: Vec<&mut Place> = lists.into_iter().flatten().collect();
    places.extend(model.theorems.iter_mut().map(|it| &mut it.place));
    for block in &mut model.traces {
        places.push(&mut block.place);
        components.extend(block.components.iter_mut().map(|it| &mut it.span));
    }
    for proof in &mut model.proofs {
        places.push(&mut proof.place);
        for step in &mut proof.steps {
            places.push(&mut step.place);
            let formulas = step.invariants.iter_mut().chain(step.prophecy.iter_mut().flat_map(|it| &mut it.invariants));
            places.extend(formulas.map(|it| &mut it.place));
        }
    }
    places.into_iter().flat_map(|place| [&mut place.span, &mut place.head]).chain(components).collect()
}

fn formula_of(analysis: &Analysis, model: &Model, claim: usize) -> String {
    let place = model.places.claims[claim];
    // Its place is that of an `include` or an instance if it is written in another file.
    if place.head.end == place.span.end {
        return analysis.language().show(&model.system.signature, &model.system.claims[claim].formula);
    }
    let lines = analysis.text()[place.head.end..place.span.end].split(['\n', '\r']);
    lines.flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace()).join(" ")
}
