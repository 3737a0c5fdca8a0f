//! Variables that a SAT solver maps into a universe, so that one problem answers for every conjunction of literals over them.

use itertools::Itertools;
use pyv_logic::SortId;

use crate::{Lit, Unrolling, work};

pub struct Embedding {
    /// For each variable and element, whether it has that value.
    choices: Vec<Vec<Lit>>,
}

impl Embedding {
    /// One variable of each of `sorts`.
    pub fn new(unrolling: &mut Unrolling, sorts: impl IntoIterator<Item = SortId>) -> Self {
        let choose = |sort: SortId| {
            let choices = (0..unrolling.layout.sizes[sort]).map(|_| unrolling.sat_mut().fresh()).collect_vec();
            unrolling.sat_mut().exactly_one(&choices);
            for (element, &choice) in choices.iter().enumerate() {
                let is_present = unrolling.has_more_than(sort, element);
                unrolling.sat_mut().add(&is_present.into_iter().chain([!choice]).collect_vec());
            }
            choices
        };
        Self { choices: sorts.into_iter().map(choose).collect() }
    }

    pub fn maps(&self, variable: usize, element: usize) -> Lit {
        self.choices[variable][element]
    }

    /// A new literal, under which an atom has `value` in the last state. With no table, it is an equation.
    pub fn assume(&self, unrolling: &mut Unrolling, table: Option<usize>, arguments: &[usize], value: bool) -> Lit {
        let (switch, variables) = (unrolling.sat_mut().fresh_reluctant(), arguments.iter().unique().collect_vec());
        let mut values = vec![0; self.choices.len()];
        for elements in variables.iter().map(|&&it| 0..self.choices[it].len()).multi_cartesian_product() {
            (work::TUPLE * arguments.len()).spend();
            variables.iter().zip(elements).for_each(|(&&variable, element)| values[variable] = element);
            let mut clause = variables.iter().map(|&&it| !self.maps(it, values[it])).chain([!switch]).collect_vec();
            let tuple = arguments.iter().map(|&it| values[it]);
            match table {
                Some(table) => {
                    let bit = unrolling.states[unrolling.steps()][unrolling.layout.bit(table, tuple)];
                    clause.push(unrolling.encoder.input_lit(bit.signed(value)));
                }
                None if tuple.clone().all_equal() == value => continue,
                None => {}
            }
            unrolling.sat_mut().add(&clause);
        }
        switch
    }

    /// Of the variables, in the model just found.
    pub fn values(&self, unrolling: &Unrolling) -> Vec<usize> {
        let value = |choices: &Vec<Lit>| choices.iter().position(|&it| unrolling.encoder.sat.value(it)).unwrap_or(0);
        self.choices.iter().map(value).collect()
    }
}
