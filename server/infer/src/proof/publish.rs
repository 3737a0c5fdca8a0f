//! Reports the lemmas so far: those at infinity once the plain checker agrees, and the rest with their frames.

use itertools::Itertools;
use pyv_check::Settings;

use super::candidate::CandidateProof;
use super::gate::{Check, check};
use crate::ic3::{Context, Level, Race};
use crate::tuning;

pub fn publish(context: &Context) {
    report_bounded(context);
    let Some(mut proof) = new_partial_proof(context) else {
        return;
    };
    let (problem, offered) = (context.problem, proof.ids());
    let cancel =
        context.cancel.within(context.elapsed().scaled(tuning::PUBLICATION_SHARE).max(tuning::LEAST_PUBLICATION));
    let claims_and_lemmas = |proof: &CandidateProof| {
        let goals = proof.lemmas().filter(|it| it.is_goal()).count();
        (goals, proof.members.len() - goals)
    };
    while claims_and_lemmas(&proof) > problem.findings.proved(problem.part) {
        match check(context, &proof, Settings::default(), &cancel) {
            Check::Fails(breach) => proof.remove_with_dependents(breach.lemma),
            // It is worth another try when there is more to spend.
            Check::Undecided(_) => return,
            _ => break,
        }
    }
    let mut board = context.board();
    offered.into_iter().for_each(|id| board.frames.get_mut(id).was_offered = true);
}

/// What a search that has ended without an answer has to show. Only one that gave up by itself has time for the checker.
pub fn publish_last(race: &Race) {
    let findings = race.problem.findings;
    if race.problem.is_shortcut()
        || race.problem.goals.iter().filter_map(|it| it.claim()).all(|it| findings.is_settled(it))
    {
        return;
    }
    let mut context = Context::new(race, 0, fastrand::Rng::with_seed(0), None);
    context.cancel = findings.caller.clone();
    if context.cancel.is_stopped() { report_bounded(&context) } else { publish(&context) }
}

fn report_bounded(context: &Context) {
    let board = context.board();
    let bounded = board.frames.levels().into_iter().filter_map(|(it, level)| match level {
        Level::Finite(steps) if !it.lemma.is_goal() => Some((it.lemma.clone(), steps)),
        _ => None,
    });
    let smallest = bounded.sorted_by_key(|(lemma, _)| lemma.atoms).take(tuning::MAX_BOUNDED_LEMMAS).collect_vec();
    drop(board);
    let texts = smallest.iter().map(|(lemma, steps)| (context.problem.text(lemma), *steps));
    context.problem.findings.set_bounded(context.problem.part, texts.collect());
}

/// The lemmas at infinity, if the plain checker has not seen them all. One outside EPR is worth its time only if it is needed.
fn new_partial_proof(context: &Context) -> Option<CandidateProof> {
    let board = context.board();
    let needed = board.frames.needed().iter().map(|it| it.lemma.id).collect_vec();
    let proved = board.frames.levels().into_iter().filter(|(_, level)| *level == Level::Infinity);
    let mut proof = CandidateProof::new(proved.map(|(it, _)| it));
    let dear =
        proof.lemmas().filter(|it| it.is_outside_epr() && !needed.contains(&it.id)).map(|it| it.id).collect_vec();
    dear.into_iter().for_each(|id| proof.remove_with_dependents(id));
    let is_new = proof.lemmas().any(|it| !board.frames.get(it.id).was_offered);
    is_new.then_some(proof)
}
