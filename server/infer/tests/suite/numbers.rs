//! Models with `int`.

use pyv_infer::{Ablation, Options, Outcome, Verdict};
use pyv_logic::{Cancel, Ticks};

use crate::{COURIER, run_within};

const COUNTED: &str = "
mutable constant trips: int
init trips = 0
transition log(miles: int) modifies trips
  miles > 0 & new(trips) = trips + 2
";

/// Parts go round a workshop, and some break on the way.
const WORKSHOP: &str = "
immutable constant stock: int
axiom stock > 0
mutable constant shelf: int
mutable constant bench: int
mutable constant oven: int
init shelf = stock & bench = 0 & oven = 0
transition fetch(n: int) modifies shelf, bench  n > 0 & n <= shelf & new(shelf) = shelf - n & new(bench) = bench + n
transition fire() modifies bench, oven  bench > 0 & new(bench) = bench - 1 & new(oven) = oven + 1
transition empty() modifies oven, shelf  new(shelf) = shelf + oven & new(oven) = 0
";

fn run_without(source: &str, without: Vec<Ablation>) -> Outcome {
    let options = Options { threads: 1, safety_only: true, without, ..Options::default() };
    run_within(source, options, &Cancel::default().within(Ticks::millions(4000))).0
}

fn run(source: &str) -> Outcome {
    run_without(source, Vec::new())
}

fn proof(source: &str) -> Vec<String> {
    let outcome = run(source);
    assert!(outcome.verdict.is_safe(), "{outcome:#?}");
    outcome.proof.lemmas().to_vec()
}

fn assert_proved_with(source: &str, lemma: &str) {
    let lemmas = proof(source);
    assert!(lemmas.iter().any(|it| it == lemma), "{lemmas:#?}");
}

#[test]
fn the_benchmark_is_proved_with_no_minus_and_no_negated_comparison() {
    for source in [
        include_str!("../../../../examples/benchmark/numbers/bakery.pyv"),
        include_str!("../../../../examples/benchmark/numbers/numbered-voting.pyv"),
        include_str!("../../../../examples/benchmark/numbers/sliding-window.pyv"),
        include_str!("../../../../examples/benchmark/numbers/transfer.pyv"),
    ] {
        let lemmas = proof(source);
        let is_comparison =
            |negated: &str| negated.split(['&', '|']).next().is_some_and(|it| it.contains(" <") && it.ends_with(')'));
        assert!(lemmas.iter().any(|it| it.contains(" <")), "{lemmas:#?}");
        assert!(
            lemmas.iter().all(|it| !it.contains(" - ") && !it.split("!(").skip(1).any(is_comparison)),
            "{lemmas:#?}"
        );
    }
}

#[test]
fn the_samples_show_what_is_conserved_and_what_only_shrinks() {
    let whole = format!("{WORKSHOP} safety shelf + oven = 0 -> bench = stock");
    assert_proved_with(&whole, "shelf + bench + oven = stock");
    assert!(!run_without(&whole, vec![Ablation::Survey]).verdict.is_safe());
    let breaks = "transition crack() modifies bench  bench > 0 & new(bench) = bench - 1";
    assert_proved_with(&format!("{WORKSHOP} {breaks} safety oven <= stock"), "shelf + bench + oven <= stock");
}

#[test]
fn an_equality_may_have_a_guard_and_a_quantifier() {
    let source = "sort till mutable function opened(till): int mutable function closed(till): int
        mutable relation open(till) mutable relation complaint
        init opened(T) = 0 & closed(T) = 0 & !open(T) & !complaint
        transition lift(t: till) modifies opened, open
          !open(t) & (new(open(T)) <-> open(T) | T = t) & new(opened(T)) = opened(T) + (if T = t then 2 else 0)
        transition shut(t: till) modifies closed, open
          open(t) & (new(open(T)) <-> open(T) & T != t) & new(closed(T)) = closed(T) + (if T = t then 1 else 0)
        transition audit(t: till) modifies complaint  !open(t) & opened(t) != 2 * closed(t) & new(complaint)
        safety !complaint";
    assert_proved_with(source, "open(T) -> opened(T) = 2 * closed(T) + 2");
}

#[test]
fn a_claim_with_a_product_is_proved_by_a_linear_lemma() {
    let source = "mutable constant w: int mutable constant h: int init w = 2 & h = 3
        transition grow() modifies w, h  new(w) = w + 1 & new(h) = h + 1
        safety w * h >= 6";
    let lemmas = proof(source);
    assert!(!lemmas.is_empty() && lemmas.iter().all(|it| !it.contains("w * h")), "{lemmas:#?}");
}

#[test]
fn a_lemma_can_use_a_comparison_of_the_model() {
    let source = "
        immutable constant limit: int
        mutable relation armed
        mutable relation fired
        init !armed & !fired
        transition arm() modifies armed
          limit > 3 & new(armed)
        transition fire() modifies fired
          armed & new(fired)
        safety fired -> limit > 3";
    assert_eq!(proof(source), ["armed -> limit > 3"]);
}

#[test]
fn large_numbers_are_searched_as_unknowns_unless_their_values_matter() {
    let source = WORKSHOP.replace("axiom stock > 0", "").replace("shelf = stock", "shelf = 4000000000");
    assert_proved_with(&format!("{source} safety oven <= 4000000000"), "shelf + bench + oven = 4000000000");
    let thrice = "mutable constant i: int mutable constant sum: int init i = 0 & sum = 0
        transition add() modifies i, sum  i < 50 & new(i) = i + 1 & new(sum) = sum + 3
        safety sum <= 150";
    assert_proved_with(thrice, "sum = 3 * i");
}

#[test]
fn a_claim_that_holds_only_within_the_width_of_the_search_is_not_proved() {
    // No number here needs more than four digits, and the first step already leaves them behind.
    let source = "mutable constant x: int mutable constant steps: int init x = 1 & steps = 0
        transition grow() modifies x, steps  new(x) = 7 * 7 * 7 * x & new(steps) = steps + 1
        safety steps < 3";
    let outcome = run(source);
    assert_eq!(outcome.verdict, Verdict::Unsafe, "{outcome:#?}");
    assert_eq!(outcome.violations[0].trace.states[3].tables[0], [7_i64.pow(9)]);
}

#[test]
fn a_bug_gets_a_shortest_trace_with_small_numbers() {
    let outcome = run(&format!("{COUNTED} safety trips != 6"));
    assert!(outcome.violations[0].trace.steps.iter().map(|it| &it.arguments).eq(&[[1], [1], [1]]));
    let outcome = run(&format!("{} safety bench <= stock", WORKSHOP.replace("n <= shelf", "n <= shelf + 1")));
    let trace = &outcome.violations[0].trace;
    assert_eq!((trace.steps.len(), &trace.states[1].tables.concat()[..]), (1, &[1, -1, 2, 0][..]));
}

#[test]
fn a_number_that_a_step_says_exists_is_found() {
    let source = "sort t mutable function rank(t): int mutable relation ranked(t) init !ranked(T) & rank(T) = 0
        transition join(t: t) modifies rank, ranked
          exists top: int. (forall X. rank(X) <= top) & (forall X. new(rank(X)) = if X = t then top + 1 else rank(X))
            & (forall X. new(ranked(X)) <-> ranked(X) | X = t)
        safety rank(T) < 3";
    assert_eq!(run(source).violations[0].trace.steps.len(), 1);
}

#[test]
fn a_claim_that_needs_a_remainder_is_unknown_and_the_rest_is_proved() {
    let outcome = run(&format!("{COURIER}{COUNTED} safety [even] trips != 7"));
    let Verdict::Unknown(reason) = outcome.verdict else { panic!("{outcome:?}") };
    assert!(reason.contains("`even`") && reason.contains("arithmetic"), "{reason}");
    assert_eq!(outcome.proof.claims(), [0]);
}
