//! Ivy models in the editor.

use std::fs;

use serde_json::json;

use super::*;
use crate::support::example;

/// A session with an Ivy file in a directory of its own.
struct Ivy {
    editor: Editor,
    uri: String,
    directory: TempDir,
}

impl Ivy {
    fn settled(text: &str, included: &str) -> Self {
        let directory = TempDir::new().unwrap();
        fs::write(directory.path().join("parts.ivy"), included).unwrap();
        let mut editor = start_editor(directory.path(), full_capabilities(), json!({}));
        let uri = format!(
            "file:///{}/m.ivy",
            directory.path().display().to_string().replace('\\', "/").trim_start_matches('/')
        );
        editor.open(&uri, text);
        editor.settle(&uri);
        Self { editor, uri, directory }
    }

    fn ask_at(&mut self, method: &str, needle: &str) -> Value {
        let params = self.editor.at(&self.uri, self.editor.buffers[&self.uri].text.find(needle).unwrap());
        self.editor.ask(method, params)
    }

    fn hover(&mut self, needle: &str) -> String {
        self.ask_at("textDocument/hover", needle)["contents"]["value"].as_str().unwrap().to_owned()
    }

    fn replace(&mut self, needle: &str, text: &str) {
        let start = self.editor.buffers[&self.uri].text.find(needle).unwrap();
        self.editor.splice(&self.uri, start..start + needle.len(), text);
        self.editor.settle(&self.uri);
    }

    fn codes(&self) -> Vec<&str> {
        codes(&self.editor, &self.uri)
    }
}

#[test]
fn a_proof_is_explained_and_inserted_in_ivys_syntax() {
    let mut ivy = Ivy::settled(&example("lease.ivy"), "");
    assert_eq!(ivy.codes(), ["not-inductive", "proof-found"]);
    assert_has(
        &ivy.hover("invariant ["),
        &["# Step: receive(", "**Blocked by** an inferred lemma (proved):\n```ivy\n", "~"],
    );
    ivy.editor.ask("workspace/executeCommand", json!({"command": "pyv.insertProof", "arguments": [{"uri": ivy.uri}]}));
    ivy.editor.wait_until(|editor| editor.status(&ivy.uri)["summary"] == "proved");
    assert!(ivy.codes().is_empty() && column(&ivy.editor.status(&ivy.uri)["claims"], "/state").len() > 1);
}

#[test]
fn an_assertion_has_a_mark_of_its_own() {
    let mut ivy =
        Ivy::settled(&example("lease.ivy").replace("holds(dst) := true;", "holds(dst) := true; ensure holds(dst)"), "");
    assert_has(&ivy.hover("ensure"), &["**Proved.** This assertion holds whenever a run gets to it."]);
    ivy.replace("ensure holds(dst)", "ensure dst = first");
    assert_has(&ivy.hover("ensure"), &["**False.** This assertion fails after 2 steps.", "# Step 2: receive("]);
}

#[test]
fn a_broken_text_has_its_error_and_keeps_its_outline_and_definitions() {
    let mut ivy = Ivy::settled(&example("lease.ivy"), "");
    ivy.replace("require sent(dst);", "require sent(dst) &;");
    assert_eq!(ivy.codes()[0], "syntax-error");
    let about_file = json!({"textDocument": {"uri": ivy.uri}, "options": {"tabSize": 2, "insertSpaces": true}});
    let outline = ivy.editor.ask("textDocument/documentSymbol", about_file.clone());
    assert_eq!(
        column(&outline, "/name"),
        ["node", "first", "holds", "sent", "after init", "send", "receive", "one_holder"]
    );
    assert_eq!(
        ivy.ask_at("textDocument/definition", "holds(src)")["range"]["start"],
        json!({"line": 11, "character": 9})
    );
    assert_eq!(
        ivy.ask_at("textDocument/definition", "src) :=")["range"]["start"],
        json!({"line": 19, "character": 12})
    );
    assert_eq!(ivy.hover("holds(src)"), "```ivy\nrelation holds(N:node)\n```");
    assert_eq!(ivy.editor.ask("textDocument/formatting", about_file), json!(null));
}

#[test]
fn saving_an_included_file_checks_its_includer_again() {
    let mut ivy = Ivy::settled(
        "#lang ivy1.7\ninclude parts\ninvariant p\n",
        "#lang ivy1.7\nvar p : bool after init { p := true }",
    );
    assert_eq!(ivy.editor.status(&ivy.uri)["summary"], "proved");
    fs::write(ivy.directory.path().join("parts.ivy"), "#lang ivy1.7\nvar p : bool after init { p := false }").unwrap();
    ivy.editor.notify("textDocument/didSave", json!({"textDocument": {"uri": ivy.uri.replace("m.ivy", "parts.ivy")}}));
    ivy.editor.wait_until(|editor| codes(editor, &ivy.uri) == ["violated"]);
}
