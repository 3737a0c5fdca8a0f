//! Reads the sizes and arguments that a user has typed.

use itertools::Itertools;
use pyv_check::Names;
use pyv_logic::{Sort, Step, Structure, System, Value, Var};
use pyv_simulate::Simulator;

use crate::commands::Excuse;
use crate::simulator::protocol::Sizes;

/// A state with more elements of a sort than this cannot be read.
const MOST_ELEMENTS: u64 = 32;

/// One for each sort, and `None` where the user has given none.
pub(super) fn sizes(simulator: &Simulator, given: &Sizes) -> Result<Vec<Option<usize>>, Excuse> {
    let signature = &simulator.system().signature;
    let mut sizes = vec![None; signature.sorts.len()];
    for (name, value) in given {
        let sort = signature.find_sort(name).ok_or_else(|| format!("The model has no sort {name}."))?;
        let number = value.as_u64().or_else(|| value.as_str()?.trim().parse().ok());
        let size = (number.filter(|it| (1..=MOST_ELEMENTS).contains(it)))
            .ok_or_else(|| format!("The size of {name} must be a whole number from 1 to {MOST_ELEMENTS}."))?;
        let nearest = simulator.fit(sort, size as usize);
        if nearest != size as usize {
            return Err(format!("The axioms name {nearest} values of {name}, so it cannot have {size}."));
        }
        sizes[sort] = Some(nearest);
    }
    Ok(sizes)
}

pub(super) fn step(
    system: &System,
    state: &Structure,
    transition: usize,
    arguments: &[String],
) -> Result<Step, Excuse> {
    let declaration = system.transitions.get(transition).ok_or("The model has no such transition.")?;
    if declaration.parameters.len() != arguments.len() {
        return Err(format!(
            "{} takes {}.",
            declaration.name,
            pyv_ide::count(declaration.parameters.len(), "argument")
        ));
    }
    let names = Names::new(&system.signature, state);
    let read = |(var, text): (&Var, &String)| match values_of(var.sort, state, &names) {
        None => text.trim().parse().map_err(|_| format!("{} must be a whole number that fits in 64 bits.", var.name)),
        Some(values) => (values.iter().copied().find(|&it| names.get(var.sort, it) == text.trim())).ok_or_else(|| {
            format!("{} must be one of {}.", var.name, values.iter().map(|&it| names.get(var.sort, it)).join(", "))
        }),
    };
    Ok(Step { transition, arguments: declaration.parameters.iter().zip(arguments).map(read).try_collect()? })
}

/// In the order in which they are numbered. `None` for `int`.
pub(super) fn values_of(sort: Sort, state: &Structure, names: &Names) -> Option<Vec<Value>> {
    let size = match sort {
        Sort::Bool => 2,
        Sort::Int => return None,
        Sort::Named(sort) => state.sizes[sort],
    };
    let numbered = |&value: &Value| (names.plain(sort, value).len(), names.plain(sort, value));
    Some(if sort == Sort::Bool { vec![0, 1] } else { (0..size as Value).sorted_by_cached_key(numbered).collect() })
}
