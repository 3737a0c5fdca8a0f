//! Why a formula is false of a state: the elements that falsify it, and the facts about them.

use itertools::Itertools;
use pyv_logic::{Cancel, Quantifier, Signature, Sort, Structure, Term, Ticks, Value, Var, evaluate};

use crate::Names;

/// Evaluation runs while the user waits, so a formula with more ground instances is passed over.
const MAX_INSTANCES: usize = 1_000_000;
/// Explaining a formula evaluates it again at each level of its nesting.
const MAX_WORK: Ticks = Ticks::millions(50);

#[derive(Clone, Debug, Default)]
pub struct Witness {
    /// The first conjunct that is false, if the formula has several. The other fields are about it.
    pub conjunct: Option<Term>,
    /// Variables and their elements.
    pub bindings: Vec<(String, String)>,
    /// Formulas about those elements that hold in the state, and together contradict the formula. Each element
    /// is a variable with its name.
    pub facts: Vec<Term>,
}

impl Witness {
    /// `None` unless the formula is false of the state.
    pub fn find(signature: &Signature, state: &Structure, formula: &Term) -> Option<Self> {
        if instances(formula, state) > MAX_INSTANCES {
            return None;
        }
        let budget = Cancel::default().within(MAX_WORK);
        let mut search = Search { signature, state, budget, scope: Vec::new(), chosen: Vec::new(), facts: Vec::new() };
        if search.truth(formula)? {
            return None;
        }
        let parts = parts(formula);
        let conjunct = parts.iter().filter(|_| parts.len() > 1).find(|it| search.truth(it) == Some(false)).cloned();
        search.explain(conjunct.as_ref().unwrap_or(formula), false)?;
        let names = Names::new(signature, state);
        let element = |var: &Var, value: Value| names.get(var.sort, value);
        let show = |(scope, fact): &(Vec<(Var, Value)>, Term)| {
            let named = |(var, value): &(Var, Value)| {
                (var.id, Term::Var(Var { name: element(var, *value).into(), ..var.clone() }))
            };
            fact.substitute(&scope.iter().map(named).collect_vec())
        };
        Some(Self {
            conjunct,
            bindings: search.chosen.iter().map(|(var, value)| (var.name.to_string(), element(var, *value))).collect(),
            facts: search.facts.iter().map(show).collect(),
        })
    }

    /// `N1 = node0, N2 = node1`.
    pub fn assignment(&self) -> String {
        self.bindings.iter().map(|(name, value)| format!("{name} = {value}")).join(", ")
    }
}

/// The conjuncts, where `p -> a & b` counts as `p -> a` and `p -> b`.
fn parts(formula: &Term) -> Vec<Term> {
    match formula {
        Term::And(conjuncts) => conjuncts.iter().flat_map(parts).collect(),
        Term::Implies(premise, conclusion) => {
            parts(conclusion).into_iter().map(|it| (**premise).clone().implies(it)).collect()
        }
        Term::Quantified(Quantifier::Forall, vars, body) => {
            parts(body).into_iter().flat_map(|it| Term::forall(vars.clone(), it).conjuncts()).collect()
        }
        other => vec![other.clone()],
    }
}

fn instances(term: &Term, state: &Structure) -> usize {
    let below = term.children().map(|child| instances(child, state)).fold(1, usize::saturating_add);
    match term {
        Term::Quantified(_, vars, _) => vars.iter().fold(below, |total, var| total.saturating_mul(size(state, var))),
        _ => below,
    }
}

fn size(state: &Structure, var: &Var) -> usize {
    match var.sort {
        Sort::Bool => 2,
        Sort::Int => usize::MAX,
        Sort::Named(sort) => state.sizes[sort],
    }
}

struct Search<'a> {
    signature: &'a Signature,
    state: &'a Structure,
    budget: Cancel,
    scope: Vec<(Var, Value)>,
    chosen: Vec<(Var, Value)>,
    facts: Vec<(Vec<(Var, Value)>, Term)>,
}

impl Search<'_> {
    fn truth(&self, formula: &Term) -> Option<bool> {
        if self.budget.is_stopped() {
            return None;
        }
        let bindings = self.scope.iter().map(|(var, value)| (var.id, *value)).collect_vec();
        evaluate(self.signature, std::slice::from_ref(self.state), &bindings, formula, &self.budget)
            .ok()
            .map(|it| it != 0)
    }

    /// Collects the reasons why `formula` has the value `value`, which it must have.
    fn explain(&mut self, formula: &Term, value: bool) -> Option<()> {
        match formula {
            Term::Bool(_) | Term::Var(_) => Some(()),
            Term::Not(inner) => self.explain(inner, !value),
            Term::And(parts) | Term::Or(parts) if value == matches!(formula, Term::And(_)) => {
                parts.iter().try_for_each(|part| self.explain(part, value))
            }
            Term::And(parts) | Term::Or(parts) => {
                let decisive = parts.iter().find(|part| self.truth(part) == Some(value))?;
                self.explain(decisive, value)
            }
            Term::Implies(premise, conclusion) if !value => {
                self.explain(premise, true).and(self.explain(conclusion, false))
            }
            Term::Implies(premise, conclusion) if self.truth(premise)? => self.explain(conclusion, true),
            Term::Implies(premise, _) => self.explain(premise, false),
            // That `node0` is not `node1` goes without saying.
            Term::Equal(a, b) if matches!((&**a, &**b), (Term::Var(_), Term::Var(_))) => Some(()),
            Term::Equal(a, b) if a.sort(self.signature) == Sort::Bool => {
                [a, b].into_iter().try_for_each(|side| self.explain(side, self.truth(side)?))
            }
            Term::Ite(condition, then, otherwise) => {
                let taken = self.truth(condition)?;
                self.explain(condition, taken).and(self.explain(if taken { then } else { otherwise }, value))
            }
            Term::Quantified(quantifier, vars, body) if value == (*quantifier == Quantifier::Exists) => {
                let outer = self.scope.len();
                self.choose(vars, body, value).then_some(())?;
                self.chosen.extend_from_slice(&self.scope[outer..]);
                let explained = self.explain(body, value);
                self.scope.truncate(outer);
                explained
            }
            _ => {
                self.facts.push((self.scope.clone(), if value { formula.clone() } else { formula.clone().negate() }));
                Some(())
            }
        }
    }

    /// Binds `vars` so that `body` has the value `wanted`, if that can be done.
    fn choose(&mut self, vars: &[Var], body: &Term, wanted: bool) -> bool {
        let Some((var, rest)) = vars.split_first() else {
            return self.truth(body) == Some(wanted);
        };
        (0..size(self.state, var)).any(|element| {
            self.scope.push((var.clone(), element as Value));
            let found = self.choose(rest, body, wanted);
            self.scope.truncate(self.scope.len() - usize::from(!found));
            found
        })
    }
}
