//! The transitions that can add a tuple to a relation, and what they ask first.

use itertools::Itertools;
use pyv_logic::{Equivalences, Signature, SymbolId, System, Term, Transition, Var, negation_normal_form};

/// One way for a given tuple to get into a relation.
pub(crate) struct Adder {
    /// The conjuncts that read only the old state, in negation normal form, with the tuple in place of parameters.
    pub guards: Vec<Term>,
    /// The parameters that the tuple does not settle.
    pub others: Vec<Var>,
}

/// It goes by how updates are usually written, so it may miss one, or take a removal for an addition.
pub(crate) fn adders(system: &System, relation: SymbolId, tuple: &[Term]) -> Vec<Adder> {
    let adder = |transition: &Transition| {
        let mut bindings = parameters_as_columns(transition, relation, tuple);
        let is_other = |it: &&Var| bindings.iter().all(|(parameter, _)| *parameter != it.id);
        let unbound = transition.parameters.iter().filter(is_other).collect_vec();
        // They are renumbered, to be clear of the tuple's variables.
        let first_id = tuple.iter().map(Term::fresh_id).max().unwrap_or(0);
        let others = unbound.iter().zip(first_id..).map(|(&it, id)| Var { id, ..it.clone() }).collect_vec();
        (!bindings.is_empty()).then_some(())?;
        bindings.extend(unbound.iter().zip(&others).map(|(old, new)| (old.id, Term::Var(new.clone()))));
        let guards = guards(&system.signature, transition).iter().map(|it| it.substitute(&bindings)).collect();
        Some(Adder { guards, others })
    };
    system.transitions.iter().filter(|it| it.modifies.contains(&relation)).filter_map(adder).collect()
}

/// The conjuncts of a transition that read only the old state, in negation normal form.
pub(crate) fn guards(signature: &Signature, transition: &Transition) -> Vec<Term> {
    let guards = transition.body.guards().into_iter();
    let normal = guards.filter_map(|it| negation_normal_form(signature, &it, Equivalences::Keep).ok());
    normal.flat_map(|it| it.conjuncts()).collect()
}

/// For each column that the transition writes at one of its parameters: that parameter, and the tuple's term.
fn parameters_as_columns(transition: &Transition, relation: SymbolId, tuple: &[Term]) -> Vec<(u32, Term)> {
    let mut bindings = Vec::new();
    for update in transition.body.conjuncts() {
        let (mut columns, mut equations) = (Vec::new(), Vec::new());
        update.visit(&mut |term| match term {
            Term::App { symbol, state: 1, arguments } if *symbol == relation => {
                columns.extend(arguments.iter().zip(tuple));
            }
            Term::Equal(left, right) => equations.extend([(&**left, &**right), (right, left)]),
            _ => {}
        });
        for (written, term) in columns {
            let equals = equations.iter().filter(|(left, _)| *left == written).map(|&(_, right)| right);
            let is_equal = |it: &&Var| equals.clone().chain([written]).contains(&Term::Var((*it).clone()));
            bindings.extend(transition.parameters.iter().find(is_equal).map(|it| (it.id, term.clone())));
        }
    }
    bindings.into_iter().unique_by(|(parameter, _)| *parameter).collect()
}
