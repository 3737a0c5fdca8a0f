//! From a proof for small universes to one for all: the gate in front of every lemma that a user sees.

use std::time::Duration;

use itertools::Itertools;
use pyv_check::{Rejection, Settings, certify};
use pyv_logic::Cancel;

use crate::frames::Standing;
use crate::lemma::Origin;
use crate::oracles::repeats;
use crate::prefixes::Category;
use crate::proof::Proof;
use crate::stats::Phase;
use crate::worker::Worker;
use crate::{Ablation, Event, Verdict};

/// No universe is searched in which one step takes more gates than this.
const MAX_GROUND_SIZE: f64 = 3e6;
/// The least time that the plain checker gets for a proof outside EPR.
const PATIENCE: Duration = Duration::from_secs(2);
const MAX_REPEATS: u32 = 12;
const MAX_BOUNDED_LEMMAS: usize = 200;

impl Worker<'_> {
    /// Every goal is proved in the universes searched. Ends the search, or moves it on to larger ones.
    pub fn conclude(&mut self) {
        let engine = self.engine;
        let proof = {
            let board = engine.board();
            let needed = board.frames.needed();
            needed.iter().all(|it| board.frames.is_pushed(it)).then(|| Proof::new(needed))
        };
        let Some(mut proof) = proof else {
            return;
        };
        // Most of these proofs will fail in a larger universe, so trimming gets little time for now.
        let limit = engine.cancel.child(Some(engine.stats.elapsed() / 16 + Duration::from_millis(50)));
        let is_trimmed = engine.stats.time(Phase::Trimming, || {
            let removed = self.remove_lemmas(&mut proof, &limit);
            engine.board().frames.adopt(&proof);
            removed.and_then(|()| self.weaken_lemmas(&mut proof, &limit)).is_some()
        });
        let is_outside = |it: &Origin| matches!(it, Origin::Learnt(_, Category::OutsideEpr));
        let is_decidable = !proof.0.iter().any(|it| is_outside(&it.0.origin));
        let patience = (!is_decidable).then(|| PATIENCE * (1 << engine.board().record.distrust.min(16)));
        let settings = Settings { threads: engine.threads, shrink: true, ..Settings::default() };
        match self.certify(&proof, settings, &engine.cancel.child(patience)) {
            Ok(()) => {
                if !is_trimmed {
                    self.polish(&proof, settings);
                }
                engine.finish(Verdict::Safe);
            }
            Err(_) if engine.cancel.is_stopped() => {}
            Err(Rejection::Fails { trace, .. }) => {
                if let Err(reason) = self.add_bound(&trace.states[0].sizes) {
                    engine.finish(Verdict::Unknown(reason.into()));
                }
            }
            // It may hold in finite universes only. Look for another, with such lemmas dearer.
            Err(Rejection::Unknown(_)) if !is_decidable => {
                let mut board = engine.board();
                let outside = board.frames.live().filter(|it| is_outside(&it.lemma.origin)).map(|it| it.lemma.id);
                outside.collect_vec().into_iter().for_each(|id| board.drop_lemma(id, Standing::Dropped));
                board.record.distrust += 1;
            }
            Err(rejection) => engine.finish(Verdict::Unknown(rejection.to_string())),
        }
    }

    /// Trims a proof that the plain checker has accepted, and has it accept the result.
    fn polish(&mut self, whole: &Proof, settings: Settings) -> Option<()> {
        let engine = self.engine;
        let limit = engine.cancel.child(Some(engine.stats.elapsed().max(PATIENCE) * 2));
        loop {
            let mut proof = whole.clone();
            engine.stats.time(Phase::Trimming, || {
                self.remove_lemmas(&mut proof, &limit).and_then(|()| self.weaken_lemmas(&mut proof, &limit))
            });
            (proof.ids() != whole.ids()).then_some(())?;
            let Rejection::Fails { trace, .. } =
                self.certify(&proof, settings, &engine.cancel.child(Some(engine.stats.elapsed()))).err()?
            else {
                return None;
            };
            self.add_bound(&trace.states[0].sizes).ok()?;
            self.oracles.update(&engine.board().frames.bounds);
        }
    }

    /// The plain checker found a counterexample of these sizes.
    fn add_bound(&self, sizes: &[usize]) -> Result<(), &'static str> {
        let (engine, mut board) = (self.engine, self.engine.board());
        // One that was within the bounds was missed for want of patience, and adding it again brings more.
        if repeats(&board.frames.bounds) >= MAX_REPEATS {
            return Err("the plain checker found a counterexample that the search cannot");
        }
        if engine.space.ground_size(sizes) > MAX_GROUND_SIZE {
            return Err("the remaining counterexamples are too large to learn from");
        }
        board.frames.bounds.push(sizes.to_vec());
        Ok(())
    }

    /// Reports the lemmas so far: those at infinity once the plain checker agrees, and the rest with their frames.
    pub fn publish(&mut self) {
        let engine = self.engine;
        let board = engine.board();
        let (levels, needed) = (board.frames.levels(), board.frames.needed());
        let is_needed = |id: usize| needed.iter().any(|it| it.lemma.id == id);
        let mut proof =
            Proof::new(levels.iter().filter(|it| it.1.is_none() && is_needed(it.0.lemma.id)).map(|it| it.0));
        let bounded =
            levels.iter().filter(|it| it.0.lemma.claim().is_none()).filter_map(|it| Some((it.0.lemma.clone(), it.1?)));
        let bounded = bounded.sorted_by_key(|it| it.0.size).take(MAX_BOUNDED_LEMMAS).collect_vec();
        let is_news = proof.0.iter().any(|it| !board.offered.contains(&it.0.id));
        let offered = proof.ids();
        let known = (board.certified.1.len(), board.certified.0.len());
        drop(board);
        (engine.on_event)(Event::Bounded(bounded.iter().map(|(lemma, level)| (engine.text(lemma), *level)).collect()));

        let cancel = engine.cancel.child(Some(Duration::from_millis(500).max(engine.stats.elapsed() / 10)));
        let progress = |proof: &Proof| {
            let goals = proof.0.iter().filter(|it| it.0.claim().is_some()).count();
            (engine.assumed.len() + goals, proof.0.len() - goals)
        };
        while is_news && progress(&proof) > known {
            match self.certify(&proof, Settings::default(), &cancel) {
                Err(Rejection::Fails { obligation, .. }) if obligation.goal >= engine.assumed.len() => {
                    proof.remove_with_dependents(proof.0[obligation.goal - engine.assumed.len()].0.id);
                }
                // It is worth another try when there is more time.
                Err(Rejection::Unknown(_)) => return,
                _ => break,
            }
        }
        engine.board().offered.extend(offered);
    }

    fn certify(&self, proof: &Proof, settings: Settings, cancel: &Cancel) -> Result<(), Rejection> {
        let (engine, all) = (self.engine, proof.lemmas());
        let claims = engine.assumed.iter().copied().chain(all.iter().filter_map(|it| it.claim())).collect_vec();
        let lemmas = all.iter().filter(|it| it.claim().is_none()).map(|it| engine.text(it)).collect_vec();
        let settings =
            Settings { seed: engine.options.seed, eager: !engine.options.uses(Ablation::Incremental), ..settings };
        engine.stats.time(Phase::Certifying, || certify(engine.source, &claims, &lemmas, settings, cancel))?;
        // A partial proof that comes in late must not replace the whole one.
        let mut board = engine.board();
        if claims.len() >= board.certified.1.len() {
            board.certified = (lemmas.clone(), claims.clone());
            (engine.on_event)(Event::Proved { lemmas, claims });
        }
        Ok(())
    }
}
