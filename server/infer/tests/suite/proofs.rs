use pyv_check::{Mypyvy, Settings, certify};
use pyv_infer::{Ablation, Event, Logic, Options, Verdict};
use pyv_logic::{Cancel, Claim, System};

use crate::{BILLING, COURIER, run, run_with};

fn is_proof(source: &str, claims: &[usize], lemmas: &[String]) -> bool {
    let model = pyv_model::analyze(source).model.unwrap();
    certify(&model.system, &Mypyvy { source, model: &model }, claims, lemmas, Settings::default(), &Cancel::default())
        .is_ok()
}

#[test]
fn a_proof_holds_no_lemma_that_it_does_not_need() {
    let outcome = run(COURIER);
    assert!(outcome.verdict.is_safe());
    assert!(is_proof(COURIER, &[0], outcome.proof.lemmas()));
    assert!(outcome.proof.lemmas().len() >= 2);
    for index in 0..outcome.proof.lemmas().len() {
        let mut fewer = outcome.proof.lemmas().to_vec();
        let lemma = fewer.remove(index);
        assert!(!is_proof(COURIER, &[0], &fewer), "{lemma}");
    }
}

#[test]
fn finds_an_alternation_and_writes_it_as_a_person_would() {
    assert_eq!(run(BILLING).proof.lemmas(), ["sent(I) -> exists O:order. covers(I, O)"]);
}

#[test]
fn variables_keep_clear_of_global_names() {
    let outcome = run(&format!("{BILLING} zerostate definition O() = true")
        .replace("(O)", "(P)")
        .replace("O)", "P)")
        .replace(" O ", " P ")
        .replace(" O.", " P."));
    assert_eq!(outcome.proof.lemmas(), ["sent(I) -> exists O1:order. covers(I, O1)"]);
}

#[test]
fn each_logic_keeps_to_its_formulas() {
    let with = |logic, epr_edges| run_with(BILLING, Options { logic, epr_edges, ..Options::default() }).0.verdict;
    assert!(with(Logic::Epr, None).is_safe());
    assert!(with(Logic::Fol, None).is_safe());
    assert!(with(Logic::Epr, Some(vec![(0, 1)])).is_safe());
    let Verdict::Unknown(reason) = with(Logic::Universal, None) else { panic!() };
    assert!(reason.contains("no invariant of the allowed form"), "{reason}");
}

#[test]
fn a_true_invariant_of_the_user_is_proved_and_used() {
    let source = format!("{BILLING} invariant sent(I) -> exists O. covers(I, O) & placed(O)");
    let outcome = run(&source);
    assert_eq!((outcome.verdict.is_safe(), outcome.proof.claims().len(), outcome.proof.lemmas().len()), (true, 2, 0));
    let (outcome, _) = run_with(&source, Options { safety_only: true, ..Options::default() });
    assert_eq!((outcome.proof.claims(), outcome.proof.lemmas().len()), (&[0][..], 1));
}

#[test]
fn candidates_are_used_but_never_trusted() {
    let good = "forall X:invoice. sent(X) -> exists Y:order. covers(X, Y)";
    let candidates = ["!paid(I)", "sent(I) ->", "true axiom false", good].map(String::from).to_vec();
    let (outcome, events) = run_with(BILLING, Options { candidates, ..Options::default() });
    assert_eq!((outcome.verdict.is_safe(), outcome.proof.lemmas()), (true, &[good.to_owned()][..]));
    assert_eq!(outcome.stats["lemmas_learnt"], 0.0);
    assert!(matches!(events.last(), Some(Event::Proved(proof)) if proof.claims() == [0]));
}

#[test]
fn every_technique_can_be_switched_off() {
    for technique in Ablation::ALL {
        for source in [COURIER, BILLING] {
            let (outcome, _) = run_with(source, Options { threads: 2, without: vec![technique], ..Options::default() });
            assert!(outcome.verdict.is_safe(), "{technique:?}");
        }
    }
}

#[test]
fn obligations_alone_find_the_reachable_states_that_lemmas_must_admit() {
    let without = vec![Ablation::Sampling, Ablation::NearbySampling];
    let (outcome, _) = run_with(COURIER, Options { without, ..Options::default() });
    assert!(outcome.verdict.is_safe());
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
    assert!(outcome.verdict.is_safe());
    assert_eq!(outcome.proof.lemmas().len(), 2, "{:?}", outcome.proof.lemmas());
}

#[test]
fn a_goal_needs_no_text_and_its_proof_says_what_each_part_rests_on() {
    let model = pyv_model::analyze(BILLING).model.unwrap();
    let formula = model.parse_formula("paid(I) -> exists O. placed(O)").unwrap();
    let system = System { claims: vec![Claim { name: None, is_safety: true, formula }], ..model.system.clone() };
    let front_end = Mypyvy { source: BILLING, model: &model };
    let outcome = pyv_infer::infer(&system, &front_end, &Options::default(), &Cancel::default(), &|_| {});
    assert!(outcome.verdict.is_safe());
    assert_eq!(outcome.proof.lemmas(), ["sent(I) -> exists O:order. placed(O)"]);
    let under_pay = outcome.proof.supports()[0].iter().find(|it| system.transitions[it.transition].name == "pay");
    assert!(under_pay.unwrap().premises.contains(&1));
}
