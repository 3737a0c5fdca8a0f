//! Invariant inference: IC3 with quantified separation, in parallel.
//!
//! A [`System`] goes in, and a checked proof or a replayed trace comes out. The engine builds on Koenig,
//! Padon, Shoham and Aiken, *Inferring Invariants with Quantifier Alternations* (TACAS 2022), and
//! `docs/inference.md` says where it departs from that paper.
//!
//! | In the paper | Here |
//! | --- | --- |
//! | 2: frames, pushing, pushing preventers | `ic3/frames.rs`, `ic3/push.rs` |
//! | 3.1: inductive generalization by separation | `ic3/block.rs`, `generalize/separation.rs`, `generalize/clauses.rs` |
//! | 3.2: prefixes and their categories | `generalize/prefixes.rs` |
//! | 3.3, figure 1: breadth-first search, related constraints | `generalize/queue.rs`, and `anchor.rs` of `pyv-separate` |
//! | 4: k-term pseudo-DNF | `encoding.rs` of `pyv-separate` |
//! | 5.1: may-proof-obligations | `ic3/obligation.rs`, `ic3/backtrack.rs` |
//! | 5.2: multi-block generalization | `ic3/refine.rs` |
//! | 5.3: enforcing EPR | `edges.rs` |
//! | 5.4: incremental queries | `oracle/step.rs`, and `pyv-solve` |
//! | 5.5, figure 2: the learning and heuristic tasks | `schedule/`, and `work` below |
//! | Not in it: slices, ghosts, and strategies that race | `pose.rs`, `strategy.rs`, and `pyv-transform` |
//! | Not in it: the lemmas that a nearly complete proof lacks | `repair/` |
//! | Not in it: parts of weakest preconditions, and novel states | `backward` in `strategy.rs`, `sample/novelty.rs` |
//! | Not in it: lemmas about integers | `arithmetic/`, and `numbers.rs` of `pyv-finite` |
//! | Not in it: random executions, traces, trimming and checking | `sample/`, `bugs/`, `proof/` |

mod api;
mod arithmetic;
mod bugs;
mod edges;
mod findings;
#[cfg(test)]
mod fixtures;
mod formula_set;
mod generalize;
mod ic3;
mod lemma;
mod log;
mod meter;
mod oracle;
mod pose;
mod problem;
mod proof;
mod repair;
mod sample;
mod schedule;
mod strategy;
mod tuning;
mod wording;

use itertools::Itertools;
use pyv_check::FrontEnd;
use pyv_logic::{Cancel, System};

pub use crate::api::{Ablation, Event, Logic, Options, Outcome, Progress, Stats, Verdict, Violation};
use crate::findings::Findings;
use crate::ic3::{Context, Race};
use crate::meter::{Count, Meter};
use crate::problem::Problem;
pub use crate::sample::Samples;
use crate::schedule::{Scheduler, Task};
use crate::strategy::Strategy;
pub use crate::wording::word;

/// Proves the system's claims or finds traces that break them, until `cancel` stops it. The workers
/// share any budget of work that `cancel` has.
///
/// Every lemma reported as proved has passed the plain checker as the front end's text, and every trace
/// has been replayed by the evaluator. With one thread, the same options give the same outcome.
pub fn infer(
    system: &System,
    front_end: &dyn FrontEnd,
    options: &Options,
    cancel: &Cancel,
    on_event: &(dyn Fn(Event) + Sync),
) -> Outcome {
    infer_and_then(system, front_end, options, cancel, on_event, |outcome| outcome)
}

/// As [`infer`], but `then` has the outcome before the search's memory is freed, which can take a second.
pub fn infer_and_then<T>(
    system: &System,
    front_end: &dyn FrontEnd,
    options: &Options,
    cancel: &Cancel,
    on_event: &(dyn Fn(Event) + Sync),
    then: impl FnOnce(Outcome) -> T,
) -> T {
    race(system, front_end, options, cancel, on_event, strategy::strategies, then)
}

/// With the strategies that race on each problem.
fn race<T>(
    system: &System,
    front_end: &dyn FrontEnd,
    options: &Options,
    cancel: &Cancel,
    on_event: &(dyn Fn(Event) + Sync),
    strategies: fn(&Problem) -> Vec<Strategy>,
    then: impl FnOnce(Outcome) -> T,
) -> T {
    if options.workers() > 1 {
        // Making one takes as long as a small search, so the two go side by side.
        pyv_check::prepare_spare_solver();
    }
    let (meter, findings) = (Meter::default(), Findings::new(system, front_end, options, cancel, on_event));
    let problems = pose::pose(&findings, options, &meter);
    let candidates = findings.readable_candidates(&options.candidates);
    let races = problems.iter().map(|it| Race::new(it, strategies(it), &it.recall(&candidates))).collect_vec();
    let scheduler = Scheduler::new(&races, &findings, &meter);
    let _freed_last = schedule::run_workers(&races, &findings, options, |contexts| work(contexts, &scheduler));
    for race in &races {
        proof::publish_last(race);
        race.searches.iter().for_each(|it| meter.absorb(&it.meter));
        meter.add(Count::SampledStates, race.pool.states());
    }
    then(findings.outcome(meter.report()))
}

/// The main loop. Every worker runs it, with a context for each search of each race.
fn work(contexts: &mut [Vec<Context>], scheduler: &Scheduler) {
    while let Some((task, context, _turn)) = scheduler.next(contexts) {
        match task {
            Task::Recall => proof::prove_recalled(context),
            Task::Sample => ic3::sample(context),
            Task::Push(lemma, evidence) => ic3::push(context, &lemma, evidence),
            Task::Block(obligation, slice) => ic3::block(context, &obligation, slice),
            Task::Backtrack(obligation) => ic3::backtrack(context, obligation),
            Task::Import => ic3::import_proved(context),
            Task::BoundedCheck(checker) => checker.resume(context),
            Task::Report(counterexample) => bugs::report(context, counterexample),
            Task::Publish => proof::publish(context),
            Task::Conclude(outlook) => proof::conclude(context, outlook),
        }
    }
}
