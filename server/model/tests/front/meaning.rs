//! What valid text means.

use pyv_logic::{Mutability, Sort, Term, print};
use pyv_model::{ComponentKind, Direction, analyze};

use crate::{EVERYTHING, PRELUDE, model_of};

/// The last two-state theorem of `source`, printed with primes and with everything expanded.
#[track_caller]
fn check(source: &str, expected: &str) {
    let model = model_of(&format!("{PRELUDE}{source}"));
    assert_eq!(print(&model.system.signature, &model.theorems.last().unwrap().formula), expected);
}

#[track_caller]
fn same(written: &str, bracketed: &str) {
    let term = |it: &str| model_of(&format!("{PRELUDE}theorem {it}")).theorems[0].formula.clone();
    assert_eq!(term(written), term(bracketed));
}

#[test]
fn operators_bind_in_order() {
    same("p <-> q -> p | q & n = 1 + 2 * 3", "p <-> (q -> (p | (q & (n = (1 + (2 * 3))))))");
    same("p -> q -> p", "p -> (q -> p)");
    same("n - 1 - 2 < n", "((n - 1) - 2) < n");
    same("!p = q", "(!p) = q");
    same("~p ~= q", "(!p) != q");
    same("p & forall X. held(X) | q <-> p", "p & (forall X. ((held(X) | q) <-> p))");
    same("if p then q else p <-> q", "if p then q else (p <-> q)");
    same("!let x = p in x & q", "!(p & q)");
}

#[test]
fn a_spare_operator_binds_as_that_operator_does() {
    same("& p & q | p", "(p & q) | p");
    same("| & p & q | & q & p", "(p & q) | (q & p)");
    same("!& p = q", "!(p = q)");
    same("p && q", "p & q");
}

#[test]
fn capitals_are_quantified_over_the_whole_declaration() {
    same("held(N1) -> held(MAX_R)", "forall N1, MAX_R. held(N1) -> held(MAX_R)");
    same("(exists N. held(N)) | held(N)", "forall N. (exists N. held(N)) | held(N)");
    let model = model_of(&format!("{PRELUDE}transition t(A) modifies held new(held(N)) <-> N = A"));
    let transition = &model.system.transitions[0];
    assert_eq!((&*transition.parameters[0].name, transition.parameters[0].sort), ("A", Sort::Named(0)));
    assert!(matches!(&transition.body, Term::Quantified(_, vars, _) if vars.len() == 1 && &*vars[0].name == "N"));
}

#[test]
fn sorts_are_inferred_through_equalities_and_definitions() {
    check("theorem exists a, b. a = b & chosen(b)", "exists a:value, b:value. a = b & chosen(b)");
    check("theorem exists a. d(a)\ndefinition d(x) = chosen(x)", "exists a:value. chosen(a)");
    check("theorem exists a, b. a & b < n", "exists a:bool, b:int. a & b < n");
}

#[test]
fn expansion_does_not_capture() {
    check(
        "definition d(x: node) = exists y. edge(x, y)\ntheorem forall y. d(y)",
        "forall y:node. exists y_1:node. edge(y, y_1)",
    );
    check("theorem forall x. let y = x in exists x. edge(x, y)", "forall x:node. exists x_1:node. edge(x_1, x)");
    check(
        "definition d(b: bool) = exists x. held(x) & b\ntheorem d(d(p))",
        "exists x:node. held(x) & (exists x_1:node. held(x_1) & p)",
    );
}

#[test]
fn new_moves_everything_and_a_prime_only_its_symbol() {
    check("twostate theorem new(held(c) & edge(c, boss))", "held'(c') & edge(c', boss)");
    check("twostate theorem held'(c) & held(c')", "held'(c) & held(c')");
}

#[test]
fn arguments_pass_by_name_and_let_by_value() {
    check("twostate definition d(x: node) = held(x) & new(held(x))\ntwostate theorem d(c)", "held(c) & held'(c')");
    check("twostate theorem let x = c in new(held(x))", "held'(c)");
    check("twostate theorem new(let x = c in held(x))", "held'(c')");
}

#[test]
fn a_primed_definition_is_its_body_in_the_next_state() {
    let source = "definition d(x: node) = held(x) & p\ntwostate theorem d'(c)";
    check(source, "held'(c) & p'");
    assert_eq!(analyze(&format!("{PRELUDE}{source}")).diagnostics[0].code, "primed-definition");
}

#[test]
fn a_call_to_a_transition_has_no_frame() {
    check("transition t() modifies p new(p)\ntwostate theorem t", "p'");
}

#[test]
fn only_unlisted_mutable_symbols_are_framed() {
    let model = model_of(
        "mutable relation a mutable relation b immutable relation k derived relation d: d -> a
         transition t() modifies a new(a) & new(d)",
    );
    let system = &model.system;
    assert_eq!(system.transitions[0].framed(&system.signature).collect::<Vec<_>>(), [1]);
    assert_eq!(system.signature.symbols[3].mutability, Mutability::Derived);
    assert_eq!(print(&system.signature, &system.derived[0]), "d -> a");
}

#[test]
fn named_formulas_and_safety_are_formulas() {
    check(
        "init [i] p\ninvariant [s] q\naxiom [a] edge(boss, boss)\ntheorem [t] !p\ntheorem i & s & a & t",
        "p & q & edge(boss, boss) & !p",
    );
    check("safety p\ninvariant !p\nsafety q\ntwostate theorem safety -> new(safety)", "p & q -> p' & q'");
    check("theorem safety safety & p theorem safety", "p");
}

#[test]
fn sorts_have_their_own_namespace_and_some_keywords_are_names() {
    check("mutable constant node: node\ntheorem held(node)", "held(node)");
    let declarations =
        "mutable relation forward mutable relation sketch mutable relation automaton mutable relation old(node)";
    check(&format!("{declarations} theorem forward & automaton & sketch invariant p theorem old(c)"), "old(c)");
}

#[test]
fn distinct_is_pairwise() {
    check("theorem distinct(c, boss, X) & distinct(c)", "c != boss & c != X & boss != X & true");
}

#[test]
fn a_trace_starts_initially_unless_it_opens_with_an_assertion() {
    let starts = |body: &str| model_of(&format!("{PRELUDE}sat trace {{ {body} }}")).traces[0].starts_initial;
    assert!(starts("any transition assert p") && starts("assert init") && starts("assert p assert init"));
    assert!(!starts("assert p any transition") && !starts(""));
}

#[test]
fn traces_keep_their_calls_and_arguments() {
    let model = model_of(EVERYTHING);
    let [first, _, choice, _] = &model.traces[0].components[..] else { panic!() };
    let (ComponentKind::Calls(first), ComponentKind::Calls(choice)) = (&first.kind, &choice.kind) else { panic!() };
    let arguments: Vec<_> =
        first[0].arguments.iter().map(|it| it.as_ref().map(|it| print(&model.system.signature, it))).collect();
    assert_eq!(arguments, [None, Some("librarian".into())]);
    assert_eq!(choice.iter().map(|it| it.index).collect::<Vec<_>>(), [Some(1), Some(2)]);
    assert!(model.traces[0].expects_sat && !model.traces[1].expects_sat);
}

#[test]
fn prophecy_heuristics_are_spelt_out() {
    let model = model_of(&format!(
        "{PRELUDE}fbii {{
            forward prophecy w: node {{ invariant held(w) }} by {{ proph_select p invariant __INV_P(c) | __M_P(c) }}
            backward prophecy v {{ invariant edge(v, w) }}
        }}"
    ));
    let proof = &model.proofs[0];
    let texts = |step: usize| -> Vec<String> {
        proof.steps[step]
            .prophecy
            .as_ref()
            .unwrap()
            .invariants
            .iter()
            .map(|it| print(&proof.signature, &it.term))
            .collect()
    };
    assert_eq!(
        texts(0),
        [
            "(!p -> forall w_1:node. __M_P(w_1)) & (p -> exists w_1:node. held(w_1) & __M_P(w_1))",
            "(held(c)) | __M_P(c)"
        ]
    );
    assert_eq!(texts(1), ["exists v_1:node. edge(v_1, w) & !__M_P2(v_1)"]);
    assert_eq!(proof.steps[1].direction, Direction::Backward);
}

#[test]
fn annotations_and_places_are_kept() {
    let model = model_of(EVERYTHING);
    assert_eq!(model.system.signature.sorts[2].annotations[0].arguments, ["ordered_by_printer", "before"]);
    assert!(model.system.signature.symbols[0].annotation("no_print").is_some());
    let heads: Vec<_> =
        model.places.claims.iter().chain(&model.places.transitions).map(|it| &EVERYTHING[it.head.range()]).collect();
    assert_eq!(
        heads,
        ["safety [one_reader]", "invariant", "transition lend", "transition give_back", "transition wait"]
    );
    assert!(model.names.contains("late") && model.names.contains("one_reader") && !model.names.contains("book"));
    assert_eq!(model_of("sort s @some-day(a, b)").system.signature.sorts[0].annotations[0].name, "some-day");
}

#[test]
fn one_more_formula_is_read_as_an_invariant() {
    let model = model_of(EVERYTHING);
    assert_eq!(model.parse_formula("one_reader").unwrap(), model.system.claims[0].formula);
    let refusal = |text: &str| model.parse_formula(text).unwrap_err().remove(0);
    assert_eq!(refusal("open & opne").span.range(), 7..11);
    assert_eq!(refusal("before(D, D)").code, "no-mutable-symbol");
    assert_eq!(refusal("new(open)").code, "wrong-state");
    assert_eq!(refusal("exists late. out(late)").code, "shadowed-global");
    for text in ["", "open &", "open axiom false", "[name] open"] {
        assert_eq!(refusal(text).code, "syntax-error", "{text}");
    }
}
