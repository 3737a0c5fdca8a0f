//! What was found for earlier meanings of a file, which gives the work on a new one a warm start.

use std::collections::VecDeque;

use pyv_check::{Answered, Memo};
use pyv_coverage::{Reach, Target};
use pyv_ide::{Knowledge, TrackedModel};
use pyv_logic::Trace;
use pyv_model::digest::ByName;
use serde::{Deserialize, Serialize};

const MAX_LEMMAS: usize = 400;
const MAX_TRACES: usize = 8;
/// Several times the obligations of the largest public model. All are sent to each worker.
const MAX_ANSWERS: usize = 20_000;

/// A worker proves each lemma and replays each trace again. It trusts only `answers`, which are its kind's own.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Warm {
    /// The newest first, like `traces`.
    pub lemmas: Vec<String>,
    pub traces: Vec<Trace>,
    /// Each ends with the transition that it fires.
    pub runs: Vec<Trace>,
    pub proved: Proved,
    /// The candidates that the user has ruled out.
    pub rejected: Vec<String>,
    answers: VecDeque<Answered>,
}

/// The members of the last partial proofs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Proved {
    /// The digests of their formulas.
    pub claims: Vec<u128>,
    pub lemmas: Vec<String>,
}

impl Warm {
    /// Is given each meaning when the next takes its place.
    pub fn remember(&mut self, TrackedModel { model, knowledge, .. }: &TrackedModel) {
        self.lemmas = self.lemmas_after(knowledge);
        prepend(&mut self.traces, knowledge.violations.values().cloned(), MAX_TRACES);
        // One that was replaced before its check ended has not got back what the one before it had.
        if !knowledge.is_checked {
            return;
        }
        let runs = knowledge.coverage.iter().filter_map(|it| match (it.target, &it.reach) {
            (Target::Transition(_), Reach::Reached(run)) => Some(run.clone()),
            _ => None,
        });
        self.runs = runs.collect();
        let (proof, system) = (&knowledge.search.proof, &model.system);
        let claims = proof.claims().map(|it| ByName(&system.signature).formula(&system.claims[it].formula));
        // The earlier ones stay while the proof is unfinished: an undo may turn claims back into lemmas.
        if knowledge.search.is_closed || !knowledge.has_goals() {
            self.proved = Proved::default();
        }
        prepend(&mut self.proved.claims, claims, MAX_LEMMAS);
        prepend(&mut self.proved.lemmas, proof.lemmas().cloned(), MAX_LEMMAS);
    }

    /// Those of `knowledge`, proved or not, and then the earlier ones.
    pub fn lemmas_after(&self, Knowledge { search, .. }: &Knowledge) -> Vec<String> {
        let mut lemmas = self.lemmas.clone();
        prepend(&mut lemmas, search.lemmas.iter().chain(&search.bounded).map(|it| it.text.clone()), MAX_LEMMAS);
        lemmas
    }

    pub fn keep_answers(&mut self, answers: Vec<Answered>) {
        self.answers.extend(answers);
        self.answers.drain(..self.answers.len().saturating_sub(MAX_ANSWERS));
    }

    pub fn memo(&self) -> Memo {
        Memo::new(self.answers.iter().cloned())
    }
}

fn prepend<T: PartialEq>(list: &mut Vec<T>, newer: impl Iterator<Item = T>, most: usize) {
    for item in newer.chain(std::mem::take(list)) {
        if list.len() < most && !list.contains(&item) {
            list.push(item);
        }
    }
}
