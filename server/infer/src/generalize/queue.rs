//! Breadth-first search over the languages of one obligation, in slices of work: the paper's `next-prefix`.

use pyv_logic::Ticks;

use super::history::History;
use super::learner::{Category, Generalization, Language, Learner, LearnerId, Query};
use crate::tuning;

pub struct Queue {
    /// One for each learner.
    slots: Vec<Slot>,
    /// The work spent in each category.
    spent: [Ticks; Category::OutsideEpr as usize + 1],
}

struct Slot {
    /// No cheaper formula of the language will do. `None` if none at all does.
    cost: Option<usize>,
    /// The work spent at that cost.
    spent: Ticks,
    /// The parts of the query that wait for a worker, and the number that have one. Neither, until it starts.
    waiting: Vec<Box<dyn Query>>,
    running: usize,
}

/// The right to go on with one query, or one part of it.
pub struct Slice {
    pub learner: LearnerId,
    pub cost: usize,
    /// `None` if it has yet to start.
    pub query: Option<Box<dyn Query>>,
}

/// Among the languages of an obligation, the least goes next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    rank: usize,
    /// A language that has given a lemma before goes first among equals, for one slice.
    is_unproven: bool,
    spent_in_category: Ticks,
    spent: Ticks,
    learner: LearnerId,
}

impl Slot {
    fn is_available(&self) -> bool {
        self.running == 0 || !self.waiting.is_empty()
    }

    fn lateness(&self) -> usize {
        ((1 + self.spent.0 / tuning::LATENESS_UNIT.0).ilog2() / tuning::DOUBLINGS_PER_LATENESS) as usize
    }
}

impl Queue {
    pub fn new(learners: &[Box<dyn Learner>]) -> Self {
        let slot = |cost: usize| Slot { cost: Some(cost), spent: Ticks::ZERO, waiting: Vec::new(), running: 0 };
        Self { slots: learners.iter().map(|it| slot(it.language().least_cost)).collect(), spent: Default::default() }
    }

    /// Whose turn it is among the languages that have a formula within `budget`, and its rank: its cost with handicaps.
    pub fn next(&self, learners: &[Box<dyn Learner>], budget: usize, history: &History) -> Option<(usize, LearnerId)> {
        let mut best: Option<Priority> = None;
        for (index, (slot, learner)) in self.slots.iter().zip(learners).enumerate() {
            let (language, learner) = (learner.language(), LearnerId(index));
            let limit = best.map_or(budget, |it| it.rank.min(budget));
            // The learners are sorted by it.
            if language.least_cost > limit {
                break;
            }
            if let Some(cost) = slot.cost.filter(|&cost| cost <= limit && slot.is_available()) {
                let priority = Priority {
                    rank: cost + slot.lateness() + history.handicap(language),
                    is_unproven: !(slot.spent == Ticks::ZERO && history.has_won(learner)),
                    spent_in_category: self.spent[language.category as usize],
                    spent: slot.spent,
                    learner,
                };
                best = Some(best.map_or(priority, |it| it.min(priority)));
            }
        }
        best.map(|it| (it.rank, it.learner))
    }

    pub fn take(&mut self, learner: LearnerId) -> Slice {
        let slot = &mut self.slots[learner.0];
        slot.running += 1;
        Slice { learner, cost: slot.cost.unwrap_or_default(), query: slot.waiting.pop() }
    }

    /// Ends a slice that gave no lemma. A query that needs another is split, until it has a part for each of `workers`.
    pub fn give_back(
        &mut self,
        (learner, language): (LearnerId, &Language),
        mut query: Box<dyn Query>,
        result: &Generalization,
        work: Ticks,
        workers: usize,
    ) {
        let slot = &mut self.slots[learner.0];
        self.spent[language.category as usize] += work;
        slot.running -= 1;
        slot.spent += work;
        let other_parts = slot.running + slot.waiting.len();
        match (result, slot.cost) {
            (Generalization::Impossible, _) | (_, None) => (slot.cost, slot.waiting) = (None, Vec::new()),
            (Generalization::TooLarge, Some(_)) if other_parts > 0 => {}
            (Generalization::TooLarge, Some(cost)) => {
                (slot.cost, slot.spent, slot.waiting) = (Some(cost + 1), Ticks::ZERO, vec![query]);
            }
            (Generalization::Paused | Generalization::Found(_), Some(_)) => {
                slot.waiting.extend(if other_parts + 1 < workers { query.split() } else { None });
                slot.waiting.push(query);
            }
        }
    }

    /// No cheaper lemma meets the obligation. `None` if none at all does.
    pub fn least_cost(&self) -> Option<usize> {
        self.slots.iter().filter_map(|it| it.cost).min()
    }

    pub fn spent(&self) -> Ticks {
        self.spent.iter().copied().sum()
    }

    pub fn running(&self) -> impl Iterator<Item = LearnerId> {
        (0..self.slots.len()).filter(|&it| self.slots[it].running > 0).map(LearnerId)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use pyv_logic::{Cancel, Term};
    use pyv_separate::{Anchor, Positives};

    use super::super::learner::{Constraint, Family};
    use super::*;
    use crate::arithmetic::Atoms;

    /// The queue never runs a query, so these only have to be told apart and split.
    struct Idle;

    impl Query for Idle {
        fn resume(&mut self, _: usize, _: &mut Positives, _: &Cancel) -> Generalization {
            Generalization::Paused
        }
        fn strengthen(&self, _: &mut Positives, _: &Cancel) -> Option<Term> {
            None
        }
        fn skip(&mut self) {}
        fn constrain(&mut self, _: Constraint) {}
        fn retract(&mut self) {}
        fn split(&mut self) -> Option<Box<dyn Query>> {
            Some(Box::new(Self))
        }
        fn take_candidates(&mut self) -> usize {
            0
        }
    }

    impl Learner for Language {
        fn language(&self) -> &Language {
            self
        }
        fn start(&self, _: &Arc<Atoms>, _: &Arc<Anchor>, _: u64) -> Box<dyn Query> {
            Box::new(Idle)
        }
    }

    struct Fixture {
        learners: Vec<Box<dyn Learner>>,
        queue: Queue,
        workers: usize,
    }

    impl Fixture {
        fn new(languages: &[(Category, usize)]) -> Self {
            let learner = |&(category, least_cost): &(Category, usize)| -> Box<dyn Learner> {
                Box::new(Language { name: String::new(), category, family: Family::Clauses, surcharge: 0, least_cost })
            };
            let learners: Vec<_> = languages.iter().map(learner).collect();
            Self { queue: Queue::new(&learners), learners, workers: 1 }
        }

        fn take(&mut self) -> Option<Slice> {
            Some(self.queue.take(self.queue.next(&self.learners, 9, &History::default())?.1))
        }

        /// Says which learner the slice was of, and at what cost.
        fn end(&mut self, slice: Slice, result: Generalization, millions: u64) -> (usize, usize) {
            let learner = (slice.learner, self.learners[slice.learner.0].language());
            self.queue.give_back(learner, Box::new(Idle), &result, Ticks::millions(millions), self.workers);
            (slice.learner.0, slice.cost)
        }

        fn work(&mut self, result: Generalization, millions: u64) -> (usize, usize) {
            let slice = self.take().unwrap();
            self.end(slice, result, millions)
        }
    }

    const TWO: [(Category, usize); 2] = [(Category::Universal, 1), (Category::OneAlternation, 2)];

    #[test]
    fn the_search_is_breadth_first_in_cost() {
        let mut fixture = Fixture::new(&TWO);
        let done: Vec<_> = (0..5).map(|_| fixture.work(Generalization::TooLarge, 1)).collect();
        assert!(done.is_sorted_by_key(|it| it.1) && done.contains(&(1, 3)) && done.contains(&(0, 3)), "{done:?}");
    }

    #[test]
    fn categories_share_the_work_however_many_languages_they_have() {
        let many = (Category::OneAlternation, 1);
        let mut fixture = Fixture::new(&[many, many, many, (Category::Universal, 1)]);
        assert_eq!((0..12).filter(|_| fixture.work(Generalization::Paused, 10).0 == 3).count(), 6);
    }

    #[test]
    fn a_slow_language_does_not_stall_dearer_ones() {
        let mut fixture = Fixture::new(&TWO);
        assert!((0..100).any(|_| fixture.work(Generalization::Paused, 1000).0 == 1));
    }

    #[test]
    fn two_workers_get_different_languages_and_impossible_ones_are_gone() {
        let mut fixture = Fixture::new(&TWO);
        let first = fixture.take().unwrap();
        assert_eq!(fixture.work(Generalization::Impossible, 1).0, 1);
        assert!(fixture.take().is_none() && fixture.queue.least_cost() == Some(1));
        fixture.end(first, Generalization::Impossible, 0);
        assert_eq!(fixture.queue.least_cost(), None);
    }

    #[test]
    fn a_long_query_is_shared_and_its_cost_rises_once_every_part_is_done() {
        let mut fixture = Fixture { workers: 2, ..Fixture::new(&TWO[..1]) };
        fixture.work(Generalization::Paused, 1);
        let [first, second] = [fixture.take().unwrap(), fixture.take().unwrap()];
        assert!(fixture.take().is_none());
        fixture.end(first, Generalization::TooLarge, 1);
        assert!(fixture.take().is_none() && fixture.queue.least_cost() == Some(1));
        fixture.end(second, Generalization::TooLarge, 1);
        assert_eq!(fixture.take().unwrap().cost, 2);
    }
}
