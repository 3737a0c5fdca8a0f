//! How states and amounts of work read in the log. It has no clock, so the logs of two runs can be compared.

use itertools::Itertools;
use pyv_finite::{Space, State};
use pyv_logic::{Mutability, Sort, Ticks, tuples};
use tracing::info;

use crate::api::{Stats, Verdict};

/// In millions of ticks.
pub fn work(ticks: Ticks) -> String {
    format!("{:.1}M", ticks.0 as f64 / 1e6)
}

pub fn sizes(space: &Space, sizes: &[usize]) -> String {
    let names = space.system.signature.sorts.iter().map(|it| it.name.as_str()).chain(["digits"]);
    names.zip(sizes).map(|(name, size)| format!("{size} {name}")).join(", ")
}

/// Its sizes, and then its true tuples and the values of its functions, the mutable ones first.
pub fn state(space: &Space, state: &State) -> String {
    let (signature, structure) = (&space.system.signature, space.structure(state));
    let element = |sort: usize, index: i64| format!("{}{index}", signature.sorts[sort].name);
    let symbols = signature.symbols.iter().zip(&structure.tables);
    let facts = symbols.sorted_by_key(|(it, _)| it.mutability == Mutability::Immutable).flat_map(|(symbol, table)| {
        tuples(&structure.sizes, &symbol.arguments).zip(table).filter_map(move |(tuple, &value)| {
            let arguments = symbol.arguments.iter().zip(tuple).map(|(&sort, index)| element(sort, index)).join(", ");
            let term = if arguments.is_empty() { symbol.name.clone() } else { format!("{}({arguments})", symbol.name) };
            match symbol.result {
                Sort::Named(sort) => Some(format!("{term} = {}", element(sort, value))),
                Sort::Int => Some(format!("{term} = {value}")),
                Sort::Bool => (value != 0).then_some(term),
            }
        })
    });
    format!("[{}] {}", sizes(space, &structure.sizes), facts.format(" & "))
}

/// The verdict, and the phases by their work, the most first.
pub fn summary(verdict: &Verdict, stats: &Stats) {
    let phases = stats.iter().filter_map(|(name, &ticks)| Some((name.strip_suffix("_work")?, Ticks(ticks as u64))));
    let phases = phases.filter(|(_, ticks)| *ticks > Ticks::ZERO).sorted_by_key(|(_, ticks)| std::cmp::Reverse(*ticks));
    let verdict = match verdict {
        Verdict::Safe(_) => "safe",
        Verdict::Unsafe => "unsafe",
        Verdict::Unknown(reason) => reason,
        Verdict::Cancelled => "cancelled",
    };
    info!(verdict, "work by phase: {}", phases.map(|(name, ticks)| format!("{name} {}", work(ticks))).format(", "));
}
