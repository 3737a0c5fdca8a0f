//! Finds the few formulas and instances that a refutation needs, so that checking it is cheap.

use itertools::Itertools;
use pyv_finite::{Lit, Sat};
use pyv_logic::Cancel;
use rustc_hash::FxHashSet;

use super::ground::{Ground, Source};

/// Refutes the clauses again, under `assumptions` and with a switch for each source. `None` if stopped.
pub(super) fn needed(ground: &Ground, assumptions: &[Lit], cancel: &Cancel) -> Option<Vec<Source>> {
    let mut sat = Sat::default();
    while sat.variables() < ground.sat.variables() {
        sat.fresh();
    }
    assumptions.iter().for_each(|&lit| sat.add(&[lit]));
    let mut switches = Vec::new();
    for (source, clauses) in &ground.clauses.iter().chunk_by(|(source, _)| *source) {
        let switch = source.map(|source| (source, sat.fresh()));
        switches.extend(switch);
        let off = switch.map(|(_, lit)| !lit);
        clauses.for_each(|(_, clause)| sat.add(&[clause, off.as_slice()].concat()));
    }
    let is_sat = sat.solve(&switches.iter().map(|(_, lit)| *lit).collect_vec(), cancel)?;
    assert!(!is_sat, "these clauses have been refuted");
    let core: FxHashSet<Lit> = sat.core().into_iter().collect();
    Some(switches.into_iter().filter(|(_, lit)| core.contains(lit)).map(|(source, _)| source).collect())
}
