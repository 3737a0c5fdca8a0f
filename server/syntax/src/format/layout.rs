//! Works out each line's indentation from the innermost construct that it continues.

use super::space;
use crate::ast::{Declaration, DeclarationKind, Expr, ExprKind, FbiiStep, File};
use crate::token::NAME;
use crate::{Span, Token};

pub(super) const STEP: usize = 2;
/// A chain that starts further right than this hangs instead of being aligned.
const MAX_ALIGNMENT: usize = 40;

/// What the tree says about one token.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Of the line that it is on, or of the aligned chain that it is in.
    pub indent: usize,
    pub opens_declaration: bool,
    /// It is the `(` of a parenthesized expression, not of arguments.
    pub opens_group: bool,
    /// It is the `:` after a quantified variable.
    pub is_tight: bool,
    /// It continues a declaration that is copied as it is.
    pub is_verbatim: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Later lines are one step in.
    Hanging,
    /// Later lines are level with the first, if the construct starts a line.
    Level,
    /// Later lines are level with the first token, wherever it stands: a list of bullets, or one in parentheses.
    Aligned,
    /// Like `Level` for `then` and `else`, and a step further in for the branches.
    Conditional,
}

/// A construct whose tokens are being placed.
#[derive(Clone, Copy)]
struct Anchor {
    style: Style,
    indent: usize,
    starts_line: bool,
}

struct Layout<'a> {
    tokens: &'a [Token],
    /// One for each token placed so far.
    marks: Vec<Mark>,
    /// How far each token is from the first on its line.
    offsets: &'a [usize],
    line_indent: usize,
}

/// One mark for each token.
pub(super) fn marks(file: &File) -> Vec<Mark> {
    // Alignment needs the widths of the lines, and those need the marks that decide spacing.
    let tokens = &file.tokens;
    let mut offsets = vec![0; tokens.len()];
    let spacing = place_all(file, &offsets);
    for index in (1..tokens.len()).filter(|&it| !tokens[it].starts_line && !spacing[it].opens_declaration) {
        let gap = space((&tokens[index - 1], &spacing[index - 1]), (&tokens[index], &spacing[index]));
        offsets[index] = offsets[index - 1] + tokens[index - 1].span.range().len() + gap.len();
    }
    place_all(file, &offsets)
}

fn place_all(file: &File, offsets: &[usize]) -> Vec<Mark> {
    let mut layout = Layout { tokens: &file.tokens, marks: Vec::new(), offsets, line_indent: 0 };
    file.declarations.iter().for_each(|declaration| layout.declaration(declaration));
    layout.marks.resize(file.tokens.len(), Mark { is_verbatim: true, ..Mark::default() });
    layout.marks
}

impl Layout<'_> {
    /// Places the tokens that start before `end`, as parts of the anchor's construct.
    fn place(&mut self, end: usize, anchor: Anchor) {
        while let Some(token) = self.tokens.get(self.marks.len()).filter(|token| token.span.start < end) {
            let level = if anchor.starts_line { anchor.indent } else { anchor.indent + STEP };
            let indent = match (anchor.style, token.kind) {
                _ if !token.starts_line => self.marks.last().map_or(0, |mark| mark.indent),
                (_, ")" | "{" | "}" | "by") => anchor.indent,
                (Style::Hanging, _) => anchor.indent + STEP,
                (Style::Level | Style::Aligned, _) | (Style::Conditional, "then" | "else") => level,
                (Style::Conditional, _) => level + STEP,
            };
            if token.starts_line {
                self.line_indent = indent;
            }
            self.marks.push(Mark { indent, ..Mark::default() });
        }
    }

    /// Places a construct: its first token as a part of `parent`, and the rest as its own.
    fn nest(&mut self, span: Span, parent: Anchor, style: Style, inside: impl FnOnce(&mut Self, Anchor)) {
        self.place(span.start + 1, parent);
        let first = self.marks.len().saturating_sub(1);
        let follows_else = self.tokens[..first].last().is_some_and(|it| it.kind == "else" && it.starts_line);
        let mut starts_line = self.tokens[first].starts_line || style == Style::Conditional && follows_else;
        let column = self.line_indent + self.offsets[first];
        let mut rest = self.tokens[first + 1..].iter().take_while(|it| it.span.start < span.end);
        if style == Style::Aligned && column <= MAX_ALIGNMENT && rest.any(|it| it.starts_line) {
            (self.marks[first].indent, starts_line) = (column, true);
        }
        let anchor = Anchor { style, indent: self.marks[first].indent, starts_line };
        inside(self, anchor);
        self.place(span.end, anchor);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let mut rest = self.tokens[self.marks.len()..].iter().take_while(|it| it.span.start < declaration.span.end);
        if rest.next().is_none() {
            return;
        }
        self.line_indent = 0;
        // Each value of `sort s = {a, b}` is read as a declaration, but has no keyword to start a line with.
        let is_listed = declaration.is_broken && self.tokens[self.marks.len()].kind == NAME;
        let is_listed =
            is_listed && self.tokens[..self.marks.len()].last().is_some_and(|it| matches!(it.kind, "{" | ","));
        self.marks.push(Mark { opens_declaration: !is_listed, is_verbatim: is_listed, ..Mark::default() });
        if declaration.is_broken || matches!(declaration.kind, DeclarationKind::Automaton) {
            return self.marks.extend(rest.map(|_| Mark { is_verbatim: true, ..Mark::default() }));
        }
        let anchor = Anchor { style: Style::Hanging, indent: 0, starts_line: true };
        match &declaration.kind {
            DeclarationKind::Trace { components, .. } => {
                for component in components {
                    self.hanging(component.span, anchor, component.expressions());
                }
            }
            DeclarationKind::Definition(definition) => {
                // Further in than the body, to stand apart from it.
                self.place(definition.clause.start, Anchor { indent: STEP, ..anchor });
                self.expression(&definition.body, anchor);
            }
            DeclarationKind::Fbii(steps) => steps.iter().for_each(|step| self.step(step, anchor)),
            _ => declaration.expressions().into_iter().for_each(|body| self.expression(body, anchor)),
        }
        self.place(declaration.span.end, anchor);
    }

    fn step(&mut self, step: &FbiiStep, parent: Anchor) {
        self.nest(step.span, parent, Style::Hanging, |layout, anchor| {
            step.items().for_each(|item| layout.hanging(item.span, anchor, item.body()));
        });
    }

    fn hanging<'e>(&mut self, span: Span, parent: Anchor, parts: impl IntoIterator<Item = &'e Expr>) {
        self.nest(span, parent, Style::Hanging, |layout, anchor| {
            parts.into_iter().for_each(|part| layout.expression(part, anchor));
        });
    }

    fn expression(&mut self, expr: &Expr, parent: Anchor) {
        self.place(expr.span.start + 1, parent);
        let in_group = self.marks.iter().rev().nth(1).is_some_and(|mark| mark.opens_group);
        let style = match &expr.kind {
            ExprKind::And(parts) | ExprKind::Or(parts) if in_group || matches!(parts[0].kind, ExprKind::Spare(_)) => {
                Style::Aligned
            }
            ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Let(..) => Style::Level,
            ExprKind::If(_) => Style::Conditional,
            _ => Style::Hanging,
        };
        self.nest(expr.span, parent, style, |layout, anchor| {
            let first = layout.marks.len() - 1;
            match &expr.kind {
                ExprKind::Parenthesized(_) => layout.marks[first].opens_group = true,
                ExprKind::Quantified { body, .. } => {
                    layout.place(body.span.start, anchor);
                    for (mark, token) in layout.marks[first..].iter_mut().zip(&layout.tokens[first..]) {
                        mark.is_tight = token.kind == ":";
                    }
                }
                _ => {}
            }
            expr.children().iter().for_each(|child| layout.expression(child, anchor));
        });
    }
}
