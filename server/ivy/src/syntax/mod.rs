//! From the text of one file to its syntax tree. Nothing here knows what a name refers to.

pub mod ast;
mod explain;
mod lower;
mod refuse;
mod scan;

use std::ops::ControlFlow;

use pyv_syntax::limits::{MAX_ERRORS, MAX_FILE_BYTES};
use pyv_syntax::{Diagnostic, Span, first_error};
use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree};

use self::ast::Declaration;
use self::lower::Lowering;
pub use self::refuse::{Version, unsupported};
pub use self::scan::is_in_word;

/// Tree-sitter's recovery is slow on noise. After an error it gets this many rounds of 100 steps, enough for a long model.
const ROUNDS_AFTER_ERROR: usize = 2000;

pub struct File {
    pub version: Version,
    /// After a syntax error, those that could still be made out.
    pub declarations: Vec<Declaration>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Every span is `base` past its place in `text`, which keeps those of different files apart.
pub fn parse(text: &str, base: usize, includer: Option<Version>) -> File {
    let mut file =
        File { version: Version::Ivy17, declarations: Vec::new(), comments: Vec::new(), diagnostics: Vec::new() };
    let mut errors = Vec::new();
    match refuse::version(text, includer) {
        _ if text.len() > MAX_FILE_BYTES => {
            let message = format!("the file is larger than {} MiB", MAX_FILE_BYTES >> 20);
            errors.push(Diagnostic::error("limit", Span::default(), message));
        }
        Err(error) => errors.push(error),
        Ok(version) => {
            let (tokens, tree) = (scan::scan(text), tree_of(text));
            let mut lowering = Lowering::new(text, base, version);
            file.declarations = tree.iter().flat_map(|tree| lowering.declarations(tree.root_node())).collect();
            let is_read = |token: &&Span| !lowering.is_skipped(**token);
            let refusal = |it: &Span| refuse::token(&text[it.range()], *it, version);
            errors.extend(tokens.all.iter().filter(is_read).filter_map(refusal).take(MAX_ERRORS + 1));
            // A construct that is refused breaks the syntax too, which needs no second error.
            let is_well_formed = tree.is_some_and(|tree| !tree.root_node().has_error());
            if errors.is_empty() && !is_well_formed {
                let explained = first_error(language(), text).map(|stop| explain::explain(text, &tokens.all, &stop));
                errors.push(
                    explained.unwrap_or_else(|| Diagnostic::error("syntax-error", Span::default(), "syntax error")),
                );
            }
            if is_well_formed {
                file.diagnostics = lowering.diagnostics;
            }
            (file.version, file.comments) = (version, tokens.comments);
        }
    }
    let moved = |it: Diagnostic| Diagnostic { span: Span::new(it.span.start + base, it.span.end + base), ..it };
    file.diagnostics.extend(errors.into_iter().map(moved));
    file
}

fn language() -> Language {
    Language::new(tree_sitter_ivy::LANGUAGE)
}

fn tree_of(text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&language()).expect("the grammar is generated for this version of tree-sitter");
    let mut rounds = 0;
    let mut stop = |state: &ParseState| {
        rounds += usize::from(rounds > 0 || state.has_error());
        if rounds > ROUNDS_AFTER_ERROR { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut stop)))
}
