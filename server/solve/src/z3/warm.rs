//! The first try at a query, on the solver of the thread's previous one.

use pyv_logic::{Cancel, Term};
use z3::Solver;

use super::encode::Encoder;
use super::incremental::{Quantifiers, decide, guarded, new_solver};
use crate::outcome::Outcome;
use crate::problem::Problem;

/// In Z3's resource units: a few milliseconds. Nearly all queries need less, and the rest are
/// mostly decided sooner by other means.
const BUDGET: u32 = 20_000;

/// What a solver thread keeps between queries.
#[derive(Default)]
pub(crate) struct Prover(Option<Warm>);

struct Warm {
    encoder: Encoder,
    solver: Solver,
    hypotheses: Vec<Term>,
    /// One solver scope each, above the scope of the hypotheses.
    formulas: Vec<Term>,
}

impl Prover {
    /// Keeps asserted what this query shares with the last, which is usually all but the goal.
    pub fn warm(&mut self, problem: &Problem, cancel: &Cancel) -> Outcome {
        let warm = self.0.get_or_insert_with(|| Warm {
            encoder: Encoder::new(&problem.signature),
            solver: new_solver(0, BUDGET, Quantifiers::MatchingOnly),
            hypotheses: Vec::new(),
            formulas: Vec::new(),
        });
        warm.load(problem);
        let outcome = decide(problem, &mut warm.encoder, &warm.solver, (0..problem.hypotheses.len()).collect(), cancel);
        // A solver that was cut short may be left in any state.
        if matches!(outcome, Outcome::Stalled(_)) {
            self.0 = None;
        }
        outcome
    }
}

impl Warm {
    fn load(&mut self, problem: &Problem) {
        if self.encoder.signature != problem.signature || self.hypotheses != problem.hypotheses {
            self.solver.pop(self.formulas.len() as u32 + 1);
            self.solver.push();
            self.encoder = Encoder::new(&problem.signature);
            self.formulas.clear();
            self.hypotheses.clone_from(&problem.hypotheses);
            for index in 0..problem.hypotheses.len() {
                self.solver.assert(guarded(problem, &mut self.encoder, index));
            }
        }
        let shared = self.formulas.iter().zip(&problem.formulas).take_while(|(old, new)| old == new).count();
        self.solver.pop((self.formulas.len() - shared) as u32);
        self.formulas.truncate(shared);
        for formula in &problem.formulas[shared..] {
            self.solver.push();
            self.solver.assert(self.encoder.formula(formula));
            self.formulas.push(formula.clone());
        }
    }
}
