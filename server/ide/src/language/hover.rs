//! Hover on a name: its declaration, its comment, and the transitions that modify it.

use pyv_logic::Mutability;
use pyv_model::names::{Access, GlobalKind, Target, VariableKind};
use pyv_model::{Analysis, Span};
use pyv_syntax::ast::DeclarationKind;

use super::{cursor, describe};

/// A longer body is left to "go to definition".
const MAX_BODY_LINES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub markdown: String,
}

pub fn hover(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let occurrence = cursor::occurrence_at(analysis, offset)?;
    let (code, declaration, note) = match occurrence.target {
        Target::Sort(id) => {
            let sort = &analysis.sorts()[id];
            (format!("sort {}", sort.name), Some(sort.declaration), None)
        }
        Target::Global(id) => {
            let global = &analysis.globals()[id];
            let mut code = describe::signature(analysis, global).0;
            if occurrence.access != Access::Declare {
                code += &body(analysis, global.declaration).unwrap_or_default();
            }
            let is_modifiable = matches!(global.kind.symbol(), Some((_, Mutability::Mutable)));
            (code, Some(global.declaration), is_modifiable.then(|| modifiers(analysis, id)))
        }
        Target::Variable(id) => {
            let variable = &analysis.variables()[id];
            (describe::variable(analysis, variable), None, Some(role(variable.kind).to_owned()))
        }
    };
    let comment = declaration.and_then(|it| describe::documentation(analysis, it)).map(|it| escape(&it));
    let parts: Vec<String> = [Some(fenced(&code)), comment, note].into_iter().flatten().collect();
    Some(Hover { span: occurrence.span, markdown: parts.join("\n\n") })
}

/// What follows a declaration's signature, if it is short.
fn body(analysis: &Analysis, declaration: usize) -> Option<String> {
    let declaration = &analysis.syntax().declarations[declaration];
    let span = declaration.expressions().first().filter(|_| !declaration.is_broken)?.span;
    let (separator, span) = match &declaration.kind {
        DeclarationKind::Definition(it) if it.modifies.is_empty() => (" =", span),
        DeclarationKind::Definition(it) => ("", it.clause.to(span)),
        DeclarationKind::Symbol(_) => (":", span),
        _ => ("", span),
    };
    let text = &analysis.text()[span.range()];
    text.lines().nth(MAX_BODY_LINES).is_none().then(|| format!("{separator}\n  {text}"))
}

fn modifiers(analysis: &Analysis, symbol: usize) -> String {
    let name = &analysis.globals()[symbol].name;
    let lists_it = |declaration: usize| match &analysis.syntax().declarations[declaration].kind {
        DeclarationKind::Definition(it) => it.modifies.iter().any(|listed| listed.text == *name),
        _ => false,
    };
    let transitions: Vec<String> = (analysis.globals().iter())
        .filter(|it| it.kind == GlobalKind::Transition && lists_it(it.declaration))
        .map(|it| format!("`{}`", it.name))
        .collect();
    match transitions.is_empty() {
        true => "No transition modifies it.".to_owned(),
        false => format!("Modified by {}.", transitions.join(", ")),
    }
}

fn role(kind: VariableKind) -> &'static str {
    match kind {
        VariableKind::Parameter => "A parameter.",
        VariableKind::Prophecy => "A prophecy.",
        VariableKind::Forall => "Bound by `forall`.",
        VariableKind::Exists => "Bound by `exists`.",
        VariableKind::Let => "Bound by `let`.",
        VariableKind::Implicit => "In capitals, so universally quantified over the whole formula.",
    }
}

/// A code block whose fence is longer than any run of backticks in a comment inside it.
fn fenced(code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest + 1).max(3));
    format!("{fence}pyv\n{code}\n{fence}")
}

fn escape(text: &str) -> String {
    text.chars().flat_map(|it| it.is_ascii_punctuation().then_some('\\').into_iter().chain([it])).collect()
}
