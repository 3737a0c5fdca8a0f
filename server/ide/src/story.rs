//! What there is to say of each state of a counterexample.

use itertools::Itertools;

use crate::witness::Witness;
use crate::wording::{capitalized, unquoted};
use crate::{Blocker, Counterexample, CounterexampleKind, Snapshot};

const BLOCKERS_PER_STATE: usize = 3;

pub struct StateStory {
    pub blockers: Vec<Blocker>,
    /// A plain sentence.
    pub note: Option<String>,
}

impl Snapshot<'_> {
    /// One for each state.
    pub fn stories(&self, example: &Counterexample) -> Vec<StateStory> {
        let Counterexample { study, kind, trace, .. } = example;
        let system = &study.model.system;
        let tell = |(index, state)| {
            // Nothing that is true blocks a reachable state, and lemmas play no part in a theorem.
            let is_countermodel = *kind == CounterexampleKind::Countermodel;
            let wanted = if kind.starts_initial() || is_countermodel { 0 } else { BLOCKERS_PER_STATE };
            let blockers = self.blockers(study, state).take(wanted).collect_vec();
            let note = match kind.broken_claim() {
                Some(claim) if index + 1 == trace.states.len() => {
                    let witness = Witness::find(&system.signature, state, &system.claims[claim].formula);
                    let elements = witness.map(|it| it.assignment()).filter(|it| !it.is_empty());
                    let elements = elements.map(|it| format!(", for {it}")).unwrap_or_default();
                    Some(format!("{} is false here{elements}.", unquoted(&capitalized(&self.label(study, claim)))))
                }
                _ if is_countermodel => None,
                _ if kind.starts_initial() => (index == 0).then(|| "An initial state.".to_owned()),
                _ => blockers.is_empty().then(|| "No lemma blocks this state yet.".to_owned()),
            };
            StateStory { blockers, note }
        };
        trace.states.iter().enumerate().map(tell).collect()
    }

    /// The whole counterexample as plain text, for clients without a panel.
    pub fn counterexample_text(&self, example: &Counterexample) -> String {
        let view = example.view();
        let mut text = format!("{}\n\n{}\n", example.title, view.to_string().trim_end());
        for (index, story) in self.stories(example).into_iter().enumerate() {
            text.extend(story.note.map(|note| format!("\nState {index}: {note}\n")));
            for Blocker { formula, trust, witness, label, .. } in story.blockers {
                text +=
                    &format!("\nState {index}: Blocked by {} ({})\n  {formula}\n", unquoted(&label), trust.describe());
                text.extend(
                    (!witness.bindings.is_empty()).then(|| format!("  is false for {}\n", witness.assignment())),
                );
            }
        }
        text
    }
}
