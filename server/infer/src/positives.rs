//! A worker's dealings with the samples: keeping up with them, and dropping the lemmas that they refute.

use pyv_finite::State;
use pyv_separate::Positives;

use crate::frames::{Evidence, Standing};
use crate::lemma::Lemma;
use crate::sample::{Sample, Start};
use crate::stats::{Count, Phase};
use crate::worker::Worker;

impl Worker<'_> {
    /// Brings `positives` up to date with the samples.
    pub fn sync_positives(&mut self) {
        let budget = self.engine.board().budget;
        if self.synced.1 != budget {
            (self.positives, self.synced) = (Positives::default(), (0, budget));
        }
        let new = self.engine.samples.since(self.synced.0);
        self.synced.0 += new.len();
        let valid = new.into_iter().filter(|it| it.presumed_at().is_none_or(|it| it == budget));
        self.positives.extend(&valid.map(|it| it.block).collect::<Vec<_>>());
    }

    /// Adds an execution to the samples, with runs from its states.
    pub fn sample_from(&mut self, path: &[State]) -> Vec<Sample> {
        let engine = self.engine;
        let run = || engine.samples.run(path, Start::Reached(path.to_vec()), &mut self.rng);
        let samples = engine.stats.time(Phase::NearbySampling, run);
        engine.samples.add(&samples);
        self.test_goals(&samples);
        samples
    }

    /// A sample that breaks the lemma, among those that it has not yet met.
    pub fn test(&self, lemma: &Lemma, evidence: &mut Evidence) -> Option<Sample> {
        let engine = self.engine;
        let (samples, budget) = (engine.samples.since(evidence.tested), engine.board().budget);
        let is_valid = |it: &&Sample| it.presumed_at().is_none_or(|at| at == budget && lemma.claim().is_none());
        let breaking = || samples.iter().rev().filter(is_valid).find(|it| it.breaks(lemma).is_some());
        let sample = engine.stats.time(Phase::Evaluation, breaking).cloned();
        evidence.tested += if sample.is_none() { samples.len() } else { 0 };
        sample
    }

    pub fn drop_refuted(&mut self, lemma: &Lemma, sample: &Sample) {
        if lemma.claim().is_some() {
            return self.test_goals(std::slice::from_ref(sample));
        }
        self.engine.stats.add(Count::LemmasRefuted, 1);
        let mut board = self.engine.board();
        match sample.presumed_at() {
            None => board.drop_lemma(lemma.id, Standing::Dropped),
            Some(budget) if budget == board.budget => board.drop_lemma(lemma.id, Standing::Suspended),
            Some(_) => {}
        }
    }
}
