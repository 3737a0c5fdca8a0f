//! What is wrong with a model, or beyond pyv, is named at its place.

use pyv_syntax::apply_edits;

use crate::{analyze, model, said};

const VOCABULARY: &str = "type t type u relation r(X:t) relation p individual c : t individual d : u\n";

/// Each text is on line 3, and has one error, which starts as given.
#[track_caller]
fn assert_errors(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(text, expected)| {
        let analysis = model(&format!("{VOCABULARY}{text}"));
        let all = said(&analysis);
        let is_right = analysis.model.is_none() && all.len() == 1 && all[0].starts_with(&format!("3: {expected}"));
        (!is_right).then(|| format!("{text}\n  {all:?}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_construct_out_of_scope_is_refused_by_name() {
    assert_errors(&[
        ("action a = { while p { p := false } }", "unsupported at `while`: pyv does not support `while` loops"),
        ("type s = struct { x : t }", "unsupported at `struct`: pyv does not support Ivy's `struct`"),
        ("variant v of t", "unsupported at `variant`"),
        ("include collections", "unsupported at `collections`: pyv does not support arrays"),
        ("individual a : array[t][u]", "unsupported at `[`: pyv does not support arrays"),
        ("interpret u -> bv[8]", "unsupported at `interpret u -> bv[8]`: pyv does not support bit vectors"),
        ("interpret u -> strlit", "unsupported at `strlit`"),
        ("interpret u -> {0..3}", "unsupported at `..`: pyv does not support ranges"),
        (
            "property p proof apply rec",
            "unsupported at `proof`: pyv does not support `proof`: it proves without tactics",
        ),
        ("invariant globally p", "unsupported at `globally p`"),
        ("action a = *", "unsupported at `*`: pyv does not support crash actions"),
        ("action a = { call a }", "unsupported at `call a`: pyv does not support recursion"),
        ("definition p = ~p", "unsupported at `definition`: pyv does not support recursion"),
        ("interpret u -> int invariant d / d = d", "unsupported at `invariant`: pyv does not support division"),
        ("object o = { action a } attribute o.check = spec", "unsupported at `attribute o.check`"),
    ]);
    let indexed = said(&model("type t interpret t -> int\nrelation r(X:t) invariant r(0)"));
    assert!(
        indexed[0].starts_with(
            "3: unsupported at `relation r`: pyv does not support an argument of the interpreted type `t`"
        )
    );
}

#[test]
fn a_word_that_only_a_later_version_reserves_is_a_name_before_it() {
    let text = "relation debug relation global\ninvariant debug | ~global";
    assert!(model(text).model.is_some());
    assert!(said(&analyze(&format!("#lang ivy1.8\n{text}")))[0].starts_with("2: unsupported at `debug`"));
}

#[test]
fn only_two_versions_are_read() {
    assert!(said(&analyze("#lang ivy1.6\ntype t"))[0].starts_with("1: unsupported at `#lang ivy1.6`"));
    let headless = analyze("type t\n");
    assert_eq!(apply_edits(&headless.text, &headless.diagnostics[0].fixes[0].edits), "#lang ivy1.7\ntype t\n");
}

#[test]
fn what_has_no_bearing_on_safety_is_skipped_with_a_warning() {
    let analysis = model(
        "relation p after init { p := true }
<<< header while (1) {} >>>
action a = { <<< impure
  run(); >>> } export a
temporal property [live] globally eventually p proof { tactic l2s with invariant $l2s_s. p }
temporal property eventually p proof tactic l2s with invariant ($l2s_w X. p)(X) invariant ~p
extract all = this
attribute method = mc
invariant p",
    );
    let lines: Vec<String> = said(&analysis).iter().map(|it| it.split(" at ").next().unwrap().to_owned()).collect();
    assert_eq!(lines, [3, 4, 6, 7, 8, 9].map(|line| format!("{line}: skipped")));
    assert_eq!(analysis.model.unwrap().system.claims.len(), 1);
}

#[test]
fn where_ivy_surprises_it_is_followed_with_a_warning() {
    let analysis =
        model("type t relation s(X:t, Y:t) relation p\nafter init { s(X, X) := true }\ninvariant p -> p -> p");
    let all = said(&analysis);
    assert!(all[0].starts_with("3: surprising at `s(X, X)`") && all[1].starts_with("4: surprising at `->`"), "{all:?}");
    let system = &analysis.model.unwrap().system;
    assert_eq!(pyv_logic::print(&system.signature, &system.inits[0]), "s(X, Y)");
}

#[test]
fn a_syntax_error_is_at_the_first_token_that_cannot_follow() {
    assert_errors(&[
        ("invariant p & | p", "syntax-error at `|`: expected an expression, found `|`"),
        ("invariant c != c", "syntax-error at `!=`: Ivy writes `~=` for `!=`"),
        ("invariant p && p", "syntax-error at `&&`: Ivy writes `&`"),
        ("action a = { p := true\n p := false }", "syntax-error at `true`: expected `;` after this statement"),
        ("action a = { p := true", "syntax-error at `{`: this `{` is never closed"),
        ("relaton q", "syntax-error at `relaton`: expected a declaration, found `relaton`; did you mean `relation`?"),
        ("init p", "syntax-error at `init`: since Ivy 1.7"),
        ("invariant p\u{a0}& p", "bad-character"),
        ("action a = { if * { p := true } }", "syntax-error at `if`: `if *` needs an `else`"),
    ]);
}

#[test]
fn names_and_types_are_checked() {
    assert_errors(&[
        ("relation ready invariant raedy", "unknown-name at `raedy`: unknown name `raedy`; did you mean `ready`?"),
        ("individual n : int", "unknown-name at `int`: `int` is no type in Ivy"),
        ("export missing", "unknown-name at `missing`: unknown action"),
        ("instance i : nothing", "unknown-name at `nothing`: unknown module"),
        ("relation p", "duplicate-name at `p`"),
        ("invariant r(d)", "sort-mismatch at `d`: expected type `t`, found `u`"),
        ("invariant r(c, c)", "wrong-arity at `r`: `r` takes 1 argument, not 2"),
        ("invariant X = Y", "open-sort at `X`"),
        ("action a = { p := r(X) }", "free-variable at `X`"),
        ("action a = { if r(X) { p := true } }", "free-variable at `X`"),
        ("action a(x:t) action b = { call a(X) }", "free-variable at `a`"),
        ("action a returns (y:t) invariant r(a)", "misplaced at `a`"),
        ("action a = { p }", "misplaced at `p`: expected a call"),
        ("action a(x:t) before a(x:u) { }", "sort-mismatch at `a`"),
        (
            "axiom r(c) action a = { r(c) := true }",
            "immutable at `r(c) := true`: `r` cannot be assigned, since an axiom",
        ),
        ("derived q = p axiom q after init { p := true }", "immutable at `p := true`"),
    ]);
}

#[test]
fn no_assertion_is_assumed_that_no_isolate_checks() {
    assert_errors(&[
        (
            "isolate i = { action a = { require p } } isolate j = { export action b = { call i.a } }",
            "not-checked at `require`",
        ),
        ("object o = { object impl = { property p } }", "not-checked at `property`"),
        (
            "isolate i = { export action a = { p := true } } isolate j = { invariant ~p }",
            "interference at `export action a`: the isolate `j` reads `p`",
        ),
        (
            "isolate i = { export action a = { call j.b } invariant [held] c = c } with j \
             isolate j = { action b = { assert c = c } } with i.held",
            "interference at `invariant [held]`: the isolate `j` assumes this invariant, which need not hold",
        ),
    ]);
}

#[test]
fn an_error_in_an_included_file_names_it_at_the_include() {
    let read = |name: &str| Ok((name == "parts").then(|| "#lang ivy1.7\n\ninvariant missing".to_owned()));
    let all = said(&pyv_ivy::analyze("#lang ivy1.7\ninclude parts", &read));
    assert_eq!(all, ["2: unknown-name at `parts`: in `parts.ivy`, line 3: unknown name `missing`"]);
    assert!(said(&model("include parts"))[0].starts_with("2: unreadable at `parts`: there is no `parts.ivy`"));
}

#[test]
fn a_symbol_named_this_is_no_prefix_of_other_names() {
    let all = said(&model("relation this invariant z"));
    assert!(all[0].starts_with("2: syntax-error at `this`") && all[1].starts_with("2: unknown-name at `z`"), "{all:?}");
}
