//! A counterexample as the trace panel takes it.

use lsp_types::{Range, Url};
use pyv_check::{Change, SymbolView, TraceView};
use pyv_front::Language;
use pyv_ide::{Counterexample, CounterexampleKind, Trust, language};
use pyv_logic::{Mutability, Signature, System, Trace};

use super::open_state::{self, OpenState};
use crate::file::File;
use crate::protocol::{
    Binding, Blocker, BlockerStanding, Fact, ShowTrace, SortElements, State, Step, Symbol, TraceKind, Violation,
};

pub(crate) fn show_trace(file: &File, example: &Counterexample) -> ShowTrace {
    let (model, language) = (&example.tracked.model, example.tracked.reading.language());
    let head_of = |transition: usize| model.places.transitions.get(transition).map(|it| file.text.range(it.head));
    let mut shown =
        bare_trace(&file.document.uri, file.document.version, &model.system.signature, &example.view(), head_of);
    for (state, notes) in shown.states.iter_mut().zip(file.snapshot.state_notes(example)) {
        state.blocked_by = notes.blockers.into_iter().map(|it| blocker(file, it)).collect();
        state.note = notes.note;
    }
    let last = example.trace.states.len().saturating_sub(1);
    ShowTrace {
        id: example.id.clone(),
        kind: match example.kind {
            CounterexampleKind::Violation { .. } => TraceKind::Violation,
            CounterexampleKind::Induction { .. }
            | CounterexampleKind::Prevented { .. }
            | CounterexampleKind::Candidate => TraceKind::Induction,
            _ => TraceKind::Example,
        },
        title: example.title.clone(),
        can_insert: example.can_be_inserted(),
        violation: (example.kind.broken_claim())
            .and_then(|it| violation(language, &model.system, it, example.trace, last)),
        open_state: open_state::of(file, example),
        ..shown
    }
}

/// The states and steps, with nothing said about them. `head_of` gives the place of a transition.
pub(crate) fn bare_trace(
    uri: &Url,
    version: i32,
    signature: &Signature,
    view: &TraceView,
    head_of: impl Fn(usize) -> Option<Range>,
) -> ShowTrace {
    let symbol = |it: &SymbolView, mutable: bool| Symbol {
        name: it.name.clone(),
        arguments: it.sorts.clone(),
        result: it.result.clone(),
        mutable,
        derived: signature
            .find_symbol(&it.name)
            .is_some_and(|id| signature.symbols[id].mutability == Mutability::Derived),
    };
    let mutable = view.states.first().into_iter().flatten().map(|it| symbol(it, true));
    let states = view.states.iter().map(|it| State { facts: facts(it), blocked_by: Vec::new(), note: None });
    let steps = view.steps.iter().map(|step| Step {
        transition: step.transition.clone(),
        arguments: bindings(step.arguments.clone()),
        range: head_of(step.index),
    });
    // No transition leads between the two states of a theorem.
    let unnamed = std::iter::repeat(Step { transition: "next state".to_owned(), arguments: Vec::new(), range: None });
    ShowTrace {
        uri: uri.clone(),
        version,
        id: String::new(),
        reveal: false,
        kind: TraceKind::Example,
        title: String::new(),
        can_insert: false,
        sorts: view
            .universe
            .iter()
            .map(|it| SortElements { name: it.name.clone(), elements: it.elements.clone() })
            .collect(),
        symbols: view.immutable.iter().map(|it| symbol(it, false)).chain(mutable).collect(),
        immutable: facts(&view.immutable),
        steps: steps.chain(unnamed).take(view.states.len().saturating_sub(1)).collect(),
        states: states.collect(),
        violation: None,
        open_state: OpenState::default(),
    }
}

/// `None` unless the claim is false in that state, and small enough to explain.
pub(crate) fn violation(
    language: Language,
    system: &System,
    claim: usize,
    trace: &Trace,
    state: usize,
) -> Option<Violation> {
    let (signature, formula) = (&system.signature, &system.claims[claim].formula);
    let reasons = language::why_false(language, signature, trace.states.get(state)?, formula)?;
    Some(Violation {
        state,
        conjunct: language.show(signature, &reasons.conjunct),
        witness: bindings(reasons.bindings),
        facts: reasons.facts,
        symbols: reasons.conjunct.symbols().into_iter().map(|it| signature.symbols[it].name.clone()).collect(),
    })
}

fn facts(symbols: &[SymbolView]) -> Vec<Fact> {
    let rows = symbols.iter().flat_map(|symbol| symbol.rows.iter().map(move |row| (symbol, row)));
    rows.filter(|(_, row)| row.change != Change::Removed)
        .map(|(symbol, row)| Fact {
            symbol: symbol.name.clone(),
            arguments: row.arguments.clone(),
            value: row.value.clone(),
        })
        .collect()
}

fn blocker(file: &File, it: pyv_ide::Blocker) -> Blocker {
    Blocker {
        formula: it.formula,
        name: it.name,
        witness: bindings(it.witness.bindings),
        standing: match it.trust {
            Trust::Proved | Trust::Provable => BlockerStanding::Proved,
            Trust::Bounded(_) => BlockerStanding::Bounded,
            Trust::Unproved => BlockerStanding::Unproved,
        },
        standing_text: it.trust.describe(),
        range: it.span.map(|span| file.text.range(span)),
    }
}

pub(crate) fn bindings(pairs: Vec<(String, String)>) -> Vec<Binding> {
    pairs.into_iter().map(|(name, value)| Binding { name, value }).collect()
}
