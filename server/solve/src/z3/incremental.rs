//! The paper's incremental queries: hypotheses are asserted only when a model breaks them.

use itertools::Itertools;
use pyv_logic::{Cancel, Ticks};
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use super::encode::Encoder;
use super::{decode, meter};
use crate::outcome::{Outcome, confirm};
use crate::problem::{Problem, size};

/// Z3 does not count the making of a solver.
const NEW_SOLVER: Ticks = Ticks(500_000);
/// Z3 spends at least about this many of its resource units on one instance.
const UNITS_PER_INSTANCE: u32 = 10;

/// The hypotheses of a problem that Z3 has refuted. Only this file can make one.
pub(crate) struct Core(Vec<usize>);

impl Core {
    pub fn hypotheses(self) -> Vec<usize> {
        self.0
    }
}

/// How Z3 instantiates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantifiers {
    /// Refutes easy queries, and gives up on the others at once.
    MatchingOnly,
    AlsoModelBased,
}

/// `budget` is for each check, in Z3's resource units.
pub(super) fn new_solver(seed: u32, budget: u32, quantifiers: Quantifiers) -> Solver {
    NEW_SOLVER.spend();
    let mut params = Params::new();
    params.set_bool("ctrl_c", false);
    params.set_u32("random_seed", seed);
    params.set_u32("rlimit", budget);
    params.set_bool("mbqi", quantifiers == Quantifiers::AlsoModelBased);
    if quantifiers == Quantifiers::MatchingOnly {
        // `push` instantiates too, and `rlimit` does not bind it: a matching loop would never end there.
        params.set_u32("qi.max_instances", budget / UNITS_PER_INSTANCE);
    }
    let solver = Solver::new();
    solver.set_params(&params);
    // A scope selects the incremental core, which starts faster than the default tactic.
    solver.push();
    solver
}

fn guard(index: usize) -> Bool {
    Bool::new_const(format!("h{index}"))
}

pub(super) fn guarded(problem: &Problem, encoder: &mut Encoder, index: usize) -> Bool {
    guard(index).implies(encoder.formula(&problem.hypotheses[index]))
}

/// Starts from the hypotheses in `asserted`, and asserts a hypothesis that the model breaks, until there is none.
pub(super) fn decide(
    problem: &Problem,
    encoder: &mut Encoder,
    solver: &Solver,
    mut asserted: Vec<usize>,
    cancel: &Cancel,
) -> Outcome {
    while !cancel.is_stopped() {
        let guards = asserted.iter().map(|&index| guard(index)).collect_vec();
        match meter::check(solver, &guards) {
            SatResult::Sat => {}
            SatResult::Unsat => {
                let core = solver.get_unsat_core();
                let used = asserted.iter().zip(&guards).filter(|(_, guard)| core.contains(guard));
                return Outcome::Unsat(Core(used.map(|(index, _)| *index).sorted().collect()).into());
            }
            SatResult::Unknown => {
                let reason = solver.get_reason_unknown().unwrap_or_default();
                return if reason.contains("incomplete") {
                    Outcome::GaveUp(format!("Z3 gave up: {}", reason.trim_matches(['(', ')']).replace('(', "")))
                } else {
                    Outcome::Stalled(asserted)
                };
            }
        }
        let Some(model) = solver.get_model() else {
            return Outcome::Stalled(asserted);
        };
        let witness = match decode::witness(problem, encoder, &model, cancel) {
            Ok(witness) => witness,
            Err(undecided) => return undecided,
        };
        let broken = (0..problem.hypotheses.len())
            .filter(|index| !asserted.contains(index))
            .sorted_by_cached_key(|&index| size(&problem.hypotheses[index]))
            .find(|&index| problem.holds(&witness, &problem.hypotheses[index], cancel) != Ok(true));
        let Some(index) = broken else {
            return confirm(problem, witness, cancel);
        };
        solver.assert(guarded(problem, encoder, index));
        asserted.push(index);
    }
    Outcome::Stalled(asserted)
}
