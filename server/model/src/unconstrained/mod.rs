//! The warning for state that is left free by what looks like a slip: a transition that sets some tuples of a symbol
//! and forgets the frame for the rest, and a derived relation that its own formula never mentions.

mod fix;
mod updates;

use pyv_logic::{Mutability, SymbolId, System, Term, Transition};
use pyv_syntax::Diagnostic;
use pyv_syntax::ast::{DeclarationKind, File};

use self::fix::Frame;
use crate::{Model, legacy};

const CODE: &str = "unconstrained";

pub(crate) fn warnings(text: &str, file: &File, model: &Model) -> Vec<Diagnostic> {
    let (system, mut warnings) = (&model.system, derived_relations(model));
    let declarations = file.declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Definition(it) if it.is_transition => Some((declaration, it)),
        _ => None,
    });
    for (transition, (declaration, definition)) in system.transitions.iter().zip(declarations) {
        for (symbol, updates) in updates::partial_updates(system, transition) {
            if may_follow_a_derived_relation(system, transition, symbol) {
                continue;
            }
            let frame = Frame::new(model, transition, symbol, &updates);
            let message = format!(
                "`{}` leaves `{}` free {}, so the step may change it to anything there",
                transition.name,
                frame.application(),
                frame.extent()
            );
            let name = &system.signature.symbols[symbol].name;
            let place = definition.modifies.iter().find(|it| it.text == *name).map_or(declaration.head, |it| it.span);
            let warning = Diagnostic::warning(CODE, place, message);
            warnings.push(
                match frame.edits(text, &definition.body, legacy::is_legacy_body(&model.scope, declaration)) {
                    Some(edits) => warning.with_fix(format!("Keep the rest of `{name}` unchanged"), edits),
                    None => warning,
                },
            );
        }
    }
    warnings
}

/// Whether the transition says what a derived relation over `symbol` is in the next state, which may settle `symbol`.
fn may_follow_a_derived_relation(system: &System, transition: &Transition, symbol: SymbolId) -> bool {
    let is_set = |it: SymbolId| is_derived(system, it) && transition.body.reads(it, 1);
    system.derived.iter().map(Term::symbols).any(|symbols| symbols.contains(&symbol) && symbols.into_iter().any(is_set))
}

fn is_derived(system: &System, symbol: SymbolId) -> bool {
    system.signature.symbols[symbol].mutability == Mutability::Derived
}

/// A formula of just `true` asks for a free choice. A relation that nothing reads only carries a constraint on states.
fn derived_relations(model: &Model) -> Vec<Diagnostic> {
    let system = &model.system;
    let symbols = (0..system.signature.symbols.len()).filter(|&it| is_derived(system, it));
    let mentions = |formula: &Term, symbol| formula.reads(symbol, 0) || formula.reads(symbol, 1);
    let slips = symbols.zip(&system.derived).filter(|&(symbol, formula)| {
        !mentions(formula, symbol) && *formula != Term::Bool(true) && system.formulas().any(|it| mentions(it, symbol))
    });
    let warn = |(symbol, _): (SymbolId, _)| {
        let name = &system.signature.symbols[symbol].name;
        let message = format!(
            "the formula of `{name}` never mentions it, so it does not define `{name}`, and is assumed of every state instead; write `{} <-> ...`",
            fix::application(name, &fix::variables(model, symbol, &[]))
        );
        Diagnostic::warning(CODE, model.places.symbols[symbol].head, message)
    };
    slips.map(warn).collect()
}
