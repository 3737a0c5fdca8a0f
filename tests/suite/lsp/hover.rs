//! The hover that tells which lemma blocks a state, in each of its five places.

use serde_json::json;

use super::*;

#[test]
fn a_counterexample_to_induction_names_its_blocker_in_the_hover_and_the_panel() {
    let mut session = Session::settled(LOCK, no_inference());
    let state = ["with 2 guests", "posted(guest", "holds(guest", "# Step: receive(g = guest", "- posted(", "+ holds("];
    assert_has(&session.hover("safety"), &[&state[..], &["No lemma blocks this state yet"]].concat());
    session.take("safety", "Show counterexample");
    assert_eq!(session.wait_for_method(0, "pyv/showTrace")["params"]["states"][0]["blockedBy"], json!([]));

    session.command("pyv.continue");
    session.wait_for_phase("idle");
    let hover = session.hover("[mutex]");
    assert_has(&hover, &[&state[..], &["**Blocked by** an inferred lemma (proved)", "```pyv\n", "= guest"]].concat());
    let panel = session.latest("pyv/showTrace", URI);
    let blocker = &panel["states"][0]["blockedBy"][0];
    assert_eq!((&panel["reveal"], &blocker["standing"]), (&json!(false), &json!("proved")));
    assert_has(&hover, &[blocker["formula"].as_str().unwrap()]);
    let mut elements = column(&blocker["witness"], "/value");
    elements.sort_unstable();
    assert_eq!(elements, ["guest0", "guest1"]);
}

#[test]
fn a_state_with_numbers_is_small_and_is_blocked_by_a_comparison() {
    let source =
        "sort guest\nmutable constant next: int\nmutable function ticket(guest): int\nmutable relation queued(guest)
init next = 0 & !queued(G)
transition take(g: guest) modifies next, ticket, queued
  new(next) = next + 1 & (new(queued(G)) <-> queued(G) | G = g) & new(ticket(G)) = if G = g then next else ticket(G)
safety queued(G1) & queued(G2) & ticket(G1) = ticket(G2) -> G1 = G2
unsat trace {\n  take\n  assert exists G. queued(G) & ticket(G) > next + 1\n}\n";
    let mut session = Session::settled(source, json!({}));
    let blocked = ["**Blocked by** an inferred lemma (proved)", "queued(G) -> ticket(G) < next"];
    assert_has(&session.hover("safety"), &[&["next = 0", "# Step: take("][..], &blocked, &[") >= next`"]].concat());
    assert_has(&session.hover("assert exists"), &blocked);
    assert!(session.action("safety", "Insert inferred invariant").is_some());
}

#[test]
fn a_proved_invariant_shows_what_it_blocks_and_who_needs_it() {
    let spare = "invariant [spare] !(holds(G) & at_desk)\n";
    let mut session = Session::settled(&format!("{LOCK}{LOCK_PROOF}{spare}"), json!({}));
    assert_has(
        &session.hover("[not_both]"),
        &[
            "**blocks**",
            "# Step: receive(",
            "G1 = guest",
            "would break `mutex`",
            "Needed by",
            "- `mutex`, under `receive`",
        ],
    );
    assert_has(&session.hover("[one_post]"), &["Needed by**\n- `not_both`, under `receive`"]);
    assert_has(&session.hover("[spare]"), &["follows from `desk_empty`", "Redundant"]);
}

#[test]
fn an_assertion_is_blocked_by_a_lemma_or_reached_by_a_trace() {
    let blocks = "\
unsat trace {\n  any transition\n  assert exists G. holds(G) & at_desk\n}
sat trace {\n  lend\n  receive\n  assert exists H. holds(H)\n}
unsat trace {\n  lend\n  assert exists K. holds(K)\n}
unsat trace {\n  lend\n  assert at_desk & !at_desk\n}\n";
    let mut session = Session::settled(&format!("{LOCK}{blocks}"), json!({}));
    assert_has(
        &session.hover("assert exists G"),
        &["Unreachable", "**Blocked by** an inferred lemma (proved)", "at_desk"],
    );
    assert_has(&session.hover("assert exists H"), &["**Reachable** after 2 steps:", "Step 1: lend", "Step 2: receive"]);
    assert_has(&session.hover("assert exists K"), &["**Reachable** after 2 steps, though not by"]);
    assert_has(&session.hover("assert at_desk"), &["Impossible"]);

    session.replace("unsat trace", &format!("{LOCK_PROOF}unsat trace"));
    session.settle(URI);
    assert_has(
        &session.hover("assert exists G"),
        &["**Blocked by** `desk_empty` (proved)", "posted(G) | holds(G) -> !at_desk"],
    );
}

#[test]
fn a_symbol_shows_its_declaration_and_a_false_claim_its_trace() {
    let mut session = Session::settled(&buggy_lock(), json!({}));
    assert_has(&session.hover("holds(g)"), &["mutable relation holds(guest)", "guests who have the key", "receive"]);
    assert_has(&session.hover("holds(G1)"), &["mutable relation holds(guest)", "---", "**False.**", "Step 4: receive"]);
}

#[test]
fn the_last_counterexample_stays_and_moves_while_the_text_is_broken() {
    let mut session = Session::settled(LOCK, json!({}));
    session.replace("sort guest", "sort guest\n\naxiom (\n");
    session.settle(URI);
    let claim = &session.status(URI)["claims"][0];
    assert_eq!(claim["stale"], true);
    assert!(session.buffers[URI].slice(&claim["range"]).starts_with("safety [mutex] holds"));
    assert_has(&session.hover("safety"), &["before the last edit", "Blocked by"]);
}

#[test]
fn an_assertion_that_no_known_lemma_blocks_gets_one_inferred() {
    let unclaimed = &LOCK[..LOCK.find("safety").unwrap()];
    let block = "unsat trace {\n  any transition\n  assert exists G. holds(G) & at_desk\n}\n";
    let mut session = Session::settled(&format!("{unclaimed}{block}"), no_inference());
    assert_has(&session.hover("assert"), &["No lemma blocks this state yet", "No trace of up to"]);
    let mut session = Session::settled(&format!("{unclaimed}{block}"), json!({}));
    assert_has(&session.hover("assert"), &["**Blocked by** an inferred lemma (proved)", "at_desk"]);
}

#[test]
fn a_total_order_is_shown_as_a_chain() {
    let order = "immutable relation le(guest, guest)\naxiom le(A, B) | le(B, A)\naxiom le(A, B) & le(B, A) -> A = B\n";
    let mut session = Session::settled(&format!("{LOCK}{order}"), no_inference());
    assert_has(&session.hover("safety"), &["# Immutable: le(guest0 ≤ guest1)\n"]);
}

#[test]
fn the_answer_goes_above_a_state_that_would_hide_it() {
    let constants = (0..12).map(|it| format!("mutable constant a_guest_with_a_long_name_{it}: guest\n"));
    let mut session = Session::settled(&format!("{LOCK}{}", constants.collect::<String>()), no_inference());
    assert_has(&session.hover("safety"), &["No lemma blocks this state yet", "Counterexample to induction"]);
}

#[test]
fn a_blocker_that_is_not_proved_says_how_far_it_holds() {
    let mut session = Session::inferring_with_lemmas();
    let show = session.action("[no_overflow]", "Show counterexample").unwrap();
    session.ask("workspace/executeCommand", show["command"].clone());
    session.wait_for(0, |it| it["params"]["states"][0]["blockedBy"][0]["standing"] == "bounded");
    let hover = session.hover("[no_overflow]");
    assert_has(&hover, &["**Blocked by** an inferred lemma (not proved yet, holds "]);
    assert!(!hover.contains("unreachable"), "{hover}");
}
