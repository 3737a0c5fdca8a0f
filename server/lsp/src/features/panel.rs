//! A counterexample as the trace panel takes it.

use pyv_check::{Change, SymbolView};
use pyv_ide::{Counterexample, CounterexampleKind, Trust};

use crate::file::File;
use crate::protocol::{
    Binding, Blocker, BlockerStanding, Fact, ShowTrace, SortElements, State, Step, Symbol, TraceKind,
};

pub(crate) fn show_trace(file: &File, example: &Counterexample) -> ShowTrace {
    let model = &example.tracked.model;
    let view = example.view();
    let symbol = |it: &SymbolView, mutable: bool| Symbol {
        name: it.name.clone(),
        arguments: it.sorts.clone(),
        result: it.result.clone(),
        mutable,
    };
    let mutable = view.states.first().into_iter().flatten().map(|it| symbol(it, true));
    let states = view.states.iter().zip(file.snapshot.state_notes(example)).map(|(symbols, notes)| State {
        facts: facts(symbols),
        blocked_by: notes.blockers.into_iter().map(|it| blocker(file, it)).collect(),
        note: notes.note,
    });
    let steps = view.steps.iter().map(|step| Step {
        transition: step.transition.clone(),
        arguments: bindings(step.arguments.clone()),
        range: model.places.transitions.get(step.index).map(|place| file.text.range(place.head)),
    });
    // No transition leads between the two states of a theorem.
    let unnamed = std::iter::repeat(Step { transition: "next state".to_owned(), arguments: Vec::new(), range: None });
    ShowTrace {
        uri: file.document.uri.clone(),
        version: file.document.version,
        id: example.id.clone(),
        reveal: false,
        kind: match example.kind {
            CounterexampleKind::Violation { .. } => TraceKind::Violation,
            CounterexampleKind::Induction { .. } | CounterexampleKind::Prevented { .. } => TraceKind::Induction,
            _ => TraceKind::Example,
        },
        title: example.title.clone(),
        can_insert: example.can_be_inserted(),
        sorts: view
            .universe
            .iter()
            .map(|it| SortElements { name: it.name.clone(), elements: it.elements.clone() })
            .collect(),
        symbols: view.immutable.iter().map(|it| symbol(it, false)).chain(mutable).collect(),
        immutable: facts(&view.immutable),
        steps: steps.chain(unnamed).take(view.states.len().saturating_sub(1)).collect(),
        states: states.collect(),
    }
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

fn bindings(pairs: Vec<(String, String)>) -> Vec<Binding> {
    pairs.into_iter().map(|(name, value)| Binding { name, value }).collect()
}
