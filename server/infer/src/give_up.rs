//! What to do about a state that no lemma within the budget blocks.
//!
//! As far as such lemmas can tell, the state is reachable. If no goal breaks from there on, it is
//! presumed so, and the lemmas that do break are set aside: they were a wrong turn. If a goal does
//! break, the state must be blocked: its search goes on further, and at last the budget goes up.

use itertools::Itertools;

use crate::board::Open;
use crate::frames::Standing;
use crate::sample::Start;
use crate::stats::{Count, Phase};
use crate::worker::Worker;

const MAX_BUDGET: usize = 24;
/// With more than this under one budget, the budget is the likelier culprit.
const MAX_PRESUMPTIONS: usize = 8;

impl Worker<'_> {
    pub fn give_up(&mut self, mut open: Open) {
        let (obligation, is_final) = (open.obligation.clone(), open.prefixes.least_cost().is_none());
        let engine = self.engine;
        let budget = engine.board().budget;
        let run = || engine.samples.run(&obligation.path, Start::Presumed(budget), &mut self.rng);
        let samples = engine.stats.time(Phase::NearbySampling, run);
        let mut board = engine.board();
        board.frames.get_mut(obligation.lemma.id).is_busy = false;
        if board.budget != budget
            || !board.frames.admits(&obligation.path[0])
            || board.frames.get(obligation.lemma.id).standing != Standing::Live
        {
            return;
        }
        let goals = board.frames.live().filter_map(|it| Some((it.lemma.claim()?, &it.lemma)));
        let broken = goals.filter(|(_, goal)| samples.iter().any(|it| it.breaks(goal).is_some()));
        let broken = broken.map(|(claim, goal)| (claim, goal.id)).collect_vec();
        if broken.is_empty() && (board.presumptions < MAX_PRESUMPTIONS || budget >= MAX_BUDGET) {
            engine.stats.add(Count::Presumptions, 1);
            board.presumptions += 1;
            engine.samples.add(&samples);
            board.drop_lemma(obligation.lemma.id, Standing::Suspended);
        } else if !broken.is_empty() && !open.is_must {
            open.is_must = true;
            board.reopen(open);
        } else if budget < MAX_BUDGET {
            if board.raise_budget() {
                board.reopen(open);
            }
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
