//! Checks expressions, passing the expected sort down.

use pyv_logic::Quantifier;
use pyv_syntax::ast::{self, Expr, ExprKind, Operator};
use pyv_syntax::{Diagnostic, Span};

use super::checker::Checker;
use super::unify::{BOOL, INT, Type};
use crate::names::VariableKind;
use crate::resolved::{INVALID, Node};

impl<'a> Checker<'a> {
    pub(super) fn check(&mut self, expr: &'a Expr, expected: Type) -> (Node, Type) {
        let (node, actual) = match &expr.kind {
            ExprKind::Parenthesized(inner) | ExprKind::Spare(inner) => return self.check(inner, expected),
            ExprKind::New(inner) => return self.next_state(expr.span, inner, expected),
            ExprKind::If(parts) => return self.conditional(parts, expected),
            ExprKind::Let(variable, parts) => return self.binding(variable, parts, expected),
            ExprKind::Use(it) if let Some(inner) = self.old_argument(it) => {
                return self.previous_state(it.name.span, inner, expected);
            }
            ExprKind::Use(it) => self.use_of_name(it, expr.span),
            ExprKind::Bool(value) => (Node::Bool(*value), BOOL),
            ExprKind::Int(value) => (Node::Int(*value), INT),
            ExprKind::Not(inner) => (Node::Not(Box::new(self.check(inner, BOOL).0)), BOOL),
            ExprKind::And(parts) => (Node::And(self.formulas(parts)), BOOL),
            ExprKind::Or(parts) => (Node::Or(self.formulas(parts)), BOOL),
            ExprKind::Distinct(parts) => (Node::Distinct(self.alike(parts)), BOOL),
            ExprKind::Binary(operator, parts) => self.binary(*operator, parts),
            ExprKind::Quantified { is_forall, variables, body } => (self.quantified(*is_forall, variables, body), BOOL),
            ExprKind::Missing => (INVALID, Type::Poisoned),
        };
        (node, self.constrain(expected, actual, expr.span))
    }

    fn formulas(&mut self, parts: &'a [Expr]) -> Vec<Node> {
        parts.iter().map(|part| self.check(part, BOOL).0).collect()
    }

    /// Expressions that must all have one sort.
    fn alike(&mut self, parts: &'a [Expr]) -> Vec<Node> {
        let mut sort = Type::Any;
        let mut nodes = Vec::new();
        for part in parts {
            let (node, found) = self.check(part, sort);
            if nodes.is_empty() {
                sort = found;
            }
            nodes.push(node);
        }
        nodes
    }

    fn binary(&mut self, operator: Operator, [left, right]: &'a [Expr; 2]) -> (Node, Type) {
        let (operands, result) = match operator {
            Operator::Iff | Operator::Implies => (BOOL, BOOL),
            Operator::Equal | Operator::NotEqual => (Type::Any, BOOL),
            Operator::Add | Operator::Subtract | Operator::Multiply => (INT, INT),
            _ => (INT, BOOL),
        };
        let (left, found) = self.check(left, operands);
        let (right, _) = self.check(right, if matches!(operands, Type::Any) { found } else { operands });
        (Node::Binary(operator, Box::new([left, right])), result)
    }

    fn conditional(&mut self, [condition, then, otherwise]: &'a [Expr; 3], expected: Type) -> (Node, Type) {
        let (condition, _) = self.check(condition, BOOL);
        let (then, found) = self.check(then, expected);
        let (otherwise, found) = self.check(otherwise, if matches!(expected, Type::Any) { found } else { expected });
        (Node::If(Box::new([condition, then, otherwise])), found)
    }

    fn binding(&mut self, variable: &'a ast::Variable, [value, body]: &'a [Expr; 2], expected: Type) -> (Node, Type) {
        let local = self.declare(variable, VariableKind::Let, body.span);
        let (value, _) = self.check(value, Type::Of(local));
        let (body, found) = self.within(std::slice::from_ref(variable), &[local], |it| it.check(body, expected));
        (Node::Let(local, Box::new([value, body])), found)
    }

    fn quantified(&mut self, is_forall: bool, variables: &'a [ast::Variable], body: &'a Expr) -> Node {
        let (quantifier, kind) = match is_forall {
            true => (Quantifier::Forall, VariableKind::Forall),
            false => (Quantifier::Exists, VariableKind::Exists),
        };
        let scope = Span::new(variables.last().map_or(body.span.start, |it| it.name.span.end), body.span.end);
        let locals: Vec<_> = variables.iter().map(|it| self.declare(it, kind, scope)).collect();
        let (body, _) = self.within(variables, &locals, |it| it.check(body, BOOL));
        Node::Quantified(quantifier, locals, Box::new(body))
    }

    fn next_state(&mut self, span: Span, inner: &'a Expr, expected: Type) -> (Node, Type) {
        let keyword = Span::new(span.start, span.start + "new".len());
        let step = usize::from(self.may_shift(1, keyword, "`new`"));
        self.state += step;
        let (node, found) = self.check(inner, expected);
        self.state -= step;
        (Node::Next(Box::new(node)), found)
    }

    /// Whether there is a state `steps` after the current one. If not, it is an error that `subject` asks for it.
    pub(super) fn may_shift(&mut self, steps: usize, span: Span, subject: &str) -> bool {
        let message = if self.legacy_state.is_some() {
            format!("{subject} cannot be mixed with `old` in one declaration")
        } else if self.states < 2 {
            format!("{subject} reads the next state, but {} has no next state", self.noun)
        } else if self.state + steps >= self.states {
            format!("{subject} goes past the next state, which is the last that {} can read", self.noun)
        } else {
            return true;
        };
        self.push(Diagnostic::error("wrong-state", span, message));
        false
    }

    fn old_argument(&self, it: &'a ast::Use) -> Option<&'a Expr> {
        crate::legacy::old_argument(it).filter(|_| self.scope.uses_old)
    }

    fn previous_state(&mut self, keyword: Span, inner: &'a Expr, expected: Type) -> (Node, Type) {
        let outer = self.legacy_state;
        if outer != Some(1) {
            let message = match outer {
                Some(_) => "`old` cannot be nested: this is already the previous state".to_owned(),
                None => format!("`old` reads the previous state, but {} has no previous state", self.noun),
            };
            self.push(Diagnostic::error("wrong-state", keyword, message));
        }
        self.legacy_state = outer.map(|_| 0);
        let result = self.check(inner, expected);
        self.legacy_state = outer;
        result
    }
}
