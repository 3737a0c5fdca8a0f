//! Models with `int`. Our lemmas have no arithmetic, so the search runs on an abstraction in which
//! each comparison of the model is a relation of its own, whose value is kept while its symbols are.

use itertools::Itertools;
use pyv_logic::{Mutability, Signature, Sort, Symbol, System, Term, Transition, Var};

use crate::{MaybeSpurious, Transformation};

/// Every execution of the model is one of `system`. Its claims and first symbols are numbered as the model's.
pub struct PredicateAbstraction {
    system: System,
    /// The model's own.
    original: Signature,
    /// What each added relation stands for: a formula of state 0 over the variables 0, 1, ...
    /// `None` if it compares two states or reads an integer parameter, and so is just unknown.
    meanings: Vec<Option<Term>>,
}

impl PredicateAbstraction {
    /// The claims in `assumed` are known to hold in every reachable state.
    pub fn new(model: &System, assumed: &[usize]) -> Self {
        let mut it = Self { system: model.clone(), original: model.signature.clone(), meanings: Vec::new() };
        let mut all = |terms: &[Term]| terms.iter().map(|term| it.replace(&model.signature, term)).collect_vec();
        let claims = all(&model.claims.iter().map(|it| it.formula.clone()).collect_vec());
        let bodies = all(&model.transitions.iter().map(|it| it.body.clone()).collect_vec());
        let (axioms, inits, mut derived) = (all(&model.axioms), all(&model.inits), all(&model.derived));
        derived.extend(assumed.iter().map(|&claim| claims[claim].clone()));
        let transitions = model
            .transitions
            .iter()
            .zip(bodies)
            .map(|(old, body)| it.transition(&model.signature, old, body))
            .collect();
        it.system = System { axioms, inits, derived, transitions, ..it.system };
        it.system.claims.iter_mut().zip(claims).for_each(|(claim, formula)| claim.formula = formula);
        // No formula reads these any more. They stay to keep the numbering.
        for symbol in it.system.signature.symbols.iter_mut().filter(|it| it.result == Sort::Int) {
            (symbol.arguments, symbol.result, symbol.mutability) = (Vec::new(), Sort::Bool, Mutability::Immutable);
        }
        it
    }

    fn transition(&self, signature: &Signature, old: &Transition, body: Term) -> Transition {
        let is_modified = |term: &Term| {
            matches!(term, Term::App { symbol, .. }
                if old.modifies.contains(symbol) || signature.symbols[*symbol].mutability == Mutability::Derived)
        };
        let kept = old.modifies.iter().copied().filter(|&it| signature.symbols[it].result != Sort::Int);
        let added = self.meanings.iter().positions(|it| it.as_ref().is_some_and(|it| it.contains(&is_modified)));
        Transition {
            name: old.name.clone(),
            parameters: old.parameters.iter().filter(|it| it.sort != Sort::Int).cloned().collect(),
            modifies: kept.chain(added.map(|it| it + signature.symbols.len())).collect(),
            body,
        }
    }

    fn replace(&mut self, signature: &Signature, term: &Term) -> Term {
        let is_comparison = match term {
            Term::Compare(..) => true,
            Term::Equal(left, _) => left.sort(signature) == Sort::Int,
            Term::Quantified(_, vars, _) => vars.iter().any(|it| it.sort == Sort::Int),
            _ => false,
        };
        if !is_comparison {
            return term.map_children(|child| self.replace(signature, child));
        }
        let (mut free, mut states): (Vec<&Var>, _) = (Vec::new(), Vec::new());
        term.visit(&mut |it| match it {
            Term::Var(var) if term.has_free(var.id) && free.iter().all(|it| it.id != var.id) => free.push(var),
            Term::App { symbol, state, .. } if signature.symbols[*symbol].is_mutable() => states.push(*state),
            _ => {}
        });
        let (state, named) = (states.iter().max().copied(), free.iter().filter(|it| matches!(it.sort, Sort::Named(_))));
        let meaning = (states.iter().all_equal() && named.clone().count() == free.len()).then(|| {
            let numbered = free
                .iter()
                .zip(0..)
                .map(|(var, id)| (var.id, Term::Var(Var { id, name: "X".into(), ..(*var).clone() })));
            at_first_state(&term.substitute(&numbered.collect_vec()))
        });
        if free.iter().any(|it| it.sort == Sort::Bool) {
            // A relation takes no truth value, so there is one for each case.
            let var = free[free.iter().position(|it| it.sort == Sort::Bool).unwrap_or(0)];
            let [then, otherwise] = [true, false]
                .map(|it| Box::new(self.replace(signature, &term.substitute(&[(var.id, Term::Bool(it))]))));
            return Term::Ite(Box::new(Term::Var(var.clone())), then, otherwise);
        }
        let (mutability, state) = match (&meaning, state) {
            (None, _) => (Mutability::Derived, 1),
            (_, None) => (Mutability::Immutable, 0),
            (_, Some(state)) => (Mutability::Mutable, state),
        };
        let index = self.meanings.iter().position(|it| it.is_some() && *it == meaning).unwrap_or_else(|| {
            let arguments = named
                .clone()
                .filter_map(|it| if let Sort::Named(sort) = it.sort { Some(sort) } else { None })
                .collect();
            let symbol =
                Symbol { name: String::new(), arguments, result: Sort::Bool, mutability, annotations: Vec::new() };
            self.system.signature.symbols.push(symbol);
            self.meanings.push(meaning);
            self.meanings.len() - 1
        });
        Term::app(signature.symbols.len() + index, state, named.map(|&it| Term::Var(it.clone())).collect())
    }
}

impl Transformation for PredicateAbstraction {
    fn system(&self) -> &System {
        &self.system
    }

    fn translate_formula(&self, formula: &Term) -> Option<Term> {
        let is_integer = |&symbol: &usize| self.original.symbols[symbol].result == Sort::Int;
        (!formula.symbols().iter().any(is_integer)).then(|| formula.clone())
    }

    fn restore_formula(&self, formula: &Term) -> Term {
        let (model, term) = (&self.original, formula.map_children(|child| self.restore_formula(child)));
        let Term::App { symbol, arguments, .. } = &term else {
            return term;
        };
        // What has no meaning may be either true or false in any state, so a lemma holds whichever it is.
        let Some(added) = symbol.checked_sub(model.symbols.len()) else {
            return if model.symbols[*symbol].result == Sort::Int { Term::Bool(false) } else { term };
        };
        let bindings = (0..).zip(arguments.iter().cloned()).collect_vec();
        self.meanings[added].as_ref().map_or(Term::Bool(false), |meaning| meaning.substitute(&bindings))
    }

    fn doubt(&self) -> Option<MaybeSpurious> {
        let reason = "it depends on arithmetic, which inferred lemmas cannot express, and no short trace breaks it";
        Some(MaybeSpurious { reason })
    }

    fn restore_transition(&self, transition: usize) -> usize {
        transition
    }
}

fn at_first_state(term: &Term) -> Term {
    match term.map_children(at_first_state) {
        Term::App { symbol, arguments, .. } => Term::app(symbol, 0, arguments),
        other => other,
    }
}

pub fn uses_integers(system: &System) -> bool {
    let is_integer = |var: &Var| var.sort == Sort::Int;
    let needs_integers = |term: &Term| match term {
        Term::Int(_) => true,
        Term::Quantified(_, vars, _) => vars.iter().any(is_integer),
        _ => false,
    };
    let mut formulas = (system.axioms.iter().chain(&system.derived).chain(&system.inits))
        .chain(system.transitions.iter().map(|it| &it.body))
        .chain(system.claims.iter().map(|it| &it.formula));
    system.signature.symbols.iter().any(|it| it.result == Sort::Int)
        || system.transitions.iter().flat_map(|it| &it.parameters).any(is_integer)
        || formulas.any(|it| it.contains(&needs_integers))
}
