//! The next step of IC3: the paper's learning and heuristic tasks (section 5.5).

use itertools::Itertools;

use super::task::Task;
use crate::generalize::{Learner, LearnerId};
use crate::ic3::{Board, Entry};
use crate::lemma::LemmaId;
use crate::tuning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    /// The goals, and the lemmas that they rest on.
    Learning,
    /// Small lemmas too that nothing needs yet.
    Heuristic,
}

/// `None` if other workers have all that there is to do.
pub fn next_step(board: &mut Board, learners: &[Box<dyn Learner>], focus: Focus) -> Option<Task> {
    let needed = board.frames.needed().iter().map(|it| it.lemma.id).collect_vec();
    let spent =
        board.obligations.iter().position(|it| needed.contains(&it.obligation.lemma.id) && it.is_spent(board.budget));
    if let Some(index) = spent {
        return Some(Task::Backtrack(board.obligations.remove(index)));
    }
    let unpushed = smallest_unpushed(board, &needed, focus);
    let cheapest = cheapest_query(board, learners, &needed, focus);
    if let Some((_, index, learner)) = cheapest.filter(|&(rank, ..)| unpushed.is_none() || rank <= tuning::EAGER_COST) {
        let open = &mut board.obligations[index];
        return Some(Task::Block(open.obligation.clone(), open.queue.take(learner)));
    }
    let entry = board.frames.get_mut(unpushed?);
    entry.is_busy = true;
    Some(Task::Push(entry.lemma.clone(), entry.evidence.clone()))
}

fn smallest_unpushed(board: &Board, needed: &[LemmaId], focus: Focus) -> Option<LemmaId> {
    let entries: Vec<&Entry> = match focus {
        Focus::Learning => needed.iter().map(|&id| board.frames.get(id)).collect(),
        Focus::Heuristic => board.frames.live().collect(),
    };
    let waiting = entries.into_iter().filter(|it| !it.is_busy && !board.frames.is_pushed(it));
    waiting.min_by_key(|it| (it.repairs, !it.is_suspect, it.lemma.atoms)).map(|it| it.lemma.id)
}

/// Its rank, the index of its obligation, and its learner.
fn cheapest_query(
    board: &Board,
    learners: &[Box<dyn Learner>],
    needed: &[LemmaId],
    focus: Focus,
) -> Option<(usize, usize, LearnerId)> {
    let obligations = board.obligations.iter().enumerate();
    let wanted = obligations.filter(|(_, it)| focus == Focus::Heuristic || needed.contains(&it.obligation.lemma.id));
    let queries = wanted.zip(1_u32..).filter_map(|((index, it), place)| {
        let (rank, learner) = it.queue.next(learners, it.budget(board.budget), &board.history)?;
        Some((rank + (f64::from(place).log2() * tuning::COST_PER_AGE_DOUBLING) as usize, index, learner))
    });
    queries.min()
}
