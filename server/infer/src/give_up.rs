//! What to do about a state that no lemma within the budget blocks.
//!
//! As far as such lemmas can tell, the state is reachable. If no goal breaks from there on, it is
//! presumed so, and the lemmas that do break are set aside: they were a wrong turn. If a goal does
//! break, the state must be blocked, and the budget goes up.

use itertools::Itertools;

use crate::board::Obligation;
use crate::frames::Standing;
use crate::sample::Start;
use crate::stats::{Count, Phase};
use crate::worker::Worker;

const MAX_BUDGET: usize = 24;

impl Worker<'_> {
    /// With `is_final`, no dearer lemma blocks the state either.
    pub fn give_up(&mut self, obligation: &Obligation, is_final: bool) {
        let engine = self.engine;
        let budget = engine.board().budget;
        let run = || engine.samples.run(&obligation.path, Start::Presumed(budget), &mut self.rng);
        let samples = engine.stats.time(Phase::NearbySampling, run);
        let mut board = engine.board();
        board.frames.get_mut(obligation.lemma.id).is_busy = false;
        if board.budget != budget {
            return;
        }
        let goals = board.frames.live().filter_map(|it| Some((it.lemma.claim()?, &it.lemma)));
        let broken = goals.filter(|(_, goal)| samples.iter().any(|it| it.breaks(goal).is_some()));
        let broken = broken.map(|(claim, goal)| (claim, goal.id)).collect_vec();
        crate::log!(
            engine,
            "give up on #{} budget {budget} must {broken:?} {:?} depth {}",
            obligation.lemma.id,
            obligation.path[0].layout.sizes,
            obligation.path.len()
        );
        if broken.is_empty() && (board.presumptions < crate::knob!("PRESUME", 8) as usize || budget >= MAX_BUDGET) {
            engine.stats.add(Count::Presumptions, 1);
            board.presumptions += 1;
            engine.samples.add(&samples);
            board.drop_lemma(obligation.lemma.id, Standing::Suspended);
        } else if budget < MAX_BUDGET {
            board.raise_budget();
        } else {
            let reason = if is_final {
                "no invariant of the allowed form proves it, and no trace that breaks it was found"
            } else {
                "no invariant of the allowed size proves it, and no trace that breaks it was found"
            };
            for (claim, id) in broken {
                board.drop_lemma(id, Standing::Dropped);
                board.abandoned.push((claim, reason));
            }
        }
    }
}
