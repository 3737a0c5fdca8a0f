//! Widens a literal about one value of an enumeration to a set of values: `pc(T) = a | pc(T) = b -> locked`.

use pyv_finite::{Table, Truth};
use pyv_logic::Cancel;

use crate::{Literal, Positives, Refuter, Separator, Variable};

/// The values that `f(X) != own` could be widened to.
pub struct ValueSet {
    pub table: usize,
    pub own: usize,
    /// With any of these in place of `own`, the separator is true in the positive states.
    pub values: Vec<usize>,
}

impl Separator {
    /// Widens each `f(X) != a` of the clause to a cube that rules out the values which `choose` takes from its set.
    pub fn with_sets_of_values(
        mut self,
        tables: &[Table],
        positives: &mut Positives,
        cancel: &Cancel,
        choose: impl Fn(ValueSet) -> Vec<usize>,
    ) -> Self {
        for index in (0..self.clause.len()).rev() {
            let literal = &self.clause[index];
            let is_outer = !literal.positive && !literal.atom.reaches(self.outer.len());
            if let Some(result) = literal.atom.named_result(tables, &self.outer).filter(|_| is_outer)
                && let (Some(table), Variable { sort, named: Some(own) }) = (literal.atom.table, self.outer[result])
            {
                let all = tables.iter().filter(|it| it.sorts == [sort]).filter_map(|it| it.names).collect();
                if let Some(values) = self.true_values(index, all, positives, cancel) {
                    let mut chosen = choose(ValueSet { table, own, values });
                    chosen.sort_unstable();
                    self = self.with_values(index, &chosen).tidy();
                }
            }
        }
        self
    }

    /// With a last cube in place of a literal of the clause, which says the same of each of `values`.
    fn with_values(&self, index: usize, values: &[usize]) -> Self {
        let mut widened = self.clone();
        let literal = widened.clause.remove(index);
        let (&result, arguments) = literal.atom.arguments.split_last().expect("a function has a result");
        let with_value = |&value: &usize| {
            let variable = widened.add_variable(Variable { named: Some(value), ..self.outer[result] });
            let mut literal: Literal = literal.clone();
            literal.atom.arguments = [arguments, &[variable]].concat();
            literal
        };
        let cube = values.iter().map(with_value).collect();
        widened.cubes.push(cube);
        widened
    }

    /// It tests all that are left at once, so it takes one pass over the positive states. `None` if it is stopped, or
    /// if they refute the separator as it is.
    fn true_values(
        &self,
        index: usize,
        mut values: Vec<usize>,
        positives: &mut Positives,
        cancel: &Cancel,
    ) -> Option<Vec<usize>> {
        let own = self.outer[*self.clause[index].atom.arguments.last()?].named?;
        let mut passed = 0;
        while !cancel.is_stopped() && values.contains(&own) {
            let widened = self.with_values(index, &values);
            let mut refuter = Refuter::new(&widened);
            let Some((block, lanes)) = positives.refute_after(&mut passed, &mut refuter) else {
                return Some(values);
            };
            let assignment: Vec<usize> = refuter.assignment().into_iter().map(Option::unwrap_or_default).collect();
            let mut is_true = widened.cubes.last()?.iter().map(|it| !(lanes & !it.value(block, &assignment)).any());
            let before = values.len();
            values.retain(|_| is_true.next() == Some(true));
            if values.len() == before {
                break;
            }
        }
        None
    }
}
