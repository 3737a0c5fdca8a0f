//! Telling the client what has changed, and only that.

mod status;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::request::CodeLensRefresh;
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams, Url};
use pyv_model::{Diagnostic, Severity};

use crate::features::{File, panel};
use crate::protocol::{ShowTrace, Status};
use crate::server::Server;

/// What the client was last told about a document.
#[derive(Default)]
pub(crate) struct Published {
    /// Whether any of it may be out of date.
    pub is_due: bool,
    diagnostics: Option<PublishDiagnosticsParams>,
    status: Option<Status>,
    lens_titles: Vec<String>,
    /// What the trace panel shows, if that is of this document.
    pub trace: Option<ShowTrace>,
}

impl Server {
    pub fn publish(&mut self) {
        let due = self
            .documents
            .values_mut()
            .filter_map(|it| std::mem::take(&mut it.published.is_due).then(|| it.uri.clone()));
        for uri in due.collect::<Vec<Url>>() {
            self.publish_document(&uri);
        }
    }

    fn publish_document(&mut self, uri: &Url) {
        let outbox = self.outbox.clone();
        let Ok(file) = self.file(uri) else { return };
        let old = &file.document.published;

        let diagnostics = diagnostics(&file);
        if old.diagnostics.as_ref() != Some(&diagnostics) {
            outbox.notify::<PublishDiagnostics>(diagnostics.clone());
        }
        let status = file.client.status.then(|| status::of(&file));
        if let Some(status) = status.as_ref().filter(|_| status != old.status) {
            outbox.notify::<Status>(status.clone());
        }
        let lenses = pyv_ide::lenses(&file.snapshot, file.activity.is_paused);
        let lens_titles: Vec<String> = lenses.into_iter().map(|lens| lens.title).collect();
        if file.client.lens_refresh && lens_titles != old.lens_titles {
            outbox.request::<CodeLensRefresh>((), |_, _| {});
        }
        let trace = old.trace.as_ref().map(|shown| updated_trace(&file, shown));
        if let Some(trace) = trace.as_ref().filter(|_| trace != old.trace) {
            outbox.notify::<ShowTrace>(trace.clone());
        }

        if let Some(document) = self.documents.get_mut(uri) {
            document.published =
                Published { is_due: false, diagnostics: Some(diagnostics), status, lens_titles, trace };
        }
    }
}

fn updated_trace(file: &File, shown: &ShowTrace) -> ShowTrace {
    match file.snapshot.counterexamples().iter().find(|it| it.id == shown.id) {
        Some(example) => panel::show_trace(file, example),
        None => {
            const GONE: &str = " (no longer applies)";
            ShowTrace {
                title: shown.title.trim_end_matches(GONE).to_owned() + GONE,
                can_insert: false,
                ..shown.clone()
            }
        }
    }
}

fn diagnostics(file: &File) -> PublishDiagnosticsParams {
    let solved = if file.document.is_left_broken { Vec::new() } else { pyv_ide::diagnostics(&file.snapshot) };
    let all = file.snapshot.analysis.diagnostics.iter().chain(&solved).map(|it| diagnostic(file, it));
    PublishDiagnosticsParams::new(file.document.uri.clone(), all.collect(), Some(file.document.version))
}

fn diagnostic(file: &File, it: &Diagnostic) -> lsp_types::Diagnostic {
    let related = (it.related.iter())
        .map(|it| DiagnosticRelatedInformation { location: file.location(it.span), message: it.message.clone() });
    lsp_types::Diagnostic {
        range: file.text.range(it.span),
        severity: Some(match it.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(it.code.to_owned())),
        source: Some("pyv".to_owned()),
        message: it.message.clone(),
        related_information: (!it.related.is_empty()).then(|| related.collect()),
        ..Default::default()
    }
}
