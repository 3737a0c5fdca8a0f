//! A small LSP client that plays an editor, for the protocol tests and the editor benchmark.
//!
//! It keeps its own copy of each text, and panics where a real editor would show an error.

mod buffer;

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

pub use buffer::Buffer;
use serde_json::{Value, json};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    pub server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    last_id: u64,
    /// All that the server has sent.
    pub received: Vec<Value>,
    pub buffers: HashMap<String, Buffer>,
}

/// What VS Code with the extension can do.
pub fn full_capabilities() -> Value {
    let kinds = json!({"valueSet": Vec::from_iter(1..=25)});
    json!({
        "textDocument": {
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}},
                "isPreferredSupport": true,
            },
            "completion": {"completionItemKind": kinds},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true},
            "rename": {"prepareSupport": true},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
        },
        "experimental": {"pyvStatus": true, "pyvTracePanel": true},
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
        "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}, "codeLens": {"refreshSupport": true}},
    })
}

/// The lock with a counter beside it, on which inference never ends: its bug is 2^39 steps deep.
pub fn endless_model() -> String {
    let bits: Vec<String> = (0..40).map(|bit| format!("bit{bit}")).collect();
    let mut text = include_str!("../../fixtures/editor/lock.pyv").to_owned();
    text.extend(bits.iter().map(|bit| format!("mutable relation {bit}\ninit !{bit}\n")));
    text += &format!("transition count()\n  modifies {}\n  & (bit0' <-> !bit0)\n", bits.join(", "));
    text.extend((1..bits.len()).map(|it| format!("  & (bit{it}' <-> (bit{it} <-> !({})))\n", bits[..it].join(" & "))));
    text + "safety [no_overflow] !bit39\n"
}

impl Editor {
    /// `pyv` is the binary, without arguments.
    pub fn start(pyv: Command, capabilities: Value, settings: Value) -> Self {
        Self::initialize(pyv, json!({"capabilities": capabilities, "initializationOptions": settings}))
    }

    pub fn initialize(mut pyv: Command, params: Value) -> Self {
        let mut server = pyv.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("pyv starts");
        let mut output = BufReader::new(server.stdout.take().expect("piped"));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        let input = server.stdin.take();
        let mut editor = Self { server, input, messages, last_id: 0, received: Vec::new(), buffers: HashMap::new() };
        editor.ask("initialize", params);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn send_raw(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.input.as_mut().expect("the pipe is open").write_all(&frame).expect("the server reads");
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    pub fn reply(&mut self, request: &Value, result: Value) {
        self.send_raw(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string().as_bytes());
    }

    /// The result, or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_id += 1;
        let (id, from) = (self.last_id, self.received.len());
        self.send_raw(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string().as_bytes());
        let reply = self.wait_for(from, |it| it["id"] == id && it.get("method").is_none());
        reply.get("error").cloned().map_or_else(|| Ok(reply["result"].clone()), Err)
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        // Versions go on rising when a file is reopened, so that old messages cannot be taken for new.
        let version = self.buffers.get(uri).map_or(1, |it| it.version + 1);
        self.buffers.insert(uri.to_owned(), Buffer { text: text.to_owned(), version });
        let document = json!({"uri": uri, "languageId": "pyv", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Each of `changes` applies to the text that the one before it left.
    pub fn change(&mut self, uri: &str, changes: Vec<Value>) {
        let buffer = self.buffers.get_mut(uri).expect("the file is open");
        changes.iter().for_each(|change| buffer.apply(change));
        buffer.version += 1;
        let document = json!({"uri": uri, "version": buffer.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    pub fn splice(&mut self, uri: &str, bytes: std::ops::Range<usize>, text: &str) {
        let range = self.buffers[uri].range(bytes);
        self.change(uri, vec![json!({"range": range, "text": text})]);
    }

    /// Applies a workspace edit, unless it is for another version of the text.
    pub fn apply(&mut self, edit: &Value) -> bool {
        let change = &edit["documentChanges"][0];
        let uri = change["textDocument"]["uri"].as_str().expect("the edit has a version");
        let is_current = change["textDocument"]["version"] == self.buffers[uri].version;
        if is_current {
            self.apply_text_edits(uri, &change["edits"]);
        }
        is_current
    }

    pub fn apply_text_edits(&mut self, uri: &str, edits: &Value) {
        let mut edits = edits.as_array().expect("a list of edits").clone();
        edits.sort_by_key(|edit| self.buffers[uri].offset(&edit["range"]["start"]));
        self.change(uri, edits.iter().rev().map(|it| json!({"range": it["range"], "text": it["newText"]})).collect());
    }

    /// The first message from index `from` on that passes the test.
    pub fn wait_for(&mut self, from: usize, test: impl Fn(&Value) -> bool) -> Value {
        self.wait_until(|editor| editor.received[from..].iter().any(&test));
        self.received[from..].iter().find(|it| test(it)).cloned().expect("it was just seen")
    }

    pub fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(self) {
            let message = self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let message = message.unwrap_or_else(|error| {
                let last: Vec<String> =
                    self.received.iter().rev().take(8).rev().map(|it| format!("{:.600}", it.to_string())).collect();
                panic!("{error}; the last messages were:\n{}", last.join("\n"))
            });
            match message["method"].as_str().filter(|_| message.get("id").is_some()) {
                // A question for the user is left for the test to answer.
                None | Some("window/showMessageRequest") => {}
                Some("workspace/applyEdit") => {
                    let applied = self.apply(&message["params"]["edit"]);
                    self.reply(&message, json!({"applied": applied}));
                }
                Some("window/showDocument") => self.reply(&message, json!({"success": true})),
                Some(_) => self.reply(&message, Value::Null),
            }
            self.received.push(message);
        }
    }

    /// The parameters of the last such notification, if it is about the file's present text, and otherwise null.
    pub fn latest(&self, method: &str, uri: &str) -> &Value {
        let last = self.received.iter().rfind(|it| it["method"] == method && it["params"]["uri"] == uri);
        last.map(|it| &it["params"]).filter(|it| it["version"] == self.buffers[uri].version).unwrap_or(&Value::Null)
    }

    pub fn status(&self, uri: &str) -> &Value {
        self.latest("pyv/status", uri)
    }

    pub fn diagnostics(&self, uri: &str) -> &Value {
        &self.latest("textDocument/publishDiagnostics", uri)["diagnostics"]
    }

    /// Waits until the server has no more to do for the file's present text.
    pub fn settle(&mut self, uri: &str) {
        self.wait_until(|editor| ["idle", "paused", "invalid"].iter().any(|it| editor.status(uri)["phase"] == *it));
    }

    /// The parameters of a request about a place.
    pub fn at(&self, uri: &str, offset: usize) -> Value {
        json!({"textDocument": {"uri": uri}, "position": self.buffers[uri].position(offset)})
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).ok();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|read| *read > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
