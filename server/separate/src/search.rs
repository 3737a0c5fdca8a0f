//! A resumable search for a separator of one shape. Constraints enter the solver only when a
//! candidate breaks them.

use std::sync::Arc;

use pyv_finite::{Block, Lanes, Lit, State, Truth};
use pyv_logic::{Cancel, Quantifier, SortId};

use crate::anchor::Example;
use crate::encoding::Encoding;
use crate::{Anchor, Positives, Refuter, Separator};

/// What follows the leading universal block of a prefix, and the form of the matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub inner: Vec<(Quantifier, SortId)>,
    /// The k of k-term pseudo-DNF: the clause, and k - 1 cubes.
    pub terms: usize,
    /// Whether the clause may read inner variables. If so, a cube has at least two literals.
    pub has_inner_clause: bool,
    /// For each sort, whether its outer variables may occur under the inner quantifiers.
    pub scope: Vec<bool>,
    /// Whether the inner quantifiers can be pushed down past the literals that do not read them.
    /// If not, `scope` binds those literals too.
    pub pushes_down: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub literals: usize,
    /// In the leading universal block.
    pub variables: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Separation {
    Found(Separator),
    /// There is none within the limits.
    TooLarge,
    /// There is none of this shape.
    Impossible,
    /// Stopped. Asking again goes on from here.
    Paused,
}

pub struct Search {
    anchor: Arc<Anchor>,
    encoding: Encoding,
    implications: Vec<Implication>,
    rng: fastrand::Rng,
    candidates: usize,
}

/// If the separator holds in `before`, it must hold in `after`. With no `after`, it must not hold.
struct Implication {
    before: State,
    after: Option<Block>,
    /// Once encoded, the literal under which the separator must hold in `after`.
    guard: Option<Lit>,
}

impl Search {
    pub fn new(anchor: Arc<Anchor>, shape: Shape, seed: u64) -> Self {
        let mut encoding = Encoding::new(anchor.clone(), shape);
        encoding.require_anchor_false();
        Self { anchor, encoding, implications: Vec::new(), rng: fastrand::Rng::with_seed(seed), candidates: 0 }
    }

    /// The separator must be false in `state` too.
    pub fn add_negative(&mut self, state: State) {
        self.implications.push(Implication { before: state, after: None, guard: None });
    }

    /// The separator must be false in `before`, or true in `after`.
    pub fn add_implication(&mut self, before: State, after: State) {
        self.implications.push(Implication { before, after: Some(Block::repeat(&[after])), guard: None });
    }

    /// Takes back the last negative constraint.
    pub fn retract(&mut self) {
        self.implications.pop();
    }

    /// The number of candidates tried since this was last asked.
    pub fn take_candidates(&mut self) -> usize {
        std::mem::take(&mut self.candidates)
    }

    /// Looks for a separator that is false at the anchor and true in `positives`.
    /// Raising the limit on literals one at a time gives one with as few as there can be.
    pub fn separate(&mut self, limits: Limits, positives: &mut Positives, cancel: &Cancel) -> Separation {
        let within = self.encoding.within(limits);
        loop {
            let negatives = self.implications.iter().filter(|it| it.after.is_none()).filter_map(|it| Some(!it.guard?));
            match self.encoding.sat.solve(&within.iter().copied().chain(negatives).collect::<Vec<_>>(), cancel) {
                None => return Separation::Paused,
                Some(false) if self.encoding.sat.core().is_empty() => return Separation::Impossible,
                Some(false) => return Separation::TooLarge,
                Some(true) => self.candidates += 1,
            }
            let (separator, chosen) = self.encoding.separator();
            let mut refuter = Refuter::new(&separator);
            let related = self.anchor.related(&chosen, &mut refuter);
            if let Some(example) = related.or_else(|| self.new_example(&separator, &mut refuter, positives)) {
                self.encoding.require_true(self.encoding.truth, &example);
            } else if !self.encode_broken_implication(&separator, &mut refuter) {
                return Separation::Found(separator.tidy());
            }
        }
    }

    fn new_example(
        &mut self,
        separator: &Separator,
        refuter: &mut Refuter,
        positives: &mut Positives,
    ) -> Option<Arc<Example>> {
        let (nearby, start) = (&self.anchor.nearby, self.rng.usize(..=self.anchor.nearby.len()));
        let near = nearby[start..].iter().chain(&nearby[..start]).find_map(|it| Some((it, refuter.refute(it)?)));
        let (block, lanes) = near.or_else(|| positives.refute(refuter))?;
        let example = Arc::new(self.anchor.example(block, lanes, &fixed(separator, refuter), &mut self.rng));
        self.anchor.share(example.clone());
        Some(example)
    }

    fn encode_broken_implication(&mut self, separator: &Separator, refuter: &mut Refuter) -> bool {
        let is_broken = |it: &&mut Implication| {
            refuter.refute(&it.before).is_none()
                && it.after.as_ref().is_none_or(|after| refuter.refute(after).is_some())
        };
        let Some(broken) = self.implications.iter_mut().find(is_broken) else {
            return false;
        };
        let guard = *broken.guard.get_or_insert_with(|| {
            let guard = self.encoding.sat.fresh();
            self.encoding.require_false(!guard, &broken.before);
            guard
        });
        if let Some(after) = &broken.after {
            let example = self.anchor.example(after, Lanes::ALL, &fixed(separator, refuter), &mut self.rng);
            self.encoding.require_true(guard, &example);
        }
        true
    }
}

/// The value that the last refutation gave to each outer variable that occurs.
fn fixed(separator: &Separator, refuter: &Refuter) -> Vec<Option<usize>> {
    (0..separator.outer.len()).map(|var| separator.uses(var).then(|| refuter.values[var])).collect()
}
