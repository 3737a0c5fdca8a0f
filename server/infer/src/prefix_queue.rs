//! Breadth-first search over the prefixes of one obligation, in time slices.

use std::time::Duration;

use pyv_separate::{Search, Separation};

use crate::prefixes::{Category, Prefix};

pub(crate) struct PrefixQueue {
    /// One for each prefix.
    slots: Vec<Slot>,
    /// The time used by each category.
    used: [Duration; 4],
}

struct Slot {
    category: usize,
    /// Added to the cost, to put the prefix further back.
    handicap: usize,
    /// No cheaper lemma has this prefix. `None` if none at all does.
    cost: Option<usize>,
    /// The time spent at that cost.
    spent: Duration,
    is_taken: bool,
    search: Option<Box<Search>>,
}

/// The right to go on with one prefix.
pub(crate) struct Slice {
    pub prefix: usize,
    pub cost: usize,
    /// `None` the first time.
    pub search: Option<Box<Search>>,
}

impl Slot {
    /// A prefix that is slow to rule out lets dearer ones go ahead, a little more the longer it takes.
    fn rank(&self) -> Option<usize> {
        Some(
            self.cost?
                + self.handicap
                + ((1.0 + self.spent.as_secs_f64() / crate::knob!("LATE", 0.25)).log2() / crate::knob!("LATED", 4))
                    as usize,
        )
    }
}

impl PrefixQueue {
    /// Prefixes outside EPR wait for lemmas that are dearer by `distrust`.
    pub fn new(prefixes: &[Prefix], distrust: usize) -> Self {
        let slot = |prefix: &Prefix| Slot {
            category: prefix.category as usize,
            handicap: if prefix.category == Category::OutsideEpr { distrust } else { 0 },
            cost: Some(prefix.least_cost()),
            spent: Duration::ZERO,
            is_taken: false,
            search: None,
        };
        Self { slots: prefixes.iter().map(slot).collect(), used: Default::default() }
    }

    /// The rank and index of the prefix to work on next, among those that cost at most `budget`.
    pub fn next(&self, budget: usize) -> Option<(usize, usize)> {
        let open =
            self.slots.iter().enumerate().filter(|(_, it)| !it.is_taken && it.cost.is_some_and(|it| it <= budget));
        let ranked = open.filter_map(|(index, it)| Some((it.rank()?, self.used[it.category], it.spent, index)));
        ranked.min().map(|(rank, _, _, index)| (rank, index))
    }

    pub fn take(&mut self, prefix: usize) -> Slice {
        let slot = &mut self.slots[prefix];
        slot.is_taken = true;
        Slice { prefix, cost: slot.cost.unwrap_or_default(), search: slot.search.take() }
    }

    pub fn give_back(&mut self, slice: Slice, result: &Separation, time: Duration) {
        let slot = &mut self.slots[slice.prefix];
        self.used[slot.category] += time;
        (slot.is_taken, slot.search) = (false, slice.search);
        match result {
            Separation::TooLarge => (slot.cost, slot.spent) = (Some(slice.cost + 1), Duration::ZERO),
            Separation::Impossible => (slot.cost, slot.search) = (None, None),
            Separation::Paused | Separation::Found(_) => slot.spent += time,
        }
    }

    /// No cheaper lemma meets the obligation. `None` if none at all does.
    pub fn least_cost(&self) -> Option<usize> {
        self.slots.iter().filter_map(|it| it.cost).min()
    }

    pub fn time_used(&self) -> Duration {
        self.used.iter().sum()
    }

    pub fn taken(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&it| self.slots[it].is_taken)
    }
}

#[cfg(test)]
mod tests {
    use pyv_separate::Shape;

    use super::*;

    fn queue(prefixes: &[(Category, usize)]) -> PrefixQueue {
        let shape = Shape { inner: Vec::new(), terms: 1, has_inner_clause: true, scope: Vec::new(), pushes_down: true };
        let prefix = |&(category, surcharge): &(Category, usize)| Prefix { shape: shape.clone(), category, surcharge };
        PrefixQueue::new(&prefixes.iter().map(prefix).collect::<Vec<_>>(), 0)
    }

    /// Works on the next prefix, and says which it was and at what cost.
    fn work(queue: &mut PrefixQueue, result: Separation, milliseconds: u64) -> (usize, usize) {
        let slice = queue.take(queue.next(9).unwrap().1);
        let done = (slice.prefix, slice.cost);
        queue.give_back(slice, &result, Duration::from_millis(milliseconds));
        done
    }

    #[test]
    fn the_search_is_breadth_first_in_cost() {
        let mut queue = queue(&[(Category::Universal, 0), (Category::OneAlternation, 1)]);
        let done: Vec<_> = (0..5).map(|_| work(&mut queue, Separation::TooLarge, 1)).collect();
        assert!(done.is_sorted_by_key(|it| it.1) && done.contains(&(1, 3)) && done.contains(&(0, 3)), "{done:?}");
    }

    #[test]
    fn categories_share_the_time_however_many_prefixes_they_have() {
        let many = (Category::OneAlternation, 0);
        let mut queue = queue(&[many, many, many, (Category::Universal, 0)]);
        assert_eq!((0..12).filter(|_| work(&mut queue, Separation::Paused, 10).0 == 3).count(), 6);
    }

    #[test]
    fn a_slow_prefix_does_not_stall_dearer_ones() {
        let mut queue = queue(&[(Category::Universal, 0), (Category::OneAlternation, 1)]);
        assert!((0..100).any(|_| work(&mut queue, Separation::Paused, 1000).0 == 1));
    }

    #[test]
    fn two_workers_get_different_prefixes_and_impossible_ones_are_gone() {
        let mut queue = queue(&[(Category::Universal, 0), (Category::OneAlternation, 1)]);
        let first = queue.take(0);
        assert_eq!(work(&mut queue, Separation::Impossible, 1).0, 1);
        assert_eq!((queue.next(9), queue.least_cost()), (None, Some(1)));
        queue.give_back(first, &Separation::Impossible, Duration::ZERO);
        assert_eq!(queue.least_cost(), None);
    }
}
