//! The public models in `PYV_CORPUS`, against the reference tool's verdicts.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::support::{Ran, Scratch, corpus, ivy_failures, program, pyv};

/// A few seconds, counted alike on any machine.
const CERTIFICATE_RLIMIT: &str = "rlimit=10000000";

const SHORTEST_TRACES: [(&str, usize); 7] = [
    ("paxos_forall_choosable_unsafe_no_intersection", 2),
    ("sharded-kv_unsafe", 3),
    ("sharded-kv_unsafe2", 5),
    ("consensus_unsafe", 5),
    ("paxos_forall_choosable_unsafe", 5),
    ("cache_unsafe", 6),
    ("lockserv_unsafe", 12),
];

fn run(command: &[&str], file: &Path) -> Value {
    Ran::from(pyv().args(command).arg(file).args(["--json", "--timeout", "60"]).output().unwrap()).json()
}

/// Each file, with what the reference says of it.
fn expectations(corpus: &Path) -> Vec<(PathBuf, Value)> {
    let all: Map<String, Value> = serde_json::from_slice(&fs::read(corpus.join("expected.json")).unwrap()).unwrap();
    all.into_iter().map(|(name, it)| (corpus.join(name), it)).collect()
}

fn items<'a>(value: &'a Value, field: &str) -> &'a [Value] {
    value[field].as_array().unwrap()
}

fn disagreements(answer: &Value, expected: &Value) -> Vec<String> {
    if expected["front_end"] != "ok" {
        let errors = items(answer, "diagnostics")
            .iter()
            .filter(|it| it["severity"] == "error")
            .map(|it| &it["line"])
            .collect_vec();
        let missed = items(expected, "error_lines").iter().filter(|line| !errors.contains(line));
        let accepted = (answer["verdict"] != "invalid").then(|| "it was accepted".into());
        return missed.map(|line| format!("no error on line {line}")).chain(accepted).collect();
    }
    let of_kinds = |kinds: &'static [&str]| {
        items(answer, "results").iter().filter(|it| kinds.contains(&it["kind"].as_str().unwrap()))
    };
    let obligations = of_kinds(&["init", "step"]).filter_map(|result| {
        let key = json!([result["line"], result["transition"].as_str().unwrap_or("init")]);
        let status = if items(expected, "failing").contains(&key) { "fails" } else { "holds" };
        (result["status"] != status && !items(expected, "unknown").contains(&key))
            .then(|| format!("{key} is {}", result["status"]))
    });
    let outline = |kinds| of_kinds(kinds).map(|it| json!([it["line"], it["status"]])).collect::<Value>();
    let wholes = [
        (json!(answer["verdict"] == "invalid"), &json!(false)),
        (json!(of_kinds(&["init", "step"]).count()), &expected["obligations"]),
        (outline(&["theorem"]), &expected["theorems"]),
        (outline(&["trace"]), &expected["traces"]),
        // The reference accepts every `fbii` proof of the corpus.
        (json!(of_kinds(&["fbii"]).filter(|it| it["status"] != "holds").count()), &json!(0)),
    ];
    obligations
        .chain(wholes.iter().filter(|(got, wanted)| got != *wanted).map(|(got, wanted)| format!("{got}, not {wanted}")))
        .collect()
}

#[test]
fn check_agrees_with_the_reference() {
    let Some(corpus) = corpus() else { return };
    let files = expectations(&corpus);
    let faults = files.iter().map(|(file, expected)| (file, disagreements(&run(&["check"], file), expected)));
    assert_eq!(faults.filter(|(_, faults)| !faults.is_empty()).collect_vec(), []);
    assert!(files.len() > 200);
}

#[test]
fn a_broken_step_is_caught_in_each_fbii_proof() {
    let Some(corpus) = corpus() else { return };
    let files =
        expectations(&corpus).into_iter().filter(|(file, _)| file.starts_with(corpus.join("mypyvy/examples/fbii")));
    let mut caught = 0;
    for (file, _) in files {
        let mut text = fs::read_to_string(&file).unwrap();
        let model = pyv_model::analyze(&text).model.unwrap();
        let Some(step) =
            model.proofs.first().and_then(|proof| proof.steps.iter().rfind(|it| !it.invariants.is_empty()))
        else {
            continue;
        };
        let line = pyv_model::LineIndex::new(&text).line(step.place.span.start);
        let place = step.invariants[0].place;
        text.insert(place.span.end, ')');
        text.insert_str(place.head.end, " !(");
        let answer = run(&["check"], &Scratch::with(text).path("m.pyv"));
        let is_caught = |it: &Value| it["kind"] == "fbii" && it["status"] == "fails" && it["line"] == line;
        assert!(items(&answer, "results").iter().any(is_caught), "{}: {}", file.display(), answer["diagnostics"]);
        caught += 1;
    }
    assert!(caught >= 20, "{caught}");
}

#[test]
fn migrated_files_check_as_the_originals_do() {
    let Some(corpus) = corpus() else { return };
    let files =
        expectations(&corpus).into_iter().filter(|(file, _)| file.starts_with(corpus.join("third-party/swiss")));
    let checked = files.inspect(|(file, expected)| {
        let scratch = Scratch::with(fs::read(file).unwrap());
        scratch.run(&["migrate", "m.pyv", "--write"]).expect(0, &[]);
        let answer = run(&["check"], &scratch.path("m.pyv"));
        assert!(items(&answer, "diagnostics").iter().all(|it| it["code"] != "legacy"), "{}", file.display());
        assert_eq!(disagreements(&answer, expected), [""; 0], "{}", file.display());
    });
    assert_eq!(checked.count(), 27);
}

#[test]
fn a_stock_z3_refutes_every_certificate_of_the_proofs() {
    let (Some(corpus), Some(z3)) = (corpus(), program("z3")) else { return };
    let mut files = 0;
    for model in fs::read_dir(corpus.join("proofs")).unwrap() {
        let scratch = Scratch::with(fs::read(model.as_ref().unwrap().path()).unwrap());
        scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(0, &[]);
        for file in fs::read_dir(scratch.path("out")).unwrap().map(|it| it.unwrap().path()) {
            let answer = Ran::from(Command::new(&z3).arg(CERTIFICATE_RLIMIT).arg(&file).output().unwrap());
            assert_eq!(answer.stdout.trim(), "unsat", "{model:?} {}", file.display());
            files += 1;
        }
    }
    assert!(files > 1000, "{files}");
}

#[test]
fn the_small_tier_is_proved() {
    let Some(corpus) = corpus() else { return };
    let times = fs::read_to_string(corpus.join("times.tsv")).unwrap();
    let names = times.lines().filter_map(|line| line.split_once("\tsmall\t")).map(|(name, _)| name).collect_vec();
    assert_eq!(names.len(), 16);
    for name in names {
        let scratch = Scratch::with(fs::read(corpus.join(format!("paper/{name}.pyv"))).unwrap());
        let answer = run(&["infer", "--no-cache", "--write"], &scratch.path("m.pyv"));
        assert_eq!(answer["verdict"], "safe", "{name}: {answer}");
        scratch.run(&["check", "m.pyv"]).expect(0, &[]);
    }
}

#[test]
fn planted_bugs_get_their_shortest_traces() {
    let Some(corpus) = corpus() else { return };
    for ((name, steps), command) in
        SHORTEST_TRACES.into_iter().cartesian_product([["infer", "--no-cache"], ["bmc", "--depth=12"]])
    {
        let answer = run(&command, &corpus.join(format!("unsafe/{name}.pyv")));
        assert_eq!(
            answer["trace"]["steps"].as_array().map(Vec::len),
            Some(steps),
            "{command:?} {name}: {}",
            answer["reason"]
        );
    }
}

/// It is too deep for a search of all shorter traces, and the first one found has 17 steps or more.
#[test]
fn a_deep_bug_gets_a_trace_with_no_step_to_spare() {
    let Some(corpus) = corpus() else { return };
    let file = corpus.join("unsafe/paxos_forall_choosable_unsafe2.pyv");
    let answer = Ran::from(pyv().args(["infer", "--no-cache", "--threads=1", "--json"]).arg(file).output().unwrap());
    assert_eq!(items(&answer.json()["trace"], "steps").len(), 15);
}

#[test]
fn only_real_slips_are_called_unconstrained() {
    let Some(corpus) = corpus() else { return };
    let warned = expectations(&corpus).into_iter().filter_map(|(file, _)| {
        let text = pyv_model::decode(&fs::read(&file).unwrap()).unwrap().text;
        let count = pyv_model::analyze(&text).diagnostics.iter().filter(|it| it.code == "unconstrained").count();
        (count > 0).then(|| (file.file_stem().unwrap().to_string_lossy().into_owned(), count))
    });
    assert_eq!(warned.sorted().collect_vec(), [("191205-def-order".into(), 1), ("chord".into(), 4)]);
}

#[test]
fn ivy_models_get_ivys_verdicts() {
    let Some(corpus) = corpus() else { return };
    let decided = expectations(&corpus.join("ivy")).into_iter().filter(|it| it.1["verdict"] != "unknown").collect_vec();
    assert!(decided.len() > 30);
    for (file, expected) in decided {
        let answer = run(&["check"], &file);
        let failing = ivy_failures(&fs::read_to_string(&file).unwrap(), &answer);
        assert_eq!(json!({"verdict": answer["verdict"], "failing": failing}), expected, "{}", file.display());
    }
}
