//! A trial of a script on Z3 as it comes, to learn whether others will find it easy.

use pyv_logic::Cancel;
use z3::{Params, SatResult, Solver};

use super::{Running, meter, start_afresh};

/// In Z3's resource units: some tens of milliseconds. It is low, since other solvers and versions should find a script easy too.
const BUDGET: u32 = 100_000;

pub(crate) fn refutes_at_once(logic: &'static str, script: String, cancel: &Cancel) -> bool {
    let trial = move || {
        let (solver, mut params) = (Solver::new_for_logic(logic)?, Params::new());
        params.set_bool("ctrl_c", false);
        params.set_u32("rlimit", BUDGET);
        solver.set_params(&params);
        solver.from_string(script);
        Some(meter::check(&solver, &[]))
    };
    // Z3's times have a heavy tail. In a new context it takes the very steps that it does from the command line.
    start_afresh();
    Running::finish(cancel, move |_, _| trial()).flatten() == Some(SatResult::Unsat)
}
