//! Why a formula is false of a state, in the words of the model's language.

use itertools::Itertools;
use pyv_check::Witness;
use pyv_front::Language;
use pyv_logic::{Signature, Structure, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reasons {
    /// The first conjunct that is false, which may be the whole formula.
    pub conjunct: Term,
    /// Variables and their elements.
    pub bindings: Vec<(String, String)>,
    /// What is true of those elements, and contradicts the formula.
    pub facts: Vec<String>,
}

/// `None` if the formula is true, or too large to explain while the user waits.
pub fn why_false(language: Language, signature: &Signature, state: &Structure, formula: &Term) -> Option<Reasons> {
    let witness = Witness::find(signature, state, formula)?;
    let facts = witness.facts.iter().map(|it| language.show(signature, it)).unique().collect();
    Some(Reasons { conjunct: witness.conjunct.unwrap_or_else(|| formula.clone()), bindings: witness.bindings, facts })
}
