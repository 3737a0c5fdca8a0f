//! What is asked of a solver, and what it answers.

use pyv_logic::{Cancel, Signature, Structure, Term, Ticks, Value, Var};
use pyv_recheck::Fault;
use serde::{Deserialize, Serialize};

use crate::{Refutation, cvc5};

/// Is there a sequence of states, over one universe, in which all formulas and hypotheses hold?
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    pub signature: &'a Signature,
    /// At least 1.
    pub states: usize,
    /// The free variables of `formulas`, which are existential.
    pub free: &'a [Var],
    /// Always asserted. Consecutive queries are cheaper if they differ only near the end.
    pub formulas: &'a [Term],
    /// Closed formulas, asserted only as needed.
    pub hypotheses: &'a [Term],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub seed: u64,
    /// Always assert every hypothesis, to measure what incremental queries are worth.
    pub eager: bool,
}

/// A model of a query.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    pub states: Vec<Structure>,
    /// The values of the query's free variables, in order.
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Unsat(Refutation),
    /// Confirmed as by [`holds`](crate::holds).
    Sat(Witness),
    Unknown(String),
    Cancelled,
}

impl Answer {
    /// What to answer if `cancel` says stop.
    pub fn if_stopped(cancel: &Cancel) -> Option<Self> {
        if cancel.is_requested() {
            Some(Self::Cancelled)
        } else if cancel.work_left() == Some(Ticks::ZERO) {
            Some(Self::undecided("the solvers have done all the work that they were allowed"))
        } else {
            cancel.is_stopped().then(|| Self::undecided("out of time"))
        }
    }

    pub(crate) fn faulty(fault: &Fault) -> Self {
        Self::Unknown(format!(
            "a proof failed its second check ({fault}); this is a bug in pyv, so please report it with the model"
        ))
    }

    pub(crate) fn undecided(reason: &str) -> Self {
        Self::Unknown(if cvc5::is_installed() { reason.into() } else { format!("{reason}; installing cvc5 may help") })
    }
}
