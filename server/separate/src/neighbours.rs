//! The separators one edit away from a given one.

use itertools::Itertools;
use pyv_finite::Table;
use pyv_logic::Quantifier;

use crate::{Atom, Literal, Separator, Usage, work};

/// A variable with more occurrences than this has too many ways to split.
const MAX_SPLIT_OCCURRENCES: usize = 8;

impl Separator {
    /// Stronger ones, with one disjunct fewer and some mutable symbol still.
    pub fn without_a_disjunct(&self, tables: &[Table]) -> Vec<Self> {
        let literals = (0..self.clause.len()).map(|index| self.edited(|it| drop(it.clause.remove(index))));
        let cubes = (0..self.cubes.len()).map(|index| self.edited(|it| drop(it.cubes.remove(index))));
        cubes.chain(literals).filter(|it| it.is_mutable(tables)).collect()
    }

    /// With another literal in place of one, by its position among [`Separator::literals`]. It reads the same variables.
    pub fn with_literal(&self, index: usize, literal: Literal) -> Self {
        let mut copy = self.clone();
        copy.clause
            .iter_mut()
            .chain(copy.cubes.iter_mut().flatten())
            .skip(index)
            .take(1)
            .for_each(|it| *it = literal.clone());
        copy
    }

    /// Stronger ones, in which some occurrences of an outer variable have a variable of their own.
    /// A smallest counterexample uses one element in several roles, and this tells them apart.
    pub fn with_a_variable_split(&self) -> Vec<Self> {
        let mut splits = Vec::new();
        for (var, &variable) in self.outer.iter().enumerate().filter(|(_, it)| it.named.is_none()) {
            let mut widened = self.clone();
            let added = widened.add_variable(variable);
            let occurrences = widened.arguments_mut().filter(|it| **it == var).count();
            for moved in 1..1_u32 << (occurrences.clamp(1, MAX_SPLIT_OCCURRENCES) - 1) {
                let mut split = widened.clone();
                let places = split.arguments_mut().filter(|it| **it == var).take(MAX_SPLIT_OCCURRENCES).enumerate();
                places.filter(|(index, _)| moved >> index & 1 == 1).for_each(|(_, it)| *it = added);
                splits.push(split);
            }
        }
        splits
    }

    /// Stronger ones, that say of every value of an enumeration what this one says of one.
    pub fn with_a_value_quantified(&self, tables: &[Table]) -> Vec<Self> {
        // Among the values of functions alone, that would only say that two of them differ.
        let is_argument = |var: usize| {
            let mut literals = self.literals().filter(|it| it.atom.named_result(tables, &self.outer) != Some(var));
            literals.any(|it| it.atom.arguments.contains(&var))
        };
        let named = self.outer.iter().positions(|it| it.named.is_some()).filter(|&var| is_argument(var));
        named.map(|var| self.edited(|it| it.outer[var].named = None)).collect()
    }

    /// Stronger ones, that say one more thing of the existential witnesses, about outer variables in `scope`.
    /// Each comes with the universal formula that says it of every witness.
    pub fn with_a_conjunct(&self, tables: &[Table], usage: &[Usage], scope: &[bool]) -> Vec<(Self, Self)> {
        if self.inner.is_empty() || self.inner.iter().any(|&(quantifier, _)| quantifier == Quantifier::Forall) {
            return Vec::new();
        }
        let (first_inner, variables) = (self.outer.len(), self.variables());
        let is_of_witness = |atom: &Atom| {
            atom.reaches(first_inner) && atom.is_in_scope(&self.outer, scope) && atom.may_go_anywhere(usage)
        };
        let atoms = Atom::all(tables, &variables).into_iter().filter(is_of_witness);
        let mut base = self.clone();
        base.cubes.extend(base.clause.extract_if(.., |it| it.atom.reaches(first_inner)).map(|it| vec![it]));
        let is_new = |(atom, cube): &(Atom, usize)| base.cubes[*cube].iter().all(|it| it.atom != *atom);
        (atoms.cartesian_product(0..base.cubes.len()).filter(is_new).cartesian_product([true, false]))
            .map(|((atom, cube), positive)| {
                let added = Literal { atom, positive };
                let unless = base.cubes[cube].iter().map(|it| Literal { positive: !it.positive, ..it.clone() });
                let clause = base.clause.iter().cloned().chain(unless).chain([added.clone()]).collect();
                let of_all = Self { outer: variables.clone(), inner: Vec::new(), clause, cubes: Vec::new() };
                (base.edited(|it| it.cubes[cube].push(added)), of_all.tidy())
            })
            .collect()
    }

    fn is_mutable(&self, tables: &[Table]) -> bool {
        self.literals().any(|it| it.atom.is_mutable(tables))
    }

    fn edited(&self, edit: impl FnOnce(&mut Self)) -> Self {
        work::REFUTER.spend();
        let mut copy = self.clone();
        edit(&mut copy);
        copy.tidy()
    }
}
