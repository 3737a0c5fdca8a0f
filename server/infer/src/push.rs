//! Pushes a lemma: proves it relative to the others, refutes it, or opens an obligation.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_separate::Anchor;

use crate::Ablation;
use crate::board::{Obligation, Open};
use crate::frames::{Evidence, Standing};
use crate::lemma::Lemma;
use crate::oracles::Hypotheses;
use crate::prefix_queue::PrefixQueue;
use crate::sample::{Sample, Start};
use crate::stats::{Count, Phase};
use crate::worker::Worker;

enum Pushed {
    Through,
    Refuted,
    /// By the preventer in its evidence, with reachable states that resemble it.
    Prevented(Vec<Sample>),
}

impl Worker<'_> {
    pub fn push(&mut self, lemma: &Arc<Lemma>, mut evidence: Evidence) {
        let engine = self.engine;

        let pushed = self.try_push(lemma, &mut evidence);
        let open = match pushed {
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
        board.open.extend(open);
    }

    fn obligation(&self, lemma: &Arc<Lemma>, evidence: &Evidence, nearby: Vec<Sample>) -> Open {
        let engine = self.engine;
        engine.stats.add(Count::Obligations, 1);
        let path = evidence.preventer.iter().rev().cloned().collect_vec();
        let anchor =
            Anchor::new(engine.space.tables(), path[0].clone(), nearby.into_iter().map(|it| it.block).collect());
        let transition = lemma.transitions[evidence.supports.iter().position_min_by_key(|it| it.bounds).unwrap_or(0)];
        let cancel = engine.cancel.child(None);
        let obligation = Obligation { lemma: lemma.clone(), transition, path, anchor: Arc::new(anchor), cancel };
        Open { obligation: Arc::new(obligation), prefixes: PrefixQueue::new(&engine.prefixes, engine.board().distrust) }
    }

    /// `None` if stopped.
    fn try_push(&mut self, lemma: &Arc<Lemma>, evidence: &mut Evidence) -> Option<Pushed> {
        let (engine, stats) = (self.engine, &self.engine.stats);
        if self.test(lemma, evidence) {
            return Some(Pushed::Refuted);
        }
        if let Some(state) = stats.time(Phase::Pushing, || self.oracles.initiation(lemma, &mut evidence.initial))? {
            return Some(self.reached(lemma, evidence, vec![state]));
        }
        let hypotheses = engine.board().hypotheses();
        let is_in_frame = |state: &&State| hypotheses.lemmas.iter().all(|it| it.formula.holds(state));
        let still_open = evidence.preventer.iter().skip(1).take_while(is_in_frame).count();
        evidence.preventer.truncate(if still_open == 0 || crate::knob!("KEEP", 1) == 0.0 { 0 } else { still_open + 1 });
        if evidence.preventer.is_empty() {
            stats.time(Phase::Pushing, || self.find_preventer(lemma, evidence, &hypotheses))?;
        }
        let Some(state) = evidence.preventer.last() else {
            return Some(Pushed::Through);
        };
        let sweeps = if engine.options.uses(Ablation::NearbySampling) { crate::knob!("NRUNS", 2) as usize } else { 0 };
        let nearby = stats.time(Phase::NearbySampling, || engine.samples.near(state, sweeps, &mut self.rng));
        self.test_goals(&nearby);
        if self.test(lemma, evidence) {
            return Some(Pushed::Refuted);
        }
        let path =
            stats.time(Phase::Predecessors, || self.walk_back(&mut evidence.preventer, &nearby, &hypotheses.lemmas))?;
        Some(match path {
            Some(path) => self.reached(lemma, evidence, path),
            None => Pushed::Prevented(nearby),
        })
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
        let depth =
            if engine.options.uses(Ablation::Predecessors) { crate::knob!("DEPTH", 2) as usize * budget } else { 0 };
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
    fn reached(&mut self, lemma: &Arc<Lemma>, evidence: &mut Evidence, path: Vec<State>) -> Pushed {
        let engine = self.engine;
        crate::log!(engine, "reached in {} steps", path.len());
        let run = || engine.samples.run(&path, Start::Reached(path.clone()), &mut self.rng);
        let samples = engine.stats.time(Phase::NearbySampling, run);
        engine.samples.add(&samples);
        self.test_goals(&samples);
        self.test(lemma, evidence);
        Pushed::Refuted
    }

    /// Drops the lemma if a sample that it has not yet met breaks it.
    fn test(&mut self, lemma: &Arc<Lemma>, evidence: &mut Evidence) -> bool {
        let engine = self.engine;
        let (samples, budget) = (engine.samples.since(evidence.tested), engine.board().budget);
        let is_valid = |it: &&Sample| it.presumed_at().is_none_or(|at| at == budget && lemma.claim().is_none());
        let breaking = || samples.iter().rev().filter(is_valid).find(|it| it.breaks(lemma).is_some());
        let Some(sample) = engine.stats.time(Phase::Evaluation, breaking) else {
            evidence.tested += samples.len();
            return false;
        };
        crate::log!(engine, "drop #{} {:?}", lemma.id, sample.presumed_at());
        if lemma.claim().is_some() {
            self.test_goals(std::slice::from_ref(sample));
            return true;
        }
        engine.stats.add(Count::LemmasRefuted, 1);
        let mut board = engine.board();
        match sample.presumed_at() {
            None => board.drop_lemma(lemma.id, Standing::Dropped),
            Some(at) if at == board.budget => board.drop_lemma(lemma.id, Standing::Suspended),
            Some(_) => {}
        }
        true
    }
}
