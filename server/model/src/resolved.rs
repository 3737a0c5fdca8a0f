//! Formulas with their names resolved, before definitions and `let` are expanded.

use std::sync::Arc;

use pyv_logic::{Quantifier, Sort, SymbolId};
use pyv_syntax::Span;
use pyv_syntax::ast::Operator;

/// An index into [`Body::locals`].
pub(crate) type Local = usize;
/// An index into the scope's bodies. A declaration's body has the declaration's index.
pub(crate) type BodyId = usize;

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Bool(bool),
    Int(i64),
    Local(Local),
    /// `shift` moves the symbol to a later state, but not its arguments.
    Symbol {
        symbol: SymbolId,
        shift: usize,
        arguments: Vec<Node>,
        span: Span,
    },
    /// `shift` moves the body. Arguments passed by value are read in the state of the call.
    Call {
        body: BodyId,
        shift: usize,
        by_value: bool,
        arguments: Vec<Node>,
        span: Span,
    },
    Next(Box<Node>),
    Not(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Distinct(Vec<Node>),
    Binary(Operator, Box<[Node; 2]>),
    If(Box<[Node; 3]>),
    Let(Local, Box<[Node; 2]>),
    Quantified(Quantifier, Vec<Local>, Box<Node>),
}

/// Stands for an expression with an error. It is never expanded.
pub(crate) const INVALID: Node = Node::Bool(true);

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub node: Node,
    /// The parameters come first.
    pub locals: Vec<(Arc<str>, Sort)>,
    pub parameters: usize,
    pub states: usize,
    pub mentions_mutable: bool,
    /// Neither it nor anything that it calls has an error.
    pub is_sound: bool,
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Local(_) => &[],
            Self::Symbol { arguments: parts, .. }
            | Self::Call { arguments: parts, .. }
            | Self::And(parts)
            | Self::Or(parts)
            | Self::Distinct(parts) => parts,
            Self::Next(body) | Self::Not(body) | Self::Quantified(_, _, body) => std::slice::from_ref(body),
            Self::Binary(_, parts) | Self::Let(_, parts) => &parts[..],
            Self::If(parts) => &parts[..],
        }
    }
}
