//! Sets a search up, runs its workers, and sums up.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use pyv_check::{Rejection, Settings, certify, claim_label};
use pyv_finite::Space;
use pyv_logic::{Cancel, print};
use pyv_model::Model;

use crate::board::{Board, FIRST_BUDGET};
use crate::bounded::BoundedSearch;
use crate::frames::Evidence;
use crate::integers::{Abstraction, uses_integers};
use crate::lemma::{Lemma, Origin};
use crate::names::name_variables;
use crate::oracles::Oracles;
use crate::prefixes::{Prefix, prefixes};
use crate::readable::readable;
use crate::samples::Samples;
use crate::stats::{Count, Meter};
use crate::worker::Worker;
use crate::{Ablation, Event, Options, Outcome, Verdict};

const STACK_BYTES: usize = 64 << 20;
/// A model is refused if one step takes more gates than this in the smallest universes.
const MAX_GROUND_SIZE: f64 = 3e6;

/// Proves the model's claims or finds traces that break them, until `cancel` stops it.
///
/// `model` is the meaning of `source`. Every lemma reported as proved has passed the plain checker
/// as text, and every trace has been replayed by the evaluator.
pub fn infer(
    source: &str,
    model: &Model,
    options: &Options,
    cancel: &Cancel,
    on_event: &(dyn Fn(Event) + Sync),
) -> Outcome {
    let Some(engine) = Engine::new(source, model, options, cancel, on_event) else {
        let verdict = Verdict::Unknown("the model is too large to search, even with two elements of each sort".into());
        return Outcome {
            verdict,
            lemmas: Vec::new(),
            proved: Vec::new(),
            violations: Vec::new(),
            stats: Meter::start().report(),
        };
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
    /// What is searched in place of a model with `int`.
    pub abstraction: Option<Abstraction>,
    /// The claims of such a model that are inductive as they stand.
    pub assumed: Vec<usize>,
    pub space: Arc<Space>,
    pub goals: Vec<Arc<Lemma>>,
    pub prefixes: Vec<Prefix>,
    pub samples: Samples,
    pub hunt: Mutex<Option<BoundedSearch>>,
    board: Mutex<Board>,
    /// Wakes idle workers.
    pub changed: Condvar,
    /// Stops with the caller's, and once there is a verdict.
    pub cancel: Cancel,
    pub stats: Meter,
}

impl<'a> Engine<'a> {
    pub fn new(
        source: &'a str,
        model: &'a Model,
        options: &'a Options,
        cancel: &Cancel,
        on_event: &'a (dyn Fn(Event) + Sync),
    ) -> Option<Self> {
        let (stats, cancel) = (Meter::start(), cancel.child(None));
        let claims = model.system.claims.iter().positions(|it| it.is_safety || !options.safety_only).collect_vec();
        let has_integers = uses_integers(&model.system);
        let assumed = if has_integers { inductive_claims(source, claims.clone(), &cancel) } else { Vec::new() };
        let abstraction = has_integers.then(|| Abstraction::new(&model.system, &assumed));
        let space = Space::new(abstraction.as_ref().map_or(&model.system, |it| &it.system), &cancel)?;
        let goal = |&claim: &usize| Lemma::new(&space, space.system.claims[claim].formula.clone(), Origin::Goal(claim));
        let goals: Vec<_> = claims.iter().filter(|it| !assumed.contains(it)).map(goal).collect::<Option<_>>()?;
        let recall =
            |text: &String| Lemma::new(&space, model.parse_formula(text).ok()?, Origin::Recalled(text.clone()));

        let bound =
            (0..model.system.signature.sorts.len()).map(|it| 2 + usize::from(space.is_ordered(it))).collect_vec();
        let is_small = |lemma: &Arc<Lemma>| lemma.formula.ground_size(&bound) < MAX_GROUND_SIZE;
        (space.ground_size(&bound) < MAX_GROUND_SIZE && goals.iter().all(is_small)).then_some(())?;
        let mut board = Board { budget: FIRST_BUDGET, certified: (Vec::new(), assumed.clone()), ..Board::default() };
        let recalled = options.candidates.iter().unique().filter_map(recall).filter(is_small);
        goals
            .iter()
            .cloned()
            .chain(recalled)
            .for_each(|lemma| board.frames.add(lemma.clone(), Evidence::new(&lemma, 0)));
        board.frames.bounds.push(bound);
        Some(Self {
            source,
            model,
            options,
            on_event,
            threads: if options.uses(Ablation::Parallel) { options.threads.max(1) } else { 1 },
            prefixes: prefixes(&space, options),
            samples: Samples::new(&space, goals.clone(), &cancel),
            hunt: Mutex::default(),
            board: Mutex::new(board),
            changed: Condvar::new(),
            abstraction,
            assumed,
            goals,
            space,
            cancel,
            stats,
        })
    }

    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn oracles(&self, cancel: &Cancel) -> Oracles {
        Oracles::new(&self.space, self.options.uses(Ablation::Incremental), cancel)
    }

    pub fn finish(&self, verdict: Verdict) {
        self.board().verdict.get_or_insert(verdict);
        self.cancel.cancel();
        self.changed.notify_all();
    }

    /// The lemma as a user sees it.
    pub fn text(&self, lemma: &Lemma) -> String {
        if let Origin::Recalled(text) = &lemma.origin {
            return text.clone();
        }
        let (signature, term) = (&self.model.system.signature, readable(&self.space.system.signature, &lemma.term));
        let term = self.abstraction.as_ref().map_or(term.clone(), |it| it.restore(signature, &term));
        print(signature, &name_variables(signature, &self.model.names, &term))
    }

    fn outcome(&self, cancel: &Cancel) -> Outcome {
        let board = std::mem::take(&mut *self.board());
        self.stats.add(Count::SampledStates, self.samples.states());
        let (lemmas, proved) = board.certified;
        let verdict = match (board.verdict, board.abandoned.first()) {
            _ if !board.violations.is_empty() => Verdict::Unsafe,
            _ if proved.len() == self.assumed.len() + self.goals.len() => Verdict::Safe,
            (None, _) if cancel.is_requested() => Verdict::Cancelled,
            (None, _) => Verdict::Unknown("out of time".into()),
            (_, Some(&(claim, reason))) => {
                Verdict::Unknown(format!("{} is not proved: {reason}", claim_label(self.model, claim)))
            }
            (Some(Verdict::Unknown(reason)), _) => Verdict::Unknown(reason),
            _ => Verdict::Unknown("the search ended with a claim still open".into()),
        };
        Outcome { verdict, lemmas, proved, violations: board.violations, stats: self.stats.report() }
    }
}

/// The largest inductive subset of `claims` (Houdini), or none if the plain checker cannot tell.
fn inductive_claims(source: &str, mut claims: Vec<usize>, cancel: &Cancel) -> Vec<usize> {
    let cancel = cancel.child(Some(Duration::from_secs(10)));
    loop {
        match certify(source, &claims, &[], Settings::default(), &cancel) {
            Ok(_) => return claims,
            Err(Rejection::Fails { obligation, .. }) => claims.remove(obligation.goal),
            Err(_) => return Vec::new(),
        };
    }
}
