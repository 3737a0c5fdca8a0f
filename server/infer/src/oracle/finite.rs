//! The oracle for small universes: one incremental SAT problem for each bound and transition.

use std::sync::Arc;

use pyv_finite::{Space, State};
use pyv_logic::Cancel;
use rustc_hash::FxHashMap;

use super::question::{Consecution, Hypotheses, Initiation, Oracle, Step, Stopped, Support};
use super::start::StartSolver;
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
    /// By the index of the bound. Each is made when it is first needed.
    starts: FxHashMap<usize, StartSolver>,
    steps: FxHashMap<(usize, TransitionId), StepSolver>,
    /// Where a consecution last failed.
    failed: (usize, TransitionId),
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
        let (starts, steps) = Default::default();
        Self { space, grounding, cancel, bounds: Vec::new(), starts, steps, failed: (0, TransitionId(0)) }
    }

    fn initiation_in(&mut self, index: usize, lemma: &Lemma) -> Result<Initiation, Stopped> {
        let new = || StartSolver::new(&self.space, &self.bounds[index]);
        self.starts.entry(index).or_insert_with(new).initiation(lemma, &self.cancel)
    }

    fn solver(&mut self, index: usize, transition: TransitionId) -> &mut StepSolver {
        let new = || StepSolver::new(&self.space, &self.bounds[index], transition, self.grounding, &self.cancel);
        self.steps.entry((index, transition)).or_insert_with(new)
    }

    /// The first bound is always asked, because it is the quickest to answer.
    fn is_redundant(&self, index: usize) -> bool {
        index > 0 && self.bounds[index + 1..].iter().any(|later| covers(later, &self.bounds[index]))
    }
}

impl Oracle for FiniteSat {
    fn update(&mut self, bounds: &[Bound]) {
        self.bounds.extend_from_slice(&bounds[self.bounds.len()..]);
        self.starts.retain(|_, it| !it.is_cluttered());
        self.steps.retain(|_, it| !it.is_cluttered());
    }

    fn initiation(&mut self, lemma: &Lemma, checked: &mut usize) -> Result<Initiation, Stopped> {
        while *checked < self.bounds.len() {
            if !self.is_redundant(*checked)
                && let Initiation::FailsIn(state) = self.initiation_in(*checked, lemma)?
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
        let has_sums = lemma.has_sums || hypotheses.lemmas.iter().any(|it| it.has_sums);
        let patience = if has_sums { tuning::SUMS_PATIENCE } else { tuning::LARGE_UNIVERSE_PATIENCE } * growth;
        while support.bounds < self.bounds.len() {
            let answer = match support.bounds {
                index if self.is_redundant(index) => Consecution::Holds,
                0 if !has_sums => self.solver(0, transition).find_support(lemma, hypotheses, &mut support.lemmas)?,
                index => {
                    self.solver(index, transition).extend_support(lemma, hypotheses, &mut support.lemmas, patience)?
                }
            };
            if answer == Consecution::Fails {
                self.failed = (support.bounds, transition);
                return Ok(answer);
            }
            support.bounds += 1;
        }
        Ok(Consecution::Holds)
    }

    fn counterexample(&mut self, hypotheses: &Hypotheses) -> Result<Step, Stopped> {
        let (index, transition) = self.failed;
        self.solver(index, transition).counterexample(&hypotheses.lemmas)
    }

    fn predecessor(&mut self, path: &[State], hypotheses: &Hypotheses) -> Result<Option<State>, Stopped> {
        let covering = |state: &State| self.bounds.iter().position(|bound| covers(bound, &state.layout.sizes));
        let Some(index) = path.last().and_then(covering) else {
            return Ok(None);
        };
        for transition in (0..self.space.system.transitions.len()).map(TransitionId) {
            if let Some(state) = self.solver(index, transition).predecessor(path, &hypotheses.lemmas)? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }
}
