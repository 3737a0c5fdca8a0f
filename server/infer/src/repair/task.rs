//! One try at the lemmas that would let another be pushed.

use std::sync::Arc;

use pyv_finite::State;
use pyv_logic::{Cancel, Ticks};
use pyv_separate::{Refuter, Separator};
use pyv_transform::Outline;
use tracing::info;

use super::diagram::{Clause, Diagram};
use super::induction::{Assumed, Prover};
use super::search::ClauseTree;
use crate::ic3::{Board, Context, Evidence, Standing};
use crate::lemma::{Lemma, TransitionId};
use crate::meter::{Count, Phase};
use crate::{log, tuning};

/// The transition breaks the lemma from the preventer, where all hypotheses hold.
pub struct Failure<'a> {
    pub lemma: &'a Lemma,
    pub transition: TransitionId,
    pub preventer: State,
    pub hypotheses: Vec<Arc<Lemma>>,
}

/// Another worker may try the same lemma meanwhile. Each try that has not succeeded leaves the next more time.
pub fn repair(context: &mut Context, failure: Failure) {
    let (problem, meter, id, began) = (context.problem, context.meter, failure.lemma.id, Ticks::now());
    let Some((tries, unblocked)) = begin(context, &mut context.board(), &failure) else {
        return;
    };
    let transition = &problem.space.system.transitions[failure.transition.0].name;
    info!(lemma = %id, transition, "to block: {}", log::state(&problem.space, &failure.preventer));
    meter.add(Count::Obligations, 1);
    context.catch_up_with_samples();
    let patience = tuning::REPAIR_PATIENCE * (1 << (tries / tuning::TRIES_PER_DOUBLING).min(tuning::REPAIR_DOUBLINGS));
    // The lenient kind of lemma may only move the gap in the proof, so it is for when the strict kind has failed.
    let assumed =
        if tries >= tuning::STRICT_TRIES && tries % 2 == 1 { Assumed::BeforeAndAfter } else { Assumed::Before };
    meter.measure(Phase::Separation, || learn_clauses(context, &failure, assumed, unblocked.within(patience)));

    let mut board = context.board();
    if unblocked.is_requested() {
        board.frames.get_mut(id).repairs -= 1;
    } else {
        unblocked.cancel();
        info!(lemma = %id, search = %log::work(began.elapsed()), "not blocked: no inductive clause was found");
        if !failure.lemma.is_goal() && tries + 1 >= tuning::MAX_REPAIRS {
            board.drop_lemma(id, Standing::Dropped);
        } else if tries + 1 >= tuning::MAX_GOAL_REPAIRS {
            context.give_up("no inductive clause blocks the preventers of a goal");
        }
    }
}

/// The number of tries before this one, and a token that stops once the preventer is blocked. `None` if it is already.
fn begin(context: &Context, board: &mut Board, failure: &Failure) -> Option<(usize, Cancel)> {
    board.frames.admits(&failure.preventer).then_some(())?;
    let (entry, unblocked) = (board.frames.get_mut(failure.lemma.id), context.cancel.child(None));
    let tries = entry.repairs;
    (entry.repairs, entry.is_suspect) = (tries + 1, true);
    board.repairs.retain(|(_, it)| !it.is_requested());
    board.repairs.push((failure.preventer.clone(), unblocked.clone()));
    Some((tries, unblocked))
}

/// The first clause may be beside the point, or a weak form of the one that is missing. So the search goes on for a while.
fn learn_clauses(context: &mut Context, failure: &Failure, assumed: Assumed, mut limit: Cancel) {
    let (problem, began, mut has_learnt) = (context.problem, Ticks::now(), false);
    let usage = context.search.strategy.vocabulary(problem, failure.lemma, failure.transition);
    let diagram = Diagram::new(problem, context.atoms(), usage, failure.preventer.clone(), &mut context.rng);
    let (mut prover, mut tree) = (Prover::new(&diagram, &failure.hypotheses, assumed), ClauseTree::new(&diagram));
    while let Ok(Some(clause)) = tree.next(&mut prover, &limit) {
        let (part, strongest) = strengthen(context, &diagram, &mut prover, clause);
        tree.prune(part);
        let lemma = problem.lemmas.learnt(diagram.term(&strongest), true);
        let mut board = context.board();
        if is_welcome(context, &board, &lemma) {
            context.meter.add(Count::LemmasLearnt, 1);
            info!(lemma = %lemma.id, search = %log::work(began.elapsed()), "learnt {}", problem.text(&lemma));
            board.learn(lemma.clone(), Evidence::new(&lemma, 0));
            if !std::mem::replace(&mut has_learnt, true) {
                limit = context.cancel.within(tuning::FURTHER_CLAUSES);
            }
        }
    }
}

/// Another worker may have just learnt it, or it may have been dropped before.
fn is_welcome(context: &Context, board: &Board, lemma: &Lemma) -> bool {
    let signature = &context.problem.space.system.signature;
    let outline = |it: &Lemma| Outline::new(signature, &it.term);
    let mut others = board.frames.lemmas().filter(|it| it.atoms == lemma.atoms).filter_map(|it| outline(it));
    let is_new = outline(lemma).is_none_or(|own| !others.any(|it| it.matches(&own)));
    // The language rejects an invariant with no mutable symbol.
    is_new && lemma.term.mentions_mutable(signature) && !context.problem.is_rejected(lemma)
}

/// An inductive clause with as few literals as keep it so, and then that with its variables split too.
fn strengthen(context: &Context, diagram: &Diagram, prover: &mut Prover, mut part: Clause) -> (Clause, Separator) {
    let limit = context.cancel.within(tuning::INDUCTIVE_STRENGTHENING);
    let mut is_inductive = |it: &Separator| {
        !limit.is_stopped()
            && it.width() <= tuning::MAX_WIDTH
            && !context.samples.positives.soon_refute(&mut Refuter::new(it))
            && prover.is_inductive(&diagram.formula(it), &limit)
    };
    for index in (0..part.len()).rev() {
        let fewer = [&part[..index], &part[index + 1..]].concat();
        if is_inductive(&diagram.separator(&fewer)) {
            part = fewer;
        }
    }
    let mut strongest = diagram.separator(&part).tidy();
    while let Some(split) = strongest.with_a_variable_split().into_iter().find(&mut is_inductive) {
        let shorter = split.without_a_disjunct(diagram.space().tables()).into_iter().find(&mut is_inductive);
        strongest = shorter.unwrap_or(split);
    }
    (part, strongest)
}
