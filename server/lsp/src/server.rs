//! The one owner of the documents, and its loop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_types::request::WorkspaceConfiguration;
use lsp_types::{
    ConfigurationItem, ConfigurationParams, ExecuteCommandParams, MessageType, ProgressToken, TextDocumentItem,
    TextEdit, Url,
};
use serde_json::Value;
use tower_lsp::jsonrpc::Error;

use crate::client::ClientFeatures;
use crate::commands::{self, Choice, Excuse, Insertion, TextViewer};
use crate::features::actions::DeferredEdit;
use crate::file::File;
use crate::jobs::Scheduler;
use crate::outbox::Outbox;
use crate::protocol::{self, Target};
use crate::publish::Publisher;
use crate::simulator::{self, Simulator};
use crate::workspace::Workspace;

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
    inbox: Inbox,
    outbox: Outbox,
    client: ClientFeatures,
    pub workspace: Workspace,
    scheduler: Scheduler,
    publisher: Publisher,
    simulator: Simulator,
    text_viewer: TextViewer,
}

impl Server {
    pub fn new(inbox: Inbox, outbox: Outbox) -> Self {
        let events = inbox.clone();
        let post = move |event| events.post(|server| server.scheduler.handle(&mut server.workspace, event));
        Self {
            scheduler: Scheduler::new(outbox.clone(), post),
            publisher: Publisher::new(outbox.clone()),
            simulator: Simulator::new(),
            inbox,
            outbox,
            client: ClientFeatures::default(),
            workspace: Workspace::default(),
            text_viewer: TextViewer::default(),
        }
    }

    /// With no pause to end and no worker to watch, this sleeps until a message comes.
    pub fn run(mut self, messages: &Receiver<Message>) {
        loop {
            let pauses = self.workspace.documents.values().filter_map(|document| document.settles_at);
            let first = match pauses.chain(self.scheduler.next_check()).min() {
                Some(at) => messages.recv_timeout(at.saturating_duration_since(Instant::now())),
                None => messages.recv().map_err(RecvTimeoutError::from),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            let start = Instant::now();
            let more = std::iter::from_fn(|| (start.elapsed() < MAX_BATCH).then(|| messages.try_recv().ok())?);
            first.into_iter().chain(more).for_each(|message| self.guarded(message));
            self.guarded(|server| server.scheduler.watch_worker(&mut server.workspace));
            self.guarded(Self::settle);
            self.guarded(|server| server.scheduler.schedule(&mut server.workspace));
            self.guarded(Self::publish);
        }
    }

    fn guarded(&mut self, step: impl FnOnce(&mut Self)) {
        if catch_unwind(AssertUnwindSafe(|| step(self))).is_err() {
            self.outbox.log(MessageType::ERROR, "internal error: the server's standard error has the details");
        }
    }

    fn settle(&mut self) {
        for document in self.workspace.documents.values_mut() {
            document.refresh();
            if document.settles_at.is_some_and(|at| at <= Instant::now()) && document.settle() {
                self.scheduler.start_over(&document.uri);
            }
        }
    }

    fn publish(&mut self) {
        for document in self.workspace.documents.values_mut() {
            if std::mem::take(&mut document.needs_publishing) {
                document.refresh();
                if let Some(file) = File::new(document, self.scheduler.activity(document), self.client) {
                    self.publisher.publish(&file);
                }
            }
        }
    }

    /// The document as it is now, for a handler.
    pub fn file(&mut self, uri: &Url) -> Result<File<'_>, Error> {
        let not_open = || Error::invalid_params(format!("{uri} is not open"));
        let document = self.workspace.documents.get_mut(&self.workspace.as_opened(uri)).ok_or_else(not_open)?;
        document.refresh();
        File::new(document, self.scheduler.activity(document), self.client).ok_or_else(Error::internal_error)
    }

    pub fn initialize(&mut self, client: ClientFeatures, settings: &Value) {
        self.client = client;
        self.scheduler.shows_progress = self.client.progress;
        self.configure(settings);
    }

    pub fn configure(&mut self, settings: &Value) {
        self.scheduler.configure(settings);
        self.simulator.configure(settings);
        self.workspace.republish_all();
    }

    pub fn ask_for_settings(&mut self) {
        if self.client.configuration {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some("pyv".to_owned()) }];
            let inbox = self.inbox.clone();
            self.outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items }, move |sections| {
                inbox.post(move |server| sections.iter().flatten().for_each(|section| server.configure(section)));
            });
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        self.scheduler.drop_job_of(&item.uri);
        self.publisher.forget(&item.uri);
        self.workspace.open(item);
    }

    pub fn close(&mut self, uri: &Url) {
        let uri = self.workspace.as_opened(uri);
        self.scheduler.drop_job_of(&uri);
        self.simulator.forget(&uri);
        self.workspace.close(&uri);
        self.publisher.withdraw(uri);
    }

    pub fn cancel_progress(&mut self, token: &ProgressToken) {
        self.scheduler.cancel_progress(&mut self.workspace, token);
    }

    /// `workspace/executeCommand`.
    pub fn execute(&mut self, params: ExecuteCommandParams) -> Result<(), Error> {
        let argument = params.arguments.into_iter().next().filter(|it| !it.is_null());
        if params.command == protocol::APPLY_ACTION {
            return self.apply_action(DeferredEdit::parse(&argument.unwrap_or_default())?);
        }
        let target: Target = match argument {
            Some(argument) => serde_json::from_value(argument).map_err(|it| Error::invalid_params(it.to_string()))?,
            None => Target::default(),
        };
        let uri = target.uri.map(|uri| self.workspace.as_opened(&uri)).or_else(|| self.workspace.active().cloned());
        let uri = uri.filter(|uri| self.workspace.documents.contains_key(uri));
        let choice = Choice { id: target.id, cursor: uri.as_ref().and_then(|uri| self.workspace.cursor_in(uri)) };
        let formula = || target.formula.clone().ok_or_else(|| Error::invalid_params("this command needs a `formula`"));
        let outcome = match (params.command.as_str(), uri) {
            (protocol::SHOW_COUNTEREXAMPLE, Some(uri)) => self.show_counterexample(&uri, &choice),
            (protocol::INSERT_PROOF, Some(uri)) => self.insert(&uri, commands::insert_proof),
            (protocol::INSERT_TRACE, Some(uri)) => self.insert(&uri, |file| commands::insert_trace(file, &choice)),
            (protocol::INSERT_ALL_LEMMAS, Some(uri)) => self.insert(&uri, commands::insert_all_lemmas),
            (protocol::INSERT_LEMMA, Some(uri)) => {
                let formula = formula()?;
                self.insert(&uri, |file| commands::insert_lemma(file, &formula))
            }
            (protocol::INSERT_CONJECTURE, Some(uri)) => {
                let formula = formula()?;
                self.insert(&uri, |file| commands::insert_conjecture(file, &formula))
            }
            (protocol::REJECT_CANDIDATE, Some(uri)) => self.scheduler.reject(&mut self.workspace, &uri, formula()?),
            (protocol::ALLOW_CANDIDATE, Some(uri)) => self.scheduler.allow(&mut self.workspace, &uri, &formula()?),
            (protocol::BLOCK_STATE, Some(uri)) => self
                .with_file(&uri, |file| commands::facts_to_block(file, &choice, target.literals.as_deref()))
                .and_then(|request| self.scheduler.block(&mut self.workspace, &uri, request)),
            (protocol::CONTINUE, Some(uri)) => self.scheduler.resume(&mut self.workspace, &uri),
            (protocol::STOP, Some(uri)) => self.scheduler.stop(&mut self.workspace, &uri),
            (name, None) if protocol::COMMANDS.contains(&name) => Err("Open a model first.".to_owned()),
            (name, _) => return Err(Error::invalid_params(format!("there is no command {name}"))),
        };
        outcome.unwrap_or_else(|excuse| self.outbox.show(MessageType::INFO, excuse));
        Ok(())
    }

    fn apply_action(&mut self, deferred: DeferredEdit) -> Result<(), Error> {
        if !self.client.applies_edits {
            return Err(Error::invalid_params("this command needs a client that declares workspace.applyEdit"));
        }
        let edit = deferred.for_file(&self.file(&deferred.uri)?)?;
        commands::apply(None, edit, &self.outbox);
        Ok(())
    }

    /// A client that takes no edits gets the text, for its user to paste.
    fn insert(&mut self, uri: &Url, command: impl FnOnce(&File) -> Result<Insertion, Excuse>) -> Result<(), Excuse> {
        let Insertion { label, text, edit } = self.with_file(uri, command)?;
        if !self.client.applies_edits {
            return self.text_viewer.show("text to insert", &text, self.client.show_document, &self.outbox);
        }
        commands::apply(Some(label), edit, &self.outbox);
        Ok(())
    }

    fn show_counterexample(&mut self, uri: &Url, choice: &Choice) -> Result<(), Excuse> {
        if self.client.trace_panel {
            let trace = self.with_file(uri, |file| commands::counterexample_for_panel(file, choice))?;
            self.publisher.reveal(trace);
            Ok(())
        } else {
            let text = self.with_file(uri, |file| commands::counterexample_as_text(file, choice))?;
            self.text_viewer.show("counterexample", &text, self.client.show_document, &self.outbox)
        }
    }

    /// Hands a request to the simulator, which answers it on a thread of its own.
    pub fn ask_simulator(&mut self, uri: &Url, request: simulator::Request) -> Result<simulator::Pending, Error> {
        let order = request.into_order(&self.file(uri)?);
        Ok(self.simulator.submit(order))
    }

    /// Makes the edit that the simulator has worked out, unless the text has changed since.
    pub fn insert_run(&mut self, uri: &Url, version: i32, edit: TextEdit) -> Result<(), Excuse> {
        self.insert(uri, |file| {
            (file.document.version == version)
                .then_some(())
                .ok_or("Nothing was edited: the text changed meanwhile.")?;
            Ok(Insertion {
                label: "Insert run as a trace",
                text: edit.new_text.clone(),
                edit: file.workspace_edit(vec![edit]),
            })
        })
    }

    fn with_file<T>(&mut self, uri: &Url, command: impl FnOnce(&File) -> Result<T, Excuse>) -> Result<T, Excuse> {
        command(&self.file(uri).map_err(|error| error.message)?)
    }

    pub fn shut_down(&mut self) {
        self.workspace.documents.keys().for_each(|uri| self.scheduler.drop_job_of(uri));
        self.workspace.documents.keys().for_each(|uri| self.simulator.forget(uri));
        self.workspace.documents.clear();
        self.text_viewer = TextViewer::default();
    }
}
