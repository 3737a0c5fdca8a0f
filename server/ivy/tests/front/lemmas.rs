//! Lemmas are printed as Ivy reads them, and are written where the right isolate verifies them.

use pyv_check::{FrontEnd, Settings, certify};
use pyv_logic::Cancel;
use pyv_syntax::apply_edits;

use crate::{LEASE, analyze, fixtures, model};

fn with_lemmas(body: &str, lemmas: &[&str]) -> String {
    let (analysis, lemmas) = (model(body), lemmas.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>());
    let front_end = analysis.front_end().unwrap();
    assert_eq!(front_end.read_back(&lemmas).unwrap().len(), lemmas.len());
    apply_edits(&analysis.text, &front_end.insert_lemmas(&lemmas)).replace("#lang ivy1.7\n", "")
}

#[test]
fn a_printed_formula_reads_as_it_was_written() {
    let analysis = model(
        "object o = { type t relation r(X:t) } type n interpret n -> int individual k : n
         type s relation p(X:s) relation q function f(X:s) : s invariant q | 0:s < 1",
    );
    let (front_end, signature) = (analysis.front_end().unwrap(), &analysis.model.as_ref().unwrap().system.signature);
    for text in [
        "p(X) & p(Y) -> X = Y",
        "q -> (q -> p(X))",
        "(q -> q) -> ~(p(X) & f(X) ~= X)",
        "q -> exists (X:o.t) o.r(X)",
        "(exists X:s. p(X)) <-> q | (forall Y:s. ~p(Y))",
        "forall X:s, Y:s. X < Y -> ~(Y < X)",
        "(0:s) < 1 | p(0)",
        "f(X) = (X if q else f(X))",
        "k - (k - 1) <= 2 * (k + 1)",
    ] {
        assert_eq!(front_end.print(signature, &front_end.parse(text).expect(text)), text);
    }
}

#[test]
fn each_claim_of_each_fixture_survives_printing() {
    let mut printed = 0;
    for analysis in fixtures().iter().map(|it| analyze(it)) {
        let (front_end, system) = (analysis.front_end().unwrap(), &analysis.model.as_ref().unwrap().system);
        let texts = system.claims.iter().map(|it| front_end.print(&system.signature, &it.formula));
        for text in texts.filter(|it| !it.starts_with("true")) {
            let term = front_end.parse(&text).expect(&text);
            assert_eq!(front_end.print(&system.signature, &term), text);
            assert_eq!(front_end.read_back(std::slice::from_ref(&text)), Ok(vec![term]), "{text}");
            printed += 1;
        }
    }
    assert!(printed > 20, "{printed}");
}

#[test]
fn a_lemma_goes_where_its_isolate_verifies_it_and_no_other_assumes_it() {
    assert_eq!(
        with_lemmas("relation p\ninvariant p  # goal\ntype t\n", &["~~p"]),
        "relation p\ninvariant p  # goal\ninvariant ~~p\ntype t\n"
    );
    assert_eq!(
        with_lemmas("isolate a = {\n  relation p\n  invariant p\n}\n", &["a.p | a.p  # in a"]),
        "isolate a = {\n  relation p\n  invariant p\n  private {\n    invariant a.p | a.p\n  }\n}\n"
    );
    assert_eq!(
        with_lemmas("relation p invariant p\nisolate a = { invariant ~~p } with this", &["p & p  # in a, this"]),
        "relation p invariant p\nisolate a = { invariant ~~p \n    private {\n        invariant p & p\n    }\n} with this\n\nprivate {\n    invariant p & p\n}"
    );
    assert_eq!(
        with_lemmas("module m = { relation p invariant p }\ninstance i : m\nisolate iso = i\n", &["~~i.p  # in iso"]),
        "module m = { relation p invariant p }\ninstance i : m\nisolate iso = i\n\nobject i = { ...\n    private {\n        invariant ~~i.p\n    }\n}\n"
    );
}

#[test]
fn a_lemma_cannot_smuggle_anything_into_a_proof() {
    let analysis = analyze(LEASE);
    let (front_end, system) = (analysis.front_end().unwrap(), &analysis.model.as_ref().unwrap().system);
    let proves = |lemmas: &[&str]| {
        let lemmas: Vec<String> = lemmas.iter().map(|it| (*it).to_owned()).collect();
        certify(system, &front_end, &[0], &lemmas, Settings::default(), &Cancel::default()).is_ok()
    };
    assert!(proves(&["sent(N1) & sent(N2) -> N1 = N2", "~(sent(N1) & holds(N2))"]));
    for cheat in [
        "true",
        "true axiom false",
        "true\nbefore receive { require false }",
        "false  # in nowhere",
        "true invariant false",
    ] {
        assert!(!proves(&[cheat]), "{cheat}");
    }
}

#[test]
fn a_proof_with_a_cycle_of_types_gets_a_warning() {
    let analysis = model("type a type b relation r(X:a, Y:b) axiom forall X. exists Y. r(X, Y) relation p invariant p");
    let warning = |lemma: &str| {
        let lemma = analysis.front_end().unwrap().parse(lemma).unwrap();
        pyv_ivy::fragment_warning(analysis.model.as_ref().unwrap(), &[lemma]).map(|it| it.message)
    };
    assert_eq!(warning("p -> r(X, Y)"), None);
    assert!(warning("forall Y. exists X. r(X, Y)").unwrap().ends_with("the cycle `a -> b -> a`"));
}
