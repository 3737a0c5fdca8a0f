//! An incremental SAT solver that can be stopped.

use batsat::{Callbacks, SolverInterface, lbool};
use pyv_logic::Cancel;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
pub use rustsat::types::Lit;
use rustsat::types::{TernaryVal, Var};

/// BatSat, which starts faster than CaDiCaL: most of our queries take microseconds.
#[derive(Default)]
pub struct Sat {
    solver: rustsat_batsat::Solver<Stop>,
}

/// Counts how many of some literals are true. It belongs to one solver.
pub struct Counter(Totalizer);

impl FromIterator<Lit> for Counter {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Self {
        Self(lits.into_iter().collect())
    }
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

    /// The assumptions under which the count is at most `limit`.
    pub fn at_most(&mut self, counter: &mut Counter, limit: usize) -> Vec<Lit> {
        let mut clauses = Cnf::new();
        let mut variables = BasicVarManager::from_next_free(Var::new(self.variables() as u32));
        counter.0.encode_ub_change(limit..=limit, &mut clauses, &mut variables).expect("a Cnf accepts every clause");
        clauses.iter().for_each(|clause| self.add(clause.as_ref()));
        while self.variables() < variables.n_used() as usize {
            self.fresh();
        }
        counter.0.enforce_ub(limit).expect("the limit was just encoded")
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
