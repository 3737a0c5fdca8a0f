//! Working on a proof that inference has not finished: the open step, partial work, the Proof view, and blocking.

use serde_json::json;

use super::*;

const WORN_KEY: &str = include_str!("../../fixtures/editor/worn_key.pyv");

impl Session {
    /// Inference has proved two of three claims, and is out of work.
    pub(super) fn stuck() -> Self {
        Self::settled(WORN_KEY, json!({"workLimit": 1000}))
    }

    pub(super) fn proved_lemmas(&mut self) -> Vec<String> {
        column(&self.proof()["lemmas"], "/formula").into_iter().map(str::to_owned).collect()
    }

    fn proof(&mut self) -> Value {
        self.ask("pyv/proof", json!({"uri": URI}))
    }

    /// Waits for the outcome.
    fn command_with(&mut self, name: &str, mut argument: Value) {
        argument["uri"] = URI.into();
        self.ask("workspace/executeCommand", json!({"command": name, "arguments": [argument]}));
        // The edit, if there is one, was asked for before the answer to this.
        self.proof();
        self.settle(URI);
    }

    fn shown(&mut self, id: &Value) -> Value {
        let from = self.received.len();
        self.command_with("pyv.showCounterexample", json!({"id": id}));
        self.wait_for_method(from, "pyv/showTrace")["params"].clone()
    }

    fn open_step(&mut self) -> Value {
        let id = self.proof()["claims"][0]["open"]["id"].clone();
        self.shown(&id)
    }

    fn block(&mut self, step: &Value, facts: Option<&[&str]>) -> Value {
        let place = |fact: &&str| column(&step["literals"], "/text").iter().position(|it| it == fact).unwrap();
        let (literals, from) = (facts.map(|it| it.iter().map(place).collect::<Vec<_>>()), self.received.len());
        self.command_with("pyv.blockState", json!({"id": step["id"], "literals": literals}));
        let searching = self.wait_for(from, |it| it["params"]["blocking"]["state"] == "searching");
        let from = self.received.iter().rposition(|it| *it == searching).unwrap() + 1;
        self.wait_for(from, |it| it["params"]["blocking"].is_object())["params"]["blocking"].clone()
    }

    fn warned_lines(&self) -> Vec<u64> {
        let warnings = self.diagnostics(URI).as_array().unwrap().iter().filter(|it| it["severity"].as_u64() <= Some(2));
        warnings.map(|it| it["range"]["start"]["line"].as_u64().unwrap()).collect()
    }
}

fn marked(step: &Value) -> Vec<&str> {
    let literals = step["literals"].as_array().unwrap().iter();
    literals.filter(|it| it["marked"] == true).map(|it| it["text"].as_str().unwrap()).collect()
}

#[test]
fn the_open_step_leads_and_the_blocked_one_is_a_click_away() {
    let mut session = Session::stuck();
    let lead = ["**Open step:** `give_back`", "proved lemmas hold", "**What matters:** `holds(guest0)`"];
    assert_has(&session.hover("safety [lasts]"), &[&lead[..], &["Also broken by", "blocked by", "signed"]].concat());

    session.take("safety [lasts]", "Show counterexample");
    let step = session.wait_for_method(0, "pyv/showTrace")["params"].clone();
    assert_eq!((&step["open"], marked(&step)), (&json!(true), vec!["holds(guest0)", "loans + 1 = 1000000000"]));
    assert!(column(&step["literals"], "/text").contains(&"signed(guest0)"));
    assert!(!column(&step["states"][0]["blockedBy"], "/standing").contains(&"proved"));

    let blocked = session.shown(&step["others"][0]["id"]);
    assert_eq!(
        (&blocked["open"], &blocked["states"][0]["blockedBy"][0]["standing"]),
        (&json!(false), &json!("proved"))
    );
    assert_eq!(blocked["others"][0]["id"], step["id"]);
}

#[test]
fn inserting_lemmas_is_one_edit_and_adds_no_warning() {
    let mut session = Session::stuck();
    let (lemmas, version) = (session.proved_lemmas(), session.buffers[URI].version);
    session.configure(no_inference());
    session.take("safety [lasts]", "Insert all proved lemmas");
    assert_eq!(
        (session.buffers[URI].version, session.text().matches("\ninvariant ").count()),
        (version + 1, lemmas.len())
    );
    assert_eq!(session.warned_lines().len(), 1);
    assert_eq!(session.proved_lemmas(), [""; 0]);

    // As after an undo.
    session.change(URI, vec![json!({"text": WORN_KEY})]);
    session.settle(URI);
    assert_eq!(session.proved_lemmas(), lemmas);
}

#[test]
fn what_has_been_inserted_is_not_offered_again() {
    let mut session = Session::stuck();
    let lemma = "holds(G) -> signed(G)".to_owned();
    session.command_with("pyv.insertLemma", json!({"formula": lemma}));
    assert!(!session.proved_lemmas().contains(&lemma));
    session.take("safety [lasts]", "Insert all proved lemmas");
    assert_eq!(session.text().matches(&lemma).count(), 1);

    let mut session = Session::settled(&endless_model(), json!({"workLimit": 1000}));
    let conjecture = session.proof()["candidates"][0]["formula"].clone();
    session.command_with("pyv.insertConjecture", json!({"formula": conjecture}));
    assert!(!column(&session.proof()["candidates"], "/formula").contains(&conjecture.as_str().unwrap()));
}

#[test]
fn each_lemma_brings_those_that_it_rests_on() {
    for lemma in Session::settled(LOCK, json!({})).proved_lemmas() {
        let mut session = Session::settled(LOCK, json!({}));
        let warned = session.warned_lines();
        session.command_with("pyv.insertLemma", json!({"formula": lemma}));
        assert!(session.text().contains(&lemma));
        assert!(session.warned_lines().iter().all(|it| warned.contains(it)), "{}", session.text());
    }
}

#[test]
fn the_proof_lists_what_each_claim_needs_and_what_is_open() {
    let proof = Session::stuck().proof();
    assert_eq!(column(&proof["claims"], "/name"), ["lasts", "mutex", "registered"]);
    let (lasts, registered) = (&proof["claims"][0], &proof["claims"][2]);
    assert_eq!(lasts["open"]["title"], "Open step: give_back");
    assert_eq!(
        (&registered["standing"], &registered["open"]),
        (&json!("proved with the inferred lemmas"), &json!(null))
    );
    assert_eq!(registered["needs"], json!([{"transition": "enter", "premises": ["lemma:holds(G) -> signed(G)"]}]));
    assert!(column(&proof["lemmas"], "/key").contains(&"lemma:holds(G) -> signed(G)"));
}

#[test]
fn a_candidate_has_an_open_step_and_can_be_rejected_allowed_or_inserted() {
    let mut session = Session::settled(&endless_model(), json!({"workLimit": 1000}));
    let candidate = session.proof()["candidates"][0].clone();
    let formula = json!({"formula": candidate["formula"]});
    assert_has(candidate["standing"].as_str().unwrap(), &["not proved yet, holds"]);
    assert_eq!(session.shown(&candidate["open"]["id"])["steps"][0]["transition"], "count");

    let searches = |editor: &Editor| log(editor).iter().filter(|it| it.contains("inferring on")).count();
    assert_eq!(searches(&session), 1, "the questions about candidates do not interrupt the search");
    session.command_with("pyv.rejectCandidate", formula.clone());
    session.command("pyv.continue");
    session.wait_until(|editor| searches(editor) == 2);
    session.wait_for_phase("inferring");
    session.settle(URI);
    let proof = session.proof();
    assert_eq!(proof["rejected"], json!([candidate["formula"]]));
    assert!(proof["candidates"].as_array().unwrap().iter().all(|it| it["formula"] != candidate["formula"]));
    session.command_with("pyv.allowCandidate", formula.clone());
    assert_eq!(session.proof()["rejected"], json!([]));

    session.configure(no_inference());
    session.command_with("pyv.insertConjecture", formula);
    assert!(session.text().ends_with(&format!("\ninvariant {}\n", candidate["formula"].as_str().unwrap())));
}

#[test]
fn blocking_the_marked_facts_again_and_again_finishes_a_proof() {
    let mut session = Session::settled(LOCK, no_inference());
    for _ in 0..10 {
        let proof = session.proof();
        let Some(id) = proof["claims"].as_array().unwrap().iter().find_map(|it| it["open"].get("id")) else { break };
        let step = session.shown(id);
        let blocking = session.block(&step, None);
        assert_eq!(blocking["state"], "lemma");
        session.command_with("pyv.insertConjecture", json!({"formula": blocking["formula"]}));
    }
    assert_eq!(session.status(URI)["summary"], "proved", "{}", session.text());
}

#[test]
fn facts_that_can_be_reached_get_a_trace_and_no_lemma() {
    let mut session = Session::settled(LOCK, no_inference());
    let step = session.open_step();
    let held = *marked(&step).iter().find(|it| it.starts_with("holds")).unwrap();
    let blocking = session.block(&step, Some(&[held]));
    assert_eq!((&blocking["state"], &blocking["formula"]), (&json!("reached"), &json!(null)));
    assert_eq!(column(&session.shown(&blocking["id"])["steps"], "/transition"), ["lend", "receive"]);
}

#[test]
fn a_command_with_a_bad_argument_says_why_and_edits_nothing() {
    let mut session = Session::settled(LOCK, no_inference());
    let id = session.open_step()["id"].clone();
    for (command, argument, excuse) in [
        ("pyv.blockState", json!({"id": id, "literals": []}), "at least one fact"),
        ("pyv.blockState", json!({"id": id, "literals": [999]}), "no fact number 999"),
        ("pyv.blockState", json!({"id": "run:lend"}), "not an open step"),
        ("pyv.insertConjecture", json!({"formula": "true axiom false"}), "not a formula"),
        ("pyv.insertLemma", json!({"formula": "at_desk"}), "not a proved lemma"),
        ("pyv.insertAllLemmas", json!({}), "No lemma"),
        ("pyv.rejectCandidate", json!({"formula": "at_desk"}), "no longer a candidate"),
    ] {
        let from = session.received.len();
        session.command_with(command, argument);
        assert_has(&session.wait_for_message(from), &[excuse]);
    }
    assert_eq!(session.text(), LOCK);
}

#[test]
fn each_transition_has_a_lens_with_its_run_or_a_warning() {
    let mut session = Session::settled(LOCK, json!({}));
    let lenses = session.ask_about_file("textDocument/codeLens");
    let titles = column(&lenses, "/command/title");
    assert_has(titles[0], &["Insert inferred invariant"]);
    assert_eq!(titles[3..], ["fires from the start", "fires after 1 step", "fires after 2 steps"]);
    let run = session.shown(&lenses[5]["command"]["arguments"][0]["id"]);
    assert_eq!(column(&run["steps"], "/transition"), ["lend", "receive", "give_back"]);

    session.replace("& holds(g) & new(at_desk)", "& holds(g) & at_desk & new(at_desk)");
    session.settle(URI);
    assert_eq!(session.codes()[0], "never-fires");
    assert_has(column(session.diagnostics(URI), "/message")[0], &["`give_back` never fires", "at_desk"]);
    assert_eq!(column(&session.ask_about_file("textDocument/codeLens"), "/command/title")[5], "never fires");
}
