//! Digests of the parts of a model. Parts with equal digests mean the same, in any two texts.

use std::hash::{Hash, Hasher};

use pyv_logic::{Signature, Sort, SymbolId, Term, Transition, Var};
use siphasher::sip128::{Hasher128, SipHasher13};

use crate::{Component, ComponentKind, Direction, FbiiProof, Formula, TraceQuery};

pub fn digest(value: impl Hash) -> u128 {
    all([value])
}

fn all(values: impl IntoIterator<Item = impl Hash>) -> u128 {
    let mut hasher = SipHasher13::new();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.write_u8(0xff);
    hasher.finish128().as_u128()
}

pub fn unordered(mut digests: Vec<u128>) -> u128 {
    digests.sort_unstable();
    digest(digests)
}

pub fn proof(proof: &FbiiProof) -> u128 {
    let by_name = ByName(&proof.signature);
    let formulas = |formulas: &[Formula]| all(formulas.iter().map(|it| (&it.name, by_name.term(&it.term))));
    all(proof.steps.iter().map(|step| {
        let prophecy = step.prophecy.as_ref().map(|it| (by_name.vars(&it.parameters), formulas(&it.invariants)));
        (step.direction == Direction::Forward, &step.name, formulas(&step.invariants), prophecy)
    }))
}

/// Digests that name sorts and symbols, whose ids depend on the order of declarations.
pub struct ByName<'a>(pub &'a Signature);

impl ByName<'_> {
    pub fn symbol(&self, id: SymbolId) -> u128 {
        let it = &self.0.symbols[id];
        let arguments = all(it.arguments.iter().map(|&sort| self.0.sort_name(Sort::Named(sort))));
        digest((&it.name, arguments, self.0.sort_name(it.result), it.mutability, &it.annotations))
    }

    fn vars(&self, vars: &[Var]) -> u128 {
        all(vars.iter().map(|var| (&var.name, self.0.sort_name(var.sort))))
    }

    pub fn transition(&self, it: &Transition) -> u128 {
        let modifies = unordered(it.modifies.iter().map(|&id| self.symbol(id)).collect());
        digest((&it.name, self.vars(&it.parameters), modifies, self.scoped(&it.body, &mut Levels::of(&it.parameters))))
    }

    pub fn trace(&self, it: &TraceQuery) -> u128 {
        digest((it.expects_sat, all(it.components.iter().map(|it| self.component(it)))))
    }

    /// Unlike [`Self::term`], it also changes with the declaration of any symbol in the formula.
    pub fn formula(&self, formula: &Term) -> u128 {
        digest((self.term(formula), self.declarations(formula)))
    }

    pub fn declarations(&self, term: &Term) -> u128 {
        unordered(term.symbols().into_iter().map(|id| self.symbol(id)).collect())
    }

    fn component(&self, it: &Component) -> u128 {
        let content = match &it.kind {
            ComponentKind::Assert(formula) => self.term(formula),
            ComponentKind::AssertInit | ComponentKind::AnyTransition => 0,
            ComponentKind::Calls(calls) => all(calls.iter().map(|call| {
                let arguments = all(call.arguments.iter().map(|it| it.as_ref().map(|it| self.term(it))));
                (self.transition(&call.transition), arguments)
            })),
        };
        digest((std::mem::discriminant(&it.kind), content))
    }

    pub fn term(&self, term: &Term) -> u128 {
        self.scoped(term, &mut Levels::default())
    }

    fn scoped(&self, term: &Term, levels: &mut Levels) -> u128 {
        let outer = levels.scope.len();
        let own = match term {
            Term::Bool(value) => u128::from(*value),
            Term::Int(value) => digest(value),
            Term::Var(var) => digest(levels.of_variable(var).ok_or(var.id)),
            Term::App { symbol, state, .. } => digest((&self.0.symbols[*symbol].name, state)),
            Term::Arithmetic(operator, ..) => digest(operator),
            Term::Compare(operator, ..) => digest(operator),
            Term::Quantified(quantifier, vars, _) => {
                levels.bind(vars);
                digest((quantifier, self.vars(vars)))
            }
            _ => 0,
        };
        let mut children = Vec::new();
        for child in term.children() {
            children.push(self.scoped(child, levels));
        }
        levels.unbind_from(outer);
        // The conjuncts of the formula `safety` come in the order of their declarations.
        let children = if matches!(term, Term::And(_)) { unordered(children) } else { digest(children) };
        digest((std::mem::discriminant(term), own, children))
    }
}

/// Numbers bound variables by how many are bound around them, which no reordering changes.
#[derive(Default)]
struct Levels {
    /// The ids of the variables in scope, the outermost first.
    scope: Vec<u32>,
    /// For each id, its places in `scope`. An inner binder may hide an outer one.
    by_id: rustc_hash::FxHashMap<u32, Vec<usize>>,
}

impl Levels {
    fn of(vars: &[Var]) -> Self {
        let mut levels = Self::default();
        levels.bind(vars);
        levels
    }

    fn bind(&mut self, vars: &[Var]) {
        for var in vars {
            self.by_id.entry(var.id).or_default().push(self.scope.len());
            self.scope.push(var.id);
        }
    }

    fn unbind_from(&mut self, depth: usize) {
        for id in self.scope.drain(depth..) {
            self.by_id.get_mut(&id).and_then(Vec::pop);
        }
    }

    fn of_variable(&self, var: &Var) -> Option<usize> {
        self.by_id.get(&var.id)?.last().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_that_was_hidden_is_not_taken_for_a_later_one() {
        let [x, y] = [0, 1].map(|id| Var { id, sort: Sort::Bool, name: "X".into() });
        let ending_in = |last: &Var| {
            let hiding = Term::forall(vec![x.clone()], Term::Var(x.clone()));
            let later = Term::exists(vec![y.clone()], Term::Var(last.clone()));
            ByName(&Signature::default()).term(&Term::forall(vec![x.clone()], hiding.implies(later)))
        };
        assert_ne!(ending_in(&x), ending_in(&y));
    }
}
