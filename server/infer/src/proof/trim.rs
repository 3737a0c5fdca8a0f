//! Cuts a proof down to the lemmas, and the parts of lemmas, that it needs. If stopped, it keeps the gains so far.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use itertools::Itertools;
use pyv_logic::{Cancel, Ticks};

use super::candidate::{CandidateProof, Member};
use super::simpler::{plainer_forms, without_a_conjunct};
use crate::ic3::Context;
use crate::lemma::{Lemma, LemmaId, Origin};
use crate::meter::Phase;
use crate::oracle::{Consecution, Hypotheses, Initiation, Oracle, Stopped, Support};
use crate::tuning;

/// The lemmas that the proof is known not to do without.
#[derive(Default)]
struct Essential(Mutex<Vec<LemmaId>>);

enum Repair {
    Done(CandidateProof),
    /// An essential lemma has no support.
    Impossible,
}

impl Essential {
    fn contains(&self, lemma: &Lemma) -> bool {
        lemma.is_goal() || self.0.lock().unwrap_or_else(PoisonError::into_inner).contains(&lemma.id)
    }

    fn insert(&self, lemma: &Lemma) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(lemma.id);
    }
}

/// Tries to do without each lemma, the largest first.
pub fn remove_lemmas(context: &mut Context, proof: &mut CandidateProof, limit: &Cancel) -> Result<(), Stopped> {
    let (search, whole, essential, done) = (context.search, proof.clone(), Essential::default(), limit.child(None));
    let order = whole.lemmas().filter(|it| !it.is_goal()).sorted_by_key(|it| Reverse(it.atoms)).collect_vec();
    let problem = context.problem;
    let helpers = problem.options.workers() - 1;
    // What the whole proof cannot do without, no part of it can. So the idle cores look for such lemmas from the other end.
    let help = |helper: usize| {
        let (mut oracle, began) = (search.new_oracle(problem, &done), Ticks::now());
        for lemma in order.iter().rev().skip(helper).step_by(helpers) {
            if without(&mut *oracle, &whole, lemma, &essential, &done).is_err() {
                break;
            }
        }
        search.meter.charge(Phase::Trimming, began.elapsed());
    };
    thread::scope(|scope| {
        for helper in 0..helpers {
            // If the system refuses a thread, this one does its share.
            thread::Builder::new().stack_size(tuning::STACK_BYTES).spawn_scoped(scope, move || help(helper)).ok();
        }
        let finished = order.iter().try_for_each(|lemma| {
            if let Repair::Done(smaller) = without(&mut *context.oracle, proof, lemma, &essential, limit)? {
                *proof = smaller;
            }
            Ok(())
        });
        done.cancel();
        finished
    })
}

fn without(
    oracle: &mut dyn Oracle,
    proof: &CandidateProof,
    lemma: &Lemma,
    essential: &Essential,
    limit: &Cancel,
) -> Result<Repair, Stopped> {
    if essential.contains(lemma) {
        return Ok(Repair::Impossible);
    }
    let mut attempt = proof.clone();
    attempt.members.retain(|it| it.lemma.id != lemma.id);
    let mut repair = repair(oracle, attempt, |it| essential.contains(it), limit)?;
    match &mut repair {
        Repair::Done(smaller) => smaller.drop_unused(),
        Repair::Impossible => essential.insert(lemma),
    }
    Ok(repair)
}

/// Puts a simpler formula in place of each learnt lemma, while the proof stands.
pub fn simplify_lemmas(context: &mut Context, proof: &mut CandidateProof, limit: &Cancel) -> Result<(), Stopped> {
    let before = proof.ids();
    for index in (0..proof.members.len()).rev() {
        while let Repair::Done(simpler) = simplify(context, proof, index, limit)? {
            *proof = simpler;
        }
    }
    if proof.ids() == before { Ok(()) } else { remove_lemmas(context, proof, limit) }
}

fn simplify(context: &mut Context, proof: &CandidateProof, index: usize, limit: &Cancel) -> Result<Repair, Stopped> {
    let (problem, lemma) = (context.problem, &proof.members[index].lemma);
    let Origin::Learnt { is_in_epr } = lemma.origin else {
        return Ok(Repair::Impossible);
    };
    let signature = &problem.space.system.signature;
    let plainer = plainer_forms(&problem.space, &lemma.term).into_iter().map(|it| (it, Truth::Unknown));
    for (term, truth) in plainer.chain(without_a_conjunct(&lemma.term).into_iter().map(|it| (it, Truth::Implied))) {
        // The language rejects an invariant with no mutable symbol.
        if !term.mentions_mutable(signature) {
            continue;
        }
        let simpler = problem.lemmas.learnt(term, is_in_epr);
        if problem.is_rejected(&simpler) || truth == Truth::Unknown && !may_be_invariant(context, &simpler, limit)? {
            continue;
        }
        let supports = vec![Support::default(); simpler.transitions.len()];
        let mut attempt = proof.clone();
        attempt.members[index] = Member { lemma: simpler, supports };
        if let done @ Repair::Done(_) = repair(&mut *context.oracle, attempt, |_| true, limit)? {
            return Ok(done);
        }
    }
    Ok(Repair::Impossible)
}

/// Of a formula that may replace a lemma.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    /// By the lemma.
    Implied,
    Unknown,
}

fn may_be_invariant(context: &mut Context, lemma: &Lemma, limit: &Cancel) -> Result<bool, Stopped> {
    if limit.is_stopped() {
        return Err(Stopped);
    }
    let is_refuted =
        context.pool.since(0).iter().rev().any(|it| it.presumed_at().is_none() && it.breaks(lemma).is_some());
    Ok(!is_refuted && matches!(context.oracle.initiation(lemma, &mut 0)?, Initiation::Holds))
}

/// Of lemmas that hold initially.
pub fn largest_inductive_part(
    oracle: &mut dyn Oracle,
    all: CandidateProof,
    limit: &Cancel,
) -> Result<CandidateProof, Stopped> {
    match repair(oracle, all, |_| false, limit)? {
        Repair::Done(part) => Ok(part),
        Repair::Impossible => unreachable!("no lemma is essential"),
    }
}

/// Finds the supports that are absent or name a missing lemma, and drops the lemmas that have none, as Houdini does
/// (Flanagan and Leino, FME 2001).
fn repair(
    oracle: &mut dyn Oracle,
    mut proof: CandidateProof,
    is_essential: impl Fn(&Lemma) -> bool,
    limit: &Cancel,
) -> Result<Repair, Stopped> {
    while !limit.is_stopped() {
        let lemmas: Vec<Arc<Lemma>> = proof.lemmas().cloned().collect();
        let is_missing = |&id: &LemmaId| lemmas.iter().all(|it| it.id != id);
        let is_broken = |support: &Support| support.bounds == 0 || support.lemmas.iter().any(is_missing);
        let members = proof.members.iter().enumerate();
        let broken = members.filter_map(|(index, it)| Some((index, it.supports.iter().position(is_broken)?)));
        // An essential lemma settles the matter at once if it fails.
        let Some((index, step)) = broken.min_by_key(|&(index, _)| !is_essential(&lemmas[index])) else {
            return Ok(Repair::Done(proof));
        };
        let (lemma, mut support) = (lemmas[index].clone(), Support::default());
        match oracle.consecution(&lemma, lemma.transitions[step], &Hypotheses::all_free(lemmas), &mut support)? {
            Consecution::Holds => proof.members[index].supports[step] = support,
            Consecution::Fails if is_essential(&lemma) => return Ok(Repair::Impossible),
            Consecution::Fails => drop(proof.members.remove(index)),
        }
    }
    Err(Stopped)
}
