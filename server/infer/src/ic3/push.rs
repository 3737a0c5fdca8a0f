//! Pushes a lemma: proves it relative to the others, refutes it, or opens an obligation.
//!
//! A *pushing preventer* is a state where all lemmas hold, from which one step breaks the lemma.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_separate::Anchor;
use tracing::{debug, info};

use super::board::Board;
use super::context::Context;
use super::frames::{Evidence, Standing};
use super::obligation::{Necessity, Obligation, OpenObligation};
use super::refute::{add_execution, drop_refuted, find_refutation, refute_goals};
use crate::api::Ablation;
use crate::generalize::Queue;
use crate::lemma::Lemma;
use crate::meter::{Count, Phase};
use crate::oracle::{Consecution, Hypotheses, Initiation, Step, Stopped};
use crate::repair::{Failure, repair};
use crate::sample::Sample;
use crate::strategy::Method;
use crate::{log, tuning};

pub enum Push {
    Through,
    RefutedBy(Sample),
    /// By the preventer in its evidence. With reachable states that resemble it.
    Prevented {
        nearby: Vec<Sample>,
    },
}

/// Where a walk back from a preventer ends.
enum Walk {
    /// The preventer is reachable, by this execution.
    Reachable(Vec<State>),
    /// At a state that has no predecessor in the frame, or far enough back.
    DeadEnd,
}

/// The task of pushing one lemma.
pub fn push(context: &mut Context, lemma: &Arc<Lemma>, mut evidence: Evidence) {
    let hypotheses = context.board().hypotheses();
    let anchor = match try_push(context, lemma, &mut evidence, &hypotheses) {
        Ok(Push::Prevented { .. }) if context.search.strategy.method == Method::Induction => {
            return start_repair(context, lemma, evidence, hypotheses);
        }
        Ok(Push::Prevented { nearby }) => anchor(context, lemma, &evidence, nearby),
        Ok(Push::RefutedBy(sample)) => {
            drop_refuted(context, lemma, &sample);
            None
        }
        Ok(Push::Through) => {
            debug!(lemma = %lemma.id, support = evidence.support().unique().join(" "), "pushed");
            None
        }
        Err(Stopped) => None,
    };
    let mut board = context.board();
    board.frames.get_mut(lemma.id).is_busy = false;
    // The other workers went on meanwhile, and may have dropped the lemma or blocked the state.
    if board.frames.get(lemma.id).standing == Standing::Live {
        if let Some(anchor) = anchor.filter(|_| evidence.preventer.last().is_some_and(|it| board.frames.admits(it))) {
            open_obligation(context, &mut board, lemma, &evidence, anchor);
        }
        board.frames.record(lemma.id, evidence);
    }
}

/// The lemma is free to be pushed again meanwhile, and then gets a preventer afresh.
fn start_repair(context: &mut Context, lemma: &Lemma, mut evidence: Evidence, hypotheses: Hypotheses) {
    let (transition, preventer) = (evidence.failing_transition, std::mem::take(&mut evidence.preventer).pop());
    let mut board = context.board();
    board.frames.get_mut(lemma.id).is_busy = false;
    board.frames.record(lemma.id, evidence);
    drop(board);
    if let Some(preventer) = preventer {
        repair(context, Failure { lemma, transition, preventer, hypotheses: hypotheses.lemmas });
    }
}

/// Changes nothing on the board but for the goals that its samples break.
pub fn try_push(
    context: &mut Context,
    lemma: &Lemma,
    evidence: &mut Evidence,
    hypotheses: &Hypotheses,
) -> Result<Push, Stopped> {
    let meter = context.meter;
    if let Some(sample) = find_refutation(context, lemma, evidence) {
        return Ok(Push::RefutedBy(sample));
    }
    let initiation = meter.measure(Phase::Pushing, || context.oracle.initiation(lemma, &mut evidence.initial))?;
    if let Initiation::FailsIn(state) = initiation {
        return refute_by(context, lemma, &[state]);
    }
    meter.measure(Phase::Pushing, || find_preventer(context, lemma, evidence, hypotheses))?;
    let Some(state) = evidence.preventer.last() else {
        return Ok(Push::Through);
    };
    if context.search.strategy.method == Method::Induction {
        return Ok(Push::Prevented { nearby: Vec::new() });
    }
    let runs = if context.uses(Ablation::NearbySampling) { tuning::NEARBY_RUNS } else { 0 };
    let nearby = meter.measure(Phase::NearbySampling, || context.pool.near(state, runs, &mut context.rng));
    refute_goals(context, &nearby);
    if let Some(sample) = find_refutation(context, lemma, evidence) {
        return Ok(Push::RefutedBy(sample));
    }
    match meter.measure(Phase::Predecessors, || walk_back(context, &mut evidence.preventer, &nearby, hypotheses))? {
        Walk::Reachable(execution) => refute_by(context, lemma, &execution),
        Walk::DeadEnd => Ok(Push::Prevented { nearby }),
    }
}

/// Keeps what is left of the last preventer. Without one, gives each transition a support, up to the first that has none.
fn find_preventer(
    context: &mut Context,
    lemma: &Lemma,
    evidence: &mut Evidence,
    hypotheses: &Hypotheses,
) -> Result<(), Stopped> {
    let unblocked = evidence.preventer.iter().skip(1).take_while(|it| hypotheses.hold_in(it)).count();
    if unblocked > 0 {
        evidence.preventer.truncate(1 + unblocked);
        return Ok(());
    }
    evidence.preventer.clear();
    for (support, &transition) in evidence.supports.iter_mut().zip(&lemma.transitions) {
        if context.oracle.consecution(lemma, transition, hypotheses, support)? == Consecution::Fails {
            let Step { before, after } = context.oracle.counterexample(hypotheses)?;
            (evidence.preventer, evidence.failing_transition) = (vec![after, before], transition);
            break;
        }
    }
    Ok(())
}

/// Extends the preventer by predecessors. A state that has none is surely unreachable, and has the
/// least in it that is beside the point.
fn walk_back(
    context: &mut Context,
    preventer: &mut Vec<State>,
    nearby: &[Sample],
    hypotheses: &Hypotheses,
) -> Result<Walk, Stopped> {
    let budget = context.board().budget;
    let depth = if context.search.strategy.walks_back { tuning::WALK_STEPS_PER_COST * budget } else { 0 };
    while let Some(last) = preventer.last() {
        let sampled = nearby.iter().find_map(|sample| Some(sample.place(sample.find(last)?).path()));
        if let Some(start) = sampled.or_else(|| context.problem.space.init.holds(last).then(|| vec![last.clone()])) {
            return Ok(Walk::Reachable(start.into_iter().chain(preventer.drain(..).rev().skip(1)).collect()));
        }
        if preventer.len() > depth {
            break;
        }
        match context.oracle.predecessor(preventer, hypotheses)? {
            Some(state) => preventer.push(state),
            None => break,
        }
    }
    Ok(Walk::DeadEnd)
}

/// The execution ends where the lemma is false.
fn refute_by(context: &mut Context, lemma: &Lemma, execution: &[State]) -> Result<Push, Stopped> {
    let samples = add_execution(context, execution);
    samples.into_iter().find(|it| it.breaks(lemma).is_some()).map(Push::RefutedBy).ok_or(Stopped)
}

fn anchor(context: &Context, lemma: &Lemma, evidence: &Evidence, nearby: Vec<Sample>) -> Option<Anchor> {
    let (atoms, state) = (context.atoms(), evidence.preventer.last()?);
    let transition = evidence.failing_transition;
    let usage = atoms.usage(context.search.strategy.vocabulary(context.problem, lemma, transition));
    let nearby = nearby.iter().map(|it| atoms.view_block(&it.block));
    let anchor = || Anchor::new(atoms.tables(), usage, atoms.view(state), nearby.collect());
    Some(context.meter.measure(Phase::Separation, anchor))
}

fn open_obligation(context: &Context, board: &mut Board, lemma: &Arc<Lemma>, evidence: &Evidence, anchor: Anchor) {
    let obligation = Obligation {
        id: board.new_obligation_id(),
        lemma: lemma.clone(),
        transition: evidence.failing_transition,
        path: evidence.preventer.iter().rev().cloned().collect(),
        anchor: Arc::new(anchor),
        cancel: context.cancel.child(None),
    };
    context.meter.add(Count::Obligations, 1);
    info!(
        obligation = %obligation.id,
        lemma = %lemma.id,
        transition = context.problem.space.system.transitions[obligation.transition.0].name,
        steps = obligation.path.len() - 1,
        "to block: {}",
        log::state(&context.problem.space, &obligation.path[0]),
    );
    let is_intricate = lemma.is_learnt_with_existential() && lemma.atoms >= tuning::INTRICATE_ATOMS;
    let blame = if is_intricate { board.frames.get(lemma.id).blame } else { 0 };
    let necessity = Necessity::May { budget_cut: (blame / tuning::OBLIGATIONS_PER_CUT).min(tuning::MAX_BUDGET_CUT) };
    let queue = Queue::new(&context.search.learners);
    board.open(OpenObligation { obligation: Arc::new(obligation), queue, necessity });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{RELAY, with_two_searches};
    use crate::oracle::Support;

    #[test]
    fn an_obligation_names_the_step_that_its_preventer_takes() {
        with_two_searches(RELAY, |[context, _]| {
            let goal = context.problem.goals[0].clone();
            let (mut evidence, hypotheses) = (Evidence::new(&goal, 0), context.board().hypotheses());
            assert!(matches!(try_push(context, &goal, &mut evidence, &hypotheses), Ok(Push::Prevented { .. })));
            // As when a lemma that `draft` rested on is refuted.
            evidence.supports[0] = Support::default();
            push(context, &goal, evidence);
            let transition = context.board().obligations[0].obligation.transition;
            assert_eq!(context.problem.space.system.transitions[transition.0].name, "open");
        });
    }
}
