//! The lemmas, and how far each has been pushed.
//!
//! A lemma is pushed against all the others, and keeps the few that its proof used: its support.
//! It then stands one frame above the lowest of them, and at infinity if no chain of supports ends
//! in a lemma that has none. So one query serves every frame, and a rise is passed on for free.

use std::sync::Arc;

use pyv_finite::State;
use rustc_hash::FxHashMap;

use crate::lemma::{Lemma, LemmaId, TransitionId};
use crate::oracle::Support;
use crate::problem::Bound;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Live,
    /// False in a state that is only presumed reachable.
    Suspended,
    /// False, or given up.
    Dropped,
}

/// The highest frame that a lemma is in: it holds for that many steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Finite(usize),
    Infinity,
}

/// What is known of one lemma. A worker takes a copy, pushes the lemma, and puts the copy back.
#[derive(Clone, Default)]
pub struct Evidence {
    /// The number of sampled blocks that it is true in.
    pub tested: usize,
    /// In how many of the bounds it holds initially.
    pub initial: usize,
    /// One for each of the lemma's transitions.
    pub supports: Vec<Support>,
    /// A pushing preventer, as a path read backwards: the first state breaks the lemma.
    pub preventer: Vec<State>,
    /// The step into that first state. Earlier transitions may have lost their supports since it was found.
    pub failing_transition: TransitionId,
}

pub struct Entry {
    pub lemma: Arc<Lemma>,
    pub standing: Standing,
    pub evidence: Evidence,
    /// Whether a worker or an obligation is seeing to it.
    pub is_busy: bool,
    /// How many obligations it, and the lemmas that it rests on, have opened.
    pub blame: usize,
    /// The tries at an inductive clause for it that have failed, or are under way. A lemma with fewer is pushed first.
    pub repairs: usize,
    /// Whether it is known to lack a lemma, so that it should be pushed before the rest of a long proof.
    pub is_suspect: bool,
    /// Whether the plain checker has been shown it as part of a partial proof.
    pub was_offered: bool,
}

pub struct Frames {
    entries: Vec<Entry>,
    positions: FxHashMap<LemmaId, usize>,
    /// Lemmas are pushed in the universes within each of these. The list only grows.
    pub bounds: Vec<Bound>,
}

impl Evidence {
    /// Of a lemma that is true in the first `tested` samples, and has not been pushed.
    pub fn new(lemma: &Lemma, tested: usize) -> Self {
        Self { tested, supports: vec![Support::default(); lemma.transitions.len()], ..Self::default() }
    }

    /// Under all transitions.
    pub fn support(&self) -> impl Iterator<Item = LemmaId> {
        self.supports.iter().flat_map(|it| &it.lemmas).copied()
    }
}

impl Frames {
    pub fn new(first_bound: Bound) -> Self {
        Self { entries: Vec::new(), positions: FxHashMap::default(), bounds: vec![first_bound] }
    }

    pub fn add(&mut self, lemma: Arc<Lemma>, evidence: Evidence) {
        self.positions.insert(lemma.id, self.entries.len());
        self.entries.push(Entry {
            lemma,
            standing: Standing::Live,
            evidence,
            is_busy: false,
            blame: 0,
            repairs: 0,
            is_suspect: false,
            was_offered: false,
        });
        self.forget_broken_supports();
    }

    pub fn contains(&self, id: LemmaId) -> bool {
        self.positions.contains_key(&id)
    }

    pub fn get(&self, id: LemmaId) -> &Entry {
        &self.entries[self.positions[&id]]
    }

    pub fn get_mut(&mut self, id: LemmaId) -> &mut Entry {
        &mut self.entries[self.positions[&id]]
    }

    pub fn live(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|it| it.standing == Standing::Live)
    }

    /// Whatever their standing.
    pub fn lemmas(&self) -> impl Iterator<Item = &Arc<Lemma>> {
        self.entries.iter().map(|it| &it.lemma)
    }

    /// Whether `state` is in the lowest frame.
    pub fn admits(&self, state: &State) -> bool {
        self.live().all(|it| it.lemma.formula.holds(state))
    }

    pub fn is_pushed(&self, entry: &Entry) -> bool {
        let Evidence { initial, supports, .. } = &entry.evidence;
        *initial >= self.bounds.len() && supports.iter().all(|it| it.bounds >= self.bounds.len())
    }

    pub fn set_standing(&mut self, id: LemmaId, standing: Standing) {
        self.get_mut(id).standing = standing;
        self.forget_broken_supports();
    }

    pub fn record(&mut self, id: LemmaId, evidence: Evidence) {
        self.get_mut(id).evidence = evidence;
        self.forget_broken_supports();
    }

    /// Counts an obligation against a lemma and all that rest on it.
    pub fn blame(&mut self, id: LemmaId) {
        let mut blamed = vec![id];
        let is_next = |it: &Entry, blamed: &[LemmaId]| {
            !it.lemma.is_goal()
                && !blamed.contains(&it.lemma.id)
                && it.evidence.support().any(|id| blamed.contains(&id))
        };
        while let Some(next) = self.entries.iter().find(|it| is_next(it, &blamed)) {
            blamed.push(next.lemma.id);
        }
        blamed.into_iter().for_each(|id| self.get_mut(id).blame += 1);
    }

    /// Takes over the supports of a trimmed proof, so that what it does without is no longer needed.
    pub fn adopt(&mut self, supports: impl Iterator<Item = (LemmaId, Vec<Support>)>) {
        for (id, supports) in supports {
            self.get_mut(id).evidence.supports = supports;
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
        let mut needed: Vec<&Entry> = self.live().filter(|it| it.lemma.is_goal()).collect();
        let mut is_listed: Vec<bool> = self.entries.iter().map(|it| it.lemma.is_goal()).collect();
        let mut next = 0;
        while let Some(&entry) = needed.get(next) {
            next += 1;
            let positions = entry.evidence.support().map(|id| self.positions[&id]);
            let new = positions.filter(|&it| !std::mem::replace(&mut is_listed[it], true));
            needed.extend(new.map(|position| &self.entries[position]));
        }
        needed
    }

    /// Each live lemma with its frame.
    pub fn levels(&self) -> Vec<(&Entry, Level)> {
        let start = |entry: &Entry| if self.is_pushed(entry) { Level::Infinity } else { Level::Finite(0) };
        let mut levels: Vec<Level> = self.entries.iter().map(start).collect();
        for level in 0.. {
            let is_at_level = |id: LemmaId| levels[self.positions[&id]] == Level::Finite(level);
            let is_next =
                |&it: &usize| levels[it] == Level::Infinity && self.entries[it].evidence.support().any(is_at_level);
            let next: Vec<usize> = (0..levels.len()).filter(is_next).collect();
            if next.is_empty() {
                break;
            }
            next.into_iter().for_each(|it| levels[it] = Level::Finite(level + 1));
        }
        self.entries.iter().zip(levels).filter(|(it, _)| it.standing == Standing::Live).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Level::{Finite, Infinity};
    use super::*;
    use crate::fixtures::{Fixture, RELAY};

    /// Lemma 0 is the goal. Each lemma with a list is pushed, and rests on those listed.
    fn frames(supports: &[Option<&[usize]>]) -> (Frames, Vec<LemmaId>) {
        let (fixture, mut frames) = (Fixture::new(RELAY), Frames::new(vec![2]));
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

    fn levels(frames: &Frames) -> Vec<Level> {
        frames.levels().iter().map(|it| it.1).collect()
    }

    #[test]
    fn a_lemma_stands_one_above_its_lowest_support_and_a_closed_cycle_is_at_infinity() {
        let (frames, _) = frames(&[Some(&[1, 3]), Some(&[2]), None, Some(&[4]), Some(&[3])]);
        assert_eq!(levels(&frames), [Finite(2), Finite(1), Finite(0), Infinity, Infinity]);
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
        assert_eq!(levels(&frames), [Finite(1), Finite(0), Infinity]);
        frames.bounds.push(vec![3]);
        assert_eq!(levels(&frames), [Finite(0); 3]);
    }
}
