//! Random edits and requests. `PYV_FUZZ_SECONDS` makes it run longer.

use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::json;

use super::*;

const PIECES: [&str; 24] = [
    "\n",
    "\r\n",
    "\r",
    " ",
    "#",
    "# é😀\n",
    "∀",
    "\u{2028}",
    "(",
    ")",
    "!",
    "'",
    " & at_desk",
    " | holds(G)",
    "new(",
    "old(",
    "guest",
    "G",
    "{",
    "}",
    "[x]",
    "\ninvariant ",
    "forall X. ",
    "\u{feff}",
];
const DECLARATIONS: [&str; 8] = [
    "invariant posted(A) & posted(B) -> A = B\n",
    "invariant !(posted(A) & holds(B))\n",
    "invariant posted(A) | holds(A) -> !at_desk\n",
    "invariant holds(A)\n",
    "sat trace {\n  lend\n  assert exists A. posted(A)\n}\n",
    "unsat trace {\n  any transition\n  assert !at_desk\n}\n",
    "twostate theorem new(at_desk) -> at_desk\n",
    "# a comment\n",
];
const REQUESTS: [&str; 15] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "documentSymbol",
    "foldingRange",
    "selectionRange",
    "semanticTokens/full",
    "inlayHint",
    "codeLens",
    "formatting",
];
const COMMANDS: [&str; 3] = ["pyv.showCounterexample", "pyv.insertTrace", "pyv.insertProof"];
const INTERNAL_ERROR: i64 = -32603;

#[test]
fn after_random_edits_the_diagnostics_equal_those_of_a_fresh_open() {
    let seconds = std::env::var("PYV_FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    for seed in (0..).take_while(|seed| *seed < 3 || Instant::now() < end) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut session = Session::settled(LOCK, json!({"inference": {"enabled": seed % 3 == 2}}));
        for burst in 0..4 {
            let before = session.text().to_owned();
            for _ in 0..30 {
                scramble(&mut session, &mut random);
                poke(&mut session, &mut random);
            }
            if burst > 0 {
                session.change(URI, vec![json!({"text": before})]);
                (0..random.usize(1..4)).for_each(|_| edit_declarations(&mut session, &mut random));
            }
            compare_with_a_fresh_open(&mut session);
            (0..20).for_each(|_| poke(&mut session, &mut random));
            if session.status(URI)["phase"] == "invalid" {
                session.change(URI, vec![json!({"text": LOCK})]);
            }
        }
        assert!(log(&session).iter().all(|line| !line.contains("internal error")), "{:?}", session.text());
        assert!(session.received.iter().all(|it| !it["params"]["message"].to_string().contains("solver process")));
    }
}

fn place(session: &Session, random: &mut Rng) -> usize {
    session.text().floor_char_boundary(random.usize(..=session.text().len()))
}

fn scramble(session: &mut Session, random: &mut Rng) {
    let start = place(session, random);
    let end = session.text().floor_char_boundary(start + random.choice([0, 0, 1, 3, 40]).unwrap());
    session.splice(URI, start..end, if random.u8(..4) == 0 { "" } else { random.choice(PIECES).unwrap() });
}

/// Adds, deletes or moves a declaration, which mostly leaves a model.
fn edit_declarations(session: &mut Session, random: &mut Rng) {
    let starts = |session: &Session| -> Vec<usize> {
        let starts_one = |at: &usize| session.text()[*at..].starts_with(|it: char| it.is_ascii_lowercase());
        session
            .text()
            .match_indices('\n')
            .map(|(at, _)| at + 1)
            .filter(starts_one)
            .chain([session.text().len()])
            .collect()
    };
    let mut declaration = random.choice(DECLARATIONS).unwrap().to_owned();
    if let Some(&[start, end]) = random.choice(starts(session).windows(2)).filter(|_| random.bool()) {
        declaration = if random.u8(..4) == 0 { String::new() } else { session.text()[start..end].to_owned() };
        session.splice(URI, start..end, "");
    }
    let at = random.choice(starts(session)).unwrap();
    session.splice(URI, at..at, &declaration);
}

fn poke(session: &mut Session, random: &mut Rng) {
    let mut params = session.at(URI, place(session, random));
    if random.u8(..8) == 0 {
        params["position"] = json!({"line": random.u32(..60), "character": random.u32(..200)});
    }
    params["range"] =
        json!({"start": params["position"], "end": session.buffers[URI].position(place(session, random))});
    params["positions"] = json!([params["position"]]);
    params["context"] = json!({"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false});
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    params["newName"] = random.choice(PIECES).unwrap().into();
    let (method, params) = match random.u8(..12) {
        0 => ("workspace/executeCommand".to_owned(), json!({"command": random.choice(COMMANDS).unwrap()})),
        1 | 2 => ("textDocument/codeAction".to_owned(), params),
        3 | 4 => ("textDocument/hover".to_owned(), params),
        _ => (format!("textDocument/{}", random.choice(REQUESTS).unwrap()), params),
    };
    let version = session.buffers[URI].version;
    match session.request(&method, params.clone()) {
        Ok(result) if version == session.buffers[URI].version => assert_ranges_fit(session, &result),
        Ok(_) => {}
        Err(error) => assert!(
            error["code"] != INTERNAL_ERROR && method.ends_with("rename"),
            "{error} for {method} {params} in {:?}",
            session.text()
        ),
    }
}

fn assert_ranges_fit(session: &Session, value: &Value) {
    match value {
        Value::Object(fields) if fields.contains_key("start") => drop(session.buffers[URI].slice(value)),
        Value::Object(fields) => fields.values().for_each(|it| assert_ranges_fit(session, it)),
        Value::Array(items) => items.iter().for_each(|it| assert_ranges_fit(session, it)),
        _ => {}
    }
}

/// This also shows that no text was lost, since a fresh open gets the client's copy.
fn compare_with_a_fresh_open(session: &mut Session) {
    // A search may find other lemmas, or another trace of the same length, each time.
    let essence = |editor: &Editor, uri: &str| -> Option<Vec<String>> {
        let describe = |it: &Value| {
            let message = if it["code"] == "proof-found" { &Value::Null } else { &it["message"] };
            format!("{} {} {message}", it["code"], it["range"])
        };
        let all = editor.diagnostics(uri).as_array()?.iter();
        Some(all.filter(|it| it["code"] != "lemmas-found").map(describe).collect())
    };
    let fresh = "untitled:fresh";
    // Lets an edit that a command asked for arrive first.
    session.settle(URI);
    session.ask_about_file("textDocument/codeLens");
    let text = session.text().to_owned();
    println!("{text:?}");
    session.open(fresh, &text);
    session.settle(fresh);
    let expected = essence(session, fresh);
    session.notify("textDocument/didClose", json!({"textDocument": {"uri": fresh}}));
    session.settle(URI);
    if session.status(URI)["phase"] == "invalid" {
        // What was found before the errors came goes after a pause.
        session.wait_until(|editor| essence(editor, URI) == expected);
    }
    assert_eq!(essence(session, URI), expected);
    assert_ranges_fit(session, session.diagnostics(URI));
}
