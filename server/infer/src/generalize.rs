//! Inductive generalization: looks for a lemma that meets an obligation, one slice of one prefix at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_separate::{Search, Separation};

use crate::Ablation;
use crate::board::Obligation;
use crate::prefix_queue::Slice;
use crate::refine::Find;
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
            let cancel = obligation.cancel.child(engine.options.uses(Ablation::TimeSlices).then_some(TIME_SLICE));
            let result = search.separate(prefix.limits(slice.cost), &mut self.positives, &cancel);
            engine.stats.add(Count::Candidates, search.take_candidates());
            (search, result)
        });
        if crate::knob!("LOG", 0) > 1.0 {
            eprintln!(
                "S {} {} {} {:?} {}",
                start.elapsed().as_secs_f64(),
                slice.cost,
                prefix
                    .shape
                    .inner
                    .iter()
                    .map(|it| if it.0 == pyv_logic::Quantifier::Forall { 'A' } else { 'E' })
                    .chain(['.'])
                    .collect::<String>()
                    + &format!("{}{}", prefix.shape.terms, prefix.shape.has_inner_clause),
                prefix.category,
                matches!(result, Separation::Found(_))
            );
        }
        let mut board = engine.board();
        let Some(index) = board.open.iter().position(|it| Arc::ptr_eq(&it.obligation, obligation)) else {
            return;
        };
        let Separation::Found(separator) = result else {
            slice.search = Some(search);
            return board.open[index].prefixes.give_back(slice, &result, start.elapsed());
        };
        // The obligation's other prefixes can stop. Its lemma stays busy until the new one is there.
        let open = board.open.remove(index);
        drop(board);
        obligation.cancel.cancel();
        let time = open.prefixes.time_used() + start.elapsed();
        let find = Find { search: &mut search, prefix, cost: slice.cost, time };
        let lemma = engine.stats.time(Phase::Refinement, || self.refine(obligation, find, separator));
        crate::log!(
            engine,
            "#{} for #{} cost {} {:?} depth {} {:.3}s: {}",
            lemma.id,
            obligation.lemma.id,
            slice.cost,
            obligation.path[0].layout.sizes,
            obligation.path.len(),
            time.as_secs_f64(),
            engine.text(&lemma)
        );
        let mut board = engine.board();
        board.frames.get_mut(obligation.lemma.id).is_busy = false;
        if board.frames.admits(&obligation.path[0]) {
            engine.stats.add(Count::LemmasLearnt, 1);
            board.learn(lemma, self.synced.0);
        }
    }
}
