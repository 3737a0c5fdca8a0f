//! The conditions under which a fact about numbers is looked for: one literal each.

use itertools::Itertools;
use pyv_finite::{Block, Lanes, Truth};
use pyv_logic::{Mutability, Ticks, Value};

use super::Atoms;
use super::scope::{Argument, Scope};

/// One bit for each of a scope's guards.
pub type GuardSet = u128;

#[derive(Clone)]
pub enum Guard {
    Always,
    /// The scope's first two variables differ.
    Distinct,
    /// That a table has such a tuple, or has none. A column with no argument may have any element.
    Tuple {
        table: usize,
        arguments: Vec<Option<Argument>>,
        is_present: bool,
    },
}

impl Guard {
    /// As many as a [`GuardSet`] holds, [`Guard::Always`] first.
    pub fn all(atoms: &Atoms, scope: &Scope) -> Vec<Self> {
        let (space, mut guards) = (&atoms.space, vec![Self::Always]);
        guards.extend(matches!(scope.sorts[..], [a, b, ..] if a == b).then_some(Self::Distinct));
        let tables = atoms.tables().iter().enumerate();
        for (table, it) in tables.filter(|(_, it)| !it.is_number && it.mutability != Mutability::Immutable) {
            let options = it.sorts.iter().map(|&sort| scope.arguments(space, sort).into_iter().map(Some).chain([None]));
            let is_telling = |arguments: &Vec<Option<Argument>>| {
                // A function always has some value.
                let is_trivial = it.is_function && arguments.last() == Some(&None);
                let variables = arguments.iter().filter(|it| matches!(it, Some(Argument::Variable(_))));
                let is_about_scope =
                    variables.clone().count() > 0 || scope.sorts.is_empty() || !arguments.contains(&None);
                !is_trivial && is_about_scope && variables.tuple_combinations().all(|(a, b)| a != b)
            };
            let patterns = options.multi_cartesian_product().take(GuardSet::BITS as usize).filter(is_telling);
            let signed = patterns.cartesian_product([true, false]);
            guards.extend(signed.map(|(arguments, is_present)| Self::Tuple { table, arguments, is_present }));
        }
        guards.truncate(GuardSet::BITS as usize);
        guards
    }

    /// `view` has a table for each of the atoms, and `tuple` an element for each variable of the scope.
    pub fn holds(&self, atoms: &Atoms, view: &Block, tuple: &[Value]) -> Lanes {
        let Self::Tuple { table, arguments, is_present } = self else {
            return Lanes::splat(matches!(self, Self::Always) || tuple[0] != tuple[1]);
        };
        let columns = arguments.iter().zip(&atoms.tables()[*table].sorts).zip(&view.layout.strides[*table]);
        let mut bits = vec![view.layout.offsets[*table]];
        for ((argument, &sort), stride) in columns {
            let elements = argument.map_or(0..view.layout.sizes[sort], |it| it.element(tuple)..it.element(tuple) + 1);
            bits = bits.iter().cartesian_product(elements).map(|(bit, element)| bit + element * stride).collect();
        }
        (TICKS_PER_GUARD + Ticks(bits.len() as u64)).spend();
        bits.iter().fold(Lanes::NONE, |any, &bit| any | view.bits[bit]).signed(*is_present)
    }
}

/// To find the bits of one guard.
const TICKS_PER_GUARD: Ticks = Ticks(80);
