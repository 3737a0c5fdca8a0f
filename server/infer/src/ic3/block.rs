//! Looks for a lemma that meets an obligation, for one slice of one language.

use pyv_logic::Ticks;
use tracing::{debug, info};

use super::context::Context;
use super::obligation::Obligation;
use super::refine::{Candidate, Find, refine};
use crate::api::Ablation;
use crate::generalize::{Generalization, Slice};
use crate::meter::{Count, Phase};
use crate::{log, tuning};

pub fn block(context: &mut Context, obligation: &Obligation, Slice { learner: id, cost, query }: Slice) {
    context.catch_up_with_samples();
    let (meter, learner, began) = (context.meter, &context.search.learners[id.0], Ticks::now());
    let language = learner.language();
    let length = if context.uses(Ablation::TimeSlices) { Some(tuning::SLICE) } else { context.cancel.work_left() };
    let cancel = length.map_or(obligation.cancel.clone(), |it| obligation.cancel.within(it));
    let mut query = query.unwrap_or_else(|| {
        meter.add(Count::Prefixes, 1);
        learner.start(context.atoms(), &obligation.anchor, context.rng.u64(..))
    });
    let result = meter.measure(Phase::Separation, || query.resume(cost, &mut context.samples.positives, &cancel));
    meter.add(Count::Candidates, query.take_candidates());
    let work = began.elapsed();
    debug!(obligation = %obligation.id, prefix = language.name, cost, work = %log::work(work), "{}", result.name());

    let mut board = context.board();
    board.history.record(id, language, work, matches!(result, Generalization::Found(_)));
    let Some(spent) = board.find(obligation.id).map(|it| it.queue.spent() + work) else {
        return;
    };
    if let Generalization::Found(term) = &result {
        drop(board);
        let candidate = refine(context, obligation, Find { query: &mut *query, language, cost, spent }, term.clone());
        board = context.board();
        // Another worker's lemma may have met the obligation meanwhile.
        if let Some(Candidate { lemma, evidence }) = candidate.filter(|_| board.find(obligation.id).is_some()) {
            meter.add(Count::LemmasLearnt, 1);
            info!(
                lemma = %lemma.id,
                obligation = %obligation.id,
                cost,
                search = %log::work(spent),
                refinement = %log::work(began.elapsed() - work),
                "learnt {}",
                context.problem.text(&lemma),
            );
            return board.learn(lemma, evidence);
        }
    }
    let workers = if context.uses(Ablation::SharedQueries) { context.problem.options.workers() } else { 1 };
    if let Some(open) = board.find(obligation.id) {
        open.queue.give_back((id, language), query, &result, work, workers);
    }
}
