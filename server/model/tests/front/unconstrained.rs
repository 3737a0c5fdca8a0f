//! The warning for a forgotten frame, and for a derived relation that nothing defines.

use crate::errors::{check, check_fix, check_places};

const TITLE: &str = "Keep the rest of `held` unchanged";

fn step(body: &str) -> String {
    format!("transition t(a: node, b: node) modifies held {body}")
}

#[track_caller]
fn check_frame(body: &str, fixed: &str) {
    check_fix(&step(body), TITLE, &step(fixed));
}

#[test]
fn a_forgotten_frame_is_named_and_added() {
    check(
        &step("p & new(held(a))"),
        "unconstrained «held» `t` leaves `held(N)` free for every `N` but `a`, so the step may change it to anything there",
    );
    let frame = |condition: &str| format!("(forall N. {condition} -> (new(held(N)) <-> held(N)))");
    check_frame("\n  p & new(held(a))", &format!("\n  p & new(held(a))\n  & {}", frame("N != a")));
    check_frame("held'(a) & !held'(c)", &format!("held'(a) & !held'(c) & {}", frame("N != a & N != c")));
    check_frame("p -> held'(a)", &format!("(p -> held'(a)) & {}", frame("!(p & N = a)")));
    check_frame(
        "p & forall M. edge(a, M) -> held'(M)",
        &format!("(p & forall M. edge(a, M) -> held'(M)) & {}", frame("!edge(a, N)")),
    );
    check_frame("(M = boss -> held'(M))", &format!("(M = boss -> held'(M)) & {}", frame("N != boss")));
}

#[test]
fn functions_rows_and_legacy_bodies_get_their_own_frames() {
    let function = "mutable function f(node, node): int transition t(N: node) modifies f new(f(N, X)) = 0";
    let frame = "(forall N2, N3. N2 != N -> new(f(N2, N3)) = f(N2, N3))";
    check_fix(function, "Keep the rest of `f` unchanged", &format!("{function} & {frame}"));

    let legacy = format!("{}{}", crate::PRELUDE, step("(old(p) -> held(a))"));
    let warning = pyv_model::analyze(&legacy).diagnostics.into_iter().find(|it| it.code == "unconstrained").unwrap();
    let fixed = pyv_model::apply_edits(&legacy, &warning.fixes[0].edits);
    assert!(fixed.ends_with(" & (forall N. old(!(p & N = a)) -> (held(N) <-> old(held(N))))"), "{fixed}");
    assert!(pyv_model::analyze(&fixed).diagnostics.iter().all(|it| it.code == "legacy"));
}

#[test]
fn a_frame_that_cannot_be_written_is_not_offered() {
    for body in ["held'(a) | held'(b)", "exists X. edge(a, X) & held'(X)"] {
        let diagnostics = pyv_model::analyze(&format!("{}{}", crate::PRELUDE, step(body))).diagnostics;
        assert!(matches!(&diagnostics[..], [only] if only.code == "unconstrained" && only.fixes.is_empty()), "{body}");
    }
}

#[test]
fn whole_updates_and_deliberate_choices_are_left_alone() {
    for body in [
        "new(held(N)) <-> held(N) | N = a",
        "held'(a) & (N != a -> !held'(N))",
        "N != a -> (held'(N) <-> held(N))",
        "held'(N) -> held(N)",
        "held'(a) & (held(N) -> held'(N))",
        "held'(a) & (held'(N) & held'(M) -> N = M)",
        "if edge(a, N) then held'(N) else !held'(N)",
        "(edge(a, N) -> held'(N)) & (edge(N, a) -> !held'(N))",
        "held'(a) <-> held(a)",
        "edge(N, N) -> (held'(N) <-> held(N) | N = a)",
        "forall N. exists M. edge(N, M) & held'(M)",
    ] {
        check(&step(body), "");
    }
    check(
        "immutable constant mate: node axiom X = boss | X = mate transition t() modifies held held'(boss) & held'(mate)",
        "",
    );
    check(&format!("derived relation d(node): d(N) <-> held(N) {}", step("held'(a) & (d'(N) <-> N = a)")), "");
}

#[test]
fn a_derived_relation_must_be_in_its_formula() {
    check(
        "derived relation d(node): held(N) | p\ninvariant d(N)",
        "unconstrained «derived relation d» the formula of `d` never mentions it, so it does not define `d`, and is \
         assumed of every state instead; write `d(N) <-> ...`",
    );
    let copied = "derived relation d: d <-> p\nderived relation e: d <-> q\ninvariant e";
    check_places(copied, &["unconstrained «derived relation e»"]);
    check("derived relation coin: true\ninvariant coin | p", "");
    check("derived relation only_a_constraint: p -> q", "");
}
