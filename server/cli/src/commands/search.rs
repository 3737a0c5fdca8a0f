//! Runs the engine with progress and the lemma cache, and stops on time even if the engine does not.

use std::cmp::Reverse;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use pyv_cache::{Cache, Writer};
use pyv_infer::{Event, Options, Outcome, Verdict};
use pyv_logic::Cancel;

use super::Loaded;
use super::open::Review;
use crate::output::{self, count};
use crate::progress::Progress;

const POLL: Duration = Duration::from_millis(25);
/// How long the engine may take to wind up after it is told to stop.
const GRACE: Duration = Duration::from_millis(500);

/// What is open is first worked out this share of the time limit before its end, and at most this long before.
const REVIEW_SHARE: u32 = 8;
const LONGEST_REVIEW: Duration = Duration::from_secs(3);

enum News {
    Event(Event),
    Done(Outcome),
}

/// Also gives the unproved lemmas that it was trying at the end. `review` is prepared in time for a deadline.
pub(super) fn search(
    file: &Loaded,
    mut options: Options,
    use_cache: bool,
    review: &Review,
    cancel: &Cancel,
) -> (Outcome, Vec<String>) {
    let (system, cache) = (&file.model.system, use_cache.then(Cache::for_user));
    options.candidates = cache.iter().flat_map(|cache| cache.load(system)).collect();
    let writer = cache.map(|cache| {
        let model = file.model.clone();
        Writer::start(move |lemmas| cache.store(&model.system, lemmas))
    });
    let store = |lemmas: &[String]| writer.iter().for_each(|it| it.add(lemmas));

    let (sender, news) = channel();
    let (analysis, model, stop) = (file.analysis.clone(), file.model.clone(), cancel.clone());
    // If the thread cannot start, or dies, the channel closes.
    let engine = move || {
        let (front_end, on_event) = (super::front_end(&analysis), |event| drop(sender.send(News::Event(event))));
        let on_outcome = |outcome| drop(sender.send(News::Done(outcome)));
        pyv_infer::infer_and_then(&model.system, &*front_end, &options, &stop, &on_event, on_outcome);
    };
    thread::Builder::new().stack_size(crate::STACK_BYTES).spawn(engine).ok();

    let progress = Progress::start("searching");
    let (proof, violations, stats) = Default::default();
    let mut so_far = Outcome { verdict: Verdict::Cancelled, proof, violations, stats };
    let (mut stopped_at, mut candidates) = (None, Vec::new());
    let lead = |end: Instant| LONGEST_REVIEW.min(end.saturating_duration_since(Instant::now()) / REVIEW_SHARE);
    let mut review_at = cancel.deadline().map(|end| end - lead(end));
    while !(cancel.is_stopped() && stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE) {
        if review_at.take_if(|at| Instant::now() >= *at).is_some() {
            review.within(&so_far, cancel);
        }
        match news.recv_timeout(POLL) {
            Ok(News::Event(Event::Progress(it))) => progress.say(describe(&it)),
            Ok(News::Event(Event::Proved(proof))) => {
                store(proof.lemmas());
                so_far.proof = proof;
            }
            Ok(News::Event(Event::Violated(violation))) => so_far.violations.push(violation),
            Ok(News::Event(Event::Bounded(lemmas))) => candidates = lemmas,
            Err(RecvTimeoutError::Timeout) => {}
            Ok(News::Done(outcome)) => {
                store(outcome.proof.lemmas());
                so_far = outcome;
                break;
            }
            Err(RecvTimeoutError::Disconnected) => {
                so_far.verdict = Verdict::Unknown("the search failed".into());
                break;
            }
        }
    }
    drop(progress);
    if let Some(Err(error)) = writer.map(|it| it.finish(cancel)) {
        output::remark(&format!("note: lemmas were not cached: {}\n", output::cause(&error)));
    }
    if !so_far.violations.is_empty() {
        so_far.verdict = Verdict::Unsafe;
    }
    let is_open = |text: &String| !so_far.verdict.is_safe() && !so_far.proof.lemmas().contains(text);
    let best_first = candidates.into_iter().sorted_by_key(|(text, steps)| (Reverse(*steps), text.len()));
    let candidates = best_first.map(|(text, _)| text).filter(is_open).unique().collect();
    (so_far, candidates)
}

fn describe(progress: &pyv_infer::Progress) -> String {
    let (frames, lemmas) = (count(progress.frames, "frame"), count(progress.lemmas, "lemma"));
    let trying = if progress.prefixes.is_empty() {
        String::new()
    } else {
        format!("; trying {}", progress.prefixes.join(" | "))
    };
    format!("{frames}, {lemmas} ({} proved){trying}", progress.proved)
}
