//! The linear equalities that hold in some rows: the null space of their matrix.

use itertools::Itertools;
use pyv_logic::{Ticks, Value};

use super::survey::{Fact, Row};
use crate::tuning;

/// A coefficient for each column, and then a constant. With a 1 after it, each row gives it the product 0.
type Equation = Vec<i128>;

/// A basis of the equations that all of some points satisfy.
pub struct NullSpace(Vec<Equation>);

impl NullSpace {
    pub fn of_no_point(columns: usize) -> Self {
        Self((0..=columns).map(|unit| (0..=columns).map(|it| i128::from(it == unit)).collect()).collect())
    }

    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// An equation whose numbers get too large is lost.
    pub fn add_point(&mut self, point: impl Iterator<Item = Value> + Clone) {
        Ticks(self.0.iter().map(|it| 4 * it.len() as u64).sum()).spend();
        let product =
            |equation: &Equation| equation.iter().zip(point.clone().chain([1])).map(|(a, b)| a * i128::from(b)).sum();
        let Some(pivot) = self.0.iter().position(|it| product(it) != 0).map(|it| self.0.remove(it)) else {
            return;
        };
        self.0 = self.0.iter().filter_map(|it| combination(it, product(&pivot), &pivot, product(it))).collect();
    }

    /// The same space with fewer terms: an equation gives way to its combination with another, while that is shorter.
    fn sparse(mut self) -> Vec<Equation> {
        let size = |it: &Equation| {
            (it[..it.len() - 1].iter().filter(|it| **it != 0).count(), it.iter().map(|it| it.abs()).sum::<i128>())
        };
        let shorter = |all: &[Equation]| {
            let mut steps = (0..all.len())
                .permutations(2)
                .flat_map(|it| (0..all[0].len() - 1).map(move |column| (it[0], it[1], column)));
            steps.find_map(|(own, other, column)| {
                let (a, b) = (&all[own], &all[other]);
                (a[column] != 0 && b[column] != 0).then_some(())?;
                combination(a, b[column], b, a[column]).filter(|it| size(it) < size(a)).map(|it| (own, it))
            })
        };
        while let Some((index, equation)) = shorter(&self.0) {
            self.0[index] = equation;
        }
        self.0
    }
}

/// `a * first - b * second`, in its lowest terms. `None` if it is then still too large to multiply safely.
fn combination(a: &Equation, first: i128, b: &Equation, second: i128) -> Option<Equation> {
    let entry = |(a, b): (&i128, &i128)| a.checked_mul(first)?.checked_sub(b.checked_mul(second)?);
    let entries: Equation = a.iter().zip(b).map(entry).collect::<Option<_>>()?;
    let divisor = entries.iter().fold(0, |divisor, it| gcd(divisor, it.abs())).max(1);
    entries.into_iter().map(|it| Value::try_from(it / divisor).ok().map(i128::from)).collect()
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Under each of the guards. A coefficient is small, or one of the model's `literals`.
pub fn equalities(rows: &[Row], guards: usize, literals: &[Value]) -> Vec<Fact> {
    let columns = rows.first().map_or(0, |it| it.values.len());
    let largest = literals.iter().map(|it| it.saturating_abs()).fold(tuning::SMALL_NUMBER, Value::max);
    let mut facts = Vec::new();
    // With no row, every equation would hold.
    for guard in (0..guards).filter(|guard| rows.iter().any(|it| it.guards >> guard & 1 == 1)) {
        let mut space = NullSpace::of_no_point(columns);
        for row in rows.iter().filter(|it| it.guards >> guard & 1 == 1) {
            space.add_point(row.values.iter().copied());
            if space.dimension() == 0 {
                break;
            }
        }
        for equation in space.sparse() {
            let mut coefficients = equation.into_iter().map(|it| it as Value).collect_vec();
            let bound = coefficients.pop().map_or(0, Value::saturating_neg);
            let is_plain =
                coefficients.iter().all(|it| it.saturating_abs() <= largest) && bound.saturating_abs() / 2 <= largest;
            if is_plain && coefficients.iter().any(|&it| it != 0) {
                facts.push(Fact { guard, coefficients, bound });
            }
        }
    }
    facts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_guard_gets_the_short_equations_of_its_own_rows() {
        // Always c = 2a + 1. Under the second guard also a + b = d.
        let row = |(a, b, is_guarded): (Value, Value, bool)| Row {
            values: vec![a, b, 2 * a + 1, if is_guarded { a + b } else { a * b }],
            guards: if is_guarded { 0b11 } else { 0b01 },
            guards_when_small: 0,
        };
        let rows = itertools::iproduct!(0..4, 0..4, [false, true]).map(row).collect_vec();
        let facing_forwards = |Fact { guard, coefficients, bound }: Fact| {
            let sign = coefficients[0].signum();
            (guard, coefficients.iter().map(|it| it * sign).collect_vec(), bound * sign)
        };
        let found = equalities(&rows, 3, &[0]).into_iter().map(facing_forwards).sorted().collect_vec();
        assert_eq!(found, [(0, vec![2, 0, -1, 0], -1), (1, vec![1, 1, 0, -1], 0), (1, vec![2, 0, -1, 0], -1)]);
    }
}
