//! The gate in front of every lemma that a user sees: the plain checker reads it as text, and proves it for all sizes.

use itertools::Itertools;
use pyv_check::{Certifier, Rejection, Settings, with_spare_solver};
use pyv_finite::width_for;
use pyv_logic::{Cancel, Ticks, Trace};
use tracing::info;

use super::candidate::CandidateProof;
use super::widen::Breach;
use crate::api::Ablation;
use crate::ic3::Context;
use crate::log;
use crate::meter::Phase;
use crate::problem::Bound;

pub enum Check {
    /// It is now among the findings.
    Accepted,
    Fails(Breach),
    Undecided(String),
    /// The front end could not read the lemmas back.
    Invalid(String),
}

/// `settings` says how many threads to use, and whether to shrink a counterexample.
pub fn check(context: &Context, proof: &CandidateProof, settings: Settings, cancel: &Cancel) -> Check {
    let (problem, began) = (context.problem, Ticks::now());
    let claims = proof.lemmas().filter_map(|it| it.claim()).map(|it| it.0).collect_vec();
    let lemmas = proof.lemmas().filter(|it| !it.is_goal()).map(|it| problem.text(it)).collect_vec();
    let settings = Settings { seed: problem.options.seed, eager: !context.uses(Ablation::Incremental), ..settings };
    let forgetful = Certifier::new(problem.system);
    let certifier = if context.uses(Ablation::Recertifying) { &problem.findings.certifier } else { &forgetful };
    let certify = || certifier.certify(problem.front_end, &claims, &lemmas, settings, cancel);
    // One worker keeps a solver of its own, so that its answers repeat.
    let shares_solvers = problem.options.workers() > 1;
    let result = context
        .meter
        .measure(Phase::Certifying, || if shares_solvers { with_spare_solver(certify) } else { certify() });
    let explain = |what: &str| {
        info!(proof = proof.ids().iter().join(" "), work = %log::work(began.elapsed()), "the plain checker {what}");
    };
    match result {
        Ok(certified) => {
            explain("accepts");
            problem.findings.set_proof(problem.part, certified);
            Check::Accepted
        }
        Err(Rejection::Fails { obligation, trace }) => {
            let (lemma, sizes) = (proof.members[obligation.goal].lemma.id, sizes_of(context, &trace));
            explain(&format!("breaks {lemma} with {}", log::sizes(&problem.space, &sizes)));
            Check::Fails(Breach { lemma, transition: obligation.transition, sizes })
        }
        Err(rejection) => {
            explain(&format!("says that {rejection}"));
            match rejection {
                Rejection::Invalid(_) => Check::Invalid(rejection.to_string()),
                _ => Check::Undecided(rejection.to_string()),
            }
        }
    }
}

/// Those at which the search has a trace of the caller's system. No bound is narrower than the one before.
fn sizes_of(context: &Context, trace: &Trace) -> Bound {
    let (whole, space) = (&context.problem.system.signature, &context.problem.space);
    let sorts = space.system.signature.sorts.iter().filter_map(|it| whole.find_sort(&it.name));
    let stored = trace.states.iter().flat_map(|it| it.tables.iter().flatten());
    let width = width_for(stored.chain(trace.steps.iter().flat_map(|it| &it.arguments)).copied());
    let last = context.board().frames.bounds.last().map_or(0, |it| space.width(it));
    // A shortcut has its own, smaller numbers for those of the trace.
    let widest = if context.problem.is_shortcut() { width.clamp(last, last + 1) } else { width.max(last) };
    sorts.map(|sort| trace.states[0].sizes[sort]).chain(space.numbers.as_ref().map(|_| widest)).collect()
}
