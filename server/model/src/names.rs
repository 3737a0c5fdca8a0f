//! What each name in a text refers to, for the editor. A file with errors has all of this too.

use pyv_logic::{Mutability, Sort, SymbolId};
use pyv_syntax::Span;
use pyv_syntax::ast::Role;

/// A declared sort. Its index is its `SortId`.
#[derive(Clone, Debug)]
pub struct SortName {
    pub name: String,
    pub span: Span,
    /// An index into the file's declarations.
    pub declaration: usize,
}

/// A name that is visible in the whole file, other than a sort's. A sort is `None` where an error hides it.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub span: Span,
    /// An index into the file's declarations.
    pub declaration: usize,
    pub kind: GlobalKind,
    pub parameters: Vec<Option<Sort>>,
    pub result: Option<Sort>,
    /// Its declaration has a syntax error, so nothing is held against its uses.
    pub(crate) is_broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobalKind {
    Relation(SymbolId, Mutability),
    Constant(SymbolId, Mutability),
    Function(SymbolId, Mutability),
    Definition { states: usize },
    Transition,
    Formula(Role),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Its binder, or its first use if it is implicit.
    pub span: Span,
    /// Where it can be used.
    pub scope: Span,
    pub kind: VariableKind,
    pub sort: Option<Sort>,
    pub is_annotated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Parameter,
    Prophecy,
    Forall,
    Exists,
    Let,
    /// In capitals, and universally quantified over the whole formula.
    Implicit,
}

/// An index into the sorts, the globals or the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Sort(usize),
    Global(usize),
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub target: Target,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declare,
    Read,
    /// A mutable symbol or a definition, read in the next state.
    ReadNext,
    /// In a `modifies` clause.
    Modify,
}

impl GlobalKind {
    pub fn symbol(self) -> Option<(SymbolId, Mutability)> {
        match self {
            Self::Relation(id, mutability) | Self::Constant(id, mutability) | Self::Function(id, mutability) => {
                Some((id, mutability))
            }
            _ => None,
        }
    }

    /// How many states a use of it needs.
    pub fn states(self) -> usize {
        match self {
            Self::Definition { states } | Self::Formula(Role::Theorem { states }) => states,
            Self::Transition => 2,
            Self::Unknown => 0,
            _ => usize::from(self.symbol().is_none_or(|it| it.1 != Mutability::Immutable)),
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Relation(..) => "a relation",
            Self::Constant(..) => "a constant",
            Self::Function(..) => "a function",
            Self::Definition { .. } => "a definition",
            Self::Transition => "a transition",
            Self::Formula(Role::Axiom) => "an axiom",
            Self::Formula(Role::Init) => "an initial condition",
            Self::Formula(Role::Safety) => "a safety property",
            Self::Formula(Role::Invariant) => "an invariant",
            Self::Formula(Role::Theorem { .. }) => "a theorem",
            Self::Unknown => "a declaration",
        }
    }
}

/// Whether a free name like this is a universally quantified variable.
pub fn is_implicit(name: &str) -> bool {
    name.bytes().any(|it| it.is_ascii_uppercase()) && !name.bytes().any(|it| it.is_ascii_lowercase())
}
