//! Looks for a state and an assignment that make a separator false, a block of states at a time.

use pyv_finite::{States, Truth};
use pyv_logic::{Quantifier, SortId};

use crate::{Literal, Separator, work};

/// A separator, arranged so that each disjunct is tested as soon as its variables have values.
pub struct Refuter<'a> {
    separator: &'a Separator,
    /// The outer variables that several disjuncts read, in the order of the loops.
    loops: Vec<(usize, SortId)>,
    /// The disjuncts to test at each depth of the loops.
    tests: Vec<Vec<Test<'a>>>,
    /// Those that read an inner variable.
    inner: Vec<&'a [Literal]>,
    values: Vec<usize>,
    /// The literals evaluated since the work was last charged.
    evaluated: usize,
}

/// A disjunct that reads no inner variable.
struct Test<'a> {
    cube: &'a [Literal],
    /// The variables that nothing else reads, such as the fields of a message that do not matter. Each is a
    /// loop around this disjunct alone, so their costs add up instead of multiplying.
    own: Vec<(usize, SortId)>,
}

fn reads(cube: &[Literal]) -> impl Iterator<Item = usize> + Clone {
    cube.iter().flat_map(|it| &it.atom.arguments).copied()
}

impl<'a> Refuter<'a> {
    pub fn new(separator: &'a Separator) -> Self {
        work::REFUTER.spend();
        let (outer, first_inner) = (&separator.outer, separator.outer.len());
        let disjuncts = separator.clause.chunks(1).chain(separator.cubes.iter().map(Vec::as_slice));
        let (inner, mut waiting): (Vec<_>, Vec<_>) = disjuncts.partition(|it| reads(it).any(|var| var >= first_inner));
        let is_quantified = |var: usize| var < first_inner && outer[var].named.is_none();
        let readers =
            |var: usize, among: &[&[Literal]]| among.iter().filter(|it| reads(it).any(|it| it == var)).count();
        let is_shared: Vec<bool> = (0..first_inner + separator.inner.len())
            .map(|var| is_quantified(var) && (readers(var, &inner) > 0 || readers(var, &waiting) > 1))
            .collect();
        let test = |cube: &'a [Literal]| {
            let is_own = |&var: &usize| is_quantified(var) && !is_shared[var] && reads(cube).any(|it| it == var);
            Test { cube, own: (0..first_inner).filter(is_own).map(|var| (var, outer[var].sort)).collect() }
        };
        let (mut loops, mut tests): (Vec<(usize, SortId)>, _) = (Vec::new(), Vec::new());
        loop {
            let is_unbound = |&var: &usize| is_shared[var] && loops.iter().all(|it| it.0 != var);
            let missing = |cube: &[Literal]| reads(cube).filter(is_unbound).count();
            tests.push(waiting.extract_if(.., |it| missing(it) == 0).map(test).collect());
            // Relations are mostly false, so a negated one prunes most.
            let nearest = waiting.iter().min_by_key(|it| (it[0].positive, missing(it)));
            let Some(var) = nearest.into_iter().chain(&inner).flat_map(|it| reads(it)).find(is_unbound) else {
                break;
            };
            loops.push((var, outer[var].sort));
        }
        let values = outer.iter().map(|it| it.named.unwrap_or(0)).chain(separator.inner.iter().map(|_| 0)).collect();
        Self { separator, loops, tests, inner, values, evaluated: 0 }
    }

    /// Some of the states in which the separator is false, all under one assignment, if there are any.
    pub fn refute<T: Truth>(&mut self, states: &States<T>) -> Option<T> {
        let refuted = self.descend(states, 0, T::ALL).map(|open| {
            let tests = self.tests.iter().flatten();
            tests.fold(open, |open, test| test.settle(states, &mut self.values, 0, open).unwrap_or(open))
        });
        self.charge();
        refuted
    }

    fn charge(&mut self) {
        (work::LITERAL * std::mem::take(&mut self.evaluated)).spend();
    }

    /// The value that the last refutation gave to each outer variable that occurs or is named.
    pub(crate) fn assignment(&self) -> Vec<Option<usize>> {
        let has_value = |var: usize| self.separator.outer[var].named.is_some() || self.separator.uses(var);
        (0..self.separator.outer.len()).map(|var| has_value(var).then(|| self.values[var])).collect()
    }

    fn descend<T: Truth>(&mut self, states: &States<T>, depth: usize, mut open: T) -> Option<T> {
        self.evaluated += 1;
        for test in &self.tests[depth] {
            open = open & test.can_fail(states, &mut self.values, 0, &mut self.evaluated);
            if !open.any() {
                return None;
            }
        }
        let Some(&(var, sort)) = self.loops.get(depth) else {
            return Some(self.keep(states, 0, open, false)).filter(|it| it.any());
        };
        (0..states.layout.sizes[sort]).find_map(|element| {
            self.values[var] = element;
            self.descend(states, depth + 1, open)
        })
    }

    /// Whether the inner part is false under these values of the outer variables.
    pub(crate) fn inner_fails(&mut self, state: &States<bool>, outer: &[usize]) -> bool {
        self.values[..outer.len()].copy_from_slice(outer);
        let fails = self.keep(state, 0, true, false);
        self.charge();
        fails
    }

    /// The states of `open` in which the inner part, from quantifier `depth` on, has the value `wanted`.
    fn keep<T: Truth>(&mut self, states: &States<T>, depth: usize, open: T, wanted: bool) -> T {
        let Some(&(quantifier, sort)) = self.separator.inner.get(depth) else {
            self.evaluated += 1 + self.inner.iter().map(|it| it.len()).sum::<usize>();
            let matrix = self.inner.iter().fold(T::NONE, |any, cube| any | holds(cube, states, &self.values));
            return open & matrix.signed(wanted);
        };
        let is_universal = quantifier == Quantifier::Forall;
        let mut unanimous = open;
        for element in 0..states.layout.sizes[sort] {
            self.values[self.separator.outer.len() + depth] = element;
            unanimous = self.keep(states, depth + 1, unanimous, is_universal);
            if !unanimous.any() {
                break;
            }
        }
        open & unanimous.signed(is_universal == wanted)
    }
}

#[inline]
fn holds<T: Truth>(cube: &[Literal], states: &States<T>, values: &[usize]) -> T {
    cube.iter().fold(T::ALL, |all, literal| all & literal.value(states, values))
}

impl Test<'_> {
    /// Where the disjunct is false for some values of its own variables, from the one at `depth` on.
    #[inline]
    fn can_fail<T: Truth>(&self, states: &States<T>, values: &mut [usize], depth: usize, evaluated: &mut usize) -> T {
        let Some(&(var, sort)) = self.own.get(depth) else {
            *evaluated += self.cube.len();
            return !holds(self.cube, states, values);
        };
        (0..states.layout.sizes[sort]).fold(T::NONE, |any, element| {
            values[var] = element;
            any | self.can_fail(states, values, depth + 1, evaluated)
        })
    }

    /// Gives those variables values that make it false in some of `open`, and says where.
    fn settle<T: Truth>(&self, states: &States<T>, values: &mut [usize], depth: usize, open: T) -> Option<T> {
        let Some(&(var, sort)) = self.own.get(depth) else {
            return Some(open & !holds(self.cube, states, values)).filter(|it| it.any());
        };
        (0..states.layout.sizes[sort]).find_map(|element| {
            values[var] = element;
            self.settle(states, values, depth + 1, open)
        })
    }
}
