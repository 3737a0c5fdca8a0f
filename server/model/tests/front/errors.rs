//! Diagnostics: their places, their wording and their fixes.

use pyv_model::{analyze, apply_edits};

use crate::{EVERYTHING, PRELUDE, report};

#[track_caller]
pub(crate) fn check(source: &str, expected: &str) {
    assert_eq!(report(source), expected);
}

/// The code and the marked text of each diagnostic.
#[track_caller]
pub(crate) fn check_places(source: &str, expected: &[&str]) {
    let report = report(source);
    let places: Vec<_> =
        report.lines().filter(|it| !it.starts_with(' ')).map(|it| it.split_inclusive('»').next().unwrap()).collect();
    assert_eq!(places, expected, "{report}");
}

/// The first fix of the first diagnostic has this title, gives this text, and leaves nothing to report.
#[track_caller]
pub(crate) fn check_fix(source: &str, title: &str, expected: &str) {
    let text = format!("{PRELUDE}{source}");
    let fix = analyze(&text).diagnostics.remove(0).fixes.remove(0);
    assert_eq!((fix.title.as_str(), &apply_edits(&text, &fix.edits)[PRELUDE.len()..]), (title, expected));
    check(expected, "");
}

#[test]
fn syntax_errors_say_what_was_expected() {
    check("invariant p &", "syntax-error «&» expected an expression after `&`");
    check("invariant p q", "syntax-error «q» expected an operator or a declaration, found `q`");
    check("invariant p)", "syntax-error «)» this `)` closes nothing");
    check(
        "invariant (p & (q)",
        "syntax-error «(» this `(` is never closed\n  «)» expected `)` by the end of the declaration, here",
    );
    check(
        "invariant if p then q",
        "syntax-error «q» expected an operator or `else` after `q`\n  «if» this `if` has no `else` yet",
    );
    check("mutable constant k:", "syntax-error «:» expected a sort after `:`");
    check("mutable relation init(node)", "syntax-error «init» `init` is a reserved word, so it cannot be a name");
    check("transition t() new(p)", "syntax-error «new» expected `modifies` or `=`, found `new`");
    check("invariant p <-> q <-> p", "syntax-error «<->» `<->` does not chain; add parentheses");
    check_places("invariant 1 < n <= 3", &["syntax-error «<=»"]);
    check_places("definition d() modifies p p", &["syntax-error «modifies p»"]);
    check_places("fbii { forward { invariant p } by { proph_default } }", &["syntax-error «by»"]);
}

#[test]
fn a_half_typed_declaration_hides_no_other_and_causes_no_other() {
    for half in [
        "invariant held(",
        "invariant p &",
        "safety",
        "safety [",
        "transition",
        "transition step(x: ",
        "transition step() modifies",
        "mutable",
        "mutable function f(node",
        "sat trace {",
        "sat trace { any",
        "fbii { forward {",
        "definition d(x) =",
        "invariant forall",
        "invariant if p then",
        "derived relation r(node):",
        "twostate",
    ] {
        for later in ["invariant hled(c)", "safety hled(c)", "init hled(c)", "transition t() = hled(c)"] {
            let report = report(&format!("{half}\n{later}"));
            let codes: Vec<_> =
                report.lines().filter_map(|it| it.split(' ').next()).filter(|it| !it.is_empty()).collect();
            assert_eq!(codes, ["syntax-error", "unknown-name"], "{half}\n{later}\n{report}");
        }
    }
}

#[test]
fn a_broken_declaration_still_declares_its_name() {
    check_places("mutable relation r(node value)\ninvariant r(X, Y)", &["syntax-error «value»"]);
    check_places("mutable k ( : :\ninvariant k = X", &["syntax-error «k»"]);
    check_places("transition t(x: node, modifies\nsat trace { t(c) }", &["syntax-error «modifies»"]);
}

#[test]
fn a_stray_keyword_in_a_block_is_one_error() {
    check_places(
        "sat trace {\n  transition\n  init\n}\ninvariant zebra",
        &["syntax-error «transition»", "unknown-name «zebra»"],
    );
}

#[test]
fn every_prefix_of_a_model_has_at_most_one_syntax_error() {
    for (end, _) in EVERYTHING.match_indices([' ', '\n', '(']) {
        let diagnostics = analyze(&EVERYTHING[..end]).diagnostics;
        assert!(diagnostics.iter().filter(|it| it.code == "syntax-error").count() <= 1, "{diagnostics:#?}");
    }
}

#[test]
fn misspellings_get_a_suggestion_and_a_fix() {
    check("invariant hled(X) & X = Y", "unknown-name «hled» unknown name `hled`; did you mean `held`?");
    check_fix("invariant hled(c)", "Change to `held`", "invariant held(c)");
    check_fix("invariant forall Node. held(node_)", "Change to `Node`", "invariant forall Node. held(Node)");
    check_fix("mutable constant k: nod", "Change to `node`", "mutable constant k: node");
    check_fix("invarient p", "Change to `invariant`", "invariant p");
    check_fix("invariant foral X. held(X)", "Change to `forall`", "invariant forall X. held(X)");
    check_fix("transition t() modifes p p'", "Change to `modifies`", "transition t() modifies p p'");
    check_fix("transition t() modifies hel held'(N)", "Change to `held`", "transition t() modifies held held'(N)");
    check_fix(
        "transition step() = p sat trace { stpe }",
        "Change to `step`",
        "transition step() = p sat trace { step }",
    );
    check_fix("relation r", "Change to `mutable relation`", "mutable relation r");
    check("invariant zebra", "unknown-name «zebra» unknown name `zebra`");
}

#[test]
fn a_sort_clash_shows_both_places() {
    check(
        "invariant held(X) & chosen(X)",
        "sort-mismatch «X» expected sort `value`, but `X` has sort `node`\n  «X» `X` has sort `node` here\n  «chosen» `chosen` takes sort `value` in that position",
    );
    check(
        "invariant c = n",
        "sort-mismatch «n» expected sort `node`, but `n` has sort `int`\n  «n» `n` is declared with sort `int` here\n  «c» `c` is declared with sort `node` here",
    );
    check_places("invariant c", &["sort-mismatch «c»"]);
    check_places("invariant held(if p then c else n)", &["sort-mismatch «n»"]);
    check_places("safety held(X)\nsafety chosen(X)", &["sort-mismatch «X»"]);
}

#[test]
fn all_errors_come_in_one_pass() {
    let source = "invariant held(n) & zebra & chosen(c, c)\ntransition t() = new(p)\naxiom q\nsort node";
    let expected = [
        "sort-mismatch «n»",
        "unknown-name «zebra»",
        "wrong-arity «chosen(c, c)»",
        "modifies «p»",
        "wrong-state «q»",
        "duplicate-name «node»",
    ];
    check_places(source, &expected);
}

#[test]
fn a_sort_left_open_is_one_error() {
    check("invariant p & exists a, b. a = b", "open-sort «a» cannot infer the sort of `a`; write `a:SORT`");
    check_places("invariant p & X = X", &["open-sort «X»"]);
    check_places("transition t(x) = p\nsat trace { t(c) }", &["open-sort «x»"]);
}

#[test]
fn names_are_unique_and_globals_are_never_shadowed() {
    check_places("invariant [held] p", &["duplicate-name «held»"]);
    check_places("init [a] p\ntheorem [a] p", &["duplicate-name «a»"]);
    check_places("invariant forall boss. held(boss)", &["shadowed-global «boss»"]);
    check_places("immutable constant N: node\ninvariant held(N)", &["shadowed-global «N»"]);
    check("invariant forall x. held(x) & exists x. chosen(x)", "");
}

#[test]
fn states_are_checked() {
    check_places("invariant new(p)", &["wrong-state «new»"]);
    check_places("twostate theorem new(new(p)) & q''", &["wrong-state «new»", "wrong-state «q»"]);
    check_places("twostate theorem held(X')", &["wrong-state «X'»"]);
    check_fix("twostate theorem held(boss')", "Change to `boss`", "twostate theorem held(boss)");
    check_places("definition d() = true\naxiom d", &["wrong-state «d»"]);
    check_places("transition t() = p\ninvariant t", &["wrong-state «t»"]);
    check_places(
        "twostate definition d(x) = new(held(x))\ntwostate theorem d(c')",
        &["wrong-state «twostate theorem»"],
    );
    check_places("sat trace { any transition assert init }", &["wrong-state «assert init»"]);
    check_fix(
        "definition d(x) = held(x) twostate theorem d'(boss)",
        "Change to `new(...)`",
        "definition d(x) = held(x) twostate theorem new(d(boss))",
    );
}

#[test]
fn claims_must_mention_a_mutable_symbol() {
    check_places("invariant [i] edge(X, X)", &["no-mutable-symbol «invariant [i]»"]);
    check_fix("init edge(X, X)", "Change to `axiom`", "axiom edge(X, X)");
    assert!(analyze(&format!("{PRELUDE}init edge(X, X)")).model.is_some());
}

#[test]
fn modifies_lists_exactly_what_is_used_in_the_next_state() {
    check_fix("transition t() modifies p p' & q'", "Add to modifies: `q`", "transition t() modifies p, q p' & q'");
    check_fix("transition t() =q'", "Add to modifies: `q`", "transition t() modifies q q'");
    check_fix("transition t() modifies p, q p'", "Remove from modifies: `q`", "transition t() modifies p p'");
    check_fix("transition t() modifies boss, p p'", "Remove from modifies: `boss`", "transition t() modifies p p'");
    check_fix("transition t() modifies p p", "Remove from modifies: `p`", "transition t() = p");
    check_places("derived relation d: d -> p\ntransition t() modifies d d'", &["modifies «d»"]);
    check(
        "definition d() = p\ntransition t() = new(d)",
        "modifies «d» this uses `p` in the next state, but `p` is not listed in `modifies`\n  «p» `p` is read here",
    );
}

#[test]
fn other_rules_of_the_reference_hold() {
    check_places(
        "mutable relation r(bool)\nmutable function f(int): int",
        &["builtin-argument «bool»", "builtin-argument «int»"],
    );
    check_places("definition a() = b\ndefinition b() = a", &["recursive-definition «a»"]);
    check_places("safety p & safety", &["recursive-definition «safety»"]);
    check_places("derived relation d: d <-> later\nmutable relation later", &["unknown-name «later»"]);
    check_fix("invariant p()", "Change to `p`", "invariant p");
    check_places("fbii { forward prophecy w: node { invariant __M_P(w) } }", &["unknown-name «__M_P»"]);
}

#[test]
fn pasted_characters_are_named_with_their_replacement() {
    check(
        "invariant ∀X. held(X)",
        "bad-character «∀» `∀` (for all, U+2200) is not part of the language; write `forall`",
    );
    check(
        "invariant\u{a0}p",
        "bad-character «\u{a0}» a no-break space (U+00A0) is not part of the language; write a plain space",
    );
    check_fix("invariant ∀X. held(X)", "Change to `forall`", "invariant forall X. held(X)");
    check_fix("twostate theorem p’", "Change to `'`", "twostate theorem p'");
    check_fix("invariant p => q", "Change to `->`", "invariant p -> q");
    check_fix("invariant p;", "Remove the character", "invariant p");
    check_fix("invariant p // why not", "Change to `#`", "invariant p # why not");
    check_places("invariant ¬p ∧ zebra", &["bad-character «¬»", "bad-character «∧»", "unknown-name «zebra»"]);
    check_places("invariant c ∈ held", &["bad-character «∈»"]);
    check_places("mutable relation café\ninvariant p # ∀ “fine” here", &["bad-character «café»"]);
}
