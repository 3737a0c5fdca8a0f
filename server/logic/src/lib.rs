//! Signatures, formulas, finite structures, evaluation and printing.
//!
//! This crate knows no solver and no source text.

mod cancel;
mod eval;
mod normal;
mod print;
mod replay;
mod signature;
mod structure;
mod system;
mod term;
mod work;

pub use cancel::Cancel;
pub use eval::{EvalError, evaluate, holds};
pub use normal::{Equivalences, TooLarge, miniscope, negation_normal_form};
pub use print::{is_in_sight, print};
pub use replay::{Judge, Replay, ReplayError};
pub use signature::{Annotation, Mutability, Signature, Sort, SortDecl, SortId, Symbol, SymbolId};
pub use structure::{Structure, Value, tuples};
pub use system::{Claim, Definition, Step, System, Trace, Transition};
pub use term::{Arithmetic, Comparison, Quantifier, Term, Var};
pub use work::Ticks;
