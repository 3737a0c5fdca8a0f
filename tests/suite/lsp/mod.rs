//! The language server, driven over its real pipes.

mod actions;
mod background;
mod clients;
mod edits;
#[cfg(any(target_os = "linux", windows))]
mod faults;
mod fuzz;
mod hover;
mod ivy;
mod neovim;
mod partner;
mod requests;
mod simulator;
mod stale_edits;
#[cfg(unix)]
mod upgrade;
mod verdicts;

use std::ops::{Deref, DerefMut};
use std::path::Path;

use pyv_tests::editor::{Editor, endless_model, full_capabilities};
use serde_json::{Value, json};
use tempfile::TempDir;

const URI: &str = "file:///models/lock%20%C3%A9.pyv";
const LOCK: &str = include_str!("../../fixtures/editor/lock.pyv");
const LOCK_PROOF: &str = "\
invariant [one_post] posted(G1) & posted(G2) -> G1 = G2
invariant [not_both] !(posted(G1) & holds(G2))
invariant [desk_empty] posted(G) | holds(G) -> !at_desk
";

/// The desk lends a key that it does not have, which takes four steps to go wrong.
fn buggy_lock() -> String {
    LOCK.replace("& at_desk & !new(at_desk)", "& !new(at_desk)")
}

fn no_inference() -> Value {
    json!({"inference": {"enabled": false}})
}

/// An editor with a cache of its own, and shorthands for the file at `URI`.
struct Session {
    editor: Editor,
    cache: TempDir,
}

impl Deref for Session {
    type Target = Editor;
    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl DerefMut for Session {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}

fn start_editor(cache: &Path, capabilities: Value, mut settings: Value) -> Editor {
    let mut pyv = crate::support::pyv();
    pyv.env("PYV_CACHE_DIR", cache);
    settings["threads"] = 1.into();
    Editor::start(pyv, capabilities, settings)
}

impl Session {
    fn with(capabilities: Value, settings: Value, text: &str) -> Self {
        let cache = TempDir::new().unwrap();
        let mut editor = start_editor(cache.path(), capabilities, settings);
        editor.open(URI, text);
        Self { editor, cache }
    }

    fn opened(text: &str, settings: Value) -> Self {
        Self::with(full_capabilities(), settings, text)
    }

    fn settled(text: &str, settings: Value) -> Self {
        let mut session = Self::opened(text, settings);
        session.settle(URI);
        session
    }

    /// Inference runs on and on, with some lemmas proved. They are kept from an earlier text, which makes them prompt.
    fn inferring_with_lemmas() -> Self {
        let mut session = Self::settled(LOCK, json!({"timeLimit": 0}));
        session.received.clear();
        session.change(URI, vec![json!({"text": endless_model()})]);
        session.wait_for_code("lemmas-found");
        session.wait_until(|editor| log(editor).iter().any(|it| it.contains("from the cache")));
        session
    }

    fn text(&self) -> &str {
        &self.buffers[URI].text
    }

    fn find(&self, needle: &str) -> usize {
        self.text().find(needle).unwrap_or_else(|| panic!("no {needle:?} in\n{}", self.text()))
    }

    fn replace(&mut self, needle: &str, text: &str) {
        let start = self.find(needle);
        self.splice(URI, start..start + needle.len(), text);
    }

    fn ask_at(&mut self, method: &str, needle: &str) -> Value {
        let params = self.at(URI, self.find(needle));
        self.ask(method, params)
    }

    fn ask_about_file(&mut self, method: &str) -> Value {
        self.ask(method, json!({"textDocument": {"uri": URI}, "options": {"tabSize": 2, "insertSpaces": true}}))
    }

    fn hover(&mut self, needle: &str) -> String {
        self.ask_at("textDocument/hover", needle)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    fn actions(&mut self, needle: &str) -> Vec<Value> {
        let range = self.buffers[URI].range(self.find(needle)..self.find(needle));
        let params = json!({"textDocument": {"uri": URI}, "range": range, "context": {"diagnostics": []}});
        self.ask("textDocument/codeAction", params).as_array().unwrap().clone()
    }

    fn action(&mut self, needle: &str, title: &str) -> Option<Value> {
        self.actions(needle).into_iter().find(|it| it["title"].as_str().unwrap().starts_with(title))
    }

    /// Takes the action, and waits for the outcome.
    fn take(&mut self, needle: &str, title: &str) {
        let action =
            self.action(needle, title).unwrap_or_else(|| panic!("{title} is not in {:?}", self.actions(needle)));
        match action.get("edit") {
            Some(edit) => assert!(self.apply(edit)),
            None => drop(self.ask("workspace/executeCommand", action["command"].clone())),
        }
        self.settle(URI);
    }

    fn command(&mut self, name: &str) {
        self.ask("workspace/executeCommand", json!({"command": name, "arguments": [{"uri": URI}]}));
    }

    fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"pyv": settings}}));
    }

    fn codes(&self) -> Vec<&str> {
        codes(self, URI)
    }

    fn wait_for_code(&mut self, code: &str) {
        self.wait_until(|editor| codes(editor, URI).contains(&code));
    }

    fn wait_for_phase(&mut self, phase: &str) {
        self.wait_until(|editor| editor.status(URI)["phase"] == phase);
    }

    fn wait_for_method(&mut self, from: usize, method: &str) -> Value {
        self.wait_for(from, |it| it["method"] == method)
    }

    /// The text of the first `window/showMessage` from index `from` on.
    fn wait_for_message(&mut self, from: usize) -> String {
        self.wait_for_method(from, "window/showMessage")["params"]["message"].as_str().unwrap().to_owned()
    }

    fn states(&self) -> Vec<&str> {
        column(&self.status(URI)["claims"], "/state")
    }
}

fn codes<'a>(editor: &'a Editor, uri: &str) -> Vec<&'a str> {
    column(editor.diagnostics(uri), "/code")
}

/// One string from each item of a list.
fn column<'a>(list: &'a Value, pointer: &str) -> Vec<&'a str> {
    list.as_array().into_iter().flatten().map(|it| it.pointer(pointer).unwrap().as_str().unwrap()).collect()
}

/// The lines that the server has logged. Each job logs one as it starts.
fn log(editor: &Editor) -> Vec<&str> {
    let messages = editor.received.iter().filter(|it| it["method"] == "window/logMessage");
    messages.map(|it| it["params"]["message"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part:?} is missing or out of order in\n{text}")).1;
    }
}
