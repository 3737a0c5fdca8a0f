//! Restarts and racing. Z3's times are heavy-tailed, so many short tries beat one long one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_logic::Cancel;

use crate::cvc5::{Cvc5, Verdict};
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::small::Small;
use crate::z3::{Attempt, Prover, Running, Start, knob};
use crate::{Answer, Query, Settings};

const POLL: Duration = Duration::from_millis(10);
/// In Z3's resource units, of which it spends a few million a second.
const FIRST_BUDGET: u32 = 200_000;
const TRIES_PER_DOUBLING: u32 = 4;
/// Z3 does not count all its work, so each unit of a budget also buys only so much time.
const TIME_PER_UNIT: Duration = Duration::from_micros(20);
/// How often Z3 may give up for good before we do.
const MOST_REFUSALS: usize = 4;
const CVC5_DELAY: Duration = Duration::from_millis(300);

const LEAST_SMALL_TIME: Duration = Duration::from_millis(100);

/// Blocks until the query is decided, the solvers give up, or `cancel` says stop.
pub fn solve(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    Race::new(query, settings, cancel).finish(0)
}

/// As [`solve`], but looks at small universes first.
pub fn solve_expecting_model(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    Race::new(query, settings, cancel).finish(2)
}

struct Race<'a> {
    problem: Arc<Problem>,
    free: usize,
    settings: Settings,
    cancel: &'a Cancel,
    began: Instant,
    /// Set once we have tried to start it.
    cvc5: Option<Option<Cvc5>>,
    /// The size of each sort at which to look next for a small model.
    bounds: Vec<usize>,
    small_time: Duration,
}

/// `Break` ends the race.
type Flow<T = ()> = std::ops::ControlFlow<Answer, T>;

impl<'a> Race<'a> {
    fn new(query: &Query, settings: Settings, cancel: &'a Cancel) -> Self {
        Self {
            problem: Arc::new(Problem::new(query)),
            free: query.free.len(),
            settings,
            cancel,
            began: Instant::now(),
            cvc5: None,
            bounds: vec![2; query.signature.sorts.len()],
            small_time: Duration::ZERO,
        }
    }

    fn finish(mut self, small_tries: usize) -> Answer {
        let Flow::Break(mut answer) = self.run(small_tries);
        if let Answer::Sat(witness) = &mut answer {
            witness.values.truncate(self.free);
        }
        answer
    }

    fn run(&mut self, small_tries: usize) -> Flow<std::convert::Infallible> {
        (0..small_tries).try_for_each(|_| self.look_for_small_model())?;
        let mut random = fastrand::Rng::with_seed(self.settings.seed);
        let (mut attempt, mut budget) = (Attempt::Warm, knob("FIRST", FIRST_BUDGET));
        let (mut tries, mut refusals, mut needed) = (0, 0, Vec::new());
        loop {
            let was_lazy = matches!(attempt, Attempt::Restart { start: Start::With(_), .. });
            let problem = self.problem.clone();
            if knob("LOG", 0) > 0 && tries > 0 {
                eprint!(
                    "[{tries} {:?} {budget} ",
                    match &attempt {
                        Attempt::Restart { start, .. } => start.clone(),
                        _ => Start::All,
                    }
                );
            }
            match self.attempt(TIME_PER_UNIT * budget, move |prover| prover.run(&problem, &attempt))? {
                Some(Outcome::GaveUp(reason)) if refusals == MOST_REFUSALS => {
                    return Flow::Break(Answer::Unknown(reason));
                }
                Some(Outcome::GaveUp(_)) => refusals += 1,
                Some(Outcome::Stalled(asserted)) if was_lazy => needed = asserted,
                _ => {}
            }
            tries += 1;
            // Small models get about a quarter of the time.
            if tries >= knob("SMALL", 2) && self.small_time * 4 < self.began.elapsed() {
                self.look_for_small_model()?;
            }
            if tries % knob("DOUBLE", TRIES_PER_DOUBLING) == 0 {
                budget = budget.saturating_mul(2);
            }
            let start = if self.settings.eager || tries % knob("EAGER", 4) == 0 {
                Start::All
            } else {
                needed.retain(|_| random.u32(..100) < knob("KEEP", 50));
                Start::With(needed.clone())
            };
            attempt = Attempt::Restart { seed: random.u32(1..), budget, start };
        }
    }

    fn look_for_small_model(&mut self) -> Flow {
        let (began, limit) = (Instant::now(), self.began.elapsed().max(LEAST_SMALL_TIME));
        let (problem, bounds, stop) = (self.problem.clone(), self.bounds.clone(), self.cancel.child(None));
        let handle = stop.clone();
        let flow = self.attempt(limit, move |_| {
            let found = Small::new(&problem).and_then(|small| Some(small.outcome(&small.find(bounds, &stop).ok()??)));
            found.unwrap_or(Outcome::Stalled(Vec::new()))
        });
        handle.cancel();
        if knob("LOG", 0) > 0 {
            eprintln!("small {:?} {:?}", self.bounds, began.elapsed());
        }
        // One that ran out of time is tried again later, with more.
        if flow?.is_some() {
            self.bounds.iter_mut().for_each(|bound| *bound += 1);
        }
        self.small_time += began.elapsed();
        Flow::Continue(())
    }

    /// Goes on with the outcome if that decides nothing, and with `None` if `limit` passes first.
    fn attempt(
        &mut self,
        limit: Duration,
        job: impl FnOnce(&mut Prover) -> Outcome + Send + 'static,
    ) -> Flow<Option<Outcome>> {
        Answer::if_stopped(self.cancel).map_or(Flow::Continue(()), Flow::Break)?;
        let (began, mut running) = (Instant::now(), Running::start(job));
        while began.elapsed() < limit {
            let o = running.wait(POLL);
            if knob("LOG", 0) > 0 && o.is_some() && self.began.elapsed().as_millis() > 15 {
                eprintln!(
                    "{:?} of {:?} {}",
                    began.elapsed(),
                    self.began.elapsed(),
                    match &o {
                        Some(Outcome::Stalled(a)) => format!("stalled {a:?}"),
                        Some(Outcome::Unsat(a)) => format!("UNSAT {a:?}"),
                        Some(Outcome::Sat(a)) => format!("SAT {:?}", a.states[0].sizes),
                        Some(Outcome::GaveUp(a)) => a.clone(),
                        _ => String::new(),
                    }
                );
            }
            match o {
                Some(Outcome::Unsat(core)) => return Flow::Break(Answer::Unsat(core)),
                Some(Outcome::Sat(witness)) => return Flow::Break(Answer::Sat(witness)),
                Some(undecided) => return Flow::Continue(Some(undecided)),
                None => Answer::if_stopped(self.cancel).map_or_else(|| self.poll_cvc5(), Flow::Break)?,
            }
        }
        Flow::Continue(None)
    }

    fn poll_cvc5(&mut self) -> Flow {
        if self.began.elapsed() < CVC5_DELAY || knob("CVC5", 1) == 0 {
            return Flow::Continue(());
        }
        match self.cvc5.get_or_insert_with(|| Cvc5::start(&self.problem)).as_ref().and_then(Cvc5::poll) {
            Some(Verdict::Unsat(core)) => {
                if knob("LOG", 0) > 0 {
                    eprintln!("CVC5 {:?}", self.began.elapsed());
                }
                return Flow::Break(Answer::Unsat(core));
            }
            Some(Verdict::Sat(sizes)) => (self.bounds, self.small_time) = (sizes, Duration::ZERO),
            None => {}
        }
        Flow::Continue(())
    }
}
