//! The hover of an `assert` in a trace block: the lemma that rules its states out, or a trace to one.

use pyv_check::{Subject, Witness};

use super::markdown::{self, blocked_by, reasons};
use crate::counterexample::when;
use crate::{Assertion, Route, Snapshot, TrackedModel, count};

pub(super) fn explain(snapshot: &Snapshot, tracked: &TrackedModel, block: usize, component: usize) -> Vec<String> {
    let system = &tracked.model.system;
    match tracked.knowledge.assertion(block, component) {
        None => vec!["Looking for a lemma that blocks this state, or a trace that reaches it…".to_owned()],
        Some(Assertion::Impossible) => {
            vec!["**Impossible.** No state that the axioms and derived relations allow satisfies this.".to_owned()]
        }
        Some(Assertion::Open { depth }) => {
            let searched = depth.map(|it| format!(" No trace of up to {} reaches it.", count(it, "step")));
            vec![format!("**No lemma blocks this state yet.**{}", searched.unwrap_or_default())]
        }
        Some(Assertion::Reached { trace, route: Route::BlockFromAnywhere }) => {
            let (flaw, first_state) = if tracked.model.traces[block].starts_initial {
                ("by a step that is no transition", "Initial state")
            } else {
                ("from a state that may be unreachable", "State")
            };
            vec![
                format!("**No lemma blocks this state yet.** The block gets there, but {flaw}:"),
                markdown::view(&Subject::Trace(block).view(&tracked.model, trace), first_state),
            ]
        }
        Some(Assertion::Reached { trace, route }) => {
            let how = if *route == Route::Block { "" } else { ", though not by the way that this block describes" };
            let lead = format!("**Reachable** {}{how}:", when(trace));
            vec![lead, markdown::trace(system, trace, "Initial state")]
        }
        Some(Assertion::Blocked { by, sample }) => {
            let is_proved = by.iter().all(|it| tracked.knowledge.trust(it).is_proved());
            let mut paragraphs =
                Vec::from_iter(is_proved.then(|| "**Unreachable.** No reachable state satisfies this.".to_owned()));
            for (index, excluder) in by.iter().enumerate() {
                let blocker = snapshot.blocker(tracked, excluder, Witness::default());
                paragraphs.push(blocked_by(tracked, if index == 0 { "Blocked by" } else { "Together with" }, &blocker));
            }
            if let Some(state) = sample
                && let Some(witness) = by.iter().find_map(|it| Witness::find(&system.signature, state, it.term(system)))
            {
                let which = if by.len() == 1 { "It" } else { "One of them" };
                paragraphs.push(format!("{which} is false in this example{}:", reasons(tracked, &witness)));
                paragraphs.push(markdown::state(system, state, "State"));
            }
            paragraphs
        }
    }
}
