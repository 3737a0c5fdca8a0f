//! What we tell the client that we can do.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeLensOptions, CompletionOptions, ExecuteCommandOptions, OneOf, RenameOptions,
    SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, SignatureHelpOptions, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};

use crate::client::ClientFeatures;
use crate::features::tokens;
use crate::protocol::{APPLY_ACTION, COMMANDS};

pub(super) fn ours(client: ClientFeatures) -> ServerCapabilities {
    let strings = |items: &[&str]| items.iter().map(|&it| it.to_owned()).collect::<Vec<_>>();
    let change = Some(TextDocumentSyncKind::INCREMENTAL);
    let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR]);
    let code_actions = CodeActionOptions { code_action_kinds, resolve_provider: Some(true), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let mut commands = strings(&COMMANDS);
    if !client.action_literals && client.applies_edits {
        commands.push(APPLY_ACTION.to_owned());
    }
    let full = Some(SemanticTokensFullOptions::Bool(true));
    ServerCapabilities {
        text_document_sync: Some(
            TextDocumentSyncOptions { open_close: Some(true), change, save: Some(true.into()), ..Default::default() }
                .into(),
        ),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&[":", "@"])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        rename_provider: Some(if client.prepares_renames { OneOf::Right(rename) } else { OneOf::Left(true) }),
        semantic_tokens_provider: Some(
            SemanticTokensOptions { legend: tokens::legend(), full, ..Default::default() }.into(),
        ),
        code_action_provider: Some(if client.action_literals { code_actions.into() } else { true.into() }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    }
}
