//! Which claims and lemmas block a state.

use std::cmp::Reverse;

use pyv_check::Witness;
use pyv_logic::Structure;
use pyv_model::Span;

use crate::{Excluder, Knowledge, Snapshot, Standing, TrackedModel, count};

/// How far a formula can be relied on, the firmest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    Proved,
    /// A claim that the inferred lemmas prove, though the file does not yet.
    Provable,
    /// No trace of this many steps breaks it.
    Bounded(Reverse<usize>),
    Unproved,
}

impl Trust {
    pub fn is_proved(self) -> bool {
        self <= Self::Provable
    }

    pub fn describe(self) -> String {
        match self {
            Self::Proved => "proved".to_owned(),
            Self::Provable => "proved with the inferred lemmas".to_owned(),
            Self::Bounded(Reverse(0)) => "not proved yet, holds in the initial states".to_owned(),
            Self::Bounded(Reverse(steps)) => format!("not proved yet, holds for {} so far", count(steps, "step")),
            Self::Unproved => "not proved yet".to_owned(),
        }
    }
}

/// A formula that is false of some state.
#[derive(Clone, Debug)]
pub struct Blocker {
    pub formula: String,
    pub name: Option<String>,
    /// Its declaration, unless it was inferred.
    pub span: Option<Span>,
    pub trust: Trust,
    pub witness: Witness,
    /// For use in a sentence.
    pub(crate) label: String,
}

impl Knowledge {
    /// Every formula that is not known to be false, the firmest and then the shortest first.
    pub fn excluders(&self) -> Vec<(Excluder, Trust)> {
        let claims = self.proved().chain(self.unproved()).map(Excluder::Claim);
        let unproved = self.search.bounded.iter().filter(|lemma| !self.search.is_proved(lemma));
        let lemmas = self.search.lemmas.iter().chain(unproved).cloned().map(Excluder::Lemma);
        let mut all: Vec<_> =
            claims.chain(lemmas).map(|it| (self.trust(&it), it)).map(|(trust, it)| (it, trust)).collect();
        all.sort_by_key(|(it, trust)| (*trust, if let Excluder::Lemma(lemma) = it { lemma.text.len() } else { 0 }));
        all
    }

    pub fn trust(&self, excluder: &Excluder) -> Trust {
        match excluder {
            Excluder::Claim(claim) if matches!(self.standing(*claim), Standing::Proved) => Trust::Proved,
            Excluder::Claim(claim) if self.search.proof.proves(*claim) => Trust::Provable,
            Excluder::Claim(_) => Trust::Unproved,
            Excluder::Lemma(lemma) => lemma.bound.map_or(Trust::Proved, |steps| Trust::Bounded(Reverse(steps))),
        }
    }
}

impl Snapshot<'_> {
    /// The best blocker first. It is lazy, since there may be hundreds of lemmas to evaluate.
    pub(crate) fn blockers(&self, tracked: &TrackedModel, state: &Structure) -> impl Iterator<Item = Blocker> {
        let system = &tracked.model.system;
        tracked.knowledge.excluders().into_iter().filter_map(move |(excluder, _)| {
            let witness = Witness::find(&system.signature, state, excluder.term(system))?;
            Some(self.blocker(tracked, &excluder, witness))
        })
    }

    pub(crate) fn blocker(&self, tracked: &TrackedModel, excluder: &Excluder, witness: Witness) -> Blocker {
        let trust = tracked.knowledge.trust(excluder);
        match excluder {
            Excluder::Claim(claim) => Blocker {
                formula: tracked.formulas[*claim].clone(),
                name: tracked.model.system.claims[*claim].name.clone(),
                span: Some(tracked.model.places.claims[*claim].span),
                label: self.label(tracked, *claim),
                trust,
                witness,
            },
            Excluder::Lemma(lemma) => {
                let label = "an inferred lemma".to_owned();
                Blocker { formula: lemma.text.clone(), name: None, span: None, label, trust, witness }
            }
        }
    }
}
