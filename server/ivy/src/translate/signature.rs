//! The sorts and symbols of the transition system, and which of the program's each stands for.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pyv_logic::{Annotation, Mutability, Signature, Sort, SortDecl, SortId, Term};

use super::world::World;
use crate::program::{Origin, Program, SymbolId, SymbolKind, TypeId};

/// Marks the second copy of a symbol whose type is interpreted in some worlds and not in others.
pub const INTERPRETED_COPY: &str = "@int";

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub signature: Signature,
    pub sort_origins: Vec<Origin>,
    pub symbol_origins: Vec<Origin>,
    /// Without the types that every world interprets.
    sorts: BTreeMap<TypeId, SortId>,
    /// By the sort of the result too, which may differ between worlds.
    symbols: BTreeMap<(SymbolId, Sort), usize>,
    /// For each world, the flag that is true in it. With one world there is none.
    pub flags: Vec<usize>,
}

impl Layout {
    /// Nothing in it depends on the order in which formulas use numerals and operators, so a new lemma does not change it.
    pub fn new(program: &Program, worlds: &[&World], mutable: &BTreeSet<SymbolId>) -> Self {
        let (vocabulary, mut layout) = (&program.vocabulary, Self::default());
        let mut needed: BTreeSet<(SymbolId, Sort)> = BTreeSet::new();
        for (id, declared) in vocabulary.types.iter().enumerate() {
            if worlds.iter().any(|it| !it.theories.contains_key(&id)) {
                let printer = Annotation { name: "printed_by".into(), arguments: vec!["const_printer".into()] };
                let annotations = Vec::from_iter((!declared.values.is_empty()).then_some(printer));
                let sort = layout.signature.sorts.len();
                layout.sorts.insert(id, sort);
                layout.signature.sorts.push(SortDecl { name: declared.name.clone(), annotations });
                layout.sort_origins.push(declared.origin);
                needed.extend(declared.values.iter().map(|&it| (it, Sort::Named(sort))));
            }
        }
        for world in worlds {
            // The only world has all that is declared, for lemmas to use and for `pyv import` to keep.
            let is_declared = |&it: &SymbolId| worlds.len() == 1 && vocabulary.symbols[it].kind == SymbolKind::Declared;
            let is_statable =
                |&it: &SymbolId| world.is_uninterpreted(program, it) && world.bad_argument(program, it).is_none();
            let all = (0..vocabulary.symbols.len())
                .filter(is_declared)
                .filter(is_statable)
                .chain(world.symbols.iter().copied());
            needed.extend(all.map(|it| (it, layout.sort(world, vocabulary.symbols[it].result))));
        }
        let rank = |&(id, result): &(SymbolId, Sort)| {
            let symbol = &vocabulary.symbols[id];
            let is_overloaded = !matches!(symbol.kind, SymbolKind::Declared | SymbolKind::Value);
            (symbol.origin.order, is_overloaded.then_some(&symbol.name), id, std::cmp::Reverse(result))
        };
        let mut previous = None;
        for (id, result) in needed.into_iter().sorted_by_key(rank) {
            let symbol = &vocabulary.symbols[id];
            let name =
                format!("{}{}", symbol.name, if previous.replace(id) == Some(id) { INTERPRETED_COPY } else { "" });
            let sort_of = |sort: Sort| if let Sort::Named(id) = sort { layout.sorts.get(&id).copied() } else { None };
            let arguments = symbol.parameters.iter().filter_map(|it| sort_of(it.sort)).collect();
            let mutability = if mutable.contains(&id) { Mutability::Mutable } else { Mutability::Immutable };
            let added = layout.add(name, arguments, result, mutability, symbol.origin);
            layout.symbols.insert((id, result), added);
        }
        for world in worlds.iter().filter(|_| worlds.len() > 1) {
            let origin = Origin { place: pyv_model::Place { span: world.head, head: world.head }, order: 0 };
            let flag =
                layout.add(format!("isolate.{}", world.name), Vec::new(), Sort::Bool, Mutability::Immutable, origin);
            layout.flags.push(flag);
        }
        layout
    }

    pub fn add(
        &mut self,
        name: String,
        arguments: Vec<SortId>,
        result: Sort,
        mutability: Mutability,
        origin: Origin,
    ) -> usize {
        self.signature.symbols.push(pyv_logic::Symbol { name, arguments, result, mutability, annotations: Vec::new() });
        self.symbol_origins.push(origin);
        self.signature.symbols.len() - 1
    }

    /// `stem`, with a number after it if a symbol has that name.
    pub fn unused_name(&self, stem: &str) -> String {
        let taken: BTreeSet<&str> =
            self.signature.symbols.iter().map(|it| it.name.as_str()).filter(|it| it.starts_with(stem)).collect();
        let mut names = std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|it| !taken.contains(it.as_str())).unwrap_or_default()
    }

    /// The system's sort for one of the program's.
    pub fn sort(&self, world: &World, sort: Sort) -> Sort {
        match sort {
            Sort::Named(id) if world.theories.contains_key(&id) => Sort::Int,
            Sort::Named(id) => Sort::Named(self.sorts[&id]),
            other => other,
        }
    }

    /// The system's symbol for one of the program's, which has a result of type `result`.
    pub fn symbol(&self, world: &World, id: SymbolId, result: Sort) -> Option<usize> {
        self.symbols.get(&(id, self.sort(world, result))).copied()
    }

    /// That a run is in one of these worlds.
    pub fn is_in(&self, worlds: &[usize]) -> Term {
        if worlds.len() >= self.flags.len() {
            return Term::Bool(true);
        }
        Term::or(worlds.iter().map(|&it| Term::app(self.flags[it], 0, Vec::new())))
    }
}
