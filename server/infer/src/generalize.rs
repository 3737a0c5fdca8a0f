//! Inductive generalization: looks for a lemma that meets an obligation, one slice of one prefix at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_separate::{Search, Separation};

use crate::Ablation;
use crate::board::{Obligation, Open};
use crate::prefix_queue::Slice;
use crate::refine::{Candidate, Find};
use crate::stats::{Count, Phase};
use crate::worker::Worker;

const TIME_SLICE: Duration = Duration::from_millis(20);

impl Worker<'_> {
    pub fn separate(&mut self, obligation: &Arc<Obligation>, mut slice: Slice) {
        let (engine, start) = (self.engine, Instant::now());
        let prefix = &engine.prefixes[slice.prefix];
        self.sync_positives();
        let (mut search, result) = engine.stats.time(Phase::Separation, || {
            let mut search = slice.search.take().unwrap_or_else(|| {
                engine.stats.add(Count::Prefixes, 1);
                Box::new(Search::new(obligation.anchor.clone(), prefix.shape.clone(), self.rng.u64(..)))
            });
            // The universal search starts over after a pause, so its slices double.
            let length = if prefix.shape.inner.is_empty() { TIME_SLICE.max(slice.spent) } else { TIME_SLICE };
            let cancel = obligation.cancel.child(engine.options.uses(Ablation::TimeSlices).then_some(length));
            let result = search.separate(prefix.limits(slice.cost), &mut self.positives, &cancel);
            engine.stats.add(Count::Candidates, search.take_candidates());
            (search, result)
        });
        let mut board = engine.board();
        board.record.charge(slice.prefix, prefix, start.elapsed(), matches!(result, Separation::Found(_)));
        let is_this = |it: &Open| Arc::ptr_eq(&it.obligation, obligation);
        let Some(time) = board.open.iter().find(|it| is_this(it)).map(|it| it.prefixes.time_used() + start.elapsed())
        else {
            return;
        };
        let slice_time = start.elapsed();
        if let Separation::Found(separator) = &result {
            drop(board);
            let find = Find { search: &mut search, prefix, cost: slice.cost, time };
            let candidate = self.refine(obligation, find, separator.clone());
            board = engine.board();
            // Another worker's lemma may have met the obligation meanwhile.
            if let Some(Candidate { lemma, evidence }) = candidate.filter(|_| board.open.iter().any(is_this)) {
                engine.stats.add(Count::LemmasLearnt, 1);
                return board.learn(lemma, evidence);
            }
        }
        if let Some(open) = board.open.iter_mut().find(|it| is_this(it)) {
            slice.search = Some(search);
            open.prefixes.give_back(slice, &result, slice_time);
        }
    }
}
