//! The simulator's refusals as sentences. Formulas stand between backquotes.

use pyv_front::Language;
use pyv_logic::System;
use pyv_simulate::{Obstacle, Refusal};

use crate::simulator::messages::TIME_LIMIT;

#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub language: Language,
    pub system: &'a System,
}

impl Words<'_> {
    pub fn no_first_state(self, refusal: &Refusal) -> String {
        self.sentence(refusal, |it, formula| {
            let context =
                if it.holds_alone { " together with the axioms and initial conditions before it" } else { "" };
            format!("No state of these sizes satisfies {formula}{context}")
        })
    }

    /// For a step with given arguments.
    pub fn step_refused(self, refusal: &Refusal) -> String {
        self.sentence(refusal, |it, formula| match it.is_update {
            true => format!("No next state satisfies {formula}"),
            false => format!("The guard {formula} is false"),
        })
    }

    /// For a transition with any arguments.
    pub fn disabled(self, refusal: &Refusal) -> String {
        self.sentence(refusal, |it, formula| match it {
            Obstacle { is_update: true, .. } => format!("No next state satisfies {formula}"),
            Obstacle { holds_alone: true, .. } => format!("The guard {formula} is false wherever those before it hold"),
            _ => format!("The guard {formula} is false"),
        })
    }

    fn sentence(self, refusal: &Refusal, blocked: impl Fn(&Obstacle, String) -> String) -> String {
        match refusal {
            Refusal::Blocked(it) => {
                let formula = format!("`{}`", self.language.show(&self.system.signature, &it.conjunct));
                let limit = it.digits.map(|digits| format!(", for numbers of up to {digits} bits")).unwrap_or_default();
                format!("{}{limit}.", blocked(it, formula))
            }
            Refusal::NoOther => "No other state can take the place of this one.".to_owned(),
            Refusal::Deadlock => "No transition is enabled.".to_owned(),
            Refusal::NoSuchStep => "The model has no such transition, or the sorts no such elements.".to_owned(),
            Refusal::TooLarge => {
                "The formulas are too large to simulate. Try smaller sorts, or fewer quantifiers over int.".to_owned()
            }
            Refusal::Stopped => format!("The simulator gave up after {} s. Try smaller sorts.", TIME_LIMIT.as_secs()),
            Refusal::NotReplayed(error) => format!("The evaluator could not confirm it: {error}."),
        }
    }
}
