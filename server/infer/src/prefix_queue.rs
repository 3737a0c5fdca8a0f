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
    category: Category,
    family: usize,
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
    /// The time spent at that cost before.
    pub spent: Duration,

    /// `None` the first time.
    pub search: Option<Box<Search>>,
}

/// How the prefixes have done over all obligations.
#[derive(Default)]
pub(crate) struct Record {
    /// For each family, the seconds spent since it last gave a lemma.
    wasted: Vec<f64>,
    total: f64,
    /// For each family, by how much its costs count as higher for that.
    handicaps: Vec<usize>,
    /// The prefixes that have given a lemma. They go first among equals.
    winners: Vec<usize>,
    /// How many proofs outside EPR the plain checker could not decide.
    pub distrust: usize,
}

impl Record {
    /// Each rise in cost makes a search a few times longer, so this gives the families about equal shares.
    pub fn charge(&mut self, index: usize, prefix: &Prefix, time: Duration, has_won: bool) {
        self.wasted.resize(self.wasted.len().max(prefix.family + 1), 0.0);
        // The plainest families are never held back: nearly every proof is made of them.
        let is_excused = has_won || prefix.surcharge < 2;
        self.wasted[prefix.family] = if is_excused { 0.0 } else { self.wasted[prefix.family] + time.as_secs_f64() };
        self.total += time.as_secs_f64();
        self.winners.extend((has_won && !self.winners.contains(&index)).then_some(index));
        let allowance = 0.05 + self.total * 0.02;
        self.handicaps = self.wasted.iter().map(|it| (1.0 + it / allowance).log(2.5) as usize).collect();
    }
}

impl Slot {
    /// A prefix that is slow to rule out lets dearer ones go ahead, a little more the longer it takes.
    fn rank(&self, record: &Record) -> Option<usize> {
        let lateness = (1 + self.spent.as_millis() / 250).ilog2() as usize / 4;
        let distrust = if self.category == Category::OutsideEpr { record.distrust } else { 0 };
        Some(self.cost? + lateness + distrust + record.handicaps.get(self.family).unwrap_or(&0))
    }
}

impl PrefixQueue {
    pub fn new(prefixes: &[Prefix]) -> Self {
        let slot = |prefix: &Prefix| Slot {
            category: prefix.category,
            family: prefix.family,
            cost: Some(prefix.least_cost()),
            spent: Duration::ZERO,
            is_taken: false,

            search: None,
        };
        Self { slots: prefixes.iter().map(slot).collect(), used: Default::default() }
    }

    /// The rank and index of the prefix to work on next, among those that cost at most `budget`.
    pub fn next(&self, budget: usize, record: &Record) -> Option<(usize, usize)> {
        let mut best: Option<(usize, bool, Duration, Duration, usize)> = None;
        for (index, slot) in self.slots.iter().enumerate() {
            let is_open =
                |&cost: &usize| !slot.is_taken && cost <= budget && best.is_none_or(|(rank, ..)| cost <= rank);
            if let Some(rank) = slot.cost.filter(is_open).and_then(|_| slot.rank(record)) {
                let is_unproven = !(slot.spent.is_zero() && record.winners.contains(&index));
                let key = (rank, is_unproven, self.used[slot.category as usize], slot.spent, index);
                best = Some(best.map_or(key, |best| key.min(best)));
            }
        }
        best.map(|(rank, .., index)| (rank, index))
    }

    pub fn take(&mut self, prefix: usize) -> Slice {
        let slot = &mut self.slots[prefix];
        slot.is_taken = true;
        Slice { prefix, cost: slot.cost.unwrap_or_default(), spent: slot.spent, search: slot.search.take() }
    }

    pub fn give_back(&mut self, slice: Slice, result: &Separation, time: Duration) {
        let slot = &mut self.slots[slice.prefix];
        self.used[slot.category as usize] += time;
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
        let prefix = |&(category, surcharge): &(Category, usize)| Prefix {
            shape: shape.clone(),
            category,
            family: 0,
            surcharge,
        };
        PrefixQueue::new(&prefixes.iter().map(prefix).collect::<Vec<_>>())
    }

    /// Works on the next prefix, and says which it was and at what cost.
    fn work(queue: &mut PrefixQueue, result: Separation, milliseconds: u64) -> (usize, usize) {
        let slice = queue.take(queue.next(9, &Record::default()).unwrap().1);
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
        assert_eq!((queue.next(9, &Record::default()), queue.least_cost()), (None, Some(1)));
        queue.give_back(first, &Separation::Impossible, Duration::ZERO);
        assert_eq!(queue.least_cost(), None);
    }
}
