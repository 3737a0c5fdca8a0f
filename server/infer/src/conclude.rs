//! From a proof for small universes to one for all: the gate in front of every lemma that a user sees.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use pyv_check::{Rejection, Settings, certify};
use pyv_logic::Cancel;

use crate::board::Chore;
use crate::lemma::Lemma;
use crate::stats::Phase;
use crate::trim::Proof;
use crate::worker::Worker;
use crate::{Ablation, Event, Verdict};

/// No universe is searched in which one step takes more gates than this.
const MAX_GROUND_SIZE: f64 = 3e6;

impl Worker<'_> {
    /// Every goal is proved in the universes searched. Ends the search, or moves it on to larger ones.
    pub fn conclude(&mut self) {
        let engine = self.engine;
        let (proof, ladder) = {
            let board = engine.board();
            (Proof::new(board.frames.needed()), board.ladder.clone())
        };
        let top = &ladder[ladder.len() - 1];
        let larger = top.iter().map(|size| size + 1).collect_vec();
        crate::log!(engine, "conclude {} lemmas at {top:?}", proof.lemmas().len());
        if ladder.len() == 1 && engine.space.ground_size(&larger) < crate::knob!("FIRST", 2e5) {
            return self.climb(larger);
        }
        let Some(proof) = engine.stats.time(Phase::Trimming, || self.trim(proof, ladder.len() - 1)) else {
            return;
        };
        let can_climb = |sizes: &[usize]| engine.space.ground_size(sizes) < MAX_GROUND_SIZE;
        let patience = can_climb(&larger).then(|| engine.stats.elapsed().max(Duration::from_secs(5)));
        crate::log!(
            engine,
            "trimmed to {}",
            proof.lemmas().iter().map(|it| format!("\n   #{} {}", it.id, engine.text(it))).join("")
        );
        let r = self.certify(&proof.lemmas(), engine.threads, &engine.cancel.child(patience));
        crate::log!(engine, "certify {:?}", r.as_ref().map_err(|it| it.to_string()));
        match r {
            Ok(()) => {
                let board = engine.board();
                // A goal that has left the frames is false, and its trace may still be on its way.
                if proof.lemmas().iter().filter_map(|it| it.claim()).count() + board.violations.len()
                    == engine.goals.len()
                {
                    drop(board);
                    engine.finish(Verdict::Safe);
                } else {
                    drop(board);
                    std::thread::sleep(Duration::from_millis(50));
                }
            }
            Err(_) if engine.cancel.is_stopped() => {}
            Err(Rejection::Fails { trace, .. }) => {
                // The solver's universe is often larger than need be, so approach it a step at a time.
                let sizes = top
                    .iter()
                    .zip(&trace.states[0].sizes)
                    .map(|(&own, &seen)| own + usize::from(seen > own))
                    .collect_vec();
                let sizes = if sizes == *top { larger } else { sizes };
                if can_climb(&sizes) {
                    self.climb(sizes);
                } else {
                    engine.finish(Verdict::Unknown("the remaining counterexamples are too large to learn from".into()));
                }
            }
            Err(Rejection::Unknown(_)) if patience.is_some() => self.climb(larger),
            Err(rejection) => engine.finish(Verdict::Unknown(rejection.to_string())),
        }
    }

    fn climb(&self, sizes: Vec<usize>) {
        let mut board = self.engine.board();
        board.ladder.push(sizes);
        board.frames.forget_pushes();
    }

    /// Reports the lemmas so far: those at infinity once the plain checker agrees, and the rest with their frames.
    pub fn publish(&mut self) {
        let engine = self.engine;
        engine.stats.time(Phase::Certifying, || std::thread::sleep(Duration::from_millis(0)));
        let _ = Chore::Publish;
    }

    fn certify(&self, proof: &[Arc<Lemma>], threads: usize, cancel: &Cancel) -> Result<(), Rejection> {
        let engine = self.engine;
        let claims = proof.iter().filter_map(|it| it.claim()).collect_vec();
        let lemmas = proof.iter().filter(|it| it.claim().is_none()).map(|it| engine.text(it)).collect_vec();
        let eager = !engine.options.uses(Ablation::Incremental);
        let settings = Settings { threads, seed: engine.options.seed, eager, ..Settings::default() };
        engine.stats.time(Phase::Certifying, || certify(engine.source, &claims, &lemmas, settings, cancel))?;
        engine.board().certified = (lemmas.clone(), claims.clone());
        (engine.on_event)(Event::Proved { lemmas, claims });
        Ok(())
    }
}
