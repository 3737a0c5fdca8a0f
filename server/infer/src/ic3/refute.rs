//! Tests lemmas and goals on reachable states, and drops those that are false.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_logic::Ticks;
use tracing::{debug, info};

use super::board::Counterexample;
use super::context::Context;
use super::frames::{Evidence, Standing};
use crate::lemma::Lemma;
use crate::meter::{Count, Phase};
use crate::sample::{Sample, Start, choose_sizes};
use crate::{log, tuning};

/// The task of sampling: some more runs, at one choice of sizes.
pub fn sample(context: &mut Context) {
    let (pool, board) = (&context.search.pool, context.board());
    let anchors = board.obligations.iter().map(|it| &it.obligation.path[0].layout.sizes);
    let searched = context.rng.choice(anchors.chain(&board.frames.bounds).collect_vec()).cloned().unwrap_or_default();
    drop(board);
    let (sizes, runs) = choose_sizes(&context.problem.space, &searched, &mut context.rng);
    let samples = context.meter.measure(Phase::Sampling, || {
        let samples = pool.explore(&sizes, runs, &mut context.rng);
        if pool.states() < tuning::LARGE_POOL || refute_lemmas(context, &samples) {
            pool.add(&samples);
        }
        samples
    });
    debug!(sizes = log::sizes(&context.problem.space, &sizes), blocks = samples.len(), "sampled");
    refute_goals(context, &samples);
}

/// Adds an execution to the pool, with runs from its states.
pub fn add_execution(context: &mut Context, path: &[State]) -> Vec<Sample> {
    let pool = &context.search.pool;
    let run = || pool.run(path, Start::Reached(path.to_vec()), &mut context.rng);
    let samples = context.meter.measure(Phase::NearbySampling, run);
    pool.add(&samples);
    refute_goals(context, &samples);
    samples
}

/// A sample that breaks the lemma, among those that it has not yet met. No goal is judged by presumed states.
pub fn find_refutation(context: &Context, lemma: &Lemma, evidence: &mut Evidence) -> Option<Sample> {
    let (samples, budget) = (context.search.pool.since(evidence.tested), context.board().budget);
    let counts = |it: &&Sample| if lemma.is_goal() { it.presumed_at().is_none() } else { it.counts_at(budget) };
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
    let execution = || Some(sample.place(sample.breaks(lemma)?).path());
    let counterexample = lemma.claim().and_then(|claim| {
        Some(Counterexample { claim, goal: lemma.clone(), path: context.meter.measure(Phase::Traces, execution)? })
    });
    let mut board = context.board();
    match sample.presumed_at() {
        _ if board.frames.get(lemma.id).standing == Standing::Dropped => {}
        None => {
            board.drop_lemma(lemma.id, Standing::Dropped);
            board.counterexamples.extend(counterexample);
        }
        Some(budget) if budget == board.budget => board.drop_lemma(lemma.id, Standing::Suspended),
        Some(_) => {}
    }
}

pub fn record_refutation(context: &Context, lemma: &Lemma, sample: &Sample) {
    context.meter.add(Count::LemmasRefuted, usize::from(!lemma.is_goal()));
    let state = || sample.state_that_breaks(lemma).map(|it| log::state(&context.problem.space, &it));
    info!(lemma = %lemma.id, by = sample.source(), "refuted in {}", Ticks::unmetered(state).unwrap_or_default());
}
