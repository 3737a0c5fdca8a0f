//! The simulator and the evaluator.

use super::*;

const LEASE: &str = include_str!("../../../examples/lease.ivy");
const BAKERY: &str = include_str!("../../../examples/bakery.pyv");
/// The lock's transitions.
const LEND: usize = 0;
const RECEIVE: usize = 1;

impl Session {
    fn simulate(&mut self, mut request: Value) -> Value {
        request["uri"] = URI.into();
        self.ask("pyv/simulate", request)
    }

    fn step(&mut self, transition: usize, argument: &str) -> Value {
        self.simulate(json!({"action": "take", "transition": transition, "arguments": [argument]}))
    }

    fn look(&mut self) -> Value {
        self.simulate(json!({"action": "look"}))
    }

    fn evaluate(&mut self, id: &str, formula: &str) -> Value {
        self.ask("pyv/evaluate", json!({"uri": URI, "id": id, "formula": formula}))
    }

    /// The key has been lent to the second of two guests, who has received it.
    fn with_run(text: &str) -> Self {
        let mut session = Self::settled(text, no_inference());
        session.simulate(json!({"action": "start", "sizes": {"guest": 2}}));
        session.step(LEND, "guest1");
        assert_eq!(steps(&session.step(RECEIVE, "guest1")), ["lend", "receive"]);
        session
    }
}

fn steps(answer: &Value) -> Vec<&str> {
    column(&answer["run"]["trace"]["steps"], "/transition")
}

fn message(answer: &Value) -> &str {
    answer["message"].as_str().unwrap_or_default()
}

fn values(answer: &Value) -> Vec<bool> {
    answer["values"].as_array().unwrap().iter().map(|it| it["value"].as_bool().unwrap()).collect()
}

#[test]
fn a_state_lists_its_steps_and_the_guards_that_fail() {
    let mut session = Session::with_run(LOCK);
    let run = &session.simulate(json!({"action": "look", "state": 0}))["run"];
    assert_eq!(run["transitions"][LEND]["steps"], json!([["guest0"], ["guest1"]]));
    assert_eq!(run["transitions"][RECEIVE]["reason"], "The guard `posted(g)` is false.");
    assert_eq!((&run["claims"][0]["name"], &run["claims"][0]["values"]), (&json!("mutex"), &json!([true, true, true])));

    assert_eq!(steps(&session.simulate(json!({"action": "back"}))), ["lend"]);
    let branched = session.simulate(json!({"action": "take", "state": 0, "transition": LEND, "arguments": ["guest0"]}));
    assert_eq!(column(&branched["run"]["trace"]["steps"], "/arguments/0/value"), ["guest0"]);
}

#[test]
fn the_sample_is_what_the_server_answers() {
    let sample: Value = serde_json::from_str(include_str!("../../../server/lsp/samples/simulate.json")).unwrap();
    let mut session = Session::with_run(LOCK);
    assert_eq!(session.simulate(json!({"action": "back"})), sample);
}

#[test]
fn a_random_run_stops_at_a_false_claim_and_is_inserted_as_a_trace_that_holds() {
    let mut session = Session::with_run(&buggy_lock());
    let answer = session.simulate(json!({"action": "random", "steps": 200, "seed": 1}));
    assert_has(message(&answer), &["a claim became false"]);
    assert_eq!(answer["run"]["trace"]["violation"]["facts"], json!(["holds(guest0)", "holds(guest1)"]));

    session.simulate(json!({"action": "insert"}));
    session.wait_until(|editor| editor.buffers[URI].text.contains("sat trace"));
    assert_has(session.text(), &["sat trace {", "lend  # g = guest1", "receive", "assert !mutex\n}"]);
    session.settle(URI);
    assert!(
        column(&session.ask_about_file("textDocument/codeLens"), "/command/title")
            .iter()
            .any(|it| it.contains("holds"))
    );
    assert_eq!(steps(&session.look()), steps(&answer));
}

#[test]
fn bad_input_gets_a_message_and_the_run_is_kept() {
    let mut session = Session::with_run(LOCK);
    let before = session.look();
    for (request, expected) in [
        (json!({"action": "take", "transition": LEND, "arguments": ["guest0"]}), "The guard `at_desk` is false"),
        (json!({"action": "take", "transition": LEND, "arguments": ["guest9"]}), "g must be one of guest0, guest1"),
        (json!({"action": "take", "transition": LEND, "arguments": []}), "lend takes 1 argument"),
        (json!({"action": "take", "transition": 9, "arguments": []}), "no such transition"),
        (json!({"action": "random", "steps": 1, "state": 9}), "no state 9"),
        (json!({"action": "vary"}), "No other state"),
        (json!({"action": "resize", "sizes": {"guest": 0}}), "a whole number from 1 to 32"),
        (json!({"action": "resize", "sizes": {"guest": "two"}}), "a whole number from 1 to 32"),
        (json!({"action": "start", "sizes": {"host": 2}}), "no sort host"),
        (json!({"action": "resume", "id": "violated:mutex"}), "no longer applies"),
    ] {
        let answer = session.simulate(request);
        assert_has(message(&answer), &[expected]);
        assert_eq!((answer.get("run"), session.look()), (None, before.clone()));
    }
}

#[test]
fn the_run_outlives_edits_and_new_sizes() {
    let mut session = Session::with_run(LOCK);
    session.replace("sort guest", "sort guest (");
    let broken = session.look();
    assert_has(message(&broken), &["The model has errors"]);
    assert_eq!((steps(&broken).len(), &broken["run"]["trace"]["canInsert"]), (2, &json!(false)));

    session.replace("sort guest (", "sort guest\nmutable relation banned(guest)\ninit banned(G)");
    assert_eq!(steps(&session.look()).len(), 2);
    session.replace("& posted(g)\n", "& posted(g) & !banned(g)\n");
    let cut = session.look();
    assert_has(message(&cut), &["Step 2, receive,", "`!banned(g)` is false"]);
    assert_eq!(steps(&cut), ["lend"]);
    session.replace(" & !banned(g)", "");

    let larger = session.simulate(json!({"action": "resize", "sizes": {"guest": "4"}}));
    assert_eq!((steps(&larger).len(), &larger["run"]["sizes"][0]["size"]), (2, &json!(4)));
}

#[test]
fn a_run_starts_from_any_state_of_a_counterexample() {
    let mut session = Session::settled(&buggy_lock(), json!({}));
    let answer = session.simulate(json!({"action": "resume", "id": "violated:mutex", "state": 3}));
    assert_eq!((steps(&answer).len(), &answer["run"]["startsInitial"]), (3, &json!(true)));

    let mut session = Session::settled(LOCK, no_inference());
    let answer = session.simulate(json!({"action": "resume", "id": "step:mutex:receive", "state": 1}));
    assert_eq!(
        (&answer["run"]["startsInitial"], &answer["run"]["claims"][0]["values"]),
        (&json!(false), &json!([true, false]))
    );
    session.simulate(json!({"action": "insert"}));
    session.wait_until(|editor| editor.buffers[URI].text.contains("sat trace"));
    assert_has(session.text(), &["sat trace {", "assert exists guest0:guest", "receive", "assert !mutex"]);
}

#[test]
fn a_formula_gets_a_value_in_each_state_and_the_elements_that_make_it_so() {
    let mut session = Session::with_run(LOCK);
    let answer = session.evaluate("run", "exists G. posted(G) | holds(G)");
    assert_eq!(values(&answer), [false, true, true]);
    assert_eq!(
        answer["values"][2],
        json!({"value": true, "witness": [{"name": "G", "value": "guest1"}], "facts": ["holds(guest1)"]})
    );
    assert_eq!(values(&session.evaluate("run", "holds(G) -> G != guest1")), [true, true, false]);
    assert_eq!(values(&session.evaluate("step:mutex:receive", "mutex")), [true, false]);

    for (formula, expected) in
        [("holds(", "never closed"), ("hold(G)", "hold"), ("new(at_desk)", "new"), (" ", "Type a formula")]
    {
        let answer = session.evaluate("run", formula);
        assert_has(message(&answer), &[expected]);
        assert_eq!(answer.get("values"), None);
    }
    assert_eq!(steps(&session.look()).len(), 2);
}

#[test]
fn a_model_with_numbers_and_an_enumeration_runs() {
    let mut session = Session::opened(BAKERY, no_inference());
    let started = session.simulate(json!({"action": "start"}));
    assert_eq!(started["run"]["sizes"][1], json!({"sort": "stage", "size": 4, "fixed": true}));
    assert_has(message(&session.simulate(json!({"action": "resize", "sizes": {"stage": 2}}))), &["name 4 values"]);
    assert_eq!(steps(&session.simulate(json!({"action": "random", "steps": 30, "seed": 0}))).len(), 30);
    assert_eq!(values(&session.evaluate("run", "exists K:int. forall T. number(T) < K")), [true; 31]);
}

#[test]
fn an_ivy_model_runs_but_takes_no_trace() {
    let (mut session, uri) = (Session::opened(LOCK, no_inference()), "file:///models/lease.ivy");
    session.open(uri, LEASE);
    let started = session.ask("pyv/simulate", json!({"uri": uri, "action": "start"}));
    assert_has(started["run"]["transitions"][1]["reason"].as_str().unwrap(), &["`sent(dst)` is false"]);
    let answer = session.ask("pyv/simulate", json!({"uri": uri, "action": "random", "steps": 2}));
    assert_eq!((steps(&answer), &answer["run"]["trace"]["canInsert"]), (vec!["send", "receive"], &json!(false)));
    assert_has(message(&session.ask("pyv/simulate", json!({"uri": uri, "action": "insert"}))), &["Ivy has no way"]);

    let mut evaluate =
        |formula: &str| session.ask("pyv/evaluate", json!({"uri": uri, "id": "run", "formula": formula}));
    assert_eq!(values(&evaluate("~sent(N)")), [true, false, true]);
    assert_has(message(&evaluate("~lost(N)")), &["lost"]);
}

#[test]
fn a_model_that_is_too_large_is_refused() {
    let text = "sort s  mutable relation r(s, s, s, s, s, s)  init !r(A, B, C, D, E, F)";
    let mut session = Session::opened(text, no_inference());
    assert_has(message(&session.simulate(json!({"action": "start", "sizes": {"s": 32}}))), &["too large"]);
}

#[cfg(any(target_os = "linux", windows))]
#[test]
fn the_run_outlives_a_process_that_grows_or_hangs() {
    use pyv_tests::processes::{children_of, suspend};

    let mut session = Session::with_run(LOCK);
    let before = session.look();
    session.configure(json!({"memoryLimit": 1}));
    assert_has(message(&session.step(RECEIVE, "guest1")), &["more than the 1 MiB"]);
    session.configure(json!({"memoryLimit": 0}));
    assert_eq!(session.look(), before);

    children_of(session.server.id()).into_iter().for_each(suspend);
    let from = session.received.len();
    let request =
        json!({"jsonrpc": "2.0", "id": "hung", "method": "pyv/simulate", "params": {"uri": URI, "action": "back"}});
    session.send_raw(request.to_string().as_bytes());
    assert_has(&session.hover("holds(guest)"), &["The guests who have the key"]);
    assert!(session.received[from..].iter().all(|it| it["id"] != "hung"), "the hover did not wait for the simulator");
    assert_has(message(&session.wait_for(from, |it| it["id"] == "hung")["result"]), &["did not answer"]);
    assert_eq!(session.look(), before);
}
