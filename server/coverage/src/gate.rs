//! The only place that says "never": certified invariants, read back from their text, must contradict the goal.

use std::borrow::Cow;

use itertools::Itertools;
use pyv_check::{Certified, FrontEnd, Settings, Status, decide};
use pyv_logic::{Cancel, System, Term, Ticks, Transition};
use pyv_model::Model;

use crate::goal::Goal;
use crate::{Invariants, Reach};

/// For a question that only makes a warning shorter or spares it. A contradiction is nearly always shallow.
const BRIEF: Ticks = Ticks::millions(100);

#[derive(Clone, Copy)]
pub(crate) struct Gate<'a> {
    pub model: &'a Model,
    pub front_end: &'a dyn FrontEnd,
    /// Of the model's system.
    pub proof: &'a Certified,
}

impl Gate<'_> {
    /// `None` unless the proof shows that the goal is never reached. It is [`Reach::Undecided`] if that is no news.
    pub fn rule_out(&self, goal: &Goal, cancel: &Cancel) -> Option<Reach> {
        let (system, claims) = (&self.model.system, self.proof.claims());
        // The transitions of such a model may lack steps, unless what they take for granted is true.
        let mut assumed = self.model.roles.claims.iter().flat_map(|it| &it.assumes);
        if cancel.is_stopped() || !assumed.all(|it| claims.contains(it)) {
            return None;
        }
        let mut invariants = claims.iter().map(|&it| system.claims[it].formula.clone()).collect_vec();
        invariants.extend(self.front_end.read_back(self.proof.lemmas()).ok()?);
        let steps = Steps::of(system, goal);
        let mut needed = steps.contradicted_by(&invariants, (0..invariants.len()).collect(), cancel)?;
        for spare in needed.clone() {
            let others = needed.iter().copied().filter(|&it| it != spare).collect();
            needed = steps.contradicted_by(&invariants, others, &cancel.within(BRIEF)).unwrap_or(needed);
        }
        if self.goes_without_saying(goal, &steps, cancel)? {
            return Some(Reach::Undecided);
        }
        let (of_claims, of_lemmas): (Vec<usize>, Vec<usize>) = needed.into_iter().partition(|&it| it < claims.len());
        Some(Reach::Never(Invariants {
            claims: of_claims.into_iter().map(|it| claims[it]).collect(),
            lemmas: of_lemmas.into_iter().map(|it| self.proof.lemmas()[it - claims.len()].clone()).collect(),
        }))
    }

    /// Whether the model has no initial state, which has a warning of its own, or means the goal never to be reached.
    /// `None` if there was no time to tell.
    fn goes_without_saying(&self, goal: &Goal, steps: &Steps, cancel: &Cancel) -> Option<bool> {
        let system = &self.model.system;
        let is_impossible = |steps: &Steps| steps.contradicted_by(&[], Vec::new(), &cancel.within(BRIEF)).is_some();
        let is_meant = match goal {
            // Such as `p -> !p`.
            Goal::Premise { claim, .. } => {
                is_impossible(&steps.that_satisfy(&system.claims[*claim].formula)) && !is_impossible(steps)
            }
            // Such as an action that raises an error flag: it can start from a safe state, but not end in one.
            Goal::Action(transitions) => system.claims.iter().filter(|it| it.is_safety).any(|claim| {
                let mut modified = transitions.iter().flat_map(|&it| &system.transitions[it].modifies);
                modified.any(|&it| claim.formula.reads(it, 0))
                    && is_impossible(&steps.that_satisfy(&claim.formula.shift(&system.signature, 1)))
                    && !is_impossible(&steps.that_satisfy(&claim.formula))
            }),
        };
        let is_vacuous = decide(system, &[], &Term::Bool(false), None, Settings::default(), &cancel.within(BRIEF));
        (!cancel.is_stopped()).then_some(is_meant || is_vacuous.holds())
    }
}

/// The steps that reach a goal. For a premise, that is a step which changes nothing, from a state that meets it.
struct Steps<'a> {
    system: Cow<'a, System>,
    transitions: Vec<usize>,
}

impl<'a> Steps<'a> {
    fn of(system: &'a System, goal: &Goal) -> Self {
        match goal {
            Goal::Action(transitions) => Self { system: Cow::Borrowed(system), transitions: transitions.clone() },
            Goal::Premise { formula, .. } => {
                let (name, parameters, modifies) = Default::default();
                let transitions = vec![Transition { name, parameters, modifies, body: formula.clone() }];
                Self { system: Cow::Owned(System { transitions, ..system.clone() }), transitions: vec![0] }
            }
        }
    }

    fn that_satisfy(&self, formula: &Term) -> Self {
        let mut system = self.system.clone().into_owned();
        for &transition in &self.transitions {
            let body = &mut system.transitions[transition].body;
            *body = Term::and([body.clone(), formula.clone()]);
        }
        Self { system: Cow::Owned(system), transitions: self.transitions.clone() }
    }

    /// Some of the invariants `among` these that leave no such step, if they are proved to.
    fn contradicted_by(&self, invariants: &[Term], among: Vec<usize>, cancel: &Cancel) -> Option<Vec<usize>> {
        let (hypotheses, mut needed) = (among.iter().map(|&it| invariants[it].clone()).collect_vec(), Vec::new());
        for &transition in &self.transitions {
            match decide(&self.system, &hypotheses, &Term::Bool(false), Some(transition), Settings::default(), cancel) {
                Status::Holds { used } => needed.extend(used.iter().map(|&it| among[it])),
                _ => return None,
            }
        }
        Some(needed.into_iter().sorted().dedup().collect())
    }
}
