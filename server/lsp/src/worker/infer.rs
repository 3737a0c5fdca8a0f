//! Inference for the editor: warm from earlier lemmas and the cache, with its news streamed.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use pyv_cache::Cache;
use pyv_check::Certified;
use pyv_ide::{Lemma, Update, count};
use pyv_infer::{Event, Options, Progress, Verdict, Violation};
use pyv_logic::{Cancel, Term};

use super::messages::News;
use super::output::send;
use super::work::Work;

/// Gives the reason if the search ended without settling every claim.
pub(super) fn run(work: &Work, cancel: &Cancel) -> Option<String> {
    let Work { job, model, front_end, .. } = *work;
    let reporter = Reporter { work, cache: Cache::for_user(), terms: Mutex::default() };
    let earlier = job.warm.lemmas_after(&job.knowledge);
    let mut cached = reporter.cache.load(&model.system);
    cached.retain(|lemma| !earlier.contains(lemma));
    send(&News::Log(format!(
        "trying {} from before and {} from the cache",
        count(earlier.len(), "lemma"),
        cached.len()
    )));

    let (candidates, rejected) = ([earlier, cached].concat(), job.warm.rejected.clone());
    let options = Options { threads: job.threads, candidates, rejected, ..Options::default() };
    let cancel = job.work_limit.map_or_else(|| cancel.clone(), |it| cancel.within(it));
    let outcome = pyv_infer::infer(&model.system, front_end, &options, &cancel, &|event| reporter.event(event));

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
    work: &'a Work<'a>,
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
                let lemmas = lemmas.into_iter().filter_map(|(text, steps)| self.candidate(text, steps));
                self.work.tell(Update::Search(pyv_ide::Progress::Bounded(lemmas.collect())));
            }
            Event::Violated(Violation { claim, trace }) => self.work.tell(Update::Violated { claim, trace }),
        }
    }

    fn proved(&self, proof: &Certified, is_final: bool) {
        let Work { model, front_end, memo, .. } = self.work;
        // First, so that what the user has seen is there when the file is reopened.
        if let Err(error) = self.cache.store(&model.system, proof.lemmas()) {
            send(&News::Log(format!("cannot write to the lemma cache: {error}")));
        }
        if let Ok(terms) = front_end.read_back(proof.lemmas()) {
            memo.add_certified(&model.system, proof, &terms);
            self.work.tell_proved(proof.into(), terms, is_final);
        }
    }

    fn candidate(&self, text: String, steps: usize) -> Option<Lemma> {
        let mut terms = self.terms.lock().unwrap_or_else(PoisonError::into_inner);
        let term = terms.entry(text.clone()).or_insert_with(|| self.work.front_end.parse(&text)).clone()?;
        Some(Lemma { text, term, bound: Some(steps) })
    }
}
