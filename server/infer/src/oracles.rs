//! One worker's oracles, one for each bound, and the questions that go to all of them.

use std::sync::Arc;
use std::time::Duration;

use pyv_finite::{Space, State};
use pyv_logic::Cancel;

use crate::frames::Support;
use crate::lemma::Lemma;
use crate::oracle::Oracle;

/// How long to look for a counterexample beyond the first bound, until one has been missed.
const PATIENCE: Duration = Duration::from_millis(60);

pub(crate) struct Oracles {
    space: Arc<Space>,
    is_lazy: bool,
    cancel: Cancel,
    bounds: Vec<Vec<usize>>,
    oracles: Vec<Option<Oracle>>,
}

/// The lemmas that a proof may rest on, the most welcome first.
#[derive(Clone)]
pub(crate) struct Hypotheses {
    pub lemmas: Vec<Arc<Lemma>>,
    /// How many of them cost nothing to rest on. Any other would have to be pushed in its turn.
    pub free: usize,
}

fn covers(bound: &[usize], sizes: &[usize]) -> bool {
    bound.iter().zip(sizes).all(|(bound, size)| bound >= size)
}

/// How many bounds lie within an earlier one.
pub(crate) fn repeats(bounds: &[Vec<usize>]) -> u32 {
    (0..bounds.len()).filter(|&index| bounds[..index].iter().any(|earlier| covers(earlier, &bounds[index]))).count()
        as u32
}

/// Every outer `Option` here is `None` if the search was stopped.
impl Oracles {
    pub fn new(space: &Arc<Space>, is_lazy: bool, cancel: &Cancel) -> Self {
        Self { space: space.clone(), is_lazy, cancel: cancel.clone(), bounds: Vec::new(), oracles: Vec::new() }
    }

    /// Call it between tasks.
    pub fn update(&mut self, bounds: &[Vec<usize>]) {
        self.bounds.extend_from_slice(&bounds[self.bounds.len()..]);
        self.oracles.resize_with(bounds.len(), || None);
        self.oracles.iter_mut().for_each(|it| drop(it.take_if(|it| it.is_cluttered())));
    }

    pub fn get(&mut self, index: usize) -> &mut Oracle {
        self.oracles[index]
            .get_or_insert_with(|| Oracle::new(&self.space, &self.bounds[index], self.is_lazy, &self.cancel))
    }

    /// The first oracle whose universes include one of these sizes.
    pub fn covering(&mut self, sizes: &[usize]) -> Option<&mut Oracle> {
        let index = self.bounds.iter().position(|bound| covers(bound, sizes))?;
        Some(self.get(index))
    }

    /// The first bound is always asked, because it is the quickest to answer.
    fn is_redundant(&self, index: usize) -> bool {
        index > 0 && self.bounds[index + 1..].iter().any(|later| covers(later, &self.bounds[index]))
    }

    /// An initial state that breaks the lemma. Counts the bounds that have none in `checked`.
    pub fn initiation(&mut self, lemma: &Lemma, checked: &mut usize) -> Option<Option<State>> {
        while *checked < self.bounds.len() {
            if !self.is_redundant(*checked)
                && let Some(state) = self.get(*checked).initiation(lemma)?
            {
                return Some(Some(state));
            }
            *checked += 1;
        }
        Some(None)
    }

    /// Extends `support` to every bound, or gives the oracle that has a counterexample.
    pub fn consecution(
        &mut self,
        lemma: &Lemma,
        transition: usize,
        hypotheses: &Hypotheses,
        support: &mut Support,
    ) -> Option<Option<&mut Oracle>> {
        while support.bounds < self.bounds.len() {
            let index = support.bounds;
            if !self.is_redundant(index) {
                let holds = match index {
                    0 => self.get(0).find_support(lemma, transition, hypotheses, &mut support.lemmas)?,
                    _ => {
                        let patience = PATIENCE * 3_u32.pow(repeats(&self.bounds));
                        self.get(index).extend_support(lemma, transition, hypotheses, &mut support.lemmas, patience)?
                    }
                };
                if !holds {
                    return Some(Some(self.get(index)));
                }
            }
            support.bounds += 1;
        }
        Some(None)
    }
}
