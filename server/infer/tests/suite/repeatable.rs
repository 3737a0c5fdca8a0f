//! With one thread, a seed decides everything but the seconds.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::thread;

use pyv_infer::{Ablation, Options, Outcome};
use pyv_logic::{Cancel, Ticks};

use crate::{BILLING, COURIER, run_within};

/// As large as Paxos, and its proof has alternations.
const VIEW_CHANGE: &str = include_str!("../../../../examples/benchmark/view-change.pyv");

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn run(source: &str, seed: u64, budget: Ticks) -> Outcome {
    run_within(source, Options { threads: 1, seed, ..Options::default() }, &Cancel::default().within(budget)).0
}

fn logged(run: impl FnOnce() -> Outcome) -> (Outcome, String) {
    let log = Log::default();
    let writer = log.clone();
    let subscriber = tracing_subscriber::fmt().without_time().with_max_level(tracing::Level::DEBUG);
    let subscriber = subscriber.with_writer(move || writer.clone()).finish();
    let outcome = tracing::subscriber::with_default(subscriber, run);
    (outcome, String::from_utf8(log.0.lock().unwrap().clone()).unwrap())
}

fn but_for_seconds(mut outcome: Outcome) -> String {
    outcome.stats.retain(|name, _| !name.ends_with("_seconds"));
    format!("{outcome:#?}")
}

#[test]
fn a_seed_gives_the_same_lemmas_and_work_on_any_load() {
    let buggy = COURIER.replace("signed(D) & D != d", "signed(D)");
    let examples = [include_str!("../../../../examples/commit.pyv"), include_str!("../../../../examples/replicas.pyv")];
    for source in [COURIER, BILLING, &buggy, VIEW_CHANGE].into_iter().chain(examples) {
        let budget = Ticks::millions(3000);
        let alone = run(source, 1, budget);
        assert!(alone.stats["work"] > 1e6 && alone.stats["obligations"] + alone.violations.len() as f64 > 0.0);
        // These two slow each other down, and one of them is slowed by its log as well.
        let (plain, with_log) = thread::scope(|scope| {
            let plain = scope.spawn(|| run(source, 1, budget));
            let with_log = logged(|| run(source, 1, budget)).0;
            (plain.join().unwrap(), with_log)
        });
        let [alone, plain, with_log] = [alone, plain, with_log].map(but_for_seconds);
        assert_eq!(alone, plain);
        assert_eq!(alone, with_log);
    }
}

/// Z3 reuses the ids of what we drop, so an order that differs between runs changes its work in some of them.
#[test]
fn z3_repeats_itself() {
    let source = include_str!("../../../../examples/benchmark/directory.pyv");
    let work: Vec<f64> = (0..10).map(|_| run(source, 0, Ticks::millions(3000)).stats["work"]).collect();
    assert!(work.iter().all(|it| *it == work[0]), "{work:?}");
}

#[test]
fn another_seed_gives_another_search() {
    let work = |seed| run(COURIER, seed, Ticks::millions(3000)).stats["work"];
    assert_ne!(work(1), work(2));
}

#[test]
fn a_model_as_large_as_paxos_is_proved_within_a_bound_on_work() {
    let budget = Ticks::millions(3000);
    let outcome = run(VIEW_CHANGE, 0, budget);
    assert!(outcome.verdict.is_safe() && outcome.stats["work"] < budget.0 as f64, "{outcome:#?}");
    let lemmas = outcome.proof.lemmas();
    assert!(lemmas.iter().any(|it| it.contains("exists") && it.contains("forall")), "{lemmas:#?}");
}

#[test]
fn a_spent_budget_gives_unknown() {
    let outcome = run(VIEW_CHANGE, 0, Ticks::millions(20));
    assert_eq!(outcome.verdict, pyv_infer::Verdict::Unknown("out of work".into()));
    assert!(outcome.stats["work"] < 60e6, "{outcome:#?}");
}

#[test]
fn the_log_tells_of_each_obligation_lemma_and_refutation() {
    // With few samples, some lemmas are false.
    let options = Options { threads: 1, without: vec![Ablation::Sampling], ..Options::default() };
    let (outcome, log) = logged(|| run_within(VIEW_CHANGE, options, &Cancel::default().within(Ticks::millions(500))).0);
    let lines = |text: &str| log.lines().filter(|line| line.contains(text)).count() as f64;
    for (text, count) in
        [("to block: [", "obligations"), (" learnt ", "lemmas_learnt"), ("refuted in [", "lemmas_refuted")]
    {
        assert!(lines(text) > 0.0 && lines(text) == outcome.stats[count], "{text}\n{log}");
    }
    let first = log.lines().find(|line| line.contains(" learnt ")).unwrap();
    assert!(["prepare_ok(R, ", "obligation=O1", "search="].iter().all(|it| first.contains(it)), "{first}");
    assert!(log.lines().last().unwrap().contains("work by phase: "), "{log}");
}
