//! The universal case without SAT: a clause is a part of the anchor's diagram that has a
//! difference from every example. Branching on the example with the fewest differences left finds
//! such a hitting set far sooner than clause learning, which is poor at counting.

use std::sync::Arc;

use pyv_logic::Cancel;

use crate::{Anchor, Limits, Positives, Refuter, Separation, Separator};

pub(crate) struct DiagramSearch<'a> {
    anchor: &'a Anchor,
    limits: Limits,
    positives: &'a mut Positives,
    rng: &'a mut fastrand::Rng,
    cancel: &'a Cancel,
    /// The sets to hit, `words` words each.
    sets: Vec<u64>,
    words: usize,
    chosen: Vec<usize>,
    nodes: usize,
    pub candidates: usize,
}

impl<'a> DiagramSearch<'a> {
    pub fn new(
        anchor: &'a Arc<Anchor>,
        limits: Limits,
        positives: &'a mut Positives,
        rng: &'a mut fastrand::Rng,
        cancel: &'a Cancel,
    ) -> Self {
        let words = anchor.literals.len().div_ceil(64).max(1);
        // The language rejects an invariant with no mutable symbol, so those literals are one more set to hit.
        let mut sets = vec![0; words];
        for (index, literal) in anchor.literals.iter().enumerate() {
            sets[index / 64] |= u64::from(literal.atom.is_mutable(&anchor.tables)) << (index % 64);
        }
        anchor.examples().iter().for_each(|example| sets.extend(&example.mask));
        Self { anchor, limits, positives, rng, cancel, sets, words, chosen: Vec::new(), nodes: 0, candidates: 0 }
    }

    pub fn run(&mut self) -> Separation {
        let result = self.branch(Vec::new(), 0, vec![u64::MAX; self.words]);
        let is_hopeless = self.sets.chunks(self.words).any(|set| set.iter().all(|&word| word == 0));
        result.unwrap_or(if is_hopeless { Separation::Impossible } else { Separation::TooLarge })
    }

    fn set(&self, index: usize) -> &[u64] {
        &self.sets[index * self.words..][..self.words]
    }

    fn has(&self, set: usize, literal: usize) -> bool {
        self.sets[set * self.words + literal / 64] >> (literal % 64) & 1 == 1
    }

    /// Extends `chosen` by literals of `allowed`. Of the first `seen` sets, it misses those in `missed`.
    fn branch(&mut self, mut missed: Vec<usize>, mut seen: usize, mut allowed: Vec<u64>) -> Option<Separation> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(256) && self.cancel.is_stopped() {
            return Some(Separation::Paused);
        }
        let left = self.limits.literals - self.chosen.len();
        loop {
            let count = self.sets.len() / self.words;
            missed.extend((seen..count).filter(|&set| self.chosen.iter().all(|&it| !self.has(set, it))));
            seen = count;
            if missed.is_empty() {
                match self.test() {
                    None => continue,
                    found => return found,
                }
            }
            let literal = match left {
                0 => None,
                1 => self.common_literal(&missed, &allowed),
                _ => self.likeliest_literal(&missed, &allowed),
            }?;
            // Either it is in the clause, or the later branches can do without it.
            allowed[literal / 64] &= !(1 << (literal % 64));
            self.chosen.push(literal);
            if self.variables() <= self.limits.variables {
                let rest = missed.iter().copied().filter(|&set| !self.has(set, literal)).collect();
                if let Some(result) = self.branch(rest, seen, allowed.clone()) {
                    return Some(result);
                }
            }
            self.chosen.pop();
        }
    }

    fn common_literal(&self, missed: &[usize], allowed: &[u64]) -> Option<usize> {
        (0..self.words).find_map(|word| {
            let narrow = |common: u64, &set: &usize| Some(common & self.set(set)[word]).filter(|&it| it != 0);
            Some(64 * word + missed.iter().try_fold(allowed[word], narrow)?.trailing_zeros() as usize)
        })
    }

    fn likeliest_literal(&self, missed: &[usize], allowed: &[u64]) -> Option<usize> {
        let options =
            |&&set: &&usize| self.set(set).iter().zip(allowed).map(|(a, b)| (a & b).count_ones()).sum::<u32>();
        self.common_literal(std::slice::from_ref(missed.iter().min_by_key(options)?), allowed)
    }

    fn variables(&self) -> usize {
        let arguments = self.chosen.iter().flat_map(|&it| &self.anchor.literals[it].atom.arguments);
        arguments.fold(0_u128, |used, var| used | 1 << (var % 128)).count_ones() as usize
    }

    /// `chosen` hits every known set. Either it separates, or there is one more set.
    fn test(&mut self) -> Option<Separation> {
        if self.cancel.is_stopped() {
            return Some(Separation::Paused);
        }
        self.candidates += 1;
        let clause = self.chosen.iter().map(|&it| self.anchor.literals[it].clone()).collect();
        let separator = Separator { outer: self.anchor.sorts.clone(), inner: Vec::new(), clause, cubes: Vec::new() };
        match self.anchor.new_example(&mut Refuter::new(&separator), self.positives, self.rng) {
            Some(example) => self.sets.extend(&example.mask),
            None => return Some(Separation::Found(separator.tidy())),
        }
        None
    }
}
