//! The conditions of a forward-backward proof with prophecy (arXiv 2604.15266).

use std::sync::Arc;

use itertools::Itertools;
use pyv_logic::{System, Term};
use pyv_model::{Direction, FbiiProof, FbiiStep};

use crate::Status;
use crate::ask::{Asker, Implication};

pub(crate) struct Conditions {
    /// Over the proof's signature.
    system: System,
    pub all: Vec<Condition>,
    initial: Term,
    safe: Term,
    /// The invariants of the steps so far, with prophecies as constants.
    known: Vec<Term>,
}

pub(crate) struct Condition {
    /// `None` for the conclusion.
    pub step: Option<usize>,
    /// What it means if the condition fails.
    pub failure: String,
    pub transition: Option<usize>,
    /// Shared by the conditions of a step, of which there are as many as invariants times transitions.
    hypotheses: Arc<[Term]>,
    /// Any one will do.
    pub goals: Vec<Term>,
}

impl Conditions {
    pub fn new(system: &System, proof: &FbiiProof) -> Self {
        let mut conditions = Self {
            system: System { signature: proof.signature.clone(), ..system.clone() },
            all: Vec::new(),
            initial: Term::and(system.inits.iter().cloned()),
            safe: Term::and(system.claims.iter().filter(|it| it.is_safety).map(|it| it.formula.clone())),
            known: Vec::new(),
        };
        for (index, step) in proof.steps.iter().enumerate() {
            conditions.add_step(index, step);
        }
        conditions.all.push(Condition {
            step: None,
            failure: "its invariants exclude neither all unsafe states nor all initial states".into(),
            transition: None,
            hypotheses: conditions.known.clone().into(),
            goals: vec![conditions.safe.clone(), conditions.initial.clone().negate()],
        });
        conditions
    }

    fn add_step(&mut self, index: usize, step: &FbiiStep) {
        let next = |term: &Term| term.shift(&self.system.signature, 1);
        let own = step.invariants.iter().map(|it| it.term.clone()).collect_vec();
        let (mut initial, mut unsafe_) = (self.initial.conjuncts(), vec![self.safe.clone().negate()]);
        let mut moving = self.known.iter().map(next).collect_vec();
        let (mut goals, mut constants) = (own.clone(), Vec::new());
        if let Some(prophecy) = &step.prophecy {
            // `viable` marks the prophecies under which the step's invariants have held so far.
            let viable = Term::app(prophecy.viable, 0, prophecy.parameters.iter().cloned().map(Term::Var).collect());
            let (holds, always) = (Term::and(own.clone()), |body| Term::forall(prophecy.parameters.clone(), body));
            initial.push(always(holds.clone().implies(viable.clone())));
            unsafe_.push(always(holds.clone().implies(viable.clone().negate())));
            moving.push(always(Term::and([viable.clone(), holds.clone(), next(&holds)]).implies(next(&viable))));
            goals = prophecy.invariants.iter().map(|it| it.term.clone()).collect();
            let values = prophecy.constants.iter().map(|&symbol| Term::app(symbol, 0, Vec::new()));
            constants = prophecy.parameters.iter().map(|it| it.id).zip(values).collect();
        }
        let later = goals.iter().map(next).collect_vec();
        let ((start, start_name), (end, end_name), assumed, proved) = match step.direction {
            Direction::Forward => ((initial, "initial"), (unsafe_, "unsafe"), &goals, &later),
            Direction::Backward => ((unsafe_, "unsafe"), (initial, "initial"), &later, &goals),
        };
        let kind = if step.prophecy.is_some() { "prophecy invariant" } else { "invariant" };
        let assuming = |parts: &[&[Term]]| self.known.iter().cloned().chain(parts.concat()).collect::<Arc<[Term]>>();
        let (at_start, in_step) = (assuming(&[&start]), assuming(&[&moving, assumed]));
        let mut add = |failure: String, transition, hypotheses: Arc<[Term]>, goal: Term| {
            self.all.push(Condition { step: Some(index), failure, transition, hypotheses, goals: vec![goal] });
        };
        if goals.is_empty() {
            // So that an empty step has a result too.
            add(String::new(), None, assuming(&[]), Term::Bool(true));
        }
        for (number, goal) in (1..).zip(&goals) {
            add(
                format!("its {kind} {number} is false in some {start_name} state"),
                None,
                at_start.clone(),
                goal.clone(),
            );
        }
        for ((id, transition), (number, goal)) in
            self.system.transitions.iter().enumerate().cartesian_product((1..).zip(proved))
        {
            let failure = format!("its {kind} {number} is not preserved by `{}`", transition.name);
            add(failure, Some(id), in_step.clone(), goal.clone());
        }
        if step.prophecy.is_some() {
            add(
                format!("in some {end_name} state, no prophecy is left"),
                None,
                assuming(&[&goals, &end]),
                Term::Bool(false),
            );
        }
        self.known.extend(own.iter().map(|it| it.substitute(&constants)));
    }

    pub fn implication(&self, index: usize) -> Implication<'_> {
        let Condition { transition, hypotheses, .. } = &self.all[index];
        let states = 1 + usize::from(transition.is_some());
        Implication { system: &self.system, states, transition: *transition, given: &[], hypotheses }
    }

    pub fn decide(&self, index: usize, asker: &Asker) -> Status {
        let (implication, goals) = (self.implication(index), &self.all[index].goals);
        let mut verdict: Option<Status> = None;
        for goal in goals {
            match asker.prove(&implication, &goal.conjuncts()) {
                holds @ Status::Holds { .. } => return holds,
                // The condition fails only if every goal does.
                status if verdict.is_none() || !status.fails() => verdict = Some(status),
                _ => {}
            }
        }
        verdict.unwrap_or(Status::Fails(None))
    }
}
