//! What is open for the unproved claims and the candidates, given the lemmas proved so far.

use std::time::Duration;

use itertools::Itertools;
use pyv_ide::Knowledge;
use pyv_logic::Cancel;
use pyv_model::Model;
use pyv_partner::{Assumptions, Member};

use super::work::Work;

/// One hard formula must not use up the time of the others.
const TIME_PER_GAP: Duration = Duration::from_secs(5);

/// Those whose gap is not known for the present lemmas, with the safety properties first.
pub(crate) fn claims_to_review(model: &Model, knowledge: &Knowledge) -> Vec<Member> {
    let claims = knowledge.open_claims().sorted_by_key(|&it| !model.system.claims[it].is_safety);
    claims.map(Member::Claim).filter(|it| !knowledge.search.has_current_gap(it)).collect()
}

pub(super) fn candidates_to_review(knowledge: &Knowledge) -> Vec<Member> {
    let candidates = knowledge.search.candidates().into_iter().map(|it| Member::Lemma(it.text.clone()));
    candidates.filter(|it| !knowledge.search.has_current_gap(it)).collect()
}

pub(super) fn review_claims(work: &Work, cancel: &Cancel) {
    let goals = claims_to_review(work.model, &work.knowledge());
    goals.iter().take_while(|_| !cancel.is_stopped()).for_each(|goal| review(work, goal, cancel));
    let is_preserved = |goal: &Member| work.knowledge().search.gap(goal).is_some_and(|it| it.unproved.is_empty());
    if goals.iter().any(is_preserved) {
        credit_claims(work, cancel);
    }
}

/// The lemmas may prove more claims than inference has said.
fn credit_claims(work: &Work, cancel: &Cancel) {
    let (claims, lemmas) = {
        let knowledge = work.knowledge();
        let is_open =
            |claim: &usize| knowledge.search.gap(&Member::Claim(*claim)).is_some_and(|it| !it.unproved.is_empty());
        let claims = knowledge.proved().chain(knowledge.unproved()).filter(|it| !is_open(it)).collect_vec();
        (claims, knowledge.search.proof.lemmas().cloned().collect_vec())
    };
    let cancel = cancel.child(Some(TIME_PER_GAP));
    work.tell_restored(pyv_partner::restore(&work.model.system, work.front_end, &claims, &lemmas, &work.memo, &cancel));
}

pub(super) fn review(work: &Work, goal: &Member, cancel: &Cancel) {
    let system = &work.model.system;
    let formula = match goal {
        Member::Claim(claim) => Some(system.claims[*claim].formula.clone()),
        Member::Lemma(text) => work.front_end.parse(text),
    };
    let Some(formula) = formula else { return };
    let (claims, lemmas, has_step) = {
        let knowledge = work.knowledge();
        let claims = (0..system.claims.len()).filter(|it| !knowledge.violations.contains_key(it)).collect_vec();
        let lemmas = knowledge.search.lemmas.iter().map(|it| (it.text.clone(), it.term.clone())).collect_vec();
        (claims, lemmas, knowledge.search.open_steps().any(|(it, _)| it == goal))
    };
    let assumed = lemmas.len();
    // A step that is on show is not replaced by one that may be larger.
    let on_step = |gap: &pyv_partner::Gap| {
        if !has_step {
            work.tell_gap(goal, gap.clone(), assumed, false);
        }
    };
    let limit = cancel.child(Some(TIME_PER_GAP));
    let gap = Assumptions::new(system, claims, lemmas).gap(goal, &formula, &work.memo, &limit, &on_step);
    if !cancel.is_stopped() {
        work.tell_gap(goal, gap, assumed, true);
    }
}

/// Answers the user's request to block some facts.
pub(super) fn block(work: &Work, cancel: &Cancel) {
    let (system, search) = (&work.model.system, &work.job.knowledge.search);
    let Some(request) = &search.block else { return };
    let claims = system.claims.iter().map(|it| work.front_end.print(&system.signature, &it.formula));
    let hints = search.lemmas.iter().map(|it| it.text.clone()).chain(claims).collect_vec();
    let result = pyv_partner::block(system, work.front_end, &request.facts, &hints, cancel);
    work.tell(pyv_ide::Update::Search(pyv_ide::Progress::Blocked(result)));
}
