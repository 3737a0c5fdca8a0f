//! Queries written as models: axioms and `init`s are the formulas, and claims the hypotheses.

mod agreement;
mod corruption;
mod random;

use std::process::Command;
use std::time::Duration;

use pyv_logic::{Cancel, Structure, System, Term, Ticks};

use crate::cvc5::{Cvc5, Verdict};
use crate::outcome::{Outcome, confirm};
use crate::problem::{Problem, size};
use crate::z3::Restarts;
use crate::{Answer, Query, Settings, Witness, holds, shrink, solve, start_afresh};

const ONLY_INFINITE: &str = "sort s immutable relation lt(s, s)
    axiom !lt(X, X) & (lt(X, Y) & lt(Y, Z) -> lt(X, Z)) & exists Y. lt(X, Y)";
const CHAIN: &str = "sort s mutable relation p(s) mutable relation q(s) mutable relation r(s)
    init exists X. p(X) & !q(X)  invariant r(X)  invariant p(X) -> q(X)";

fn system(text: &str) -> System {
    let analysis = pyv_model::analyze(text);
    analysis.model.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)).system.clone()
}

fn with_query<T>(text: &str, f: impl FnOnce(&Query) -> T) -> T {
    let System { signature, axioms, inits, claims, .. } = system(text);
    let hypotheses: Vec<Term> = claims.into_iter().map(|it| it.formula).collect();
    f(&Query {
        signature: &signature,
        states: 1,
        free: &[],
        formulas: &[axioms, inits].concat(),
        hypotheses: &hypotheses,
    })
}

fn answer(text: &str, cancel: &Cancel) -> Answer {
    with_query(text, |query| solve(query, Settings::default(), cancel))
}

#[test]
fn a_refutation_names_the_hypotheses_that_it_needs() {
    assert!(matches!(answer(CHAIN, &Cancel::default()), Answer::Unsat(it) if it.used() == [1]));
}

#[test]
fn an_incremental_restart_asserts_the_hypotheses_that_a_model_breaks() {
    let mut restarts = Restarts::new(Settings::default());
    restarts.next(0);
    let outcome = with_query(CHAIN, |query| restarts.next(0).run(&Problem::new(query), &Cancel::default()));
    assert!(matches!(outcome, Outcome::Unsat(core) if core.used() == [1]));
}

#[test]
fn a_query_with_only_infinite_models_runs_out_of_time() {
    let cancel = Cancel::default().child(Some(Duration::from_millis(700)));
    assert!(matches!(answer(ONLY_INFINITE, &cancel), Answer::Unknown(reason) if reason.starts_with("out of time")));
}

#[test]
fn a_budget_of_work_ends_a_query_at_the_same_point_whatever_came_before() {
    let budget = Ticks::millions(400);
    let work = || {
        start_afresh();
        let began = Ticks::now();
        let answer = answer(ONLY_INFINITE, &Cancel::default().within(budget));
        assert!(matches!(answer, Answer::Unknown(reason) if reason.contains("all the work")));
        began.elapsed()
    };
    let first = work();
    answer(CHAIN, &Cancel::default());
    assert_eq!(work(), first);
    assert!(budget <= first && first < budget * 2, "{first:?}");
}

#[test]
fn a_quantifier_over_int_is_decided_in_a_model() {
    let text = "sort s mutable function n(s): int mutable constant c: s mutable constant d: s
        invariant forall X. exists K:int. n(X) = K + K
        invariant exists X. forall K:int. n(X) != K + K
        invariant forall K:int. n(if K > 0 then c else d) >= 2";
    let System { signature, claims, .. } = system(text);
    for (numbers, expected) in [([2, 4], [true, false, true]), ([2, -3], [false, true, false])] {
        let states = [Structure { sizes: vec![2], tables: vec![numbers.into(), vec![0], vec![1]] }];
        let truths = claims.iter().map(|it| holds(&signature, &states, &[], &it.formula, &Cancel::default()).unwrap());
        assert!(truths.eq(expected), "{numbers:?}");
    }
}

#[test]
fn a_model_that_breaks_a_quantifier_over_int_is_refused() {
    let outcome = |number| {
        let witness = Witness { states: vec![Structure { sizes: vec![], tables: vec![vec![number]] }], values: vec![] };
        let text = "immutable constant n: int axiom forall K:int. n != K + K";
        with_query(text, |query| confirm(&Problem::new(query), witness, &Cancel::default()))
    };
    assert!(matches!((outcome(3), outcome(4)), (Outcome::Sat(_), Outcome::GaveUp(_))));
}

#[test]
fn updates_are_not_substituted_where_that_would_blow_a_formula_up() {
    let nested = (0..30).fold("c".to_owned(), |inner, _| format!("(if r({inner}) then c else d)"));
    let system = system(&format!(
        "sort a immutable constant c: a immutable constant d: a mutable relation r(a)
         transition t() modifies r new(r(X)) <-> r(X) & X != c | X = d  invariant r({nested})"
    ));
    let formulas = [system.transitions[0].body.clone(), system.claims[0].formula.shift(&system.signature, 1)];
    let query = Query { signature: &system.signature, states: 2, free: &[], formulas: &formulas, hypotheses: &[] };
    assert_eq!(Problem::new(&query).formulas.iter().map(size).sum::<usize>(), formulas.iter().map(size).sum());
}

#[test]
fn a_cancel_ends_a_query_and_spoils_no_later_one() {
    for delay in [0, 1, 3, 10, 30] {
        let cancel = Cancel::default();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(delay));
                cancel.cancel();
            });
            assert_eq!(answer(ONLY_INFINITE, &cancel), Answer::Cancelled);
        });
        assert!(matches!(
            answer("sort s immutable relation lt(s, s) axiom lt(X, X)", &Cancel::default()),
            Answer::Sat(_)
        ));
    }
}

#[test]
fn a_number_too_large_to_show_gives_unknown() {
    let text = "immutable constant n: int axiom n > 9000000000000000000 * 2";
    assert!(matches!(answer(text, &Cancel::default()), Answer::Unknown(reason) if reason.contains("64 bits")));
}

#[test]
fn shrinking_takes_fewest_elements_then_fewest_tuples() {
    // Either `p` has all three, or `q` has one and `free` all.
    let text = "sort s mutable relation p(s) mutable relation q(s) mutable relation free(s) @no_minimize
        axiom exists X:s, Y:s, Z:s. distinct(X, Y, Z)
        init (forall X. p(X)) | (exists X. q(X)) & (forall X. free(X))";
    for (extra, most) in [("", 1), ("immutable constant n: int axiom n > 3", 3)] {
        let cancel = Cancel::default();
        let state = with_query(&format!("{text} {extra}"), |query| match solve(query, Settings::default(), &cancel) {
            Answer::Sat(witness) => shrink(query, witness, &cancel).states.remove(0),
            other => panic!("{other:?}"),
        });
        assert_eq!(state.sizes, [3]);
        assert!((1..=most).contains(&state.tables[..2].iter().flatten().sum::<i64>()), "{state:?}");
    }
}

#[test]
fn cvc5_gives_cores_and_sizes() {
    if Command::new("cvc5").arg("--version").output().is_err() {
        return eprintln!("skipped: cvc5 is not installed");
    }
    let sat = "sort s mutable function n(s): int mutable relation b
        init exists X, Y. n(X) < 0 - 1 & n(Y) >= 2 * 1 & (b <-> if X = Y then false else true)";
    let verdicts = [CHAIN, sat]
        .map(|text| with_query(text, |query| Cvc5::start(&Problem::new(query)).unwrap().wait(Duration::MAX).ok()));
    let [Some(Verdict::Unsat(core)), Some(Verdict::Sat(sizes))] = verdicts else { panic!("{verdicts:?}") };
    assert_eq!((core.hypotheses(), sizes), (vec![1], vec![2]));
}
