//! What the tasks work with: the searches that all workers share, and each worker's own solvers.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use pyv_logic::{Cancel, Ticks};
use tracing::info;

use super::board::Board;
use crate::api::Ablation;
use crate::arithmetic::Atoms;
use crate::generalize::{Learner, learners, seeds};
use crate::lemma::Lemma;
use crate::meter::{Meter, Phase};
use crate::oracle::{FiniteSat, Oracle};
use crate::problem::Problem;
use crate::sample::{Epoch, Pool, PoolView};
use crate::strategy::{Method, Strategy};

/// The searches of one problem.
pub struct Race<'a> {
    pub problem: &'a Problem<'a>,
    pub pool: Pool,
    /// Made for the first obligation, since many searches are over without one.
    atoms: OnceLock<Arc<Atoms>>,
    /// One for each strategy, the leader first.
    pub searches: Vec<Search>,
}

/// One run of IC3.
pub struct Search {
    pub strategy: Strategy,
    pub learners: Vec<Box<dyn Learner>>,
    pub meter: Meter,
    /// Stops with the problem, and once this search has dropped out.
    pub cancel: Cancel,
    board: Mutex<Board>,
}

/// One worker's, for one search.
pub struct Context<'a> {
    pub race: &'a Race<'a>,
    pub search: &'a Search,
    /// The search's place in the race.
    lane: usize,
    pub problem: &'a Problem<'a>,
    pub pool: &'a Pool,
    pub meter: &'a Meter,
    pub oracle: Box<dyn Oracle>,
    pub samples: PoolView,
    pub rng: fastrand::Rng,
    /// Stops with the search, or once this worker has done its share of the caller's budget.
    pub cancel: Cancel,
}

impl<'a> Race<'a> {
    pub fn new(problem: &'a Problem<'a>, strategies: Vec<Strategy>, recalled: &[Arc<Lemma>]) -> Self {
        let seeds = seeds(problem);
        let pool = Pool::new(&problem.space, problem.goals.clone(), &problem.cancel);
        let search = |strategy: Strategy| Search {
            strategy,
            learners: learners(problem, &strategy, &pool),
            meter: Meter::default(),
            cancel: problem.cancel.child(None),
            board: Mutex::new(Board::new(
                problem.first_bound.clone(),
                strategy.first_budget,
                problem.goals.iter().chain(recalled).chain(seeds.iter().filter(|it| strategy.allows(it))).cloned(),
            )),
        };
        let searches = strategies.into_iter().map(search).collect();
        Self { problem, pool, atoms: OnceLock::new(), searches }
    }

    pub fn leader(&self) -> &Search {
        &self.searches[0]
    }

    /// Whether the user has written a part of the proof, which one of the searches builds on.
    pub fn is_repair(&self) -> bool {
        self.searches.iter().any(|it| it.strategy.method == Method::Induction)
    }

    /// Of all its searches.
    pub fn work(&self) -> Ticks {
        self.searches.iter().map(|it| it.meter.total()).sum()
    }
}

impl Search {
    /// Never held across a call to a solver, nor together with another search's.
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn new_oracle(&self, problem: &Problem, cancel: &Cancel) -> Box<dyn Oracle> {
        let mut oracle = FiniteSat::new(problem, cancel);
        oracle.update(&self.board().frames.bounds);
        Box::new(oracle)
    }
}

impl<'a> Context<'a> {
    /// `budget` is for all the work of this thread from now on.
    pub fn new(race: &'a Race<'a>, lane: usize, rng: fastrand::Rng, budget: Option<Ticks>) -> Self {
        let (problem, pool, search) = (race.problem, &race.pool, &race.searches[lane]);
        let cancel = budget.map_or(search.cancel.clone(), |it| search.cancel.within(it));
        let (oracle, samples) = (search.new_oracle(problem, &cancel), PoolView::default());
        Self { race, search, lane, problem, pool, meter: &search.meter, oracle, samples, rng, cancel }
    }

    pub fn board(&self) -> MutexGuard<'a, Board> {
        self.search.board()
    }

    pub fn is_leader(&self) -> bool {
        self.lane == 0
    }

    pub fn uses(&self, technique: Ablation) -> bool {
        self.problem.options.uses(technique)
    }

    /// How far this search has come: its work so far, for each worker.
    pub fn elapsed(&self) -> Ticks {
        self.meter.total() / self.problem.options.workers()
    }

    pub fn epoch(&self, board: &Board) -> Epoch {
        Epoch { search: self.lane, budget: board.budget }
    }

    pub fn atoms(&self) -> &'a Arc<Atoms> {
        self.race
            .atoms
            .get_or_init(|| self.meter.measure(Phase::Evaluation, || Atoms::new(self.problem, self.pool).into()))
    }

    pub fn catch_up_with_samples(&mut self) {
        let (atoms, epoch) = (self.atoms(), self.epoch(&self.board()));
        self.meter.measure(Phase::Evaluation, || self.samples.catch_up(self.pool, atoms, epoch));
    }

    /// The leader takes the whole problem with it.
    pub fn give_up(&self, reason: &str) {
        if self.is_leader() && self.problem.is_shortcut() {
            info!("the shortcut ends: {reason}");
            self.problem.cancel.cancel();
        } else if self.is_leader() {
            self.problem.findings.explain(reason);
            self.problem.cancel.cancel();
        } else {
            info!("drops out: {reason}");
            self.search.cancel.cancel();
        }
    }
}
