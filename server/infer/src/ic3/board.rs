//! The state of IC3, which all workers share under one lock.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_logic::Cancel;

use super::frames::{Entry, Evidence, Frames, Level, Standing};
use super::obligation::{Obligation, ObligationId, OpenObligation};
use crate::generalize::History;
use crate::lemma::{ClaimId, Lemma, LemmaId};
use crate::oracle::Hypotheses;
use crate::problem::Bound;

pub struct Board {
    pub frames: Frames,
    /// Oldest first.
    pub obligations: Vec<OpenObligation>,
    opened: usize,
    /// The states that an inductive clause is being sought for, each with the token of that search.
    pub repairs: Vec<(State, Cancel)>,
    pub history: History,
    /// The most that a lemma may cost for now, unless a goal plainly needs it.
    pub budget: usize,
    /// How many states have been presumed reachable under this budget.
    pub presumptions: usize,
    /// Those that wait to be reported.
    pub counterexamples: Vec<Counterexample>,
}

/// An execution in which a goal breaks.
pub struct Counterexample {
    pub claim: ClaimId,
    pub goal: Arc<Lemma>,
    pub path: Vec<State>,
}

impl Board {
    pub fn new(first_bound: Bound, budget: usize, lemmas: impl Iterator<Item = Arc<Lemma>>) -> Self {
        let mut frames = Frames::new(first_bound);
        lemmas.for_each(|lemma| frames.add(lemma.clone(), Evidence::new(&lemma, 0)));
        Self {
            frames,
            obligations: Vec::new(),
            opened: 0,
            repairs: Vec::new(),
            history: History::default(),
            budget,
            presumptions: 0,
            counterexamples: Vec::new(),
        }
    }

    /// Every live lemma. Those that are proved, or needed already, are free. Higher and smaller ones come first.
    pub fn hypotheses(&self) -> Hypotheses {
        let needed = self.frames.needed().iter().map(|it| it.lemma.id).collect_vec();
        let ranked = self.frames.levels().into_iter().map(|(it, level)| {
            let is_dear = level != Level::Infinity && !needed.contains(&it.lemma.id);
            ((is_dear, Reverse(level), it.lemma.atoms), it.lemma.clone())
        });
        let ranked = ranked.sorted_by_key(|(rank, _)| *rank).collect_vec();
        let free = ranked.partition_point(|((is_dear, ..), _)| !is_dear);
        Hypotheses { lemmas: ranked.into_iter().map(|(_, lemma)| lemma).collect(), free }
    }

    /// Adds a lemma to frame 0, and closes the obligations that it meets.
    pub fn learn(&mut self, lemma: Arc<Lemma>, evidence: Evidence) {
        self.close(|it| it.is_met_by(&lemma));
        self.repairs.extract_if(.., |(state, _)| !lemma.formula.holds(state)).for_each(|(_, it)| it.cancel());
        self.frames.add(lemma, evidence);
    }

    /// Adds lemmas that another search has pushed. They rest only on one another, and on goals.
    pub fn import(&mut self, proved: Vec<(Arc<Lemma>, Evidence)>) {
        for (lemma, _) in proved.iter().filter(|(it, _)| !self.frames.contains(it.id)).collect_vec() {
            self.learn(lemma.clone(), Evidence::new(lemma, 0));
        }
        let is_waiting = |it: &Entry| it.standing == Standing::Live && !it.is_busy && !self.frames.is_pushed(it);
        for (lemma, evidence) in proved.into_iter().filter(|(it, _)| is_waiting(self.frames.get(it.id))).collect_vec() {
            self.frames.record(lemma.id, evidence);
        }
    }

    pub fn drop_lemma(&mut self, id: LemmaId, standing: Standing) {
        self.frames.set_standing(id, standing);
        self.close(|it| it.lemma.id == id);
    }

    pub fn new_obligation_id(&mut self) -> ObligationId {
        self.opened += 1;
        ObligationId(self.opened)
    }

    pub fn find(&mut self, id: ObligationId) -> Option<&mut OpenObligation> {
        self.obligations.iter_mut().find(|it| it.obligation.id == id)
    }

    pub fn open(&mut self, open: OpenObligation) {
        self.frames.get_mut(open.obligation.lemma.id).is_busy = true;
        self.frames.blame(open.obligation.lemma.id);
        self.obligations.push(open);
    }

    /// It goes before all others.
    pub fn reopen(&mut self, open: OpenObligation) {
        self.frames.get_mut(open.obligation.lemma.id).is_busy = true;
        self.obligations.insert(0, open);
    }

    pub fn close(&mut self, is_over: impl Fn(&Obligation) -> bool) {
        for open in self.obligations.extract_if(.., |it| is_over(&it.obligation)) {
            open.obligation.cancel.cancel();
            self.frames.get_mut(open.obligation.lemma.id).is_busy = false;
        }
    }
}
