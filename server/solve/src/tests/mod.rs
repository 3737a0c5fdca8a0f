//! Queries written as models: axioms and `init`s are the formulas, and claims the hypotheses.

mod agreement;
mod random;

use std::process::Command;
use std::time::Duration;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term};

use crate::cvc5::{Cvc5, Verdict};
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::z3::Restarts;
use crate::{Answer, Query, Settings, shrink, solve};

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
    assert_eq!(answer(CHAIN, &Cancel::default()), Answer::Unsat(vec![1]));
}

#[test]
fn an_incremental_restart_asserts_the_hypotheses_that_a_model_breaks() {
    let mut restarts = Restarts::new(Settings::default());
    restarts.next(0);
    let outcome = with_query(CHAIN, |query| restarts.next(0).run(&Problem::new(query, &Cancel::default())));
    assert!(matches!(outcome, Outcome::Unsat(core) if core == [1]));
}

#[test]
fn a_query_with_only_infinite_models_runs_out_of_time() {
    let cancel = Cancel::default().child(Some(Duration::from_millis(700)));
    assert_eq!(answer(ONLY_INFINITE, &cancel), Answer::Unknown("out of time".into()));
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
        .map(|text| with_query(text, |query| Cvc5::start(&Problem::new(query, &Cancel::default())).unwrap().wait()));
    assert_eq!(verdicts.into_iter().flatten().collect_vec(), [Verdict::Unsat(vec![1]), Verdict::Sat(vec![2])]);
}
