//! Answers IC3's questions over the universes up to one bound, by incremental SAT.
//!
//! A lemma is grounded only once a model breaks it, which keeps the problem and its cores small.

use std::sync::Arc;
use std::time::Duration;

use pyv_finite::{Lit, Space, State, Unrolling};
use pyv_logic::{Cancel, Mutability};
use rustc_hash::FxHashMap;

use crate::lemma::Lemma;
use crate::oracles::Hypotheses;

pub(crate) struct Oracle {
    space: Arc<Space>,
    cancel: Cancel,
    is_lazy: bool,
    step: Unrolling,
    symmetry: Lit,
    /// By id: under these, a lemma holds before the step, or is false after it.
    assumed: FxHashMap<usize, Lit>,
    denied: FxHashMap<usize, Lit>,
    /// Under which the last step was found.
    question: Vec<Lit>,
    start: Option<Unrolling>,
}

/// Every `Option` here is `None` if the search was stopped.
impl Oracle {
    pub fn new(space: &Arc<Space>, bounds: &[usize], is_lazy: bool, cancel: &Cancel) -> Self {
        let mut step = Unrolling::new(space, bounds.to_vec(), 1);
        Self {
            space: space.clone(),
            cancel: cancel.clone(),
            is_lazy,
            symmetry: step.break_symmetry(),
            step,
            assumed: FxHashMap::default(),
            denied: FxHashMap::default(),
            question: Vec::new(),
            start: None,
        }
    }

    /// Every model assigns the gates of old questions too, so it pays to start afresh now and then.
    pub fn is_cluttered(&self) -> bool {
        self.denied.len() > 12
    }

    /// An initial state that breaks the lemma, if there is one.
    pub fn initiation(&mut self, lemma: &Lemma) -> Option<Option<State>> {
        let start = self.start.get_or_insert_with(|| Unrolling::from_initial(&self.space, self.step.bounds().to_vec()));
        let broken = start.deny(&lemma.formula, 0);
        let state = start.solve(&[broken], &self.cancel)?.then(|| {
            start.shrink_sorts(&mut vec![broken], &self.cancel);
            start.state(0)
        });
        start.retire(broken);
        Some(state)
    }

    /// Whether `transition` keeps `goal` true from where all `hypotheses` hold, and if so which it takes.
    pub fn find_support(
        &mut self,
        goal: &Lemma,
        transition: usize,
        hypotheses: &Hypotheses,
        support: &mut Vec<usize>,
    ) -> Option<bool> {
        self.ask(goal, transition);
        if self.solve(&hypotheses.lemmas)? {
            return Some(false);
        }
        *support = self.core(&hypotheses.lemmas);
        let (free, dear) = hypotheses.lemmas.split_at(hypotheses.free);
        for spare in dear.iter().rev().filter(|it| it.id != goal.id) {
            if support.contains(&spare.id) {
                let is_kept = |it: &&Arc<Lemma>| it.id != spare.id && (support.contains(&it.id) || it.id == goal.id);
                let others: Vec<_> = free.iter().chain(dear.iter().filter(is_kept)).cloned().collect();
                if !self.solve(&others)? {
                    *support = self.core(&others);
                }
            }
        }
        Some(true)
    }

    /// The same question, given a support for other universes. It grows only as needed.
    ///
    /// Finding a counterexample is quick, and ruling all out can be slow. So if none turns up within
    /// `patience`, the goal is taken to hold, and the plain checker will have the last word.
    pub fn extend_support(
        &mut self,
        goal: &Lemma,
        transition: usize,
        hypotheses: &Hypotheses,
        support: &mut Vec<usize>,
        patience: Duration,
    ) -> Option<bool> {
        self.ask(goal, transition);
        loop {
            let chosen: Vec<_> =
                hypotheses.lemmas.iter().filter(|it| it.id == goal.id || support.contains(&it.id)).cloned().collect();
            chosen.iter().for_each(|it| self.ground(it));
            if self.step.solve(&self.assumptions(&chosen), &self.cancel.child(Some(patience))) != Some(true) {
                return (!self.cancel.is_stopped()).then_some(true);
            }
            let state = self.step.state(0);
            match hypotheses.lemmas.iter().find(|it| !it.formula.holds(&state)) {
                Some(broken) => support.push(broken.id),
                None => return Some(false),
            }
        }
    }

    fn ask(&mut self, goal: &Lemma, transition: usize) {
        let broken = *self.denied.entry(goal.id).or_insert_with(|| self.step.deny(&goal.formula, 1));
        self.question = vec![self.step.takes(0, transition), self.symmetry, broken];
    }

    fn core(&mut self, hypotheses: &[Arc<Lemma>]) -> Vec<usize> {
        let core = self.step.core();
        hypotheses
            .iter()
            .map(|it| it.id)
            .filter(|id| self.assumed.get(id).is_some_and(|it| core.contains(it)))
            .collect()
    }

    /// A smallest step that fails the last consecution: the states before and after.
    pub fn counterexample(&mut self, hypotheses: &[Arc<Lemma>]) -> Option<[State; 2]> {
        loop {
            let mut assumptions = self.assumptions(hypotheses);
            self.step.shrink_sorts(&mut assumptions, &self.cancel);
            self.step.shrink_tuples(
                &assumptions,
                |it| self.space.tables()[it].mutability == Mutability::Mutable && !self.space.tables()[it].is_function,
                &self.cancel,
            );
            if !self.ground_broken_ones(hypotheses) {
                return Some([self.step.state(0), self.step.state(1)]);
            }
            // The step first found satisfies every hypothesis, so there still is one.
            self.solve(hypotheses)?;
        }
    }

    /// A state that satisfies `hypotheses`, is none of `path`, and has a step to the last of them.
    pub fn predecessor(&mut self, path: &[State], hypotheses: &[Arc<Lemma>]) -> Option<Option<State>> {
        let last = path.last()?;
        let is_own = |table: usize| self.space.tables()[table].mutability != Mutability::Immutable;
        let mut others = Vec::new();
        for state in path {
            others.push(self.step.one_of(self.step.agrees(0, state, is_own).into_iter().map(|lit| !lit)));
        }
        self.question =
            [self.step.has_sizes(&last.layout.sizes), self.step.agrees(1, last, |_| true), others.clone()].concat();
        let found = self.solve(hypotheses);
        others.into_iter().for_each(|lit| self.step.retire(lit));
        Some(found?.then(|| self.step.state(0)))
    }

    fn assumptions(&self, hypotheses: &[Arc<Lemma>]) -> Vec<Lit> {
        self.question.iter().chain(hypotheses.iter().filter_map(|it| self.assumed.get(&it.id))).copied().collect()
    }

    fn solve(&mut self, hypotheses: &[Arc<Lemma>]) -> Option<bool> {
        if !self.is_lazy {
            hypotheses.iter().for_each(|it| self.ground(it));
        }
        while self.step.solve(&self.assumptions(hypotheses), &self.cancel)? {
            if !self.ground_broken_ones(hypotheses) {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Grounds a few hypotheses that the last model breaks, if it breaks any.
    fn ground_broken_ones(&mut self, hypotheses: &[Arc<Lemma>]) -> bool {
        let state = self.step.state(0);
        let broken = hypotheses
            .iter()
            .filter(|it| !self.assumed.contains_key(&it.id) && !it.formula.holds(&state))
            .take(3)
            .collect::<Vec<_>>();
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

    const OPEN: usize = 2;

    #[test]
    fn a_support_holds_only_what_matters_and_only_that_is_grounded() {
        let fixture = Fixture::new(RELAY);
        let (goal, needed, idle) =
            (fixture.goal(), fixture.lemma("sent(N) -> drafted(N)"), fixture.lemma("sent(N) | !sent(N)"));
        let hypotheses = Hypotheses { lemmas: vec![goal.clone(), idle.clone(), needed.clone()], free: 1 };
        for is_lazy in [true, false] {
            let (mut oracle, mut support) =
                (Oracle::new(&fixture.space, &[2], is_lazy, &Cancel::default()), Vec::new());
            assert_eq!(oracle.find_support(&goal, OPEN, &hypotheses, &mut support), Some(true));
            assert_eq!(support, [goal.id, needed.id]);
            assert_eq!(oracle.assumed.contains_key(&idle.id), !is_lazy);
        }
    }

    #[test]
    fn a_counterexample_is_smallest_and_leads_back_to_a_state_with_no_predecessor() {
        let fixture = Fixture::new(RELAY);
        let (goal, mut oracle) = (fixture.goal(), Oracle::new(&fixture.space, &[3], true, &Cancel::default()));
        let hypotheses = Hypotheses { lemmas: vec![goal.clone()], free: 1 };
        assert_eq!(oracle.find_support(&goal, OPEN, &hypotheses, &mut Vec::new()), Some(false));
        let [before, after] = oracle.counterexample(&hypotheses.lemmas).unwrap();
        assert_eq!(before, fixture.state("sent(N) & !drafted(N) & !read(N)", &[1]));
        assert_eq!(oracle.predecessor(std::slice::from_ref(&after), &hypotheses.lemmas), Some(Some(before.clone())));
        assert_eq!(oracle.predecessor(&[after, before], &hypotheses.lemmas), Some(None));
    }
}
