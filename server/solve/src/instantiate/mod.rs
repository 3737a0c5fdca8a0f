//! Model-based instantiation on a SAT solver, for the queries on which Z3's own loses its way.
//!
//! A model of the ground clauses suggests a finite structure. Where a formula is false in that,
//! the instances that show it are added. Those that bring in new elements wait until no others
//! are left, and then the shallowest go first, which makes the search complete for EPR.
//!
//! Nothing here is trusted. A model goes to the evaluator, and a refutation to `pyv_recheck`.

mod bridge;
mod candidate;
mod ground;
mod normal;
mod proof;
mod refine;
mod steps;
mod trim;

use itertools::Itertools;
use pyv_logic::{Cancel, Term, Ticks};
use pyv_recheck::Proof;

use self::candidate::{Candidate, Unfit};
use self::ground::Ground;
use self::normal::{Compiler, Node, normal_form};
use self::refine::Round;
use crate::flat::Flat;
use crate::outcome::Outcome;
use crate::problem::{Problem, size};

/// More would take over a gigabyte.
const MOST_VARIABLES: usize = 1_000_000;
/// Of all normal forms together. Each round evaluates them all, so the search would crawl.
const MOST_NODES: usize = 200_000;
/// To put a node in normal form and compile it.
const TICKS_PER_NODE: Ticks = Ticks(600);

/// Searches until the problem is decided or outgrows the method, or for `limit`, or until `cancel` says stop.
///
/// Writing the proof down does not count against `limit`.
pub(crate) fn refute(problem: &Problem, seed: u64, limit: Ticks, cancel: &Cancel) -> Result<Proof, Outcome> {
    let (flat, turn) = (Flat::new(problem), cancel.within(limit));
    let normal = normal_forms(problem, &turn)?;
    let mut compiler = Compiler::new(&flat);
    let roots: Option<Vec<Node>> = normal.iter().map(|it| compiler.node(it)).collect();
    let roots = roots.ok_or_else(|| Outcome::GaveUp("the query uses int".into()))?;
    let (mut ground, mut values) = (Ground::new(&flat.signature), vec![0; compiler.slots]);
    let guards = problem.hypotheses.iter().map(|_| ground.sat.fresh()).collect_vec();
    for (index, root) in roots.iter().enumerate() {
        let guard = index.checked_sub(problem.formulas.len()).map(|it| !guards[it]);
        ground.require_root(index, guard.as_slice(), root);
    }
    ground.inhabit_sorts();

    let mut random = fastrand::Rng::with_seed(seed);
    while ground.sat.variables() < MOST_VARIABLES {
        if !ground.sat.solve(&guards, &turn).ok_or(Outcome::STALLED)? {
            let needed = trim::needed(&ground, &ground.sat.core(), cancel).ok_or(Outcome::STALLED)?;
            return proof::write(&flat, &normal, &compiler.binders, &ground, &needed, cancel);
        }
        let candidate = match Candidate::new(&mut ground, &turn) {
            Ok(candidate) => candidate,
            Err(Unfit::Equality) => continue,
            Err(Unfit::TooLarge) => break,
        };
        if !Round::new(&mut ground, &candidate, &mut values).refine_all(&roots, &mut random) && !turn.is_stopped() {
            return Err(flat.outcome(candidate.structure, &turn));
        }
    }
    Err(Outcome::GaveUp("the query has too many instances".into()))
}

/// Of the problem's formulas, then its hypotheses.
fn normal_forms(problem: &Problem, cancel: &Cancel) -> Result<Vec<Term>, Outcome> {
    let (mut forms, mut nodes) = (Vec::new(), 0);
    let too_large = || Outcome::GaveUp("the query's normal form is too large".into());
    for formula in problem.formulas.iter().chain(&problem.hypotheses) {
        let form = normal_form(&problem.signature, formula).ok_or_else(too_large)?;
        (TICKS_PER_NODE * size(&form)).spend();
        nodes += size(&form);
        if nodes > MOST_NODES {
            return Err(too_large());
        } else if cancel.is_stopped() {
            return Err(Outcome::STALLED);
        }
        forms.push(form);
    }
    Ok(forms)
}
