//! From text to a tree, one declaration at a time.

mod engine;
mod explain;
mod repair;
mod reuse;
mod split;

use engine::{Engine, rows};
pub use engine::{Stop, first_error};
pub(crate) use explain::CODE;
use reuse::Reusable;

use crate::ast::{Declaration, DeclarationKind, File, Name};
use crate::limits::{MAX_DECLARATION_TOKENS, MAX_ERRORS, MAX_FILE_BYTES, MAX_NESTING};
use crate::lower::{Lowering, Origin, too_deep};
use crate::token::{NAME, Token, scan, unclosed};
use crate::{DecodeError, Diagnostic, Span, borrowed};

/// How many tokens may be parsed again, in all, in the search for repairs.
const REPAIR_BUDGET: usize = 200_000;

pub fn parse(text: &str) -> File {
    parse_among(text, &|_| false)
}

/// The same as [`parse`], for a text that may use the names which `is_known`, and does not declare them.
pub fn parse_among(text: &str, is_known: &dyn Fn(&str) -> bool) -> File {
    read(text, &Reusable::default(), is_known)
}

/// The same as [`parse`], but sooner if `text` is much like `earlier_text`, which parsed to `earlier`.
pub fn reparse(text: &str, earlier_text: &str, earlier: &File) -> File {
    read(text, &Reusable::new(earlier_text, earlier), &|_| false)
}

fn read(text: &str, reusable: &Reusable, is_known: &dyn Fn(&str) -> bool) -> File {
    let mut file = File::default();
    if text.len() > MAX_FILE_BYTES {
        file.errors.push(Diagnostic::error("limit", Span::default(), DecodeError::TooLarge.to_string()));
        return file;
    }
    let dropped = scan(text, &mut file);
    let mut tokens = std::mem::take(&mut file.tokens);
    borrowed::translate(text, &mut tokens, is_known);
    let mut reader = Reader { text, file, dropped, engine: Engine::new(), budget: REPAIR_BUDGET };
    for range in split::declarations(text, &tokens) {
        let (all, tokens) = (&tokens, &tokens[range]);
        let span = extent(tokens);
        if reader.is_past_a_limit(tokens) {
            reader.give_up(tokens);
            continue;
        }
        if let Some(declaration) = borrowed::declaration(text, all, tokens) {
            reader.borrowed(declaration, tokens);
            continue;
        }
        borrowed::operators(text, tokens).take(MAX_ERRORS + 1).for_each(|error| reader.file.report(|| error));
        if reader.is_as_written(tokens)
            && let Some(declaration) = reusable.get(&text[span.range()], span.start)
        {
            reader.file.declarations.push(declaration);
            continue;
        }
        let mut rest = tokens.to_vec();
        while !rest.is_empty() {
            rest = reader.declaration(rest);
        }
    }
    File { tokens, ..reader.file }
}

impl File {
    pub(crate) fn report(&mut self, error: impl FnOnce() -> Diagnostic) {
        if self.errors.len() <= MAX_ERRORS {
            self.errors.push(error());
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    file: File,
    /// Where the scanner dropped characters.
    dropped: Vec<usize>,
    engine: Engine,
    budget: usize,
}

impl Reader<'_> {
    /// Reads one declaration. Returns the rest of the tokens if a misspelt keyword hid the start of another.
    fn declaration(&mut self, mut tokens: Vec<Token>) -> Vec<Token> {
        let span = extent(&tokens);
        let source = &self.text[span.range()];
        if self.is_as_written(&tokens) && self.accept(source, Origin::Offset(span.start), span, false) {
            return Vec::new();
        }
        // A dropped character has its own error, and is the likely cause of any other here.
        let next_dropped = self.dropped.get(self.dropped.partition_point(|&offset| offset < span.start));
        let is_explained = next_dropped.is_some_and(|&offset| offset <= span.end);
        loop {
            let source = rows(self.text, &tokens);
            if self.accept(&source, Origin::Rows(&tokens), span, is_explained) {
                return Vec::new();
            }
            let failure = if self.file.errors.len() <= MAX_ERRORS { self.engine.locate(&source) } else { None };
            let Some(failure) = failure else {
                self.file.report(|| Diagnostic::error(CODE, span, "this declaration cannot be read"));
                self.give_up(&tokens);
                return Vec::new();
            };
            if let Some((index, keyword)) = explain::misspelt_keyword(self.text, &tokens, &failure)
                && self.spend(tokens.len())
            {
                let place = tokens[index].span;
                let message = format!("`{}` is not a keyword", &self.text[place.range()]);
                self.file.report(|| Diagnostic::error(CODE, place, message).with_suggestion(Some(keyword)));
                tokens[index].kind = keyword;
                if index > 0 && split::OPENERS.contains(&keyword) && unclosed(&tokens[..index]).is_empty() {
                    let rest = tokens.split_off(index);
                    self.declaration(tokens);
                    return rest;
                }
                continue;
            }
            if !is_explained {
                self.file.report(|| explain::explain(self.text, &tokens, &failure));
            }
            for candidate in repair::candidates(&tokens, &failure) {
                if !self.spend(candidate.len()) {
                    break;
                }
                if self.accept(&rows(self.text, &candidate), Origin::Rows(&candidate), span, true) {
                    return Vec::new();
                }
            }
            self.give_up(&tokens);
            return Vec::new();
        }
    }

    /// Reads what a borrowed form means, so that it declares its names.
    fn borrowed(&mut self, declaration: borrowed::Declaration, written: &[Token]) {
        self.file.report(|| declaration.error);
        for (span, tokens) in declaration.meaning {
            if !self.accept(&rows(self.text, &tokens), Origin::Rows(&tokens), span, true) {
                return self.give_up(written);
            }
        }
    }

    /// Whether the text means what the tokens do. That of `not(p)` would parse as a call.
    fn is_as_written(&self, tokens: &[Token]) -> bool {
        !tokens.iter().any(|it| borrowed::is_translated(self.text, it))
    }

    /// Finds the excesses that would be costly to parse.
    fn is_past_a_limit(&mut self, tokens: &[Token]) -> bool {
        if let Some(bracket) = past_nesting_limit(tokens) {
            self.file.report(|| too_deep(bracket));
        } else if tokens.len() > MAX_DECLARATION_TOKENS {
            let message = format!("this declaration is longer than the limit of {MAX_DECLARATION_TOKENS} tokens");
            self.file.report(|| Diagnostic::error("limit", tokens[0].span, message));
        } else {
            return self.file.errors.len() > MAX_ERRORS;
        }
        true
    }

    fn spend(&mut self, tokens: usize) -> bool {
        self.budget = self.budget.saturating_sub(tokens);
        self.budget > 0
    }

    /// Adds the declarations of `source` to the file if it parses.
    fn accept(&mut self, source: &str, origin: Origin, span: Span, is_broken: bool) -> bool {
        let Some(tree) = self.engine.parse(source) else {
            return false;
        };
        let mut lowering = Lowering::new(self.text, origin);
        let mut declarations = lowering.declarations(tree.root_node());
        if is_broken {
            declarations.iter_mut().for_each(|it| it.is_broken = true);
            declarations.iter_mut().take(1).for_each(|first| first.span.start = span.start);
            declarations.iter_mut().rev().take(1).for_each(|last| last.span.end = span.end);
        } else {
            lowering.errors.into_iter().for_each(|error| self.file.report(|| error));
        }
        let is_found = !declarations.is_empty();
        self.file.declarations.append(&mut declarations);
        is_found
    }

    /// Keeps only the name, so that its uses are not reported as well.
    fn give_up(&mut self, tokens: &[Token]) {
        let name = (tokens.windows(2).take(2))
            .find(|pair| pair[1].kind == NAME && pair[0].kind != "(")
            .filter(|pair| !matches!(pair[0].kind, "axiom" | "init" | "safety" | "invariant" | "theorem"))
            .map(|pair| Name { text: self.text[pair[1].span.range()].to_owned(), span: pair[1].span });
        let (span, head) = (extent(tokens), tokens[0].span);
        self.file.declarations.push(Declaration { kind: DeclarationKind::Unknown, name, span, head, is_broken: true });
    }
}

fn extent(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

fn past_nesting_limit(tokens: &[Token]) -> Option<Span> {
    let mut depth = 0_usize;
    let deepest = tokens.iter().find(|token| {
        match token.kind {
            "(" | "{" => depth += 1,
            ")" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    });
    deepest.map(|token| token.span)
}
