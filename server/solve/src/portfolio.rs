//! Shares work among the ways of deciding a query. Each has heavy-tailed times, on different queries.
//!
//! Z3 answers nearly every query at once. When it stalls, three methods take turns with growing
//! budgets of work, so that the answer is the same on any load. Only cvc5, which races them after a
//! while if it is installed, goes by the clock.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use pyv_logic::{Cancel, Ticks};
use pyv_recheck::Checked;

use crate::cvc5::{Cvc5, Verdict};
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::refutation::{second_check, statement};
use crate::z3::{POLL, Progress, Prover, Restarts, Running};
use crate::{Answer, Query, Settings, instantiate, small};

/// Z3's first try has a far smaller budget of its own. This bounds the reading of its model.
const WARM_TURN: Ticks = Ticks::millions(500);
/// Instantiation decides nine in ten of the queries that Z3 stalls on within this, before the others are set up.
const OPENING: Ticks = Ticks::millions(40);
/// For each unit of a method's weight. It is enough for most of the queries that the method will ever decide.
const FIRST_TURN: Ticks = Ticks::millions(60);
/// Starting a process is not worth it sooner.
const CVC5_DELAY: Duration = Duration::from_secs(1);
/// How long cvc5 may go on once the others have given up. It seldom gives up itself.
const CVC5_ALONE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    SmallModels,
    Instantiation,
    Restarts,
}

struct Share {
    method: Method,
    weight: usize,
    spent: Ticks,
}

enum Racer {
    NotStarted,
    Running(Cvc5),
    /// It is missing, or has ended.
    Out,
}

/// Blocks until the query is decided, every method gives up, or `cancel` says stop.
///
/// The calling thread spends all the work, so [`Cancel::within`] bounds it.
pub fn solve(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    race(query, settings, false, cancel)
}

/// As [`solve`], but favours small universes.
pub fn solve_expecting_model(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    race(query, settings, true, cancel)
}

/// A refutation by instantiation alone, that has passed the second check. It is what a certificate can show.
pub(crate) fn find_instances(query: &Query, cancel: &Cancel) -> Option<Checked> {
    let (problem, statement) = (Problem::new(query), statement(query));
    Running::finish(cancel, move |_, stop| {
        let mut limit = OPENING;
        for seed in (0..).take_while(|_| !stop.is_stopped()) {
            match instantiate::refute(&problem, seed, limit, stop) {
                Ok(proof) => return second_check(&statement, &proof, stop).ok(),
                Err(Outcome::Stalled(_)) => limit = limit * 2,
                Err(_) => break,
            }
        }
        None
    })?
}

fn race(query: &Query, settings: Settings, expects_model: bool, cancel: &Cancel) -> Answer {
    if let Some(answer) = Answer::if_stopped(cancel) {
        return answer;
    }
    let Flow::Break(mut answer) = Race::new(query, settings, cancel).run(expects_model);
    if let Answer::Sat(witness) = &mut answer {
        witness.values.truncate(query.free.len());
    }
    answer
}

struct Race<'a> {
    query: &'a Query<'a>,
    problem: Arc<Problem>,
    cancel: &'a Cancel,
    began: Instant,
    random: fastrand::Rng,
    restarts: Restarts,
    /// The size of each sort at which to look next for a small model.
    bounds: Vec<usize>,
    cvc5: Racer,
}

/// `Break` ends the race.
type Flow<T = ()> = ControlFlow<Answer, T>;

fn go_on(cancel: &Cancel) -> Flow {
    Answer::if_stopped(cancel).map_or(Flow::Continue(()), Flow::Break)
}

impl<'a> Race<'a> {
    fn new(query: &'a Query, settings: Settings, cancel: &'a Cancel) -> Self {
        Self {
            query,
            problem: Arc::new(Problem::new(query)),
            cancel,
            began: Instant::now(),
            random: fastrand::Rng::with_seed(settings.seed),
            restarts: Restarts::new(settings),
            bounds: vec![2; query.signature.sorts.len()],
            cvc5: Racer::NotStarted,
        }
    }

    fn run(&mut self, expects_model: bool) -> Flow<Infallible> {
        if !expects_model {
            self.attempt(|prover, problem, stop| prover.warm(problem, &stop.within(WARM_TURN)))?;
            self.turn(Method::Instantiation, OPENING)?;
        }
        let weights = [
            (Method::SmallModels, if expects_model { 8 } else { 1 }),
            (Method::Instantiation, 4),
            (Method::Restarts, 2),
        ];
        let mut shares: Vec<Share> =
            weights.map(|(method, weight)| Share { method, weight, spent: Ticks::ZERO }).into();
        let mut reason = String::new();
        // Small models alone could go on for ever, and could never refute.
        while shares.iter().any(|share| share.method != Method::SmallModels) {
            shares.sort_by_key(|share| share.spent / share.weight);
            let (began, share) = (Ticks::now(), &mut shares[0]);
            let outcome = self.turn(share.method, (FIRST_TURN * share.weight).max(share.spent * 2))?;
            share.spent += began.elapsed();
            tracing::trace!(method = ?share.method, ticks = began.elapsed().0, "a turn decided nothing");
            if let Outcome::GaveUp(why) = outcome
                && shares.remove(0).method == Method::Restarts
            {
                reason = why;
            }
        }
        let gave_up = Instant::now();
        go_on(self.cancel)?;
        while !matches!(self.cvc5, Racer::Out) && gave_up.elapsed() < CVC5_ALONE {
            self.hear_cvc5(POLL)?;
            go_on(self.cancel)?;
        }
        Flow::Break(Answer::undecided(&reason))
    }

    fn turn(&mut self, method: Method, limit: Ticks) -> Flow<Outcome> {
        let seed = self.random.u64(..);
        match method {
            Method::Instantiation => {
                let statement = statement(self.query);
                self.attempt(move |_, problem, stop| {
                    let proof = instantiate::refute(problem, seed, limit, stop);
                    let checked = proof.and_then(|proof| second_check(&statement, &proof, stop));
                    checked.map_or_else(|outcome| outcome, |checked| Outcome::Unsat(checked.into()))
                })
            }
            Method::SmallModels => {
                let began = Ticks::now();
                let outcome = self.search_small(self.bounds.clone(), limit)?;
                // A size that used up its turn is tried again, with a longer one.
                if began.elapsed() < limit {
                    self.bounds.iter_mut().for_each(|bound| *bound += 1);
                }
                Flow::Continue(outcome)
            }
            Method::Restarts => {
                let restart = self.restarts.next(seed);
                let limit = limit.max(restart.work());
                let outcome = self.attempt(move |_, problem, stop| restart.run(problem, &stop.within(limit)))?;
                Flow::Continue(self.restarts.learn(outcome))
            }
        }
    }

    fn search_small(&mut self, bounds: Vec<usize>, limit: Ticks) -> Flow<Outcome> {
        self.attempt(move |_, problem, stop| small::search(problem, bounds, &stop.within(limit)))
    }

    /// Runs `job` on a solver thread, and goes on with its outcome if that decides nothing.
    fn attempt(
        &mut self,
        job: impl FnOnce(&mut Prover, &Problem, &Cancel) -> Outcome + Send + 'static,
    ) -> Flow<Outcome> {
        go_on(self.cancel)?;
        let problem = self.problem.clone();
        let mut running = Running::start(self.cancel, move |prover, stop| job(prover, &problem, stop));
        loop {
            match running.wait() {
                Progress::Done(Outcome::Unsat(refutation)) => return Flow::Break(Answer::Unsat(refutation)),
                Progress::Done(Outcome::Sat(witness)) => return Flow::Break(Answer::Sat(witness)),
                Progress::Done(Outcome::Faulty(fault)) => return Flow::Break(Answer::faulty(&fault)),
                Progress::Done(undecided) => return Flow::Continue(undecided),
                Progress::Failed => return Flow::Continue(Outcome::GaveUp("the solver failed".into())),
                Progress::Busy => {
                    go_on(self.cancel)?;
                    if self.began.elapsed() >= CVC5_DELAY {
                        self.hear_cvc5(Duration::ZERO)?;
                    }
                }
            }
        }
    }

    /// Waits for cvc5 for at most `patience`, and starts it if need be.
    fn hear_cvc5(&mut self, patience: Duration) -> Flow {
        if matches!(self.cvc5, Racer::NotStarted) {
            self.cvc5 = Cvc5::start(&self.problem).map_or(Racer::Out, Racer::Running);
        }
        let Racer::Running(cvc5) = &self.cvc5 else {
            return Flow::Continue(());
        };
        match cvc5.wait(patience) {
            Ok(Verdict::Unsat(core)) => return Flow::Break(Answer::Unsat(core.into())),
            // The search at its sizes may take as long as the race has so far.
            Ok(Verdict::Sat(sizes)) => {
                self.search_small(sizes, FIRST_TURN + Ticks::millions(self.began.elapsed().as_millis() as u64))?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => self.cvc5 = Racer::Out,
        }
        Flow::Continue(())
    }
}
