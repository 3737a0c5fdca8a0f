//! A resumable search for a separator of one shape, by SAT. Constraints enter the solver only when a
//! candidate breaks them, as in the inner loop of the TACAS paper's figure 1.

use std::sync::Arc;

use pyv_finite::{Block, Lanes, Lit, State, Truth};
use pyv_logic::Cancel;

use crate::encoding::Encoding;
use crate::{Anchor, Limits, Positives, Refuter, Separation, Shape};

pub struct Search {
    anchor: Arc<Anchor>,
    shape: Shape,
    /// Built when first needed.
    encoding: Option<Encoding>,
    implications: Vec<Implication>,
    rng: fastrand::Rng,
    candidates: usize,
}

/// If the separator holds in `before`, it must hold in `after`. With no `after`, it must not hold.
struct Implication {
    before: State,
    after: Option<Block>,
    /// Once encoded, the literal under which the separator may hold in `before`.
    guard: Option<Lit>,
}

impl Search {
    pub fn new(anchor: Arc<Anchor>, shape: Shape, seed: u64) -> Self {
        Self {
            anchor,
            shape,
            encoding: None,
            implications: Vec::new(),
            rng: fastrand::Rng::with_seed(seed),
            candidates: 0,
        }
    }

    /// The separator must be false in `state` too.
    pub fn add_negative(&mut self, state: State) {
        self.implications.push(Implication { before: state, after: None, guard: None });
    }

    /// Takes back the negative constraint just added.
    pub fn retract(&mut self) {
        self.implications.pop_if(|it| it.after.is_none());
    }

    /// The separator must be false in `before`, or true in `after`.
    pub fn add_implication(&mut self, before: State, after: State) {
        self.implications.push(Implication { before, after: Some(Block::repeat(&[after])), guard: None });
    }

    /// Rules out the separator just found, and those that only add to its clause.
    pub fn skip(&mut self) {
        self.encoding.iter_mut().for_each(Encoding::forbid_last_separator);
    }

    /// The number of candidates tried since this was last asked.
    pub fn take_candidates(&mut self) -> usize {
        std::mem::take(&mut self.candidates)
    }

    /// Looks for a separator that is false at the anchor and true in `positives`.
    /// Raising the limit on literals one at a time gives one with as few as there can be.
    pub fn separate(&mut self, limits: Limits, positives: &mut Positives, cancel: &Cancel) -> Separation {
        let Self { anchor, shape, encoding, implications, rng, candidates } = self;
        let encoding = encoding.get_or_insert_with(|| {
            let mut encoding = Encoding::new(anchor.clone(), shape.clone());
            encoding.require_anchor_false();
            encoding
        });
        let within = encoding.within(limits);
        loop {
            let negatives = implications.iter().filter(|it| it.after.is_none()).filter_map(|it| Some(!it.guard?));
            match encoding.sat.solve(&within.iter().copied().chain(negatives).collect::<Vec<_>>(), cancel) {
                None => return Separation::Paused,
                Some(false) if encoding.sat.core().iter().any(|it| within.contains(it)) => return Separation::TooLarge,
                Some(false) => return Separation::Impossible,
                Some(true) => *candidates += 1,
            }
            let (separator, chosen) = encoding.separator();
            let mut refuter = Refuter::new(&separator);
            let related = anchor.related(&chosen, &mut refuter);
            if let Some(example) = related.or_else(|| anchor.new_example(&mut refuter, positives, rng)) {
                encoding.require_true(encoding.truth, &example);
                continue;
            }
            let Some(broken) = implications.iter_mut().find(|it| it.is_broken(&mut refuter)) else {
                return Separation::Found(separator.tidy());
            };
            let guard = *broken.guard.get_or_insert_with(|| {
                let guard = encoding.sat.fresh();
                encoding.require_false(!guard, &broken.before);
                guard
            });
            if let Some(after) = &broken.after {
                encoding.require_true(guard, &anchor.example(after, Lanes::ALL, &refuter.assignment(), rng));
            }
        }
    }
}

impl Implication {
    fn is_broken(&self, refuter: &mut Refuter) -> bool {
        refuter.refute(&self.before).is_none() && self.after.as_ref().is_none_or(|it| refuter.refute(it).is_some())
    }
}
