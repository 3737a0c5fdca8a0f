//! The front end for models in mypyvy's language.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::{Definition, Signature, System, Term};
use pyv_model::{Model, Span};

use crate::{FrontEnd, claim_label};

#[derive(Clone, Copy)]
pub struct Mypyvy<'a> {
    pub source: &'a str,
    /// The meaning of `source`.
    pub model: &'a Model,
}

impl FrontEnd for Mypyvy<'_> {
    fn reserved_names(&self) -> &BTreeSet<String> {
        &self.model.names
    }

    fn definitions(&self) -> Vec<Definition> {
        self.model.definitions()
    }

    fn print(&self, signature: &Signature, lemma: &Term) -> String {
        pyv_logic::print(signature, lemma)
    }

    fn parse(&self, lemma: &str) -> Option<Term> {
        self.model.parse_formula(lemma).ok()
    }

    fn read_back(&self, lemmas: &[String]) -> Result<Vec<Term>, String> {
        let mut text = self.source.to_owned();
        let mut added = Vec::new();
        for lemma in lemmas {
            let start = text.len() + 1;
            text += &format!("\ninvariant {}", lemma.trim());
            added.push(Span { start, end: text.len() });
        }
        let analysis = pyv_model::analyze(&text);
        let Some(model) = &analysis.model else {
            return Err(analysis.diagnostics.iter().filter(|it| it.is_error()).map(|it| &it.message).join("; "));
        };
        // A "lemma" that went on to declare an axiom could prove anything.
        let own = self.model.system.claims.len();
        if !model.places.claims.iter().skip(own).map(|place| place.span).eq(added) {
            return Err("a lemma is not a single formula".into());
        }
        let mut system: System = model.system.clone();
        let lemmas = system.claims.drain(own..).map(|claim| claim.formula).collect();
        if system == self.model.system { Ok(lemmas) } else { Err("a lemma changes what the rest means".into()) }
    }

    fn claim_label(&self, claim: usize) -> String {
        // A caller may pose a claim of its own in a model that has none.
        if claim < self.model.system.claims.len() { claim_label(self.model, claim) } else { "the goal".into() }
    }
}
