//! Checks a `modifies` clause against the symbols that the body reads in the next state.

use pyv_logic::{Mutability, SymbolId};
use pyv_syntax::ast::{Definition, Name};
use pyv_syntax::{Diagnostic, Span, TextEdit};
use rustc_hash::FxHashSet;

use super::Pass;
use crate::names::{Access, Target};
use crate::resolved::{Body, Node};

/// A mutable symbol's first read in the next state.
struct Read {
    symbol: SymbolId,
    span: Span,
    /// The call in the transition that leads there.
    through: Option<Span>,
}

impl Pass<'_> {
    /// The symbols that the clause lists.
    pub(super) fn modifies(&mut self, definition: &Definition, body: &Body) -> Vec<SymbolId> {
        let errors = self.report.errors;
        let listed: Vec<(usize, SymbolId)> =
            (0..definition.modifies.len()).filter_map(|index| Some((index, self.listed(definition, index)?))).collect();
        let symbols: Vec<SymbolId> = listed.iter().map(|it| it.1).collect();
        // A misspelt entry may be the very one that seems to be missing.
        let is_complete = self.report.errors == errors;
        let Some(reads) = (definition.is_transition && body.is_sound).then(|| self.next_reads(body)).flatten() else {
            return symbols;
        };
        let is_listed: FxHashSet<SymbolId> = symbols.iter().copied().collect();
        for read in reads.iter().filter(|read| is_complete && !is_listed.contains(&read.symbol)) {
            self.report.push(unlisted(definition, &self.scope.globals[read.symbol].name, read));
        }
        let is_read: FxHashSet<SymbolId> = reads.iter().map(|read| read.symbol).collect();
        for (index, _) in listed.into_iter().filter(|(_, symbol)| !is_read.contains(symbol)) {
            let reason = "is never used in the next state, so the step could change it to anything";
            self.report.push(needless(definition, index, reason));
        }
        symbols
    }

    fn listed(&mut self, definition: &Definition, index: usize) -> Option<SymbolId> {
        let name = &definition.modifies[index];
        let Some(&id) = self.scope.lookup(&name.text).first() else {
            let mutable =
                self.scope.globals.iter().filter(|it| matches!(it.kind.symbol(), Some((_, Mutability::Mutable))));
            self.report.unknown("symbol", name, mutable.map(|it| it.name.as_str()));
            return None;
        };
        self.report.occurs(name.span, Target::Global(id), Access::Modify);
        let global = &self.scope.globals[id];
        let reason = match global.kind.symbol() {
            _ if global.is_broken => return None,
            Some((symbol, Mutability::Mutable)) => return Some(symbol),
            Some((_, Mutability::Derived)) if !definition.is_transition => return None,
            Some((_, Mutability::Derived)) => "is derived, so it changes by itself".to_owned(),
            Some((_, Mutability::Immutable)) => "is immutable".to_owned(),
            None => format!("is {}, not a symbol", global.kind.noun()),
        };
        self.report.push(needless(definition, index, &reason).with_related(global.span, "declared here"));
        None
    }

    /// `None` if the work runs past the limit on expansion.
    fn next_reads(&mut self, body: &Body) -> Option<Vec<Read>> {
        let mut reads = Vec::new();
        let (mut symbols, mut calls) = (FxHashSet::default(), FxHashSet::default());
        let mut stack: Vec<(&Node, usize, Option<Span>)> = vec![(&body.node, 0, None)];
        while let Some((node, mut state, through)) = stack.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            match *node {
                Node::Next(_) => state += 1,
                Node::Symbol { symbol, shift, span, .. }
                    if state + shift == 1
                        && self.scope.signature.symbols[symbol].mutability == Mutability::Mutable
                        && symbols.insert(symbol) =>
                {
                    reads.push(Read { symbol, span, through });
                }
                Node::Call { body, shift, span, .. } if calls.insert((body, state + shift)) => {
                    stack.push((&self.scope.bodies[body].as_ref()?.node, state + shift, through.or(Some(span))));
                }
                _ => {}
            }
            stack.extend(node.children().iter().rev().map(|child| (child, state, through)));
        }
        Some(reads)
    }
}

fn unlisted(definition: &Definition, name: &str, read: &Read) -> Diagnostic {
    let error = match read.through {
        None => {
            let message = format!("`{name}` is used in the next state, but is not listed in `modifies`");
            Diagnostic::error("modifies", read.span, message)
        }
        Some(call) => {
            let message = format!("this uses `{name}` in the next state, but `{name}` is not listed in `modifies`");
            Diagnostic::error("modifies", call, message).with_related(read.span, format!("`{name}` is read here"))
        }
    };
    let edit = match definition.modifies.last() {
        Some(last) => TextEdit::insert(last.span.end, format!(", {name}")),
        None => TextEdit::replace(definition.clause, format!("modifies {name}{}", gap_after(definition))),
    };
    error.with_fix(format!("Add to modifies: `{name}`"), vec![edit])
}

fn gap_after(definition: &Definition) -> &'static str {
    if definition.clause.end == definition.body.span.start { " " } else { "" }
}

fn needless(definition: &Definition, index: usize, reason: &str) -> Diagnostic {
    let Name { text, span } = &definition.modifies[index];
    let edit = match (index.checked_sub(1), definition.modifies.get(index + 1)) {
        (_, Some(next)) => TextEdit::delete(Span::new(span.start, next.span.start)),
        (Some(previous), None) => TextEdit::delete(Span::new(definition.modifies[previous].span.end, span.end)),
        (None, None) => TextEdit::replace(definition.clause, "="),
    };
    Diagnostic::error("modifies", *span, format!("`{text}` is listed in `modifies`, but {reason}"))
        .with_fix(format!("Remove from modifies: `{text}`"), vec![edit])
}
