//! Help with writing: completion, signatures, rename, formatting and inlay hints.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionResponse, Documentation, InlayHint, InlayHintKind, InsertTextFormat,
    ParameterInformation, ParameterLabel, PrepareRenameResponse, Range, SignatureHelp, SignatureInformation, TextEdit,
    WorkspaceEdit,
};
use pyv_ide::language::{self, CompletionKind, Kind};
use pyv_model::Span;
use tower_lsp::jsonrpc::{Error, Result};

use crate::file::File;
use crate::text::difference;

pub(crate) fn completion(file: &File, offset: usize) -> Option<CompletionResponse> {
    let items =
        language::completions(file.snapshot.analysis.mypyvy()?, offset).into_iter().enumerate().map(|(rank, it)| {
            let snippet = it.snippet.filter(|_| file.client.snippets);
            CompletionItem {
                kind: Some(completion_kind(it.kind, file.client.later_completion_kinds)),
                detail: Some(it.detail).filter(|detail| !detail.is_empty()),
                sort_text: Some(format!("{rank:06}")),
                insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
                text_edit: Some(
                    TextEdit::new(file.text.range(it.replace), snippet.unwrap_or_else(|| it.label.clone())).into(),
                ),
                label: it.label,
                ..Default::default()
            }
        });
    Some(CompletionResponse::Array(items.collect()))
}

fn completion_kind(kind: CompletionKind, knows_later_kinds: bool) -> CompletionItemKind {
    match kind {
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet | CompletionKind::Name(Kind::Block) => CompletionItemKind::SNIPPET,
        CompletionKind::Name(Kind::Sort) => CompletionItemKind::CLASS,
        CompletionKind::Name(Kind::Relation) => CompletionItemKind::FIELD,
        CompletionKind::Name(Kind::Constant) if knows_later_kinds => CompletionItemKind::CONSTANT,
        CompletionKind::Name(Kind::Constant) => CompletionItemKind::VALUE,
        CompletionKind::Name(Kind::Function | Kind::Definition) => CompletionItemKind::FUNCTION,
        CompletionKind::Name(Kind::Transition) if knows_later_kinds => CompletionItemKind::EVENT,
        CompletionKind::Name(Kind::Transition) => CompletionItemKind::METHOD,
        CompletionKind::Name(Kind::Formula) => CompletionItemKind::PROPERTY,
        CompletionKind::Name(Kind::Parameter | Kind::Variable) => CompletionItemKind::VARIABLE,
    }
}

pub(crate) fn signature_help(file: &File, offset: usize) -> Option<SignatureHelp> {
    let help = language::signature_help(file.snapshot.analysis.mypyvy()?, offset)?;
    let parameter = |span: &Span| ParameterInformation {
        label: if file.client.label_offsets {
            ParameterLabel::LabelOffsets([span.start as u32, span.end as u32])
        } else {
            ParameterLabel::Simple(help.label[span.range()].to_owned())
        },
        documentation: None,
    };
    let signature = SignatureInformation {
        parameters: Some(help.parameters.iter().map(parameter).collect()),
        label: help.label,
        documentation: help.documentation.map(Documentation::String),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(help.active as u32),
    })
}

pub(crate) fn prepare_rename(file: &File, offset: usize) -> Option<PrepareRenameResponse> {
    language::prepare_rename(file.snapshot.analysis.mypyvy()?, offset)
        .map(|span| PrepareRenameResponse::Range(file.text.range(span)))
}

pub(crate) fn rename(file: &File, offset: usize, name: &str) -> Result<Option<WorkspaceEdit>> {
    let analysis =
        file.snapshot.analysis.mypyvy().ok_or_else(|| Error::invalid_params("pyv does not rename in Ivy models"))?;
    let edits = language::rename(analysis, offset, name).map_err(Error::invalid_params)?;
    Ok(Some(file.workspace_edit(file.text.edits(edits))))
}

pub(crate) fn formatting(file: &File) -> Option<Vec<TextEdit>> {
    let text = file.snapshot.analysis.mypyvy()?.text();
    let formatted = pyv_model::format_lenient(text);
    Some(file.text.edits(Vec::from_iter((formatted != text).then(|| difference(text, &formatted)))))
}

pub(crate) fn inlay_hints(file: &File, range: Range) -> Option<Vec<InlayHint>> {
    let hints =
        language::inlay_hints(file.snapshot.analysis.mypyvy()?, file.text.span(range)).into_iter().map(|hint| {
            let position = file.text.position(hint.offset);
            InlayHint {
                position,
                text_edits: hint
                    .is_insertable
                    .then(|| vec![TextEdit::new(Range::new(position, position), hint.label.clone())]),
                label: hint.label.into(),
                kind: Some(InlayHintKind::TYPE),
                tooltip: None,
                padding_left: None,
                padding_right: None,
                data: None,
            }
        });
    Some(hints.collect())
}
