//! Bugs whose numbers outgrow every width that is searched. Z3 looks for them, with unbounded integers.

use std::sync::Arc;

use pyv_logic::Ticks;

use super::shorten::{accept, for_unbounded_sorts};
use crate::ic3::{Context, Standing};
use crate::lemma::Lemma;
use crate::meter::Phase;
use crate::tuning;

/// Reports and drops each goal that a short trace breaks. It does nothing unless the problem has the model's own numbers.
pub fn check_with_wide_numbers(context: &Context, goals: &[Arc<Lemma>], patience: Ticks) {
    if context.problem.space.numbers.is_none() || context.problem.is_shortcut() {
        return;
    }
    for (goal, claim) in goals.iter().filter_map(|it| Some((it, it.claim()?))) {
        let is_false = context.meter.measure(Phase::BoundedCheck, || {
            let trace = for_unbounded_sorts(context, claim, tuning::CONCRETE_STEPS, patience / goals.len());
            trace.is_some_and(|trace| accept(context, claim, trace).is_ok())
        });
        if is_false {
            context.race.searches.iter().for_each(|it| it.board().drop_lemma(goal.id, Standing::Dropped));
        }
    }
}
