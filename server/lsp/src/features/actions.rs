//! Code actions, whose edits must never land on a text other than the one they were offered for.
//!
//! The text can change while the menu is open, and not every client checks an edit's version. So a client that can
//! ask for the edit later gets it only then, and only if the text is still the same.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, Diagnostic, NumberOrString, TextEdit,
    Url, WorkspaceEdit,
};
use pyv_ide::{Action, Effect};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::proof::command;
use crate::file::File;
use crate::protocol::APPLY_ACTION;

/// LSP's `RequestFailed`. Clients would keep a `ContentModified` from the user.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// An edit that is held back: the `data` of an action, or the argument of its command.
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
        action.data.as_ref().map(Self::parse).transpose()
    }

    pub fn parse(data: &Value) -> Result<Self> {
        Self::deserialize(data)
            .map_err(|it| Error::invalid_params(format!("this is not the data of a pyv action: {it}")))
    }

    pub fn for_file(&self, file: &File) -> Result<WorkspaceEdit> {
        if self.digest != file.text.digest() {
            let message = "Nothing was edited: the text has changed since this action was offered. Ask for it again.";
            return Err(Error { code: REQUEST_FAILED, message: message.into(), data: None });
        }
        Ok(file.workspace_edit(self.edits.clone()))
    }
}

pub(crate) fn offer(file: &File, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |action: &Action| params.context.only.as_ref().is_none_or(|kinds| kinds.contains(&kind(action)));
    let digest = file.text.digest();
    let actions = pyv_ide::actions(&file.snapshot, file.text.span(params.range)).into_iter().filter(is_wanted);
    Some(if file.client.action_literals {
        actions.map(|it| literal(file, it, &params.context.diagnostics, &digest).into()).collect()
    } else {
        actions.filter_map(|it| bare_command(file, it, &digest)).map(Into::into).collect()
    })
}

pub(crate) fn resolve(file: &File, action: CodeAction, deferred: DeferredEdit) -> Result<CodeAction> {
    Ok(CodeAction { edit: Some(deferred.for_file(file)?), ..action })
}

fn kind(action: &Action) -> CodeActionKind {
    if action.answers.is_empty() { CodeActionKind::REFACTOR } else { CodeActionKind::QUICKFIX }
}

fn literal(file: &File, action: Action, shown: &[Diagnostic], digest: &str) -> CodeAction {
    let kind = kind(&action);
    let Action { title, effect, is_preferred, answers } = action;
    let is_answered =
        |it: &&Diagnostic| matches!(&it.code, Some(NumberOrString::String(code)) if answers.contains(&&**code));
    let mut action = CodeAction {
        title,
        kind: Some(kind),
        diagnostics: Some(shown.iter().filter(is_answered).cloned().collect()),
        is_preferred: (is_preferred && file.client.preferred_actions).then_some(true),
        ..Default::default()
    };
    match effect {
        Effect::Edit(edits) if file.client.resolves_edits => action.data = defer(file, edits, digest),
        Effect::Edit(edits) => action.edit = Some(file.workspace_edit(file.text.edits(edits))),
        Effect::Show(id) => {
            action.command = Some(command(file, action.title.clone(), pyv_ide::Command::ShowCounterexample(id)));
        }
    }
    action
}

/// `None` for an edit, if the client cannot be asked to make one.
fn bare_command(file: &File, Action { title, effect, .. }: Action, digest: &str) -> Option<Command> {
    match effect {
        Effect::Edit(_) if !file.client.applies_edits => None,
        Effect::Edit(edits) => {
            Some(Command::new(title, APPLY_ACTION.to_owned(), Some(vec![defer(file, edits, digest)?])))
        }
        Effect::Show(id) => Some(command(file, title, pyv_ide::Command::ShowCounterexample(id))),
    }
}

fn defer(file: &File, edits: Vec<pyv_model::TextEdit>, digest: &str) -> Option<Value> {
    let (uri, edits) = (file.document.uri.clone(), file.text.edits(edits));
    serde_json::to_value(DeferredEdit { uri, digest: digest.to_owned(), edits }).ok()
}
