//! The solver's answers, kept by what each question means, so that an edit costs only the questions that it changes.
//!
//! A question is named by a digest of all that its answer rests on. Nothing is ever invalidated: a changed model
//! simply asks other questions.

mod declarations;
mod obligations;

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyv_logic::{System, Term, Trace};
use pyv_model::digest::{ByName, digest, unordered};
use serde::{Deserialize, Serialize};

pub(crate) use self::declarations::Declarations;
pub use self::obligations::Obligations;
use crate::{Status, Support};

/// One answer, which may be handed to the memo of another process of the same program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answered {
    question: u128,
    answer: Answer,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Answer {
    /// An obligation holds wherever formulas with these digests are among the hypotheses. `support` indexes them.
    Holds { hypotheses: Vec<u128>, support: Support },
    /// An obligation fails wherever this trace still replays.
    Fails { trace: Trace, is_shrunk: bool },
    /// Of a theorem, a trace block or a condition of an `fbii` proof.
    Declared { status: Status, witness: Option<Trace> },
}

#[derive(Debug, Default)]
pub struct Memo {
    store: Mutex<Store>,
    solved: AtomicUsize,
}

#[derive(Debug, Default)]
struct Store {
    /// The oldest first.
    answers: HashMap<u128, Vec<Answer>>,
    new: Vec<Answered>,
}

impl Memo {
    pub fn new(earlier: impl IntoIterator<Item = Answered>) -> Self {
        let memo = Self::default();
        for Answered { question, answer } in earlier {
            memo.store().answers.entry(question).or_default().push(answer);
        }
        memo
    }

    /// The answers that have been added since the last call.
    pub fn take_new(&self) -> Vec<Answered> {
        std::mem::take(&mut self.store().new)
    }

    /// How often a question had to go to the solver.
    pub fn solver_calls(&self) -> usize {
        self.solved.load(Ordering::Relaxed)
    }

    fn count_solver_call(&self) {
        self.solved.fetch_add(1, Ordering::Relaxed);
    }

    fn answers(&self, question: u128) -> Vec<Answer> {
        self.store().answers.get(&question).cloned().unwrap_or_default()
    }

    fn add(&self, question: u128, answer: Answer) {
        let store = &mut *self.store();
        let known = store.answers.entry(question).or_default();
        if !known.contains(&answer) {
            known.push(answer.clone());
            store.new.push(Answered { question, answer });
        }
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The digests of a system, but for its claims.
struct Dynamics {
    /// The axioms and derived relations.
    background: u128,
    initial: u128,
    transitions: Vec<u128>,
}

impl Dynamics {
    fn of(system: &System) -> Self {
        let by_name = ByName(&system.signature);
        let all = |formulas: &[Term]| unordered(formulas.iter().map(|it| by_name.formula(it)).collect());
        let transitions = system.transitions.iter();
        Self {
            background: digest((all(&system.axioms), all(&system.derived))),
            initial: all(&system.inits),
            transitions: transitions
                .map(|it| digest((by_name.transition(it), by_name.declarations(&it.body))))
                .collect(),
        }
    }
}
