//! What a state is asked to satisfy, as a list of conjuncts, so that the one which fails can be named.

use pyv_logic::{Quantifier, Sort, SymbolId, System, Term, Transition, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// It satisfies the axioms.
    AnyState,
    InitialState,
    /// It follows a given state by this transition.
    Successor(usize),
}

#[derive(Default)]
pub(crate) struct Conditions {
    /// Free in the conjuncts: the transition's parameters, and then what its body says exists.
    pub variables: Vec<Var>,
    pub conjuncts: Vec<Term>,
    pub modifies: Vec<SymbolId>,
}

impl Goal {
    pub fn conditions(self, system: &System) -> Conditions {
        let inits = match self {
            Self::AnyState => &[][..],
            Self::InitialState => &system.inits,
            Self::Successor(transition) => return Conditions::of_transition(&system.transitions[transition]),
        };
        let conjuncts = system.axioms.iter().chain(inits).flat_map(Term::conjuncts).collect();
        Conditions { conjuncts, ..Conditions::default() }
    }

    /// Which of a query's two states is the one that is looked for.
    pub fn state(self) -> usize {
        usize::from(matches!(self, Self::Successor(_)))
    }
}

impl Conditions {
    fn of_transition(transition: &Transition) -> Self {
        let Transition { parameters, modifies, body, .. } = transition;
        let mut conditions = Self { variables: parameters.clone(), conjuncts: Vec::new(), modifies: modifies.clone() };
        conditions.add(body, &mut Term::forall(parameters.clone(), body.clone()).fresh_id());
        conditions.conjuncts.sort_by_key(Term::reads_next_state);
        conditions
    }

    /// An `exists` is opened if it hides guards among updates, or is over numbers, which are too many to write out.
    fn add(&mut self, formula: &Term, next_id: &mut u32) {
        for conjunct in formula.conjuncts() {
            match &conjunct {
                Term::Quantified(Quantifier::Exists, vars, body)
                    if body.reads_next_state() || vars.iter().any(|it| it.sort == Sort::Int) =>
                {
                    let (fresh, opened) = body.with_fresh_variables(vars, *next_id);
                    *next_id = opened.fresh_id().max(*next_id + fresh.len() as u32);
                    self.variables.extend(fresh);
                    self.add(&opened, next_id);
                }
                _ => self.conjuncts.push(conjunct),
            }
        }
    }
}
