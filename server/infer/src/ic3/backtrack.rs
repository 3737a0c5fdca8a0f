//! What to do about a state that no lemma within the budget blocks.
//!
//! As far as such lemmas can tell, the state is reachable. If no goal breaks from there on, it is
//! presumed so, and the lemmas that do break are set aside: they were a wrong turn. If a goal does
//! break, the state must be blocked: its search goes on further, and at last the budget goes up.

use std::sync::Arc;

use itertools::Itertools;
use tracing::info;

use super::board::Board;
use super::context::Context;
use super::frames::Standing;
use super::obligation::{Necessity, OpenObligation};
use super::refute::refute_by_twin;
use crate::bugs::check_with_wide_numbers;
use crate::lemma::Lemma;
use crate::meter::{Count, Phase};
use crate::sample::Start;
use crate::{log, tuning};

pub fn backtrack(context: &mut Context, mut open: OpenObligation) {
    let (obligation, pool, epoch) = (open.obligation.clone(), context.pool, context.epoch(&context.board()));
    if context.search.strategy.tries_twins && refute_by_twin(context, &obligation) {
        return;
    }
    let budget = epoch.budget;
    let run = || pool.runner.run(&obligation.path, Start::Presumed(epoch), &mut context.rng);
    let samples = context.meter.measure(Phase::NearbySampling, run);
    let is_broken = |goal: &&Arc<Lemma>| samples.iter().any(|it| it.breaks(goal).is_some());
    let mut broken = context
        .meter
        .measure(Phase::Evaluation, || context.problem.goals.iter().filter(is_broken).cloned().collect_vec());

    let mut board = context.board();
    board.frames.get_mut(obligation.lemma.id).is_busy = false;
    let is_live = |id| board.frames.get(id).standing == Standing::Live;
    if board.budget != budget || !board.frames.admits(&obligation.path[0]) || !is_live(obligation.lemma.id) {
        return;
    }
    broken.retain(|goal| is_live(goal.id));
    let explain = |what: &str| {
        info!(obligation = %obligation.id, search = %log::work(open.queue.spent()), budget, "not blocked: {what}");
    };
    if broken.is_empty() && (board.presumptions < tuning::MAX_PRESUMPTIONS || budget >= tuning::MAX_BUDGET) {
        explain(&format!("presumed reachable, so {} is set aside", obligation.lemma.id));
        context.meter.add(Count::Presumptions, 1);
        board.presumptions += 1;
        pool.add(&samples);
        board.drop_lemma(obligation.lemma.id, Standing::Suspended);
    } else if !broken.is_empty() && open.necessity != Necessity::Must {
        explain("a goal breaks from there, so dearer lemmas are tried");
        open.necessity = Necessity::Must;
        board.reopen(open);
    } else if !broken.is_empty() && !context.is_leader() && open.queue.least_cost().is_none() {
        context.give_up("no formula that it allows blocks a state from which a goal breaks");
    } else if budget < tuning::MAX_BUDGET {
        explain("the budget goes up");
        raise_budget(&mut board, open);
    } else {
        drop(board);
        abandon(context, &broken, &open);
    }
}

/// No lemma at all meets an obligation that these goals depend on.
fn abandon(context: &Context, goals: &[Arc<Lemma>], open: &OpenObligation) {
    let (problem, findings) = (context.problem, context.problem.findings);
    let reason = match open.queue.least_cost() {
        _ if problem.space.numbers.is_some() => {
            "it may need arithmetic that inferred lemmas cannot express, such as a remainder or a product, \
             and no trace that breaks it was found"
        }
        None => "no invariant of the allowed form proves it, and no trace that breaks it was found",
        Some(_) => "no invariant of the allowed size proves it, and no trace that breaks it was found",
    };
    if !context.is_leader() || problem.is_shortcut() {
        return context.give_up(reason);
    }
    check_with_wide_numbers(context, goals, tuning::WIDE_PATIENCE);
    for (goal, claim) in goals.iter().filter_map(|it| Some((it, it.claim()?))) {
        if !findings.is_settled(claim) {
            findings.abandon(claim, reason);
        }
        context.board().drop_lemma(goal.id, Standing::Dropped);
    }
}

/// Allows dearer lemmas. What was presumed for want of them no longer is, which voids every search so far.
fn raise_budget(board: &mut Board, open: OpenObligation) {
    board.budget += 1;
    if std::mem::take(&mut board.presumptions) == 0 {
        return board.reopen(open);
    }
    board.frames.revive_suspended();
    board.close(|_| true);
}
