//! From a tree-sitter tree without errors to the typed tree.

mod declaration;
mod expression;

use tree_sitter::Node;

use crate::ast::{Name, Variable};
use crate::limits::MAX_NESTING;
use crate::{Diagnostic, Span, Token};

/// How the parsed text maps to the file.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// It is the part of the file that starts here.
    Offset(usize),
    /// It has these tokens, one a row, from row 1.
    Rows(&'a [Token]),
}

pub(crate) struct Lowering<'a> {
    text: &'a str,
    origin: Origin<'a>,
    depth: usize,
    /// The current declaration has passed a limit, so a part of it is missing.
    is_cut: bool,
    pub errors: Vec<Diagnostic>,
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this expression is nested deeper than the limit of {MAX_NESTING} levels");
    Diagnostic::error("limit", span, message)
}

impl<'a> Lowering<'a> {
    pub fn new(text: &'a str, origin: Origin<'a>) -> Self {
        Self { text, origin, depth: 0, is_cut: false, errors: Vec::new() }
    }

    fn span(&self, node: Node) -> Span {
        match self.origin {
            Origin::Offset(offset) => Span::new(offset + node.start_byte(), offset + node.end_byte()),
            Origin::Rows(tokens) => {
                tokens[node.start_position().row - 1].span.to(tokens[node.end_position().row - 1].span)
            }
        }
    }

    fn name(&self, node: Node) -> Name {
        let span = self.span(node);
        Name { text: self.text[span.range()].to_owned(), span }
    }

    fn optional_name(&self, node: Node, name: &str) -> Option<Name> {
        node.child_by_field_name(name).map(|it| self.name(it))
    }

    fn names(&self, node: Node, name: &str) -> Vec<Name> {
        fields(node, name).into_iter().map(|it| self.name(it)).collect()
    }

    fn variable(&self, node: Node) -> Variable {
        Variable { name: self.name(field(node, "name")), sort: self.optional_name(node, "sort") }
    }

    fn variables(&self, node: Node) -> Vec<Variable> {
        fields(node, "variable").into_iter().map(|it| self.variable(it)).collect()
    }
}

fn field<'tree>(node: Node<'tree>, name: &str) -> Node<'tree> {
    node.child_by_field_name(name).expect("the grammar requires this field, and the tree has no error")
}

fn fields<'tree>(node: Node<'tree>, name: &str) -> Vec<Node<'tree>> {
    node.children_by_field_name(name, &mut node.walk()).collect()
}
