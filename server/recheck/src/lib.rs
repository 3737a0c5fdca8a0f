//! The second check of a refutation by instantiation. It shares no code with the prover.
//!
//! A proof is a list of Henkin's axioms: instances, which are valid, and witnesses, which only give
//! a meaning to new constants. Neither can take a model away from a statement. So the statement has
//! none if it contradicts them even with every quantified formula read as an unknown truth value,
//! and that is a question without quantifiers, which Z3 decides.

mod contradiction;
mod ground;
mod sorts;

pub use ground::Ground;
use pyv_logic::{Signature, SymbolId, Term, Var};

/// Formulas that are said to have no model, as they were before any simplification.
#[derive(Clone, Debug)]
pub struct Statement {
    pub signature: Signature,
    /// The free variables of `formulas`. In a proof they are constants: the symbols that follow the signature's.
    pub free: Vec<Var>,
    pub formulas: Vec<Term>,
    pub hypotheses: Vec<Term>,
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// The indices of the hypotheses that it may use.
    pub hypotheses: Vec<usize>,
    pub steps: Vec<Step>,
}

/// An axiom about a closed, quantified `formula`. It has one value or constant for each variable.
#[derive(Clone, Debug)]
pub enum Step {
    /// `(forall X. F(X)) -> F(values)`, or `F(values) -> (exists X. F(X))`.
    Instance { formula: Term, values: Vec<Term> },
    /// `(exists X. F(X)) -> F(constants)`, or `F(constants) -> (forall X. F(X))`. It declares the constants.
    Witness { formula: Term, constants: Vec<SymbolId> },
}

/// A proof that has passed. Only [`check`] makes one.
#[derive(Debug)]
pub struct Checked {
    hypotheses: Vec<usize>,
    ground: Ground,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the proof uses a hypothesis that does not exist")]
    NoSuchHypothesis,
    #[error("a formula is ill-sorted, has a free variable, or has a constant that is not yet declared")]
    IllFormed,
    #[error("a step is not about a quantified formula, or its values do not fit the variables")]
    NotAnInstance,
    #[error("a witness is not a new constant")]
    StaleWitness,
    #[error("the instances are not contradictory")]
    NoContradiction,
    /// Z3 was interrupted or used up its resources, which says nothing against the proof.
    #[error("Z3 did not decide the instances")]
    Undecided,
}

/// Z3 runs in this thread's context, with at most `rlimit` of its resource units.
pub fn check(statement: &Statement, proof: &Proof, rlimit: u32) -> Result<Checked, Fault> {
    let ground = Ground::new(statement, proof)?;
    contradiction::confirm(&statement.signature, &ground, rlimit)?;
    Ok(Checked { hypotheses: proof.hypotheses.clone(), ground })
}

impl Checked {
    /// The statement's formulas contradict these of its hypotheses.
    pub fn hypotheses(&self) -> &[usize] {
        &self.hypotheses
    }

    pub fn ground(&self) -> &Ground {
        &self.ground
    }
}
