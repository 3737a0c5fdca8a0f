//! `--certificate`: its files, and what stock solvers say of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;

use crate::support::{Ran, Scratch, example, program};

/// Each is predefined in SMT-LIB or in a solver, and is a fine name in a model.
const CLASHES: &str = "sort Bool sort Int sort Set sort par
immutable relation and(Bool, Int)  immutable constant ite: Set  immutable function mod(Set): par
immutable relation xor  immutable constant abs: int  immutable constant select: par
mutable relation not(Bool)
init !not(X)
transition push(or: Bool, div: Int) modifies not
  and(or, div) & xor & (forall match: Bool. new(not(match)) <-> not(match) | match = or)
safety [pop] forall as: Bool. not(as) -> xor & exists exit: Int. and(as, exit)
theorem mod(ite) = select | mod(ite) != select | abs > 0
";

const DECLARATIONS: &str = "sort s mutable relation p(s) mutable relation q(s)
init !p(X) & !q(X)
transition go(x: s) modifies q  new(q(X)) <-> q(X) | X = x
safety [never_p] !p(X)
invariant [never_q] !q(X)
theorem [excluded_middle] p(X) | !p(X)
twostate theorem [frozen] p(X) -> new(p(X))
sat trace { go assert exists X. q(X) }
unsat trace { go assert exists X. p(X) }
";

fn files(directory: &Path) -> Vec<PathBuf> {
    fs::read_dir(directory).unwrap().map(|it| it.unwrap().path()).sorted().collect()
}

fn names(directory: &Path) -> Vec<String> {
    files(directory).iter().map(|it| it.file_name().unwrap().to_str().unwrap().to_owned()).collect()
}

/// Asserts that each installed solver says `unsat` of every file but those whose names have one of `satisfiable`.
#[track_caller]
fn expect_answers(directory: &Path, satisfiable: &[&str]) {
    let files = files(directory);
    assert!(!files.is_empty());
    for (solver, option) in [("z3", "rlimit=10000000"), ("cvc5", "--finite-model-find")] {
        let Some(solver) = program(solver) else { continue };
        for (file, name) in files.iter().zip(names(directory)) {
            let ran = Ran::from(Command::new(&solver).arg(option).arg(file).output().unwrap());
            let expected = if satisfiable.iter().any(|part| name.contains(part)) { "sat" } else { "unsat" };
            assert_eq!(ran.stdout.trim(), expected, "{solver:?} {name}: {}", ran.stderr);
        }
    }
}

#[test]
fn each_obligation_has_a_file_that_solvers_decide_as_we_do() {
    let scratch = Scratch::with(DECLARATIONS);
    scratch.run(&["check", "m.pyv", "--certificate", "out/deep"]).expect(1, &[]);
    let titles = "init-never_p init-never_q step-never_p-by-go step-never_q-by-go \
        theorem-excluded_middle theorem-frozen sat-trace-1 unsat-trace-2";
    let expected = (1..).zip(titles.split_whitespace()).map(|(number, title)| format!("m-{number:04}-{title}.smt2"));
    assert_eq!(names(&scratch.path("out/deep")), expected.collect_vec());
    let step = scratch.read("out/deep/m-0004-step-never_q-by-go.smt2");
    assert!(step.contains("(declare-fun q@1 (s) Bool)") && step.contains("(declare-const x s)"), "{step}");
    expect_answers(&scratch.path("out/deep"), &["step-never_q", "frozen", "-sat-trace"]);
}

#[test]
fn names_that_smtlib_has_taken_are_changed() {
    let scratch = Scratch::with(CLASHES);
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(0, &[]);
    assert!(scratch.read("out/m-0001-init-pop.smt2").contains("(declare-fun and!1 (Bool!1 Int!1) Bool)"));
    expect_answers(&scratch.path("out"), &[]);
}

#[test]
fn the_conclusion_of_a_backward_proof_is_the_goal_that_holds() {
    let scratch = Scratch::with(
        "mutable relation p mutable relation q  init !p & !q
         transition go() modifies p  new(p) <-> q
         safety !p
         fbii { backward { invariant p | q } }",
    );
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(0, &[]);
    assert_eq!(names(&scratch.path("out")).iter().filter(|it| it.contains("fbii")).count(), 3);
    expect_answers(&scratch.path("out"), &["step-claim-1"]);
}

#[test]
fn a_hard_obligation_comes_with_instances() {
    let scratch = Scratch::with(include_str!("../../fixtures/top_exists.pyv"));
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(0, &[]);
    assert!(scratch.read("out/m-0001-theorem-1.smt2").contains("; Instances"));
    expect_answers(&scratch.path("out"), &[]);
}

#[test]
fn an_inferred_proof_has_the_obligations_of_its_lemmas() {
    let scratch = Scratch::with(example("commit.pyv"));
    let answer = scratch.run(&["infer", "m.pyv", "--json", "--certificate", "out"]).expect(0, &[]).json();
    let system = &pyv_model::analyze(&example("commit.pyv")).model.unwrap().system;
    let goals = system.claims.len() + super::list(&answer["lemmas"]).len();
    assert_eq!(files(&scratch.path("out")).len(), goals * (1 + system.transitions.len()));
    expect_answers(&scratch.path("out"), &[]);

    scratch.write("m.pyv", DECLARATIONS);
    scratch.run(&["infer", "m.pyv", "--certificate", "out"]).expect(1, &["only of what was proved: 1 of 2 claims"]);
    assert!(names(&scratch.path("out")).iter().all(|name| !name.contains("never_q")));
}

#[test]
fn earlier_certificates_go_and_other_files_stay() {
    let scratch = Scratch::with(DECLARATIONS);
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(1, &[]);
    scratch.write("out/copy.smt2", scratch.read("out/m-0001-init-never_p.smt2"));
    scratch.write("m.pyv", "safety oops");
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(2, &[]);
    assert_eq!(names(&scratch.path("out")), ["copy.smt2"]);

    scratch.write("m.pyv", DECLARATIONS);
    scratch.write("out/m-0002-init-never_q.smt2", "mine");
    scratch.run(&["check", "m.pyv", "--certificate", "out"]).expect(2, &["cannot write", "m-0002-init-never_q.smt2"]);
    assert_eq!(names(&scratch.path("out")), ["copy.smt2", "m-0002-init-never_q.smt2"]);
    assert_eq!(scratch.read("out/m-0002-init-never_q.smt2"), "mine");
}

#[test]
fn models_of_one_name_share_a_directory() {
    let scratch = Scratch::with("theorem true");
    fs::create_dir(scratch.path("other")).unwrap();
    scratch.write("other/m.pyv", "theorem true");
    scratch.run(&["check", "m.pyv", "other/m.pyv", "--certificate", "out"]).expect(0, &[]);
    assert_eq!(names(&scratch.path("out")), ["m-0001-theorem-1.smt2", "m-0002-theorem-1.smt2"]);
}

#[test]
fn a_directory_that_cannot_be_used_is_refused_before_any_work() {
    let scratch = Scratch::with(DECLARATIONS);
    for command in ["check", "infer"] {
        scratch.run(&[command, "m.pyv", "--certificate", "m.pyv"]).expect(2, &["cannot use m.pyv for certificates"]);
    }
    assert_eq!(scratch.read("m.pyv"), DECLARATIONS);
}
