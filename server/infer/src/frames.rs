//! The lemmas, and how far each has been pushed.
//!
//! A lemma is pushed against all the others, and keeps the few that its proof used: its support.
//! It then stands one frame above the lowest of them, and at infinity if no chain of supports ends
//! in a lemma that has none. So one query serves every frame, and a rise is passed on for free.

use std::sync::Arc;

use pyv_finite::State;
use rustc_hash::FxHashMap;

use crate::lemma::Lemma;
use crate::proof::Proof;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Live,
    /// False in a state that is only presumed reachable.
    Suspended,
    /// False, or given up.
    Dropped,
}

/// Why one transition keeps a lemma true.
#[derive(Clone, Debug, Default)]
pub(crate) struct Support {
    /// The ids of the lemmas that must hold before the step.
    pub lemmas: Vec<usize>,
    /// In how many of the bounds, counting from the first, that is enough.
    pub bounds: usize,
}

/// What is known of one lemma. A worker takes a copy, pushes the lemma, and puts the copy back.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    /// The number of sampled blocks that it is true in.
    pub tested: usize,
    /// In how many of the bounds it holds initially.
    pub initial: usize,
    /// One for each of the lemma's transitions.
    pub supports: Vec<Support>,
    /// A pushing preventer, as a path read backwards: the first state breaks the lemma.
    pub preventer: Vec<State>,
}

pub(crate) struct Entry {
    pub lemma: Arc<Lemma>,
    pub standing: Standing,
    pub evidence: Evidence,
    /// Whether a worker or an obligation is seeing to it.
    pub is_busy: bool,
    /// How many obligations it, and the lemmas that it rests on, have opened.
    pub trouble: usize,
}

#[derive(Default)]
pub(crate) struct Frames {
    entries: Vec<Entry>,
    positions: FxHashMap<usize, usize>,
    /// Lemmas are pushed in the universes within each of these sort sizes. The list only grows.
    pub bounds: Vec<Vec<usize>>,
}

impl Evidence {
    /// Of a lemma that is true in the first `tested` samples, and has not been pushed.
    pub fn new(lemma: &Lemma, tested: usize) -> Self {
        Self { tested, supports: vec![Support::default(); lemma.transitions.len()], ..Self::default() }
    }
}

impl Entry {
    pub fn support(&self) -> impl Iterator<Item = usize> {
        self.evidence.supports.iter().flat_map(|it| &it.lemmas).copied()
    }
}

impl Frames {
    pub fn add(&mut self, lemma: Arc<Lemma>, evidence: Evidence) {
        self.positions.insert(lemma.id, self.entries.len());
        self.entries.push(Entry { lemma, standing: Standing::Live, evidence, is_busy: false, trouble: 0 });
        self.forget_broken_supports();
    }

    pub fn get(&self, id: usize) -> &Entry {
        &self.entries[self.positions[&id]]
    }

    pub fn get_mut(&mut self, id: usize) -> &mut Entry {
        &mut self.entries[self.positions[&id]]
    }

    pub fn live(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|it| it.standing == Standing::Live)
    }

    /// Whether `state` is in the lowest frame.
    pub fn admits(&self, state: &State) -> bool {
        self.live().all(|it| it.lemma.formula.holds(state))
    }

    pub fn is_pushed(&self, entry: &Entry) -> bool {
        let Evidence { initial, supports, .. } = &entry.evidence;
        *initial == self.bounds.len() && supports.iter().all(|it| it.bounds == self.bounds.len())
    }

    pub fn set_standing(&mut self, id: usize, standing: Standing) {
        self.get_mut(id).standing = standing;
        self.forget_broken_supports();
    }

    pub fn record(&mut self, id: usize, evidence: Evidence) {
        self.get_mut(id).evidence = evidence;
        self.forget_broken_supports();
    }

    /// Counts an obligation against a lemma and all that rest on it.
    pub fn blame(&mut self, id: usize) {
        let mut blamed = vec![id];
        let is_next = |it: &Entry, blamed: &[usize]| {
            it.lemma.claim().is_none() && !blamed.contains(&it.lemma.id) && it.support().any(|id| blamed.contains(&id))
        };
        while let Some(next) = self.entries.iter().find(|it| is_next(it, &blamed)) {
            blamed.push(next.lemma.id);
        }
        blamed.into_iter().for_each(|id| self.get_mut(id).trouble += 1);
    }

    /// Takes over the supports of a trimmed proof, so that what it does without is no longer needed.
    pub fn adopt(&mut self, proof: &Proof) {
        for (lemma, supports) in &proof.0 {
            self.get_mut(lemma.id).evidence.supports.clone_from(supports);
        }
        self.forget_broken_supports();
    }

    fn forget_broken_supports(&mut self) {
        let is_live: Vec<bool> = self.entries.iter().map(|it| it.standing == Standing::Live).collect();
        for support in self.entries.iter_mut().flat_map(|it| &mut it.evidence.supports) {
            if support.lemmas.iter().any(|id| !is_live[self.positions[id]]) {
                *support = Support::default();
            }
        }
    }

    pub fn revive_suspended(&mut self) {
        let suspended = self.entries.iter_mut().filter(|it| it.standing == Standing::Suspended);
        suspended.for_each(|it| it.standing = Standing::Live);
    }

    /// The live goals and all that they rest on, nearest first.
    pub fn needed(&self) -> Vec<&Entry> {
        let mut needed: Vec<&Entry> = self.live().filter(|it| it.lemma.claim().is_some()).collect();
        let mut is_listed: Vec<bool> = self.entries.iter().map(|it| it.lemma.claim().is_some()).collect();
        let mut next = 0;
        while let Some(&entry) = needed.get(next) {
            next += 1;
            let positions = entry.support().map(|id| self.positions[&id]);
            let new = positions.filter(|&it| !std::mem::replace(&mut is_listed[it], true));
            needed.extend(new.map(|position| &self.entries[position]));
        }
        needed
    }

    /// Each live lemma with its frame: it holds for that many steps, or for ever if `None`.
    pub fn levels(&self) -> Vec<(&Entry, Option<usize>)> {
        let mut levels: Vec<Option<usize>> = self.entries.iter().map(|it| (!self.is_pushed(it)).then_some(0)).collect();
        for level in 0.. {
            let is_next = |&it: &usize| {
                levels[it].is_none() && self.entries[it].support().any(|id| levels[self.positions[&id]] == Some(level))
            };
            let next: Vec<usize> = (0..levels.len()).filter(is_next).collect();
            if next.is_empty() {
                break;
            }
            next.into_iter().for_each(|it| levels[it] = Some(level + 1));
        }
        self.entries.iter().zip(levels).filter(|(it, _)| it.standing == Standing::Live).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{Fixture, RELAY};

    /// Lemma 0 is the goal. Each lemma with a list is pushed, and rests on those listed.
    fn frames(supports: &[Option<&[usize]>]) -> (Frames, Vec<usize>) {
        let (fixture, mut frames) = (Fixture::new(RELAY), Frames { bounds: vec![vec![2]], ..Frames::default() });
        let lemmas: Vec<_> =
            (0..supports.len()).map(|at| if at == 0 { fixture.goal() } else { fixture.lemma("!sent(N)") }).collect();
        lemmas.iter().for_each(|it| frames.add(it.clone(), Evidence::new(it, 0)));
        for (lemma, support) in lemmas.iter().zip(supports).filter_map(|(it, support)| Some((it, (*support)?))) {
            let support = Support { lemmas: support.iter().map(|&it| lemmas[it].id).collect(), bounds: 1 };
            frames.record(
                lemma.id,
                Evidence { initial: 1, supports: vec![support; lemma.transitions.len()], ..Evidence::default() },
            );
        }
        (frames, lemmas.iter().map(|it| it.id).collect())
    }

    fn levels(frames: &Frames) -> Vec<Option<usize>> {
        frames.levels().iter().map(|it| it.1).collect()
    }

    #[test]
    fn a_lemma_stands_one_above_its_lowest_support_and_a_closed_cycle_is_at_infinity() {
        let (frames, _) = frames(&[Some(&[1, 3]), Some(&[2]), None, Some(&[4]), Some(&[3])]);
        assert_eq!(levels(&frames), [Some(2), Some(1), Some(0), None, None]);
    }

    #[test]
    fn only_what_a_goal_rests_on_is_needed() {
        let (frames, ids) = frames(&[Some(&[2]), None, Some(&[0, 3]), None]);
        assert_eq!(frames.needed().iter().map(|it| it.lemma.id).collect::<Vec<_>>(), [ids[0], ids[2], ids[3]]);
    }

    #[test]
    fn a_dropped_support_or_a_new_bound_undoes_a_push() {
        let (mut frames, ids) = frames(&[Some(&[1]), Some(&[2]), Some(&[]), Some(&[])]);
        frames.set_standing(ids[2], Standing::Dropped);
        assert_eq!(levels(&frames), [Some(1), Some(0), None]);
        frames.bounds.push(vec![3]);
        assert_eq!(levels(&frames), [Some(0); 3]);
    }
}
