//! Pushes a lemma: proves it relative to the others, refutes it, or opens an obligation.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_separate::Anchor;

use crate::Ablation;
use crate::board::{Obligation, Open};
use crate::frames::{Evidence, Standing};
use crate::influence::influence;
use crate::lemma::{Lemma, Origin};
use crate::oracles::Hypotheses;
use crate::prefix_queue::PrefixQueue;
use crate::sample::Sample;
use crate::stats::{Count, Phase};
use crate::worker::Worker;

pub(crate) enum Pushed {
    Through,
    /// By this sample.
    Refuted(Sample),
    /// By the preventer in its evidence, with reachable states that resemble it.
    Prevented(Vec<Sample>),
}

impl Worker<'_> {
    pub fn push(&mut self, lemma: &Arc<Lemma>, mut evidence: Evidence) {
        let engine = self.engine;

        let hypotheses = engine.board().hypotheses();
        let open = match self.try_push(lemma, &mut evidence, &hypotheses) {
            Some(Pushed::Refuted(sample)) => {
                self.drop_refuted(lemma, &sample);
                None
            }
            Some(Pushed::Prevented(nearby)) => Some(self.obligation(lemma, &evidence, nearby)),
            _ => None,
        };
        let mut board = engine.board();
        // The others went on meanwhile, and may have made this out of date.
        let is_current = board.frames.get(lemma.id).standing == Standing::Live;

        let open = open.filter(|it| is_current && board.frames.admits(&it.obligation.path[0]));
        if is_current {
            board.frames.record(lemma.id, evidence);
        }
        board.frames.get_mut(lemma.id).is_busy = open.is_some();
        if let Some(open) = open {
            board.open.push(open);
            board.frames.blame(lemma.id);
        }
    }

    fn obligation(&self, lemma: &Arc<Lemma>, evidence: &Evidence, nearby: Vec<Sample>) -> Open {
        let engine = self.engine;
        engine.stats.add(Count::Obligations, 1);
        let path = evidence.preventer.iter().rev().cloned().collect_vec();
        let anchor = Anchor::new(
            engine.space.tables(),
            influence(&engine.space.system, &lemma.term),
            path[0].clone(),
            nearby.into_iter().map(|it| it.block).collect(),
        );
        let transition = lemma.transitions[evidence.supports.iter().position_min_by_key(|it| it.bounds).unwrap_or(0)];
        // Samples seldom refute a long lemma with an alternation. If it keeps asking for help, it is likely false.
        let is_intricate = matches!(&lemma.origin, Origin::Learnt(it, _) if !it.inner.is_empty() && lemma.size >= 5);
        let suspicion = if is_intricate { (engine.board().frames.get(lemma.id).trouble / 2).min(2) } else { 0 };
        let cancel = engine.cancel.child(None);
        let obligation = Obligation { lemma: lemma.clone(), transition, path, anchor: Arc::new(anchor), cancel };
        Open {
            obligation: Arc::new(obligation),
            prefixes: PrefixQueue::new(&engine.prefixes),
            is_must: false,
            suspicion,
        }
    }

    /// `None` if stopped.
    pub fn try_push(&mut self, lemma: &Lemma, evidence: &mut Evidence, hypotheses: &Hypotheses) -> Option<Pushed> {
        let (engine, stats) = (self.engine, &self.engine.stats);
        if let Some(sample) = self.test(lemma, evidence) {
            return Some(Pushed::Refuted(sample));
        }
        if let Some(state) = stats.time(Phase::Pushing, || self.oracles.initiation(lemma, &mut evidence.initial))? {
            return self.reached(lemma, vec![state]);
        }
        let is_in_frame = |state: &&State| hypotheses.lemmas.iter().all(|it| it.formula.holds(state));
        let still_open = evidence.preventer.iter().skip(1).take_while(is_in_frame).count();
        evidence.preventer.truncate(if still_open == 0 { 0 } else { still_open + 1 });
        if evidence.preventer.is_empty() {
            stats.time(Phase::Pushing, || self.find_preventer(lemma, evidence, hypotheses))?;
        }
        let Some(state) = evidence.preventer.last() else {
            return Some(Pushed::Through);
        };
        let runs = if engine.options.uses(Ablation::NearbySampling) { 2 } else { 0 };
        let nearby = stats.time(Phase::NearbySampling, || engine.samples.near(state, runs, &mut self.rng));
        self.test_goals(&nearby);
        if let Some(sample) = self.test(lemma, evidence) {
            return Some(Pushed::Refuted(sample));
        }
        let path =
            stats.time(Phase::Predecessors, || self.walk_back(&mut evidence.preventer, &nearby, &hypotheses.lemmas))?;
        match path {
            Some(path) => self.reached(lemma, path),
            None => Some(Pushed::Prevented(nearby)),
        }
    }

    /// Gives each transition a support, up to the first that has a counterexample.
    fn find_preventer(&mut self, lemma: &Lemma, evidence: &mut Evidence, hypotheses: &Hypotheses) -> Option<()> {
        for (support, &transition) in evidence.supports.iter_mut().zip(&lemma.transitions) {
            if let Some(oracle) = self.oracles.consecution(lemma, transition, hypotheses, support)? {
                let [before, after] = oracle.counterexample(&hypotheses.lemmas)?;
                evidence.preventer = vec![after, before];
                break;
            }
        }
        Some(())
    }

    /// Extends the preventer by predecessors. A state that has none is surely unreachable, and has
    /// the least in it that is beside the point. If a reachable one turns up, gives the whole execution.
    fn walk_back(
        &mut self,
        preventer: &mut Vec<State>,
        nearby: &[Sample],
        hypotheses: &[Arc<Lemma>],
    ) -> Option<Option<Vec<State>>> {
        let engine = self.engine;
        let budget = engine.board().budget;
        let depth = if engine.options.uses(Ablation::Predecessors) { 3 * budget } else { 0 };
        loop {
            let last = preventer.last()?;
            let start = match nearby.iter().find_map(|sample| Some(sample.place(sample.find(last)?).path())) {
                None if engine.space.init.holds(last) => Some(vec![last.clone()]),
                found => found,
            };
            if let Some(start) = start {
                return Some(Some(start.into_iter().chain(preventer.drain(..).rev().skip(1)).collect()));
            }
            if preventer.len() > depth {
                return Some(None);
            }
            match self.oracles.covering(&last.layout.sizes)?.predecessor(preventer, hypotheses)? {
                Some(state) => preventer.push(state),
                None => return Some(None),
            }
        }
    }

    /// `path` is an execution that breaks the lemma.
    fn reached(&mut self, lemma: &Lemma, path: Vec<State>) -> Option<Pushed> {
        let samples = self.sample_from(&path);
        samples.into_iter().find(|it| it.breaks(lemma).is_some()).map(Pushed::Refuted)
    }
}
