//! From states in a row to a trace, which names each step and its arguments.

use std::sync::Arc;

use pyv_logic::{Cancel, Sort, SortId, Step, Structure, Trace, Transition, Value, Var, evaluate, tuples};

use crate::{Space, State, Unrolling};

/// With more choices of arguments than this, a SAT solver is quicker than the evaluator.
const MAX_TRIED_ARGUMENTS: usize = 500;

impl Space {
    /// `None` if two of the states have no step between them, or if stopped.
    pub fn trace(self: &Arc<Self>, path: &[State], cancel: &Cancel) -> Option<Trace> {
        let states: Vec<Structure> = path.iter().map(|state| self.structure(state)).collect();
        let step = |(pair, structures): (&[State], &[Structure])| {
            self.system.transitions.iter().enumerate().find_map(|(index, transition)| {
                let [before, after] = [0, 1].map(|it| &structures[it].tables);
                transition.framed(&self.system.signature).all(|it| before[it] == after[it]).then_some(())?;
                let has_numbers = transition.parameters.iter().any(|it| it.sort == Sort::Int);
                let range = |it: &Var| if let Sort::Named(sort) = it.sort { structures[0].sizes[sort] } else { 2 };
                let choices = transition.parameters.iter().map(range).fold(1, usize::saturating_mul);
                let arguments = match has_numbers || choices > MAX_TRIED_ARGUMENTS || transition.body.binds(Sort::Int) {
                    true => self.solve_for_arguments(index, pair, cancel),
                    false => self.try_all_arguments(transition, structures, cancel),
                };
                Some(Step { transition: index, arguments: arguments? })
            })
        };
        let steps = path.windows(2).zip(states.windows(2)).map(step).collect::<Option<_>>()?;
        Some(Trace { states, steps })
    }

    fn try_all_arguments(&self, transition: &Transition, pair: &[Structure], cancel: &Cancel) -> Option<Vec<Value>> {
        // `bool` is ranged over as one more sort, of two elements.
        let sizes = [&pair[0].sizes[..], &[2]].concat();
        let range = |sort: Sort| if let Sort::Named(sort) = sort { sort } else { sizes.len() - 1 };
        let sorts: Vec<SortId> = transition.parameters.iter().map(|var| range(var.sort)).collect();
        tuples(&sizes, &sorts).take_while(|_| !cancel.is_stopped()).find(|arguments| {
            let bindings: Vec<_> = transition.parameters.iter().map(|var| var.id).zip(arguments.clone()).collect();
            evaluate(&self.system.signature, pair, &bindings, &transition.body, cancel) == Ok(1)
        })
    }

    fn solve_for_arguments(self: &Arc<Self>, transition: usize, pair: &[State], cancel: &Cancel) -> Option<Vec<Value>> {
        let sizes = &pair[0].layout.sizes;
        let mut step = Unrolling::of_transition(self, sizes.clone(), transition);
        let mut given =
            [step.has_sizes(sizes), step.agrees(0, &pair[0], |_| true), step.agrees(1, &pair[1], |_| true)].concat();
        step.solve(&given, cancel)?.then_some(())?;
        step.shrink_numbers(&mut given, cancel);
        let declared = &self.actions[transition].parameters[..self.system.transitions[transition].parameters.len()];
        Some(declared.iter().map(|&it| self.tables[it].value(&step.model.1[0][step.layout.bits(it)])).collect())
    }
}
