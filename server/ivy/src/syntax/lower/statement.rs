//! Statements.

use tree_sitter::Node;

use super::{Lowering, fields, parts};
use crate::syntax::ast::{CheckKind, Condition, Expr, Extreme, Statement, StatementKind};

impl Lowering<'_> {
    /// Those of a block or a list, or else the node as the only one.
    pub(super) fn statements(&mut self, node: Node) -> Vec<Statement> {
        match node.kind() {
            "block" => parts(node).into_iter().flat_map(|it| self.statements(it)).collect(),
            "statements" => parts(node).into_iter().filter_map(|it| self.statement(it)).collect(),
            "native_code" => {
                self.skip(node, "native code is skipped: this action is taken to change nothing");
                Vec::new()
            }
            _ => self.statement(node).into_iter().collect(),
        }
    }

    fn statement(&mut self, node: Node) -> Option<Statement> {
        let kind = self.nested(node, |it| it.statement_kind(node))?;
        Some(Statement { kind, span: self.span(node) })
    }

    fn statement_kind(&mut self, node: Node) -> Option<StatementKind> {
        Some(match node.kind() {
            "block" => StatementKind::Block(self.statements(node)),
            "check_statement" => {
                let kinds = [CheckKind::Assume, CheckKind::Assert, CheckKind::Require, CheckKind::Ensure];
                let kind = kinds.into_iter().find(|it| it.keyword() == self.field_text(node, "keyword"))?;
                let body = self.field_expression(node, "body")?;
                StatementKind::Check { kind, label: self.label(node), head: self.head(node), body }
            }
            "assignment" => match <[Expr; 1]>::try_from(self.targets(node)?) {
                Ok([target]) if node.child_by_field_name("value").is_none() => {
                    StatementKind::Assign { target, value: None }
                }
                Ok([target]) => StatementKind::Assign { target, value: Some(self.field_expression(node, "value")?) },
                Err(_) if node.child_by_field_name("value").is_none() => {
                    return self.reject(self.span(node), "only a call can assign to several targets at once");
                }
                Err(targets) => StatementKind::Call { targets, call: self.field_expression(node, "value")? },
            },
            "call_statement" => {
                StatementKind::Call { targets: self.targets(node)?, call: self.field_expression(node, "call")? }
            }
            "var_statement" => {
                let value = match node.child_by_field_name("value") {
                    Some(value) => Some(self.expression(value)?),
                    None => None,
                };
                StatementKind::Var { binder: self.binder(node)?, parameters: self.binders(node, "parameter")?, value }
            }
            "local_statement" => {
                let span = self.span(node);
                let declare = |binder| StatementKind::Var { binder, parameters: Vec::new(), value: None };
                let locals = self.binders(node, "binder")?.into_iter().map(|it| Statement { kind: declare(it), span });
                StatementKind::Block(locals.chain(self.statements(node.child_by_field_name("body")?)).collect())
            }
            "if_statement" => {
                let condition = self.condition(node)?;
                let [then, otherwise] = ["then", "else"]
                    .map(|field| node.child_by_field_name(field).map_or_else(Vec::new, |it| self.statements(it)));
                StatementKind::If { condition, then, otherwise }
            }
            _ => return None,
        })
    }

    fn targets(&mut self, node: Node) -> Option<Vec<Expr>> {
        fields(node, "target").into_iter().map(|it| self.expression(it)).collect()
    }

    fn condition(&mut self, statement: Node) -> Option<Condition> {
        let Some(node) = statement.child_by_field_name("condition") else {
            if statement.child_by_field_name("else").is_none() {
                return self.reject(self.head(statement), "`if *` needs an `else`, which may be empty: `else {}`");
            }
            return Some(Condition::Either);
        };
        if node.kind() != "some" {
            return self.expression(node).map(Condition::Formula);
        }
        let extreme = match self.field_text(node, "extreme") {
            "minimizing" => Some((Extreme::Least, self.field_expression(node, "index")?)),
            "maximizing" => Some((Extreme::Greatest, self.field_expression(node, "index")?)),
            _ => None,
        };
        Some(Condition::Some {
            binders: self.binders(node, "binder")?,
            body: self.field_expression(node, "body")?,
            extreme,
        })
    }
}
