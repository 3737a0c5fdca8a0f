//! Clients that can do less than VS Code, or do it differently.

use serde_json::json;

use super::*;

/// Without `pyv/status`, the diagnostics are the only sign that the work is done.
fn with_proof(capabilities: Value) -> Session {
    let mut session = Session::with(capabilities, json!({}), LOCK);
    session.wait_for_code("proof-found");
    session
}

fn methods(editor: &Editor) -> Vec<&str> {
    editor.received.iter().filter_map(|it| it["method"].as_str()).collect()
}

#[test]
fn a_hover_is_markdown_only_for_a_client_that_prefers_it() {
    let hover = |formats: Value| {
        let mut session = with_proof(json!({"textDocument": {"hover": {"contentFormat": formats}}}));
        session.ask_at("textDocument/hover", "safety")["contents"].clone()
    };
    for formats in [json!(null), json!(["plaintext", "markdown"])] {
        let contents = hover(formats);
        let text = contents["value"].as_str().unwrap();
        assert_eq!(contents["kind"], "plaintext");
        assert_has(text, &["Step: receive", "\n\nBlocked by an inferred lemma"]);
        assert!(!text.contains(['`', '*']), "{text}");
    }
    let contents = hover(json!(["markdown", "plaintext"]));
    assert_eq!(contents["kind"], "markdown");
    assert_has(contents["value"].as_str().unwrap(), &["```diff", "**Blocked by**"]);
}

#[test]
fn a_client_with_no_capabilities_gets_the_forms_of_the_first_lsp() {
    /// `SymbolKind::ARRAY` and `CompletionItemKind::REFERENCE`.
    const LAST_KIND: u64 = 18;
    let text = format!("{}immutable constant boss: guest\nfbii {{ forward [early] {{ invariant true }} }}\n", LOCK);
    let mut session = Session::with(json!({}), no_inference(), &format!("{text}invariant b\nsat trace {{ l }}"));
    let ours = session.received[0]["result"]["capabilities"].clone();
    assert_eq!((&ours["renameProvider"], &ours["codeActionProvider"]), (&json!(true), &json!(true)));

    let symbols = session.ask_about_file("textDocument/documentSymbol");
    assert!(column(&symbols, "/name").contains(&"give_back"));
    assert!(column(&symbols, "/location/uri").iter().all(|&uri| uri == URI));
    assert!(symbols.as_array().unwrap().iter().any(|it| it["containerName"].is_string()));
    let mut kinds = symbols.as_array().unwrap().clone();
    for (needle, name) in [("b\nsat", "boss"), ("l }", "lend")] {
        let params = session.at(URI, session.find(needle) + 1);
        let completions = session.ask("textDocument/completion", params);
        assert!(column(&completions, "/label").contains(&name));
        kinds.extend(completions.as_array().unwrap().iter().cloned());
    }
    assert!(kinds.iter().all(|it| it["kind"].as_u64().unwrap() <= LAST_KIND), "{kinds:?}");

    let help = session.ask_at("textDocument/signatureHelp", "G1)");
    assert_eq!(column(&help["signatures"][0]["parameters"], "/label"), ["guest"]);
}

#[test]
fn a_client_that_declares_them_gets_the_richer_forms() {
    let mut session = Session::settled(LOCK, no_inference());
    assert_eq!(session.received[0]["result"]["capabilities"]["renameProvider"]["prepareProvider"], true);
    assert!(session.ask_about_file("textDocument/documentSymbol")[0]["selectionRange"].is_object());
    let signature = session.ask_at("textDocument/signatureHelp", "G1)")["signatures"][0].clone();
    let [start, end] = [0, 1].map(|it| signature["parameters"][0]["label"][it].as_u64().unwrap() as usize);
    assert_eq!(&signature["label"].as_str().unwrap()[start..end], "guest");
}

#[test]
fn without_related_information_a_traces_steps_are_in_the_message() {
    let mut session = Session::with(json!({}), json!({}), &buggy_lock());
    session.wait_for_code("violated");
    let violated = &session.diagnostics(URI)[0];
    assert!(violated.get("relatedInformation").is_none());
    assert_has(violated["message"].as_str().unwrap(), &["\nline ", "lend", "\nline ", "receive"]);
}

#[test]
fn without_action_literals_an_action_is_a_command_for_the_text_it_was_offered_for() {
    let mut session = with_proof(json!({"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}}}));
    let commands = session.received[0]["result"]["capabilities"]["executeCommandProvider"]["commands"].clone();
    let actions = session.actions("safety");
    assert!(actions.iter().all(|it| column(&commands, "").contains(&it["command"].as_str().unwrap())), "{actions:?}");

    let early = session.action("safety", "Insert inferred invariant").unwrap();
    session.replace("sort guest", "# moved\nsort guest");
    let refusal = session.request("workspace/executeCommand", early).unwrap_err();
    assert_has(refusal["message"].as_str().unwrap(), &["the text has changed"]);
    let action = session.action("safety", "Insert inferred invariant").unwrap();
    session.ask("workspace/executeCommand", action);
    session.wait_until(|editor| editor.diagnostics(URI) == &json!([]));
    assert_has(session.text(), &["# moved", "safety", "invariant "]);
}

#[test]
fn a_client_that_takes_no_edits_is_sent_none_and_gets_the_text_to_paste() {
    let mut session = with_proof(json!({}));
    assert_eq!(column(&session.actions("safety").into(), "/title"), ["Show counterexample"]);
    for (command, start) in [("pyv.insertProof", "invariant "), ("pyv.insertTrace", "sat trace")] {
        let from = session.received.len();
        session.command(command);
        let message = session.wait_for_message(from);
        let path = message.strip_prefix("The text to insert is in ").unwrap();
        assert_has(&std::fs::read_to_string(path).unwrap(), &[start]);
    }
    let base = ["textDocument/publishDiagnostics", "window/logMessage", "window/showMessage"];
    assert!(methods(&session).iter().all(|it| base.contains(it)), "{:?}", methods(&session));
}

/// As Helix does.
#[test]
fn a_client_that_refuses_to_ask_its_user_still_says_that_work_has_paused() {
    let mut session = Session::opened(&endless_model(), json!({"timeLimit": 0.001}));
    let offer = session.wait_for_method(0, "window/showMessageRequest");
    let error = json!({"code": -32601, "message": "Method not found"});
    session.send_raw(json!({"jsonrpc": "2.0", "id": offer["id"], "error": error}).to_string().as_bytes());
    assert_has(&session.wait_for_message(0), &["lock é.pyv", "time limit", "pyv.continue"]);
}

#[test]
fn initialize_ignores_what_it_cannot_read_and_heeds_the_rest() {
    for (field, value) in [
        ("/trace", json!("compact")),
        ("/rootUri", json!("")),
        ("/workspaceFolders", json!([{"uri": r"\models"}])),
        ("/processId", json!(-1)),
        ("/clientInfo", json!({"version": 7})),
        ("/capabilities/general", json!({"positionEncodings": "utf-16"})),
        // Lua cannot tell an empty object from an empty list.
        ("/capabilities/window", json!([])),
    ] {
        let mut params = json!({"capabilities": full_capabilities(), "initializationOptions": no_inference()});
        let (parent, key) = field.rsplit_once('/').unwrap();
        params.pointer_mut(parent).unwrap()[key] = value;
        let mut editor = Editor::initialize(crate::support::pyv(), params);
        editor.open(URI, LOCK);
        editor.settle(URI);
        assert_eq!(editor.status(URI)["phase"], "paused", "{field}");
    }
}

#[test]
fn a_files_name_is_never_a_link_or_an_icon() {
    let (uri, shown) = ("file:///models/%5Bx%5D(command%3Ay)%24(bug).pyv", "[x] (command:y)$ (bug).pyv");
    let mut session = Session::opened("", json!({"timeLimit": 0}));
    session.open(uri, &endless_model());
    let is_inferring = |it: &Value| it["params"]["value"]["title"].as_str().is_some_and(|it| it.starts_with("Infer"));
    assert_has(session.wait_for(0, is_inferring)["params"]["value"]["title"].as_str().unwrap(), &[shown]);
    session.configure(json!({"memoryLimit": 1}));
    assert_has(&session.wait_for_message(0), &[shown, "memory limit"]);
    let offer = session.wait_for_method(0, "window/showMessageRequest");
    assert_has(offer["params"]["message"].as_str().unwrap(), &[shown, "paused"]);
    let closed = json!({"textDocument": {"uri": "file:///[x](command:y).pyv"}});
    let error = session.request("textDocument/documentSymbol", closed).unwrap_err();
    assert_has(error["message"].as_str().unwrap(), &["[x] (command:y).pyv is not open"]);
}

#[test]
fn a_drive_letter_may_be_spelled_in_any_way_and_comes_back_as_it_was_opened() {
    let (opened, respelled) = ("file:///c%3A/My%20Models/lock.pyv", "file:///C:/My%20Models/lock.pyv");
    let mut session = Session::opened("", json!({}));
    session.open(opened, LOCK);
    session.settle(opened);
    assert!(log(&session).iter().any(|it| it.starts_with("lock.pyv: checking")));
    let position = session.buffers[opened].position(LOCK.find("holds(G1)").unwrap());
    let params = json!({"textDocument": {"uri": respelled}, "position": position});
    assert_eq!(session.ask("textDocument/definition", params)["uri"], opened);
    session.ask("workspace/executeCommand", json!({"command": "pyv.insertProof", "arguments": [{"uri": respelled}]}));
    session.wait_until(|editor| editor.diagnostics(opened) == &json!([]));
}
