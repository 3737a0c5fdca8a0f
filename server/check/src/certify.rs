//! The plain checker: the gate that every inferred proof passes, as text, before a user sees it.

use itertools::Itertools;
use pyv_logic::{Cancel, Term, Trace};
use pyv_model::Span;
use serde::{Deserialize, Serialize};

use crate::{Obligation, Settings, Status, decide_all, obligations};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Rejection {
    #[error("the model with the lemmas added is not valid: {0}")]
    Invalid(String),
    /// The goal is a position among the claims and lemmas.
    #[error("the claims and lemmas are not inductive")]
    Fails { obligation: Obligation, trace: Trace },
    #[error("the proof could not be checked: {0}")]
    Unknown(String),
    #[error("the check was cancelled")]
    Cancelled,
}

/// Appends `lemmas` to `source` as invariants, parses the result, and proves that they are
/// inductive together with the given `claims` of the source.
///
/// For each of the claims and then each lemma, gives the positions in that list which its proof used.
pub fn certify(
    source: &str,
    claims: &[usize],
    lemmas: &[String],
    settings: Settings,
    cancel: &Cancel,
) -> Result<Vec<Vec<usize>>, Rejection> {
    let mut text = source.to_owned();
    let mut added = Vec::new();
    for lemma in lemmas {
        let start = text.len() + 1;
        text += &format!("\ninvariant {}", lemma.trim());
        added.push(Span { start, end: text.len() });
    }
    let analysis = pyv_model::analyze(&text);
    let Some(model) = &analysis.model else {
        let errors = analysis.diagnostics.iter().filter(|it| it.is_error());
        return Err(Rejection::Invalid(errors.map(|it| &it.message).join("; ")));
    };
    // A "lemma" that went on to declare an axiom could prove anything.
    let own = model.places.claims.len().saturating_sub(lemmas.len());
    if !model.places.claims[own..].iter().map(|place| place.span).eq(added) {
        return Err(Rejection::Invalid("a lemma is not a single formula".into()));
    }
    if let Some(claim) = claims.iter().find(|&&claim| claim >= own) {
        return Err(Rejection::Invalid(format!("it has no claim number {claim}")));
    }
    let system = &model.system;
    let included = claims.iter().copied().chain(own..system.claims.len());
    let formulas: Vec<Term> = included.map(|index| system.claims[index].formula.clone()).collect();

    let (all, stop) = (obligations(system, formulas.len()), cancel.child(None));
    let on_result = |_, status: &Status| {
        if status.fails() {
            stop.cancel();
        }
    };
    let statuses = decide_all(system, &formulas, &formulas, &all, settings, &stop, &on_result);
    let (mut uses, mut open) = (vec![Vec::new(); formulas.len()], None);
    for (obligation, status) in all.into_iter().zip(statuses) {
        match status {
            Status::Holds { used } => uses[obligation.goal].extend(used.iter().copied()),
            Status::Fails(Some(trace)) => return Err(Rejection::Fails { obligation, trace }),
            Status::Fails(None) => open = Some(Rejection::Unknown("an obligation failed with no trace".into())),
            Status::Unknown(reason) => open = Some(Rejection::Unknown(reason)),
            Status::Cancelled => open = Some(Rejection::Cancelled),
        }
    }
    open.map_or_else(|| Ok(uses.into_iter().map(|used| used.into_iter().sorted().dedup().collect()).collect()), Err)
}
