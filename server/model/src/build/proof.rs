//! Builds an `fbii` proof, and spells out its prophecy heuristics.

use pyv_logic::{Term, Var};
use pyv_syntax::ast::{self, ProofItem, ProofItemKind};

use super::{Builder, Built};
use crate::check::CheckedStep;
use crate::expand::too_large;
use crate::{Direction, FbiiProof, FbiiStep, Formula, Place, Prophecy};

impl Builder<'_> {
    pub(super) fn proof(&mut self, index: usize, steps: &[ast::FbiiStep]) -> Built<FbiiProof> {
        let (checked, place) = (&self.checked.proofs[&index], self.place(index));
        let mut signature = self.scope.signature.clone();
        let size = signature.sorts.len() + signature.symbols.len();
        self.fuel = self.fuel.checked_sub(size).ok_or_else(|| too_large(place.head))?;
        signature.symbols.extend(checked.symbols.iter().cloned());
        let steps = steps.iter().zip(&checked.steps).map(|(step, checked)| self.step(step, checked));
        Ok(FbiiProof { signature, steps: steps.collect::<Built<_>>()?, place })
    }

    fn step(&mut self, step: &ast::FbiiStep, checked: &CheckedStep) -> Built<FbiiStep> {
        let place = Place { span: step.span, head: step.head };
        let (parameters, claims) = self.declared(checked.claims, step.head)?;
        let invariants =
            step.claims.iter().zip(claims.children()).map(|(item, term)| formula(item, term.clone())).collect();
        Ok(FbiiStep {
            direction: if step.is_forward { Direction::Forward } else { Direction::Backward },
            name: step.name.as_ref().map(|name| name.text.clone()),
            invariants,
            prophecy: step.prophecy.as_ref().map(|_| self.prophecy(step, checked, parameters)).transpose()?,
            place,
        })
    }

    fn prophecy(&mut self, step: &ast::FbiiStep, checked: &CheckedStep, parameters: Vec<Var>) -> Built<Prophecy> {
        let viable = Term::app(checked.viable, 0, parameters.iter().cloned().map(Term::Var).collect());
        let marked = if step.is_forward { viable } else { viable.negate() };
        let some_marked = |builder: &mut Self| -> Built<Term> {
            let (_, claims) = builder.declared(checked.claims, step.head)?;
            Ok(Term::exists(parameters.clone(), Term::and([claims, marked.clone()])))
        };
        let mut invariants = Vec::new();
        if step.by.is_none() {
            let place = Place { span: step.span, head: step.head };
            invariants.push(Formula { name: None, term: some_marked(self)?, place });
        }
        for (item, body) in step.by.iter().flatten().zip(&checked.by) {
            let written = body.as_ref().map(|body| self.expand(body, item.head)).transpose()?;
            let term = match (&item.kind, written) {
                (ProofItemKind::Select(_), Some((_, condition))) => {
                    let before = condition.clone().negate().implies(Term::forall(parameters.clone(), marked.clone()));
                    Term::and([before, condition.implies(some_marked(self)?)])
                }
                (_, Some((_, term))) => term,
                (_, None) => some_marked(self)?,
            };
            invariants.push(formula(item, term));
        }
        let constants = (checked.viable + 1..).take(parameters.len()).collect();
        Ok(Prophecy { parameters, constants, viable: checked.viable, invariants })
    }
}

fn formula(item: &ProofItem, term: Term) -> Formula {
    let name = item.name.as_ref().map(|name| name.text.clone());
    Formula { name, term, place: Place { span: item.span, head: item.head } }
}
