//! The comparisons of integers that lemmas may use. With these as atoms, a state is a finite structure again,
//! and separation needs no arithmetic.
//!
//! The model's text gives most. Random executions give the rest: the equalities that hold on them, and the facets of
//! their convex hull, each under any one guard.

mod atoms;
mod equalities;
mod facets;
mod guards;
mod scope;
mod survey;

pub use atoms::Atoms;
