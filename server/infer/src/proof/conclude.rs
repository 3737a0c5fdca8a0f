//! Ends the search once every goal is proved in the universes searched, or moves it on to larger ones.

use itertools::Itertools;
use pyv_check::Settings;
use tracing::info;

use super::candidate::CandidateProof;
use super::gate::{Check, check};
use super::trim::{remove_lemmas, weaken_lemmas};
use crate::ic3::{Context, Standing};
use crate::meter::Phase;
use crate::oracle::{Stopped, missed_counterexamples};
use crate::problem::Bound;
use crate::tuning;

pub fn conclude(context: &mut Context) {
    let (problem, findings) = (context.problem, context.problem.findings);
    let Some(mut proof) = complete_proof(context) else {
        return;
    };
    let trimmed = first_trim(context, &mut proof);
    let is_decidable = !proof.lemmas().any(|it| it.is_outside_epr());
    let doublings = context.board().history.undecided_proofs as u32;
    let patience = tuning::UNDECIDABLE_PATIENCE * 2_usize.saturating_pow(doublings);
    let cancel = if is_decidable { context.cancel.clone() } else { context.cancel.within(patience) };
    let settings = Settings { threads: problem.threads(), shrink: true, ..Settings::default() };
    match check(context, &proof, settings, &cancel) {
        Check::Accepted => {
            if trimmed == Err(Stopped) {
                last_trim(context, &proof, settings);
            }
            findings.end();
        }
        _ if context.cancel.is_stopped() => {}
        Check::Fails { sizes, .. } => add_bound(context, sizes).unwrap_or_else(|reason| findings.give_up(reason)),
        Check::Undecided(_) if !is_decidable => drop_lemmas_outside_epr(context),
        Check::Undecided(reason) | Check::Invalid(reason) => findings.give_up(&reason),
    }
}

/// The goals and all that they rest on, unless another worker has just undone a part of it.
fn complete_proof(context: &Context) -> Option<CandidateProof> {
    let board = context.board();
    let needed = board.frames.needed();
    let is_complete = board.counterexamples.is_empty() && needed.iter().all(|it| board.frames.is_pushed(it));
    is_complete.then(|| CandidateProof::new(needed))
}

fn first_trim(context: &mut Context, proof: &mut CandidateProof) -> Result<(), Stopped> {
    let limit =
        context.cancel.within(tuning::FIRST_TRIMMING + context.problem.elapsed().scaled(tuning::FIRST_TRIMMING_SHARE));
    context.meter.measure(Phase::Trimming, || {
        let removed = remove_lemmas(context, proof, &limit);
        context.board().frames.adopt(proof.members.iter().map(|it| (it.lemma.id, it.supports.clone())));
        removed?;
        weaken_lemmas(context, proof, &limit)
    })
}

/// Trims a proof that the plain checker has accepted, and has it accept the result.
fn last_trim(context: &mut Context, whole: &CandidateProof, settings: Settings) {
    let elapsed = context.problem.elapsed();
    let limit = context.cancel.within(elapsed.scaled(tuning::LAST_TRIMMING_SHARE).max(tuning::LEAST_LAST_TRIMMING));
    loop {
        let mut proof = whole.clone();
        let meter = context.meter;
        let trim =
            || remove_lemmas(context, &mut proof, &limit).and_then(|()| weaken_lemmas(context, &mut proof, &limit));
        // What was gained before a stop is kept.
        let _ = meter.measure(Phase::Trimming, trim);
        if proof.ids() == whole.ids() {
            return;
        }
        let patience = context.cancel.within(context.problem.elapsed());
        let Check::Fails { sizes, .. } = check(context, &proof, settings, &patience) else {
            return;
        };
        if add_bound(context, sizes).is_err() {
            return;
        }
        context.oracle.update(&context.search.board().frames.bounds);
    }
}

/// The plain checker found a counterexample of these sizes.
fn add_bound(context: &Context, sizes: Bound) -> Result<(), &'static str> {
    let bounds = &mut context.board().frames.bounds;
    // One that was within the bounds was missed for want of patience, and adding it again brings more.
    if missed_counterexamples(bounds) >= tuning::MAX_MISSED_COUNTEREXAMPLES {
        return Err("the plain checker found a counterexample that the search cannot");
    }
    if context.problem.space.ground_size(&sizes) > tuning::MAX_GATES {
        return Err("the remaining counterexamples are too large to learn from");
    }
    bounds.push(sizes);
    Ok(())
}

/// The proof may hold in finite universes only. The search looks for another, with such lemmas dearer.
fn drop_lemmas_outside_epr(context: &Context) {
    let mut board = context.board();
    let outside = board.frames.live().filter(|it| it.lemma.is_outside_epr()).map(|it| it.lemma.id).collect_vec();
    info!(lemmas = outside.iter().join(" "), "dropped, for being outside EPR");
    outside.into_iter().for_each(|id| board.drop_lemma(id, Standing::Dropped));
    board.history.undecided_proofs += 1;
}
