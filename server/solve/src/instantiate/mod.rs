//! Model-based instantiation on a SAT solver, for the queries on which Z3's own loses its way.
//!
//! A model of the ground clauses suggests a finite structure. Where a formula is false in that,
//! the instances that show it are added. Those that bring in new elements wait until no others
//! are left, and then the shallowest go first, which makes the search complete for EPR.

mod candidate;
mod ground;
mod normal;
mod refine;

use itertools::Itertools;
use pyv_logic::Cancel;

use self::candidate::{Candidate, Unfit};
use self::ground::Ground;
use self::normal::{Node, Normalizer};
use self::refine::Round;
use crate::flat::Flat;
use crate::outcome::Outcome;
use crate::problem::Problem;

const MOST_VARIABLES: usize = 1_000_000;

/// Runs until the problem is decided or outgrows the method, or `cancel` says stop.
pub(crate) fn decide(problem: &Problem, seed: u64, cancel: &Cancel) -> Outcome {
    let flat = Flat::new(problem);
    let mut normalizer = Normalizer::new(&flat);
    let Some(roots) = flat.formulas.iter().map(|it| normalizer.formula(it, true)).collect::<Option<Vec<Node>>>() else {
        return Outcome::GaveUp("the query has no normal form".into());
    };
    let (mut ground, mut values) = (Ground::new(&flat.signature), vec![0; normalizer.slots]);
    let guards = problem.hypotheses.iter().map(|_| ground.sat.fresh()).collect_vec();
    for (index, root) in roots.iter().enumerate() {
        let guard = index.checked_sub(problem.formulas.len()).map(|it| !guards[it]);
        ground.require(guard.as_slice(), root, &values);
    }
    ground.inhabit_sorts();

    let mut random = fastrand::Rng::with_seed(seed);
    while ground.sat.variables() < MOST_VARIABLES {
        match ground.sat.solve(&guards, cancel) {
            None => return Outcome::Stalled(Vec::new()),
            Some(true) => {}
            Some(false) => {
                let core = ground.sat.core();
                return Outcome::Unsat(crate::Refutation::unchecked(
                    guards.iter().positions(|guard| core.contains(guard)).collect(),
                ));
            }
        }
        let candidate = match Candidate::new(&mut ground, cancel) {
            Ok(candidate) => candidate,
            Err(Unfit::Equality) => continue,
            Err(Unfit::TooLarge) => break,
        };
        if !Round::new(&mut ground, &candidate, &mut values).refine_all(&roots, &mut random) && !cancel.is_stopped() {
            return flat.outcome(candidate.structure, cancel);
        }
    }
    Outcome::GaveUp("the query has too many instances".into())
}
