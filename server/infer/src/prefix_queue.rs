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
