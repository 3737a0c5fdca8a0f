//! Sets a search up, runs its workers, and sums up.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use pyv_finite::Space;
use pyv_logic::{Cancel, print};
use pyv_model::Model;

use crate::board::Board;
use crate::lemma::{Lemma, Origin};
use crate::names::name_variables;
use crate::prefixes::{Prefix, prefixes};
use crate::readable::readable;
use crate::samples::Samples;
use crate::stats::{Count, Meter};
use crate::worker::Worker;
use crate::{Ablation, Event, Options, Outcome, Verdict};

const STACK_BYTES: usize = 64 << 20;

/// Proves the model's claims or finds traces that break them, until `cancel` stops it.
///
/// `model` is the meaning of `source`. Every lemma reported has passed the plain checker as text,
/// and every trace has been replayed by the evaluator.
pub fn infer(
    source: &str,
    model: &Model,
    options: &Options,
    cancel: &Cancel,
    on_event: &(dyn Fn(Event) + Sync),
) -> Outcome {
    let stats = Meter::start();
    let space = Space::new(&model.system).expect("int");
    let claims = model.system.claims.iter().enumerate().filter(|(_, it)| it.is_safety || !options.safety_only);
    let goals: Vec<Arc<Lemma>> =
        claims.filter_map(|(index, it)| Lemma::new(&space, it.formula.clone(), Origin::Goal(index))).collect();
    let recalled = options
        .candidates
        .iter()
        .filter_map(|text| Lemma::new(&space, model.parse_formula(text).ok()?, Origin::Recalled(text.clone())));
    let rung = |size: usize| {
        (0..model.system.signature.sorts.len()).map(|it| size + usize::from(space.is_ordered(it))).collect()
    };
    let mut board = Board { budget: crate::knob!("BUDGET", 8) as usize, ladder: vec![rung(2)], ..Board::default() };
    goals.iter().cloned().chain(recalled).for_each(|lemma| board.frames.add(lemma, 0));
    let stop = cancel.child(None);
    let engine = Engine {
        source,
        model,
        options,
        on_event,
        threads: if options.uses(Ablation::Parallel) { options.threads.max(1) } else { 1 },
        prefixes: prefixes(&space, options),
        samples: Samples::new(&space, goals.clone(), &stop),
        goals,
        space,
        board: Mutex::new(board),
        changed: Condvar::new(),
        cancel: stop,
        stats,
    };
    std::thread::scope(|scope| {
        for index in 0..engine.threads {
            let engine = &engine;
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            if let Err(error) = thread.spawn_scoped(scope, move || Worker::new(engine, index).run()) {
                engine.finish(Verdict::Unknown(format!("a thread could not be started: {error}")));
            }
        }
    });
    engine.outcome(cancel)
}

pub(crate) struct Engine<'a> {
    pub source: &'a str,
    pub model: &'a Model,
    pub options: &'a Options,
    pub on_event: &'a (dyn Fn(Event) + Sync),
    pub threads: usize,
    pub space: Arc<Space>,
    pub goals: Vec<Arc<Lemma>>,
    pub prefixes: Vec<Prefix>,
    pub samples: Samples,
    board: Mutex<Board>,
    /// Wakes idle workers.
    pub changed: Condvar,
    /// Stops with the caller's, and once there is a verdict.
    pub cancel: Cancel,
    pub stats: Meter,
}

impl Engine<'_> {
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn finish(&self, verdict: Verdict) {
        self.board().verdict.get_or_insert(verdict);
        self.cancel.cancel();
        self.changed.notify_all();
    }

    /// The lemma as a user sees it.
    pub fn text(&self, lemma: &Lemma) -> String {
        let signature = &self.model.system.signature;
        match &lemma.origin {
            Origin::Recalled(text) => text.clone(),
            Origin::Goal(_) => print(signature, &lemma.term),
            Origin::Learnt(_) => {
                print(signature, &name_variables(signature, &self.model.names, &readable(signature, &lemma.term)))
            }
        }
    }

    fn outcome(&self, cancel: &Cancel) -> Outcome {
        let board = std::mem::take(&mut *self.board());
        self.stats.add(Count::SampledStates, self.samples.states());
        let verdict = match board.verdict {
            _ if !board.violations.is_empty() => Verdict::Unsafe,
            Some(verdict) => verdict,
            None if cancel.is_requested() => Verdict::Cancelled,
            None => Verdict::Unknown("out of time".into()),
        };
        let (lemmas, proved) = board.certified;
        Outcome { verdict, lemmas, proved, violations: board.violations, stats: self.stats.report() }
    }
}
