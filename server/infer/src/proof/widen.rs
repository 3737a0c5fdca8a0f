//! Moves the search on to universes that have a counterexample which the plain checker found.

use itertools::Itertools;
use pyv_finite::Unrolling;

use super::candidate::CandidateProof;
use crate::ic3::Context;
use crate::lemma::LemmaId;
use crate::oracle::missed_counterexamples;
use crate::problem::Bound;
use crate::strategy::Method;
use crate::tuning;

/// A step of the caller's system that breaks a claim or a lemma.
pub struct Breach {
    pub lemma: LemmaId,
    /// `None` if it is false initially.
    pub transition: Option<usize>,
    pub sizes: Bound,
}

pub fn add_bound(context: &Context, Breach { lemma, sizes, .. }: Breach) -> Result<(), &'static str> {
    let (space, bounds) = (&context.problem.space, context.board().frames.bounds.clone());
    // One that was within the bounds was missed for want of patience, and adding it again brings more.
    if missed_counterexamples(&bounds) >= tuning::MAX_MISSED_COUNTEREXAMPLES {
        return Err("the plain checker found a counterexample that the search cannot");
    }
    if space.ground_size(&sizes) > tuning::MAX_GATES {
        return Err("the remaining counterexamples are too large to learn from");
    }
    // A long proof is dear to check, so one bound is made to serve for all so far.
    let joined = sizes.iter().zip(&bounds[bounds.len() - 1]).map(|(&size, &last)| size.max(last)).collect_vec();
    let sizes =
        if context.race.is_repair() && space.ground_size(&joined) <= tuning::MAX_GATES { joined } else { sizes };
    for search in &context.race.searches {
        let frames = &mut search.board().frames;
        frames.bounds.push(sizes.clone());
        if search.strategy.method == Method::Induction && frames.contains(lemma) {
            frames.get_mut(lemma).is_suspect = true;
        }
    }
    Ok(())
}

/// Small sizes at which the same transition breaks the same lemma, if they are soon found near those searched.
/// For a long proof, that is far quicker than shrinking the plain checker's counterexample.
pub fn nearby_sizes(context: &Context, proof: &CandidateProof, breach: &Breach) -> Option<Bound> {
    let (problem, space) = (context.problem, &context.problem.space);
    let lemma = proof.lemmas().find(|it| it.id == breach.lemma)?;
    let transition = lemma.transitions.iter().find(|it| Some(problem.restore_transition(it.0)) == breach.transition)?;
    let last = context.board().frames.bounds.last()?.clone();
    let within =
        |spare: usize| breach.sizes.iter().zip(&last).map(|(&size, last)| size.min(last + spare)).collect_vec();
    let mut bounds =
        (1..=tuning::SPARE_ELEMENTS).map(within).dedup().filter(|it| space.ground_size(it) < tuning::MAX_GATES);
    bounds.find_map(|bound| {
        let (mut step, limit) =
            (Unrolling::of_transition(space, bound, transition.0), || context.cancel.within(tuning::NEARBY_PATIENCE));
        let mut question = proof.lemmas().map(|it| step.assume(&it.formula, 0)).collect_vec();
        question.extend([step.deny(&lemma.formula, 1), step.break_symmetry()]);
        step.solve(&question, &limit())?.then_some(())?;
        step.shrink_sorts(&mut question, &limit());
        Some(step.sizes().to_vec())
    })
}
