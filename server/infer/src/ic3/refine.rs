//! Puts a formula to the test, and looks for a better one, before it becomes a lemma.

use std::sync::Arc;

use pyv_logic::{Cancel, Term, Ticks};
use tracing::info;

use super::context::Context;
use super::frames::Evidence;
use super::obligation::Obligation;
use super::push::{Push, try_push};
use super::refute::record_refutation;
use crate::api::Ablation;
use crate::generalize::{Constraint, Generalization, Language, Query};
use crate::lemma::Lemma;
use crate::meter::Phase;
use crate::oracle::{Consecution, Hypotheses, Support};
use crate::tuning;

/// A query that has just found a formula.
pub struct Find<'a> {
    pub query: &'a mut dyn Query,
    pub language: &'a Language,
    pub cost: usize,
    /// On the obligation so far, in all languages.
    pub spent: Ticks,
}

/// A lemma that is in no frame yet.
pub struct Candidate {
    pub lemma: Arc<Lemma>,
    pub evidence: Evidence,
}

/// `None` if the formula turns out false or was rejected. The query can then go on to another.
pub fn refine(context: &mut Context, obligation: &Obligation, mut find: Find, found: Term) -> Option<Candidate> {
    if find.cost < tuning::DOUBTFUL_COST {
        return strengthen(context, &mut find, found);
    }
    let mut best = vet(context, &mut find, found)?;
    if !context.search.strategy.refines {
        return Some(best);
    }
    let allowance = find.spent.scaled(tuning::REFINEMENT_FRACTION).max(tuning::LEAST_REFINEMENT);
    if context.uses(Ablation::MultiBlock) {
        let cancel = obligation.cancel.within(allowance);
        while let Some(better) = multi_block(context, obligation, &best, &mut find, &cancel) {
            best = better;
        }
    }
    if context.uses(Ablation::Implications) {
        best = make_inductive(context, &best, &mut find, &obligation.cancel.within(allowance)).unwrap_or(best);
    }
    Some(best)
}

/// Multi-block generalization (section 5.2): a lemma that also blocks the next preventer that `best` would leave.
fn multi_block(
    context: &mut Context,
    obligation: &Obligation,
    best: &Candidate,
    find: &mut Find,
    cancel: &Cancel,
) -> Option<Candidate> {
    if cancel.is_stopped() {
        return None;
    }
    let hypotheses = Hypotheses::all_free(hypotheses_with(context, &best.lemma).lemmas);
    let next = context.meter.measure(Phase::Pushing, || {
        let (lemma, transition) = (&obligation.lemma, obligation.transition);
        match context.oracle.consecution(lemma, transition, &hypotheses, &mut Support::default()).ok()? {
            Consecution::Holds => None,
            Consecution::Fails => context.oracle.counterexample(&hypotheses).ok(),
        }
    })?;
    find.query.constrain(Constraint::Negative(context.atoms().view(&next.before)));
    let better = find_again(context, find, cancel);
    if better.is_none() {
        find.query.retract();
    }
    better
}

/// A lemma that is inductive relative to the others, by implication constraints (section 3.1). It opens no obligation.
fn make_inductive(context: &mut Context, best: &Candidate, find: &mut Find, cancel: &Cancel) -> Option<Candidate> {
    let mut preventer = best.evidence.preventer.clone();
    while let [after, before, ..] = &preventer[..] {
        let [before, after] = [before, after].map(|it| context.atoms().view(it));
        find.query.constrain(Constraint::Implication { before, after });
        let next = find_again(context, find, cancel)?;
        if next.evidence.preventer.is_empty() {
            return Some(next);
        }
        // Strengthening may have undone the constraint, and then adding it again changes nothing.
        if next.evidence.preventer[..2] == preventer[..2] {
            break;
        }
        preventer = next.evidence.preventer;
    }
    None
}

/// The next formula that passes vetting. It may have one more literal.
fn find_again(context: &mut Context, find: &mut Find, cancel: &Cancel) -> Option<Candidate> {
    let mut cost = find.cost;
    while cost <= find.cost + 1 {
        context.catch_up_with_samples();
        let resume = || find.query.resume(cost, &mut context.samples.positives, cancel);
        match context.meter.measure(Phase::Refinement, resume) {
            Generalization::Found(term) => {
                if let Some(candidate) = vet(context, find, term) {
                    return Some(candidate);
                }
            }
            Generalization::TooLarge => cost += 1,
            Generalization::Impossible | Generalization::Paused => break,
        }
    }
    None
}

fn hypotheses_with(context: &Context, lemma: &Arc<Lemma>) -> Hypotheses {
    let mut hypotheses = context.board().hypotheses();
    hypotheses.lemmas.insert(0, lemma.clone());
    hypotheses.free += 1;
    hypotheses
}

/// Strengthens a formula and pushes it at once. If it is false, its own preventer shows where to sample.
fn vet(context: &mut Context, find: &mut Find, found: Term) -> Option<Candidate> {
    let Candidate { lemma, mut evidence } = strengthen(context, find, found)?;
    let hypotheses = hypotheses_with(context, &lemma);
    if let Push::RefutedBy(sample) = try_push(context, &lemma, &mut evidence, &hypotheses).ok()? {
        info!(lemma = %lemma.id, cost = find.cost, "proposed {}", context.problem.text(&lemma));
        record_refutation(context, &lemma, &sample);
        return None;
    }
    Some(Candidate { lemma, evidence })
}

/// `None` if the user has rejected it, as it was found and as it is once stronger.
fn strengthen(context: &mut Context, find: &mut Find, found: Term) -> Option<Candidate> {
    let (problem, samples) = (context.problem, &mut context.samples);
    let cancel = context.cancel.within(find.spent + tuning::LEAST_STRENGTHENING);
    let lemma = context.meter.measure(Phase::Refinement, || {
        let stronger = || find.query.strengthen(&mut samples.positives, &cancel);
        let terms = problem.options.uses(Ablation::Strengthening).then(stronger).flatten().into_iter().chain([found]);
        let lemma = |term: Term| {
            let hides_quantifier = term.symbols().iter().any(|it| problem.atoms_outside_epr.contains(it));
            problem.lemmas.learnt(term, find.language.is_in_epr() && !hides_quantifier)
        };
        terms.map(lemma).find(|it| !problem.is_rejected(it))
    });
    if lemma.is_none() {
        find.query.skip();
    }
    lemma.map(|lemma| Candidate { evidence: Evidence::new(&lemma, samples.seen), lemma })
}
