//! The typed syntax tree of an Ivy file.

use pyv_syntax::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Names with dots between them. Never empty. The first may be `this`.
pub type Path = Vec<Name>;

pub fn span_of(path: &[Name]) -> Span {
    path[0].span.to(path[path.len() - 1].span)
}

pub fn dotted(path: &[Name]) -> String {
    path.iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(".")
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub sort: Option<Path>,
}

#[derive(Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
    /// Its keyword, and its name or label: the part to underline.
    pub head: Span,
}

#[derive(Debug)]
pub enum DeclarationKind {
    Include(Name),
    Type {
        name: Name,
        values: Vec<Name>,
    },
    /// With a body, it defines the symbol too.
    Symbol(Symbol),
    /// Of a symbol that is declared elsewhere.
    Definition {
        label: Option<Name>,
        symbol: Symbol,
    },
    Formula {
        role: Role,
        label: Option<Name>,
        body: Expr,
    },
    Interpret {
        name: Path,
        theory: Theory,
    },
    Alias {
        name: Name,
        target: Path,
    },
    Module(Module),
    Instance(Instance),
    Object {
        name: Name,
        parameters: Vec<Binder>,
        body: Body,
    },
    /// With a body, it declares the one object that it verifies.
    Isolate {
        name: Name,
        is_trusted: bool,
        parameters: Vec<Binder>,
        body: Option<Body>,
        verified: Vec<Path>,
        with: Vec<Path>,
    },
    Section(Section, Body),
    Action {
        name: Name,
        is_exported: bool,
        code: Code,
    },
    Monitor {
        kind: MonitorKind,
        target: Path,
        code: Code,
    },
    Initializer(Code),
    Export(Path),
    Import(Path),
}

#[derive(Debug)]
pub struct Symbol {
    /// An operator is a name here.
    pub name: Path,
    pub is_relation: bool,
    pub parameters: Vec<Binder>,
    pub sort: Option<Path>,
    pub body: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Axiom,
    Property,
    Invariant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theory {
    Int,
    Nat,
    /// Unsigned, with this many bits.
    Bits(u32),
}

#[derive(Debug)]
pub struct Module {
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: Body,
}

#[derive(Debug)]
pub struct Instance {
    /// Without one, the module's declarations stand where the instance does.
    pub name: Option<Name>,
    pub parameters: Vec<Binder>,
    pub module: Path,
    /// A variable, an operator or a truth value is a name here.
    pub arguments: Vec<Path>,
}

#[derive(Debug)]
pub struct Body {
    /// It starts with `...`, and adds to an object that is declared above.
    pub is_continuation: bool,
    pub declarations: Vec<Declaration>,
    /// With the braces.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Specification,
    Implementation,
    Private,
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonitorKind {
    Before,
    After,
    Implement,
}

#[derive(Debug)]
pub struct Code {
    pub parameters: Vec<Binder>,
    pub results: Vec<Binder>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Check {
        kind: CheckKind,
        label: Option<Name>,
        head: Span,
        body: Expr,
    },
    /// Without a value, to `*`.
    Assign {
        target: Expr,
        value: Option<Expr>,
    },
    Call {
        targets: Vec<Expr>,
        call: Expr,
    },
    /// In scope until its block ends.
    Var {
        binder: Binder,
        parameters: Vec<Binder>,
        value: Option<Expr>,
    },
    Block(Vec<Statement>),
    If {
        condition: Condition,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckKind {
    Assume,
    Assert,
    Require,
    Ensure,
}

impl CheckKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Assume => "assume",
            Self::Assert => "assert",
            Self::Require => "require",
            Self::Ensure => "ensure",
        }
    }
}

#[derive(Debug)]
pub enum Condition {
    Formula(Expr),
    /// `*`.
    Either,
    Some {
        binders: Vec<Binder>,
        body: Expr,
        extreme: Option<(Extreme, Expr)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Least,
    Greatest,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Bool(bool),
    Variable(Name),
    /// `a(x).b(y)` is `a.b(x, y)`, and `x < y` is `<(x, y)`.
    Apply {
        path: Path,
        arguments: Vec<Expr>,
        is_old: bool,
    },
    /// `X.next`, whose first names depend on the type of `base`.
    Method {
        base: Box<Expr>,
        path: Path,
        arguments: Vec<Expr>,
    },
    Ascription(Box<Expr>, Path),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Iff(Box<Expr>, Box<Expr>),
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Quantified(pyv_logic::Quantifier, Vec<Binder>, Box<Expr>),
}

impl DeclarationKind {
    /// The declarations in its braces.
    pub fn members(&self) -> &[Declaration] {
        match self {
            Self::Module(Module { body, .. })
            | Self::Object { body, .. }
            | Self::Isolate { body: Some(body), .. }
            | Self::Section(_, body) => &body.declarations,
            _ => &[],
        }
    }
}
