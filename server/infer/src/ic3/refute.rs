//! Tests lemmas and goals on reachable states, and drops those that are false.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{LANES, State};
use pyv_logic::Ticks;
use pyv_separate::{Refuter, Separator};
use tracing::{debug, info};

use super::board::Counterexample;
use super::context::Context;
use super::frames::{Evidence, Standing};
use super::obligation::Obligation;
use crate::api::Ablation;
use crate::lemma::{ClaimId, Lemma};
use crate::meter::{Count, Phase};
use crate::sample::{Sample, Start, choose_sizes};
use crate::strategy::Sampling;
use crate::{log, tuning};

/// The task of sampling: some more runs, at one choice of sizes.
pub fn sample(context: &mut Context) {
    let strategy = context.search.strategy;
    let seeks_novelty = strategy.sampling == Sampling::NovelStates && context.uses(Ablation::Novelty);
    let samples = if seeks_novelty { novel_samples(context) } else { random_samples(context) };
    if strategy.follows_flow {
        context.meter.measure(Phase::Sampling, || context.pool.trace_flow(&samples, &mut context.rng));
    }
    refute_goals(context, &samples);
}

fn novel_samples(context: &mut Context) -> Vec<Sample> {
    let samples = context.meter.measure(Phase::Sampling, || {
        let samples = context.pool.seek_novelty(&mut context.rng);
        keep(context, &samples, tuning::LARGE_POOL_OF_NOVELTY);
        samples
    });
    debug!(blocks = samples.len(), "sought novel states");
    samples
}

fn random_samples(context: &mut Context) -> Vec<Sample> {
    let (pool, board) = (context.pool, context.board());
    let anchors = board.obligations.iter().map(|it| &it.obligation.path[0].layout.sizes);
    let searched = context.rng.choice(anchors.chain(&board.frames.bounds).collect_vec()).cloned().unwrap_or_default();
    drop(board);
    let (sizes, runs) = choose_sizes(&context.problem.space, &searched, &pool.fruitful_sizes(), &mut context.rng);
    let may_ask_solver = context.uses(Ablation::Starvation);
    let samples = context.meter.measure(Phase::Sampling, || {
        let samples = pool.explore(&sizes, &mut context.rng, |it| it.round(runs, may_ask_solver));
        keep(context, &samples, tuning::LARGE_POOL);
        samples
    });
    debug!(sizes = log::sizes(&context.problem.space, &sizes), blocks = samples.len(), "sampled");
    samples
}

/// Tests the lemmas on new samples. A pool that has `enough` states takes them only if they refute one.
fn keep(context: &Context, samples: &[Sample], enough: usize) {
    if refute_lemmas(context, samples) || context.pool.states() < enough {
        context.pool.add(samples);
    }
}

/// Adds an execution to the pool, with runs from its states.
pub fn add_execution(context: &mut Context, path: &[State]) -> Vec<Sample> {
    let pool = context.pool;
    let run = || pool.runner.run(path, Start::Reached(path.to_vec()), &mut context.rng);
    let samples = context.meter.measure(Phase::NearbySampling, run);
    pool.add(&samples);
    refute_goals(context, &samples);
    samples
}

/// A reachable state that no clause tells from the obligation's can mostly take the same step. Whether runs from one refute
/// the lemma.
pub fn refute_by_twin(context: &mut Context, obligation: &Obligation) -> bool {
    let (pool, anchor) = (context.pool, &obligation.anchor);
    let (outer, clause) = (anchor.variables().to_vec(), anchor.literals().to_vec());
    let diagram = Separator { outer, inner: Vec::new(), clause, cubes: Vec::new() };
    let samples = context.meter.measure(Phase::NearbySampling, || {
        let (known, mut refuter) = (pool.since(0), Refuter::new(&diagram));
        let mut reachable = known.iter().rev().filter(|it| it.presumed_at().is_none());
        let (twin, lane) = reachable.find_map(|it| Some((it, refuter.refute(&it.block)?.first()?)))?;
        let start = Start::Resumed(vec![Some(twin.place(lane)); LANES]);
        Some(pool.runner.run(&[twin.block.lane(lane)], start, &mut context.rng))
    });
    let samples = samples.unwrap_or_default();
    pool.add(&samples);
    refute_goals(context, &samples);
    let refutation = samples.iter().find(|it| it.breaks(&obligation.lemma).is_some());
    refutation.inspect(|it| drop_refuted(context, &obligation.lemma, it)).is_some()
}

/// A sample that breaks the lemma, among those that it has not yet met. No goal is judged by presumed states.
pub fn find_refutation(context: &Context, lemma: &Lemma, evidence: &mut Evidence) -> Option<Sample> {
    let (samples, epoch) = (context.pool.since(evidence.tested), context.epoch(&context.board()));
    let counts = |it: &&Sample| if lemma.is_goal() { it.presumed_at().is_none() } else { it.counts_at(epoch) };
    let breaking = || samples.iter().rev().filter(counts).find(|it| it.breaks(lemma).is_some());
    let sample = context.meter.measure(Phase::Evaluation, breaking).cloned();
    if sample.is_none() {
        evidence.tested += samples.len();
    }
    sample
}

pub fn refute_goals(context: &Context, samples: &[Sample]) {
    for goal in &context.problem.goals {
        let breaking = || samples.iter().find(|it| it.breaks(goal).is_some());
        if let Some(sample) = context.meter.measure(Phase::Evaluation, breaking) {
            drop_refuted(context, goal, sample);
        }
    }
}

/// Whether these samples refuted any.
fn refute_lemmas(context: &Context, samples: &[Sample]) -> bool {
    let lemmas = context.board().frames.live().map(|it| it.lemma.clone()).filter(|it| !it.is_goal()).collect_vec();
    let refutations =
        lemmas.iter().filter_map(|lemma| Some((lemma, samples.iter().find(|it| it.breaks(lemma).is_some())?)));
    refutations.map(|(lemma, sample)| drop_refuted(context, lemma, sample)).count() > 0
}

/// `sample` breaks a lemma of the frames. If that is a goal, its execution is left to be reported.
pub fn drop_refuted(context: &Context, lemma: &Arc<Lemma>, sample: &Sample) {
    if context.board().frames.get(lemma.id).standing == Standing::Dropped {
        return;
    }
    record_refutation(context, lemma, sample);
    if let Some(claim) = lemma.claim() {
        return drop_goal(context, claim, lemma, sample);
    }
    let mut board = context.board();
    match sample.presumed_at() {
        None => board.drop_lemma(lemma.id, Standing::Dropped),
        Some(epoch) if epoch == context.epoch(&board) => board.drop_lemma(lemma.id, Standing::Suspended),
        Some(_) => {}
    }
}

/// From every search of the race. The leader reports it, and learns of it first, so that none concludes before that.
fn drop_goal(context: &Context, claim: ClaimId, goal: &Arc<Lemma>, sample: &Sample) {
    let execution = || Some(sample.place(sample.breaks(goal)?).path());
    let mut path = context.meter.measure(Phase::Traces, execution);
    for search in &context.race.searches {
        let (mut board, path) = (search.board(), path.take());
        if board.frames.get(goal.id).standing == Standing::Live {
            board.drop_lemma(goal.id, Standing::Dropped);
            board.counterexamples.extend(path.map(|path| Counterexample { claim, goal: goal.clone(), path }));
        }
    }
}

pub fn record_refutation(context: &Context, lemma: &Lemma, sample: &Sample) {
    context.meter.add(Count::LemmasRefuted, usize::from(!lemma.is_goal()));
    if let (None, Some(lane)) = (sample.presumed_at(), sample.breaks(lemma)) {
        context.pool.follow_up(sample, lane);
    }
    let state = || sample.state_that_breaks(lemma).map(|it| log::state(&context.problem.space, &it));
    info!(lemma = %lemma.id, by = sample.source(), "refuted in {}", Ticks::unmetered(state).unwrap_or_default());
}
