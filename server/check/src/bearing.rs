//! Which symbols bear on a violation, so that a view of its trace can start without the others.

use std::collections::BTreeSet;

use pyv_logic::{Mutability, SymbolId, System, Term, Trace};

use crate::Witness;

/// The symbols of the conjunct of `claim` that is false in the trace's last state, and those that are read by the
/// guards of the steps which changed them. A derived relation brings the symbols of its formula.
pub fn symbols_bearing_on(system: &System, trace: &Trace, claim: &Term) -> BTreeSet<SymbolId> {
    let witness = trace.states.last().and_then(|last| Witness::find(&system.signature, last, claim));
    let direct = with_sources(system, witness.and_then(|it| it.conjunct).as_ref().unwrap_or(claim).symbols());
    let mut all = direct.clone();
    for (step, pair) in trace.steps.iter().zip(trace.states.windows(2)) {
        // A trace block's steps may be of no transition.
        if let Some(transition) = system.transitions.get(step.transition)
            && direct.iter().any(|&it| pair[0].tables[it] != pair[1].tables[it])
        {
            let is_guard = |part: &Term| !part.contains(&|it| matches!(it, Term::App { state: 1, .. }));
            all.extend(transition.body.conjuncts().into_iter().filter(is_guard).flat_map(|it| it.symbols()));
        }
    }
    all
}

/// A derived relation's formula has only symbols declared up to it, so one pass from the last finds them all.
fn with_sources(system: &System, mut symbols: BTreeSet<SymbolId>) -> BTreeSet<SymbolId> {
    let is_derived = |symbol: &SymbolId| system.signature.symbols[*symbol].mutability == Mutability::Derived;
    for sources in system.derived.iter().rev().map(Term::symbols) {
        if sources.iter().copied().rfind(is_derived).is_some_and(|defined| symbols.contains(&defined)) {
            symbols.extend(sources);
        }
    }
    symbols
}
