//! A trace as plain data for people: named elements, and rows with their changes marked.

mod json;
mod names;
mod text;

use itertools::Itertools;
use pyv_logic::{Signature, Sort, Structure, SymbolId, System, Trace, tuples};
use serde::{Deserialize, Serialize};

pub use self::names::Names;

/// Sorts and symbols marked `@no_print` are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TraceView {
    pub universe: Vec<SortView>,
    pub immutable: Vec<SymbolView>,
    /// The mutable symbols in each state.
    pub states: Vec<Vec<SymbolView>>,
    pub steps: Vec<StepView>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SortView {
    pub name: String,
    pub elements: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SymbolView {
    pub name: String,
    pub kind: SymbolKind,
    /// Of the arguments.
    pub sorts: Vec<String>,
    pub result: String,
    /// For a relation, the tuples that it holds of, and those that it just stopped holding of.
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SymbolKind {
    Relation,
    Constant,
    Function,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub arguments: Vec<String>,
    /// `None` in a relation.
    pub value: Option<String>,
    pub change: Change,
    /// The value in the previous state, if it has changed.
    pub before: Option<String>,
}

/// Since the previous state. Tuples are added and removed, and values are changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Same,
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StepView {
    pub transition: String,
    /// Into the system's transitions. Past them for a trace block's stutter, or its call of a definition.
    pub index: usize,
    /// Parameters and their values.
    pub arguments: Vec<(String, String)>,
}

impl TraceView {
    pub fn new(system: &System, trace: &Trace) -> Self {
        let (signature, Some(first)) = (&system.signature, trace.states.first()) else {
            return Self::default();
        };
        let names = Names::new(signature, first);
        let universe = (signature.sorts.iter().enumerate())
            .filter(|(_, sort)| sort.annotations.iter().all(|it| it.name != "no_print"))
            .map(|(id, sort)| SortView { name: sort.name.clone(), elements: names.in_order(id) });
        let symbols = |mutable: bool, state: &Structure, previous: &Structure| {
            let shown = signature
                .symbols
                .iter()
                .positions(|it| it.is_mutable() == mutable && it.annotation("no_print").is_none());
            shown.map(|symbol| SymbolView::new(signature, &names, symbol, state, previous)).collect_vec()
        };
        let states = trace.states.iter().zip(std::iter::once(first).chain(&trace.states));
        let steps = trace.steps.iter().map(|step| {
            let transition = &system.transitions[step.transition];
            let arguments = transition.parameters.iter().zip(&step.arguments);
            StepView {
                transition: transition.name.clone(),
                index: step.transition,
                arguments: arguments.map(|(var, &value)| (var.name.to_string(), names.get(var.sort, value))).collect(),
            }
        });
        Self {
            universe: universe.collect(),
            immutable: symbols(false, first, first),
            states: states.map(|(state, previous)| symbols(true, state, previous)).collect(),
            steps: steps.collect(),
        }
    }

    /// Leaves out the symbols and sorts of these names, as `@no_print` does.
    pub fn without(mut self, names: &[String]) -> Self {
        self.universe.retain(|it| !names.contains(&it.name));
        self.states.iter_mut().chain([&mut self.immutable]).for_each(|it| it.retain(|it| !names.contains(&it.name)));
        self
    }
}

impl SymbolView {
    fn new(signature: &Signature, names: &Names, id: SymbolId, state: &Structure, previous: &Structure) -> Self {
        let symbol = &signature.symbols[id];
        let kind = match symbol.result {
            Sort::Bool => SymbolKind::Relation,
            _ if symbol.arguments.is_empty() => SymbolKind::Constant,
            _ => SymbolKind::Function,
        };
        let rows = tuples(&state.sizes, &symbol.arguments).filter_map(|ranks| {
            let tuple = symbol.arguments.iter().zip(ranks).map(|(&sort, rank)| names.at_rank(sort, rank)).collect_vec();
            let (now, then) = (state.get(signature, id, &tuple), previous.get(signature, id, &tuple));
            let change = match (kind, now) {
                (SymbolKind::Relation, 0) if then == 0 => return None,
                _ if now == then => Change::Same,
                (SymbolKind::Relation, 0) => Change::Removed,
                (SymbolKind::Relation, _) => Change::Added,
                _ => Change::Changed,
            };
            Some(Row {
                arguments: symbol
                    .arguments
                    .iter()
                    .zip(tuple)
                    .map(|(&sort, it)| names.get(Sort::Named(sort), it))
                    .collect(),
                value: (kind != SymbolKind::Relation).then(|| names.get(symbol.result, now)),
                change,
                before: (change == Change::Changed).then(|| names.get(symbol.result, then)),
            })
        });
        Self {
            name: symbol.name.clone(),
            kind,
            sorts: symbol.arguments.iter().map(|&sort| signature.sorts[sort].name.clone()).collect(),
            result: signature.sort_name(symbol.result).into(),
            rows: rows.collect(),
        }
    }

    /// Whether it is a constant whose element goes by its name, so that `idle = idle` is all there is to say of it.
    pub fn is_own_name(&self) -> bool {
        self.kind == SymbolKind::Constant && self.rows.iter().all(|row| row.value.as_ref() == Some(&self.name))
    }

    /// `vote(node0, value1)` or `leader = node0`.
    pub fn fact(&self, row: &Row) -> String {
        let arguments =
            if row.arguments.is_empty() { String::new() } else { format!("({})", row.arguments.join(", ")) };
        let value = row.value.as_ref().map(|value| format!(" = {value}")).unwrap_or_default();
        format!("{}{arguments}{value}", self.name)
    }
}
