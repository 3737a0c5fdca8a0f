//! Models as people write them: with enumerations, definitions, wide messages, or several protocols in one file.

use pyv_infer::{Ablation, Options, Outcome, Verdict};
use pyv_logic::{Cancel, Ticks};

use crate::{BILLING, COURIER, run_within};

fn run_for(source: &str, millions: u64, without: Vec<Ablation>) -> Outcome {
    let options = Options { threads: 1, without, ..Options::default() };
    run_within(source, options, &Cancel::default().within(Ticks::millions(millions))).0
}

fn proof(source: &str, millions: u64) -> Vec<String> {
    let outcome = run_for(source, millions, Vec::new());
    assert!(outcome.verdict.is_safe(), "{outcome:#?}");
    outcome.proof.lemmas().to_vec()
}

/// The values are `k0`, `k1` and so on.
fn enumeration(values: usize, is_closed: bool) -> String {
    let names: Vec<String> = (0..values).map(|it| format!("k{it}")).collect();
    let constants: String = names.iter().map(|it| format!("immutable constant {it}: pc\n")).collect();
    let closure = if is_closed { format!("axiom X = {}", names.join(" | X = ")) } else { String::new() };
    format!("sort pc\n{constants} axiom distinct({}) {closure}\n", names.join(", "))
}

#[test]
fn an_enumeration_of_forty_values_gets_the_one_lemma_that_it_needs() {
    for is_closed in [true, false] {
        let source = enumeration(40, is_closed)
            + "mutable constant at: pc init at = k0
               transition go() modifies at at = k0 & new(at) = k1
               transition jump() modifies at at = k2 & new(at) = k3
               safety at != k3";
        assert_eq!(proof(&source, 500), ["at != k2"]);
    }
}

#[test]
fn a_set_of_values_is_one_premise() {
    let lemmas = proof(include_str!("../../../../examples/benchmark/work-queue.pyv"), 3000);
    let inside =
        "pc(W) = enter | pc(W) = scan | pc(W) = found | pc(W) = unlink | pc(W) = unlock_busy | pc(W) = unlock_idle";
    assert!(lemmas.contains(&format!("{inside} -> locked")), "{lemmas:#?}");
}

#[test]
fn a_counter_keeps_to_its_values_though_no_axiom_says_so() {
    let steps: Vec<String> = (1..12).map(|it| format!("at = k{} & new(at) = k{it}", it - 1)).collect();
    let others: Vec<String> = (0..12).map(|it| format!("at != k{it}")).collect();
    let source = enumeration(12, false)
        + &format!(
            "mutable constant at: pc mutable relation lost init at = k0 & !lost
             transition go() modifies at {} transition default() modifies lost {} & new(lost) safety !lost",
            steps.join(" | "),
            others.join(" & ")
        );
    assert_eq!(proof(&source, 1000).len(), 1);
}

#[test]
fn a_bug_among_many_values_gets_its_shortest_trace() {
    let steps: Vec<String> = (1..10).map(|it| format!("at = k{} & new(at) = k{it}", it - 1)).collect();
    let source = enumeration(20, true)
        + &format!(
            "mutable constant at: pc init at = k0 transition go() modifies at {} safety at != k9",
            steps.join(" | ")
        );
    assert_eq!(run_for(&source, 20_000, Vec::new()).violations[0].trace.steps.len(), 9);
}

#[test]
fn a_definition_is_an_atom_and_is_printed_by_name() {
    let source = include_str!("../../../../examples/benchmark/firebreak.pyv");
    assert_eq!(proof(source, 200), ["contained"]);
    assert!(!run_for(source, 200, vec![Ablation::Definitions]).verdict.is_safe());
}

#[test]
fn a_trace_has_no_place_for_definitions() {
    let source = format!("{COURIER} definition moving(d: depot) = shipped(d) | signed(d) safety !moving(D)");
    let trace = &run_for(&source, 5000, Vec::new()).violations[0].trace;
    assert_eq!((trace.steps.len(), trace.states[0].tables.len()), (1, 4));
}

#[test]
fn messages_of_six_fields_are_proved() {
    let lemmas = proof(include_str!("../../../../examples/benchmark/escrow.pyv"), 6000);
    assert!(lemmas.iter().any(|it| it.matches("transfer(").count() == 2), "{lemmas:#?}");
}

#[test]
fn unrelated_protocols_are_searched_apart() {
    let work = |source: &str| run_for(source, 5000, Vec::new()).stats["work"];
    let both = format!("{COURIER}{BILLING}");
    assert!(work(&both) < 2.0 * (work(COURIER) + work(BILLING)));
    assert_eq!(proof(&both, 5000).len(), proof(COURIER, 5000).len() + 1);

    // The trace of one is a trace of the whole, and the other is still proved.
    let outcome = run_for(&both.replace("signed(D) & D != d", "signed(D)"), 20_000, Vec::new());
    assert_eq!((&outcome.verdict, outcome.proof.claims()), (&Verdict::Unsafe, &[1][..]));
    let trace = &outcome.violations[0].trace;
    assert_eq!((trace.steps.len(), &trace.states[0].sizes[..]), (7, &[2, 1, 1][..]));
}

#[test]
fn a_variable_under_an_existential_is_not_left_implicit() {
    let source = "sort node sort quorum immutable relation member(node, quorum)
        axiom forall P, Q. exists N. member(N, P) & member(N, Q)
        mutable relation agreed(node) mutable relation passed mutable relation vetoed
        init !agreed(N) & !passed & !vetoed
        transition agree(n: node) modifies agreed new(agreed(N)) <-> agreed(N) | N = n
        transition pass(q: quorum) modifies passed (forall N. member(N, q) -> agreed(N)) & new(passed)
        transition veto(q: quorum) modifies vetoed passed & (forall N. member(N, q) -> !agreed(N)) & new(vetoed)
        safety !vetoed";
    assert_eq!(proof(source, 2000), ["forall Q:quorum. passed -> exists N:node. member(N, Q) & agreed(N)"]);
}

#[test]
fn what_a_quorum_may_yet_choose_is_one_atom_and_is_written_out() {
    // The current view as a function takes the proof out of EPR.
    let source = include_str!("../../../../examples/benchmark/view-change.pyv")
        .replace("mutable relation abandoned(replica, view)", "mutable function current(replica): view")
        .replace(" & !abandoned(R, V)", "")
        .replace("do_view_change, abandoned", "do_view_change, current")
        .replace("!abandoned(r, v)", "!earlier(v, current(r))")
        .replace(
            "(new(abandoned(R, V)) <-> abandoned(R, V) | R = r & earlier(V, v))",
            "new(current(R)) = (if R = r then v else current(R))",
        );
    let lemmas = proof(&source, 3000);
    let is_about_a_quorum = |it: &&String| it.contains("exists") && it.contains("counts_in(");
    assert!(lemmas.iter().filter(is_about_a_quorum).any(|it| it.contains("current(")), "{lemmas:#?}");
    assert!(!run_for(&source, 600, vec![Ablation::Choosable]).verdict.is_safe());
}

#[test]
fn a_solver_starts_the_executions_that_chance_cannot() {
    // One initial state in a million lets anything happen.
    let keys: Vec<String> = (0..20).map(|it| format!("key{it}")).collect();
    let guard: Vec<String> =
        keys.iter().zip(["", "!"].iter().cycle()).map(|(key, sign)| format!("{sign}{key}")).collect();
    let source = keys.iter().map(|it| format!("mutable relation {it}\n")).collect::<String>()
        + &format!(
            "mutable relation open mutable relation entered init !open & !entered
             transition unlock() modifies open {} & new(open)
             transition enter() modifies entered open & new(entered) safety !entered",
            guard.join(" & ")
        );
    let pushing = |without| {
        let outcome = run_for(&source, 5000, without);
        assert_eq!(outcome.violations[0].trace.steps.len(), 2);
        outcome.stats["pushing_work"]
    };
    assert!(pushing(Vec::new()) == 0.0 && pushing(vec![Ablation::Starvation]) > 0.0);
}

#[test]
fn a_read_quorum_may_yet_return_what_its_members_hold() {
    let source = include_str!("../../../../examples/benchmark/quorum-register.pyv");
    assert!(proof(source, 1000).iter().any(|it| it.contains("exists") && it.contains("!holds(")));
}

#[test]
fn an_input_that_is_kept_in_the_state_is_in_no_lemma_and_still_binds_a_trace() {
    let source = COURIER.replace(
        "transition sign(d: depot) modifies shipped, signed",
        "mutable constant d0: depot
        transition sign() modifies shipped, signed, d0 new(d0) = new(d0) & let d = d0 in",
    );
    assert!(proof(&source, 500).iter().all(|it| !it.contains("d0")));
    // Each step could take another `turn`, but only the last one draws it anew.
    let held = "sort s mutable constant turn: s mutable relation a(s) mutable relation b(s) mutable relation done
        init !a(X) & !b(X) & !done
        transition one() modifies a  !done & (new(a(X)) <-> a(X) | X = turn)
        transition two() modifies b  !done & (new(b(X)) <-> b(X) | X = turn)
        transition stop() modifies done, turn  new(done) & new(turn) = new(turn)
        safety a(X) & b(Y) -> X = Y";
    assert!(proof(held, 500).iter().any(|it| it.contains("turn")));
    assert_eq!(run_for(&held.replace("!done & (new(b", "(new(b"), 3000, Vec::new()).violations[0].trace.steps.len(), 3);
}
