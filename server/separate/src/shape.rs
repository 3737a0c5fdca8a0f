//! Which separators a search looks among, and what it comes to.

use pyv_logic::{Quantifier, SortId};

use crate::Separator;

/// What follows the leading universal block of a prefix, and the form of the matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub inner: Vec<(Quantifier, SortId)>,
    /// The k of k-term pseudo-DNF: the clause, and k - 1 cubes.
    pub terms: usize,
    /// Whether the clause may read inner variables. If so, a cube has at least two literals.
    pub has_inner_clause: bool,
    /// For each sort, whether its outer variables may occur under the inner quantifiers.
    pub scope: Vec<bool>,
    /// Whether the inner quantifiers can be pushed down past the literals that do not read them.
    /// If not, `scope` binds those literals too.
    pub pushes_down: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub literals: usize,
    /// In the leading universal block.
    pub variables: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Separation {
    Found(Separator),
    /// There is none within the limits.
    TooLarge,
    /// There is none of this shape.
    Impossible,
    /// Stopped. What was learnt is kept for the next try.
    Paused,
}
