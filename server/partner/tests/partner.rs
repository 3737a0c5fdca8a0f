//! The facts that matter in an open step, in each style of update, and the lemmas that block them.

use pyv_check::{Memo, Mypyvy};
use pyv_logic::{Cancel, print};
use pyv_model::Model;
use pyv_partner::{Assumptions, Blocking, Member, OpenStep, block};

const DECLARATIONS: &str = "sort node
    mutable relation ready(node)  mutable relation done(node)  mutable relation banned(node)  mutable relation noise(node)
    init !ready(N) & !done(N)\n";

fn model(text: &str) -> Model {
    let analysis = pyv_model::analyze(text);
    Model::clone(analysis.model.as_ref().unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)))
}

fn open_step(model: &Model) -> OpenStep {
    let (system, goal) = (&model.system, Member::Claim(0));
    let assumptions = Assumptions::new(system, [0], []);
    assumptions.gap(&goal, &system.claims[0].formula, &Memo::default(), &Cancel::default(), &|_| {}).open.unwrap()
}

fn facts(text: &str) -> Vec<String> {
    let model = model(text);
    open_step(&model).facts.iter().map(|it| print(&model.system.signature, it)).collect()
}

#[test]
fn every_way_to_write_an_update_gives_the_same_facts() {
    for body in [
        "ready(n) & (new(done(N)) <-> done(N) | N = n)",
        "ready(n) & new(done(n)) & (N != n -> (new(done(N)) <-> done(N)))",
        "ready(n) & new(done(n)) & (N = n | (done(N) <-> new(done(N))))",
        "new(done(N)) <-> (if N = n then ready(n) else done(N))",
        "if ready(n) then (forall N. new(done(N)) <-> done(N) | N = n) else (forall N. new(done(N)) <-> done(N))",
        "exists M. M = n & ready(M) & forall N. new(done(N)) <-> done(N) | N = M",
    ] {
        let text =
            format!("{DECLARATIONS}transition finish(n: node) modifies done  {body}\nsafety !(done(N) & banned(N))");
        assert_eq!(facts(&text), ["ready(node0)", "banned(node0)"], "{body}");
    }
}

#[test]
fn a_derived_relation_and_a_function_are_traced_back_through_the_step() {
    let text = format!(
        "{DECLARATIONS}mutable constant owner: node  immutable function next(node): node
        derived relation exposed: exposed <-> banned(owner)
        transition pass() modifies owner  ready(owner) & new(owner) = next(owner)
        safety !exposed"
    );
    let facts = facts(&text);
    assert_eq!(facts.len(), 2, "{facts:?}");
    assert_eq!(facts[0], "ready(owner)");
    assert_eq!(facts[1], "banned(next(owner))");
}

#[test]
fn a_universal_guard_is_one_fact_and_what_the_axioms_give_is_none() {
    let text = format!(
        "{DECLARATIONS}immutable relation le(node, node)  axiom le(N, N)
        transition finish(n: node) modifies done
          le(n, n) & (forall M. ready(M)) & (new(done(N)) <-> done(N) | N = n)
        safety !done(N)"
    );
    assert_eq!(facts(&text), ["ready(M)"]);
}

#[test]
fn a_symbol_that_traces_hide_still_gives_a_fact() {
    let text = format!(
        "{DECLARATIONS}immutable relation member(node) @no_print
        transition finish(n: node) modifies done  member(n) & (new(done(N)) <-> done(N) | N = n)
        safety !done(N)"
    );
    assert_eq!(facts(&text), ["member(node0)"]);
}

#[test]
fn of_two_facts_the_one_that_no_run_reaches_is_blocked_though_the_other_takes_long() {
    let text = "mutable constant clock: int  mutable relation alarm  mutable relation armed  mutable relation bad
        init clock = 0 & !alarm & !armed & !bad
        transition tick() modifies clock  new(clock) = clock + 1
        transition ring() modifies alarm  clock > 6 & new(alarm)
        transition reset() modifies clock  new(clock) = 0
        transition fail() modifies bad  alarm & armed & new(bad)
        safety !bad";
    let model = model(text);
    let blocking = block(
        &model.system,
        &Mypyvy { source: text, model: &model },
        &open_step(&model).facts,
        &[],
        &Cancel::default(),
    );
    assert_eq!(blocking, Blocking::Proved("!armed".to_owned()));
}
