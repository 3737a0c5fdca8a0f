//! How a name is presented: its kind, its declaration on one line, and its comment.

use pyv_logic::{Mutability, Sort};
use pyv_model::names::{Global, GlobalKind, Target, Variable, VariableKind};
use pyv_model::{Analysis, Span};
use pyv_syntax::ast::{DeclarationKind, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Sort,
    Relation,
    Constant,
    Function,
    Definition,
    Transition,
    /// A claim, an axiom, an initial condition or a theorem.
    Formula,
    Parameter,
    Variable,
    /// A trace, a proof or one of its steps.
    Block,
}

pub(super) fn kind(analysis: &Analysis, target: Target) -> Kind {
    match target {
        Target::Sort(_) => Kind::Sort,
        Target::Global(id) => match analysis.globals()[id].kind {
            GlobalKind::Relation(..) => Kind::Relation,
            GlobalKind::Constant(..) => Kind::Constant,
            GlobalKind::Function(..) => Kind::Function,
            GlobalKind::Definition { .. } | GlobalKind::Unknown => Kind::Definition,
            GlobalKind::Transition => Kind::Transition,
            GlobalKind::Formula(_) => Kind::Formula,
        },
        Target::Variable(id) => match analysis.variables()[id].kind {
            VariableKind::Parameter | VariableKind::Prophecy => Kind::Parameter,
            _ => Kind::Variable,
        },
    }
}

/// The name where it is declared.
pub(super) fn place(analysis: &Analysis, target: Target) -> Span {
    match target {
        Target::Sort(id) => analysis.sorts()[id].span,
        Target::Global(id) => analysis.globals()[id].span,
        Target::Variable(id) => analysis.variables()[id].span,
    }
}

pub(super) fn sort_text(analysis: &Analysis, sort: Option<Sort>) -> &str {
    sort.map_or("?", |sort| analysis.sort_name(sort))
}

pub(super) fn variable(analysis: &Analysis, variable: &Variable) -> String {
    format!("{}: {}", variable.name, sort_text(analysis, variable.sort))
}

/// The name of each parameter of a definition or transition. A symbol's have none.
pub(super) fn parameter_names<'a>(analysis: &'a Analysis, global: &Global) -> Vec<&'a str> {
    match &analysis.syntax().declarations[global.declaration].kind {
        DeclarationKind::Definition(it) => it.parameters.iter().map(|it| it.name.text.as_str()).collect(),
        _ => Vec::new(),
    }
}

/// A global's declaration without its body and with every sort spelt out, and where in it each parameter is.
pub(super) fn signature(analysis: &Analysis, global: &Global) -> (String, Vec<Span>) {
    let mutability = |it: Mutability| match it {
        Mutability::Immutable => "immutable",
        Mutability::Mutable => "mutable",
        Mutability::Derived => "derived",
    };
    let states = |count: usize| ["zerostate ", "", "twostate "][count];
    let name = &global.name;
    let mut text = match global.kind {
        GlobalKind::Relation(_, it) => format!("{} relation {name}", mutability(it)),
        GlobalKind::Constant(_, it) => format!("{} constant {name}", mutability(it)),
        GlobalKind::Function(_, it) => format!("{} function {name}", mutability(it)),
        GlobalKind::Definition { states: count } => format!("{}definition {name}", states(count)),
        GlobalKind::Transition => format!("transition {name}"),
        GlobalKind::Formula(Role::Theorem { states: count }) => format!("{}theorem [{name}]", states(count)),
        GlobalKind::Formula(role) => format!("{} [{name}]", role.keyword()),
        GlobalKind::Unknown => name.clone(),
    };
    let (names, mut places) = (parameter_names(analysis, global), Vec::new());
    if !global.parameters.is_empty() || matches!(global.kind, GlobalKind::Transition | GlobalKind::Definition { .. }) {
        text.push('(');
        for (index, &sort) in global.parameters.iter().enumerate() {
            text += if index == 0 { "" } else { ", " };
            let start = text.len();
            text += &names.get(index).map(|name| format!("{name}: ")).unwrap_or_default();
            text += sort_text(analysis, sort);
            places.push(Span::new(start, text.len()));
        }
        text.push(')');
    }
    if matches!(global.kind, GlobalKind::Constant(..) | GlobalKind::Function(..)) {
        text += &format!(": {}", sort_text(analysis, global.result));
    }
    (text, places)
}

/// The comment lines right above a declaration, or else the comment at the end of it, as plain text.
pub(super) fn documentation(analysis: &Analysis, declaration: usize) -> Option<String> {
    let (text, comments) = (analysis.text(), &analysis.syntax().comments);
    let span = analysis.syntax().declarations[declaration].span;
    let content = |comment: &Span| text[comment.range()].trim_start_matches('#').trim();
    let margin = |offset: usize| text[..offset].trim_end_matches([' ', '\t']);
    let mut lines = Vec::new();
    let mut below = span.start;
    for comment in comments[..comments.partition_point(|it| it.start < span.start)].iter().rev() {
        let is_adjacent = matches!(text[comment.end..below].trim_matches([' ', '\t']), "\n" | "\r\n" | "\r");
        if !is_adjacent || !(margin(comment.start).is_empty() || margin(comment.start).ends_with(['\n', '\r'])) {
            break;
        }
        lines.push(content(comment));
        below = comment.start;
    }
    lines.reverse();
    if lines.is_empty() {
        let next = comments.get(comments.partition_point(|it| it.start < span.end));
        lines.extend(next.filter(|it| margin(it.start).len() == span.end).map(content));
    }
    Some(lines.join("\n").trim().to_owned()).filter(|it| !it.is_empty())
}
