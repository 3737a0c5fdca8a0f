//! A file's diagnostics: the front end's, and those that the solvers found.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams};
use pyv_model::{Diagnostic, Severity};

use crate::file::File;

pub(super) fn of(file: &File) -> PublishDiagnosticsParams {
    let solved = if file.document.is_left_broken { Vec::new() } else { pyv_ide::diagnostics(&file.snapshot) };
    let all = file.snapshot.analysis.diagnostics().iter().chain(&solved).map(|it| diagnostic(file, it));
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
        message: if file.client.related_information { it.message.clone() } else { message_with_related(file, it) },
        related_information: (file.client.related_information && !it.related.is_empty()).then(|| related.collect()),
        ..Default::default()
    }
}

/// For a client that would not show the related entries, which hold a trace's steps.
fn message_with_related(file: &File, diagnostic: &Diagnostic) -> String {
    let lines = diagnostic.related.iter().map(|it| format!("\nline {}: {}", file.snapshot.line(it.span), it.message));
    std::iter::once(diagnostic.message.clone()).chain(lines).collect()
}
