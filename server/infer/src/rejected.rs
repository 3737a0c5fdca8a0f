//! The formulas that the user has turned down, however their variables are named and their literals ordered.

use pyv_check::FrontEnd;
use pyv_logic::{Signature, Term};
use pyv_transform::Outline;

/// Each is compared as it reads once printed, since that is what the user saw.
pub struct Rejected(Vec<Outline>);

impl Rejected {
    /// Those that do not parse are skipped.
    pub fn new(signature: &Signature, front_end: &dyn FrontEnd, texts: &[String]) -> Self {
        Self(texts.iter().filter_map(|it| Outline::new(signature, &front_end.parse(it)?)).collect())
    }

    /// `formula` gives one of the caller's system. It is called only if something was rejected.
    pub fn contains(&self, signature: &Signature, formula: impl FnOnce() -> Option<Term>) -> bool {
        let outline = (!self.0.is_empty()).then(|| Outline::new(signature, &formula()?)).flatten();
        outline.is_some_and(|outline| self.0.iter().any(|it| it.matches(&outline)))
    }
}
