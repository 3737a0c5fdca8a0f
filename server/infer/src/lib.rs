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
//! | 5.3: enforcing EPR | `generalize/edges.rs` |
//! | 5.4: incremental queries | `oracle/step.rs`, and `pyv-solve` |
//! | 5.5, figure 2: the learning and heuristic tasks | `schedule/`, and `work` below |
//! | Not in it: random executions, traces, trimming and checking | `sample/`, `bugs/`, `proof/` |

mod api;
mod bugs;
mod findings;
#[cfg(test)]
mod fixtures;
mod generalize;
mod ic3;
mod lemma;
mod log;
mod meter;
mod oracle;
mod problem;
mod proof;
mod sample;
mod schedule;
mod tuning;
mod wording;

use pyv_check::FrontEnd;
use pyv_logic::{Cancel, System};

pub use crate::api::{Ablation, Event, Logic, Options, Outcome, Progress, Stats, Verdict, Violation};
use crate::findings::Findings;
use crate::ic3::{Context, Search};
use crate::meter::{Count, Meter};
use crate::problem::Problem;
use crate::schedule::{Chore, Scheduler, Task};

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
    let (meter, findings) = (Meter::default(), Findings::new(system, front_end, options, cancel, on_event));
    if let Some(problem) = Problem::pose(system, front_end, options, &meter, &findings) {
        let (search, scheduler) = (Search::new(&problem), Scheduler::default());
        schedule::run_workers(&search, |context| work(context, &scheduler));
        meter.add(Count::SampledStates, search.pool.states());
    }
    findings.outcome(meter.report())
}

/// The main loop. Every worker runs it.
fn work(context: &mut Context, scheduler: &Scheduler) {
    while let Some((task, _turn)) = scheduler.next(context) {
        match task {
            Task::Push(lemma, evidence) => ic3::push(context, &lemma, evidence),
            Task::Block(obligation, slice) => ic3::block(context, &obligation, slice),
            Task::Backtrack(obligation) => ic3::backtrack(context, obligation),
            Task::Report(counterexample) => bugs::report(context, counterexample),
            Task::Chore(Chore::Sample) => ic3::sample(context),
            Task::Chore(Chore::BoundedCheck) => scheduler.bmc.resume(context),
            Task::Chore(Chore::Publish) => proof::publish(context),
            Task::Chore(Chore::Conclude) => proof::conclude(context),
        }
    }
}
