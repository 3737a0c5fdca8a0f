//! One step of one transition over the universes up to one bound, as an incremental SAT problem.
//!
//! As in the paper's incremental queries (section 5.4), a hypothesis may be left out until a model breaks it.

use std::sync::Arc;

use pyv_finite::{Lit, Space, State, Table, Unrolling};
use pyv_logic::{Cancel, Mutability, Ticks};
use rustc_hash::FxHashMap;

use super::question::{Consecution, Hypotheses, Step, Stopped};
use crate::lemma::{Lemma, LemmaId, TransitionId};
use crate::tuning;

/// When a hypothesis is added to the problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grounding {
    /// Once a model breaks it.
    Lazy,
    Eager,
}

pub struct StepSolver {
    space: Arc<Space>,
    cancel: Cancel,
    grounding: Grounding,
    transition: TransitionId,
    step: Unrolling,
    symmetry: Lit,
    /// Under these, a lemma holds before the step, or is false after it.
    assumed: FxHashMap<LemmaId, Lit>,
    denied: FxHashMap<LemmaId, Lit>,
    /// Under which the last step was found.
    question: Vec<Lit>,
}

impl StepSolver {
    pub fn new(
        space: &Arc<Space>,
        bound: &[usize],
        transition: TransitionId,
        grounding: Grounding,
        cancel: &Cancel,
    ) -> Self {
        let mut step = Unrolling::of_transition(space, bound.to_vec(), transition.0);
        Self {
            space: space.clone(),
            cancel: cancel.clone(),
            grounding,
            transition,
            symmetry: step.break_symmetry(),
            step,
            assumed: FxHashMap::default(),
            denied: FxHashMap::default(),
            question: Vec::new(),
        }
    }

    pub fn is_cluttered(&self) -> bool {
        self.denied.len() > tuning::QUESTIONS_PER_SOLVER
    }

    /// If the transition keeps `goal` true, `support` becomes the hypotheses that it takes, with as few dear ones as can be.
    pub fn find_support(
        &mut self,
        goal: &Lemma,
        hypotheses: &Hypotheses,
        support: &mut Vec<LemmaId>,
    ) -> Result<Consecution, Stopped> {
        self.ask(goal);
        if self.has_model(&hypotheses.lemmas)? {
            return Ok(Consecution::Fails);
        }
        *support = self.core(&hypotheses.lemmas);
        let (free, dear) = hypotheses.lemmas.split_at(hypotheses.free);
        for spare in dear.iter().rev().filter(|it| it.id != goal.id) {
            if support.contains(&spare.id) {
                let is_kept = |it: &&Arc<Lemma>| it.id != spare.id && (support.contains(&it.id) || it.id == goal.id);
                let others: Vec<_> = free.iter().chain(dear.iter().filter(is_kept)).cloned().collect();
                if !self.has_model(&others)? {
                    *support = self.core(&others);
                }
            }
        }
        Ok(Consecution::Holds)
    }

    /// The same question, given a support for other universes. It grows only as needed.
    /// If no counterexample turns up within `patience`, the goal is taken to hold.
    pub fn extend_support(
        &mut self,
        goal: &Lemma,
        hypotheses: &Hypotheses,
        support: &mut Vec<LemmaId>,
        patience: Ticks,
    ) -> Result<Consecution, Stopped> {
        self.ask(goal);
        loop {
            let chosen: Vec<_> =
                hypotheses.lemmas.iter().filter(|it| it.id == goal.id || support.contains(&it.id)).cloned().collect();
            chosen.iter().for_each(|it| self.ground(it));
            if self.step.solve(&self.assumptions(&chosen), &self.cancel.within(patience)) != Some(true) {
                return if self.cancel.is_stopped() { Err(Stopped) } else { Ok(Consecution::Holds) };
            }
            let state = self.step.state(0);
            match hypotheses.lemmas.iter().find(|it| !it.formula.holds(&state)) {
                Some(broken) => support.push(broken.id),
                None => return Ok(Consecution::Fails),
            }
        }
    }

    /// A smallest step that fails the last consecution.
    pub fn counterexample(&mut self, hypotheses: &[Arc<Lemma>]) -> Result<Step, Stopped> {
        let is_mutable_relation =
            |table: &Table| table.mutability == Mutability::Mutable && !table.is_function && !table.is_number;
        loop {
            let mut assumptions = self.assumptions(hypotheses);
            let has_sums = hypotheses.iter().any(|it| it.has_sums);
            let cancel = || if has_sums { self.cancel.within(tuning::SUMS_PATIENCE) } else { self.cancel.clone() };
            self.step.shrink_sorts(&mut assumptions, &cancel());
            self.step.shrink_tuples(&assumptions, |it| is_mutable_relation(&self.space.tables()[it]), &cancel());
            self.step.shrink_numbers(&mut assumptions, &cancel());
            if !self.ground_broken_ones(hypotheses) {
                return Ok(Step { before: self.step.state(0), after: self.step.state(1) });
            }
            // The step first found satisfies every hypothesis, so there still is one.
            self.has_model(hypotheses)?;
        }
    }

    /// A state that satisfies `hypotheses`, is none of `path`, and has a step to the last of them.
    pub fn predecessor(&mut self, path: &[State], hypotheses: &[Arc<Lemma>]) -> Result<Option<State>, Stopped> {
        let Some(last) = path.last() else {
            return Ok(None);
        };
        let can_change = |table: usize| self.space.can_change(self.transition.0, table);
        let could_precede = |state: &&State| {
            let mut kept = (0..self.space.tables().len()).filter(|&it| !can_change(it));
            kept.all(|table| state.bits[state.layout.bits(table)] == last.bits[last.layout.bits(table)])
        };
        let mut others = Vec::new();
        for state in path.iter().filter(could_precede) {
            others.push(self.step.one_of(self.step.agrees(0, state, can_change).into_iter().map(|lit| !lit)));
        }
        self.question =
            [self.step.has_sizes(&last.layout.sizes), self.step.agrees(1, last, |_| true), others.clone()].concat();
        let found = self.has_model(hypotheses);
        others.into_iter().for_each(|lit| self.step.retire(lit));
        Ok(found?.then(|| self.step.state(0)))
    }

    fn ask(&mut self, goal: &Lemma) {
        let broken = *self.denied.entry(goal.id).or_insert_with(|| self.step.deny(&goal.formula, 1));
        self.question = vec![self.symmetry, broken];
    }

    fn core(&self, hypotheses: &[Arc<Lemma>]) -> Vec<LemmaId> {
        let core = self.step.core();
        let is_used = |id: &LemmaId| self.assumed.get(id).is_some_and(|it| core.contains(it));
        hypotheses.iter().map(|it| it.id).filter(is_used).collect()
    }

    fn assumptions(&self, hypotheses: &[Arc<Lemma>]) -> Vec<Lit> {
        self.question.iter().chain(hypotheses.iter().filter_map(|it| self.assumed.get(&it.id))).copied().collect()
    }

    /// Whether the question has a model in which all hypotheses hold before the step.
    fn has_model(&mut self, hypotheses: &[Arc<Lemma>]) -> Result<bool, Stopped> {
        if self.grounding == Grounding::Eager {
            hypotheses.iter().for_each(|it| self.ground(it));
        }
        while self.step.solve(&self.assumptions(hypotheses), &self.cancel).ok_or(Stopped)? {
            if !self.ground_broken_ones(hypotheses) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Grounds a few hypotheses that the last model breaks, if it breaks any.
    fn ground_broken_ones(&mut self, hypotheses: &[Arc<Lemma>]) -> bool {
        let state = self.step.state(0);
        let is_broken = |it: &&Arc<Lemma>| !self.assumed.contains_key(&it.id) && !it.formula.holds(&state);
        let broken: Vec<_> = hypotheses.iter().filter(is_broken).take(tuning::GROUNDED_PER_MODEL).collect();
        broken.iter().for_each(|it| self.ground(it));
        !broken.is_empty()
    }

    fn ground(&mut self, lemma: &Lemma) {
        self.assumed.entry(lemma.id).or_insert_with(|| self.step.assume(&lemma.formula, 0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{Fixture, RELAY};

    const OPEN: TransitionId = TransitionId(2);

    #[test]
    fn a_support_holds_only_what_matters_and_only_that_is_grounded() {
        let fixture = Fixture::new(RELAY);
        let (goal, needed, idle) =
            (fixture.goal(), fixture.lemma("sent(N) -> drafted(N)"), fixture.lemma("sent(N) | !sent(N)"));
        let hypotheses = Hypotheses { lemmas: vec![goal.clone(), idle.clone(), needed.clone()], free: 1 };
        for grounding in [Grounding::Lazy, Grounding::Eager] {
            let (mut solver, mut support) =
                (StepSolver::new(&fixture.space, &[2], OPEN, grounding, &Cancel::default()), Vec::new());
            assert_eq!(solver.find_support(&goal, &hypotheses, &mut support), Ok(Consecution::Holds));
            assert_eq!(support, [goal.id, needed.id]);
            assert_eq!(solver.assumed.contains_key(&idle.id), grounding == Grounding::Eager);
        }
    }

    #[test]
    fn a_counterexample_is_smallest_and_leads_back_to_a_state_with_no_predecessor() {
        let fixture = Fixture::new(RELAY);
        let mut solver = StepSolver::new(&fixture.space, &[3], OPEN, Grounding::Lazy, &Cancel::default());
        let hypotheses = Hypotheses::all_free(vec![fixture.goal()]);
        let goal = &hypotheses.lemmas[0];
        assert_eq!(solver.find_support(goal, &hypotheses, &mut Vec::new()), Ok(Consecution::Fails));
        let Step { before, after } = solver.counterexample(&hypotheses.lemmas).unwrap();
        assert_eq!(before, fixture.state("sent(N) & !drafted(N) & !read(N)", &[1]));
        assert_eq!(solver.predecessor(std::slice::from_ref(&after), &hypotheses.lemmas), Ok(Some(before.clone())));
        assert_eq!(solver.predecessor(&[after, before], &hypotheses.lemmas), Ok(None));
    }
}
