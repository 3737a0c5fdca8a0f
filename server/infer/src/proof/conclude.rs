//! Ends the search once every goal is proved in the universes searched, or moves it on to larger ones.

use itertools::Itertools;
use pyv_check::Settings;
use pyv_logic::Ticks;
use tracing::info;

use super::candidate::CandidateProof;
use super::gate::{Check, check};
use super::trim::{remove_lemmas, simplify_lemmas};
use crate::ic3::{Context, Standing};
use crate::meter::Phase;
use crate::oracle::{Stopped, missed_counterexamples};
use crate::problem::Bound;
use crate::tuning;

pub fn conclude(context: &mut Context) {
    let problem = context.problem;
    let Some(mut proof) = complete_proof(context) else {
        return;
    };
    let trimmed = first_trim(context, &mut proof);
    let is_decidable = !proof.lemmas().any(|it| it.is_outside_epr());
    let doublings = context.board().history.undecided_proofs as u32;
    let patience = tuning::UNDECIDABLE_PATIENCE * 2_usize.saturating_pow(doublings);
    let cancel = if is_decidable { context.cancel.clone() } else { context.cancel.within(patience) };
    let is_small = proof.members.len() * problem.space.system.transitions.len() < tuning::OBLIGATIONS_FOR_ONE_THREAD;
    let settings =
        Settings { threads: if is_small { 1 } else { problem.options.workers() }, shrink: true, ..Settings::default() };
    let began = Ticks::now();
    match check(context, &proof, settings, &cancel) {
        Check::Accepted => {
            if trimmed == Err(Stopped) {
                last_trim(context, &proof, settings, began.elapsed());
            }
            problem.finish();
        }
        _ if context.cancel.is_stopped() => {}
        Check::Fails { sizes, .. } => add_bound(context, sizes).unwrap_or_else(|reason| context.give_up(reason)),
        Check::Undecided(_) if !is_decidable => drop_lemmas_outside_epr(context),
        Check::Undecided(reason) | Check::Invalid(reason) => context.give_up(&reason),
    }
}

/// The goals and all that they rest on, unless another worker has just undone a part of it.
fn complete_proof(context: &Context) -> Option<CandidateProof> {
    let board = context.board();
    let needed = board.frames.needed();
    let proof = needed.iter().all(|it| board.frames.is_pushed(it)).then(|| CandidateProof::new(needed));
    drop(board);
    proof.filter(|_| context.race.leader().board().counterexamples.is_empty())
}

fn first_trim(context: &mut Context, proof: &mut CandidateProof) -> Result<(), Stopped> {
    let limit = context.cancel.within(tuning::FIRST_TRIMMING + context.elapsed().scaled(tuning::FIRST_TRIMMING_SHARE));
    context.meter.measure(Phase::Trimming, || {
        let removed = remove_lemmas(context, proof, &limit);
        context.board().frames.adopt(proof.members.iter().map(|it| (it.lemma.id, it.supports.clone())));
        removed?;
        simplify_lemmas(context, proof, &limit)
    })
}

/// Trims a proof that the plain checker has accepted, and has it accept the result, if there is time for both.
fn last_trim(context: &mut Context, whole: &CandidateProof, settings: Settings, checking: Ticks) {
    let allowance = context.elapsed().scaled(tuning::LAST_TRIMMING_SHARE).max(tuning::LEAST_LAST_TRIMMING);
    let (meter, limit, mut proof) = (context.meter, context.cancel.within(allowance - checking), whole.clone());
    let trim =
        || remove_lemmas(context, &mut proof, &limit).and_then(|()| simplify_lemmas(context, &mut proof, &limit));
    // What was gained before a stop is kept. If the result is not accepted, the whole proof stands.
    let _ = meter.measure(Phase::Trimming, trim);
    if proof.ids() != whole.ids() {
        check(context, &proof, Settings { shrink: false, ..settings }, &context.cancel.within(allowance + checking));
    }
}

/// The plain checker found a counterexample of these sizes.
fn add_bound(context: &Context, sizes: Bound) -> Result<(), &'static str> {
    // One that was within the bounds was missed for want of patience, and adding it again brings more.
    if missed_counterexamples(&context.board().frames.bounds) >= tuning::MAX_MISSED_COUNTEREXAMPLES {
        return Err("the plain checker found a counterexample that the search cannot");
    }
    if context.problem.space.ground_size(&sizes) > tuning::MAX_GATES {
        return Err("the remaining counterexamples are too large to learn from");
    }
    context.race.searches.iter().for_each(|it| it.board().frames.bounds.push(sizes.clone()));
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
