//! The typed syntax tree.

use crate::{Diagnostic, Span, Token};

/// A parsed text. It has a tree however broken the text is.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub declarations: Vec<Declaration>,
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
}

/// The text is empty where the user has yet to type the name.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub name: Option<Name>,
    pub span: Span,
    /// The keywords and the name.
    pub head: Span,
    /// It has a syntax error, so its tree is a guess and may leave out its end.
    pub is_broken: bool,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Sort(Vec<Annotation>),
    Symbol(Symbol),
    Formula(Formula),
    Definition(Definition),
    Trace {
        expects_sat: bool,
        components: Vec<Component>,
    },
    Fbii(Vec<FbiiStep>),
    Automaton,
    /// Too broken to tell.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    pub name: Name,
    pub arguments: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub is_mutable: bool,
    pub arguments: Vec<Name>,
    /// `None` for a relation.
    pub result: Option<Name>,
    pub annotations: Vec<Annotation>,
    pub derived: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub role: Role,
    /// The legacy keyword `sketch`.
    pub sketch: Option<Span>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Axiom,
    Init,
    Safety,
    Invariant,
    Theorem { states: usize },
}

/// A definition or a transition.
#[derive(Clone, Debug)]
pub struct Definition {
    pub is_transition: bool,
    pub states: usize,
    pub parameters: Vec<Variable>,
    pub modifies: Vec<Name>,
    /// The whole `modifies` clause, or the `=` that stands in its place.
    pub clause: Span,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub sort: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub kind: ComponentKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ComponentKind {
    Assert(Expr),
    AssertInit,
    AnyTransition,
    Calls(Vec<Call>),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Name,
    /// The inner `None` is `*`.
    pub arguments: Option<Vec<Option<Expr>>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct FbiiStep {
    pub is_forward: bool,
    pub name: Option<Name>,
    pub prophecy: Option<Vec<Variable>>,
    pub claims: Vec<ProofItem>,
    pub by: Option<Vec<ProofItem>>,
    pub span: Span,
    pub head: Span,
}

#[derive(Clone, Debug)]
pub struct ProofItem {
    pub kind: ProofItemKind,
    pub name: Option<Name>,
    pub span: Span,
    pub head: Span,
}

#[derive(Clone, Debug)]
pub enum ProofItemKind {
    Claim(Expr),
    Default,
    Select(Expr),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Bool(bool),
    Int(i64),
    Use(Use),
    New(Box<Expr>),
    Not(Box<Expr>),
    Parenthesized(Box<Expr>),
    /// After a spare `&` or `|`.
    Spare(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Distinct(Vec<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    /// The value, then the body.
    Let(Box<Variable>, Box<[Expr; 2]>),
    Quantified {
        is_forall: bool,
        variables: Vec<Variable>,
        body: Box<Expr>,
    },
    /// Not typed yet, or past a limit.
    Missing,
}

/// A name, with its primes and arguments.
#[derive(Clone, Debug)]
pub struct Use {
    pub name: Name,
    pub primes: usize,
    pub arguments: Option<Vec<Expr>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
}

impl Role {
    pub fn states(self) -> usize {
        match self {
            Self::Axiom => 0,
            Self::Theorem { states } => states,
            _ => 1,
        }
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Axiom => "axiom",
            Self::Init => "init",
            Self::Safety => "safety",
            Self::Invariant => "invariant",
            Self::Theorem { .. } => "theorem",
        }
    }
}

impl Declaration {
    /// The outermost expressions, in order.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            DeclarationKind::Symbol(symbol) => symbol.derived.iter().collect(),
            DeclarationKind::Formula(Formula { body, .. }) | DeclarationKind::Definition(Definition { body, .. }) => {
                vec![body]
            }
            DeclarationKind::Trace { components, .. } => components.iter().flat_map(Component::expressions).collect(),
            DeclarationKind::Fbii(steps) => {
                steps.iter().flat_map(FbiiStep::items).filter_map(ProofItem::body).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Component {
    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            ComponentKind::Assert(body) => vec![body],
            ComponentKind::Calls(calls) => calls.iter().flat_map(|call| &call.arguments).flatten().flatten().collect(),
            _ => Vec::new(),
        }
    }
}

impl FbiiStep {
    pub fn items(&self) -> impl Iterator<Item = &ProofItem> {
        self.claims.iter().chain(self.by.iter().flatten())
    }
}

impl ProofItem {
    pub fn body(&self) -> Option<&Expr> {
        match &self.kind {
            ProofItemKind::Claim(body) | ProofItemKind::Select(body) => Some(body),
            ProofItemKind::Default => None,
        }
    }
}

impl Expr {
    pub fn children(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Missing => &[],
            ExprKind::Use(it) => it.arguments.as_deref().unwrap_or_default(),
            ExprKind::New(body)
            | ExprKind::Not(body)
            | ExprKind::Parenthesized(body)
            | ExprKind::Spare(body)
            | ExprKind::Quantified { body, .. } => std::slice::from_ref(body),
            ExprKind::And(parts) | ExprKind::Or(parts) | ExprKind::Distinct(parts) => parts,
            ExprKind::Binary(_, parts) | ExprKind::Let(_, parts) => &parts[..],
            ExprKind::If(parts) => &parts[..],
        }
    }

    /// This expression and all inside it, outermost first and left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.children().iter().rev());
            Some(next)
        })
    }

    pub fn as_use(&self) -> Option<&Use> {
        match &self.kind {
            ExprKind::Use(it) => Some(it),
            _ => None,
        }
    }
}
