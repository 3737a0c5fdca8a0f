//! An edit costs only the solver calls that it must, and keeps the lemmas that it cannot affect.

use serde_json::json;

use super::*;

const OTHERS: &str = "\
theorem [excluded_middle] at_desk | !at_desk
sat trace {\n  lend\n}
sat trace {\n  lend\n  receive\n}
fbii {\n  forward {\n    invariant mutex & one_post & not_both & desk_empty\n  }\n}\n";
const CLAIMS: usize = 4;
/// Initiation, and one for each transition.
const OBLIGATIONS_OF_CLAIM: usize = 4;

impl Session {
    fn proved_lock() -> Self {
        Self::settled(&format!("{LOCK}{LOCK_PROOF}{OTHERS}"), no_inference())
    }

    /// The lines that the server logs for an edit.
    fn log_of_edit(&mut self, from: &str, to: &str) -> Vec<String> {
        let before = log(self).len();
        self.replace(from, to);
        self.settle(URI);
        log(self)[before..].iter().map(|it| it.to_string()).collect()
    }

    fn solver_calls_of_edit(&mut self, from: &str, to: &str) -> usize {
        let lines = self.log_of_edit(from, to);
        lines.iter().filter_map(|it| it.split_once("checked with ")?.1.split(' ').next()?.parse::<usize>().ok()).sum()
    }
}

#[test]
fn a_new_invariant_or_theorem_solves_only_its_own_obligations() {
    let mut session = Session::proved_lock();
    let invariant = "invariant [spare] !(holds(G) & at_desk)\n";
    assert_eq!(session.solver_calls_of_edit("theorem", &format!("{invariant}theorem")), OBLIGATIONS_OF_CLAIM);
    assert_eq!(session.solver_calls_of_edit("sat trace", "theorem at_desk -> at_desk\nsat trace"), 1);
    assert_eq!(session.solver_calls_of_edit(invariant, ""), 0);
    assert_eq!((session.codes(), session.states()), (vec![], vec!["proved"; CLAIMS]));
}

#[test]
fn a_label_starts_no_job_and_makes_nothing_stale() {
    let mut session = Session::settled(&format!("{LOCK}{LOCK_PROOF}theorem at_desk | !at_desk\n"), json!({}));
    let from = session.received.len();
    for (old, new) in [("[one_post]", "[single]"), ("[not_both] ", ""), ("theorem", "theorem [named]")] {
        assert_eq!(session.log_of_edit(old, new), [""; 0]);
    }
    let statuses = session.received[from..].iter().filter(|it| it["method"] == "pyv/status");
    let mut claims = statuses.flat_map(|it| it["params"]["claims"].as_array().unwrap());
    assert!(claims.all(|it| it["state"] == "proved" && it["stale"] == false));
    assert_eq!(column(&session.status(URI)["claims"], "/name")[1..3], ["single", "line 30"]);
}

#[test]
fn an_edited_transition_solves_only_its_obligations_and_undoing_that_solves_none() {
    let mut session = Session::proved_lock();
    let (guard, stronger) = ("& posted(g)\n", "& posted(g) & !holds(g)\n");
    let (trace_that_takes_it, condition_of_fbii) = (1, 1);
    assert_eq!(session.solver_calls_of_edit(guard, stronger), CLAIMS + trace_that_takes_it + condition_of_fbii);
    assert_eq!(session.solver_calls_of_edit(stronger, guard), 0);
    assert_eq!(session.codes(), [""; 0]);
}

#[test]
fn a_counterexample_is_kept_until_a_new_invariant_blocks_it() {
    let mut session = Session::settled(LOCK, no_inference());
    assert_eq!(session.solver_calls_of_edit("safety", "invariant at_desk | !at_desk\nsafety"), OBLIGATIONS_OF_CLAIM);
    assert_eq!(session.codes(), ["not-inductive"]);
    session.log_of_edit("safety", &format!("{LOCK_PROOF}safety"));
    assert_eq!(session.codes(), [""; 0]);
}

/// Each edit leaves the text of every claim and of most transitions as it was.
#[test]
fn no_answer_outlives_what_it_rested_on() {
    let start = format!("{LOCK}{LOCK_PROOF}immutable relation strict\naxiom strict\n")
        .replace("& at_desk & !new", "& available & !new")
        .replace("transition lend", "definition available() = strict -> at_desk\ntransition lend");
    let mut session = Session::settled(&start, no_inference());
    for (from, to) in [
        ("axiom strict", "axiom !strict"),
        ("= strict -> at_desk", "= true"),
        ("init !posted(G) & !holds(G)", "init !holds(G)"),
        ("invariant [not_both]", "# invariant"),
        ("modifies posted, holds\n", "modifies posted, holds, at_desk\n  & (new(at_desk) | !at_desk)\n"),
    ] {
        assert_eq!(session.states(), ["proved"; CLAIMS]);
        session.log_of_edit(from, to);
        assert_ne!(session.states()[0], "proved", "{to}");
        session.log_of_edit(to, from);
    }
}

#[test]
fn proved_lemmas_stay_proved_without_inference_unless_the_edit_breaks_them() {
    let mut session = Session::stuck();
    let lemmas = session.proved_lemmas();
    session.configure(no_inference());
    let lines = session.log_of_edit("safety [mutex]", "invariant loans = loans\nsafety [mutex]");
    assert!(
        lines.iter().any(|it| it.ends_with(&format!("kept {} lemmas with 0 solver calls", lemmas.len()))),
        "{lines:?}"
    );
    assert_eq!(session.proved_lemmas(), lemmas);

    session.log_of_edit("signed(G) | G = g)", "signed(G))");
    let kept = session.proved_lemmas();
    assert!(kept.iter().any(|it| it.contains("at_desk")) && lemmas.iter().any(|it| it.contains("signed")));
    assert!(kept.iter().all(|it| !it.contains("signed")), "{kept:?}");
}

#[test]
fn a_slow_check_does_not_hold_inference_back() {
    let endless_theorem = "\
sort s
immutable relation lt(s, s)
theorem !((forall X. !lt(X, X)) & (forall X, Y, Z. lt(X, Y) & lt(Y, Z) -> lt(X, Z)) & forall X. exists Y. lt(X, Y))\n";
    let mut session = Session::opened(&format!("{LOCK}{endless_theorem}"), json!({}));
    session.wait_for_code("proof-found");
    assert!(log(&session).iter().all(|it| !it.contains("checked with")));
}
