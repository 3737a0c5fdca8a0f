//! Shares the workers among the searches, and has one wait while none has a task.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use pyv_logic::Ticks;
use tracing::info_span;
use tracing::span::EnteredSpan;

use super::agenda::{Agenda, Kind, Urgency};
use super::progress::progress;
use super::task::Task;
use crate::api::Event;
use crate::findings::Findings;
use crate::ic3::{Context, Race};
use crate::meter::{Meter, Phase};
use crate::tuning;

/// An idle worker is woken when a task ends. It also looks this often whether the search was stopped.
const IDLE_POLL: Duration = Duration::from_millis(20);

pub struct Scheduler<'a> {
    races: &'a [Race<'a>],
    findings: &'a Findings<'a>,
    meter: &'a Meter,
    /// For each race. It is locked before any board.
    agendas: Mutex<Vec<Agenda>>,
    task_ended: Condvar,
    /// All the work so far, when the caller last heard of it.
    last_progress: Mutex<Ticks>,
}

/// A task is under way until this is dropped.
pub struct Turn<'a> {
    scheduler: &'a Scheduler<'a>,
    race: usize,
    kind: Kind,
    _span: Option<EnteredSpan>,
}

impl<'a> Scheduler<'a> {
    pub fn new(races: &'a [Race<'a>], findings: &'a Findings<'a>, meter: &'a Meter) -> Self {
        let agendas = Mutex::new(races.iter().map(|it| Agenda::new(it.searches.len())).collect());
        Self { races, findings, meter, agendas, task_ended: Condvar::new(), last_progress: Mutex::default() }
    }

    /// A task, with the worker's context for its search. `contexts` has a list for each race. `None` once all have stopped.
    pub fn next<'c, 'r>(&self, contexts: &'c mut [Vec<Context<'r>>]) -> Option<(Task, &'c mut Context<'r>, Turn<'_>)> {
        self.report_progress();
        let mut agendas = self.agendas();
        loop {
            // The problems get equal shares, so that a hard one holds up no other.
            let running = (0..contexts.len()).filter(|&race| !contexts[race][0].cancel.is_stopped());
            let done = |race: &Race| race.problem.weighted(race.work());
            let order = running
                .sorted_by_key(|&it| done(&self.races[it]) + tuning::SLICE * agendas[it].workers())
                .collect_vec();
            if order.is_empty() {
                return None;
            }
            for (urgency, race) in [Urgency::Needed, Urgency::Spare].into_iter().cartesian_product(order) {
                if let Some((task, lane, kind)) = agendas[race].choose(&mut contexts[race], urgency) {
                    let context = &mut contexts[race][lane];
                    let _span =
                        (!context.is_leader()).then(|| info_span!("", search = context.search.strategy.name).entered());
                    return Some((task, context, Turn { scheduler: self, race, kind, _span }));
                }
            }
            agendas = self.meter.measure(Phase::Idle, || self.task_ended.wait_timeout(agendas, IDLE_POLL)).ok()?.0;
        }
    }

    fn report_progress(&self) {
        let now: Ticks = self.races.iter().map(Race::work).sum();
        if let Ok(mut last) = self.last_progress.try_lock()
            && now >= *last + tuning::PROGRESS_INTERVAL
        {
            *last = now;
            (self.findings.on_event)(Event::Progress(progress(self.races)));
        }
    }

    fn agendas(&self) -> MutexGuard<'_, Vec<Agenda>> {
        self.agendas.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.scheduler.agendas()[self.race].end(self.kind);
        self.scheduler.task_ended.notify_all();
    }
}
