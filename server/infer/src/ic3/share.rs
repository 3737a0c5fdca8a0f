//! What one search has proved in the bounded universes, the others of its race need not learn.

use itertools::Itertools;

use super::context::Context;
use super::frames::{Entry, Level};

/// Takes over the lemmas that the other searches have at infinity, with their supports, and the pushes of goals
/// that rest on goals alone.
pub fn import_proved(context: &Context) {
    for other in context.race.searches.iter().filter(|it| !std::ptr::eq(*it, context.search)) {
        let board = other.board();
        let proved = board.frames.levels().into_iter().filter(|(_, level)| *level == Level::Infinity);
        let proved = proved.map(|(it, _)| (it.lemma.clone(), it.evidence.clone())).collect_vec();
        let is_among_goals = |it: &&Entry| {
            let mut lemmas = it.evidence.support().chain([it.lemma.id]);
            board.frames.is_pushed(it) && lemmas.all(|id| board.frames.get(id).lemma.is_goal())
        };
        let among_goals = board.frames.live().filter(is_among_goals);
        let among_goals = among_goals.map(|it| (it.lemma.clone(), it.evidence.clone())).collect_vec();
        drop(board);
        // One outside EPR may hold in finite universes only, and the rest may rest on it.
        if !proved.iter().any(|(lemma, _)| lemma.is_outside_epr()) {
            context.board().import(proved);
        }
        context.board().import(among_goals);
    }
}
