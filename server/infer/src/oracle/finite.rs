//! The oracle for small universes: one incremental SAT problem for each bound.

use std::sync::Arc;

use pyv_finite::{Space, State};
use pyv_logic::Cancel;

use super::question::{Consecution, Hypotheses, Initiation, Oracle, Step, Stopped, Support};
use super::step::{Grounding, StepSolver};
use crate::api::Ablation;
use crate::lemma::{Lemma, TransitionId};
use crate::problem::{Bound, Problem};
use crate::tuning;

pub struct FiniteSat {
    space: Arc<Space>,
    grounding: Grounding,
    cancel: Cancel,
    bounds: Vec<Bound>,
    /// For each bound, once it is needed.
    solvers: Vec<Option<StepSolver>>,
    /// The index of the bound in which a consecution last failed.
    failed: usize,
}

fn covers(bound: &[usize], sizes: &[usize]) -> bool {
    bound.iter().zip(sizes).all(|(bound, size)| bound >= size)
}

/// How many bounds lie within an earlier one. Each stands for a counterexample that was missed for want of patience.
pub fn missed_counterexamples(bounds: &[Bound]) -> u32 {
    let is_repeat = |&index: &usize| bounds[..index].iter().any(|earlier| covers(earlier, &bounds[index]));
    (0..bounds.len()).filter(is_repeat).count() as u32
}

impl FiniteSat {
    pub fn new(problem: &Problem, cancel: &Cancel) -> Self {
        let grounding = if problem.options.uses(Ablation::Incremental) { Grounding::Lazy } else { Grounding::Eager };
        let (space, cancel) = (problem.space.clone(), cancel.clone());
        Self { space, grounding, cancel, bounds: Vec::new(), solvers: Vec::new(), failed: 0 }
    }

    fn solver(&mut self, index: usize) -> &mut StepSolver {
        let new = || StepSolver::new(&self.space, &self.bounds[index], self.grounding, &self.cancel);
        self.solvers[index].get_or_insert_with(new)
    }

    /// The first bound is always asked, because it is the quickest to answer.
    fn is_redundant(&self, index: usize) -> bool {
        index > 0 && self.bounds[index + 1..].iter().any(|later| covers(later, &self.bounds[index]))
    }
}

impl Oracle for FiniteSat {
    fn update(&mut self, bounds: &[Bound]) {
        self.bounds.extend_from_slice(&bounds[self.bounds.len()..]);
        self.solvers.resize_with(bounds.len(), || None);
        self.solvers.iter_mut().for_each(|it| drop(it.take_if(|it| it.is_cluttered())));
    }

    fn initiation(&mut self, lemma: &Lemma, checked: &mut usize) -> Result<Initiation, Stopped> {
        while *checked < self.bounds.len() {
            if !self.is_redundant(*checked)
                && let Initiation::FailsIn(state) = self.solver(*checked).initiation(lemma)?
            {
                return Ok(Initiation::FailsIn(state));
            }
            *checked += 1;
        }
        Ok(Initiation::Holds)
    }

    fn consecution(
        &mut self,
        lemma: &Lemma,
        transition: TransitionId,
        hypotheses: &Hypotheses,
        support: &mut Support,
    ) -> Result<Consecution, Stopped> {
        let growth = tuning::PATIENCE_GROWTH.pow(missed_counterexamples(&self.bounds));
        let patience = tuning::LARGE_UNIVERSE_PATIENCE * growth;
        while support.bounds < self.bounds.len() {
            let answer = match support.bounds {
                index if self.is_redundant(index) => Consecution::Holds,
                0 => self.solver(0).find_support(lemma, transition, hypotheses, &mut support.lemmas)?,
                index => {
                    self.solver(index).extend_support(lemma, transition, hypotheses, &mut support.lemmas, patience)?
                }
            };
            if answer == Consecution::Fails {
                self.failed = support.bounds;
                return Ok(answer);
            }
            support.bounds += 1;
        }
        Ok(Consecution::Holds)
    }

    fn counterexample(&mut self, hypotheses: &Hypotheses) -> Result<Step, Stopped> {
        self.solver(self.failed).counterexample(&hypotheses.lemmas)
    }

    fn predecessor(&mut self, path: &[State], hypotheses: &Hypotheses) -> Result<Option<State>, Stopped> {
        let covering = |state: &State| self.bounds.iter().position(|bound| covers(bound, &state.layout.sizes));
        match path.last().and_then(covering) {
            Some(index) => self.solver(index).predecessor(path, &hypotheses.lemmas),
            None => Ok(None),
        }
    }
}
