//! The search in a few numbers, for a status line.

use itertools::Itertools;

use crate::api::Progress;
use crate::ic3::{Level, Search};

pub fn progress(search: &Search) -> Progress {
    let (_, proved) = search.problem.findings.proved();
    let board = search.board();
    let levels = board.frames.levels();
    let finite =
        levels.iter().filter_map(|(_, level)| if let Level::Finite(steps) = level { Some(steps) } else { None });
    let tried = board.obligations.iter().flat_map(|it| {
        let next = it.queue.next(&search.learners, board.budget, &board.history);
        it.queue.running().chain(next.map(|(_, learner)| learner))
    });
    let names = tried.take(search.problem.threads()).map(|it| search.learners[it.0].language().name.clone());
    Progress {
        frames: finite.max().map_or(1, |highest| highest + 1),
        lemmas: levels.iter().filter(|(it, _)| !it.lemma.is_goal()).count(),
        proved,
        prefixes: names.dedup().collect(),
    }
}
