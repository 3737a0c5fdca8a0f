//! Reports the lemmas so far: those at infinity once the plain checker agrees, and the rest with their frames.

use itertools::Itertools;
use pyv_check::Settings;

use super::candidate::CandidateProof;
use super::gate::{Check, check};
use crate::ic3::{Context, Level};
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
            Check::Fails { lemma, .. } => proof.remove_with_dependents(lemma),
            // It is worth another try when there is more to spend.
            Check::Undecided(_) => return,
            _ => break,
        }
    }
    let mut board = context.board();
    offered.into_iter().for_each(|id| board.frames.get_mut(id).was_offered = true);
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

/// The needed lemmas at infinity, if the plain checker has not seen them all.
fn new_partial_proof(context: &Context) -> Option<CandidateProof> {
    let board = context.board();
    let needed = board.frames.needed().iter().map(|it| it.lemma.id).collect_vec();
    let levels = board.frames.levels().into_iter();
    let proved = levels.filter(|(it, level)| *level == Level::Infinity && needed.contains(&it.lemma.id));
    let proved = proved.map(|(it, _)| it).collect_vec();
    proved.iter().any(|it| !it.was_offered).then(|| CandidateProof::new(proved))
}
