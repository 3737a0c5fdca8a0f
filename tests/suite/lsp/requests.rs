//! The requests that need no solver, bad requests, and the end of a session.

use serde_json::json;

use super::*;

#[test]
fn every_feature_answers_in_a_file_with_an_error() {
    let mut session = Session::settled(&format!("# 😀\r\naxiom (\r\n{LOCK}invariant hol"), no_inference());
    assert_eq!(session.status(URI)["phase"], "invalid");
    let definition = session.ask_at("textDocument/definition", "holds(G1)");
    assert_eq!(session.buffers[URI].offset(&definition["range"]["start"]), session.find("holds(guest)"));
    let highlights = session.ask_at("textDocument/documentHighlight", "at_desk");
    assert_eq!(highlights.as_array().unwrap().len(), LOCK.matches("at_desk").count());
    let mut params = session.at(URI, session.find("at_desk"));
    params["context"] = json!({"includeDeclaration": false});
    assert_eq!(
        session.ask("textDocument/references", params).as_array().unwrap().len(),
        LOCK.matches("at_desk").count() - 1
    );

    let params = session.at(URI, session.text().len());
    assert!(column(&session.ask("textDocument/completion", params), "/label").contains(&"holds"));
    assert_has(
        session.ask_at("textDocument/signatureHelp", "G1)")["signatures"][0]["label"].as_str().unwrap(),
        &["holds(", "guest"],
    );
    assert!(column(&session.ask_about_file("textDocument/documentSymbol"), "/name").contains(&"give_back"));
    let line = session.buffers[URI].position(session.find("transition lend"))["line"].as_u64().unwrap();
    let folds = session.ask_about_file("textDocument/foldingRange");
    assert!(folds.as_array().unwrap().contains(&json!({"startLine": line, "endLine": line + 3})));
    let tokens = session.ask_about_file("textDocument/semanticTokens/full");
    assert_eq!(tokens["data"].as_array().unwrap()[..5], [3, 5, 5, 0, 1].map(Value::from));

    let range = session.buffers[URI].range(session.find("safety")..session.find("invariant"));
    let hints = session.ask("textDocument/inlayHint", json!({"textDocument": {"uri": URI}, "range": range}));
    assert!(column(&hints, "/label")[0].contains("guest"));
    let position = session.buffers[URI].position(session.find("G1)"));
    let selection =
        session.ask("textDocument/selectionRange", json!({"textDocument": {"uri": URI}, "positions": [position]}));
    assert_eq!(session.buffers[URI].slice(&selection[0]["parent"]["range"]), "holds(G1)");
}

#[test]
fn rename_and_formatting_edit_the_text() {
    let mut session = Session::settled(&LOCK.replace("init at_desk", "init    at_desk"), no_inference());
    let range = session.ask_at("textDocument/prepareRename", "posted");
    assert_eq!(session.buffers[URI].slice(&range), "posted");
    let mut params = session.at(URI, session.find("posted"));
    params["newName"] = "holds".into();
    assert!(session.request("textDocument/rename", params.clone()).is_err());
    params["newName"] = "sent".into();
    let edit = session.ask("textDocument/rename", params);
    assert!(session.apply(&edit));
    let edits = session.ask_about_file("textDocument/formatting");
    session.apply_text_edits(URI, &edits);
    assert_eq!(session.text(), LOCK.replace("posted", "sent"));
    assert_eq!(session.ask_about_file("textDocument/formatting"), json!([]));
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_lives_on() {
    let mut session = Session::settled(LOCK, no_inference());
    let closed = json!({"textDocument": {"uri": "file:///closed.pyv"}, "position": {"line": 0, "character": 0}});
    for (method, params, code) in [
        ("textDocument/hover", closed, -32602),
        ("textDocument/hover", json!({"position": -1}), -32602),
        ("textDocument/nothing", json!({}), -32601),
        ("workspace/executeCommand", json!({"command": "pyv.nothing"}), -32602),
        ("workspace/executeCommand", json!({"command": "pyv.stop", "arguments": [7]}), -32602),
    ] {
        assert_eq!(session.request(method, params).unwrap_err()["code"], code, "{method}");
    }
    for (body, code) in
        [(&b"{\"jsonrpc\": \"2.0\", \xff"[..], -32700), (b"", -32700), (b"[1]", -32600), (b"{\"id\": 900}", -32600)]
    {
        let from = session.received.len();
        session.send_raw(body);
        assert_eq!(session.wait_for(from, |it| it.get("error").is_some())["error"]["code"], code);
    }
    let far = json!({"textDocument": {"uri": URI}, "position": {"line": u32::MAX, "character": u32::MAX}});
    assert_eq!(session.ask("textDocument/hover", far), Value::Null);
    assert_has(&session.hover("safety"), &["Counterexample to induction"]);
}

#[test]
fn exit_ends_the_process_though_its_input_is_open() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut session = Session::opened(LOCK, json!({}));
        if shuts_down {
            assert_eq!(session.ask("shutdown", Value::Null), Value::Null);
        }
        session.notify("exit", Value::Null);
        assert_eq!(session.server.wait().unwrap().code(), Some(code));
    }
}
