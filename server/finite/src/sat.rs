//! An incremental SAT solver that can be stopped.

use batsat::{Callbacks, SolverInterface, lbool};
use pyv_logic::Cancel;
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
pub use rustsat::types::Lit;
use rustsat::types::TernaryVal;

/// BatSat, which starts faster than CaDiCaL: most of our queries take microseconds.
#[derive(Default)]
pub struct Sat {
    solver: rustsat_batsat::Solver<Stop>,
}

#[derive(Default)]
struct Stop {
    cancel: Cancel,
    learnt: u32,
    stopped: bool,
}

impl Callbacks for Stop {
    fn on_new_clause(&mut self, _: &[batsat::Lit], _: batsat::ClauseKind) {
        self.learnt = self.learnt.wrapping_add(1);
        // Reading the clock at every decision would show in a profile.
        if self.learnt.is_multiple_of(32) {
            self.stopped = self.cancel.is_stopped();
        }
    }

    fn stop(&self) -> bool {
        self.stopped
    }
}

impl Sat {
    /// A new variable, which keeps its last value where it can.
    pub fn fresh(&mut self) -> Lit {
        self.variable(lbool::UNDEF)
    }

    /// A new variable that is always tried as false first, so that models are sparse.
    pub fn fresh_reluctant(&mut self) -> Lit {
        self.variable(lbool::FALSE)
    }

    fn variable(&mut self, polarity: lbool) -> Lit {
        Lit::positive(self.solver.batsat_mut().new_var(polarity, true).idx())
    }

    pub fn variables(&self) -> usize {
        self.solver.batsat_ref().num_vars() as usize
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.solver.add_clause_ref(clause).expect("BatSat accepts every clause");
    }

    pub fn exactly_one(&mut self, choices: &[Lit]) {
        self.add(choices);
        for (index, &first) in choices.iter().enumerate() {
            choices[..index].iter().for_each(|&second| self.add(&[!first, !second]));
        }
    }

    /// Whether the clauses and `assumptions` have a model, or `None` if stopped first.
    pub fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Option<bool> {
        if cancel.is_stopped() {
            return None;
        }
        *self.solver.batsat_mut().cb_mut() = Stop { cancel: cancel.clone(), learnt: 0, stopped: false };
        match self.solver.solve_assumps(assumptions) {
            Ok(SolverResult::Sat) => Some(true),
            Ok(SolverResult::Unsat) => Some(false),
            _ => None,
        }
    }

    /// The value in the model just found. Adding a clause forgets the model.
    pub fn value(&self, lit: Lit) -> bool {
        matches!(self.solver.lit_val(lit), Ok(TernaryVal::True))
    }

    pub(crate) fn is_fixed(&self, lit: Lit) -> bool {
        let variable = <batsat::Var as batsat::intmap::AsIndex>::from_index(lit.vidx());
        self.solver.batsat_ref().value_lvl_0(batsat::Lit::new(variable, true)) != lbool::UNDEF
    }

    /// The assumptions that the refutation just found rests on.
    pub fn core(&mut self) -> Vec<Lit> {
        self.solver.core().unwrap_or_default().into_iter().map(|lit| !lit).collect()
    }
}
