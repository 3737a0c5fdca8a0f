//! What the tasks work with: the search that all workers share, and each one's own solvers.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyv_logic::Cancel;

use super::board::Board;
use crate::api::Ablation;
use crate::generalize::{Learner, learners};
use crate::meter::Meter;
use crate::oracle::{FiniteSat, Oracle};
use crate::problem::Problem;
use crate::sample::{Pool, PoolView};

pub struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub learners: Vec<Box<dyn Learner>>,
    pub pool: Pool,
    board: Mutex<Board>,
}

/// One worker's.
pub struct Context<'a> {
    pub search: &'a Search<'a>,
    pub problem: &'a Problem<'a>,
    pub meter: &'a Meter,
    pub oracle: Box<dyn Oracle>,
    pub samples: PoolView,
    pub rng: fastrand::Rng,
    /// Stops with the search, or once this worker has done its share of the caller's budget.
    pub cancel: Cancel,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let board = Board::new(problem.first_bound.clone(), problem.goals.iter().cloned().chain(problem.recalled()));
        let pool = Pool::new(&problem.space, problem.goals.clone(), &problem.findings.cancel);
        Self { problem, learners: learners(problem), pool, board: Mutex::new(board) }
    }

    /// Never held across a call to a solver.
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn new_oracle(&self, cancel: &Cancel) -> Box<dyn Oracle> {
        let mut oracle = FiniteSat::new(self.problem, cancel);
        oracle.update(&self.board().frames.bounds);
        Box::new(oracle)
    }
}

impl<'a> Context<'a> {
    pub fn new(search: &'a Search<'a>, rng: fastrand::Rng, cancel: Cancel) -> Self {
        let (problem, oracle) = (search.problem, search.new_oracle(&cancel));
        Self { search, problem, meter: problem.meter, oracle, samples: PoolView::default(), rng, cancel }
    }

    pub fn board(&self) -> MutexGuard<'a, Board> {
        self.search.board()
    }

    pub fn uses(&self, technique: Ablation) -> bool {
        self.problem.options.uses(technique)
    }

    pub fn catch_up_with_samples(&mut self) {
        let budget = self.board().budget;
        self.samples.catch_up(&self.search.pool, budget);
    }
}
