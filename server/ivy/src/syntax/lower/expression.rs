//! Expressions.

use pyv_logic::Quantifier;
use pyv_syntax::Diagnostic;
use tree_sitter::Node;

use super::{Lowering, fields};
use crate::syntax::ast::{Expr, ExprKind, Name};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Option<Expr> {
        let kind = self.nested(node, |it| it.expression_kind(node))?;
        Some(Expr { kind, span: self.span(node) })
    }

    pub(super) fn field_expression(&mut self, node: Node, field: &str) -> Option<Expr> {
        self.expression(node.child_by_field_name(field)?)
    }

    fn operand(&mut self, node: Node, field: &str) -> Option<Box<Expr>> {
        self.field_expression(node, field).map(Box::new)
    }

    fn expression_kind(&mut self, node: Node) -> Option<ExprKind> {
        Some(match node.kind() {
            "boolean" => ExprKind::Bool(self.text(node) == "true"),
            "variable" => ExprKind::Variable(self.name(node)),
            "application" | "old" => {
                let (name, arguments) = self.application(node.child_by_field_name("body").unwrap_or(node))?;
                ExprKind::Apply { path: vec![name], arguments, is_old: node.kind() == "old" }
            }
            "member" => {
                let mut base = self.field_expression(node, "base")?;
                let (name, more) = self.application(node.child_by_field_name("member")?)?;
                match &mut base.kind {
                    ExprKind::Apply { path, arguments, .. } | ExprKind::Method { path, arguments, .. }
                        if path[0].text.starts_with(crate::syntax::is_in_word) =>
                    {
                        path.push(name);
                        arguments.extend(more);
                        base.kind
                    }
                    _ => ExprKind::Method { base: Box::new(base), path: vec![name], arguments: more },
                }
            }
            "ascription" => ExprKind::Ascription(self.operand(node, "body")?, self.field_path(node, "sort")?),
            "parenthesized" => self.field_expression(node, "body")?.kind,
            "negation" => ExprKind::Not(self.operand(node, "body")?),
            "binary" => self.binary(node)?,
            "conditional" => ExprKind::Conditional {
                then: self.operand(node, "then")?,
                condition: self.operand(node, "condition")?,
                otherwise: self.operand(node, "else")?,
            },
            "quantifier" => {
                let is_universal = self.field_text(node, "keyword") == "forall";
                let binders = self.binders(node, "binder")?;
                if let Some(binder) = binders.iter().find(|it| !it.name.text.starts_with(char::is_uppercase)) {
                    return self.reject(binder.name.span, "the name of a variable must start with a capital");
                }
                let quantifier = if is_universal { Quantifier::Forall } else { Quantifier::Exists };
                ExprKind::Quantified(quantifier, binders, self.operand(node, "body")?)
            }
            "temporal_operator" => {
                return self.refuse(self.span(node), "temporal operators outside a `temporal` property");
            }
            _ => return None,
        })
    }

    fn application(&mut self, node: Node) -> Option<(Name, Vec<Expr>)> {
        let arguments = fields(node, "argument").into_iter().map(|it| self.expression(it)).collect::<Option<_>>()?;
        Some((self.field_name(node, "name")?, arguments))
    }

    fn binary(&mut self, node: Node) -> Option<ExprKind> {
        let operator = self.field_name(node, "operator")?;
        match operator.text.as_str() {
            "&" => return self.chain(node, "&").map(ExprKind::And),
            "|" => return self.chain(node, "|").map(ExprKind::Or),
            "->" if self.field_text(node.child_by_field_name("left")?, "operator") == "->" => {
                let message = "Ivy reads `a -> b -> c` as `(a -> b) -> c`; add parentheses to say which is meant";
                self.diagnostics.push(Diagnostic::warning("surprising", operator.span, message));
            }
            _ => {}
        }
        let (left, right) = (self.operand(node, "left")?, self.operand(node, "right")?);
        let apply = |text: &str, arguments| ExprKind::Apply {
            path: vec![Name { text: text.to_owned(), span: operator.span }],
            arguments,
            is_old: false,
        };
        Some(match operator.text.as_str() {
            "->" => ExprKind::Implies(left, right),
            "<->" => ExprKind::Iff(left, right),
            "~=" => ExprKind::Not(Box::new(Expr { kind: apply("=", vec![*left, *right]), span: self.span(node) })),
            other => apply(other, vec![*left, *right]),
        })
    }

    /// The operands of `a & b & c`, which is one level of nesting however long it is.
    fn chain(&mut self, mut node: Node, operator: &str) -> Option<Vec<Expr>> {
        let mut operands = Vec::new();
        while node.kind() == "binary" && self.field_text(node, "operator") == operator {
            operands.push(node.child_by_field_name("right")?);
            node = node.child_by_field_name("left")?;
        }
        operands.into_iter().chain([node]).rev().map(|it| self.expression(it)).collect()
    }
}
