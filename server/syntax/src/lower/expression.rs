//! Lowers expressions. Past this point no tree is deeper than the nesting limit, so passes may recurse.

use tree_sitter::Node;

use super::{Lowering, field, fields, too_deep};
use crate::ast::{Expr, ExprKind, Operator, Use};
use crate::limits::MAX_NESTING;
use crate::parse::CODE;
use crate::{Diagnostic, Span};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Expr {
        let span = self.span(node);
        if self.depth == MAX_NESTING {
            if !std::mem::replace(&mut self.is_cut, true) {
                self.errors.push(too_deep(span));
            }
            return Expr { kind: ExprKind::Missing, span };
        }
        self.depth += 1;
        let kind = match node.kind() {
            "reference" | "application" => self.use_of_name(node),
            "binary_expression" => self.binary(node),
            "negation" => ExprKind::Not(self.body(node)),
            "parenthesized_expression" => ExprKind::Parenthesized(self.body(node)),
            "new_expression" => ExprKind::New(self.body(node)),
            "spare_operator" => ExprKind::Spare(self.body(node)),
            "distinct_expression" => ExprKind::Distinct(self.arguments(node)),
            "if_expression" => ExprKind::If(self.parts(node, ["condition", "then", "else"])),
            "let_expression" => {
                ExprKind::Let(Box::new(self.variable(field(node, "variable"))), self.parts(node, ["value", "body"]))
            }
            "quantifier" => ExprKind::Quantified {
                is_forall: field(node, "operator").kind() == "forall",
                variables: self.variables(node),
                body: self.body(node),
            },
            "boolean" => ExprKind::Bool(node.child(0).is_some_and(|it| it.kind() == "true")),
            _ => self.integer(span),
        };
        self.depth -= 1;
        Expr { kind, span }
    }

    fn body(&mut self, node: Node) -> Box<Expr> {
        Box::new(self.expression(field(node, "body")))
    }

    fn parts<const N: usize>(&mut self, node: Node, names: [&str; N]) -> Box<[Expr; N]> {
        Box::new(names.map(|name| self.expression(field(node, name))))
    }

    fn arguments(&mut self, node: Node) -> Vec<Expr> {
        fields(node, "argument").into_iter().map(|it| self.expression(it)).collect()
    }

    fn use_of_name(&mut self, node: Node) -> ExprKind {
        let name = self.name(field(node, "name"));
        if name.text.is_empty() {
            return ExprKind::Missing;
        }
        let primes = if node.child_by_field_name("prime").is_some() { fields(node, "prime").len() } else { 0 };
        let arguments = node.child_by_field_name("arguments").map(|it| self.arguments(it));
        ExprKind::Use(Use { name, primes, arguments })
    }

    fn integer(&mut self, span: Span) -> ExprKind {
        ExprKind::Int(self.text[span.range()].parse().unwrap_or_else(|_| {
            let message = format!("this number is larger than the limit of {}", i64::MAX);
            self.errors.push(Diagnostic::error("limit", span, message));
            0
        }))
    }

    fn binary(&mut self, node: Node) -> ExprKind {
        let sign = field(node, "operator");
        let operator = match sign.kind() {
            "&" => return ExprKind::And(self.chain(node, "&")),
            "|" => return ExprKind::Or(self.chain(node, "|")),
            "<->" => Operator::Iff,
            "->" => Operator::Implies,
            "=" => Operator::Equal,
            "!=" | "~=" => Operator::NotEqual,
            "<" => Operator::Less,
            "<=" => Operator::LessOrEqual,
            ">" => Operator::Greater,
            ">=" => Operator::GreaterOrEqual,
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            _ => Operator::Multiply,
        };
        let parts = self.parts(node, ["left", "right"]);
        if matches!(parts[0].kind, ExprKind::Binary(inner, _) if would_chain(inner, operator))
            && !std::mem::replace(&mut self.is_cut, true)
        {
            let advice = if operator == Operator::Iff {
                "add parentheses"
            } else {
                "add parentheses, or join two comparisons with `&`"
            };
            let message = format!("`{}` does not chain; {advice}", sign.kind());
            self.errors.push(Diagnostic::error(CODE, self.span(sign), message));
        }
        ExprKind::Binary(operator, parts)
    }

    /// The operands of `a & b & ...`. The parser nests them to the left, as deep as the chain is long.
    fn chain(&mut self, mut node: Node, sign: &str) -> Vec<Expr> {
        let mut operands = Vec::new();
        while node.kind() == "binary_expression" && field(node, "operator").kind() == sign {
            operands.push(field(node, "right"));
            node = field(node, "left");
        }
        operands.push(node);
        operands.into_iter().rev().map(|it| self.expression(it)).collect()
    }
}

fn would_chain(inner: Operator, outer: Operator) -> bool {
    let compares = |it: Operator| {
        !matches!(it, Operator::Iff | Operator::Implies | Operator::Add | Operator::Subtract | Operator::Multiply)
    };
    (inner, outer) == (Operator::Iff, Operator::Iff) || compares(inner) && compares(outer)
}
