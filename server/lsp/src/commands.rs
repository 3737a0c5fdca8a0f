//! The commands that insert or show something. Those that steer the solver are the scheduler's.

use std::io;
use std::path::PathBuf;

use lsp_types::request::{ApplyWorkspaceEdit, ShowDocument};
use lsp_types::{ApplyWorkspaceEditParams, MessageType, Position, ShowDocumentParams, Url, WorkspaceEdit};
use pyv_ide::{Block, Counterexample};
use pyv_model::TextEdit;
use tempfile::TempDir;

use crate::features::panel;
use crate::file::File;
use crate::outbox::Outbox;
use crate::protocol::ShowTrace;

/// Why a command had nothing to act on.
pub(crate) type Excuse = String;

/// Which counterexample a command is about: the one with the id, or else the one nearest to the cursor.
pub(crate) struct Choice {
    pub id: Option<String>,
    pub cursor: Option<Position>,
}

/// What a command would add to a file.
pub(crate) struct Insertion {
    pub label: &'static str,
    pub text: String,
    pub edit: WorkspaceEdit,
}

impl Insertion {
    fn new(file: &File, label: &'static str, edits: Vec<TextEdit>) -> Self {
        let edits = file.text.edits(edits);
        Self { label, text: edits.iter().map(|it| it.new_text.as_str()).collect(), edit: file.workspace_edit(edits) }
    }
}

pub(crate) fn insert_proof(file: &File) -> Result<Insertion, Excuse> {
    let edits = pyv_ide::insert_proof(&file.snapshot).ok_or("No proof has been found for this text yet.")?;
    Ok(Insertion::new(file, "Insert inferred invariant", edits))
}

pub(crate) fn insert_all_lemmas(file: &File) -> Result<Insertion, Excuse> {
    let edits = pyv_ide::insert_all_lemmas(&file.snapshot).ok_or("No lemma has been proved for this text yet.")?;
    Ok(Insertion::new(file, "Insert all proved lemmas", edits))
}

pub(crate) fn insert_lemma(file: &File, formula: &str) -> Result<Insertion, Excuse> {
    let edits =
        pyv_ide::insert_lemma(&file.snapshot, formula).ok_or("That is not a proved lemma of the present text.")?;
    Ok(Insertion::new(file, "Insert lemma", edits))
}

pub(crate) fn insert_conjecture(file: &File, formula: &str) -> Result<Insertion, Excuse> {
    let edits = pyv_ide::insert_conjecture(&file.snapshot, formula)
        .ok_or("Nothing was edited: the text has errors, or that is not a formula of it.")?;
    Ok(Insertion::new(file, "Insert conjecture", edits))
}

/// `picked` indexes the literals of an open step. Without it, the marked ones are taken.
pub(crate) fn facts_to_block(file: &File, choice: &Choice, picked: Option<&[usize]>) -> Result<Block, Excuse> {
    let example = find(file, choice)?;
    let is_present = file.snapshot.fresh().is_some_and(|it| std::ptr::eq(it, example.tracked));
    example.open.filter(|_| is_present).ok_or("This is not an open step of the present text.")?;
    let literals = example.literals();
    if let Some(index) = picked.into_iter().flatten().find(|it| **it >= literals.len()) {
        return Err(format!("This state has no fact number {index}."));
    }
    let chosen =
        literals.into_iter().enumerate().filter(|(index, it)| picked.map_or(it.is_marked, |all| all.contains(index)));
    let facts: Vec<_> = chosen.map(|(_, it)| it.term).collect();
    if facts.is_empty() {
        return Err("Pick at least one fact to block.".to_owned());
    }
    Ok(Block { example: example.id, facts, result: None })
}

pub(crate) fn insert_trace(file: &File, choice: &Choice) -> Result<Insertion, Excuse> {
    file.snapshot.analysis.mypyvy().ok_or("Ivy has no way to write a trace in a model.")?;
    let edit = pyv_ide::insert_trace(&file.snapshot, &find(file, choice)?)
        .ok_or("This is not a counterexample to a claim of the present text.")?;
    Ok(Insertion::new(file, "Insert counterexample as a trace", vec![edit]))
}

pub(crate) fn apply(label: Option<&str>, edit: WorkspaceEdit, outbox: &Outbox) {
    let params = ApplyWorkspaceEditParams { label: label.map(str::to_owned), edit };
    let on_refusal = outbox.clone();
    outbox.request::<ApplyWorkspaceEdit>(params, move |answer| {
        if !answer.is_ok_and(|it| it.applied) {
            on_refusal.show(MessageType::INFO, "Nothing was edited: the text changed meanwhile, or is read-only.");
        }
    });
}

pub(crate) fn counterexample_for_panel(file: &File, choice: &Choice) -> Result<ShowTrace, Excuse> {
    Ok(panel::show_trace(file, &find(file, choice)?))
}

pub(crate) fn counterexample_as_text(file: &File, choice: &Choice) -> Result<String, Excuse> {
    Ok(file.snapshot.counterexample_text(&find(file, choice)?))
}

fn find<'a>(file: &File<'a>, choice: &Choice) -> Result<Counterexample<'a>, Excuse> {
    let (found, excuse) = match choice.id.as_deref() {
        Some(id) => (
            file.snapshot.counterexamples().into_iter().find(|it| it.id == id),
            "That counterexample no longer applies.",
        ),
        None => (
            file.snapshot.nearest_counterexample(choice.cursor.map(|it| file.text.offset(it))),
            "This file has no counterexample.",
        ),
    };
    found.ok_or_else(|| excuse.to_owned())
}

/// Shows text documents to a client without the panel, or one that takes no edits. Dropping it removes them.
#[derive(Default)]
pub(crate) struct TextViewer {
    directory: Option<TempDir>,
}

impl TextViewer {
    /// A client that cannot be asked to open a document is told where it is. `what` is a noun for the text.
    pub fn show(
        &mut self,
        what: &str,
        text: &str,
        client_opens_documents: bool,
        outbox: &Outbox,
    ) -> Result<(), Excuse> {
        let path = self.save(what, text).map_err(|error| format!("Cannot write the {what} to a file: {error}."))?;
        let fallback = format!("The {what} is in {}", path.display());
        match Url::from_file_path(&path) {
            Ok(uri) if client_opens_documents => {
                let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
                let on_refusal = outbox.clone();
                outbox.request::<ShowDocument>(params, move |answer| {
                    if !answer.is_ok_and(|it| it.success) {
                        on_refusal.show(MessageType::INFO, fallback);
                    }
                });
            }
            _ => outbox.show(MessageType::INFO, fallback),
        }
        Ok(())
    }

    fn save(&mut self, what: &str, text: &str) -> io::Result<PathBuf> {
        let directory = match &mut self.directory {
            Some(directory) => directory,
            none => none.insert(tempfile::Builder::new().prefix("pyv-").tempdir()?),
        };
        // A new name each time, since an editor would not reload a file that it already shows.
        let number = directory.path().read_dir()?.count() + 1;
        let path = directory.path().join(format!("{}-{number}.txt", what.replace(' ', "-")));
        std::fs::write(&path, text)?;
        Ok(path)
    }
}
