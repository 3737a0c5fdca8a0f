//! From an execution that breaks a goal to a shortest one: the gate in front of every trace.

use std::time::Duration;

use pyv_check::{Bounded, Settings, bmc};
use pyv_finite::State;
use pyv_logic::{Cancel, Trace};

use crate::board::Chore;
use crate::bounded::BoundedSearch;
use crate::frames::Standing;
use crate::lemma::Lemma;
use crate::sample::Sample;
use crate::stats::Phase;
use crate::worker::Worker;
use crate::{Event, Violation};

/// How long to look for a shorter trace in each bounded universe, and then in unbounded ones.
const PATIENCE: Duration = Duration::from_millis(2500);
const HUNT_SLICE: Duration = Duration::from_millis(50);
/// How many steps past the abstraction's trace to look for a real one.
const ARITHMETIC_STEPS: usize = 32;

impl Worker<'_> {
    /// Reports and drops each goal that one of these samples breaks.
    pub fn test_goals(&mut self, samples: &[Sample]) {
        let engine = self.engine;
        for goal in &engine.goals {
            let breaking = || samples.iter().find_map(|sample| Some((sample, sample.breaks(goal)?)));
            if let Some((sample, lane)) = engine.stats.time(Phase::Evaluation, breaking) {
                let mut board = engine.board();
                if board.frames.get(goal.id).standing == Standing::Live {
                    board.drop_lemma(goal.id, Standing::Dropped);
                    board.chores.push(Chore::Shorten);
                    drop(board);
                    engine.stats.time(Phase::Traces, || self.report(goal, sample.place(lane).path()));
                    engine.board().end(Chore::Shorten);
                }
            }
        }
    }

    /// A slice of bounded model checking, for the bugs that need more luck than random executions have.
    pub fn hunt(&mut self) {
        let engine = self.engine;
        let goals: Vec<_> =
            engine.board().frames.live().filter(|it| it.lemma.claim().is_some()).map(|it| it.lemma.clone()).collect();
        let Ok(mut search) = engine.hunt.lock() else {
            return;
        };
        let path = engine.stats.time(Phase::Hunting, || {
            let search = search
                .get_or_insert_with(|| BoundedSearch::new(&engine.space, engine.board().frames.bounds[0].clone()));
            search.run(
                &goals.iter().map(|it| &**it).collect::<Vec<_>>(),
                usize::MAX,
                &engine.cancel.child(Some(HUNT_SLICE)),
            )
        });
        if let Some(path) = path {
            self.sample_from(&path);
        }
    }

    fn report(&self, goal: &Lemma, mut path: Vec<State>) {
        let (engine, system) = (self.engine, &self.engine.model.system);
        let Some(claim) = goal.claim() else {
            return;
        };
        path.truncate(path.iter().position(|state| !goal.formula.holds(state)).map_or(path.len(), |it| it + 1));
        let (trace, failure) = match engine.abstraction {
            Some(_) => (
                self.unbounded_search(claim, path.len() + ARITHMETIC_STEPS, &engine.cancel.child(Some(2 * PATIENCE))),
                "it depends on arithmetic, which inferred lemmas cannot express, and no short trace breaks it",
            ),
            None => (self.shorten(goal, claim, path), "a trace that seemed to break it did not replay"),
        };
        match trace.filter(|it| system.replay_violation(it, &system.claims[claim].formula, &engine.cancel).is_ok()) {
            Some(trace) => {
                let violation = Violation { claim, trace };
                (engine.on_event)(Event::Violated(violation.clone()));
                engine.board().violations.push(violation);
            }
            None => engine.board().abandoned.push((claim, failure)),
        }
    }

    fn shorten(&self, goal: &Lemma, claim: usize, mut path: Vec<State>) -> Option<Trace> {
        let engine = self.engine;
        let (small, own) = (engine.board().frames.bounds[0].clone(), path[0].layout.sizes.clone());
        for bounds in [small, own] {
            let cancel = engine.cancel.child(Some(PATIENCE));
            path = BoundedSearch::new(&engine.space, bounds).run(&[goal], path.len() - 1, &cancel).unwrap_or(path);
        }
        let cancel = engine.cancel.child(Some(PATIENCE));
        let shorter = path.len().checked_sub(2).and_then(|steps| self.unbounded_search(claim, steps, &cancel));
        shorter.or_else(|| engine.space.trace(&path, &engine.cancel))
    }

    fn unbounded_search(&self, claim: usize, steps: usize, cancel: &Cancel) -> Option<Trace> {
        let (system, settings) = (&self.engine.model.system, Settings { shrink: true, ..Settings::default() });
        match bmc(system, &system.claims[claim].formula, Some(steps), settings, cancel, &|_| {}) {
            Bounded::Violated(trace) => Some(trace),
            _ => None,
        }
    }
}
