//! Cuts a proof down to the lemmas, and the parts of lemmas, that it needs.

use std::cmp::Reverse;

use itertools::Itertools;
use pyv_logic::Cancel;

use crate::frames::Support;
use crate::lemma::{Lemma, Origin};
use crate::oracles::Hypotheses;
use crate::proof::Proof;
use crate::worker::Worker;

impl Worker<'_> {
    /// Drops the literals of cubes that the proof can do without. `None` if stopped.
    pub fn weaken_lemmas(&mut self, proof: &mut Proof, limit: &Cancel) -> Option<()> {
        let (space, before) = (&self.engine.space, proof.ids());
        for index in (0..proof.0.len()).rev() {
            'lemma: while let Origin::Learnt(separator, category) = &proof.0[index].0.clone().origin {
                for weaker in separator.without_a_conjunct(space.tables()) {
                    let (mut attempt, weaker) = (proof.clone(), Lemma::learnt(space, weaker, *category));
                    let unproved = Support { lemmas: vec![proof.0[index].0.id], bounds: 0 };
                    attempt.0[index] = (weaker.clone(), vec![unproved; weaker.transitions.len()]);
                    if self.mend(&mut attempt, |_| true, limit)? {
                        *proof = attempt;
                        continue 'lemma;
                    }
                }
                break;
            }
        }
        if proof.ids() == before { Some(()) } else { self.remove_lemmas(proof, limit) }
    }

    /// Tries to do without each lemma, the largest first. `None` if stopped, with the gains so far kept.
    pub fn remove_lemmas(&mut self, proof: &mut Proof, limit: &Cancel) -> Option<()> {
        let mut essential = Vec::new();
        for lemma in proof.lemmas().into_iter().filter(|it| it.claim().is_none()).sorted_by_key(|it| Reverse(it.size)) {
            let mut attempt = proof.clone();
            attempt.0.retain(|it| it.0.id != lemma.id);
            if self.mend(&mut attempt, |it| it.claim().is_some() || essential.contains(&it.id), limit)? {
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
    fn mend(&mut self, proof: &mut Proof, is_essential: impl Fn(&Lemma) -> bool, limit: &Cancel) -> Option<bool> {
        while !limit.is_stopped() {
            let lemmas = proof.lemmas();
            let is_broken = |support: &Support| support.lemmas.iter().any(|&id| lemmas.iter().all(|it| it.id != id));
            let broken =
                proof.0.iter().enumerate().filter_map(|(index, it)| Some((index, it.1.iter().position(is_broken)?)));
            let Some((index, step)) = broken.min_by_key(|&(index, _)| !is_essential(&lemmas[index])) else {
                return Some(true);
            };
            let (lemma, mut support) = (lemmas[index].clone(), Support::default());
            let hypotheses = Hypotheses { free: lemmas.len(), lemmas };
            match self.oracles.consecution(&lemma, lemma.transitions[step], &hypotheses, &mut support)? {
                None => proof.0[index].1[step] = support,
                Some(_) if is_essential(&lemma) => return Some(false),
                Some(_) => drop(proof.0.remove(index)),
            }
        }
        None
    }
}
