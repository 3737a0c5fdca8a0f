//! Hover and code lenses, which show what the solvers found.

use lsp_types::{CodeLens, Command, Hover, HoverContents, MarkupContent, MarkupKind};

use crate::file::File;
use crate::plain;
use crate::protocol::{self, Target};

pub(crate) fn hover(file: &File, offset: usize) -> Option<Hover> {
    let hover = pyv_ide::hover(&file.snapshot, offset, file.activity.is_searching)?;
    let content = if file.client.markdown_hovers {
        MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: plain::from_markdown(&hover.markdown) }
    };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(file.text.range(hover.span)) })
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

pub(super) fn command(file: &File, title: String, command: pyv_ide::Command) -> Command {
    let (name, id) = match command {
        pyv_ide::Command::ShowCounterexample(id) => (protocol::SHOW_COUNTEREXAMPLE, Some(id)),
        pyv_ide::Command::InsertProof => (protocol::INSERT_PROOF, None),
        pyv_ide::Command::InsertAllLemmas => (protocol::INSERT_ALL_LEMMAS, None),
        pyv_ide::Command::Continue => (protocol::CONTINUE, None),
    };
    let target = serde_json::to_value(Target { uri: Some(file.document.uri.clone()), id, ..Target::default() });
    Command::new(title, name.to_owned(), target.ok().map(|it| vec![it]))
}
