//! From an execution that breaks a goal to a shortest one: the gate in front of every trace.

use std::time::Duration;

use pyv_check::{Bounded, Settings, bmc};
use pyv_finite::{State, Unrolling};
use pyv_logic::{Cancel, Trace};

use crate::frames::Standing;
use crate::lemma::Lemma;
use crate::samples::Sample;
use crate::stats::Phase;
use crate::worker::Worker;
use crate::{Event, Verdict, Violation};

/// How long to look for a shorter trace in each bounded universe, and then in unbounded ones.
const PATIENCE: Duration = Duration::from_millis(2500);

impl Worker<'_> {
    /// Reports and drops each goal that one of these samples breaks.
    pub fn test_goals(&mut self, samples: &[Sample]) {
        let engine = self.engine;
        for goal in &engine.goals {
            let breaking = || samples.iter().find_map(|sample| Some((sample, sample.breaks(goal)?)));
            if let Some((sample, lane)) = engine.stats.time(Phase::Evaluation, breaking) {
                let mut board = engine.board();
                if board.frames.get(goal.id).standing == Standing::Live {
                    board.drop_lemma(goal.id, Standing::Refuted);
                    drop(board);
                    engine.stats.time(Phase::Traces, || self.report(goal, sample.path(lane)));
                }
            }
        }
    }

    fn report(&self, goal: &Lemma, path: Vec<State>) {
        let (engine, system) = (self.engine, &self.engine.model.system);
        let Some(claim) = goal.claim() else {
            return;
        };
        let trace =
            self.shorten(goal, path).filter(|it| system.replay_violation(it, &system.claims[claim].formula).is_ok());
        let Some(trace) = trace else {
            return engine.finish(Verdict::Unknown("a trace that seemed to break a claim did not replay".into()));
        };
        let violation = Violation { claim, trace };
        (engine.on_event)(Event::Violated(violation.clone()));
        engine.board().violations.push(violation);
    }

    fn shorten(&self, goal: &Lemma, mut path: Vec<State>) -> Option<Trace> {
        let engine = self.engine;
        path.truncate(path.iter().position(|state| !goal.formula.holds(state))? + 1);
        crate::log!(engine, "bug {} {:?}", path.len(), path[0].layout.sizes);
        let own = path[0].layout.sizes.clone();
        let small = engine.board().ladder[0].clone();
        for bounds in [small, own] {
            let steps = path.len() - 1;
            path = self.bounded_search(goal, bounds, steps, &engine.cancel.child(Some(PATIENCE))).unwrap_or(path);
            crate::log!(engine, "shorter {} {:?}", path.len(), path[0].layout.sizes);
        }
        let shorter = path.len().checked_sub(2).map(|depth| {
            let cancel = engine.cancel.child(Some(PATIENCE));
            bmc(
                &engine.model.system,
                &goal.term,
                Some(depth),
                Settings { shrink: true, ..Settings::default() },
                &cancel,
                &|_| {},
            )
        });
        match shorter {
            Some(Bounded::Violated(trace)) => Some(trace),
            _ => engine.space.trace(&path),
        }
    }

    /// A shortest execution of at most `steps` steps that breaks the goal, in a smallest universe within `bounds`.
    fn bounded_search(&self, goal: &Lemma, bounds: Vec<usize>, steps: usize, cancel: &Cancel) -> Option<Vec<State>> {
        let space = &self.engine.space;
        let mut query = Unrolling::new(space, bounds, 0);
        let initial = query.assume(&space.init, 0);
        query.retire(!initial);
        for depth in 0..=steps {
            let broken = query.deny(&goal.formula, depth);
            if query.solve(&[broken], cancel)? {
                query.shrink_sorts(&mut vec![broken], cancel);
                return Some(query.states());
            }
            query.retire(broken);
            query.add_step();
        }
        None
    }
}
