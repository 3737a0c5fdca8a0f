//! Z3's resource units as ticks. Z3 counts them alike on any load.

use std::cell::Cell;

use pyv_logic::{Cancel, Ticks};
use z3::ast::Bool;
use z3::{SatResult, Solver, StatisticsValue};

/// Z3 spends a few million units a second.
pub(crate) const UNIT: Ticks = Ticks(250);

thread_local! {
    /// The units of this thread's context that have been spent as ticks.
    static METERED: Cell<u64> = const { Cell::new(0) };
}

/// An `rlimit` of `most` units, or of as many as `cancel` still allows.
pub(crate) fn affordable(most: u32, cancel: &Cancel) -> u32 {
    let left = cancel.work_left().map_or(u64::MAX, |left| left.0 / UNIT.0);
    // To Z3, 0 means no limit.
    u32::try_from(left + u64::from(left == 0)).map_or(most, |left| left.min(most))
}

/// Checks, and spends what the context has done since its last check.
pub(super) fn check(solver: &Solver, assumptions: &[Bool]) -> SatResult {
    let result = solver.check_assumptions(assumptions);
    let total = match solver.get_statistics().value("rlimit count") {
        Some(StatisticsValue::UInt(units)) => units.into(),
        Some(StatisticsValue::Double(units)) => units as u64,
        None => METERED.get(),
    };
    (UNIT * total.saturating_sub(METERED.replace(total)) as usize).spend();
    result
}
