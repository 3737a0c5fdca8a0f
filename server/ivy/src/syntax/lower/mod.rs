//! From tree-sitter's nodes to the typed tree. A part that is broken or refused gives `None`.

mod declaration;
mod expression;
mod statement;

use pyv_syntax::limits::MAX_NESTING;
use pyv_syntax::{Diagnostic, Span};
use tree_sitter::Node;

use super::ast::{Binder, Name, Path};
use super::{Version, unsupported};

pub struct Lowering<'a> {
    text: &'a str,
    base: usize,
    version: Version,
    depth: usize,
    /// The parts of `text` that are passed over with a warning, in order.
    skipped: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn new(text: &'a str, base: usize, version: Version) -> Self {
        Self { text, base, version, depth: 0, skipped: Vec::new(), diagnostics: Vec::new() }
    }

    pub fn is_skipped(&self, token: Span) -> bool {
        let next = self.skipped.partition_point(|it| it.end < token.end);
        self.skipped.get(next).is_some_and(|it| it.encloses(token))
    }

    fn span(&self, node: Node) -> Span {
        Span::new(self.base + node.start_byte(), self.base + node.end_byte())
    }

    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    fn name(&self, node: Node) -> Name {
        Name { text: self.text(node).to_owned(), span: self.span(node) }
    }

    fn field_name(&self, node: Node, field: &str) -> Option<Name> {
        Some(self.name(node.child_by_field_name(field)?))
    }

    fn field_text(&self, node: Node, field: &str) -> &'a str {
        node.child_by_field_name(field).map_or("", |it| self.text(it))
    }

    fn label(&self, node: Node) -> Option<Name> {
        self.field_name(node.child_by_field_name("label")?, "name")
    }

    /// From the start of `node` to the end of its label or name, or else of its first word.
    fn head(&self, node: Node) -> Span {
        let last = ["label", "name"].into_iter().find_map(|it| node.child_by_field_name(it)).or_else(|| node.child(0));
        self.span(node).to(self.span(last.unwrap_or(node)))
    }

    fn path(&mut self, node: Node) -> Option<Path> {
        let names: Path = parts(node).into_iter().map(|it| self.name(it)).collect();
        self.within_limit(names.len(), node)?;
        Some(if names.is_empty() { vec![self.name(node)] } else { names })
    }

    fn field_path(&mut self, node: Node, field: &str) -> Option<Path> {
        self.path(node.child_by_field_name(field)?)
    }

    fn paths(&mut self, node: Node, field: &str) -> Option<Vec<Path>> {
        fields(node, field).into_iter().map(|it| self.path(it)).collect()
    }

    fn binder(&mut self, node: Node) -> Option<Binder> {
        Some(Binder { name: self.field_name(node, "name")?, sort: self.field_path(node, "sort") })
    }

    fn binders(&mut self, node: Node, field: &str) -> Option<Vec<Binder>> {
        fields(node, field).into_iter().map(|it| self.binder(it)).collect()
    }

    fn refuse<T>(&mut self, span: Span, what: &str) -> Option<T> {
        self.diagnostics.push(unsupported(span, what));
        None
    }

    fn reject<T>(&mut self, span: Span, message: &str) -> Option<T> {
        self.diagnostics.push(Diagnostic::error("syntax-error", span, message));
        None
    }

    fn skip(&mut self, node: Node, why: &str) {
        self.skipped.push(Span::new(node.start_byte(), node.end_byte()));
        let start = self.span(node).start;
        let first_word = node.child(0).map_or(Span::new(start, start + "<<<".len()), |it| self.span(it));
        self.diagnostics.push(Diagnostic::warning("skipped", first_word, why));
    }

    /// Every pass recurses on the tree, so its depth is bounded here.
    fn nested<T>(&mut self, node: Node, lower: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.within_limit(self.depth, node)?;
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    fn within_limit(&mut self, depth: usize, node: Node) -> Option<()> {
        if depth >= MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            self.diagnostics.push(Diagnostic::error("limit", self.span(node), message));
        }
        (depth < MAX_NESTING).then_some(())
    }
}

fn fields<'tree>(node: Node<'tree>, field: &str) -> Vec<Node<'tree>> {
    node.children_by_field_name(field, &mut node.walk()).filter(Node::is_named).collect()
}

/// The named children, without comments.
fn parts(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|it| !it.is_extra()).collect()
}
