//! Hands out the tasks, and has a worker wait while there is none.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyv_logic::Ticks;

use super::chores::{is_bounded_check_due, is_publication_due, is_sampling_due, lacks_first_samples};
use super::learning::{Focus, next_step};
use super::progress::progress;
use super::task::{Chore, Task};
use crate::api::{Ablation, Event};
use crate::bugs::BoundedModelChecker;
use crate::ic3::{Board, Context};
use crate::meter::Phase;
use crate::tuning;

/// An idle worker is woken when a task ends. It also looks this often whether the search was stopped.
const IDLE_POLL: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Scheduler {
    pub bmc: BoundedModelChecker,
    /// Locked before the board.
    agenda: Mutex<Agenda>,
    task_ended: Condvar,
}

#[derive(Default)]
struct Agenda {
    under_way: Vec<Kind>,
    /// How far the search had come when the caller last heard of each.
    last_publication: Ticks,
    last_progress: Ticks,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Step,
    Report,
    Chore(Chore),
}

/// A task is under way until this is dropped.
pub struct Turn<'a> {
    scheduler: &'a Scheduler,
    kind: Kind,
}

impl Scheduler {
    /// `None` once the search has stopped.
    pub fn next(&self, context: &mut Context) -> Option<(Task, Turn<'_>)> {
        self.report_progress(context);
        let mut agenda = self.agenda();
        while !context.cancel.is_stopped() {
            let mut board = context.board();
            if let Some(task) = self.choose(&mut agenda, &mut board, context) {
                context.oracle.update(&board.frames.bounds);
                let kind = match task {
                    Task::Chore(chore) => Kind::Chore(chore),
                    Task::Report(_) => Kind::Report,
                    _ => Kind::Step,
                };
                agenda.under_way.push(kind);
                return Some((task, Turn { scheduler: self, kind }));
            }
            drop(board);
            agenda = context.meter.measure(Phase::Idle, || self.task_ended.wait_timeout(agenda, IDLE_POLL)).ok()?.0;
        }
        None
    }

    fn choose(&self, agenda: &mut Agenda, board: &mut Board, context: &mut Context) -> Option<Task> {
        if let Some(counterexample) = board.counterexamples.pop() {
            return Some(Task::Report(counterexample));
        }
        // The cores are left to a proof that is being checked, and spare work to a trace that is being shortened.
        let (is_concluding, is_reporting) = (agenda.has(Chore::Conclude), agenda.under_way.contains(&Kind::Report));
        if !is_concluding && let Some(chore) = self.due_chore(agenda, context) {
            return Some(Task::Chore(chore));
        }
        if board.frames.needed().iter().all(|it| board.frames.is_pushed(it)) {
            return (!is_concluding && !is_reporting).then_some(Task::Chore(Chore::Conclude));
        }
        let (learners, has_heuristic) = (&context.search.learners, context.uses(Ablation::Heuristic));
        let is_heuristic_turn = has_heuristic && context.rng.f64() < tuning::HEURISTIC_SHARE;
        let step = next_step(board, learners, if is_heuristic_turn { Focus::Heuristic } else { Focus::Learning });
        if step.is_some() || is_concluding || is_reporting {
            return step;
        }
        // Rather than wait, a worker pushes a lemma that may be needed soon, or samples.
        let spare_step = if has_heuristic { next_step(board, learners, Focus::Heuristic) } else { None };
        let can_sample = context.uses(Ablation::Sampling) && !agenda.has(Chore::Sample);
        spare_step.or(can_sample.then_some(Task::Chore(Chore::Sample)))
    }

    fn due_chore(&self, agenda: &mut Agenda, context: &Context) -> Option<Chore> {
        let problem = context.problem;
        if lacks_first_samples(problem) || !agenda.has(Chore::Sample) && is_sampling_due(problem) {
            Some(Chore::Sample)
        } else if !agenda.has(Chore::Publish) && is_publication_due(problem, agenda.last_publication) {
            agenda.last_publication = problem.elapsed();
            Some(Chore::Publish)
        } else if !agenda.has(Chore::BoundedCheck) && is_bounded_check_due(problem) && !self.bmc.is_exhausted() {
            Some(Chore::BoundedCheck)
        } else {
            None
        }
    }

    fn report_progress(&self, context: &Context) {
        let (now, mut agenda) = (context.problem.elapsed(), self.agenda());
        if now >= agenda.last_progress + tuning::PROGRESS_INTERVAL {
            agenda.last_progress = now;
            drop(agenda);
            (context.problem.findings.on_event)(Event::Progress(progress(context.search)));
        }
    }

    fn agenda(&self) -> MutexGuard<'_, Agenda> {
        self.agenda.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Agenda {
    fn has(&self, chore: Chore) -> bool {
        self.under_way.contains(&Kind::Chore(chore))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let under_way = &mut self.scheduler.agenda().under_way;
        if let Some(index) = under_way.iter().position(|&it| it == self.kind) {
            under_way.swap_remove(index);
        }
        self.scheduler.task_ended.notify_all();
    }
}
