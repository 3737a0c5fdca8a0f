//! Looks for a state and an assignment that make a separator false, a block of states at a time.

use std::sync::Arc;

use pyv_finite::{Block, Lanes, States, Truth};
use pyv_logic::{Quantifier, SortId};

use crate::{Literal, Separator, work};

/// Blocks that refute move to the front, so nearly every false separator is refuted within this many.
const FRONT_BLOCKS: usize = 128;

/// A separator, arranged so that each literal is tested as soon as its variables have values.
pub struct Refuter<'a> {
    separator: &'a Separator,
    /// The outer variables that occur, in the order of the loops.
    loops: Vec<(usize, SortId)>,
    /// The outer literals to test at each depth of the loops.
    tests: Vec<Vec<&'a Literal>>,
    /// The clause's literals that read an inner variable.
    inner_clause: Vec<&'a Literal>,
    /// The number of literals that read an inner variable.
    inner_literals: usize,
    values: Vec<usize>,
    /// The literals evaluated since the work was last charged.
    evaluated: usize,
}

impl<'a> Refuter<'a> {
    pub fn new(separator: &'a Separator) -> Self {
        let first_inner = separator.outer.len();
        let (inner_clause, mut waiting): (Vec<_>, Vec<_>) =
            separator.clause.iter().partition(|it| it.atom.reaches(first_inner));
        let mut loops: Vec<(usize, SortId)> = Vec::new();
        let mut tests = Vec::new();
        loop {
            let unbound = |it: &&usize| **it < first_inner && loops.iter().all(|(var, _)| var != *it);
            let missing = |literal: &Literal| literal.atom.arguments.iter().filter(unbound).count();
            tests.push(waiting.extract_if(.., |it| missing(it) == 0).collect());
            // Relations are mostly false, so a negated one prunes most.
            let nearest = waiting.iter().copied().min_by_key(|it| (it.positive, missing(it)));
            let mut arguments = nearest.into_iter().chain(separator.literals()).flat_map(|it| &it.atom.arguments);
            let Some(&var) = arguments.find(unbound) else {
                break;
            };
            loops.push((var, separator.outer[var]));
        }
        work::REFUTER.spend();
        let inner_literals = inner_clause.len() + separator.cubes.iter().map(Vec::len).sum::<usize>();
        let values = vec![0; first_inner + separator.inner.len()];
        Self { separator, loops, tests, inner_clause, inner_literals, values, evaluated: 0 }
    }

    /// Some of the states in which the separator is false, all under one assignment, if there are any.
    pub fn refute<T: Truth>(&mut self, states: &States<T>) -> Option<T> {
        let refuted = self.descend(states, 0, T::ALL);
        self.charge();
        refuted
    }

    fn charge(&mut self) {
        (work::LITERAL * std::mem::take(&mut self.evaluated)).spend();
    }

    /// The value that the last refutation gave to each outer variable that occurs.
    pub(crate) fn assignment(&self) -> Vec<Option<usize>> {
        let occurs = |var: usize| self.loops.iter().any(|it| it.0 == var);
        (0..self.separator.outer.len()).map(|var| occurs(var).then(|| self.values[var])).collect()
    }

    fn descend<T: Truth>(&mut self, states: &States<T>, depth: usize, mut open: T) -> Option<T> {
        self.evaluated += 1 + self.tests[depth].len();
        for literal in &self.tests[depth] {
            open = open & !literal.value(states, &self.values);
        }
        if !open.any() {
            return None;
        }
        let Some(&(var, sort)) = self.loops.get(depth) else {
            return Some(self.keep(states, 0, open, false)).filter(|it| it.any());
        };
        (0..states.layout.sizes[sort]).find_map(|element| {
            self.values[var] = element;
            self.descend(states, depth + 1, open)
        })
    }

    /// Whether the inner part is false under these values of the outer variables.
    pub(crate) fn inner_fails(&mut self, state: &States<bool>, outer: &[usize]) -> bool {
        self.values[..outer.len()].copy_from_slice(outer);
        let fails = self.keep(state, 0, true, false);
        self.charge();
        fails
    }

    /// The states of `open` in which the inner part, from quantifier `depth` on, has the value `wanted`.
    fn keep<T: Truth>(&mut self, states: &States<T>, depth: usize, open: T, wanted: bool) -> T {
        let Some(&(quantifier, sort)) = self.separator.inner.get(depth) else {
            self.evaluated += 1 + self.inner_literals;
            let value = |literal: &Literal| literal.value(states, &self.values);
            let cubes = self.separator.cubes.iter().map(|cube| cube.iter().fold(T::ALL, |all, it| all & value(it)));
            let matrix = self.inner_clause.iter().map(|it| value(it)).chain(cubes).fold(T::NONE, |any, it| any | it);
            return open & matrix.signed(wanted);
        };
        let is_universal = quantifier == Quantifier::Forall;
        let mut unanimous = open;
        for element in 0..states.layout.sizes[sort] {
            self.values[self.separator.outer.len() + depth] = element;
            unanimous = self.keep(states, depth + 1, unanimous, is_universal);
            if !unanimous.any() {
                break;
            }
        }
        open & unanimous.signed(is_universal == wanted)
    }
}

/// States in which every separator must be true. Those that refuted one lately are tried first.
#[derive(Default)]
pub struct Positives {
    blocks: Vec<Arc<Block>>,
}

impl Positives {
    pub fn extend(&mut self, blocks: &[Arc<Block>]) {
        self.blocks.extend_from_slice(blocks);
    }

    /// Whether one of the first few blocks refutes the separator.
    pub fn soon_refute(&self, refuter: &mut Refuter) -> bool {
        self.blocks.iter().take(FRONT_BLOCKS).any(|it| refuter.refute(it).is_some())
    }

    pub fn refute(&mut self, refuter: &mut Refuter) -> Option<(&Arc<Block>, Lanes)> {
        let (index, lanes) = self.blocks.iter().enumerate().find_map(|(at, it)| Some((at, refuter.refute(it)?)))?;
        self.blocks[..=index].rotate_right(1);
        Some((&self.blocks[0], lanes))
    }
}
