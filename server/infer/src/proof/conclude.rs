//! Ends the search once every goal is proved in the universes searched, or moves it on to larger ones.

use itertools::Itertools;
use pyv_check::Settings;
use pyv_logic::{Cancel, Ticks};
use tracing::info;

use super::candidate::CandidateProof;
use super::gate::{Check, check};
use super::trim::{remove_lemmas, simplify_lemmas};
use super::widen::{Breach, add_bound, nearby_sizes};
use crate::ic3::{Context, Standing};
use crate::meter::Phase;
use crate::oracle::Stopped;
use crate::{log, tuning};

/// Of a proof that is about to be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// It gets every core.
    Likely,
    /// It is outside EPR, so it is often wrong, and slow to refute. The other searches of the race go on meanwhile.
    Doubtful,
}

pub fn conclude(context: &mut Context, outlook: Outlook) {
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
    let others_go_on = outlook == Outlook::Doubtful && context.race.searches.len() > 1;
    let threads = if is_small || others_go_on { 1 } else { problem.options.workers() };
    let settings = Settings { threads, shrink: true, ..Settings::default() };
    let began = Ticks::now();
    match check_and_shrink(context, &proof, settings, &cancel) {
        Check::Accepted => {
            if trimmed == Err(Stopped) {
                last_trim(context, &proof, settings, began.elapsed());
            }
            problem.finish();
        }
        _ if context.cancel.is_stopped() => {}
        Check::Fails(breach) => add_bound(context, breach).unwrap_or_else(|reason| context.give_up(reason)),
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

/// With a small counterexample, if it fails.
fn check_and_shrink(context: &Context, proof: &CandidateProof, settings: Settings, cancel: &Cancel) -> Check {
    if context.race.is_repair() {
        let answer = check(context, proof, Settings { shrink: false, ..settings }, cancel);
        let Check::Fails(breach) = answer else {
            return answer;
        };
        if let Some(sizes) = context.meter.measure(Phase::Certifying, || nearby_sizes(context, proof, &breach)) {
            info!(lemma = %breach.lemma, "it breaks with {} too", log::sizes(&context.problem.space, &sizes));
            return Check::Fails(Breach { sizes, ..breach });
        }
    }
    check(context, proof, settings, cancel)
}

/// The proof may hold in finite universes only. The search looks for another, with such lemmas dearer.
fn drop_lemmas_outside_epr(context: &Context) {
    let mut board = context.board();
    let outside = board.frames.live().filter(|it| it.lemma.is_outside_epr()).map(|it| it.lemma.id).collect_vec();
    info!(lemmas = outside.iter().join(" "), "dropped, for being outside EPR");
    outside.into_iter().for_each(|id| board.drop_lemma(id, Standing::Dropped));
    board.history.undecided_proofs += 1;
}
