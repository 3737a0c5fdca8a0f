//! `workspace/executeCommand`.

use std::io;

use lsp_types::request::{ApplyWorkspaceEdit, ShowDocument};
use lsp_types::{ApplyWorkspaceEditParams, ExecuteCommandParams, MessageType, Position, ShowDocumentParams, Url};
use pyv_ide::Counterexample;
use pyv_model::TextEdit;
use tower_lsp::jsonrpc::Error;

use crate::features::{File, panel};
use crate::protocol::{self, ShowTrace, Target};
use crate::server::Server;

/// Why a command had nothing to act on.
type Excuse = String;

impl Server {
    pub fn execute(&mut self, params: ExecuteCommandParams) -> Result<(), Error> {
        let target: Target = match params.arguments.into_iter().next().filter(|it| !it.is_null()) {
            Some(argument) => serde_json::from_value(argument).map_err(|it| Error::invalid_params(it.to_string()))?,
            None => Target::default(),
        };
        let id = target.id.as_deref();
        let uri = target.uri.or_else(|| self.active.clone()).filter(|uri| self.documents.contains_key(uri));
        let outcome = match (params.command.as_str(), uri) {
            (protocol::SHOW_COUNTEREXAMPLE, Some(uri)) => self.show_counterexample(&uri, id),
            (protocol::INSERT_PROOF, Some(uri)) => self.insert(&uri, "Insert inferred invariant", |file| {
                pyv_ide::insert_proof(&file.snapshot)
                    .ok_or_else(|| "No proof has been found for this text yet.".to_owned())
            }),
            (protocol::INSERT_TRACE, Some(uri)) => {
                let cursor = self.cursor_in(&uri);
                self.insert(&uri, "Insert counterexample as a trace", |file| {
                    pyv_ide::insert_trace(&file.snapshot, &find(file, id, cursor)?)
                        .ok_or_else(|| "This is not a counterexample to a claim of the present text.".to_owned())
                })
            }
            (protocol::CONTINUE, Some(uri)) => self.resume(&uri),
            (protocol::STOP, Some(uri)) => self.stop(&uri),
            (name, None) if protocol::COMMANDS.contains(&name) => Err("Open a model first.".to_owned()),
            (name, _) => return Err(Error::invalid_params(format!("there is no command {name}"))),
        };
        outcome.unwrap_or_else(|excuse| self.outbox.show(MessageType::INFO, excuse));
        Ok(())
    }

    fn cursor_in(&self, uri: &Url) -> Option<Position> {
        self.cursor.filter(|_| self.active.as_ref() == Some(uri))
    }

    fn insert(
        &mut self,
        uri: &Url,
        label: &str,
        compute: impl FnOnce(&File) -> Result<TextEdit, Excuse>,
    ) -> Result<(), Excuse> {
        let file = self.file(uri).map_err(|error| error.message)?;
        let edit = file.workspace_edit(vec![compute(&file)?]);
        let params = ApplyWorkspaceEditParams { label: Some(label.to_owned()), edit };
        self.outbox.request::<ApplyWorkspaceEdit>(params, |server, answer| {
            if !answer.is_some_and(|it| it.applied) {
                server
                    .outbox
                    .show(MessageType::INFO, "Nothing was inserted: the text changed meanwhile, or is read-only.");
            }
        });
        Ok(())
    }

    fn show_counterexample(&mut self, uri: &Url, id: Option<&str>) -> Result<(), Excuse> {
        let cursor = self.cursor_in(uri);
        let file = self.file(uri).map_err(|error| error.message)?;
        let example = find(&file, id, cursor)?;
        if !file.client.trace_panel {
            let text = file.snapshot.counterexample_text(&example);
            return self
                .show_text(&text)
                .map_err(|error| format!("Cannot write the counterexample to a file: {error}."));
        }
        let trace = panel::show_trace(&file, &example);
        self.outbox.notify::<ShowTrace>(ShowTrace { reveal: true, ..trace.clone() });
        for document in self.documents.values_mut() {
            document.published.trace = (document.uri == *uri).then(|| trace.clone());
        }
        Ok(())
    }

    fn show_text(&mut self, text: &str) -> io::Result<()> {
        let directory = match &mut self.scratch {
            Some(directory) => directory,
            none => none.insert(tempfile::Builder::new().prefix("pyv-").tempdir()?),
        };
        // A new name each time, since an editor would not reload a file that it already shows.
        let path = directory.path().join(format!("counterexample-{}.txt", directory.path().read_dir()?.count() + 1));
        std::fs::write(&path, text)?;
        let fallback = format!("The counterexample is in {}", path.display());
        match Url::from_file_path(&path) {
            Ok(uri) if self.client.show_document => {
                let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
                self.outbox.request::<ShowDocument>(params, |server, answer| {
                    if !answer.is_some_and(|it| it.success) {
                        server.outbox.show(MessageType::INFO, fallback);
                    }
                });
            }
            _ => self.outbox.show(MessageType::INFO, fallback),
        }
        Ok(())
    }
}

fn find<'a>(file: &File<'a>, id: Option<&str>, cursor: Option<Position>) -> Result<Counterexample<'a>, Excuse> {
    let (found, excuse) = match id {
        Some(id) => (
            file.snapshot.counterexamples().into_iter().find(|it| it.id == id),
            "That counterexample no longer applies.",
        ),
        None => (
            file.snapshot.nearest_counterexample(cursor.map(|it| file.text.offset(it))),
            "This file has no counterexample.",
        ),
    };
    found.ok_or_else(|| excuse.to_owned())
}
