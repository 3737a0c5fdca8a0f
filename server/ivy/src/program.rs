//! A whole model with its names resolved and its types known, before any isolate has chosen a part of it.
//!
//! Its terms are those of `pyv_logic` over a vocabulary of its own: a named sort is a [`Type`], even if some isolate
//! interprets it, and a symbol is a [`Symbol`], which may be local to an action.

use std::collections::BTreeMap;

use pyv_logic::{Sort, Term, Var};
use pyv_model::Place;
use pyv_syntax::Span;
use rustc_hash::FxHashMap;

use crate::expand::Braces;
use crate::expand::tree::Tree;
use crate::syntax::ast::{CheckKind, Extreme, MonitorKind, Role, Theory};

/// An index into [`Vocabulary::types`].
pub type TypeId = usize;
/// An index into [`Vocabulary::symbols`].
pub type SymbolId = usize;
/// An index into [`Program::actions`].
pub type ActionId = usize;
/// An index into [`Program::facts`].
pub type FactId = usize;
/// An index into [`Program::checks`].
pub type CheckId = usize;

/// The `state` of a symbol under `old`.
pub const OLD: usize = 1;

#[derive(Debug, Default)]
pub struct Program {
    pub vocabulary: Vocabulary,
    pub tree: Tree,
    pub braces: FxHashMap<String, Braces>,
    pub facts: Vec<Fact>,
    pub definitions: BTreeMap<SymbolId, Definition>,
    pub interpretations: Vec<Interpretation>,
    /// Monitors and initializers are among them.
    pub actions: Vec<Action>,
    pub checks: Vec<Check>,
    pub initializers: Vec<ActionId>,
    pub exports: Vec<ActionId>,
    /// With `this`, declared or not.
    pub isolates: Vec<Isolate>,
}

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub types: Vec<Type>,
    pub symbols: Vec<Symbol>,
    /// By full name. Locals are not in it.
    pub entries: BTreeMap<String, Entry>,
    pub type_ids: BTreeMap<String, TypeId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Symbol(SymbolId),
    Action(ActionId),
    /// Its declaration has an error, so nothing is held against its uses.
    Broken,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub name: String,
    /// Those of an enumerated type.
    pub values: Vec<SymbolId>,
    pub origin: Origin,
}

/// Where something is declared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    /// In the main file.
    pub place: Place,
    /// Its position among all declarations, once modules and includes are unfolded.
    pub order: usize,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    /// Their ids are their positions.
    pub parameters: Vec<Var>,
    pub result: Sort,
    pub kind: SymbolKind,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Declared,
    /// Of an enumerated type.
    Value,
    /// A parameter, a result or a local variable.
    Local,
    /// Every type has each numeral and each operator, which mean nothing until the type is interpreted.
    Numeral(String),
    Operator(Operator),
    /// `<=`, which is always this `<` or equality.
    OrEqual(SymbolId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Less,
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// An axiom, a property or an invariant.
#[derive(Debug)]
pub struct Fact {
    pub role: Role,
    /// Its full name, made up if it has no label.
    pub label: String,
    pub is_labelled: bool,
    pub formula: Term,
    pub origin: Origin,
    /// Whether the text of the main file has it outside every object and module.
    pub is_at_top: bool,
}

#[derive(Debug)]
pub struct Definition {
    pub label: String,
    pub parameters: Vec<Var>,
    pub body: Term,
    pub origin: Origin,
}

#[derive(Debug)]
pub struct Interpretation {
    pub label: String,
    pub of: TypeId,
    pub theory: Theory,
}

#[derive(Debug, Default)]
pub struct Action {
    pub name: String,
    /// A monitor has the very symbols of the action that it monitors. One symbol may be a parameter and a result.
    pub parameters: Vec<SymbolId>,
    pub results: Vec<SymbolId>,
    pub body: Vec<Statement>,
    /// In the order of their declarations.
    pub monitors: Vec<(MonitorKind, ActionId)>,
    pub origin: Origin,
}

/// An `assume`, `assert`, `require` or `ensure`.
#[derive(Debug)]
pub struct Check {
    pub kind: CheckKind,
    pub label: Option<String>,
    /// The action that it is in or monitors, for people.
    pub owner: String,
    pub formula: Term,
    pub origin: Origin,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// In the main file.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Check(CheckId),
    /// An argument is a variable, which stands for every value, or has none in it. No value is `*`.
    Assign {
        symbol: SymbolId,
        arguments: Vec<Term>,
        value: Option<Term>,
    },
    /// A local with any value, until its block ends.
    Declare(SymbolId),
    /// It declares the locals that take the results.
    Call {
        action: ActionId,
        arguments: Vec<Term>,
        results: Vec<SymbolId>,
    },
    Block(Vec<Statement>),
    If {
        condition: Condition,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
}

#[derive(Debug)]
pub enum Condition {
    Formula(Term),
    Either,
    /// `extreme` has the index and the `<` of its type.
    Some {
        locals: Vec<SymbolId>,
        formula: Term,
        extreme: Option<(Extreme, Term, SymbolId)>,
    },
}

#[derive(Debug)]
pub struct Isolate {
    pub name: String,
    pub is_trusted: bool,
    pub verified: Vec<String>,
    pub with: Vec<String>,
    pub origin: Origin,
}

impl Vocabulary {
    pub fn sort_name(&self, sort: Sort) -> &str {
        if let Sort::Named(id) = sort { &self.types[id].name } else { "bool" }
    }

    pub fn add(&mut self, symbol: Symbol) -> SymbolId {
        if symbol.kind != SymbolKind::Local {
            self.entries.insert(symbol.name.clone(), Entry::Symbol(self.symbols.len()));
        }
        self.symbols.push(symbol);
        self.symbols.len() - 1
    }
}

impl Action {
    pub fn implementation(&self) -> Option<ActionId> {
        self.monitors.iter().find(|it| it.0 == MonitorKind::Implement).map(|it| it.1)
    }

    /// Each statement, and those within it.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        let mut pending: Vec<&Statement> = self.body.iter().rev().collect();
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match &next.kind {
                StatementKind::Block(inner) => pending.extend(inner.iter().rev()),
                StatementKind::If { then, otherwise, .. } => pending.extend(then.iter().chain(otherwise).rev()),
                _ => {}
            }
            Some(next)
        })
    }

    pub fn calls(&self) -> impl Iterator<Item = (ActionId, Span)> {
        self.statements().filter_map(|it| {
            if let StatementKind::Call { action, .. } = it.kind { Some((action, it.span)) } else { None }
        })
    }

    /// What it assigns itself, locals included.
    pub fn assignments(&self) -> impl Iterator<Item = (SymbolId, Span)> {
        self.statements().filter_map(|it| {
            if let StatementKind::Assign { symbol, .. } = it.kind { Some((symbol, it.span)) } else { None }
        })
    }

    pub fn checks(&self) -> impl Iterator<Item = CheckId> {
        self.statements().filter_map(|it| if let StatementKind::Check(id) = it.kind { Some(id) } else { None })
    }
}

impl Statement {
    /// Those that it reads, without those of the statements within it.
    pub fn terms<'a>(&'a self, program: &'a Program) -> Vec<&'a Term> {
        match &self.kind {
            StatementKind::Check(id) => vec![&program.checks[*id].formula],
            StatementKind::Assign { arguments, value, .. } => arguments.iter().chain(value).collect(),
            StatementKind::Call { arguments, .. } => arguments.iter().collect(),
            StatementKind::If { condition: Condition::Formula(formula), .. } => vec![formula],
            StatementKind::If { condition: Condition::Some { formula, extreme, .. }, .. } => {
                std::iter::once(formula).chain(extreme.iter().map(|it| &it.1)).collect()
            }
            StatementKind::If { .. } | StatementKind::Declare(_) | StatementKind::Block(_) => Vec::new(),
        }
    }
}
