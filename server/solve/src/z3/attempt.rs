//! One try at a problem, within a budget.

use itertools::Itertools;
use pyv_logic::Term;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use super::decode;
use super::encode::Encoder;
use crate::outcome::{Outcome, confirm};
use crate::problem::{Problem, size};

/// What the warm solver may spend on one check, in Z3's resource units. Nearly all queries need less.
const WARM_BUDGET: u32 = 60_000;

pub(crate) fn knob(name: &str, default: u32) -> u32 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default)
}

#[derive(Clone, Debug)]
pub(crate) enum Attempt {
    /// On the solver of the thread's previous query, keeping the formulas that the two share.
    Warm,
    /// On a new solver, with the formulas shuffled.
    Restart { seed: u32, budget: u32, start: Start },
}

/// The hypotheses to begin with. Others are asserted when a model breaks them.
#[derive(Clone, Debug)]
pub(crate) enum Start {
    All,
    With(Vec<usize>),
}

#[derive(Default)]
pub(crate) struct Prover {
    warm: Option<Warm>,
}

struct Warm {
    encoder: Encoder,
    solver: Solver,
    hypotheses: Vec<Term>,
    /// One solver scope each, above the scope of the hypotheses.
    formulas: Vec<Term>,
}

impl Prover {
    pub fn run(&mut self, problem: &Problem, attempt: &Attempt) -> Outcome {
        match attempt {
            Attempt::Warm => {
                let warm = self.warm.get_or_insert_with(|| Warm::new(problem));
                warm.load(problem);
                let outcome = decide(problem, &mut warm.encoder, &warm.solver, (0..problem.hypotheses.len()).collect());
                if matches!(outcome, Outcome::Stalled(_) | Outcome::GaveUp(_)) {
                    self.warm = None;
                }
                outcome
            }
            Attempt::Restart { seed, budget, start } => {
                let (mut encoder, solver) = (Encoder::new(&problem.signature), new_solver(*seed, *budget));
                let asserted = match start {
                    Start::All => (0..problem.hypotheses.len()).collect(),
                    Start::With(indices) => indices.clone(),
                };
                let mut formulas = problem.formulas.iter().map(|it| encoder.formula(it)).collect_vec();
                formulas.extend(asserted.iter().map(|&index| guarded(problem, &mut encoder, index)));
                fastrand::Rng::with_seed(u64::from(*seed)).shuffle(&mut formulas);
                formulas.iter().for_each(|formula| solver.assert(formula));
                decide(problem, &mut encoder, &solver, asserted)
            }
        }
    }
}

impl Warm {
    fn new(problem: &Problem) -> Self {
        let solver = new_solver(0, knob("WARM", WARM_BUDGET));
        Self { encoder: Encoder::new(&problem.signature), solver, hypotheses: Vec::new(), formulas: Vec::new() }
    }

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

fn new_solver(seed: u32, budget: u32) -> Solver {
    let mut params = Params::new();
    params.set_bool("ctrl_c", false);
    params.set_u32("random_seed", seed);
    params.set_u32("rlimit", budget);
    for pair in std::env::var(if seed == 0 { "ZW" } else { "ZP" }).unwrap_or_default().split_whitespace() {
        let (k, v) = pair.split_once('=').unwrap();
        if let Ok(v) = v.parse() {
            params.set_bool(k, v)
        } else if let Ok(v) = v.parse() {
            params.set_u32(k, v)
        } else {
            params.set_f64(k, v.parse().unwrap())
        }
    }
    let solver = Solver::new();
    solver.set_params(&params);
    // A scope selects the incremental core, which starts faster than the default tactic.
    solver.push();
    solver
}

fn guard(index: usize) -> Bool {
    Bool::new_const(format!("h{index}"))
}

fn guarded(problem: &Problem, encoder: &mut Encoder, index: usize) -> Bool {
    guard(index).implies(encoder.formula(&problem.hypotheses[index]))
}

/// The paper's incremental query: asserts a hypothesis that the model breaks, until there is none.
fn decide(problem: &Problem, encoder: &mut Encoder, solver: &Solver, mut asserted: Vec<usize>) -> Outcome {
    loop {
        let guards = asserted.iter().map(|&index| guard(index)).collect_vec();
        match solver.check_assumptions(&guards) {
            SatResult::Sat => {}
            SatResult::Unsat => {
                let core = solver.get_unsat_core();
                let used = asserted.iter().zip(&guards).filter(|(_, guard)| core.contains(guard));
                return Outcome::Unsat(used.map(|(index, _)| *index).sorted().collect());
            }
            SatResult::Unknown => {
                let reason = solver.get_reason_unknown().unwrap_or_default();
                return if reason.contains("incomplete") {
                    Outcome::GaveUp(format!("Z3 gave up: {}", reason.trim_matches(['(', ')']).replace('(', "")))
                } else {
                    Outcome::Stalled(asserted)
                };
            }
        }
        let Some(model) = solver.get_model() else {
            return Outcome::Stalled(asserted);
        };
        let witness = match decode::witness(problem, encoder, &model) {
            Ok(witness) => witness,
            Err(reason) => return Outcome::GaveUp(reason),
        };
        let broken = (0..problem.hypotheses.len())
            .filter(|index| !asserted.contains(index))
            .sorted_by_cached_key(|&index| size(&problem.hypotheses[index]))
            .find(|&index| problem.holds(&witness, &problem.hypotheses[index]) != Ok(true));
        let Some(index) = broken else {
            return confirm(problem, witness);
        };
        solver.assert(guarded(problem, encoder, index));
        asserted.push(index);
    }
}
