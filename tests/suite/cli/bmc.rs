//! `pyv bmc`.

use super::{UNDECIDABLE, codes, list};
use crate::support::{Scratch, example};

#[test]
fn finds_a_shortest_trace_and_none_below_it() {
    let scratch = Scratch::with(example("handover.pyv"));
    let answer = scratch.run(&["bmc", "m.pyv", "--depth", "7", "--json"]).expect(1, &[]).json();
    assert_eq!((answer["verdict"].as_str(), codes(&answer)[0].0), (Some("unsafe"), "violated"));
    assert_eq!((list(&answer["trace"]["steps"]).len(), list(&answer["trace"]["states"]).len()), (3, 4));
    scratch.run(&["bmc", "m.pyv"]).expect(1, &["`one_leader` is false after 3 steps", "step 2: time_out(s = "]);
    scratch.run(&["bmc", "m.pyv", "--depth", "2"]).expect(0, &["no violation within 2 steps"]);
}

#[test]
fn a_named_claim_is_the_only_goal() {
    let scratch = Scratch::with(example("handover.pyv") + "invariant [calm] !waiting(S)\n");
    scratch.run(&["bmc", "m.pyv", "--safety", "calm"]).expect(1, &["`calm` is false after 1 step for `S = server0`\n"]);
    scratch
        .run(&["bmc", "m.pyv", "--safety", "clam"])
        .expect(2, &["no claim named `clam`; it has `one_leader`, `calm`"]);
}

#[test]
fn says_unknown_when_it_cannot_tell() {
    Scratch::with(UNDECIDABLE).run(&["bmc", "m.pyv", "--timeout", "0.3"]).expect(3, &["unknown (out of time"]);
}
