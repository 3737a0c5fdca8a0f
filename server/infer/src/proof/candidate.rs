//! A set of lemmas that is inductive in the bounded universes.

use std::sync::Arc;

use itertools::Itertools;

use crate::ic3::Entry;
use crate::lemma::{Lemma, LemmaId};
use crate::oracle::Support;

#[derive(Clone)]
pub struct CandidateProof {
    /// Goals first, and then the smallest.
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub struct Member {
    pub lemma: Arc<Lemma>,
    /// One for each of the lemma's transitions.
    pub supports: Vec<Support>,
}

impl Member {
    fn premises(&self) -> impl Iterator<Item = LemmaId> {
        self.supports.iter().flat_map(|it| &it.lemmas).copied()
    }
}

impl CandidateProof {
    /// `entries` must be pushed, and include their supports.
    pub fn new<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let member = |it: &Entry| Member { lemma: it.lemma.clone(), supports: it.evidence.supports.clone() };
        Self {
            members: entries
                .into_iter()
                .map(member)
                .sorted_by_key(|it| (!it.lemma.is_goal(), it.lemma.atoms))
                .collect(),
        }
    }

    pub fn lemmas(&self) -> impl Iterator<Item = &Arc<Lemma>> {
        self.members.iter().map(|it| &it.lemma)
    }

    pub fn ids(&self) -> Vec<LemmaId> {
        self.lemmas().map(|it| it.id).collect()
    }

    /// Removes a lemma and all that rests on it.
    pub fn remove_with_dependents(&mut self, id: LemmaId) {
        let mut gone = vec![id];
        while let Some(id) = gone.pop() {
            let is_lost = |it: &mut Member| it.lemma.id == id || it.premises().contains(&id);
            gone.extend(self.members.extract_if(.., is_lost).map(|it| it.lemma.id));
        }
    }

    /// Removes what no goal rests on.
    pub fn drop_unused(&mut self) {
        let mut used = self.lemmas().filter(|it| it.is_goal()).map(|it| it.id).collect_vec();
        loop {
            let premises = self.members.iter().filter(|it| used.contains(&it.lemma.id)).flat_map(Member::premises);
            let new = premises.filter(|id| !used.contains(id)).collect_vec();
            if new.is_empty() {
                return self.members.retain(|it| used.contains(&it.lemma.id));
            }
            used.extend(new);
        }
    }
}
