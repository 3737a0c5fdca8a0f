//! Shares time among the ways of deciding a query. Each has heavy-tailed times, on different queries.
//!
//! Z3 answers nearly every query at once. When it stalls, three methods take turns with growing
//! limits, and after a while cvc5 races them.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_logic::Cancel;

use crate::cvc5::{Cvc5, Verdict};
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::z3::{Prover, Restarts, Running};
use crate::{Answer, Query, Settings, instantiate, small};

const POLL: Duration = Duration::from_millis(10);
/// Only a backstop: the warm solver has a budget of work.
const WARM_LIMIT: Duration = Duration::from_secs(1);
const FIRST_LIMIT: Duration = Duration::from_millis(150);
/// How long a method may overrun its limit before its thread is abandoned.
const GRACE: Duration = Duration::from_millis(200);
const CVC5_DELAY: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    SmallModels,
    Instantiation,
    Restarts,
}

struct Share {
    method: Method,
    weight: u32,
    spent: Duration,
}

/// Blocks until the query is decided, every method gives up, or `cancel` says stop.
pub fn solve(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    Race::new(query, settings, cancel).answer(false)
}

/// As [`solve`], but favours small universes.
pub fn solve_expecting_model(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    Race::new(query, settings, cancel).answer(true)
}

struct Race<'a> {
    problem: Arc<Problem>,
    free: usize,
    cancel: &'a Cancel,
    began: Instant,
    random: fastrand::Rng,
    restarts: Restarts,
    /// The size of each sort at which to look next for a small model.
    bounds: Vec<usize>,
    /// Set once we have tried to start it.
    cvc5: Option<Option<Cvc5>>,
}

/// `Break` ends the race.
type Flow<T = ()> = ControlFlow<Answer, T>;

impl<'a> Race<'a> {
    fn new(query: &Query, settings: Settings, cancel: &'a Cancel) -> Self {
        Self {
            problem: Arc::new(Problem::new(query, cancel)),
            free: query.free.len(),
            cancel,
            began: Instant::now(),
            random: fastrand::Rng::with_seed(settings.seed),
            restarts: Restarts::new(settings),
            bounds: vec![2; query.signature.sorts.len()],
            cvc5: None,
        }
    }

    fn answer(mut self, expects_model: bool) -> Answer {
        let Flow::Break(mut answer) = self.run(expects_model);
        if let Answer::Sat(witness) = &mut answer {
            witness.values.truncate(self.free);
        }
        answer
    }

    fn run(&mut self, expects_model: bool) -> Flow<Infallible> {
        if !expects_model {
            self.attempt(WARM_LIMIT, |prover, problem, _| prover.warm(problem))?;
        }
        let weights = [
            (Method::SmallModels, if expects_model { 8 } else { 1 }),
            (Method::Instantiation, 4),
            (Method::Restarts, 2),
        ];
        let mut shares: Vec<Share> =
            weights.map(|(method, weight)| Share { method, weight, spent: Duration::ZERO }).into();
        let mut reason = String::new();
        // Small models alone could go on for ever, and could never refute.
        while shares.iter().any(|share| share.method != Method::SmallModels) {
            shares.sort_by_key(|share| share.spent / share.weight);
            let (began, share) = (Instant::now(), &mut shares[0]);
            let outcome = self.turn(share.method, FIRST_LIMIT.max(share.spent * 2))?;
            share.spent += began.elapsed();
            if let Outcome::GaveUp(why) = outcome
                && shares.remove(0).method == Method::Restarts
            {
                reason = why;
            }
        }
        Flow::Break(Answer::Unknown(reason))
    }

    fn turn(&mut self, method: Method, limit: Duration) -> Flow<Outcome> {
        let seed = self.random.u64(..);
        match method {
            Method::Instantiation => {
                self.attempt(limit, move |_, problem, stop| instantiate::decide(problem, seed, stop))
            }
            Method::SmallModels => {
                let (bounds, began) = (self.bounds.clone(), Instant::now());
                let outcome = self.attempt(limit, move |_, problem, stop| small::search(problem, bounds, stop))?;
                // A size that ran out of time is tried again, with more.
                if began.elapsed() < limit {
                    self.bounds.iter_mut().for_each(|bound| *bound += 1);
                }
                Flow::Continue(outcome)
            }
            Method::Restarts => {
                let restart = self.restarts.next(seed);
                let outcome = self.attempt(limit.max(restart.time()), move |_, problem, _| restart.run(problem))?;
                Flow::Continue(self.restarts.learn(outcome))
            }
        }
    }

    /// Runs `job` on a solver thread, and goes on with its outcome if that decides nothing.
    fn attempt(
        &mut self,
        limit: Duration,
        job: impl FnOnce(&mut Prover, &Problem, &Cancel) -> Outcome + Send + 'static,
    ) -> Flow<Outcome> {
        Answer::if_stopped(self.cancel).map_or(Flow::Continue(()), Flow::Break)?;
        let (problem, stop) = (self.problem.clone(), self.cancel.child(Some(limit)));
        let (began, mut running) =
            (Instant::now(), Running::start(stop, move |prover, stop| job(prover, &problem, stop)));
        while began.elapsed() < limit + GRACE {
            match running.wait(POLL) {
                Some(Outcome::Unsat(core)) => return Flow::Break(Answer::Unsat(core)),
                Some(Outcome::Sat(witness)) => return Flow::Break(Answer::Sat(witness)),
                Some(undecided) => return Flow::Continue(undecided),
                None => Answer::if_stopped(self.cancel).map_or_else(|| self.poll_cvc5(), Flow::Break)?,
            }
        }
        Flow::Continue(Outcome::Stalled(Vec::new()))
    }

    fn poll_cvc5(&mut self) -> Flow {
        if self.began.elapsed() < CVC5_DELAY {
            return Flow::Continue(());
        }
        match self.cvc5.get_or_insert_with(|| Cvc5::start(&self.problem)).as_ref().and_then(Cvc5::poll) {
            Some(Verdict::Unsat(core)) => Flow::Break(Answer::Unsat(core)),
            Some(Verdict::Sat(sizes)) => {
                let limit = self.began.elapsed().max(FIRST_LIMIT);
                self.attempt(limit, move |_, problem, stop| small::search(problem, sizes, stop)).map_continue(drop)
            }
            None => Flow::Continue(()),
        }
    }
}
