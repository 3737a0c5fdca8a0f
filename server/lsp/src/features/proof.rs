//! Hover, code actions and code lenses: the requests that read what the solvers found.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, CodeLens, Command, Diagnostic, Hover,
    HoverContents, MarkupContent, MarkupKind, NumberOrString,
};
use pyv_ide::{Action, Effect};

use crate::file::File;
use crate::protocol::{self, Target};

pub(crate) fn hover(file: &File, offset: usize) -> Option<Hover> {
    let hover = pyv_ide::hover(&file.snapshot, offset, file.activity.is_searching)?;
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown });
    Some(Hover { contents, range: Some(file.text.range(hover.span)) })
}

pub(crate) fn code_actions(file: &File, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |action: &CodeAction| {
        params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| Some(kind) == action.kind.as_ref()))
    };
    let actions = pyv_ide::actions(&file.snapshot, file.text.span(params.range)).into_iter();
    Some(
        actions
            .map(|it| code_action(file, it, &params.context.diagnostics))
            .filter(is_wanted)
            .map(Into::into)
            .collect(),
    )
}

fn code_action(
    file: &File,
    Action { title, effect, is_preferred, answers }: Action,
    shown: &[Diagnostic],
) -> CodeAction {
    let is_answered =
        |it: &&Diagnostic| matches!(&it.code, Some(NumberOrString::String(code)) if answers.contains(&&**code));
    let (edit, command) = match effect {
        Effect::Edit(edits) => (Some(file.workspace_edit(edits)), None),
        Effect::Show(id) => (None, Some(command(file, title.clone(), pyv_ide::Command::ShowCounterexample(id)))),
    };
    CodeAction {
        title,
        kind: Some(if answers.is_empty() { CodeActionKind::REFACTOR } else { CodeActionKind::QUICKFIX }),
        diagnostics: Some(shown.iter().filter(is_answered).cloned().collect()),
        is_preferred: is_preferred.then_some(true),
        edit,
        command,
        ..Default::default()
    }
}

pub(crate) fn code_lenses(file: &File) -> Option<Vec<CodeLens>> {
    let lenses = pyv_ide::lenses(&file.snapshot, file.activity.is_paused).into_iter().map(|lens| {
        let command = match lens.command {
            Some(it) => command(file, lens.title, it),
            // Editors show a lens with an empty command as plain text.
            None => Command::new(lens.title, String::new(), None),
        };
        CodeLens { range: file.text.range(lens.span), command: Some(command), data: None }
    });
    Some(lenses.collect())
}

fn command(file: &File, title: String, command: pyv_ide::Command) -> Command {
    let (name, id) = match command {
        pyv_ide::Command::ShowCounterexample(id) => (protocol::SHOW_COUNTEREXAMPLE, Some(id)),
        pyv_ide::Command::InsertProof => (protocol::INSERT_PROOF, None),
        pyv_ide::Command::Continue => (protocol::CONTINUE, None),
    };
    let target = serde_json::to_value(Target { uri: Some(file.document.uri.clone()), id });
    Command::new(title, name.to_owned(), target.ok().map(|it| vec![it]))
}
