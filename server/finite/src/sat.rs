//! An incremental SAT solver that can be stopped.

use batsat::{Callbacks, SolverInterface, lbool};
use pyv_logic::{Cancel, Ticks};
use rustsat::encodings::am1::{Encode, Pairwise};
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
pub use rustsat::types::Lit;
use rustsat::types::{TernaryVal, Var};

use crate::work;

/// Looking at the token after every conflict would show in a profile.
const CONFLICTS_PER_LOOK: u32 = 32;
/// The solver tells of its propagations only once it returns. Until then, one conflict is taken to
/// propagate one variable in this many, which errs on the low side.
const VARIABLES_PER_PROPAGATION: usize = 32;

/// BatSat, which starts faster than CaDiCaL: most of our queries take microseconds.
#[derive(Default)]
pub struct Sat {
    solver: rustsat_batsat::Solver<Stop>,
    /// Of the last call, if that was a refutation.
    core: Option<Vec<Lit>>,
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
    /// What each conflict is charged while the solver runs.
    advance: Ticks,
    conflicts: u32,
    stopped: bool,
}

impl Callbacks for Stop {
    fn on_new_clause(&mut self, _: &[batsat::Lit], kind: batsat::ClauseKind) {
        if !matches!(kind, batsat::ClauseKind::Learnt) {
            return;
        }
        self.advance.spend();
        self.conflicts = self.conflicts.wrapping_add(1);
        if self.conflicts.is_multiple_of(CONFLICTS_PER_LOOK) {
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
        work::SAT_VARIABLE.spend();
        Lit::positive(self.solver.batsat_mut().new_var(polarity, true).idx())
    }

    pub fn variables(&self) -> usize {
        self.solver.batsat_ref().num_vars() as usize
    }

    pub fn add(&mut self, clause: &[Lit]) {
        (work::SAT_CLAUSE + work::SAT_LITERAL * clause.len()).spend();
        self.solver.add_clause_ref(clause).expect("BatSat accepts every clause");
    }

    pub fn exactly_one(&mut self, choices: &[Lit]) {
        self.add(choices);
        let mut at_most_one: Pairwise = choices.iter().copied().collect();
        self.encode(|clauses, variables| at_most_one.encode(clauses, variables));
    }

    /// The assumptions under which the count is at most `limit`.
    pub fn at_most(&mut self, counter: &mut Counter, limit: usize) -> Vec<Lit> {
        self.encode(|clauses, variables| counter.0.encode_ub_change(limit..=limit, clauses, variables));
        counter.0.enforce_ub(limit).expect("the limit was just encoded")
    }

    fn encode(&mut self, encoding: impl FnOnce(&mut Cnf, &mut BasicVarManager) -> Result<(), rustsat::OutOfMemory>) {
        let mut clauses = Cnf::new();
        let mut variables = BasicVarManager::from_next_free(Var::new(self.variables() as u32));
        encoding(&mut clauses, &mut variables).expect("a Cnf accepts every clause");
        clauses.iter().for_each(|clause| self.add(clause.as_ref()));
        while self.variables() < variables.n_used() as usize {
            self.fresh();
        }
    }

    /// Whether the clauses and `assumptions` have a model, or `None` if stopped first.
    pub fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Option<bool> {
        self.core = None;
        if cancel.is_stopped() {
            return None;
        }
        let advance = work::SAT_CONFLICT + work::SAT_PROPAGATION * (self.variables() / VARIABLES_PER_PROPAGATION);
        *self.solver.batsat_mut().cb_mut() = Stop { cancel: cancel.clone(), advance, conflicts: 0, stopped: false };
        let (began, before) = (Ticks::now(), self.search_work());
        let result = self.solver.solve_assumps(assumptions);
        let unpaid = self.search_work() - before - began.elapsed();
        (work::SAT_CALL + unpaid).spend();
        match result.ok()? {
            SolverResult::Sat => Some(true),
            SolverResult::Unsat => {
                self.core = Some(self.solver.core().ok()?.into_iter().map(|lit| !lit).collect());
                Some(false)
            }
            SolverResult::Interrupted => None,
        }
    }

    /// Over all calls so far.
    fn search_work(&self) -> Ticks {
        let solver = self.solver.batsat_ref();
        work::SAT_CONFLICT * solver.num_conflicts() as usize
            + work::SAT_DECISION * solver.num_decisions() as usize
            + work::SAT_PROPAGATION * solver.num_propagations() as usize
    }

    /// The value in the model just found. Adding a clause forgets the model.
    pub fn value(&self, lit: Lit) -> bool {
        matches!(self.solver.lit_val(lit), Ok(TernaryVal::True))
    }

    pub(crate) fn is_fixed(&self, lit: Lit) -> bool {
        let variable = <batsat::Var as batsat::intmap::AsIndex>::from_index(lit.vidx());
        self.solver.batsat_ref().value_lvl_0(batsat::Lit::new(variable, true)) != lbool::UNDEF
    }

    /// The assumptions that the last call's refutation rests on.
    ///
    /// It panics if that call found none, because an empty core would say that no assumption matters.
    pub fn core(&self) -> Vec<Lit> {
        self.core.clone().expect("only a refutation has a core")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unsatisfiable, and hard for its size.
    fn pigeonhole(holes: usize) -> Sat {
        let mut sat = Sat::default();
        let pigeons: Vec<Vec<Lit>> = (0..=holes).map(|_| (0..holes).map(|_| sat.fresh()).collect()).collect();
        pigeons.iter().for_each(|pigeon| sat.add(pigeon));
        (0..holes).for_each(|hole| sat.exactly_one(&pigeons.iter().map(|it| it[hole]).collect::<Vec<_>>()));
        sat
    }

    #[test]
    fn a_core_outlives_a_new_clause() {
        let mut sat = Sat::default();
        let [culprit, bystander] = [sat.fresh(), sat.fresh()];
        sat.add(&[!culprit]);
        assert_eq!(sat.solve(&[bystander, culprit], &Cancel::default()), Some(false));
        sat.add(&[culprit, bystander]);
        assert_eq!(sat.core(), [culprit]);
    }

    #[test]
    #[should_panic(expected = "only a refutation has a core")]
    fn a_stopped_call_has_no_core() {
        let mut sat = pigeonhole(12);
        assert_eq!(sat.solve(&[], &Cancel::default().within(Ticks::millions(1))), None);
        sat.core();
    }

    #[test]
    fn a_budget_stops_the_solver_at_the_same_point_each_time() {
        let work = || {
            let (mut sat, began) = (pigeonhole(12), Ticks::now());
            assert_eq!(sat.solve(&[], &Cancel::default().within(Ticks::millions(5))), None);
            began.elapsed()
        };
        assert_eq!(work(), work());
        assert!((Ticks::millions(5)..Ticks::millions(15)).contains(&work()), "{:?}", work());
    }
}
