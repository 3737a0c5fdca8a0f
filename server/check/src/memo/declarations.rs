//! What theorems, trace blocks and the conditions of `fbii` proofs rest on, as questions for a memo.

use itertools::Itertools;
use pyv_logic::Trace;
use pyv_model::digest::{ByName, digest, proof, unordered};
use pyv_model::{ComponentKind, Model};

use super::{Answer, Dynamics, Memo};
use crate::Status;
use crate::fbii::Condition;

pub(crate) struct Declarations<'a> {
    model: &'a Model,
    memo: &'a Memo,
    dynamics: Dynamics,
    /// With the symbols in their order, since traces are kept as they are.
    background: u128,
    /// For each `fbii` proof, with the initial conditions and the safety claims.
    proofs: Vec<u128>,
}

impl<'a> Declarations<'a> {
    pub fn new(model: &'a Model, memo: &'a Memo) -> Self {
        let (system, dynamics) = (&model.system, Dynamics::of(&model.system));
        let safety = system.claims.iter().filter(|it| it.is_safety);
        let safety = unordered(safety.map(|it| ByName(&system.signature).term(&it.formula)).collect());
        let proofs =
            model.proofs.iter().map(|it| digest((&it.signature, proof(it), dynamics.initial, safety))).collect();
        Self { model, memo, background: digest((&system.signature, dynamics.background)), proofs, dynamics }
    }

    pub fn theorem(&self, index: usize) -> u128 {
        let theorem = &self.model.theorems[index];
        digest(("theorem", self.background, theorem.states, self.by_name().term(&theorem.formula)))
    }

    pub fn trace(&self, index: usize) -> u128 {
        let (query, transitions) = (&self.model.traces[index], &self.dynamics.transitions);
        let may_take = |component: &ComponentKind| match component {
            ComponentKind::AnyTransition => (0..transitions.len()).collect(),
            ComponentKind::Calls(calls) => calls.iter().filter_map(|it| it.index).collect(),
            ComponentKind::Assert(_) | ComponentKind::AssertInit => Vec::new(),
        };
        // An execution names its steps by number, and a stutter by the number after the last.
        let steps = query.components.iter().flat_map(|it| may_take(&it.kind)).unique().map(|it| (it, transitions[it]));
        let start = query.starts_initial.then_some(self.dynamics.initial);
        digest(("trace", self.background, start, steps.collect_vec(), transitions.len(), self.by_name().trace(query)))
    }

    pub fn condition(&self, proof: usize, condition: &Condition) -> u128 {
        let transition = condition.transition.map(|it| (it, self.dynamics.transitions[it]));
        // No two conditions of one step fail in the same words.
        digest(("fbii", self.background, self.proofs[proof], condition.step, &condition.failure, transition))
    }

    /// The status, and the execution that a `sat trace` asks for.
    pub fn recall(&self, question: u128) -> Option<(Status, Option<Trace>)> {
        self.memo.answers(question).into_iter().find_map(|answer| match answer {
            Answer::Declared { status, witness } => Some((status, witness)),
            Answer::Holds { .. } | Answer::Fails { .. } => None,
        })
    }

    /// Is told of each call of the solver.
    pub fn remember(&self, question: u128, status: &Status, witness: Option<&Trace>) {
        self.memo.count_solver_call();
        if status.holds() || status.fails() {
            self.memo.add(question, Answer::Declared { status: status.clone(), witness: witness.cloned() });
        }
    }

    fn by_name(&self) -> ByName<'_> {
        ByName(&self.model.system.signature)
    }
}
