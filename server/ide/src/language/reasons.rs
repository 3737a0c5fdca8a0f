//! Why a formula is false of a state, in the words of the model's language.

use itertools::Itertools;
use pyv_front::Language;
use pyv_logic::{Quantifier, Signature, Structure, Term};

use crate::witness::Witness;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reasons {
    /// Variables and their elements.
    pub bindings: Vec<(String, String)>,
    /// What is true of those elements, and contradicts the formula.
    pub facts: Vec<String>,
}

/// `None` if the formula is true, or too large to explain while the user waits.
pub fn why_false(language: Language, signature: &Signature, state: &Structure, formula: &Term) -> Option<Reasons> {
    let witness = Witness::find(signature, state, formula)?;
    let facts = witness.facts.iter().map(|it| language.show(signature, it)).unique().collect();
    Some(Reasons { bindings: witness.bindings, facts })
}

/// The first conjunct of a false claim that is false, and why.
pub fn false_conjunct(
    language: Language,
    signature: &Signature,
    state: &Structure,
    claim: &Term,
) -> Option<(Term, Reasons)> {
    // If the whole is small enough to explain, so are all of its parts together.
    let whole = why_false(language, signature, state, claim)?;
    let explained = |part: Term| why_false(language, signature, state, &part).map(|reasons| (part, reasons));
    parts(claim).into_iter().find_map(explained).or_else(|| Some((claim.clone(), whole)))
}

/// The conjuncts, where `p -> a & b` counts as `p -> a` and `p -> b`.
fn parts(formula: &Term) -> Vec<Term> {
    match formula {
        Term::And(conjuncts) => conjuncts.iter().flat_map(parts).collect(),
        Term::Implies(premise, conclusion) => {
            parts(conclusion).into_iter().map(|it| (**premise).clone().implies(it)).collect()
        }
        Term::Quantified(Quantifier::Forall, vars, body) => {
            parts(body).into_iter().flat_map(|it| Term::forall(vars.clone(), it).conjuncts()).collect()
        }
        other => vec![other.clone()],
    }
}
