//! Inference for the editor: warm from earlier lemmas and the cache, with its news streamed.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use pyv_cache::Cache;
use pyv_check::{Certified, FrontEnd};
use pyv_ide::{Lemma, Update, count};
use pyv_infer::{Event, Options, Progress, Verdict, Violation};
use pyv_logic::{Cancel, Term};
use pyv_model::Model;

use super::messages::{Job, News};
use super::output::{send, tell};

/// Gives the reason if the search ended without settling every claim.
pub(super) fn run(job: &Job, model: &Model, front_end: &dyn FrontEnd, cancel: &Cancel) -> Option<String> {
    let reporter = Reporter { model, front_end, cache: Cache::for_user(), terms: Mutex::default() };
    let mut warm = job.warm.clone();
    warm.remember(&job.knowledge);
    let mut cached = reporter.cache.load(&model.system);
    cached.retain(|lemma| !warm.lemmas.contains(lemma));
    send(&News::Log(format!(
        "trying {} from before and {} from the cache",
        count(warm.lemmas.len(), "lemma"),
        cached.len()
    )));

    let options = Options { threads: job.threads, candidates: [warm.lemmas, cached].concat(), ..Options::default() };
    let outcome = pyv_infer::infer(&model.system, front_end, &options, cancel, &|event| reporter.event(event));

    let settled = outcome.proof.claims().len() + outcome.violations.len();
    outcome.violations.into_iter().for_each(|violation| reporter.event(Event::Violated(violation)));
    let is_final = settled >= model.system.claims.len();
    reporter.proved(&outcome.proof, is_final);
    match outcome.verdict {
        Verdict::Unknown(reason) => Some(reason),
        _ => (!is_final).then(|| "it found neither a proof nor a trace for some claims".to_owned()),
    }
}

struct Reporter<'a> {
    model: &'a Model,
    front_end: &'a dyn FrontEnd,
    cache: Cache,
    /// Each event repeats most of the last one's lemmas.
    terms: Mutex<HashMap<String, Option<Term>>>,
}

impl Reporter<'_> {
    fn event(&self, event: Event) {
        match event {
            Event::Progress(Progress { frames, lemmas, proved, .. }) => {
                send(&News::Progress(format!(
                    "{}, {}, {proved} proved",
                    count(frames, "frame"),
                    count(lemmas, "lemma")
                )));
            }
            Event::Proved(proof) => self.proved(&proof, false),
            Event::Bounded(lemmas) => {
                tell(Update::Bounded(
                    lemmas.into_iter().filter_map(|(text, steps)| self.lemma(text, Some(steps))).collect(),
                ));
            }
            Event::Violated(Violation { claim, trace }) => tell(Update::Violated { claim, trace }),
        }
    }

    fn proved(&self, proof: &Certified, is_final: bool) {
        // First, so that what the user has seen is there when the file is reopened.
        if let Err(error) = self.cache.store(&self.model.system, proof.lemmas()) {
            send(&News::Log(format!("cannot write to the lemma cache: {error}")));
        }
        // They are inductive only together, so it is all of them or none.
        if let Some(lemmas) = proof.lemmas().iter().map(|text| self.lemma(text.clone(), None)).collect() {
            tell(Update::Proved { lemmas, claims: proof.claims().to_vec(), is_final });
        }
    }

    fn lemma(&self, text: String, bound: Option<usize>) -> Option<Lemma> {
        let mut terms = self.terms.lock().unwrap_or_else(PoisonError::into_inner);
        let term = terms.entry(text.clone()).or_insert_with(|| self.front_end.parse(&text)).clone()?;
        Some(Lemma { text, term, bound })
    }
}
