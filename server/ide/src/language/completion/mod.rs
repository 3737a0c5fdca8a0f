//! Completion: the names in scope, those of the expected sort first, and snippets.

mod context;
mod snippets;

use std::collections::HashSet;

use context::{Context, context};
use pyv_logic::{Mutability, Sort};
use pyv_model::names::{Global, GlobalKind, Target, Variable, VariableKind};
use pyv_model::{Analysis, Span};
use pyv_syntax::ast::{Declaration, DeclarationKind};
use snippets::Snippets;

use super::cursor;
use super::describe::{self, Kind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// The part of a word before the cursor.
    pub replace: Span,
    /// In LSP's snippet syntax. A client without snippets inserts the label.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Snippet,
    Name(Kind),
}

struct Offer<'a> {
    analysis: &'a Analysis,
    replace: Span,
    /// A `(` follows the word already.
    has_arguments: bool,
}

/// Best first.
pub fn completions(analysis: &Analysis, offset: usize) -> Vec<Completion> {
    let is_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let Some((before, after)) =
        analysis.text().split_at_checked(offset).filter(|_| !cursor::is_in_comment(analysis, offset))
    else {
        return Vec::new();
    };
    let start = before.trim_end_matches(is_word).len();
    let has_arguments = after.trim_start_matches(is_word).trim_start_matches('\'').starts_with('(');
    let offer = Offer { analysis, replace: Span::new(start, offset), has_arguments };
    if before[..start].ends_with('@') {
        return Offer { replace: Span::new(start - 1, offset), ..offer }.snippets(snippets::ANNOTATIONS);
    }
    let transitions = || offer.globals(|it| it.kind == GlobalKind::Transition, false);
    let tokens = cursor::tokens_before(analysis, start);
    match context(analysis, tokens) {
        Context::NewName => Vec::new(),
        Context::Declaration => offer.snippets(snippets::DECLARATIONS),
        Context::Words(words) => words.iter().map(|word| offer.item(word, CompletionKind::Keyword, "")).collect(),
        Context::Sort { allows_builtin } => {
            let declared =
                analysis.sorts().iter().map(|it| offer.item(&it.name, CompletionKind::Name(Kind::Sort), "sort"));
            let builtin = ["bool", "int"].into_iter().filter(|_| allows_builtin);
            declared.chain(builtin.map(|it| offer.item(it, CompletionKind::Keyword, ""))).collect()
        }
        Context::Modified => {
            let listed = tokens.iter().rev().take_while(|it| it.kind != "modifies");
            let listed: HashSet<&str> = listed.map(|it| &analysis.text()[it.span.range()]).collect();
            offer.globals(
                |it| matches!(it.kind.symbol(), Some((_, Mutability::Mutable))) && !listed.contains(&*it.name),
                false,
            )
        }
        Context::Clause => offer.snippets(snippets::CLAUSE),
        Context::TraceComponent => [transitions(), offer.snippets(snippets::TRACE_COMPONENTS)].concat(),
        Context::Transition => transitions(),
        Context::ProofStep => offer.snippets(snippets::PROOF_STEPS),
        Context::ProofItem => offer.snippets(snippets::PROOF_ITEMS),
        Context::Expression(sort) => {
            cursor::declaration_before(analysis, start).map(|it| offer.expression(it, sort)).unwrap_or_default()
        }
    }
}

impl Offer<'_> {
    fn item(&self, label: &str, kind: CompletionKind, detail: &str) -> Completion {
        Completion { label: label.to_owned(), kind, detail: detail.to_owned(), replace: self.replace, snippet: None }
    }

    fn snippets(&self, snippets: Snippets) -> Vec<Completion> {
        let complete = |&(label, snippet): &(&str, &str)| match label == snippet {
            true => self.item(label, CompletionKind::Keyword, ""),
            false => Completion { snippet: Some(snippet.to_owned()), ..self.item(label, CompletionKind::Snippet, "") },
        };
        snippets.iter().map(complete).collect()
    }

    fn globals(&self, is_wanted: impl Fn(&Global) -> bool, applied: bool) -> Vec<Completion> {
        let wanted = self.analysis.globals().iter().enumerate().filter(|(_, global)| is_wanted(global));
        wanted.map(|(id, global)| self.global(id, global, applied)).collect()
    }

    fn global(&self, id: usize, global: &Global, applied: bool) -> Completion {
        let kind = CompletionKind::Name(describe::kind(self.analysis, Target::Global(id)));
        let names = describe::parameter_names(self.analysis, global);
        let holes: Vec<String> = (global.parameters.iter().enumerate())
            .map(|(index, &sort)| {
                let hint = names.get(index).copied().unwrap_or_else(|| describe::sort_text(self.analysis, sort));
                format!("${{{}:{hint}}}", index + 1)
            })
            .collect();
        let snippet = (applied && !holes.is_empty() && !self.has_arguments)
            .then(|| format!("{}({})", global.name, holes.join(", ")));
        Completion { snippet, ..self.item(&global.name, kind, &describe::signature(self.analysis, global).0) }
    }

    fn expression(&self, declaration: &Declaration, expected: Option<Sort>) -> Vec<Completion> {
        let states = match &declaration.kind {
            DeclarationKind::Definition(it) => it.states,
            DeclarationKind::Formula(it) => it.role.states(),
            _ => 1,
        };
        let own = declaration.name.as_ref().map(|name| name.span);
        let is_usable =
            |it: &Global| it.kind.states() <= states && (Some(it.span) != own || it.kind.symbol().is_some());
        let fits = |sort: Option<Sort>| expected.is_none() || sort.is_none() || sort == expected;
        let mut items = Vec::new();
        // A formula may well start with a term, as `x = y` does. Elsewhere a wrong sort is never of use.
        for is_fit in [true, false].into_iter().filter(|&is_fit| is_fit || expected == Some(Sort::Bool)) {
            for (id, variable) in self.variables(declaration).into_iter().filter(|it| fits(it.1.sort) == is_fit) {
                let kind = CompletionKind::Name(describe::kind(self.analysis, Target::Variable(id)));
                items.push(self.item(&variable.name, kind, describe::sort_text(self.analysis, variable.sort)));
            }
            items.extend(self.globals(|it| is_usable(it) && fits(it.result) == is_fit, true));
        }
        items.extend(self.snippets(if states == 2 { snippets::NEXT_STATE } else { &[] }));
        let keywords = self.snippets(snippets::EXPRESSIONS).into_iter();
        items.extend(keywords.filter(|it| fits(Some(Sort::Bool)) || matches!(it.label.as_str(), "if" | "let")));
        items
    }

    /// Those in scope, innermost first.
    fn variables(&self, declaration: &Declaration) -> Vec<(usize, &Variable)> {
        // What is typed next continues the last token, whatever white space lies between.
        let anchor = cursor::tokens_before(self.analysis, self.replace.start).last().map_or(0, |it| it.span.end);
        let is_in_scope = |it: &Variable| {
            let is_being_typed = it.kind == VariableKind::Implicit && it.span.start == self.replace.start;
            let is_open = it.scope.start <= self.replace.start && anchor <= it.scope.end;
            is_open && declaration.span.encloses(it.span) && !is_being_typed && !it.name.is_empty()
        };
        let mut variables: Vec<_> =
            self.analysis.variables().iter().enumerate().filter(|it| is_in_scope(it.1)).collect();
        variables.sort_by_key(|(_, it)| (std::cmp::Reverse(it.scope.start), it.kind == VariableKind::Implicit));
        let mut seen = HashSet::new();
        variables.retain(|(_, it)| seen.insert(&it.name));
        variables
    }
}
