//! The open documents, and which of them the user is working on.

use std::collections::BTreeMap;

use lsp_types::{DidChangeTextDocumentParams, Position, TextDocumentItem, Url};

use crate::address;
use crate::document::Document;
use crate::protocol::ActiveFile;

#[derive(Default)]
pub(crate) struct Workspace {
    pub documents: BTreeMap<Url, Document>,
    active: Option<Url>,
    cursor: Option<Position>,
    /// Whether the client tells us the active file, so that we need not guess it.
    knows_active: bool,
}

impl Workspace {
    /// The address under which this file was opened, or else the one given. The client is only ever told that.
    pub fn as_opened(&self, uri: &Url) -> Url {
        let exact = self.documents.get_key_value(uri).map(|(open, _)| open);
        exact.or_else(|| self.documents.keys().find(|open| address::is_same_file(open, uri))).unwrap_or(uri).clone()
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        self.guess_active(&uri);
        self.documents.insert(uri.clone(), Document::new(uri, &language_id, version, &text));
    }

    pub fn change(&mut self, params: &DidChangeTextDocumentParams) {
        if let Some(document) = self.documents.get_mut(&self.as_opened(&params.text_document.uri)) {
            document.change(params.text_document.version, &params.content_changes);
            self.guess_active(&params.text_document.uri);
        }
    }

    /// Any other document may include the one that was saved.
    pub fn note_saved(&mut self, uri: &Url) {
        let saved = self.as_opened(uri);
        self.documents.values_mut().filter(|it| it.uri != saved).for_each(Document::reread_includes);
    }

    pub fn close(&mut self, uri: &Url) {
        self.active.take_if(|active| active == uri && !self.knows_active);
        self.documents.remove(uri);
    }

    pub fn active(&self) -> Option<&Url> {
        self.active.as_ref()
    }

    pub fn cursor_in(&self, uri: &Url) -> Option<Position> {
        self.cursor.filter(|_| self.active() == Some(uri))
    }

    pub fn set_active(&mut self, ActiveFile { uri, position }: ActiveFile) {
        self.knows_active = true;
        // While the focus is in a panel or a terminal, the last model is still the one that matters.
        if let Some(uri) = uri {
            (self.active, self.cursor) = (Some(self.as_opened(&uri)), position);
        }
    }

    pub fn guess_active(&mut self, uri: &Url) {
        if !self.knows_active || self.active.is_none() {
            self.active = Some(self.as_opened(uri));
        }
    }

    /// For a change that bears on every document, such as a new setting.
    pub fn republish_all(&mut self) {
        self.documents.values_mut().for_each(|document| document.needs_publishing = true);
    }
}
