//! A set of lemmas that is inductive in the bounded universes.

use std::sync::Arc;

use itertools::Itertools;

use crate::frames::{Entry, Support};
use crate::lemma::Lemma;

/// Goals first and then smallest first, each with a support for each of its transitions.
#[derive(Clone)]
pub(crate) struct Proof(pub Vec<(Arc<Lemma>, Vec<Support>)>);

impl Proof {
    /// `entries` must be pushed, and include their supports.
    pub fn new<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let parts = entries.into_iter().map(|it| (it.lemma.clone(), it.evidence.supports.clone()));
        Self(parts.sorted_by_key(|(it, _)| (it.claim().is_none(), it.size)).collect())
    }

    pub fn lemmas(&self) -> Vec<Arc<Lemma>> {
        self.0.iter().map(|it| it.0.clone()).collect()
    }

    pub fn ids(&self) -> Vec<usize> {
        self.0.iter().map(|it| it.0.id).collect()
    }

    /// Removes a lemma and all that rests on it.
    pub fn remove_with_dependents(&mut self, id: usize) {
        let rests_on = |supports: &[Support]| supports.iter().any(|it| it.lemmas.contains(&id));
        let gone = self.0.extract_if(.., |(lemma, supports)| lemma.id == id || rests_on(supports));
        for dependent in gone.map(|it| it.0.id).filter(|&it| it != id).collect_vec() {
            self.remove_with_dependents(dependent);
        }
    }

    /// Removes what no goal rests on.
    pub fn drop_unused(&mut self) {
        let mut used = self.0.iter().filter(|it| it.0.claim().is_some()).map(|it| it.0.id).collect_vec();
        loop {
            let supports = self.0.iter().filter(|it| used.contains(&it.0.id)).flat_map(|it| &it.1);
            let new = supports.flat_map(|it| &it.lemmas).filter(|id| !used.contains(id)).copied().collect_vec();
            if new.is_empty() {
                return self.0.retain(|it| used.contains(&it.0.id));
            }
            used.extend(new);
        }
    }
}
