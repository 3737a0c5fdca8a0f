//! A `sat trace` or `unsat trace` block: the steps that it may take, and its verdict.

use std::collections::HashMap;

use pyv_logic::{Cancel, Replay, ReplayError, System, Term, Trace, Transition};
use pyv_model::{Call, ComponentKind, TraceQuery};
use pyv_solve::Answer;

use crate::ask::{Asker, objection};
use crate::unroll::Unrolling;
use crate::{Finding, Settings, Status, Subject};

/// How a trace names the step of an `any transition` that takes none. No declaration can have this name.
pub(crate) const STUTTER: &str = "(stutter)";

pub(crate) struct Block<'a> {
    /// The model's system with more transitions after its own: the stutter, then each definition that the block
    /// calls. The steps of the block's executions index these.
    pub system: System,
    query: &'a TraceQuery,
    stutter: usize,
    definitions: HashMap<&'a str, usize>,
}

/// Decides one block, which need not be one of a model's own. `subject` only labels the finding.
pub fn decide_trace(
    system: &System,
    query: &TraceQuery,
    subject: Subject,
    settings: Settings,
    cancel: &Cancel,
) -> Finding {
    let (status, witness) = Block::new(system, query).decide(&Asker::new(settings, cancel));
    Finding { witness, ..Finding::new(subject, status) }
}

impl<'a> Block<'a> {
    pub fn new(system: &System, query: &'a TraceQuery) -> Self {
        let (stutter, mut system, mut definitions) = (system.transitions.len(), system.clone(), HashMap::new());
        let (name, body) = (STUTTER.to_owned(), Term::Bool(true));
        system.transitions.push(Transition { name, parameters: Vec::new(), modifies: Vec::new(), body });
        for component in &query.components {
            let ComponentKind::Calls(calls) = &component.kind else { continue };
            for Call { transition, .. } in calls.iter().filter(|call| call.index.is_none()) {
                definitions.entry(transition.name.as_str()).or_insert_with(|| {
                    system.transitions.push(transition.clone());
                    system.transitions.len() - 1
                });
            }
        }
        Self { system, query, stutter, definitions }
    }

    /// The status, and the execution that a `sat trace` asks for.
    pub fn decide(&self, asker: &Asker) -> (Status, Option<Trace>) {
        let expects_sat = self.query.expects_sat;
        let asker = Asker { expects_model: expects_sat, slice: asker.slice.clone(), ..*asker };
        let unrolling = self.unroll(asker.cancel);
        let (used, trace) = match Answer::if_stopped(asker.cancel).unwrap_or_else(|| unrolling.solve(&asker)) {
            Answer::Sat(witness) => ((&witness).into(), unrolling.trace(witness)),
            Answer::Unsat(_) if expects_sat => return (Status::Fails(None), None),
            Answer::Unsat(refutation) => return (Status::Holds { used: refutation.into() }, None),
            Answer::Unknown(reason) => return (Status::Unknown(reason), None),
            Answer::Cancelled => return (Status::Cancelled, None),
        };
        match objection(self.replay(&trace, asker.cancel)) {
            Some(reason) => (Status::Unknown(reason), None),
            None if expects_sat => (Status::Holds { used }, Some(self.without_idle_stutters(trace))),
            None => (Status::Fails(Some(self.without_idle_stutters(trace))), None),
        }
    }

    fn transition_of(&self, call: &Call) -> usize {
        call.index.unwrap_or_else(|| self.definitions[call.transition.name.as_str()])
    }

    /// Incomplete if `cancel` has said stop: each `any transition` copies the whole system, which can take long.
    pub fn unroll(&self, cancel: &Cancel) -> Unrolling<'_> {
        let mut unrolling = Unrolling::new(&self.system, self.query.starts_initial);
        for component in self.query.components.iter().take_while(|_| !cancel.is_stopped()) {
            match &component.kind {
                ComponentKind::Assert(formula) => unrolling.assert(formula),
                ComponentKind::AssertInit => {}
                ComponentKind::AnyTransition => unrolling.step_by_any(0..=self.stutter),
                ComponentKind::Calls(calls) => {
                    unrolling.step(calls.iter().map(|call| (self.transition_of(call), &call.arguments[..])));
                }
            }
        }
        unrolling
    }

    /// Checks that `trace` has one step for each of the block's, and meets every assertion, call and argument.
    fn replay(&self, trace: &Trace, cancel: &Cancel) -> Result<(), ReplayError> {
        let mut replay = Replay::start(&self.system, trace, trace.steps.len() + 1, pyv_solve::holds, cancel)?;
        if self.query.starts_initial {
            replay.require_initial()?;
        }
        let mut at = 0;
        for component in &self.query.components {
            let taken = trace.steps.get(at).map(|step| step.transition).ok_or(ReplayError::Malformed);
            let allowed = match &component.kind {
                ComponentKind::Assert(formula) => {
                    replay.require(at, formula, ReplayError::Assumption(at))?;
                    continue;
                }
                ComponentKind::AssertInit => continue,
                ComponentKind::AnyTransition => Term::Bool(taken? <= self.stutter),
                ComponentKind::Calls(calls) => {
                    let taken = taken?;
                    Term::or(calls.iter().filter(|call| self.transition_of(call) == taken).map(has_arguments))
                }
            };
            replay.require_of_step(at, &allowed, ReplayError::Call(at))?;
            at += 1;
        }
        if at == trace.steps.len() { replay.finish() } else { Err(ReplayError::Malformed) }
    }

    /// A stutter stays if it changes a derived relation, which no step frames.
    fn without_idle_stutters(&self, trace: Trace) -> Trace {
        let mut states = trace.states.into_iter();
        let mut kept = Trace { states: states.next().into_iter().collect(), steps: Vec::new() };
        for (step, state) in trace.steps.into_iter().zip(states) {
            if step.transition != self.stutter || kept.states.last() != Some(&state) {
                kept.steps.push(step);
                kept.states.push(state);
            }
        }
        kept
    }
}

/// That the parameters have the values which the call gives them.
fn has_arguments(call: &Call) -> Term {
    let pairs = call.transition.parameters.iter().zip(&call.arguments);
    Term::and(pairs.filter_map(|(parameter, argument)| Some(Term::Var(parameter.clone()).equals(argument.clone()?))))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAMPS: &str = "sort s immutable constant a: s immutable constant b: s axiom a != b
        mutable relation on(s) init !on(X)
        transition light(x: s) modifies on  new(on(X)) <-> on(X) | X = x
        transition flood() modifies on  new(on(X))";

    /// Replays an execution of the block `found` against the block `asked`.
    fn replayed(found: &str, asked: &str) -> Result<(), ReplayError> {
        let model =
            pyv_model::analyze(&format!("{LAMPS} sat trace {{ {found} }} sat trace {{ {asked} }}")).model.unwrap();
        let (system, cancel) = (&model.system, Cancel::default());
        let finding = decide_trace(system, &model.traces[0], Subject::Trace(0), Settings::default(), &cancel);
        Block::new(system, &model.traces[1]).replay(&finding.witness.unwrap(), &cancel)
    }

    #[test]
    fn an_execution_of_another_block_does_not_replay() {
        assert_eq!(replayed("light(a)", "light(b) | light(a) assert on(a)"), Ok(()));
        assert_eq!(replayed("light(a)", "any transition"), Ok(()));
        assert_eq!(replayed("light(a)", "light(b)"), Err(ReplayError::Call(0)));
        assert_eq!(replayed("light(a)", "flood"), Err(ReplayError::Call(0)));
        assert_eq!(replayed("light(a)", "light assert on(b)"), Err(ReplayError::Assumption(1)));
        assert_eq!(replayed("light(a)", "light light"), Err(ReplayError::Malformed));
        assert_eq!(replayed("light(a) flood", "light"), Err(ReplayError::Malformed));
        assert_eq!(replayed("assert on(a) flood", "flood"), Err(ReplayError::NotInitial));
    }

    #[test]
    fn a_quantifier_over_int_does_not_hide_a_later_mismatch() {
        let asked = "light assert exists I:int. I > 0 assert on(b)";
        assert_eq!(replayed("light(a)", asked), Err(ReplayError::Assumption(1)));
    }
}
