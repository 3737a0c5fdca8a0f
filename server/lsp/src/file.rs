//! One document at one version: all that a handler sees of the server.

use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit,
    WorkspaceEdit,
};
use pyv_ide::Snapshot;
use pyv_model::Span;

use crate::client::ClientFeatures;
use crate::document::Document;
use crate::plan::Activity;
use crate::text::Text;

pub(crate) struct File<'a> {
    pub document: &'a Document,
    pub text: &'a Text,
    pub snapshot: Snapshot<'a>,
    pub activity: Activity,
    pub client: ClientFeatures,
}

impl<'a> File<'a> {
    /// `None` unless the document's present text has been analyzed.
    pub fn new(document: &'a Document, activity: Activity, client: ClientFeatures) -> Option<Self> {
        Some(Self { document, text: &document.text, snapshot: document.snapshot()?, activity, client })
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.document.uri.clone(), self.text.range(span))
    }

    /// It carries the version, so that a client refuses it for any other text.
    pub fn workspace_edit(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        let uri = self.document.uri.clone();
        if !self.client.versioned_edits {
            return WorkspaceEdit::new([(uri, edits)].into());
        }
        let version =
            if self.client.ignores_version_zero { self.document.version.max(1) } else { self.document.version };
        let text_document = OptionalVersionedTextDocumentIdentifier::new(uri, version);
        let edit = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..Default::default() }
    }
}
