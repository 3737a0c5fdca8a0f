//! How far the search for a proof has come: what it has proved, what it is trying, and what is open.

use std::cmp::Reverse;

use itertools::Itertools;
use pyv_logic::Term;
use pyv_partner::{Blocking, Gap, Member, OpenStep, PartialProof};
use serde::{Deserialize, Serialize};

use crate::Lemma;

/// More candidates than this would bury the few that have come far.
const MAX_CANDIDATES_SHOWN: usize = 12;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Search {
    pub proof: PartialProof,
    /// Those of `proof`.
    pub lemmas: Vec<Lemma>,
    /// Whether inference settled every claim, which leaves only the lemmas that the proof needs.
    pub is_closed: bool,
    pub bounded: Vec<Lemma>,
    gaps: Vec<KnownGap>,
    pub block: Option<Block>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct KnownGap {
    goal: Member,
    gap: Gap,
    /// Whether it was worked out to the end, with the present lemmas.
    is_current: bool,
}

/// The user's request for a lemma against some facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Block {
    /// The id of the counterexample that they are from.
    pub example: String,
    pub facts: Vec<Term>,
    pub result: Option<Blocking>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Progress {
    /// Adds to what is proved, or if it is final replaces that. `closed` are the goals whose open step it blocks.
    Proved {
        proof: PartialProof,
        lemmas: Vec<Lemma>,
        is_final: bool,
        closed: Vec<Member>,
    },
    Bounded(Vec<Lemma>),
    Gap {
        goal: Member,
        gap: Gap,
        is_complete: bool,
    },
    Blocked(Blocking),
}

impl Search {
    pub(crate) fn learn(&mut self, progress: Progress) {
        match progress {
            Progress::Proved { proof, lemmas, is_final: true, .. } => {
                *self = Self { proof, lemmas, is_closed: true, block: self.block.take(), ..Self::default() };
            }
            Progress::Proved { proof, lemmas, is_final: false, closed } => {
                let new = lemmas.into_iter().filter(|it| !self.is_proved(it)).collect_vec();
                self.gaps.retain(|it| !closed.contains(&it.goal) && proof.needs(&it.goal).is_none());
                self.gaps.iter_mut().for_each(|it| it.is_current &= new.is_empty());
                self.lemmas.extend(new);
                self.proof.extend(proof);
            }
            Progress::Bounded(lemmas) => {
                let is_tried = |text: &String| lemmas.iter().any(|it| it.text == *text);
                self.gaps.retain(|it| !matches!(&it.goal, Member::Lemma(text) if !is_tried(text)));
                self.bounded = lemmas;
            }
            Progress::Gap { goal, gap, is_complete } => {
                self.gaps.retain(|it| it.goal != goal);
                self.gaps.push(KnownGap { goal, gap, is_current: is_complete });
            }
            Progress::Blocked(result) => self.block.iter_mut().for_each(|it| it.result = Some(result.clone())),
        }
    }

    pub(crate) fn is_proved(&self, lemma: &Lemma) -> bool {
        self.lemmas.iter().any(|it| it.text == lemma.text)
    }

    /// The unproved lemmas that are worth a look: those that hold for the most steps, and then the shortest.
    pub fn candidates(&self) -> Vec<&Lemma> {
        let unproved = self.bounded.iter().filter(|it| !self.is_proved(it)).unique_by(|it| &it.text);
        unproved.sorted_by_key(|it| (Reverse(it.bound), it.text.len())).take(MAX_CANDIDATES_SHOWN).collect()
    }

    /// Tells whether it was one.
    pub fn drop_candidate(&mut self, formula: &str) -> bool {
        let (dropped, kept): (Vec<Lemma>, _) =
            std::mem::take(&mut self.bounded).into_iter().partition(|it| it.text == formula);
        self.learn(Progress::Bounded(kept));
        dropped.iter().any(|it| !self.is_proved(it))
    }

    pub fn gap(&self, goal: &Member) -> Option<&Gap> {
        self.gaps.iter().find(|it| it.goal == *goal).map(|it| &it.gap)
    }

    pub fn has_current_gap(&self, goal: &Member) -> bool {
        self.gaps.iter().any(|it| it.goal == *goal && it.is_current)
    }

    pub fn open_steps(&self) -> impl Iterator<Item = (&Member, &OpenStep)> {
        self.gaps.iter().filter_map(|it| Some((&it.goal, it.gap.open.as_ref()?)))
    }

    pub fn is_blocking(&self) -> bool {
        self.block.as_ref().is_some_and(|it| it.result.is_none())
    }
}
