//! The universal case without SAT. As in UPDR (Karbyshev et al., CAV 2015), a clause is a part of
//! the negation of the anchor's diagram. Here it must have a difference from every example, so it is
//! a hitting set. Branching on the example with the fewest differences left finds one far sooner than
//! clause learning, which is poor at counting.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use pyv_logic::Cancel;

use crate::{Anchor, Limits, Literal, Positives, Refuter, Separation, Separator, work};

/// Looking at the token at every node would show in a profile.
const NODES_PER_LOOK: usize = 256;

/// A depth-first search that can pause, and can hand half of what is left to another worker.
pub struct ClauseSearch {
    anchor: Arc<Anchor>,
    /// Those that `open` was made for.
    limits: Option<Limits>,
    /// The branches that are left, the next one last.
    open: Vec<Branch>,
    /// The sets of literals to hit: the mutable ones, and then the differences of each of the anchor's examples.
    sets: Vec<FixedBitSet>,
    /// No clause may have all the literals of one of these.
    skipped: Vec<Vec<usize>>,
    rng: fastrand::Rng,
    candidates: usize,
}

/// The clauses that have all of `chosen`, and otherwise only literals of `allowed`.
struct Branch {
    chosen: Vec<usize>,
    allowed: FixedBitSet,
    /// Those of the first `seen` sets that `chosen` does not hit.
    missed: Vec<usize>,
    seen: usize,
}

impl ClauseSearch {
    pub fn new(anchor: Arc<Anchor>, seed: u64) -> Self {
        // The language rejects an invariant with no mutable symbol.
        let mut mutable = FixedBitSet::with_capacity(anchor.literals.len());
        mutable.extend((0..anchor.literals.len()).filter(|&it| anchor.literals[it].atom.is_mutable(&anchor.tables)));
        let rng = fastrand::Rng::with_seed(seed);
        Self { anchor, limits: None, open: Vec::new(), sets: vec![mutable], skipped: Vec::new(), rng, candidates: 0 }
    }

    /// Keeps to the clauses that read a table which may only be a premise.
    pub fn with_a_premise(mut self) -> Self {
        let anchor = &self.anchor;
        self.sets[0].clear();
        self.sets[0]
            .extend((0..anchor.literals.len()).filter(|&it| !anchor.literals[it].atom.may_go_anywhere(&anchor.usage)));
        self
    }

    /// The number of candidates tried since this was last asked.
    pub fn take_candidates(&mut self) -> usize {
        std::mem::take(&mut self.candidates)
    }

    /// Looks for a clause that is false at the anchor and true in `positives`. Under the same limits
    /// as the last call it goes on from there, and under others it starts over.
    pub fn separate(&mut self, limits: Limits, positives: &mut Positives, cancel: &Cancel) -> Separation {
        if self.limits.replace(limits) != Some(limits) {
            let mut allowed = FixedBitSet::with_capacity(self.anchor.literals.len());
            allowed.insert_range(..);
            self.open = vec![Branch { chosen: Vec::new(), allowed, missed: Vec::new(), seen: 0 }];
        }
        self.take_new_examples();
        let mut nodes = 0_usize;
        while let Some(branch) = self.open.last_mut() {
            branch.catch_up(&self.sets);
            nodes += 1;
            if (branch.missed.is_empty() || nodes.is_multiple_of(NODES_PER_LOOK)) && cancel.is_stopped() {
                return Separation::Paused;
            }
            if self.skipped.iter().any(|skipped| skipped.iter().all(|it| branch.chosen.contains(it))) {
                self.open.pop();
            } else if branch.missed.is_empty() {
                let clause = branch.chosen.iter().map(|&it| self.anchor.literals[it].clone()).collect();
                if let Some(separator) = self.test(clause, positives) {
                    return Separation::Found(separator);
                }
            } else if let Some(child) = branch.next_child(&self.anchor, &self.sets, limits) {
                self.open.push(child);
            } else {
                self.open.pop();
            }
        }
        if self.sets.iter().any(FixedBitSet::is_clear) { Separation::Impossible } else { Separation::TooLarge }
    }

    /// Goes past the clause just found, and those that only add to it.
    pub fn skip(&mut self) {
        self.skipped.extend(self.open.pop().map(|it| it.chosen));
    }

    /// Gives away about half of what is left under the present limits. There is no clause within them
    /// once neither half has one. The halves share their examples.
    pub fn split(&mut self) -> Option<Self> {
        let (limits, depth) = (self.limits?, self.open.first()?.chosen.len());
        let count_siblings = |open: &[Branch]| open.iter().take_while(|it| it.chosen.len() == depth).count();
        let siblings: Vec<Branch> = if count_siblings(&self.open) > 1 {
            self.open.drain(..count_siblings(&self.open)).collect()
        } else if self.open[0].missed.is_empty() {
            return None;
        } else {
            let mut top = self.open.remove(0);
            let mut children: Vec<_> =
                std::iter::from_fn(|| top.next_child(&self.anchor, &self.sets, limits)).collect();
            children.reverse();
            children
        };
        // Earlier siblings allow more literals and are larger, so they are dealt out in turn.
        let mut hands = [Vec::new(), Vec::new()];
        siblings.into_iter().enumerate().for_each(|(index, branch)| hands[index % 2].push(branch));
        let [kept, given] = hands;
        self.open.splice(..0, kept);
        let (anchor, sets, rng) = (self.anchor.clone(), self.sets.clone(), self.rng.fork());
        let (limits, skipped) = (Some(limits), self.skipped.clone());
        (!given.is_empty()).then_some(Self { anchor, limits, open: given, sets, skipped, rng, candidates: 0 })
    }

    /// The clause hits every known set. Either it separates, or there is one more set.
    fn test(&mut self, clause: Vec<Literal>, positives: &mut Positives) -> Option<Separator> {
        self.candidates += 1;
        let separator =
            Separator { outer: self.anchor.variables.clone(), inner: Vec::new(), clause, cubes: Vec::new() };
        let refutation = self.anchor.new_example(&mut Refuter::new(&separator), positives, &mut self.rng);
        self.take_new_examples();
        refutation.is_none().then(|| separator.tidy())
    }

    fn take_new_examples(&mut self) {
        let examples = self.anchor.examples();
        self.sets.extend(examples[self.sets.len() - 1..].iter().map(|example| example.differences.clone()));
    }
}

impl Branch {
    fn catch_up(&mut self, sets: &[FixedBitSet]) {
        let is_missed = |&set: &usize| self.chosen.iter().all(|&literal| !sets[set].contains(literal));
        self.missed.extend((self.seen..sets.len()).filter(is_missed));
        (work::SET_LOOKUP * (sets.len() - self.seen)).spend();
        self.seen = sets.len();
    }

    /// Takes out of this branch the clauses with one more literal, which hits a missed set.
    fn next_child(&mut self, anchor: &Anchor, sets: &[FixedBitSet], limits: Limits) -> Option<Self> {
        loop {
            work::BRANCH.spend();
            let literal = match limits.literals - self.chosen.len() {
                0 => None,
                1 => self.literal_that_hits_all(sets),
                _ => self.literal_of_the_smallest_set(sets),
            }?;
            // Either it is in the clause, or the later branches can do without it.
            self.allowed.remove(literal);
            let chosen = [&self.chosen[..], &[literal]].concat();
            if anchor.variables_in(&chosen) <= limits.variables {
                (work::SET_LOOKUP * self.missed.len()).spend();
                let missed = self.missed.iter().copied().filter(|&set| !sets[set].contains(literal)).collect();
                return Some(Self { chosen, allowed: self.allowed.clone(), missed, seen: self.seen });
            }
        }
    }

    fn literal_that_hits_all(&self, sets: &[FixedBitSet]) -> Option<usize> {
        let mut common = self.allowed.clone();
        for &set in &self.missed {
            (work::SET_WORD * common.as_slice().len()).spend();
            common.intersect_with(&sets[set]);
            if common.is_clear() {
                return None;
            }
        }
        common.minimum()
    }

    fn literal_of_the_smallest_set(&self, sets: &[FixedBitSet]) -> Option<usize> {
        (work::SET_WORD * (self.missed.len() * self.allowed.as_slice().len())).spend();
        let smallest =
            self.missed.iter().map(|&set| &sets[set]).min_by_key(|it| it.intersection_count(&self.allowed))?;
        smallest.intersection(&self.allowed).next()
    }
}
