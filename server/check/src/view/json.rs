//! A trace in the command line's JSON.

use serde_json::{Map, Value, json};

use super::{Change, SymbolKind, SymbolView, TraceView};

impl TraceView {
    /// A relation is the list of its tuples, and a function that of its arguments followed by its
    /// result. With no arguments, either is just its value.
    pub fn json(&self) -> Value {
        let symbols = |symbols: &Vec<SymbolView>| object(symbols.iter().map(|it| (&it.name, symbol(it))));
        let steps = self.steps.iter().map(|step| {
            let arguments = object(step.arguments.iter().map(|(name, value)| (name, scalar(value))));
            json!({"transition": step.transition, "arguments": arguments})
        });
        json!({
            "universe": object(self.universe.iter().map(|sort| (&sort.name, json!(sort.elements)))),
            "immutable": symbols(&self.immutable),
            "states": self.states.iter().map(symbols).collect::<Value>(),
            "steps": steps.collect::<Value>(),
        })
    }
}

fn object<'a>(entries: impl Iterator<Item = (&'a String, Value)>) -> Value {
    entries.map(|(name, value)| (name.clone(), value)).collect::<Map<_, _>>().into()
}

fn symbol(symbol: &SymbolView) -> Value {
    let mut rows = symbol.rows.iter().filter(|row| row.change != Change::Removed);
    match symbol.kind {
        SymbolKind::Relation if symbol.sorts.is_empty() => rows.next().is_some().into(),
        SymbolKind::Constant => rows.find_map(|row| row.value.as_deref().map(scalar)).into(),
        _ => rows.map(|row| row.arguments.iter().chain(&row.value).map(|it| scalar(it)).collect::<Value>()).collect(),
    }
}

/// No element is named like a number or a truth value.
fn scalar(text: &str) -> Value {
    text.parse::<i64>()
        .map(Value::from)
        .or_else(|_| text.parse::<bool>().map(Value::from))
        .unwrap_or_else(|_| text.into())
}
