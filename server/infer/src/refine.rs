//! Improves the first separator found, before it becomes a lemma.

use std::sync::Arc;
use std::time::Duration;

use pyv_logic::Cancel;
use pyv_separate::{Refuter, Search, Separation, Separator};

use crate::Ablation;
use crate::board::Obligation;
use crate::frames::Support;
use crate::lemma::Lemma;
use crate::prefixes::Prefix;
use crate::worker::Worker;

/// A variable is not split if the lemma has this many already.
const MAX_VARIABLES: usize = 7;

/// A search that has just found a separator.
pub(crate) struct Find<'a> {
    pub search: &'a mut Search,
    pub prefix: &'a Prefix,
    pub cost: usize,
    /// How long it took, which is as long as looking for a better one may.
    pub time: Duration,
}

impl Worker<'_> {
    pub fn refine(&mut self, obligation: &Obligation, mut find: Find, first: Separator) -> Arc<Lemma> {
        let options = self.engine.options;
        let mut best = self.strengthen(first, find.prefix);
        let deadline =
            self.engine.cancel.child(Some(find.time.mul_f64(crate::knob!("RT", 1)).max(Duration::from_millis(2))));
        while options.uses(Ablation::MultiBlock)
            && let Some(better) = self.block_more(obligation, &best, &mut find, &deadline)
        {
            best = better;
        }
        let inductive = options.uses(Ablation::Implications).then(|| self.make_inductive(&best, &mut find, &deadline));
        inductive.flatten().unwrap_or(best)
    }

    /// Multi-block generalization: a lemma that also blocks the next preventer that `lemma` would leave.
    fn block_more(
        &mut self,
        obligation: &Obligation,
        lemma: &Arc<Lemma>,
        find: &mut Find,
        deadline: &Cancel,
    ) -> Option<Arc<Lemma>> {
        let [before, _] = self.counterexample(&obligation.lemma, &[obligation.transition], lemma, deadline)??;
        find.search.add_negative(before);
        let separator = self.separate_again(find, deadline);
        if separator.is_none() {
            find.search.retract();
        }
        Some(self.strengthen(separator?, find.prefix))
    }

    /// A lemma that is inductive relative to the others, by implication constraints. It opens no new obligation.
    fn make_inductive(&mut self, lemma: &Arc<Lemma>, find: &mut Find, deadline: &Cancel) -> Option<Arc<Lemma>> {
        let mut lemma = lemma.clone();
        while let Some([before, after]) = self.counterexample(&lemma, &lemma.transitions, &lemma, deadline)? {
            find.search.add_implication(before, after);
            lemma = Lemma::learnt(&self.engine.space, self.separate_again(find, deadline)?, find.prefix.category);
        }
        Some(lemma)
    }

    /// A step that would break `goal` if `added` were in the frames. `None` once time is up.
    fn counterexample(
        &mut self,
        goal: &Lemma,
        transitions: &[usize],
        added: &Arc<Lemma>,
        deadline: &Cancel,
    ) -> Option<Option<[pyv_finite::State; 2]>> {
        (!deadline.is_stopped()).then_some(())?;
        let mut hypotheses = self.engine.board().hypotheses();
        hypotheses.lemmas.insert(0, added.clone());
        hypotheses.free = hypotheses.lemmas.len();
        let oracle = self.oracles.get(0);
        for &transition in transitions {
            if !oracle.find_support(goal, transition, &hypotheses, &mut Support::default().lemmas)? {
                return Some(Some(oracle.counterexample(&hypotheses.lemmas)?));
            }
        }
        Some(None)
    }

    fn separate_again(&mut self, find: &mut Find, deadline: &Cancel) -> Option<Separator> {
        (find.cost..=find.cost + crate::knob!("EXTRA", 0) as usize).find_map(|cost| {
            match find.search.separate(find.prefix.limits(cost), &mut self.positives, deadline) {
                Separation::Found(separator) => Some(separator),
                _ => None,
            }
        })
    }

    /// Makes a separator as strong as the samples allow.
    fn strengthen(&mut self, mut separator: Separator, prefix: &Prefix) -> Arc<Lemma> {
        let (engine, tables) = (self.engine, self.engine.space.tables());
        let mut holds = |it: &Separator| self.positives.refute(&mut Refuter::new(it)).is_none();
        while engine.options.uses(Ablation::Strengthening) && !engine.cancel.is_stopped() {
            let splits = (separator.outer.len() < MAX_VARIABLES).then(|| separator.with_a_variable_split());
            let mut shorter = separator.without_a_disjunct(tables).into_iter().chain(splits.into_iter().flatten());
            let better = shorter.find(&mut holds).or_else(|| {
                // What is true of every witness is a universal lemma, and better learnt as one.
                let mut longer = separator.with_a_conjunct(tables, &prefix.shape.scope).into_iter();
                Some(longer.find(|(it, of_all)| crate::knob!("CUBES", 1) > 0.0 && holds(it) && !holds(of_all))?.0)
            });
            match better {
                Some(better) => separator = better,
                None => break,
            }
        }
        Lemma::learnt(&engine.space, separator, prefix.category)
    }
}
