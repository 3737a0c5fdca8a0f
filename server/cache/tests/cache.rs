//! The cache's promises: old files stay readable, and nothing on disk can do harm.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use pyv_cache::{Cache, Writer};
use pyv_logic::{Cancel, Mutability, Sort, SortDecl, Symbol, System};
use tempfile::TempDir;

/// As the first release wrote it, for relations `granted(node)` and `holds(node)`. Never edit.
const VERSION_1: (&str, &str) = (
    "lemmas/c7d725ceb120f7ca.json",
    r#"{"version": 1, "lemmas": ["!(granted(N1) & holds(N2))", "granted(N1) & granted(N2) -> N1 = N2"]}"#,
);

fn system(relations: &[&str]) -> System {
    let mut system = System::default();
    system.signature.sorts.push(SortDecl { name: "node".into(), annotations: vec![] });
    system.signature.symbols.extend(relations.iter().map(|name| Symbol {
        name: name.to_string(),
        arguments: vec![0],
        result: Sort::Bool,
        mutability: Mutability::Mutable,
        annotations: vec![],
    }));
    system
}

fn lock_system() -> System {
    system(&["granted", "holds"])
}

fn cache_holding(contents: impl AsRef<[u8]>) -> (TempDir, Cache, PathBuf) {
    let root = TempDir::new().unwrap();
    let (cache, file) = (Cache::at(&root), root.path().join(VERSION_1.0));
    fs::create_dir(file.parent().unwrap()).unwrap();
    fs::write(&file, contents).unwrap();
    (root, cache, file)
}

#[test]
fn version_1_is_read_whatever_the_order_of_symbols_and_added_to() {
    let (_root, cache, _) = cache_holding(VERSION_1.1);
    assert_eq!(cache.load(&lock_system()), ["!(granted(N1) & holds(N2))", "granted(N1) & granted(N2) -> N1 = N2"]);
    cache.store(&system(&["holds", "granted"]), &["new".into(), "!(granted(N1) & holds(N2))".into()]).unwrap();
    assert_eq!(
        cache.load(&lock_system()),
        ["new", "!(granted(N1) & holds(N2))", "granted(N1) & granted(N2) -> N1 = N2"]
    );
    assert!(cache.load(&system(&["holds"])).is_empty());
}

#[test]
fn a_newer_file_is_ignored_and_kept() {
    let newer = r#"{"version": 2, "lemmas": ["a"], "states": []}"#;
    let (_root, cache, file) = cache_holding(newer);
    assert!(cache.load(&lock_system()).is_empty());
    cache.store(&lock_system(), &["b".into()]).unwrap();
    assert_eq!(fs::read_to_string(file).unwrap(), newer);
}

#[test]
fn a_damaged_file_is_ignored_and_replaced() {
    let (_root, cache, _) = cache_holding(&VERSION_1.1[..40]);
    assert!(cache.load(&lock_system()).is_empty());
    cache.store(&lock_system(), &["b".into()]).unwrap();
    assert_eq!(cache.load(&lock_system()), ["b"]);
}

#[test]
fn a_cache_that_cannot_be_written_is_still_read() {
    let (_root, cache, file) = cache_holding(VERSION_1.1);
    // Unlike permissions, this stops root too.
    fs::create_dir(file.with_file_name("lock")).unwrap();
    assert!(cache.store(&lock_system(), &["b".into()]).is_err());
    assert_eq!(cache.load(&lock_system()).len(), 2);
    assert!(Cache::at(&file).store(&lock_system(), &["b".into()]).is_err());
    assert!(Cache::at(&file).load(&lock_system()).is_empty());
}

/// A writer, and the outcome of each of its attempts.
fn watched_writer(cache: &Cache) -> (Writer, Receiver<Result<(), ErrorKind>>) {
    let (cache, (report, attempts)) = (cache.clone(), channel());
    let writer = Writer::start(move |lemmas| {
        let attempt = cache.store(&lock_system(), lemmas);
        report.send(attempt.as_ref().copied().map_err(std::io::Error::kind)).unwrap();
        attempt
    });
    (writer, attempts)
}

#[test]
fn a_timeout_on_the_lock_loses_no_lemma_and_ends_nothing() {
    let (_root, cache, file) = cache_holding("");
    let lock = fs::File::create(file.with_file_name("lock")).unwrap();
    lock.lock().unwrap();
    let (writer, attempts) = watched_writer(&cache);
    writer.add(&["early".into()]);
    assert_eq!(attempts.recv().unwrap(), Err(ErrorKind::TimedOut));
    drop(lock);
    assert!(attempts.iter().any(|it| it.is_ok()));
    assert_eq!(cache.load(&lock_system()), ["early"]);
    writer.add(&["late".into()]);
    writer.finish(&Cancel::default()).unwrap();
    assert_eq!(cache.load(&lock_system()), ["late", "early"]);
}

#[test]
fn lemmas_that_met_an_error_are_tried_again_at_the_end() {
    let (_root, cache, file) = cache_holding("");
    fs::create_dir(file.with_file_name("lock")).unwrap();
    let (writer, attempts) = watched_writer(&cache);
    writer.add(&["early".into()]);
    assert!(attempts.recv().unwrap().is_err());
    fs::remove_dir(file.with_file_name("lock")).unwrap();
    writer.finish(&Cancel::default()).unwrap();
    assert_eq!(cache.load(&lock_system()), ["early"]);
}

#[test]
fn concurrent_writers_lose_nothing() {
    let (_root, cache, _) = cache_holding("");
    std::thread::scope(|scope| {
        for writer in 0..6 {
            let cache = &cache;
            scope.spawn(move || (0..10).for_each(|n| cache.store(&lock_system(), &[format!("{writer} {n}")]).unwrap()));
        }
    });
    assert_eq!(cache.load(&lock_system()).len(), 60);
}

#[test]
fn the_size_is_bounded_and_the_newest_stay() {
    let (_root, cache, file) = cache_holding(VERSION_1.1);
    let many: Vec<String> = (0..1000).map(|n| n.to_string()).collect();
    cache.store(&lock_system(), &many).unwrap();
    assert_eq!(cache.load(&lock_system()), many[..400]);

    let directory = file.parent().unwrap();
    fs::write(directory.join("notes.json"), "").unwrap();
    for n in 0..600 {
        fs::File::create(directory.join(format!("{n:016x}.json")))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
    }
    cache.store(&system(&["other"]), &["b".into()]).unwrap();
    assert_eq!(fs::read_dir(directory).unwrap().count(), 500 + ["lock", "notes.json"].len());
    assert!(file.exists() && directory.join("notes.json").exists());
}

/// `PYV_FUZZ_SECONDS` makes it run longer.
#[test]
fn mutated_files_are_harmless() {
    let seconds = std::env::var("PYV_FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let pieces =
        ["\"", "[", "]", "{", "}", ",", "\\n", "\\ud800", "2", "-", "1e999", "null", "\u{0}", "∀", "\"version\":"];
    let (_root, cache, file) = cache_holding("");
    for seed in (0..).take_while(|seed| *seed < 1000 || Instant::now() < end) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = VERSION_1.1.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let range = start..bytes.len().min(start + random.usize(..4));
            let repeats = if random.u8(..20) == 0 { 5000 } else { random.usize(..2) };
            let piece = if random.bool() { vec![random.u8(..)] } else { random.choice(pieces).unwrap().into() };
            bytes.splice(range, piece.repeat(repeats));
        }
        fs::write(&file, &bytes).unwrap();
        let before = cache.load(&lock_system());
        assert!(before.iter().all(|it| !it.contains('\n') && it.len() <= 4096), "seed {seed}");
        cache.store(&lock_system(), &["fresh".into()]).unwrap();
        let was_left_alone = fs::read(&file).unwrap() == bytes && before.is_empty();
        assert!(was_left_alone || cache.load(&lock_system()) == [vec!["fresh".into()], before].concat(), "seed {seed}");
    }
}
