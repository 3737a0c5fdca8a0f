//! The leading searches in a few numbers, for a status line.

use itertools::Itertools;

use crate::api::Progress;
use crate::ic3::{Level, Race};

pub fn progress(races: &[Race]) -> Progress {
    let mut progress = Progress { frames: 1, ..Progress::default() };
    for race in races {
        let (problem, search) = (race.problem, race.leader());
        progress.proved += problem.findings.proved(problem.part).1;
        let board = search.board();
        for (entry, level) in board.frames.levels() {
            progress.lemmas += usize::from(!entry.lemma.is_goal());
            if let Level::Finite(steps) = level {
                progress.frames = progress.frames.max(steps + 1);
            }
        }
        let tried = board.obligations.iter().filter(|_| !problem.cancel.is_stopped()).flat_map(|it| {
            let next = it.queue.next(&search.learners, board.budget, &board.history);
            it.queue.running().chain(next.map(|(_, learner)| learner))
        });
        let names = tried.take(problem.options.workers() - progress.prefixes.len());
        progress.prefixes.extend(names.map(|it| search.learners[it.0].language().name.clone()).dedup());
    }
    progress
}
