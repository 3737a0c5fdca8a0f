//! One thread of the search: takes a task, does it, and takes the next.

use std::time::Duration;

use pyv_separate::Positives;

use crate::board::{Board, Chore, Task};
use crate::engine::Engine;
use crate::oracles::Oracles;
use crate::stats::{Count, Phase};
use crate::{Ablation, Event, Progress};

/// The share of turns that go to the heuristic task.
const HEURISTIC_SHARE: f64 = 0.05;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Most searches are over by then, and need report no partial proof.
const FIRST_PUBLICATION: Duration = Duration::from_millis(750);

pub(crate) struct Worker<'a> {
    pub engine: &'a Engine<'a>,
    index: usize,
    pub rng: fastrand::Rng,
    pub oracles: Oracles,
    pub positives: Positives,
    /// How many samples `positives` has seen, and under which budget.
    pub synced: (usize, usize),
    next_progress: Duration,
    next_publication: Duration,
}

impl<'a> Worker<'a> {
    pub fn new(engine: &'a Engine<'a>, index: usize) -> Self {
        let rng = fastrand::Rng::with_seed(engine.options.seed.wrapping_mul(0x9e37_79b9).wrapping_add(index as u64));
        Self {
            engine,
            index,
            rng,
            oracles: engine.oracles(&engine.cancel),
            next_publication: FIRST_PUBLICATION,
            positives: Positives::default(),
            synced: (0, 0),
            next_progress: PROGRESS_INTERVAL,
        }
    }

    pub fn run(mut self) {
        while let Some(task) = self.next_task() {
            match task {
                Task::Push(lemma, evidence) => self.push(&lemma, evidence),
                Task::Separate(obligation, slice) => self.separate(&obligation, slice),
                Task::GiveUp(open) => self.give_up(open),
                Task::Chore(chore) => {
                    match chore {
                        Chore::Conclude => self.conclude(),
                        Chore::Explore => self.explore(),
                        Chore::Publish => self.publish(),
                        Chore::Hunt => self.hunt(),
                        Chore::Shorten => {}
                    }
                    self.engine.board().end(chore);
                }
            }
            self.engine.changed.notify_all();
            self.report_progress();
        }
    }

    fn next_task(&mut self) -> Option<Task> {
        let engine = self.engine;
        let mut board = engine.board();
        while !engine.cancel.is_stopped() {
            let may = engine.options.uses(Ablation::Heuristic) && self.rng.f64() < HEURISTIC_SHARE;
            let task = self.due_chore(&mut board).or_else(|| board.next_task(may));
            if let Some(task) = task.or_else(|| self.spare_task(&mut board)) {
                self.oracles.update(&board.frames.bounds);
                return Some(task);
            }
            let wait = || engine.changed.wait_timeout(board, Duration::from_millis(20));
            board = engine.stats.time(Phase::Idle, wait).ok()?.0;
        }
        None
    }

    /// Rather than wait, a worker pushes a lemma that may be needed soon, or samples.
    fn spare_task(&self, board: &mut Board) -> Option<Task> {
        let options = self.engine.options;
        (!board.chores.iter().any(|it| matches!(it, Chore::Conclude | Chore::Shorten))).then_some(())?;
        let task = options.uses(Ablation::Heuristic).then(|| board.next_task(true)).flatten();
        task.or_else(|| options.uses(Ablation::Sampling).then(|| board.start(Chore::Explore))?)
    }

    /// Chores beside the search each get a share of the time.
    fn due_chore(&mut self, board: &mut Board) -> Option<Task> {
        let (stats, options, now) = (&self.engine.stats, self.engine.options, self.engine.stats.elapsed());
        let is_due = |phase: Phase, share: f64, head_start: f64| {
            stats.spent(phase).as_secs_f64() < share * now.as_secs_f64() + head_start
        };
        if board.chores.contains(&Chore::Conclude) {
            return None;
        }
        // Lemmas learnt before there are samples are false, so every worker starts by sampling.
        if options.uses(Ablation::Sampling) && is_due(Phase::Sampling, 0.0, 0.008) {
            board.chores.push(Chore::Explore);
            return Some(Task::Chore(Chore::Explore));
        }
        // Lemmas that turn out false are a sign of too few samples.
        let false_share = stats.count(Count::LemmasRefuted) / (stats.count(Count::LemmasLearnt) + 4.0);
        if options.uses(Ablation::Sampling)
            && is_due(Phase::Sampling, 0.08 + false_share.min(0.5) * 0.3, 0.0)
            && let Some(task) = board.start(Chore::Explore)
        {
            return Some(task);
        }
        if self.index == 0 && now >= self.next_publication && is_due(Phase::Certifying, 0.1, 0.0) {
            self.next_publication = now + FIRST_PUBLICATION.max(now / 8);
            return board.start(Chore::Publish);
        }
        // Bounded model checking soon gets too deep to pay, so its share dwindles.
        is_due(Phase::Hunting, 0.0, 0.1 * now.as_secs_f64().sqrt() - 0.15).then(|| board.start(Chore::Hunt))?
    }

    fn report_progress(&mut self) {
        let (engine, now) = (self.engine, self.engine.stats.elapsed());
        if self.index != 0 || now < self.next_progress {
            return;
        }
        self.next_progress = now + PROGRESS_INTERVAL;
        let board = engine.board();
        let levels = board.frames.levels();
        let taken = board
            .open
            .iter()
            .flat_map(|it| it.prefixes.taken().chain(it.prefixes.next(board.budget, &board.record).map(|it| it.1)));
        let mut prefixes: Vec<String> =
            taken.take(engine.threads).map(|it| engine.prefixes[it].describe(&engine.model.system.signature)).collect();
        prefixes.dedup();
        let progress = Progress {
            frames: levels.iter().filter_map(|it| it.1).max().unwrap_or(0) + 1,
            lemmas: levels.iter().filter(|it| it.0.lemma.claim().is_none()).count(),
            proved: board.certified.0.len(),
            prefixes,
        };
        drop(board);
        (engine.on_event)(Event::Progress(progress));
    }
}

/// A worker that panics takes the others with it, so that the panic reaches the caller.
impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.engine.cancel.cancel();
    }
}
