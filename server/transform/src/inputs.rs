//! Inputs that a model keeps in its state, as Ivy's `src := *` does. One step leaves such a symbol free, and a later
//! one reads it. Random executions seldom guess so far ahead, so here the step that reads an input chooses it.

use itertools::Itertools;
use pyv_logic::{Mutability, SymbolId, System, Term, Transition, Var};

use crate::{MaybeSpurious, Transformation};

/// Its symbols are the model's. An input that is a constant is left unused, and its readers get a parameter.
pub struct ChosenInputs {
    system: System,
    inputs: Vec<SymbolId>,
}

impl ChosenInputs {
    /// `None` if the model has no such input.
    pub fn new(model: &System) -> Option<Self> {
        let inputs = (0..model.signature.symbols.len()).filter(|&it| is_input(model, it)).collect_vec();
        (!inputs.is_empty()).then_some(())?;
        let mut system = model.clone();
        for transition in &mut system.transitions {
            transition.body = without_tautologies(&transition.body);
            inputs.iter().for_each(|&input| choose(model, transition, input));
        }
        Some(Self { system, inputs })
    }
}

/// Some step reads it, some step changes it, and nothing says what it may become.
fn is_input(model: &System, symbol: SymbolId) -> bool {
    let claims = model.claims.iter().map(|it| &it.formula);
    let mut bodies = model.transitions.iter().map(|it| &it.body);
    model.signature.symbols[symbol].mutability == Mutability::Mutable
        && model.transitions.iter().any(|it| it.modifies.contains(&symbol))
        && !model.inits.iter().chain(&model.derived).chain(claims).any(|it| it.reads(symbol, 0))
        && bodies.clone().any(|it| it.reads(symbol, 0))
        && bodies.all(|it| !it.reads(symbol, 1) || !without_tautologies(it).reads(symbol, 1))
}

/// `new(x) = new(x)` is how a model says that it changes `x` at will.
fn without_tautologies(body: &Term) -> Term {
    let is_tautology = |mut conjunct: &Term| {
        while let Term::Quantified(_, _, inner) = conjunct {
            conjunct = inner;
        }
        matches!(conjunct, Term::Equal(left, right) if left == right)
    };
    Term::and(body.conjuncts().into_iter().filter(|it| !is_tautology(it)))
}

fn choose(model: &System, transition: &mut Transition, input: SymbolId) {
    transition.modifies.retain(|&it| it != input);
    if !transition.body.reads(input, 0) {
        return;
    }
    let declaration = &model.signature.symbols[input];
    if declaration.arguments.is_empty() {
        let id = Term::forall(transition.parameters.clone(), transition.body.clone()).fresh_id();
        let parameter = Var { id, sort: declaration.result, name: declaration.name.as_str().into() };
        transition.body = replaced(&transition.body, input, &|_| Term::Var(parameter.clone()));
        transition.parameters.push(parameter);
    } else {
        transition.body = replaced(&transition.body, input, &|arguments| Term::app(input, 1, arguments));
        transition.modifies.push(input);
    }
}

fn replaced(term: &Term, input: SymbolId, replacement: &impl Fn(Vec<Term>) -> Term) -> Term {
    match term.map_children(|child| replaced(child, input, replacement)) {
        Term::App { symbol, arguments, .. } if symbol == input => replacement(arguments),
        other => other,
    }
}

impl Transformation for ChosenInputs {
    fn system(&self) -> &System {
        &self.system
    }

    fn translate_formula(&self, formula: &Term) -> Option<Term> {
        self.inputs.iter().all(|&it| !formula.reads(it, 0)).then(|| formula.clone())
    }

    /// It must read no input.
    fn restore_formula(&self, formula: &Term) -> Term {
        formula.clone()
    }

    fn doubt(&self) -> Option<MaybeSpurious> {
        Some(MaybeSpurious { reason: "it is false if each step chooses its own inputs" })
    }

    fn restore_transition(&self, transition: usize) -> usize {
        transition
    }
}

#[cfg(test)]
mod tests {
    use pyv_logic::print;

    use super::*;

    #[test]
    fn only_a_symbol_that_nothing_constrains_is_an_input() {
        let source = "sort s mutable constant next: s mutable function route(s): s mutable constant owner: s
            mutable constant first: s mutable relation seen(s)  init seen(first)
            transition pass() modifies next, owner, route, first
              seen(next) & seen(first) & new(owner) = route(owner) & new(next) = new(next)
              & new(route(X)) = new(route(X)) & new(first) = new(first)";
        let model = pyv_model::analyze(source).model.unwrap();
        let chosen = ChosenInputs::new(&model.system).unwrap();
        let Transition { parameters, modifies, body, .. } = &chosen.system.transitions[0];
        assert_eq!((&chosen.inputs[..], parameters.len(), modifies.contains(&0)), (&[0, 1][..], 1, false));
        assert_eq!(print(&model.system.signature, body), "seen(next) & seen(first) & owner' = route'(owner)");
    }
}
