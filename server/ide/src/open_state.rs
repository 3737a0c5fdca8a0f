//! The facts of an open state that a user may pick from, and what came of blocking some.

use pyv_logic::Term;
use pyv_partner::{Blocking, all_facts};

use crate::counterexample::{REACHED_ID, when};
use crate::{Counterexample, TrackedModel};

pub struct Literal {
    pub term: Term,
    pub text: String,
    /// Whether it is one of the few that matter.
    pub is_marked: bool,
}

/// Each has a plain sentence first.
pub enum BlockReport {
    Searching(String),
    Lemma(String, String),
    /// With the id of the trace.
    Reached(String, String),
    Failed(String),
}

impl Counterexample<'_> {
    /// The marked ones first. There are none unless it is an open step.
    pub fn literals(&self) -> Vec<Literal> {
        let Some(open) = self.open else { return Vec::new() };
        let signature = &self.tracked.model.system.signature;
        let others = all_facts(signature, open.state()).into_iter().filter(|it| !open.facts.contains(it));
        let all = open.facts.iter().cloned().map(|it| (it, true)).chain(others.map(|it| (it, false)));
        all.map(|(term, is_marked)| Literal { text: self.tracked.show_fact(&term), term, is_marked }).collect()
    }

    pub fn block_report(&self) -> Option<BlockReport> {
        let block = self.tracked.knowledge.search.block.as_ref().filter(|it| it.example == self.id)?;
        Some(match &block.result {
            None => BlockReport::Searching("Looking for a lemma that excludes these facts…".to_owned()),
            Some(Blocking::Proved(lemma)) => BlockReport::Lemma(
                "This lemma excludes the facts, and inference can prove it.".to_owned(),
                lemma.clone(),
            ),
            Some(Blocking::Conjecture(lemma)) => BlockReport::Lemma(
                "This lemma excludes the facts. It is true in all sampled states, but not proved yet.".to_owned(),
                lemma.clone(),
            ),
            Some(Blocking::Reached(trace)) => BlockReport::Reached(
                format!("No lemma can exclude these facts: they all hold {}.", when(trace)),
                REACHED_ID.to_owned(),
            ),
            Some(Blocking::NotFound) => {
                BlockReport::Failed("Neither a lemma nor a trace was found for these facts. Try others.".to_owned())
            }
        })
    }
}

impl TrackedModel {
    /// In the model's own language.
    pub(crate) fn show_fact(&self, formula: &Term) -> String {
        self.reading.language().show_fact(&self.model.system.signature, formula)
    }
}
