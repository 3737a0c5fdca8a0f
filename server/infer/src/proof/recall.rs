//! Proves again, before all else, the caller's candidates that are still inductive.

use super::candidate::{CandidateProof, Member};
use super::publish::publish;
use super::trim::largest_inductive_part;
use crate::ic3::{Context, Evidence};
use crate::lemma::Origin;
use crate::meter::Phase;
use crate::oracle::{Initiation, Stopped, Support};

/// They are reported at once, unless the whole proof is about to be.
pub fn prove_recalled(context: &mut Context) {
    let (meter, bounds) = (context.meter, context.board().frames.bounds.len());
    let Ok(proof) = meter.measure(Phase::Pushing, || inductive_part(context)) else {
        return;
    };
    let goals = proof.lemmas().filter(|it| it.is_goal()).count();
    let evidence = |it: Member| (it.lemma, Evidence { initial: bounds, supports: it.supports, ..Evidence::default() });
    context.board().import(proof.members.into_iter().map(evidence).collect());
    if goals < context.problem.goals.len() {
        publish(context);
    }
}

/// Of the goals and the candidates, in the universes searched.
fn inductive_part(context: &mut Context) -> Result<CandidateProof, Stopped> {
    let mut lemmas: Vec<_> = context.board().frames.live().map(|it| it.lemma.clone()).collect();
    lemmas.retain(|it| !matches!(it.origin, Origin::Learnt { .. }));
    let mut members = Vec::new();
    for lemma in lemmas {
        if let Initiation::Holds = context.oracle.initiation(&lemma, &mut 0)? {
            members.push(Member { supports: vec![Support::default(); lemma.transitions.len()], lemma });
        }
    }
    largest_inductive_part(&mut *context.oracle, CandidateProof { members }, &context.cancel)
}
