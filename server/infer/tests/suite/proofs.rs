use pyv_check::{Settings, certify};
use pyv_infer::{Ablation, Event, Logic, Options, Verdict};
use pyv_logic::Cancel;

use crate::{BILLING, COURIER, run, run_with};

fn is_proof(source: &str, claims: &[usize], lemmas: &[String]) -> bool {
    certify(source, claims, lemmas, Settings::default(), &Cancel::default()).is_ok()
}

#[test]
fn a_proof_holds_no_lemma_that_it_does_not_need() {
    let outcome = run(COURIER);
    assert_eq!(outcome.verdict, Verdict::Safe);
    assert!(is_proof(COURIER, &[0], &outcome.lemmas));
    assert!(outcome.lemmas.len() >= 2);
    for index in 0..outcome.lemmas.len() {
        let mut fewer = outcome.lemmas.clone();
        let lemma = fewer.remove(index);
        assert!(!is_proof(COURIER, &[0], &fewer), "{lemma}");
    }
}

#[test]
fn finds_an_alternation_and_writes_it_as_a_person_would() {
    assert_eq!(run(BILLING).lemmas, ["sent(I) -> exists O:order. covers(I, O)"]);
}

#[test]
fn variables_keep_clear_of_global_names() {
    let outcome = run(&format!("{BILLING} zerostate definition O() = true")
        .replace("(O)", "(P)")
        .replace("O)", "P)")
        .replace(" O ", " P ")
        .replace(" O.", " P."));
    assert_eq!(outcome.lemmas, ["sent(I) -> exists O1:order. covers(I, O1)"]);
}

#[test]
fn each_logic_keeps_to_its_formulas() {
    let with = |logic, epr_edges| run_with(BILLING, Options { logic, epr_edges, ..Options::default() }).0.verdict;
    assert_eq!(with(Logic::Epr, None), Verdict::Safe);
    assert_eq!(with(Logic::Fol, None), Verdict::Safe);
    assert_eq!(with(Logic::Epr, Some(vec![(0, 1)])), Verdict::Safe);
    let Verdict::Unknown(reason) = with(Logic::Universal, None) else { panic!() };
    assert!(reason.contains("no invariant of the allowed form"), "{reason}");
}

#[test]
fn a_true_invariant_of_the_user_is_proved_and_used() {
    let source = format!("{BILLING} invariant sent(I) -> exists O. covers(I, O) & placed(O)");
    let outcome = run(&source);
    assert_eq!((outcome.verdict, outcome.proved.len(), outcome.lemmas.len()), (Verdict::Safe, 2, 0));
    let (outcome, _) = run_with(&source, Options { safety_only: true, ..Options::default() });
    assert_eq!((outcome.proved, outcome.lemmas.len()), (vec![0], 1));
}

#[test]
fn candidates_are_used_but_never_trusted() {
    let good = "forall X:invoice. sent(X) -> exists Y:order. covers(X, Y)";
    let candidates = ["!paid(I)", "sent(I) ->", "true axiom false", good].map(String::from).to_vec();
    let (outcome, events) = run_with(BILLING, Options { candidates, ..Options::default() });
    assert_eq!((outcome.verdict, outcome.lemmas), (Verdict::Safe, vec![good.to_owned()]));
    assert_eq!(outcome.stats["lemmas_learnt"], 0.0);
    assert!(matches!(events.last(), Some(Event::Proved { claims, .. }) if *claims == [0]));
}

#[test]
fn every_technique_can_be_switched_off() {
    for technique in Ablation::ALL {
        for source in [COURIER, BILLING] {
            let (outcome, _) = run_with(source, Options { threads: 2, without: vec![technique], ..Options::default() });
            assert_eq!(outcome.verdict, Verdict::Safe, "{technique:?}");
        }
    }
}

#[test]
fn obligations_alone_find_the_reachable_states_that_lemmas_must_admit() {
    let without = vec![Ablation::Sampling, Ablation::NearbySampling];
    let (outcome, _) = run_with(COURIER, Options { without, ..Options::default() });
    assert_eq!(outcome.verdict, Verdict::Safe);
    assert!(outcome.stats["lemmas_refuted"] > 0.0);
}

#[test]
fn a_counterexample_that_needs_a_larger_universe_is_learnt_from() {
    let source = "
        sort seat
        mutable relation booked(seat)
        mutable relation taken(seat)
        mutable relation crowded
        init !booked(S) & !taken(S) & !crowded
        transition sit(s: seat) modifies taken
          booked(s) & (new(taken(S)) <-> taken(S) | S = s)
        transition complain(a: seat, b: seat, c: seat, d: seat) modifies crowded
          distinct(a, b, c, d) & taken(a) & new(crowded)
        safety !crowded";
    let outcome = run(source);
    assert_eq!(outcome.verdict, Verdict::Safe);
    assert_eq!(outcome.lemmas.len(), 2, "{:?}", outcome.lemmas);
}
