//! The separators one edit away from a given one.

use itertools::Itertools;
use pyv_finite::Table;
use pyv_logic::Quantifier;

use crate::{Atom, Literal, Separator, work};

/// A variable with more occurrences than this has too many ways to split.
const MAX_SPLIT_OCCURRENCES: usize = 8;

impl Separator {
    /// Stronger ones, with one disjunct fewer and some mutable symbol still.
    pub fn without_a_disjunct(&self, tables: &[Table]) -> Vec<Self> {
        let literals = (0..self.clause.len()).map(|index| self.edited(|it| drop(it.clause.remove(index))));
        let cubes = (0..self.cubes.len()).map(|index| self.edited(|it| drop(it.cubes.remove(index))));
        cubes.chain(literals).filter(|it| it.is_mutable(tables)).collect()
    }

    /// Stronger ones, in which some occurrences of an outer variable have a variable of their own.
    /// A smallest counterexample uses one element in several roles, and this tells them apart.
    pub fn with_a_variable_split(&self) -> Vec<Self> {
        let (mut widened, added) = (self.clone(), self.outer.len());
        widened.arguments_mut().filter(|var| **var >= added).for_each(|var| *var += 1);
        let mut splits = Vec::new();
        for (var, &sort) in self.outer.iter().enumerate() {
            let occurrences = widened.arguments_mut().filter(|it| **it == var).count();
            for moved in 1..1_u32 << (occurrences.clamp(1, MAX_SPLIT_OCCURRENCES) - 1) {
                let mut split = widened.clone();
                split.outer.push(sort);
                let places = split.arguments_mut().filter(|it| **it == var).take(MAX_SPLIT_OCCURRENCES).enumerate();
                places.filter(|(index, _)| moved >> index & 1 == 1).for_each(|(_, it)| *it = added);
                splits.push(split);
            }
        }
        splits
    }

    /// Stronger ones, that say one more thing of the existential witnesses, about outer variables in `scope`.
    /// Each comes with the universal formula that says it of every witness.
    pub fn with_a_conjunct(&self, tables: &[Table], scope: &[bool]) -> Vec<(Self, Self)> {
        if self.inner.iter().any(|&(quantifier, _)| quantifier == Quantifier::Forall) {
            return Vec::new();
        }
        let (first_inner, sorts) = (self.outer.len(), self.sorts());
        let in_scope = |atom: &Atom| atom.arguments.iter().all(|&var| var >= first_inner || scope[sorts[var]]);
        let atoms = Atom::all(tables, &sorts).into_iter().filter(|it| it.reaches(first_inner) && in_scope(it));
        let mut base = self.clone();
        base.cubes.extend(base.clause.extract_if(.., |it| it.atom.reaches(first_inner)).map(|it| vec![it]));
        let is_new = |(atom, cube): &(Atom, usize)| base.cubes[*cube].iter().all(|it| it.atom != *atom);
        (atoms.cartesian_product(0..base.cubes.len()).filter(is_new).cartesian_product([true, false]))
            .map(|((atom, cube), positive)| {
                let added = Literal { atom, positive };
                let unless = base.cubes[cube].iter().map(|it| Literal { positive: !it.positive, ..it.clone() });
                let clause = base.clause.iter().cloned().chain(unless).chain([added.clone()]).collect();
                let of_all = Self { outer: sorts.clone(), inner: Vec::new(), clause, cubes: Vec::new() };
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
