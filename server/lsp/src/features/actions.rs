//! Code actions, whose edits must never land on a text other than the one they were offered for.
//!
//! The text can change while the menu is open, and not every client checks an edit's version. So a client that can
//! ask for the edit later gets it only then, and only if the text is still the same.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic, NumberOrString, TextEdit, Url,
};
use pyv_ide::{Action, Effect};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::proof::command;
use crate::file::File;

/// LSP's `RequestFailed`. Clients would keep a `ContentModified` from the user.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// The `data` of an action whose edit is held back.
#[derive(Serialize, Deserialize)]
pub(crate) struct DeferredEdit {
    pub uri: Url,
    /// Of the text. A version would not do: it can start again when a file is reloaded.
    digest: String,
    edits: Vec<TextEdit>,
}

impl DeferredEdit {
    /// `None` for an action that needs no resolving.
    pub fn of(action: &CodeAction) -> Result<Option<Self>> {
        let parsed = action.data.as_ref().map(Self::deserialize).transpose();
        parsed.map_err(|error| Error::invalid_params(format!("this is not the data of a pyv action: {error}")))
    }
}

pub(crate) fn offer(file: &File, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |action: &CodeAction| {
        params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| Some(kind) == action.kind.as_ref()))
    };
    let digest = file.text.digest();
    let actions = pyv_ide::actions(&file.snapshot, file.text.span(params.range)).into_iter();
    let actions = actions.map(|it| code_action(file, it, &params.context.diagnostics, &digest));
    Some(actions.filter(is_wanted).map(Into::into).collect())
}

pub(crate) fn resolve(file: &File, action: CodeAction, deferred: DeferredEdit) -> Result<CodeAction> {
    if deferred.digest != file.text.digest() {
        let message = "Nothing was edited: the text has changed since this action was offered. Ask for it again.";
        return Err(Error { code: REQUEST_FAILED, message: message.into(), data: None });
    }
    Ok(CodeAction { edit: Some(file.workspace_edit(deferred.edits)), ..action })
}

fn code_action(file: &File, action: Action, shown: &[Diagnostic], digest: &str) -> CodeAction {
    let Action { title, effect, is_preferred, answers } = action;
    let is_answered =
        |it: &&Diagnostic| matches!(&it.code, Some(NumberOrString::String(code)) if answers.contains(&&**code));
    let mut action = CodeAction {
        title,
        kind: Some(if answers.is_empty() { CodeActionKind::REFACTOR } else { CodeActionKind::QUICKFIX }),
        diagnostics: Some(shown.iter().filter(is_answered).cloned().collect()),
        is_preferred: is_preferred.then_some(true),
        ..Default::default()
    };
    match effect {
        Effect::Edit(edits) if file.client.resolves_edits => {
            let (uri, edits) = (file.document.uri.clone(), file.text.edits(edits));
            action.data = serde_json::to_value(DeferredEdit { uri, digest: digest.to_owned(), edits }).ok();
        }
        Effect::Edit(edits) => action.edit = Some(file.workspace_edit(file.text.edits(edits))),
        Effect::Show(id) => {
            action.command = Some(command(file, action.title.clone(), pyv_ide::Command::ShowCounterexample(id)));
        }
    }
    action
}
