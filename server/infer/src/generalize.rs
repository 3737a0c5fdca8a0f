//! Inductive generalization: turns an obligation into a lemma, or gives it up.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyv_separate::{Limits, Refuter, Search, Separation, Separator};

use crate::board::Obligation;
use crate::lemma::Lemma;
use crate::oracle::Consecution;
use crate::prefix_queue::Slice;
use crate::prefixes::Prefix;
use crate::samples::Start;
use crate::stats::{Count, Phase};
use crate::worker::Worker;
use crate::{Ablation, Verdict};

const TIME_SLICE: Duration = Duration::from_millis(20);
const MAX_BUDGET: usize = 24;

fn limits(prefix: &Prefix, cost: usize) -> Limits {
    let literals = cost - prefix.surcharge;
    Limits { literals, variables: (literals + 1).max(crate::knob!("VARS", 6) as usize) }
}

impl Worker<'_> {
    /// Spends one time slice on one prefix.
    pub fn separate(&mut self, obligation: &Arc<Obligation>, mut slice: Slice) {
        let (engine, start) = (self.engine, Instant::now());
        let prefix = &engine.prefixes[slice.prefix];
        self.sync_positives();
        let mut search = None;
        let result = engine.stats.time(Phase::Separation, || {
            let search = search.insert(slice.search.take().unwrap_or_else(|| {
                engine.stats.add(Count::Prefixes, 1);
                Box::new(Search::new(obligation.anchor.clone(), prefix.shape.clone(), self.rng.u64(..)))
            }));
            let cancel = obligation.cancel.child(engine.options.uses(Ablation::TimeSlices).then_some(TIME_SLICE));
            let result = search.separate(limits(prefix, slice.cost), &mut self.positives, &cancel);
            engine.stats.add(Count::Candidates, search.take_candidates());
            result
        });
        if let (Separation::Found(separator), Some(search)) = (&result, &mut search) {
            // The obligation's other prefixes can stop. It stays on the board until the lemma is there.
            let mut board = engine.board();
            let Some(index) = board.open.iter().position(|it| Arc::ptr_eq(&it.obligation, obligation)) else {
                return;
            };
            let spent = board.open.remove(index).prefixes.time_used() + start.elapsed();
            obligation.cancel.cancel();
            drop(board);
            let refine = || self.refine(obligation, search, prefix, slice.cost, separator.clone(), spent);
            let lemma = engine.stats.time(Phase::Refinement, refine);
            crate::log!(
                engine,
                "#{} for #{} cost {} {:?} depth {} {:.3}s: {}",
                lemma.id,
                obligation.lemma.id,
                slice.cost,
                obligation.path[0].layout.sizes,
                obligation.path.len(),
                spent.as_secs_f64(),
                engine.text(&lemma)
            );
            let mut board = engine.board();
            board.frames.get_mut(obligation.lemma.id).is_busy = false;
            if board.frames.live().all(|it| it.lemma.formula.holds(&obligation.path[0])) {
                engine.stats.add(Count::LemmasLearnt, 1);
                board.learn(lemma, self.synced.0);
            }
            return;
        }
        slice.search = search;
        if let Some(open) = engine.board().open.iter_mut().find(|it| Arc::ptr_eq(&it.obligation, obligation)) {
            open.prefixes.give_back(slice, &result, start.elapsed());
        }
    }

    fn refine(
        &mut self,
        obligation: &Obligation,
        search: &mut Search,
        prefix: &Prefix,
        cost: usize,
        first: Separator,
        spent: Duration,
    ) -> Arc<Lemma> {
        let engine = self.engine;
        let mut best = self.strengthen(first, prefix);
        let deadline = engine.cancel.child(Some(
            spent.mul_f64(crate::knob!("RT", 1)).max(Duration::from_millis(crate::knob!("RMIN", 2) as u64)),
        ));
        let extra = crate::knob!("EXTRA", 1) as usize;
        let (multi, implications) = (crate::knob!("MULTI", 0) > 0.0, crate::knob!("IMPL", 0) > 0.0);
        if !multi && !implications {
            return best;
        }
        let (mut hypotheses, _) = engine.board().hypotheses();
        if multi {
            while !deadline.is_stopped() {
                hypotheses.push(best.clone());
                let oracle = self.oracle(0);
                let step = match oracle.consecution(&obligation.lemma, obligation.transition, &hypotheses) {
                    Some(Consecution::Fails) => oracle.counterexample(&hypotheses),
                    _ => None,
                };
                hypotheses.pop();
                let Some([before, _]) = step else { break };
                search.add_negative(before);
                let found = (cost..=cost + extra).find_map(|cost| {
                    match search.separate(limits(prefix, cost), &mut self.positives, &deadline) {
                        Separation::Found(it) => Some(it),
                        _ => None,
                    }
                });
                let Some(found) = found else {
                    search.drop_last();
                    break;
                };
                best = self.strengthen(found, prefix);
            }
        }
        if implications {
            let mut candidate = best.clone();
            while !deadline.is_stopped() {
                hypotheses.push(candidate.clone());
                let oracle = self.oracle(0);
                let fails = candidate
                    .transitions
                    .iter()
                    .any(|&it| !matches!(oracle.consecution(&candidate, it, &hypotheses), Some(Consecution::Holds(_))));
                if !fails {
                    return candidate;
                }
                let Some([before, after]) = oracle.counterexample(&hypotheses) else { break };
                hypotheses.pop();
                search.add_implication(before, after);
                let found = (cost..=cost + extra).find_map(|cost| {
                    match search.separate(limits(prefix, cost), &mut self.positives, &deadline) {
                        Separation::Found(it) => Some(it),
                        _ => None,
                    }
                });
                let Some(found) = found else { break };
                candidate = Lemma::learnt(&engine.space, found);
            }
        }
        best
    }

    /// Makes a separator as strong as the samples allow.
    fn strengthen(&mut self, mut separator: Separator, prefix: &Prefix) -> Arc<Lemma> {
        let (engine, tables) = (self.engine, self.engine.space.tables());
        while engine.options.uses(Ablation::Strengthening) && !engine.cancel.is_stopped() {
            let splits = if separator.outer.len() < 7 { separator.with_a_variable_split() } else { Vec::new() };
            let mut stronger = separator.without_a_disjunct(tables).into_iter().chain(splits);
            match stronger.find(|it| self.positives.refute(&mut Refuter::new(it)).is_none()) {
                Some(better) => separator = better,
                None => break,
            }
        }
        let mut lemma = Lemma::learnt(&engine.space, separator.clone());
        if engine.options.uses(Ablation::Strengthening) && crate::knob!("CUBES", 1) > 0.0 {
            let mut known = None;
            'grow: while !engine.cancel.is_stopped() {
                for stronger in separator.with_a_conjunct(tables, &prefix.shape.scope) {
                    if self.positives.refute(&mut Refuter::new(&stronger)).is_none() {
                        let candidate = Lemma::learnt(&engine.space, stronger.clone());
                        let known: &mut Vec<_> = known.get_or_insert_with(|| engine.board().hypotheses().0);
                        known.push(lemma.clone());
                        let is_new = self.oracle(0).implies(known, &candidate) == Some(false);
                        known.pop();
                        if is_new {
                            (separator, lemma) = (stronger, candidate);
                            continue 'grow;
                        }
                    }
                }
                break;
            }
        }
        lemma
    }

    /// No lemma within the budget blocks the obligation's state, so as far as such lemmas can tell,
    /// it is reachable. If no goal breaks from there on, presume so, and drop the lemmas that do break.
    pub fn give_up(&mut self, obligation: &Obligation, is_final: bool) {
        let engine = self.engine;
        let (budget, presumptions) = {
            let board = engine.board();
            (board.budget, board.presumptions)
        };
        let run = || engine.samples.run(Start::Presumed(obligation.path.clone(), budget), 30, &mut self.rng);
        let samples = engine.stats.time(Phase::NearbySampling, run);
        let mut board = engine.board();
        board.frames.get_mut(obligation.lemma.id).is_busy = false;
        let goals = board.frames.live().filter(|it| it.lemma.claim().is_some());
        let is_must = goals.into_iter().any(|goal| samples.iter().any(|it| it.breaks(&goal.lemma).is_some()));
        crate::log!(
            engine,
            "give up on #{} budget {budget} must {is_must} {:?} depth {}",
            obligation.lemma.id,
            obligation.path[0].layout.sizes,
            obligation.path.len()
        );
        if board.budget != budget {
        } else if !is_must && presumptions < crate::knob!("PRESUME", 8) as usize {
            engine.stats.add(Count::Presumptions, 1);
            board.presumptions += 1;
            engine.samples.add(&samples);
        } else if budget < MAX_BUDGET {
            board.raise_budget();
        } else {
            drop(board);
            engine.finish(Verdict::Unknown(
                if is_final {
                    "no invariant of the allowed form exists"
                } else {
                    "no invariant of the allowed size exists"
                }
                .into(),
            ));
        }
    }
}
