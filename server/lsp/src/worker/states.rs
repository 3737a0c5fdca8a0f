//! The search for a single state, which both kinds of explanation use.

use pyv_logic::{Cancel, Structure, System, Term};
use pyv_solve::{Answer, Query};

pub(super) enum Found {
    /// A small one.
    State(Structure),
    /// With hypotheses that are enough to exclude it, none of them spare.
    Excluded(Vec<usize>),
    Unknown,
}

/// Looks for one state that satisfies `wanted` and all of `hypotheses`.
pub(super) fn find_state(system: &System, wanted: &Term, hypotheses: &[Term], cancel: &Cancel) -> Found {
    let formulas: Vec<Term> = system.axioms.iter().chain(&system.derived).chain([wanted]).cloned().collect();
    let query = Query { signature: &system.signature, states: 1, free: &[], formulas: &formulas, hypotheses };
    let solve = |query: &Query| pyv_solve::solve(query, pyv_solve::Settings::default(), cancel);
    match solve(&query) {
        Answer::Sat(witness) => {
            pyv_solve::shrink(&query, witness, cancel).states.pop().map_or(Found::Unknown, Found::State)
        }
        Answer::Unsat(refutation) => {
            let mut core = refutation.used().to_vec();
            for spare in core.clone().into_iter().rev() {
                let rest: Vec<Term> =
                    core.iter().filter(|it| **it != spare).map(|&it| hypotheses[it].clone()).collect();
                if matches!(solve(&Query { hypotheses: &rest, ..query }), Answer::Unsat(_)) {
                    core.retain(|it| *it != spare);
                }
            }
            Found::Excluded(core)
        }
        Answer::Unknown(_) | Answer::Cancelled => Found::Unknown,
    }
}
