//! The warnings about slips that make a proof worthless.

use super::{codes, list};
use crate::support::Scratch;

/// `grant` has `&` for `|`, so nothing is ever granted, and the missing lock goes unnoticed.
const DOOR: &str = "sort node
mutable relation granted(node)
mutable relation inside(node)
init !granted(N) & !inside(N)
transition grant(n: node) modifies granted
  new(granted(N)) <-> granted(N) & N = n
transition enter(n: node) modifies inside
  granted(n) & (new(inside(N)) <-> inside(N) | N = n)
safety inside(N1) & inside(N2) -> N1 = N2
";

#[test]
fn infer_names_a_transition_that_never_fires_and_the_lemma_that_shows_it() {
    let scratch = Scratch::with(DOOR);
    let warning = "`enter` never fires: every reachable state satisfies `!granted(N)`";
    scratch.run(&["infer", "m.pyv"]).expect(0, &[warning, "never-applies", "safe, with"]);
    scratch.run(&["infer", "m.pyv", "--deny-warnings"]).expect(1, &["2 warnings denied"]);

    // By now the proof comes from the cache, and leaves coverage no work to take a share of.
    let answer = scratch.run(&["infer", "m.pyv", "--json"]).json();
    assert_eq!((&answer["verdict"], codes(&answer)), (&"safe".into(), vec![("never-fires", 7), ("never-applies", 9)]));
    assert!(answer["stats"]["coverage_work"].as_f64().unwrap() > 0.0 && answer["stats"]["coverage_seconds"].is_f64());
}

#[test]
fn without_the_slip_there_is_only_the_bug() {
    let scratch = Scratch::with(DOOR.replace("granted(N) & N = n", "granted(N) | N = n"));
    assert_eq!(codes(&scratch.run(&["infer", "m.pyv", "--json"]).json()), [("violated", 9)]);
}

#[test]
fn a_dead_transition_is_found_though_the_proof_does_not_need_it() {
    let text = DOOR.replace("inside(N1) & inside(N2) -> N1 = N2", "!broken") + "mutable relation broken init !broken";
    let answer = Scratch::with(text).run(&["infer", "m.pyv", "--json"]).json();
    assert_eq!((codes(&answer), list(&answer["lemmas"]).len()), (vec![("never-fires", 7)], 0));
}

#[test]
fn every_command_names_a_forgotten_frame() {
    let scratch = Scratch::with(
        "sort node mutable relation leads(node) init !leads(N)
        transition win(n: node) modifies leads (forall N. !leads(N)) & new(leads(n))
        safety leads(N1) & leads(N2) -> N1 = N2",
    );
    for command in ["check", "infer", "bmc"] {
        let warning = "`win` leaves `leads(N)` free for every `N` but `n`";
        scratch.run(&[command, "m.pyv"]).expect(1, &["unconstrained", warning]);
    }
}
