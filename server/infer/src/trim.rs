//! Cuts a proof down to the lemmas, and the parts of lemmas, that it needs.

use std::cmp::Reverse;
use std::sync::Mutex;

use itertools::Itertools;
use pyv_logic::Cancel;

use crate::frames::Support;
use crate::lemma::{Lemma, Origin};
use crate::oracles::{Hypotheses, Oracles};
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
                    if mend(&mut self.oracles, &mut attempt, |_| true, limit)? {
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
        let (engine, whole, essential) = (self.engine, proof.clone(), Mutex::new(Vec::new()));
        let order = whole
            .lemmas()
            .into_iter()
            .filter(|it| it.claim().is_none())
            .sorted_by_key(|it| Reverse(it.size))
            .collect_vec();
        let done = limit.child(None);
        std::thread::scope(|scope| {
            // What the whole proof cannot do without, no part of it can. So the idle cores look for
            // such lemmas from the other end.
            for helper in 1..engine.threads {
                let (whole, order, essential, done) = (&whole, &order, &essential, &done);
                scope.spawn(move || {
                    let mut oracles = engine.oracles(done);
                    oracles.update(&engine.board().frames.bounds);
                    let mut share = order.iter().rev().skip(helper - 1).step_by(engine.threads - 1);
                    share.try_for_each(|lemma| without(&mut oracles, whole, lemma, essential, done).map(drop))
                });
            }
            let finished = order.iter().try_for_each(|lemma| {
                if let Some(smaller) = without(&mut self.oracles, proof, lemma, &essential, limit)? {
                    *proof = smaller;
                }
                Some(())
            });
            done.cancel();
            finished
        })
    }
}

/// The proof without `lemma`, unless that turns out essential.
fn without(
    oracles: &mut Oracles,
    proof: &Proof,
    lemma: &Lemma,
    essential: &Mutex<Vec<usize>>,
    limit: &Cancel,
) -> Option<Option<Proof>> {
    let is_essential = |it: &Lemma| it.claim().is_some() || essential.lock().is_ok_and(|ids| ids.contains(&it.id));
    let mut attempt = proof.clone();
    attempt.0.retain(|it| it.0.id != lemma.id);
    if !is_essential(lemma) && mend(oracles, &mut attempt, is_essential, limit)? {
        attempt.drop_unused();
        return Some(Some(attempt));
    }
    essential.lock().ok()?.push(lemma.id);
    Some(None)
}

/// Finds new supports for those that name a missing lemma, and drops the lemmas that have none
/// (Houdini). False if that would drop an essential one.
fn mend(
    oracles: &mut Oracles,
    proof: &mut Proof,
    is_essential: impl Fn(&Lemma) -> bool,
    limit: &Cancel,
) -> Option<bool> {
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
        match oracles.consecution(&lemma, lemma.transitions[step], &hypotheses, &mut support)? {
            None => proof.0[index].1[step] = support,
            Some(_) if is_essential(&lemma) => return Some(false),
            Some(_) => drop(proof.0.remove(index)),
        }
    }
    None
}
