//! What newcomers write, and the fixes that make mypyvy of it.

use pyv_model::{analyze, apply_edits, format_lenient};

use crate::errors::{check, check_fix, check_places};
use crate::model_of;

#[test]
fn operators_in_words_get_their_signs() {
    check("invariant p and q", "syntax-error «and» `and` is not part of the language; write `&`");
    check_fix("invariant p and (q)", "Change to `&`", "invariant p & (q)");
    check_fix("invariant p\n  or q", "Change to `|`", "invariant p\n  | q");
    check_fix("invariant not p", "Change to `!`", "invariant !p");
    check_fix("invariant not(p & q)", "Change to `!`", "invariant !(p & q)");
    check_fix("invariant not forall N. held(N)", "Change to `!`", "invariant !forall N. held(N)");
    check_fix("transition t() modifies p and q p' & q'", "Change to `,`", "transition t() modifies p, q p' & q'");
    check_places(
        "invariant not p and zebra or q",
        &["syntax-error «not»", "syntax-error «and»", "unknown-name «zebra»", "syntax-error «or»"],
    );
}

#[test]
fn a_negated_comparison_gets_brackets() {
    check_fix("invariant not c = boss & p", "Change to `!(...)`", "invariant !(c = boss) & p");
    check_fix("invariant (not n + 1 < (2)) | p", "Change to `!(...)`", "invariant (!(n + 1 < (2))) | p");
    check_fix("invariant not p & c = boss", "Change to `!`", "invariant !p & c = boss");
}

#[test]
fn declarations_get_their_keywords_and_still_declare() {
    check_fix("type key\nmutable relation r(key)", "Change to `sort`", "sort key\nmutable relation r(key)");
    check_places("type key\nindividual k: key\ninit k = k", &["syntax-error «type»", "syntax-error «individual»"]);
    check_fix("individual k : node", "Change to `mutable constant`", "mutable constant k : node");
    check_fix(
        "individual f(N: node, V:value): node",
        "Change to `mutable function`",
        "mutable function f(node, value): node",
    );
}

#[test]
fn an_enumeration_becomes_constants_and_axioms() {
    let written = "sort role\nimmutable constant a: role\nimmutable constant b: role\naxiom distinct(a, b)\n\
        axiom forall X:role. X = a | X = b";
    let title = "Declare the elements as constants";
    check_fix("sort role = {a, b}", title, written);
    check_fix("type role = { a, # first\n b } # last", title, &format!("# first\n{written} # last"));
    let one = "sort one\nimmutable constant init_: one\naxiom forall X:one. X = init_\naxiom init_ = init_";
    check_fix("sort one = {INIT}\naxiom INIT = INIT", title, one);
    check_places("sort role = {a, b}\nmutable constant r: role\ninit r = a", &["syntax-error «sort role = {a, b}»"]);
    check_places("sort role = {a, }", &["syntax-error «=»"]);
}

#[test]
fn a_whole_model_is_fixed_at_once_and_the_formatter_leaves_it_alone() {
    let text = "type node\r\ntype role = {a, b}\r\nindividual r: role\r\ninit r = a or not r = b and true\r\n";
    let edits: Vec<_> = analyze(text).diagnostics.into_iter().flat_map(|mut it| it.fixes.remove(0).edits).collect();
    let fixed = apply_edits(text, &edits);
    assert!(fixed.ends_with("X = b\r\nmutable constant r: role\r\ninit r = a | !(r = b) & true\r\n"), "{fixed}");
    assert_eq!(analyze(&fixed).diagnostics, []);
    assert!(format_lenient(text).starts_with("type node\r\ntype role = {a, b}\r\nindividual r: role\r\n"));
}

#[test]
fn a_model_may_declare_the_words() {
    let model = model_of(
        "sort type mutable relation not(type) mutable relation and
        transition or(individual: type) modifies and\nnot(individual) & new(and)
        sat trace { or or }",
    );
    assert!(model.parse_formula("not(X) | and").is_ok());
}
