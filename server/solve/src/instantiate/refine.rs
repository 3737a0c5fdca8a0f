//! Finds the instances that a candidate breaks, and adds them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::ground::{Element, Ground};
use super::normal::{Binder, Node};

/// The most instances that one round adds for one formula.
const QUOTA: usize = 300;
/// Each time that new elements get this much deeper, one more layer is instantiated blindly. In EPR they seldom get so deep.
const DEPTH_PER_LAYER: usize = 5;

pub(super) struct Round<'a, 'b> {
    ground: &'a mut Ground<'b>,
    candidate: &'a Candidate<'b>,
    values: &'a mut [Element],
    /// For each closure from before this round, whether the model relies on it.
    wanted: Vec<bool>,
    visited: FxHashSet<usize>,
    quota: usize,
    /// Instances that would add an element, with its depth.
    waiting: Vec<(usize, &'a Binder, Vec<Element>)>,
}

impl<'a, 'b> Round<'a, 'b> {
    /// The solver must still hold the model that `candidate` was made from.
    pub fn new(ground: &'a mut Ground<'b>, candidate: &'a Candidate<'b>, values: &'a mut [Element]) -> Self {
        let wanted = ground.closures.iter().map(|it| ground.sat.value(it.lit)).collect();
        Self { ground, candidate, values, wanted, visited: FxHashSet::default(), quota: 0, waiting: Vec::new() }
    }

    /// Whether there was anything to add.
    pub fn refine_all(mut self, roots: &'a [Node], random: &mut fastrand::Rng) -> bool {
        let mut is_saturated = true;
        for root in roots {
            self.quota = QUOTA;
            self.refine(root);
            is_saturated &= self.quota == QUOTA;
        }
        let is_model = is_saturated && self.waiting.is_empty();
        random.shuffle(&mut self.waiting);
        let shallowest = std::mem::take(&mut self.waiting).into_iter().min_set_by_key(|(depth, ..)| *depth);
        let layers = shallowest.first().filter(|_| is_saturated).map_or(0, |(depth, ..)| depth / DEPTH_PER_LAYER);
        for (depth, binder, mut values) in shallowest {
            // A witness that depends on nothing is as good as a constant.
            if is_saturated || depth == 0 {
                self.ground.instantiate(binder, &mut values);
            }
        }
        for root in roots.iter().filter(|_| layers > 0) {
            self.quota = QUOTA;
            self.sweep(root, layers);
        }
        !is_model
    }

    /// Instantiates `node` with the elements of the first `layers` depths, whether or not the candidate breaks it.
    ///
    /// Without this the search is unfair. "There is a greatest element" is true of every finite chain, so it
    /// would never get its witness, while "nothing is greatest" made the chain longer for ever.
    fn sweep(&mut self, node: &'a Node, layers: usize) {
        let binder = match node {
            Node::Junction(_, parts) => return parts.iter().for_each(|part| self.sweep(part, layers)),
            Node::Quantified(binder) if binder.is_generating && self.quota > 0 => binder,
            _ => return,
        };
        let closure = self.ground.closure(binder, self.values);
        if !binder.is_universal {
            match self.ground.closures[closure].instances.first() {
                Some(&witness) => self.values[binder.slot] = witness,
                None => self.ground.instantiate(binder, self.values),
            }
            return self.sweep(&binder.body, layers);
        }
        for &element in &self.candidate.universe[binder.sort] {
            if self.quota > 0 && self.ground.elements[element].depth < layers {
                self.values[binder.slot] = element;
                if !self.ground.closures[closure].instances.contains(&element) {
                    self.ground.instantiate(binder, self.values);
                    self.quota -= 1;
                }
                self.sweep(&binder.body, layers);
            }
        }
    }

    /// If `node` is false in the candidate, adds the instances that show why.
    fn refine(&mut self, node: &'a Node) {
        if self.quota == 0 || matches!(node, Node::Literal(..)) || self.candidate.holds(node, self.values) {
            return;
        }
        match node {
            Node::Literal(..) => {}
            Node::Junction(_, parts) => parts.iter().for_each(|part| self.refine(part)),
            Node::Quantified(binder) => {
                let id = self.ground.closure(binder, self.values);
                let is_wanted = self.wanted.get(id).copied();
                if is_wanted == Some(false) || !self.visited.insert(id) {
                    return;
                }
                match self.ground.closures[id].instances.first() {
                    _ if binder.is_universal => self.refine_universal(binder, id),
                    Some(&witness) if self.candidate.matters(witness) => {
                        self.values[binder.slot] = witness;
                        self.refine(&binder.body);
                    }
                    None if is_wanted.is_some() => {
                        let depth = self.ground.depth_above(&binder.arguments(self.values));
                        self.waiting.push((depth, binder, self.values.to_vec()));
                    }
                    _ => {}
                }
            }
        }
    }

    fn refine_universal(&mut self, binder: &'a Binder, closure: usize) {
        for &element in &self.candidate.universe[binder.sort] {
            self.values[binder.slot] = element;
            if self.quota == 0 || self.candidate.holds(&binder.body, self.values) {
                continue;
            }
            if !self.ground.closures[closure].instances.contains(&element) {
                if let Some(depth) = self.ground.growth(&binder.body, self.values) {
                    self.waiting.push((depth, binder, self.values.to_vec()));
                    continue;
                }
                self.ground.instantiate(binder, self.values);
                self.quota -= 1;
            }
            self.refine(&binder.body);
        }
    }
}
