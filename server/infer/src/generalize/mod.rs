//! Inductive generalization: from a state that must be blocked to a formula that is false there and
//! true in every sample. Each learner knows one language of formulas, and they take turns.

mod clauses;
mod history;
mod learner;
mod prefixes;
mod queue;
mod seeds;
mod separation;
mod separator;

pub use history::History;
pub use learner::{Constraint, Generalization, Language, Learner, LearnerId, Query};
pub use queue::{Queue, Slice};
pub use seeds::seeds;
pub use separator::term as separator_term;

use self::clauses::{ClauseLearner, Premise};
use self::separation::PrefixLearner;
use self::separator::Widening;
use crate::api::{Ablation, Logic};
use crate::problem::Problem;
use crate::sample::Pool;
use crate::strategy::{Method, Strategy};

/// One for each language that the strategy allows, cheapest first.
pub fn learners(problem: &Problem, strategy: &Strategy, pool: &Pool) -> Vec<Box<dyn Learner>> {
    if strategy.method == Method::Induction {
        return Vec::new();
    }
    let widening = if strategy.follows_flow { Widening::AlongFlow(pool.flow.clone()) } else { Widening::Full };
    let mut learners: Vec<Box<dyn Learner>> = vec![Box::new(ClauseLearner::new(Premise::Any, widening))];
    if !problem.invented_premises.is_empty()
        && strategy.logic != Logic::Universal
        && problem.options.uses(Ablation::Discount)
    {
        learners.push(Box::new(ClauseLearner::new(Premise::Invented, Widening::Full)));
    }
    for prefix in prefixes::prefixes(&problem.space, &problem.edges, problem.options, strategy) {
        learners.push(Box::new(PrefixLearner::new(prefix, strategy.conjuncts)));
    }
    learners.sort_by_key(|it| (it.language().least_cost, it.language().category));
    learners
}
