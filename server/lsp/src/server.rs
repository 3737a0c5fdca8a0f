//! The one owner of the documents, and its loop.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::request::WorkspaceConfiguration;
use lsp_types::{
    ConfigurationItem, ConfigurationParams, DidChangeTextDocumentParams, InitializeParams, MessageType, Position,
    PublishDiagnosticsParams, TextDocumentItem, Url,
};
use serde_json::Value;
use tempfile::TempDir;

use crate::capabilities::ClientFeatures;
use crate::document::Document;
use crate::jobs::Running;
use crate::protocol::ActiveFile;
use crate::settings::Settings;
use crate::wire::Outbox;

/// A flood of messages may hold publishing back for this long.
const MAX_BATCH: Duration = Duration::from_millis(50);

pub(crate) type Message = Box<dyn FnOnce(&mut Server) + Send>;

/// How other threads reach the server. Messages run in the order in which they were posted.
#[derive(Clone)]
pub(crate) struct Inbox(pub Sender<Message>);

impl Inbox {
    pub fn post(&self, message: impl FnOnce(&mut Server) + Send + 'static) {
        // The loop ends only with the process.
        self.0.send(Box::new(message)).ok();
    }
}

pub(crate) struct Server {
    pub inbox: Inbox,
    pub outbox: Outbox,
    pub client: ClientFeatures,
    pub settings: Settings,
    pub documents: BTreeMap<Url, Document>,
    pub active: Option<Url>,
    pub cursor: Option<Position>,
    /// Whether the client tells us the active file, so that we need not guess it.
    knows_active: bool,
    /// Found at the start, since an upgrade may later unlink the running binary.
    pub executable: PathBuf,
    /// One job at a time has all the threads and all the memory.
    pub running: Option<Running>,
    pub jobs_started: u64,
    /// Inference since the user last changed a model or asked for more.
    pub time_spent: Duration,
    /// Holds the counterexamples shown as text documents.
    pub scratch: Option<TempDir>,
}

impl Server {
    pub fn new(inbox: Inbox, outbox: Outbox) -> Self {
        Self {
            inbox,
            outbox,
            client: ClientFeatures::default(),
            settings: Settings::default(),
            documents: BTreeMap::new(),
            active: None,
            cursor: None,
            knows_active: false,
            executable: std::env::current_exe().unwrap_or_else(|_| "pyv".into()),
            running: None,
            jobs_started: 0,
            time_spent: Duration::ZERO,
            scratch: None,
        }
    }

    /// With no pause to end and no worker to watch, this sleeps until a message comes.
    pub fn run(mut self, messages: &Receiver<Message>) {
        loop {
            let pauses = self.documents.values().filter_map(|document| document.settles_at);
            let first = match pauses.chain(self.running.as_ref().map(Running::next_check)).min() {
                Some(at) => messages.recv_timeout(at.saturating_duration_since(Instant::now())),
                None => messages.recv().map_err(RecvTimeoutError::from),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            let start = Instant::now();
            let more = std::iter::from_fn(|| (start.elapsed() < MAX_BATCH).then(|| messages.try_recv().ok())?);
            first.into_iter().chain(more).for_each(|message| self.guarded(message));
            self.guarded(Self::watch_worker);
            self.guarded(Self::settle);
            self.guarded(Self::schedule);
            self.guarded(Self::publish);
        }
    }

    fn guarded(&mut self, step: impl FnOnce(&mut Self)) {
        if catch_unwind(AssertUnwindSafe(|| step(self))).is_err() {
            self.outbox.log(MessageType::ERROR, "internal error: the server's standard error has the details");
        }
    }

    fn settle(&mut self) {
        for document in self.documents.values_mut() {
            document.refresh();
            if document.settles_at.is_some_and(|at| at <= Instant::now()) && document.settle() {
                self.running.take_if(|job| job.uri == document.uri);
                self.time_spent = Duration::ZERO;
            }
        }
    }

    pub fn initialize(&mut self, params: &InitializeParams) {
        self.client = ClientFeatures::of(&params.capabilities);
        self.configure(params.initialization_options.as_ref().unwrap_or(&Value::Null));
    }

    pub fn configure(&mut self, settings: &Value) {
        let threads = self.settings.threads;
        self.settings.update(settings);
        if self.settings.threads != threads {
            self.running = None;
        }
        self.documents.values_mut().for_each(|document| document.published.is_due = true);
    }

    pub fn ask_for_settings(&mut self) {
        if self.client.configuration {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some("pyv".to_owned()) }];
            self.outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items }, |server, sections| {
                sections.iter().flatten().for_each(|section| server.configure(section));
            });
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.running.take_if(|job| job.uri == uri);
        self.guess_active(&uri);
        self.documents.insert(uri.clone(), Document::new(uri, version, &text));
    }

    pub fn change(&mut self, params: &DidChangeTextDocumentParams) {
        if let Some(document) = self.documents.get_mut(&params.text_document.uri) {
            document.change(params.text_document.version, &params.content_changes);
            self.guess_active(&params.text_document.uri);
        }
    }

    pub fn close(&mut self, uri: Url) {
        self.running.take_if(|job| job.uri == uri);
        self.active.take_if(|active| *active == uri && !self.knows_active);
        self.documents.remove(&uri);
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }

    pub fn set_active(&mut self, ActiveFile { uri, position }: ActiveFile) {
        self.knows_active = true;
        // While the focus is in a panel or a terminal, the last model is still the one that matters.
        if uri.is_some() {
            (self.active, self.cursor) = (uri, position);
        }
    }

    pub fn guess_active(&mut self, uri: &Url) {
        if !self.knows_active || self.active.is_none() {
            self.active = Some(uri.clone());
        }
    }

    pub fn shut_down(&mut self) {
        (self.running, self.scratch) = (None, None);
        self.documents.clear();
    }
}
