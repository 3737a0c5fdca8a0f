//! What the engine and the editor call directly. The rest is tested through the binary.

use pyv_check::{Certified, Mypyvy, Obligation, Rejection, Settings, certify, insert_lemmas};
use pyv_logic::Cancel;

const RELAY: &str = "sort s
mutable relation a(s)  mutable relation b(s)  mutable relation c(s)
init !a(X) & !b(X) & !c(X)
transition go() modifies b, c  (new(b(X)) <-> a(X)) & (new(c(X)) <-> b(X))
safety !c(X)
invariant a(X) # false, and with no line end";

fn certified_in(source: &str, claims: &[usize], lemmas: &[&str], cancel: &Cancel) -> Result<Certified, Rejection> {
    let lemmas: Vec<String> = lemmas.iter().map(|it| it.to_string()).collect();
    let (model, settings) = (pyv_model::analyze(source).model.unwrap(), Settings { threads: 2, ..Settings::default() });
    certify(&model.system, &Mypyvy { source, model: &model }, claims, &lemmas, settings, cancel)
}

fn certified(claims: &[usize], lemmas: &[&str]) -> Result<Certified, Rejection> {
    certified_in(RELAY, claims, lemmas, &Cancel::default())
}

#[test]
fn a_proof_is_certified_with_what_each_part_uses() {
    let proof = certified(&[0], &["!b(X)", "!a(X)"]).unwrap();
    let premises: Vec<_> = proof.supports().iter().flatten().map(|it| (it.transition, &it.premises[..])).collect();
    assert_eq!(premises, [(0, &[1][..]), (0, &[2]), (0, &[2])]);
    assert!(proof.proves_all(&[0]).is_some() && proof.proves_all(&[0, 1]).is_none());
}

#[test]
fn a_gap_or_a_false_claim_is_rejected_with_its_obligation() {
    let failing = |result| match result {
        Err(Rejection::Fails { obligation, .. }) => obligation,
        other => panic!("{other:?}"),
    };
    assert_eq!(failing(certified(&[0], &["!b(X)"])), Obligation { goal: 1, transition: Some(0) });
    assert_eq!(failing(certified(&[0, 1], &["!b(X)", "!a(X)"])), Obligation { goal: 1, transition: None });
}

#[test]
fn a_lemma_must_be_one_well_sorted_formula() {
    for lemma in ["!b(X) axiom false", "!b(X)\ninvariant !a(X)", "!z(X)", "b(", ""] {
        assert!(matches!(certified(&[0], &[lemma]), Err(Rejection::Invalid(_))), "{lemma}");
    }
    assert!(matches!(certified(&[2], &["!b(X)"]), Err(Rejection::Invalid(_))));
}

#[test]
fn a_cancelled_check_certifies_nothing() {
    let cancel = Cancel::default();
    cancel.cancel();
    assert_eq!(certified_in(RELAY, &[0], &[], &cancel), Err(Rejection::Cancelled));
}

#[test]
fn lemmas_go_after_the_last_claim_in_the_style_of_the_file() {
    for (before, after) in [
        ("\nsafety p\naxiom true\n", "\nsafety p\ninvariant !p\naxiom true\n"),
        ("\r\n\tsafety p # why\r\n", "\r\n\tsafety p # why\r\n\tinvariant !p\r\n"),
        ("\n  safety p &\n     p", "\n  safety p &\n     p\n  invariant !p"),
        ("\nsafety p axiom true", "\nsafety p\ninvariant !p\n axiom true"),
        (" # no claim\n", " # no claim\ninvariant !p\n"),
    ] {
        let source = format!("mutable relation p{before}");
        let insertion = insert_lemmas(&source, &pyv_model::analyze(&source).model.unwrap(), &["!p".into()]);
        assert_eq!(insertion.apply(&source), format!("mutable relation p{after}"));
    }
}
