//! Takes a run again in an edited model, or at other sizes. Sorts, symbols and transitions are matched by name.

use itertools::Itertools;
use pyv_logic::{Cancel, Signature, Sort, Step, Structure, Symbol, System, Trace, Transition, tuples};

use crate::simulator::Wanted;
use crate::wishes::{Cell, Wishes};
use crate::{Refusal, Simulator};

/// As much of a run as could be taken again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Carried {
    pub run: Trace,
    /// Why the next step could not, if that is not all of it.
    pub refusal: Option<Refusal>,
}

impl Simulator {
    /// Takes the steps of `run`, which is a run of `old`, and keeps its values wherever this model allows them.
    /// There is an entry of `sizes` for each sort of this model, and where it is `None` the size is kept.
    ///
    /// It is an error if there is not even a first state.
    pub fn carry(
        &mut self,
        old: &System,
        run: &Trace,
        is_initial: bool,
        sizes: &[Option<usize>],
        cancel: &Cancel,
    ) -> Result<Carried, Refusal> {
        let size = |(sort, chosen): (usize, &Option<usize>)| {
            let kept = old.signature.find_sort(&self.system.signature.sorts[sort].name);
            chosen.unwrap_or(kept.map_or(self.usual_size(sort), |it| self.fit(sort, run.states[0].sizes[it])))
        };
        let sizes = sizes.iter().enumerate().map(size).collect_vec();
        self.check_room(&sizes)?;
        let signature = self.system.signature.clone();
        let like = |state: &Structure| Wishes::For(common_cells(&old.signature, state, &signature, &sizes));
        let first = self.find(Wanted::First { sizes: &sizes, is_initial }, like(&run.states[0]), cancel)?;
        let mut carried = Trace { states: vec![first], steps: Vec::new() };
        for (index, step) in run.steps.iter().enumerate() {
            let (before, mut refusal) = (&carried.states[index], None);
            let outcome = namesakes(old, step, &self.system).into_iter().find_map(|step| {
                let next = self.find(Wanted::After(before, &step), like(&run.states[index + 1]), cancel);
                Some((next.map_err(|it| refusal.get_or_insert(it)).ok()?, step))
            });
            let Some((next, step)) = outcome else {
                return Ok(Carried { run: carried, refusal: refusal.or(Some(Refusal::NoSuchStep)) });
            };
            carried.states.push(next);
            carried.steps.push(step);
        }
        Ok(Carried { run: carried, refusal: None })
    }
}

/// The same step in `new`. A front end may make several transitions of one name.
fn namesakes(old: &System, step: &Step, new: &System) -> Vec<Step> {
    let shape = |system: &System, it: &Transition| {
        (it.name.clone(), it.parameters.iter().map(|var| system.signature.sort_name(var.sort).to_owned()).collect_vec())
    };
    let wanted = shape(old, &old.transitions[step.transition]);
    let same = new.transitions.iter().positions(|it| shape(new, it) == wanted);
    let nearest_first = same.sorted_by_key(|it| it.abs_diff(step.transition));
    nearest_first.map(|transition| Step { transition, arguments: step.arguments.clone() }).collect()
}

/// The values of `state` that have a place in the new signature at the new sizes.
fn common_cells(old: &Signature, state: &Structure, new: &Signature, sizes: &[usize]) -> Vec<Cell> {
    let shape = |signature: &Signature, it: &Symbol| {
        let sorts = it.arguments.iter().map(|&sort| Sort::Named(sort)).chain([it.result]);
        sorts.map(|sort| signature.sort_name(sort).to_owned()).collect_vec()
    };
    let mut cells = Vec::new();
    for (symbol, declaration) in new.symbols.iter().enumerate() {
        let namesake = old.find_symbol(&declaration.name);
        let Some(namesake) = namesake.filter(|&it| shape(old, &old.symbols[it]) == shape(new, declaration)) else {
            continue;
        };
        for (index, tuple) in tuples(sizes, &declaration.arguments).enumerate() {
            let mut places = tuple.iter().zip(&old.symbols[namesake].arguments);
            let existed = places.all(|(&it, &sort)| Sort::Named(sort).has(it, &state.sizes));
            let value = existed.then(|| state.get(old, namesake, &tuple));
            let value = value.filter(|&it| declaration.result.has(it, sizes));
            cells.extend(value.map(|value| Cell { symbol, index, value }));
        }
    }
    cells
}
