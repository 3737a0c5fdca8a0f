//! A set of the caller's formulas, however their variables are named and their literals ordered.

use pyv_logic::{Signature, Term};
use pyv_transform::Outline;

pub struct FormulaSet(Vec<Outline>);

impl FormulaSet {
    pub fn new(signature: &Signature, formulas: impl IntoIterator<Item = Term>) -> Self {
        Self(formulas.into_iter().filter_map(|it| Outline::new(signature, &it)).collect())
    }

    /// `formula` is not called if the set is empty.
    pub fn contains(&self, signature: &Signature, formula: impl FnOnce() -> Option<Term>) -> bool {
        let outline = (!self.0.is_empty()).then(|| Outline::new(signature, &formula()?)).flatten();
        outline.is_some_and(|outline| self.0.iter().any(|it| it.matches(&outline)))
    }
}
