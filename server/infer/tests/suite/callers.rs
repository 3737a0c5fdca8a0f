//! What the engine offers to a caller that works with the user.

use pyv_check::Mypyvy;
use pyv_infer::{Event, Options, Samples, word};
use pyv_logic::Cancel;

use crate::{BILLING, COURIER, run_with};

#[test]
fn a_rejected_formula_gives_way_to_another_lemma_even_if_it_is_a_candidate() {
    let usual = "sent(I) -> exists O:order. covers(I, O)";
    let rejected = vec!["forall X. exists Y. covers(X, Y) | !sent(X)".into(), "no formula".into()];
    let (outcome, _) = run_with(BILLING, Options { rejected, candidates: vec![usual.into()], ..Options::default() });
    assert!(outcome.verdict.is_safe());
    assert_eq!(outcome.proof.lemmas(), ["sent(I) -> exists O:order. placed(O) & covers(I, O)"]);
}

#[test]
fn each_lemma_of_a_proof_can_be_rejected() {
    let usual = run_with(COURIER, Options::default()).0.proof.lemmas().to_vec();
    assert!(usual.len() > 2);
    for lemma in usual {
        let (outcome, _) = run_with(COURIER, Options { rejected: vec![lemma.clone()], ..Options::default() });
        assert!(outcome.verdict.is_safe() && !outcome.proof.lemmas().contains(&lemma), "{lemma}");
    }
}

#[test]
fn samples_tell_true_from_false_and_give_a_shortest_trace() {
    let (model, cancel) = (pyv_model::analyze(BILLING).model.unwrap(), Cancel::default());
    let (samples, formula) = (Samples::collect(&model.system, &cancel), |it| model.parse_formula(it).unwrap());
    assert!(samples.all_satisfy(&formula("paid(I) -> sent(I)")));
    assert!(!samples.all_satisfy(&formula("sent(I) -> paid(I)")));
    let trace = samples.trace_to(&formula("exists I. paid(I)"), &cancel).unwrap();
    let names: Vec<_> = trace.steps.iter().map(|it| &model.system.transitions[it.transition].name).collect();
    assert_eq!(names, ["place", "bill", "pay"]);
    assert_eq!(samples.trace_to(&formula("exists I. paid(I) & !sent(I)"), &cancel), None);
}

#[test]
fn a_formula_is_worded_as_a_lemma_is() {
    let model = pyv_model::analyze(BILLING).model.unwrap();
    let formula = model.parse_formula("!(exists X, Y. covers(X, Y) & !placed(Y))").unwrap();
    assert_eq!(word(&model.system, &Mypyvy { source: BILLING, model: &model }, &formula), "covers(I, O) -> placed(O)");
}

#[test]
fn an_inductive_candidate_is_reported_as_proved_before_any_search_although_no_goal_needs_it() {
    let candidates = ["paid(I) -> sent(I)", "!paid(I)"].map(String::from).to_vec();
    let (_, events) = run_with(BILLING, Options { candidates, ..Options::default() });
    let first = events.iter().find_map(|it| if let Event::Proved(proof) = it { Some(proof) } else { None }).unwrap();
    assert_eq!((first.claims(), first.lemmas()), (&[][..], &["paid(I) -> sent(I)".to_owned()][..]));
}
