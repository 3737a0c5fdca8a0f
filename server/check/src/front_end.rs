//! What a proof search needs from the language that a model is written in.

use std::collections::BTreeSet;

use pyv_logic::{Definition, Signature, Term};

/// Puts lemmas into a model's language, and reads them back.
pub trait FrontEnd: Sync {
    /// Names that a lemma's variable may not have.
    fn reserved_names(&self) -> &BTreeSet<String>;

    /// The author's own words, which lemmas may use.
    fn definitions(&self) -> Vec<Definition>;

    /// A closed one-state formula, as a user would write it. `signature` is the model's, and then some definitions as relations.
    fn print(&self, signature: &Signature, lemma: &Term) -> String;

    /// A quick reading of one lemma, which is never trusted. `None` if it has an error.
    fn parse(&self, lemma: &str) -> Option<Term>;

    /// What the lemmas mean once a user has added them to the model. Proofs rest on this.
    ///
    /// It is an error unless each is one formula, and the rest of the model means what it did.
    fn read_back(&self, lemmas: &[String]) -> Result<Vec<Term>, String>;

    /// How a message names one of the model's claims.
    fn claim_label(&self, claim: usize) -> String;
}
