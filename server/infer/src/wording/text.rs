//! From a formula to the text that a user reads.

use std::collections::BTreeSet;

use pyv_check::FrontEnd;
use pyv_finite::{Space, literals_in};
use pyv_logic::{Cancel, Equivalences, Signature, System, Term, Value, negation_normal_form};

use super::comparisons::with_plain_comparisons;
use super::names::name_variables;
use super::phrase::phrase;

/// A closed one-state formula of the system, as the engine would write it as a lemma. The text is equivalent to it.
pub fn word(system: &System, front_end: &dyn FrontEnd, formula: &Term) -> String {
    // Phrasing needs only the enumerations, and the transitions are what takes time to compile.
    let fixed = System { signature: system.signature.clone(), axioms: system.axioms.clone(), ..System::default() };
    let normal = negation_normal_form(&system.signature, formula, Equivalences::Keep).ok();
    let phrased = Space::new(&fixed, &Cancel::default()).zip(normal).map(|(space, it)| phrase(&space, &it));
    print(front_end, &system.signature, &literals_in(system.formulas()), phrased.as_ref().unwrap_or(formula))
}

/// Of a formula that has been phrased. `literals` are the numbers that the model is written with.
pub fn print(front_end: &dyn FrontEnd, vocabulary: &Signature, literals: &BTreeSet<Value>, phrased: &Term) -> String {
    let plain = with_plain_comparisons(vocabulary, literals, phrased);
    front_end.print(vocabulary, &name_variables(vocabulary, front_end.reserved_names(), &plain))
}
