//! Ivy models on the command line. Each fixture says, at the end of a line, where `ivy_check` finds that line to fail.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use super::{codes, list};
use crate::support::{Scratch, example, ivy_failures, root};

fn with_ivy(text: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::with("");
    scratch.write("m.ivy", text);
    scratch
}

fn fixture(name: &str) -> String {
    fs::read_to_string(root().join("tests/fixtures/ivy").join(name)).unwrap()
}

fn fixtures() -> impl Iterator<Item = String> {
    fs::read_dir(root().join("tests/fixtures/ivy")).unwrap().map(|it| fs::read_to_string(it.unwrap().path()).unwrap())
}

fn marked(text: &str) -> BTreeSet<(u64, String)> {
    let marks = (1..).zip(text.lines()).filter_map(|(line, it)| Some((line, it.split_once("# fails: ")?.1)));
    marks.flat_map(|(line, places)| places.split(", ").map(move |it| (line, it.to_owned()))).collect()
}

fn failing_count(answer: &Value) -> usize {
    list(&answer["results"])
        .iter()
        .filter(|it| it["status"] == "fails")
        .map(|it| it["line"].as_u64())
        .collect::<BTreeSet<_>>()
        .len()
}

#[test]
fn each_fixture_fails_just_where_it_does_in_ivy_and_so_does_its_import() {
    for text in fixtures() {
        let scratch = with_ivy(&text);
        let answer = scratch.run(&["check", "m.ivy", "--json"]).json();
        assert_eq!((&answer["verdict"], ivy_failures(&text, &answer)), (&"failed".into(), marked(&text)), "{text}");
        scratch.write("m.pyv", &scratch.run(&["import", "m.ivy"]).expect(0, &[]).stdout);
        assert_eq!(failing_count(&scratch.run(&["check", "m.pyv", "--json"]).json()), failing_count(&answer), "{text}");
    }
}

#[test]
fn what_an_isolate_assumes_of_another_must_be_proved_first() {
    let answer = with_ivy(fixture("circular.ivy")).run(&["check", "m.ivy", "--json"]).json();
    let (false_one, resting) = ("not-inductive", "depends-on-unproved");
    assert_eq!(codes(&answer), [(false_one, 7), (resting, 11), (false_one, 18), (resting, 23)]);
}

#[test]
fn our_order_library_has_the_properties_that_it_states() {
    let scratch =
        with_ivy("#lang ivy1.7\ninclude order\ninstance n : unbounded_sequence\nexport n.next\nexport n.prev\n");
    let library = fs::read_to_string(root().join("server/ivy/library/order.ivy")).unwrap();
    scratch.write("order.ivy", library.replace("trusted isolate", "isolate"));
    scratch.run(&["check", "m.ivy"]).expect(0, &["proved (7 claims)"]);
}

#[test]
fn a_proof_is_written_in_the_files_own_form_and_then_checks() {
    let text = example("lease.ivy").replace('\n', "\r\n");
    let scratch = with_ivy(format!("\u{feff}{text}"));
    scratch
        .run(&["check", "m.ivy"])
        .expect(1, &["`one_holder` is not inductive: it is not preserved by `receive`", "m.ivy:35"]);
    scratch.run(&["infer", "m.ivy", "--write"]).expect(0, &["added to the file"]);
    let written = scratch.read("m.ivy");
    let added = written.strip_prefix(&format!("\u{feff}{text}")).unwrap();
    assert!(
        added.split_inclusive('\n').all(|it| it.starts_with("invariant ") && it.ends_with("\r\n"))
            && added.contains('~'),
        "{added}"
    );
    scratch.run(&["check", "m.ivy", "--deny-warnings", "--certificate", "proof"]).expect(0, &["proved"]);
}

#[test]
fn each_isolate_gets_its_own_lemmas() {
    let kept = |line: &&str| !line.contains("invariant cells") && !line.contains("# fails: property");
    let text = fixture("isolates.ivy")
        .lines()
        .filter(kept)
        .collect::<Vec<_>>()
        .join("\n")
        .replace("        call store.put(x);\n    }\n\n    inv", "    }\n\n    inv");
    let scratch = with_ivy(&text);
    scratch.run(&["check", "m.ivy"]).expect(1, &["this assertion may fail in `store.has`"]);
    scratch.run(&["infer", "m.ivy"]).expect(0, &["store.cells(", "  # in store\n"]);
    scratch.run(&["infer", "m.ivy", "--write"]).expect(0, &["added to the file"]);
    let written = scratch.read("m.ivy");
    assert!(written.split_once("isolate client").unwrap().0.contains("    private {\n        invariant "), "{written}");
    scratch.run(&["check", "m.ivy"]).expect(0, &["proved"]);
}

#[test]
fn a_false_assertion_gets_a_trace_that_ends_at_it() {
    let scratch = with_ivy(
        example("lease.ivy")
            .replace("    sent(dst) := false;", "    assert [home] dst = first;\n    sent(dst) := false;"),
    );
    for command in ["infer", "bmc"] {
        let answer =
            scratch.run(&[command, "m.ivy", "--json"]).expect(1, &["`receive.home` is false after 2 steps"]).json();
        let steps: Vec<&Value> = list(&answer["trace"]["steps"]).iter().map(|it| &it["transition"]).collect();
        assert_eq!((codes(&answer), steps), (vec![("violated", 28)], vec![&"send".into(), &"receive".into()]));
    }
}

#[test]
fn an_assertion_of_an_initializer_is_guaranteed_too() {
    let model = |assertion: &str| {
        with_ivy(format!("#lang ivy1.7\nvar p : bool var q : bool\nafter init {{ p := q; assert {assertion} }}"))
    };
    model("p <-> q").run(&["check", "m.ivy"]).expect(0, &["proved (1 claim)"]);
    model("p").run(&["check", "m.ivy"]).expect(1, &["this assertion may fail in `init`"]);
}

#[test]
fn an_include_is_read_from_beside_the_file() {
    let scratch = Scratch::with("");
    fs::create_dir(scratch.path("models")).unwrap();
    scratch.write("models/lease.ivy", example("lease.ivy"));
    scratch.write("models/m.ivy", "#lang ivy1.7\n\ninclude lease\n");
    assert_eq!(codes(&scratch.run(&["check", "models/m.ivy", "--json"]).json()), [("not-inductive", 3)]);
    scratch.run(&["infer", "models/m.ivy", "--write"]).expect(0, &[]);
    scratch.run(&["check", "models/m.ivy"]).expect(0, &["proved"]);
    assert_eq!(scratch.read("models/lease.ivy"), example("lease.ivy"));
}

#[test]
fn commands_keep_to_their_language() {
    let scratch = with_ivy(example("lease.ivy"));
    scratch.run(&["fmt", "m.ivy"]).expect(2, &["m.ivy is an Ivy model"]);
    scratch.run(&["migrate", "m.ivy", "--write"]).expect(2, &["m.ivy is an Ivy model"]);
    scratch.run(&["import", "m.pyv"]).expect(2, &["does not end in `.ivy`"]);
    assert_eq!(scratch.read("m.ivy"), example("lease.ivy"));
}
