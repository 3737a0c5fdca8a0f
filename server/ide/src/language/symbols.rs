//! The outline of a file.

use pyv_model::names::Target;
use pyv_model::{Analysis, Span};
use pyv_syntax::ast::{Declaration, DeclarationKind, Expr, FbiiStep, Name};

use super::cursor;
use super::describe::{self, Kind};

/// An unnamed formula is listed by this many characters of its text.
const EXCERPT: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    /// Never empty.
    pub name: String,
    pub detail: String,
    pub kind: Kind,
    pub span: Span,
    /// Inside `span`.
    pub name_span: Span,
    pub children: Vec<DocumentSymbol>,
}

pub fn document_symbols(analysis: &Analysis) -> Vec<DocumentSymbol> {
    analysis.syntax().declarations.iter().filter_map(|it| declaration(analysis, it)).collect()
}

fn declaration(analysis: &Analysis, it: &Declaration) -> Option<DocumentSymbol> {
    let entry =
        |kind: Kind, unnamed: &str, detail: &str| symbol(kind, it.name.as_ref(), unnamed, detail, it.span, it.head);
    match &it.kind {
        DeclarationKind::Sort(_) => entry(Kind::Sort, "", "sort"),
        DeclarationKind::Formula(formula) => {
            entry(Kind::Formula, &excerpt(analysis, &formula.body), formula.role.keyword())
        }
        DeclarationKind::Trace { expects_sat: true, .. } => entry(Kind::Block, "sat trace", ""),
        DeclarationKind::Trace { .. } => entry(Kind::Block, "unsat trace", ""),
        DeclarationKind::Automaton => entry(Kind::Block, "automaton", "skipped"),
        DeclarationKind::Fbii(steps) => {
            let children = steps.iter().filter_map(|it| step(analysis, it)).collect();
            Some(DocumentSymbol { children, ..entry(Kind::Block, "fbii", "")? })
        }
        _ => {
            let name = it.name.as_ref().filter(|name| !name.text.is_empty())?;
            let target @ Target::Global(id) = cursor::occurrence_at(analysis, name.span.start)?.target else {
                return None;
            };
            entry(describe::kind(analysis, target), "", &describe::signature(analysis, &analysis.globals()[id]).0)
        }
    }
}

fn step(analysis: &Analysis, step: &FbiiStep) -> Option<DocumentSymbol> {
    let children = (step.claims.iter())
        .filter_map(|it| {
            symbol(Kind::Formula, it.name.as_ref(), &excerpt(analysis, it.body()?), "invariant", it.span, it.head)
        })
        .collect();
    let direction = if step.is_forward { "forward" } else { "backward" };
    let detail = if step.prophecy.is_some() { "prophecy" } else { "" };
    Some(DocumentSymbol {
        children,
        ..symbol(Kind::Block, step.name.as_ref(), direction, detail, step.span, step.head)?
    })
}

fn symbol(
    kind: Kind,
    name: Option<&Name>,
    unnamed: &str,
    detail: &str,
    span: Span,
    head: Span,
) -> Option<DocumentSymbol> {
    let (name, name_span) = name.map_or((unnamed, head), |name| (&name.text, name.span));
    let (name, detail) = (name.to_owned(), detail.to_owned());
    (!name.is_empty()).then_some(DocumentSymbol { name, detail, kind, span, name_span, children: Vec::new() })
}

fn excerpt(analysis: &Analysis, body: &Expr) -> String {
    let mut text = String::new();
    let mut end = body.span.start;
    for token in cursor::tokens_in(analysis, body.span) {
        if text.len() >= EXCERPT {
            return text + " …";
        }
        text += if token.span.start > end { " " } else { "" };
        text += &analysis.text()[token.span.range()];
        end = token.span.end;
    }
    text
}
