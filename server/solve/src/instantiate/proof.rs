//! Writes a refutation of the ground clauses as a proof about the query as it was stated.

use itertools::Itertools;
use pyv_logic::{Cancel, Quantifier, Sort, Term};
use pyv_recheck::Proof;
use rustc_hash::FxHashMap;

use super::bridge::Bridges;
use super::ground::{Element, Ground, Instance, Source};
use super::normal::Original;
use super::steps::{Steps, Values};
use crate::flat::Flat;
use crate::outcome::Outcome;

/// `normal` has the normal form of each root.
pub(super) fn write(
    flat: &Flat,
    normal: &[Term],
    binders: &[Original],
    ground: &Ground,
    needed: &[Source],
    cancel: &Cancel,
) -> Result<Proof, Outcome> {
    let problem = flat.problem;
    let (mut bridges, mut hypotheses) = (Bridges::new(problem), Vec::new());
    let mut writer = Writer { flat, binders, ground, steps: Steps::new(problem, cancel), terms: FxHashMap::default() };
    for &source in needed {
        match source {
            Source::Root(root) => {
                hypotheses.extend(root.checked_sub(problem.formulas.len()));
                bridges.derive(problem.origins.sources[root], &normal[root], &mut writer.steps);
            }
            Source::Instance(index) => writer.instance(&ground.instances[index]),
        }
        if writer.steps.is_too_long() {
            return Err(Outcome::GaveUp("the proof is too long to check".into()));
        } else if writer.steps.is_stopped() {
            return Err(Outcome::STALLED);
        }
    }
    Ok(Proof { hypotheses, steps: writer.steps.list })
}

struct Writer<'a> {
    flat: &'a Flat<'a>,
    binders: &'a [Original<'a>],
    ground: &'a Ground<'a>,
    steps: Steps<'a>,
    terms: FxHashMap<Element, Term>,
}

impl Writer<'_> {
    fn instance(&mut self, instance: &Instance) {
        // For an existential, naming its witness is the step.
        let value = self.term(instance.element);
        let formula = self.binders[instance.binder].formula;
        if let Term::Quantified(Quantifier::Forall, vars, _) = formula {
            let mut values = self.outer(instance);
            values.push((vars[0].id, value));
            self.steps.instance(formula, &values);
        }
    }

    fn outer(&mut self, instance: &Instance) -> Values {
        let ids = self.binders[instance.binder].free.iter();
        ids.zip(&instance.arguments).map(|(&id, &element)| (id, self.term(element))).collect()
    }

    fn term(&mut self, element: Element) -> Term {
        if let Some(term) = self.terms.get(&element) {
            return term.clone();
        }
        let info = &self.ground.elements[element];
        let term = match (info.symbol, info.witnessed) {
            (Some(symbol), _) => {
                let arguments = info.arguments.iter().map(|&it| self.term(it)).collect_vec();
                self.steps.close(&self.flat.application(symbol, arguments), &[])
            }
            (None, Some(index)) => {
                let instance = &self.ground.instances[index];
                let outer = self.outer(instance);
                self.steps.witness(self.binders[instance.binder].formula, &outer).remove(0).1
            }
            (None, None) => self.steps.any(Sort::Named(info.sort)),
        };
        self.terms.insert(element, term.clone());
        term
    }
}
