//! What one search has proved in the bounded universes, the others of its race need not learn.

use itertools::Itertools;

use super::context::Context;
use super::frames::Level;

/// Takes over the lemmas that the other searches have at infinity, with their supports.
pub fn import_proved(context: &Context) {
    for other in context.race.searches.iter().filter(|it| !std::ptr::eq(*it, context.search)) {
        let board = other.board();
        let proved = board.frames.levels().into_iter().filter(|(_, level)| *level == Level::Infinity);
        let proved = proved.map(|(it, _)| (it.lemma.clone(), it.evidence.clone())).collect_vec();
        drop(board);
        // One outside EPR may hold in finite universes only, and the rest may rest on it.
        if !proved.iter().any(|(lemma, _)| lemma.is_outside_epr()) {
            context.board().import(proved);
        }
    }
}
