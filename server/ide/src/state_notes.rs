//! What there is to say of each state of a counterexample.

use itertools::Itertools;
use pyv_check::Witness;

use crate::wording::{capitalized, unquoted};
use crate::{Blocker, Counterexample, CounterexampleKind, Snapshot};

const BLOCKERS_PER_STATE: usize = 3;

pub struct StateNotes {
    pub blockers: Vec<Blocker>,
    /// A plain sentence.
    pub note: Option<String>,
}

impl Snapshot<'_> {
    /// One for each state.
    pub fn state_notes(&self, example: &Counterexample) -> Vec<StateNotes> {
        let Counterexample { tracked, kind, trace, .. } = example;
        let system = &tracked.model.system;
        let annotate = |(index, state)| {
            // Nothing that is true blocks a reachable state, and lemmas play no part in a theorem.
            let is_countermodel = *kind == CounterexampleKind::Countermodel;
            let wanted = if kind.starts_initial() || is_countermodel { 0 } else { BLOCKERS_PER_STATE };
            let blockers = self.blockers(tracked, state).take(wanted).collect_vec();
            let note = match kind.broken_claim() {
                Some(claim) if index + 1 == trace.states.len() => {
                    let witness = Witness::find(&system.signature, state, &system.claims[claim].formula);
                    let elements = witness.map(|it| it.assignment()).filter(|it| !it.is_empty());
                    let elements = elements.map(|it| format!(", for {it}")).unwrap_or_default();
                    Some(format!("{} is false here{elements}.", unquoted(&capitalized(&self.label(tracked, claim)))))
                }
                _ if is_countermodel => None,
                _ if *kind == CounterexampleKind::Candidate && index > 0 => {
                    Some("The candidate is false here.".to_owned())
                }
                _ if kind.starts_initial() => (index == 0).then(|| "An initial state.".to_owned()),
                _ => blockers.is_empty().then(|| "No lemma blocks this state yet.".to_owned()),
            };
            StateNotes { blockers, note }
        };
        trace.states.iter().enumerate().map(annotate).collect()
    }

    /// The whole counterexample as plain text, for clients without a panel.
    pub fn counterexample_text(&self, example: &Counterexample) -> String {
        let view = example.view();
        let mut text = format!("{}\n\n{}\n", example.title, view.to_string().trim_end());
        if let Some(open) = example.open.filter(|it| !it.facts.is_empty()) {
            let facts = open.facts.iter().map(|it| format!("  {}\n", example.tracked.show_fact(it))).join("");
            text += &format!("\nWhat matters in state 0:\n{facts}");
        }
        for (index, notes) in self.state_notes(example).into_iter().enumerate() {
            text.extend(notes.note.map(|note| format!("\nState {index}: {note}\n")));
            for Blocker { formula, trust, witness, label, .. } in notes.blockers {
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
