//! The inequalities that bound some rows. Their coefficients are 1 and -1, as in the octahedron domain, or those
//! that the model writes.
//!
//! Nearly all such bounds follow from shorter ones. Those that do not are facets: the rows that meet one with equality
//! span its whole hyperplane.

use itertools::Itertools;
use pyv_logic::{Cancel, Ticks, Value};

use super::equalities::NullSpace;
use super::guards::GuardSet;
use super::scope::Scope;
use super::survey::{Fact, Row};
use crate::tuning;

/// To add up one row and note its guards.
const TICKS_PER_ROW: Ticks = Ticks(6);

/// Under each guard, the shortest first. A bound is small, or near a sum or difference of the model's `literals`.
pub fn facets(scope: &Scope, rows: &[Row], literals: &[Value], cancel: &Cancel) -> Vec<Fact> {
    let columns = scope.columns.len();
    let by_column = (0..columns).map(|column| rows.iter().map(|it| it.values[column]).collect_vec()).collect_vec();
    let supports = (1..=columns).flat_map(|size| (0..columns).combinations(size)).filter(|it| scope.is_spanned_by(it));
    let forms = supports.flat_map(|support| {
        // The first coefficient is positive, since a form is bounded from both sides.
        let options = support.iter().enumerate().map(|(rank, &column)| {
            let signs = if rank == 0 { &[1][..] } else { &[1, -1] };
            scope.columns[column]
                .factors
                .iter()
                .cartesian_product(signs)
                .map(|(it, sign)| (column, it * sign))
                .collect_vec()
        });
        // With no coefficient of 1, it is mostly a multiple of another.
        options.multi_cartesian_product().filter(|form| form.iter().any(|(_, it)| it.abs() == 1))
    });
    let mut search = Search { rows, bounds: likely_bounds(literals), facts: Vec::new(), faces: Vec::new() };
    for form in forms.take(tuning::MAX_FORMS).take_while(|_| !cancel.is_stopped()) {
        (TICKS_PER_ROW * rows.len()).spend();
        let mut sums = vec![0; rows.len()];
        for &(column, factor) in &form {
            sums.iter_mut().zip(&by_column[column]).for_each(|(sum, value)| *sum += factor * value);
        }
        search.bound(&form, &sums);
    }
    let is_needed = search.facts.iter().map(|it| !is_shadow(it, &search.facts)).collect_vec();
    search.facts.into_iter().zip(is_needed).filter_map(|(fact, is_needed)| is_needed.then_some(fact)).collect()
}

/// Whether it is a facet only among its own terms, as `a <= 9` is beside `a + b <= 9` and `0 <= b`. It is seldom inductive.
fn is_shadow(fact: &Fact, all: &[Fact]) -> bool {
    Ticks(all.len() as u64).spend();
    let terms = |it: &Fact| it.coefficients.iter().filter(|&&it| it != 0).count();
    let premises = all.iter().filter(|it| it.guard == 0 || it.guard == fact.guard);
    let (longer, single) =
        (premises.clone().filter(|it| terms(it) == terms(fact) + 1), premises.filter(|it| terms(it) == 1));
    longer.cartesian_product(single.collect_vec()).any(|(a, b)| {
        let sum = a.coefficients.iter().zip(&b.coefficients).map(|(a, b)| a + b);
        a.bound + b.bound <= fact.bound && sum.eq(fact.coefficients.iter().copied())
    })
}

fn likely_bounds(literals: &[Value]) -> Vec<Value> {
    let literals = literals.iter().copied().filter(|it| it.saturating_abs() <= tuning::LARGEST_SURVEYED_BOUND);
    let combined = literals.clone().cartesian_product(literals).flat_map(|(a, b)| [a + b, a - b, -a - b]);
    let near = combined.flat_map(|it| it - 1..=it + 1).filter(|it| it.abs() <= tuning::LARGEST_SURVEYED_BOUND);
    near.chain(-tuning::SMALL_NUMBER..=tuning::SMALL_NUMBER).sorted().dedup().collect()
}

struct Search<'a> {
    rows: &'a [Row],
    /// In order, and symmetric about 0.
    bounds: Vec<Value>,
    facts: Vec<Fact>,
    /// For each fact, the rows that meet it with equality.
    faces: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// `form` has a coefficient for some columns, and `sums` is its value in each row.
    fn bound(&mut self, form: &[(usize, Value)], sums: &[Value]) {
        // Every value beyond the likely bounds counts as this one.
        let edge = self.bounds[self.bounds.len() - 1] + 1;
        let mut levels: Vec<[GuardSet; 2]> = vec![[0; 2]; 2 * edge as usize + 1];
        for (row, sum) in self.rows.iter().zip(sums) {
            let [any, small] = &mut levels[(sum.clamp(&-edge, &edge) + edge) as usize];
            (*any, *small) = (*any | row.guards, *small | row.guards_when_small);
        }
        for direction in [1, -1] {
            let mut exceeded: GuardSet = 0;
            for bound in (-edge..=edge).rev() {
                let [any, small] = levels[(direction * bound + edge) as usize];
                let highest = small & !exceeded;
                exceeded |= any;
                if highest == 0 || self.bounds.binary_search(&bound).is_err() {
                    continue;
                }
                // A bound that needs no guard is not tried under the others.
                let guards = (0..GuardSet::BITS as usize).filter(|it| highest >> it & 1 == 1);
                for guard in guards.take(if highest & 1 == 1 { 1 } else { usize::MAX }) {
                    if self.keep_if_facet(form, sums, guard, direction, bound) {
                        break;
                    }
                }
            }
        }
    }

    fn keep_if_facet(
        &mut self,
        form: &[(usize, Value)],
        sums: &[Value],
        guard: usize,
        direction: Value,
        bound: Value,
    ) -> bool {
        Ticks(sums.len() as u64).spend();
        let is_guarded = |&row: &usize| self.rows[row].guards >> guard & 1 == 1;
        let face = sums.iter().positions(|&it| direction * it == bound).filter(is_guarded).collect_vec();
        let is_equality = || (0..sums.len()).filter(is_guarded).all(|row| direction * sums[row] == bound);
        // Beside an equality, one face has several forms.
        let is_known = || self.facts.iter().zip(&self.faces).any(|(fact, it)| fact.guard == guard && *it == face);
        if face.len() < tuning::ROWS_PER_TERM * (form.len() - 1) || is_equality() || is_known() {
            return false;
        }
        let mut equations = NullSpace::of_no_point(form.len());
        let is_facet = face.iter().any(|&row| {
            equations.add_point(form.iter().map(|&(column, _)| self.rows[row].values[column]));
            equations.dimension() == 1
        });
        if is_facet {
            let mut coefficients = vec![0; self.rows[0].values.len()];
            form.iter().for_each(|&(column, factor)| coefficients[column] = direction * factor);
            self.facts.push(Fact { guard, coefficients, bound });
            self.faces.push(face);
        }
        is_facet
    }
}

#[cfg(test)]
mod tests {
    use super::super::scope::Column;
    use super::*;

    #[test]
    fn only_bounds_that_follow_from_no_others_and_stay_in_a_larger_universe_are_found() {
        // a + b <= c + 1 and 0 <= a, b. The small universe has c <= 20, and the large one c <= 40.
        let points = itertools::iproduct!(0..42, 0..42, 0..=40).filter(|(a, b, c)| a + b <= c + 1);
        let row = |(a, b, c)| Row { values: vec![a, b, c], guards: 1, guards_when_small: GuardSet::from(c <= 20) };
        let columns = (0..3).map(|symbol| Column { symbol, arguments: Vec::new(), factors: vec![1] }).collect();
        let scope = Scope { sorts: Vec::new(), columns };
        let found = facets(&scope, &points.map(row).collect_vec(), &[0, 20], &Cancel::default());
        let found = found.into_iter().map(|it| (it.coefficients, it.bound)).collect_vec();
        assert_eq!(found, [(vec![-1, 0, 0], 0), (vec![0, -1, 0], 0), (vec![0, 0, -1], 0), (vec![1, 1, -1], 1)]);
    }
}
