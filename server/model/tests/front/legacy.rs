//! The dialect with `old()`, and its conversion.

use pyv_logic::print;
use pyv_model::{Severity, analyze, migrate};

use crate::{LEGACY, PRELUDE, comments, model_of, report};

#[track_caller]
fn check(legacy: &str, migrated: &str) {
    let text = |body: &str| format!("{PRELUDE}definition d(x: node) = held(x)\ntwostate theorem {body}\n");
    assert_eq!(migrate(&text(legacy)).unwrap(), text(migrated));
    assert_eq!(model_of(&text(legacy)).fingerprint(), model_of(&text(migrated)).fingerprint());
}

#[test]
fn old_is_the_pre_state_and_the_rest_the_post_state() {
    check("held(X) <-> old(held(X)) | X = c", "new(held(X)) <-> held(X) | X = new(c)");
    check("edge(boss, boss) & edge(c, boss) & old(p)", "edge(boss, boss) & new(edge(c, boss)) & p");
    check("held(old(c)) & edge(c, old(c))", "held'(c) & edge(new(c), c)");
    check("let x = c in old(held(x))", "let x = new(c) in held(x)");
    check("d(c) & old(d(c))", "new(d(c)) & d(c)");
    check("d(old(c))", "(let argument_1 = c in new(d(argument_1)))");
}

#[test]
fn parentheses_and_comments_stay_where_they_are_needed() {
    check("!old(p & q) & old(!p)", "!(p & q) & !p");
    check("old(!exists X. held(X)) & (old(p | q))", "(!exists X. held(X)) & (p | q)");
    check("old( # why\n p)", "( # why\n p)");
    check("d( # why\n old(c))", "# why\n(let argument_1 = c in new(d(argument_1)))");
}

#[test]
fn a_legacy_file_has_warnings_and_one_fix() {
    let diagnostics = analyze(LEGACY).diagnostics;
    assert!(diagnostics.iter().all(|it| it.severity == Severity::Warning));
    let codes: Vec<_> = diagnostics.iter().map(|it| it.code).collect();
    assert_eq!(codes, ["legacy", "duplicate-name", "shadowed-global", "skipped-automaton"]);
    assert_eq!(diagnostics[0].fixes[0].title, "Convert old() to new()");
}

#[test]
fn migration_keeps_lines_comments_and_meaning() {
    let migrated = migrate(LEGACY).unwrap();
    assert_eq!(analyze(&migrated).diagnostics, []);
    assert_eq!(migrate(&migrated).unwrap(), migrated);
    assert_eq!(migrated.lines().count(), LEGACY.lines().count());
    assert!(comments(&migrated).starts_with(&comments(LEGACY)));
    assert!(
        migrated.contains("safety [pass_1] ran(R) -> exists holder_1. ran(holder_1)\ninvariant ran(R)"),
        "{migrated}"
    );
    let (before, after) = (model_of(LEGACY), model_of(&migrated));
    assert_eq!(before.system.transitions, after.system.transitions);
    assert_eq!(print(&before.system.signature, &before.system.transitions[1].body), "!ran'(R)");
}

#[test]
fn misuses_of_old_are_errors() {
    let error = |source: &str| report(source).lines().find(|it| !it.starts_with("legacy")).unwrap().to_owned();
    assert_eq!(
        error("twostate theorem old(p) & new(q)"),
        "wrong-state «new» `new` cannot be mixed with `old` in one declaration"
    );
    assert!(error("twostate theorem old(old(p))").contains("cannot be nested"));
    assert!(error("invariant old(p)").contains("no previous state"));
    assert!(error("init [a] p init [a] q twostate theorem old(a)").starts_with("duplicate-name"));
    assert!(migrate(&format!("{PRELUDE}invariant old(p)")).is_err());
}
