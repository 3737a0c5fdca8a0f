//! The next task of one problem: which of its searches is due, and what that should do.

use std::sync::Arc;

use itertools::Itertools;
use pyv_logic::Ticks;

use super::chores::{is_bounded_check_due, is_publication_due, is_sampling_due, lacks_first_samples};
use super::learning::{Focus, next_step};
use super::task::{Chore, Task};
use crate::api::Ablation;
use crate::bugs::BoundedModelChecker;
use crate::ic3::{Context, Entry};
use crate::lemma::Origin;
use crate::proof::Outlook;
use crate::strategy::Start;
use crate::tuning;

pub struct Agenda {
    under_way: Vec<Kind>,
    has_begun: bool,
    bmc: Arc<BoundedModelChecker>,
    /// How far the leader had come at the last one.
    last_publication: Ticks,
    /// For each search, how far the whole race had come at its last one.
    last_imports: Vec<Ticks>,
}

/// Of a task that is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    lane: usize,
    chore: Option<Chore>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    Needed,
    /// Only worth doing rather than wait.
    Spare,
}

impl Agenda {
    pub fn new(searches: usize) -> Self {
        let last_imports = vec![Ticks::ZERO; searches];
        Self {
            under_way: Vec::new(),
            has_begun: false,
            bmc: Arc::default(),
            last_publication: Ticks::ZERO,
            last_imports,
        }
    }

    pub fn workers(&self) -> usize {
        self.under_way.len()
    }

    /// With the lane of its search. The task is under way until it is ended.
    pub fn choose(&mut self, contexts: &mut [Context], urgency: Urgency) -> Option<(Task, usize, Kind)> {
        // The cores are left to a proof that is being checked, and a search waits for the pushes that it would repeat.
        if self.has(Chore::Conclude(Outlook::Likely)) || self.has(Chore::Recall) {
            return None;
        }
        for lane in self.lanes_in_turn(contexts) {
            if self.under_way.contains(&Kind { lane, chore: Some(Chore::Conclude(Outlook::Doubtful)) }) {
                continue;
            }
            let context = &mut contexts[lane];
            let task = match urgency {
                Urgency::Needed => self.needed_task(context, lane),
                Urgency::Spare => self.spare_task(context),
            };
            if let Some(task) = task {
                context.oracle.update(&context.search.board().frames.bounds);
                let kind = Kind { lane, chore: task.chore() };
                self.under_way.push(kind);
                return Some((task, lane, kind));
            }
        }
        None
    }

    pub fn end(&mut self, kind: Kind) {
        if let Some(index) = self.under_way.iter().position(|&it| it == kind) {
            self.under_way.swap_remove(index);
        }
    }

    fn has(&self, chore: Chore) -> bool {
        self.under_way.iter().any(|it| it.chore == Some(chore))
    }

    /// The one that is furthest behind its share comes first. One whose time has not come is left out.
    fn lanes_in_turn(&self, contexts: &[Context]) -> Vec<usize> {
        let due = |&lane: &usize| {
            let (search, workers) = (contexts[lane].search, self.under_way.iter().filter(|it| it.lane == lane).count());
            search.strategy.leader_work_at(search.meter.total()) + tuning::AFFINITY * workers
        };
        let has_started = |lane: usize| match contexts[lane].search.strategy.start {
            Start::After(delay) => contexts[0].meter.total() >= delay,
            Start::AsRelief => contexts[lane - 1].search.cancel.is_stopped(),
        };
        let is_running = |&lane: &usize| has_started(lane) && !contexts[lane].cancel.is_stopped();
        (0..contexts.len()).filter(is_running).sorted_by_key(due).collect()
    }

    fn needed_task(&mut self, context: &mut Context, lane: usize) -> Option<Task> {
        let is_recalled = |it: &Entry| matches!(it.lemma.origin, Origin::Recalled(_));
        if !std::mem::replace(&mut self.has_begun, true) && context.board().frames.live().any(is_recalled) {
            return Some(Task::Recall);
        }
        if let Some(counterexample) = context.board().counterexamples.pop() {
            return Some(Task::Report(counterexample));
        }
        if let Some(task) = self.due_chore(context, lane) {
            return Some(task);
        }
        let is_reporting = self.has(Chore::Report) || !context.race.leader().board().counterexamples.is_empty();
        let mut board = context.board();
        let needed = board.frames.needed();
        if needed.iter().all(|it| board.frames.is_pushed(it)) {
            let is_doubtful = context.uses(Ablation::Overlap) && needed.iter().any(|it| it.lemma.is_outside_epr());
            return (!is_reporting).then_some(Task::Conclude(if is_doubtful {
                Outlook::Doubtful
            } else {
                Outlook::Likely
            }));
        }
        let is_heuristic_turn = context.uses(Ablation::Heuristic) && context.rng.f64() < tuning::HEURISTIC_SHARE;
        next_step(
            &mut board,
            &context.search.learners,
            if is_heuristic_turn { Focus::Heuristic } else { Focus::Learning },
        )
    }

    /// Pushing a lemma that may be needed soon, or sampling. A trace that is being shortened has the cores instead.
    fn spare_task(&mut self, context: &Context) -> Option<Task> {
        if self.has(Chore::Report) {
            return None;
        }
        let push = || next_step(&mut context.board(), &context.search.learners, Focus::Heuristic);
        let can_sample = context.uses(Ablation::Sampling) && !self.has(Chore::Sample);
        context.uses(Ablation::Heuristic).then(push).flatten().or(can_sample.then_some(Task::Sample))
    }

    fn due_chore(&mut self, context: &Context, lane: usize) -> Option<Task> {
        let race_work = context.race.work();
        if lacks_first_samples(context) || !self.has(Chore::Sample) && is_sampling_due(context) {
            Some(Task::Sample)
        } else if context.race.searches.len() > 1 && race_work >= self.last_imports[lane] + tuning::IMPORT_INTERVAL {
            self.last_imports[lane] = race_work;
            Some(Task::Import)
        } else if !context.is_leader() {
            None
        } else if !self.has(Chore::Publish) && is_publication_due(context, self.last_publication) {
            self.last_publication = context.elapsed();
            Some(Task::Publish)
        } else if !self.has(Chore::BoundedCheck) && is_bounded_check_due(context) && !self.bmc.is_exhausted() {
            Some(Task::BoundedCheck(self.bmc.clone()))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{RELAY, with_two_searches};
    use crate::meter::Phase;

    /// Of two searches, the one that gets a task while the first has its proof checked.
    fn lane_beside_a_check(outlook: Outlook) -> Option<usize> {
        with_two_searches(RELAY, |contexts| {
            let mut agenda = Agenda::new(contexts.len());
            agenda.under_way.push(Kind { lane: 0, chore: Some(Chore::Conclude(outlook)) });
            // The first search would be next, were it not for the check.
            contexts[1].meter.measure(Phase::Pushing, || (tuning::AFFINITY * 2).spend());
            agenda.choose(contexts, Urgency::Needed).map(|(_, lane, _)| lane)
        })
    }

    #[test]
    fn only_the_check_of_a_doubtful_proof_lets_the_other_searches_go_on() {
        assert_eq!(lane_beside_a_check(Outlook::Likely), None);
        assert_eq!(lane_beside_a_check(Outlook::Doubtful), Some(1));
    }
}
