//! Cuts a proof down to the lemmas, and the parts of lemmas, that it needs.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use crate::frames::Entry;
use crate::lemma::{Lemma, Origin};
use crate::oracle::Consecution;
use crate::worker::Worker;

/// Lemmas that are inductive together, each with the ids that keep it true under each of its transitions.
#[derive(Clone)]
pub(crate) struct Proof(Vec<(Arc<Lemma>, Vec<Vec<usize>>)>);

impl Proof {
    /// `entries` must be pushed, and include their supports.
    pub fn new<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let part = |it: &Entry| (it.lemma.clone(), it.evidence.supports.iter().flatten().cloned().collect());
        Self(
            entries
                .into_iter()
                .map(part)
                .sorted_by_key(|(it, _): &(Arc<Lemma>, _)| (it.claim().is_none(), it.size))
                .collect(),
        )
    }

    pub fn lemmas(&self) -> Vec<Arc<Lemma>> {
        self.0.iter().map(|it| it.0.clone()).collect()
    }

    /// Removes a lemma and all that rests on it.
    pub fn remove_with_dependents(&mut self, id: usize) {
        let gone = self.0.extract_if(.., |(lemma, supports)| lemma.id == id || supports.iter().flatten().contains(&id));
        for dependent in gone.map(|it| it.0.id).filter(|&it| it != id).collect_vec() {
            self.remove_with_dependents(dependent);
        }
    }

    fn drop_unused(&mut self) {
        let mut used = self.0.iter().filter(|it| it.0.claim().is_some()).map(|it| it.0.id).collect_vec();
        while let Some(id) = (self.0.iter().filter(|it| used.contains(&it.0.id)))
            .find_map(|it| it.1.iter().flatten().find(|id| !used.contains(id)))
        {
            used.push(*id);
        }
        self.0.retain(|it| used.contains(&it.0.id));
    }
}

impl Worker<'_> {
    /// `None` if stopped.
    pub fn trim(&mut self, mut proof: Proof, rung: usize) -> Option<Proof> {
        let space = &self.engine.space;
        self.remove_lemmas(&mut proof, rung)?;
        let mut is_weakened = false;
        for index in (0..proof.0.len()).rev() {
            'lemma: while let Origin::Learnt(separator) = &proof.0[index].0.clone().origin {
                for weaker in separator.without_a_conjunct(space.tables()) {
                    let (mut attempt, weaker) = (proof.clone(), Lemma::learnt(space, weaker));
                    let unproved = vec![vec![proof.0[index].0.id]; weaker.transitions.len()];
                    attempt.0[index] = (weaker, unproved);
                    if self.mend(&mut attempt, |_| true, rung)? {
                        (proof, is_weakened) = (attempt, true);
                        continue 'lemma;
                    }
                }
                break;
            }
        }
        if is_weakened {
            self.remove_lemmas(&mut proof, rung)?;
        }
        Some(proof)
    }

    /// Tries to do without each lemma, the largest first.
    fn remove_lemmas(&mut self, proof: &mut Proof, rung: usize) -> Option<()> {
        let mut essential = Vec::new();
        for lemma in proof.lemmas().into_iter().filter(|it| it.claim().is_none()).sorted_by_key(|it| Reverse(it.size)) {
            let mut attempt = proof.clone();
            attempt.0.retain(|it| it.0.id != lemma.id);
            if self.mend(&mut attempt, |it| it.claim().is_some() || essential.contains(&it.id), rung)? {
                attempt.drop_unused();
                *proof = attempt;
            } else {
                essential.push(lemma.id);
            }
        }
        Some(())
    }

    /// Finds new supports for those that name a missing lemma, and drops the lemmas that have none
    /// (Houdini). False if that would drop an essential one.
    fn mend(&mut self, proof: &mut Proof, is_essential: impl Fn(&Lemma) -> bool, rung: usize) -> Option<bool> {
        loop {
            let lemmas = proof.lemmas();
            let is_broken = |support: &Vec<usize>| support.iter().any(|&id| lemmas.iter().all(|it| it.id != id));
            let broken =
                proof.0.iter().enumerate().filter_map(|(index, it)| Some((index, it.1.iter().position(is_broken)?)));
            let Some((index, step)) = broken.min_by_key(|&(index, _)| !is_essential(&lemmas[index])) else {
                return Some(true);
            };
            let (lemma, mut answer) = (&lemmas[index], Consecution::Fails);
            for rung in [0, rung].into_iter().dedup() {
                answer = self.oracle(rung).consecution(lemma, lemma.transitions[step], &lemmas)?;
                if let Consecution::Fails = answer {
                    break;
                }
            }
            match answer {
                Consecution::Holds(support) => proof.0[index].1[step] = support,
                Consecution::Fails if is_essential(lemma) => return Some(false),
                Consecution::Fails => drop(proof.0.remove(index)),
            }
        }
    }
}
