//! The sorts and symbols of a model.

use serde::{Deserialize, Serialize};

use crate::{Value, Var};

/// An index into [`Signature::sorts`].
pub type SortId = usize;
/// An index into [`Signature::symbols`].
pub type SymbolId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Sort {
    Bool,
    Int,
    Named(SortId),
}

impl Sort {
    /// Whether it has this value, where the named sorts have these sizes.
    pub fn has(self, value: Value, sizes: &[usize]) -> bool {
        match self {
            Self::Bool => (0..2).contains(&value),
            Self::Int => true,
            Self::Named(sort) => (0..sizes[sort] as Value).contains(&value),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Mutability {
    Immutable,
    Mutable,
    /// Mutable, constrained by a formula in every state, and never framed.
    Derived,
}

/// `@name(arguments)`, without the `@`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Annotation {
    pub name: String,
    pub arguments: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SortDecl {
    pub name: String,
    pub annotations: Vec<Annotation>,
}

/// A relation (its result is `bool`), a constant (it has no arguments) or a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    pub name: String,
    pub arguments: Vec<SortId>,
    pub result: Sort,
    pub mutability: Mutability,
    pub annotations: Vec<Annotation>,
}

impl Symbol {
    pub fn is_mutable(&self) -> bool {
        self.mutability != Mutability::Immutable
    }

    pub fn annotation(&self, name: &str) -> Option<&Annotation> {
        self.annotations.iter().find(|it| it.name == name)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub sorts: Vec<SortDecl>,
    pub symbols: Vec<Symbol>,
}

impl Signature {
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "bool",
            Sort::Int => "int",
            Sort::Named(id) => &self.sorts[id].name,
        }
    }

    /// One for each of the symbol's arguments, with ids from `first_id` on.
    pub fn variables_for(&self, symbol: SymbolId, first_id: u32) -> Vec<Var> {
        let variable = |(&sort, id): (&SortId, u32)| Var { id, sort: Sort::Named(sort), name: format!("X{id}").into() };
        self.symbols[symbol].arguments.iter().zip(first_id..).map(variable).collect()
    }

    pub fn find_sort(&self, name: &str) -> Option<SortId> {
        self.sorts.iter().position(|it| it.name == name)
    }

    pub fn find_symbol(&self, name: &str) -> Option<SymbolId> {
        self.symbols.iter().position(|it| it.name == name)
    }
}
