//! Restarts: new solvers, with new seeds, shuffled formulas and growing budgets.

use itertools::Itertools;
use pyv_logic::{Cancel, Ticks};

use super::encode::Encoder;
use super::incremental::{Quantifiers, decide, guarded, new_solver};
use super::meter;
use crate::Settings;
use crate::outcome::Outcome;
use crate::problem::Problem;

/// In Z3's resource units, of which it spends a few million a second.
const FIRST_BUDGET: u32 = 200_000;
const TRIES_PER_DOUBLING: u32 = 3;
/// A try that asserts hypotheses as needed checks many times. In all, it may use this many budgets.
const BUDGETS_PER_TRY: usize = 8;
/// How often Z3 may give up before we believe it.
const MOST_REFUSALS: u32 = 4;

pub(crate) struct Restarts {
    is_eager: bool,
    tries: u32,
    refusals: u32,
    /// The hypotheses that the last incremental try came to assert.
    needed: Vec<usize>,
}

pub(crate) struct Restart {
    random: fastrand::Rng,
    budget: u32,
    /// The hypotheses to begin with, if not all.
    start: Option<Vec<usize>>,
}

impl Restarts {
    pub fn new(settings: Settings) -> Self {
        Self { is_eager: settings.eager, tries: 0, refusals: 0, needed: Vec::new() }
    }

    pub fn next(&mut self, seed: u64) -> Restart {
        let mut random = fastrand::Rng::with_seed(seed);
        let budget = FIRST_BUDGET.saturating_mul(2_u32.saturating_pow(self.tries / TRIES_PER_DOUBLING));
        self.tries += 1;
        // Forgetting some lets a hypothesis that only misleads the solver drop out.
        let start = self.is_incremental().then(|| self.needed.iter().copied().filter(|_| random.bool()).collect());
        Restart { random, budget, start }
    }

    /// Models are dear to find, so every other try does without them and asserts everything.
    fn is_incremental(&self) -> bool {
        !self.is_eager && self.tries.is_multiple_of(2)
    }

    /// Passes on a refusal only if it is one of several.
    pub fn learn(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Outcome::GaveUp(_) if self.refusals == MOST_REFUSALS => return outcome,
            Outcome::GaveUp(_) => self.refusals += 1,
            Outcome::Stalled(asserted) if self.is_incremental() => self.needed = asserted,
            _ => {}
        }
        Outcome::STALLED
    }
}

impl Restart {
    pub fn work(&self) -> Ticks {
        meter::UNIT * self.budget as usize * BUDGETS_PER_TRY
    }

    pub fn run(mut self, problem: &Problem, cancel: &Cancel) -> Outcome {
        let (mut encoder, solver) = (
            Encoder::new(&problem.signature),
            new_solver(self.random.u32(..), meter::affordable(self.budget, cancel), Quantifiers::AlsoModelBased),
        );
        let asserted = self.start.unwrap_or_else(|| (0..problem.hypotheses.len()).collect());
        let mut formulas = problem.formulas.iter().map(|it| encoder.formula(it)).collect_vec();
        formulas.extend(asserted.iter().map(|&index| guarded(problem, &mut encoder, index)));
        self.random.shuffle(&mut formulas);
        formulas.iter().for_each(|formula| solver.assert(formula));
        decide(problem, &mut encoder, &solver, asserted, cancel)
    }
}
