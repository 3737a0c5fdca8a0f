//! Requests. A handler converts in, makes one call to `pyv_ide`, and converts out.

pub(crate) mod editing;
pub(crate) mod navigation;
pub(crate) mod panel;
pub(crate) mod proof;
pub(crate) mod tokens;

use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, Url, WorkspaceEdit,
};
use pyv_ide::Snapshot;
use pyv_model::{Span, TextEdit};
use tower_lsp::jsonrpc::{Error, Result};

use crate::capabilities::ClientFeatures;
use crate::document::Document;
use crate::jobs::Activity;
use crate::server::Server;
use crate::text::Text;

/// A document at one version, as a handler sees it.
pub(crate) struct File<'a> {
    pub document: &'a Document,
    pub text: &'a Text,
    pub snapshot: Snapshot<'a>,
    pub activity: Activity,
    pub client: ClientFeatures,
}

impl Server {
    pub fn file(&mut self, uri: &Url) -> Result<File<'_>> {
        let not_open = || Error::invalid_params(format!("{uri} is not open"));
        self.documents.get_mut(uri).ok_or_else(not_open)?.refresh();
        let document = &self.documents[uri];
        let snapshot = document.snapshot().ok_or_else(Error::internal_error)?;
        Ok(File { document, text: &document.text, snapshot, activity: self.activity(document), client: self.client })
    }
}

impl File<'_> {
    pub fn location(&self, span: Span) -> Location {
        Location::new(self.document.uri.clone(), self.text.range(span))
    }

    /// It carries the version, so that a client refuses it for any other text.
    pub fn workspace_edit(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        let (uri, edits) = (self.document.uri.clone(), self.text.edits(edits));
        if !self.client.versioned_edits {
            return WorkspaceEdit::new([(uri, edits)].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(uri, self.document.version);
        let edit = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..Default::default() }
    }
}
