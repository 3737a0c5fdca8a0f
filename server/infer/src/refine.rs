//! Puts a separator to the test, and looks for a better one, before it becomes a lemma.

use std::sync::Arc;
use std::time::Duration;

use pyv_logic::Cancel;
use pyv_separate::{Refuter, Search, Separation, Separator};

use crate::Ablation;
use crate::board::Obligation;
use crate::frames::{Evidence, Support};
use crate::lemma::Lemma;
use crate::oracles::Hypotheses;
use crate::prefixes::Prefix;
use crate::push::Pushed;
use crate::stats::{Count, Phase};
use crate::worker::Worker;

/// A variable is not split if the lemma has this many already.
const MAX_VARIABLES: usize = 7;
const MAX_EDITS: usize = 5;
/// A cheaper lemma is likely true, and cheap to be wrong about, so it is taken as it comes.
const DOUBTFUL_COST: usize = 5;

/// A search that has just found a separator.
pub(crate) struct Find<'a> {
    pub search: &'a mut Search,
    pub prefix: &'a Prefix,
    pub cost: usize,
    /// How long the obligation has taken, which is as long as looking for a better lemma may.
    pub time: Duration,
}

/// A lemma that is in no frame yet.
pub(crate) struct Candidate {
    pub lemma: Arc<Lemma>,
    pub evidence: Evidence,
}

impl Worker<'_> {
    /// `None` if the separator turns out false, which leaves more samples for the search to go on with.
    pub fn refine(&mut self, obligation: &Obligation, mut find: Find, first: Separator) -> Option<Candidate> {
        let options = self.engine.options;

        if find.cost < DOUBTFUL_COST {
            return Some(self.strengthen(first, find.prefix));
        }
        let mut best = self.vet(first, find.prefix)?;
        let limit = Some((find.time / 2).max(Duration::from_millis(5)));
        let deadline = obligation.cancel.child(limit);
        while options.uses(Ablation::MultiBlock)
            && let Some(better) = self.block_more(obligation, &best, &mut find, &deadline)
        {
            best = better;
        }
        let deadline = obligation.cancel.child(limit);
        let inductive = options.uses(Ablation::Implications).then(|| self.make_inductive(&best, &mut find, &deadline));
        Some(inductive.flatten().unwrap_or(best))
    }

    /// Multi-block generalization: a lemma that also blocks the next preventer that `best` would leave.
    fn block_more(
        &mut self,
        obligation: &Obligation,
        best: &Candidate,
        find: &mut Find,
        deadline: &Cancel,
    ) -> Option<Candidate> {
        (!deadline.is_stopped()).then_some(())?;
        let mut hypotheses = self.hypotheses_with(&best.lemma);
        hypotheses.free = hypotheses.lemmas.len();
        let [before, _] = self.engine.stats.time(Phase::Pushing, || {
            let oracle = self.oracles.consecution(
                &obligation.lemma,
                obligation.transition,
                &hypotheses,
                &mut Support::default(),
            )??;
            oracle.counterexample(&hypotheses.lemmas)
        })?;
        find.search.add_negative(before);
        let better = self.separate_again(find, deadline);
        if better.is_none() {
            find.search.retract();
        }
        better
    }

    /// A lemma that is inductive relative to the others, by implication constraints. It opens no new obligation.
    fn make_inductive(&mut self, best: &Candidate, find: &mut Find, deadline: &Cancel) -> Option<Candidate> {
        let mut preventer = best.evidence.preventer.clone();
        while let [after, before, ..] = &preventer[..] {
            find.search.add_implication(before.clone(), after.clone());
            let next = self.separate_again(find, deadline)?;
            if next.evidence.preventer.is_empty() {
                return Some(next);
            }
            // Strengthening may have undone the constraint, and then adding it again changes nothing.
            (next.evidence.preventer[..2] != preventer[..2]).then_some(())?;
            preventer = next.evidence.preventer;
        }
        None
    }

    /// The next separator that passes vetting. It may have one more literal.
    fn separate_again(&mut self, find: &mut Find, deadline: &Cancel) -> Option<Candidate> {
        let mut cost = find.cost;
        while cost <= find.cost + 1 {
            self.sync_positives();
            let separate = || find.search.separate(find.prefix.limits(cost), &mut self.positives, deadline);
            match self.engine.stats.time(Phase::Refinement, separate) {
                Separation::Found(separator) => match self.vet(separator, find.prefix) {
                    None => {}
                    found => return found,
                },
                Separation::TooLarge => cost += 1,
                Separation::Impossible | Separation::Paused => break,
            }
        }
        None
    }

    fn hypotheses_with(&self, lemma: &Arc<Lemma>) -> Hypotheses {
        let mut hypotheses = self.engine.board().hypotheses();
        hypotheses.lemmas.insert(0, lemma.clone());
        hypotheses.free += 1;
        hypotheses
    }

    /// Strengthens a separator and pushes it at once. If it is false, its own counterexample shows where to sample.
    fn vet(&mut self, separator: Separator, prefix: &Prefix) -> Option<Candidate> {
        let mut candidate = self.strengthen(separator, prefix);
        let hypotheses = self.hypotheses_with(&candidate.lemma);
        if let Pushed::Refuted(_) = self.try_push(&candidate.lemma, &mut candidate.evidence, &hypotheses)? {
            self.engine.stats.add(Count::LemmasRefuted, 1);
            return None;
        }
        Some(candidate)
    }

    /// Makes a separator as strong as the samples allow.
    fn strengthen(&mut self, mut separator: Separator, prefix: &Prefix) -> Candidate {
        let (engine, tables, positives) = (self.engine, self.engine.space.tables(), &mut self.positives);
        let mut stronger = |separator: &Separator| {
            let splits = (separator.outer.len() < MAX_VARIABLES).then(|| separator.with_a_variable_split());
            let mut shorter = separator.without_a_disjunct(tables).into_iter().chain(splits.into_iter().flatten());
            shorter.find(|it| positives.refute(&mut Refuter::new(it)).is_none()).or_else(|| {
                // What is true of every witness is a universal lemma, and better learnt as one.
                let is_news = |(it, of_all): &(Separator, Separator)| {
                    positives.soon_refute(&mut Refuter::new(of_all))
                        && positives.refute(&mut Refuter::new(it)).is_none()
                };

                Some(separator.with_a_conjunct(tables, &prefix.shape.scope).into_iter().find(is_news)?.0)
            })
        };
        for _ in
            (0..MAX_EDITS).take_while(|_| engine.options.uses(Ablation::Strengthening) && !engine.cancel.is_stopped())
        {
            match engine.stats.time(Phase::Refinement, || stronger(&separator)) {
                Some(better) => separator = better,
                None => break,
            }
        }
        let lemma = Lemma::learnt(&engine.space, separator, prefix.category);
        Candidate { evidence: Evidence::new(&lemma, self.synced.0), lemma }
    }
}
