//! When the tasks beside IC3 are due. Each gets a share of the work.

use pyv_logic::Ticks;

use crate::api::Ablation;
use crate::ic3::Context;
use crate::meter::{Count, Phase};
use crate::strategy::Sampling;
use crate::tuning;

/// Then every worker samples at once.
pub fn lacks_first_samples(context: &Context) -> bool {
    context.is_leader()
        && context.uses(Ablation::Sampling)
        && context.meter.spent(Phase::Sampling) < tuning::FIRST_SAMPLING
}

pub fn is_sampling_due(context: &Context) -> bool {
    let meter = context.meter;
    let false_fraction =
        meter.count(Count::LemmasRefuted) / (meter.count(Count::LemmasLearnt) + tuning::PRIOR_TRUE_LEMMAS);
    let share =
        tuning::SAMPLING_SHARE + false_fraction.min(tuning::MAX_FALSE_FRACTION) * tuning::SAMPLING_PER_FALSE_FRACTION;
    let due = match context.search.strategy.sampling {
        Sampling::RandomExecutions => context.elapsed().scaled(share),
        Sampling::NovelStates => {
            tuning::FIRST_BACKWARD_SAMPLING + meter.total().scaled(tuning::BACKWARD_SAMPLING_SHARE)
        }
        Sampling::Nothing => Ticks::ZERO,
    };
    context.uses(Ablation::Sampling) && meter.spent(Phase::Sampling) < due
}

pub fn is_bounded_check_due(context: &Context) -> bool {
    let geometric_mean = Ticks((context.elapsed().0 as f64 * tuning::BMC_SCALE.0 as f64).sqrt() as u64);
    context.meter.spent(Phase::BoundedCheck) + tuning::BMC_DELAY < geometric_mean
}

/// `last` is how far the search had come at the last one.
pub fn is_publication_due(context: &Context, last: Ticks) -> bool {
    let now = context.elapsed();
    now >= last + last.scaled(tuning::PUBLICATION_SPACING).max(tuning::PUBLICATION_INTERVAL)
        && context.meter.spent(Phase::Certifying) < now.scaled(tuning::PUBLICATION_SHARE)
}
