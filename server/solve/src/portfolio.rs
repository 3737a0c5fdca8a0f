//! Restarts and racing. Z3's times are heavy-tailed, so many short tries beat one long one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_logic::{Cancel, Term};

use crate::cvc5::{Cvc5, Verdict};
use crate::problem::Problem;
use crate::shrink::at_most_elements;
use crate::z3::{Attempt, Outcome, Running, Start, knob};
use crate::{Answer, Query, Settings};

const POLL: Duration = Duration::from_millis(10);
/// In Z3's resource units, of which it spends a few million a second.
const FIRST_BUDGET: u32 = 200_000;
const TRIES_PER_DOUBLING: u32 = 4;
/// Z3 does not count all its work, so each unit of a budget also buys only so much time.
const TIME_PER_UNIT: Duration = Duration::from_micros(20);
/// How often Z3 may give up for good before we do.
const MOST_REFUSALS: usize = 4;
const CVC5_DELAY: Duration = Duration::from_millis(300);

/// Blocks until the query is decided, the solvers give up, or `cancel` says stop.
pub fn solve(query: &Query, settings: Settings, cancel: &Cancel) -> Answer {
    let problem = Arc::new(Problem::new(query));
    let mut race = Race { query, problem, cancel, began: Instant::now(), cvc5: None };
    let mut answer = race.run(settings);
    if let Answer::Sat(witness) = &mut answer {
        witness.values.truncate(query.free.len());
    }
    answer
}

struct Race<'a> {
    query: &'a Query<'a>,
    problem: Arc<Problem>,
    cancel: &'a Cancel,
    began: Instant,
    /// Set once we have tried to start it.
    cvc5: Option<Option<Cvc5>>,
}

impl Race<'_> {
    fn run(&mut self, settings: Settings) -> Answer {
        let mut random = fastrand::Rng::with_seed(settings.seed);
        let (mut attempt, mut budget) = (Attempt::Warm, knob("FIRST", FIRST_BUDGET));
        let (mut tries, mut refusals) = (0, 0);
        let mut needed = Vec::new();
        loop {
            let was_lazy = matches!(attempt, Attempt::Restart { start: Start::With(_), .. });
            let t = Instant::now();
            let outcome = self.attempt(attempt, TIME_PER_UNIT * budget);
            if knob("LOG", 0) > 0 && (tries > 0 || t.elapsed().as_millis() > 20) {
                eprintln!(
                    "try {tries} lazy {was_lazy} budget {budget} {:?} {}",
                    t.elapsed(),
                    match &outcome {
                        Ok(Outcome::Stalled(a)) => format!("stalled {a:?}"),
                        Ok(Outcome::Unsat(a)) => format!("UNSAT {a:?}"),
                        Ok(Outcome::Sat(a)) => format!("SAT {:?}", a.states[0].sizes),
                        Ok(Outcome::GaveUp(a)) => a.clone(),
                        Err(Answer::Sat(_)) => "RACER sat".into(),
                        Err(a) => format!("RACER {a:?}"),
                    }
                );
            }
            match outcome {
                Err(answer) => return answer,
                Ok(Outcome::Unsat(core)) => return Answer::Unsat(core),
                Ok(Outcome::Sat(witness)) => return Answer::Sat(witness),
                Ok(Outcome::GaveUp(reason)) if refusals == MOST_REFUSALS => return Answer::Unknown(reason),
                Ok(Outcome::GaveUp(_)) => refusals += 1,
                Ok(Outcome::Stalled(asserted)) if was_lazy => needed = asserted,
                Ok(Outcome::Stalled(_)) => {}
            }
            tries += 1;
            if tries % knob("DOUBLE", TRIES_PER_DOUBLING) == 0 {
                budget = budget.saturating_mul(2);
            }
            let start = if settings.eager || tries % knob("EAGER", 4) == 0 {
                Start::All
            } else {
                needed.retain(|_| random.u32(..100) < knob("KEEP", 50));
                Start::With(needed.clone())
            };
            attempt = Attempt::Restart { seed: random.u32(1..), budget, start };
        }
    }

    /// `Err` ends the race from outside Z3.
    fn attempt(&mut self, attempt: Attempt, limit: Duration) -> Result<Outcome, Answer> {
        Answer::if_stopped(self.cancel).map_or(Ok(()), Err)?;
        let (began, mut running) = (Instant::now(), Running::start(&self.problem, attempt));
        loop {
            if let Some(outcome) = running.wait(POLL) {
                return Ok(outcome);
            }
            Answer::if_stopped(self.cancel).or_else(|| self.poll_cvc5()).map_or(Ok(()), Err)?;
            if began.elapsed() > limit {
                return Ok(Outcome::Stalled(Vec::new()));
            }
        }
    }

    fn poll_cvc5(&mut self) -> Option<Answer> {
        if self.began.elapsed() < CVC5_DELAY || knob("CVC5", 1) == 0 {
            return None;
        }
        match self.cvc5.get_or_insert_with(|| Cvc5::start(&self.problem)).as_ref()?.poll()? {
            Verdict::Unsat(core) => Some(Answer::Unsat(core)),
            Verdict::Sat(sizes) => {
                let bounds = sizes.iter().enumerate().map(|(sort, &size)| at_most_elements(sort, size));
                let formulas: Vec<Term> = self.query.formulas.iter().cloned().chain(bounds).collect();
                let problem = Arc::new(Problem::new(&Query { formulas: &formulas, ..*self.query }));
                let cancel = &self.cancel.child(Some(self.began.elapsed() * 10));
                let answer = Race { problem, cancel, cvc5: Some(None), ..*self }.run(Settings::default());
                matches!(answer, Answer::Sat(_)).then_some(answer)
            }
        }
    }
}
