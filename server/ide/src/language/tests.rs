//! Each feature on fixtures with a `$0` cursor.

use pyv_model::{Analysis, Span, analyze, apply_edits};

use super::*;

const PRELUDE: &str = "\
sort node
sort value
# Who holds the *lock*.
# At most one.
mutable relation holds(node)
mutable relation chose(node, value)  # <b>final</b>
mutable constant last: value
immutable constant boss: node
immutable function favourite(node): value
definition agrees(n, v) = chose(n, v)
transition grab(n: node)
  modifies holds
  new(holds(N)) <-> N = n
";

fn at(fixture: &str) -> (Analysis, usize) {
    let text = format!("{PRELUDE}{fixture}");
    (analyze(&text.replace("$0", "")), text.find("$0").unwrap_or(0))
}

fn texts(analysis: &Analysis, spans: impl IntoIterator<Item = Span>) -> Vec<&str> {
    spans.into_iter().map(|span| &analysis.text()[span.range()]).collect()
}

#[track_caller]
fn check_hover(fixture: &str, expected: &str) {
    let (analysis, offset) = at(fixture);
    assert_eq!(hover(&analysis, offset).map(|it| it.markdown).unwrap_or_default(), expected);
}

#[test]
fn hover_shows_declaration_comment_and_modifiers() {
    check_hover(
        "invariant ho$0lds(N)",
        "```pyv\nmutable relation holds(node)\n```\n\nWho holds the \\*lock\\*\\.\nAt most one\\.\n\nModified by `grab`.",
    );
    check_hover(
        "invariant $0chose(N, V)",
        "```pyv\nmutable relation chose(node, value)\n```\n\n\\<b\\>final\\<\\/b\\>\n\nNo transition modifies it.",
    );
    check_hover("invariant agrees$0(N, V)", "```pyv\ndefinition agrees(n: node, v: value) =\n  chose(n, v)\n```");
    check_hover("invariant exists V. chose(boss, V$0)", "```pyv\nV: value\n```\n\nBound by `exists`.");
    check_hover("invariant holds(N) $0-> true", "");
}

#[test]
fn hover_keeps_a_fence_in_a_comment_inside_the_code_block() {
    let fixture = "definition d() = holds(boss) # ```\n  & true\ninvariant $0d";
    check_hover(fixture, "````pyv\ndefinition d() =\n  holds(boss) # ```\n  & true\n````");
}

#[test]
fn hover_works_on_both_sides_of_syntax_errors() {
    let boss = "```pyv\nimmutable constant boss: node\n```";
    check_hover("invariant holds(bo$0ss) & (", boss);
    check_hover("invariant holds(,,) ) ] & holds(bo$0ss)", boss);
    check_hover("transition t(\ninvariant holds(bo$0ss)", boss);
}

#[track_caller]
fn check_completions(fixture: &str, expected: &str) {
    let (analysis, offset) = at(fixture);
    let labels: Vec<String> = completions(&analysis, offset).into_iter().map(|it| it.label).collect();
    assert_eq!(labels.join(" "), expected);
}

#[test]
fn completion_offers_what_has_the_expected_sort() {
    check_completions("invariant forall n:node, v:value. chose($0", "n boss if let");
    check_completions("invariant forall n:node, v:value. chose(n, $0) & true", "v last favourite if let");
    check_completions("invariant holds(N) & chose(N, V) -> favourite(N) = $0", "V last favourite if let");
    check_completions("transition t(v: value) modifies last new(last) = l$0", "v last favourite new if let");
}

#[test]
fn completion_respects_scope_and_states() {
    check_completions("invariant (forall n:node. holds(n)) & holds($0)", "boss if let");
    check_completions("invariant let m = boss in holds($0)", "m boss if let");
    check_completions("axiom $0", "boss favourite forall exists if let distinct true false");
    check_completions("invariant holds(N$0)", "boss if let");
    check_completions(
        "invariant holds(N) &\n  $0\ninvariant holds(M)",
        "holds chose agrees N last boss favourite forall exists if let distinct true false",
    );
}

#[test]
fn completion_follows_the_grammar() {
    check_completions("mutable $0", "relation constant function");
    check_completions("mutable relation $0", "");
    check_completions("mutable relation r(node, $0", "node value");
    check_completions("mutable constant c: $0", "node value bool int");
    check_completions("invariant forall X:$0", "node value bool int");
    check_completions("invariant forall X, $0", "");
    check_completions("transition t(n: node)\n  $0", "modifies");
    check_completions("transition t(n: node) modifies holds, $0", "chose last");
    check_completions("sat trace { grab $0 }", "grab assert any transition assert init");
    check_completions("sat trace { assert true grab | $0 }", "grab");
    check_completions("invariant if holds(N) $0", "then");
    check_completions("fbii { forward { $0 } }", "invariant proph_default proph_select");
    check_completions("sort s @$0", "@no_print @no_minimize @printed_by");
    check_completions("# a comment $0", "");
}

#[test]
fn completion_has_snippets() {
    let snippet = |fixture: &str, label: &str| {
        let (analysis, offset) = at(fixture);
        let item = completions(&analysis, offset).into_iter().find(|it| it.label == label).unwrap();
        (analysis.text()[item.replace.range()].to_owned(), item.snippet)
    };
    assert_eq!(snippet("invariant ch$0", "chose"), ("ch".into(), Some("chose(${1:node}, ${2:value})".into())));
    assert_eq!(snippet("invariant ch$0(N, V)", "chose"), ("ch".into(), None));
    assert_eq!(snippet("inv$0", "invariant"), ("inv".into(), Some("invariant $0".into())));
    assert_eq!(snippet("init$0", "init"), ("init".into(), Some("init $0".into())));
}

#[test]
fn signature_help_follows_the_argument() {
    let help = |fixture: &str| {
        let (analysis, offset) = at(fixture);
        signature_help(&analysis, offset)
            .map(|it| format!("{} @ {}", it.label, &it.label[it.parameters[it.active].range()]))
    };
    assert_eq!(help("invariant chose(N, $0").unwrap(), "mutable relation chose(node, value) @ value");
    assert_eq!(help("invariant chose(N, favourite($0))").unwrap(), "immutable function favourite(node): value @ node");
    assert_eq!(help("invariant agrees(boss, (la$0st))").unwrap(), "definition agrees(n: node, v: value) @ v: value");
    assert_eq!(help("sat trace { grab($0) }").unwrap(), "transition grab(n: node) @ n: node");
    assert_eq!(help("invariant holds(N) $0"), None);
    assert_eq!(help("mutable relation r($0)"), None);
}

#[test]
fn navigation_tells_names_apart() {
    let (analysis, offset) = at("invariant forall n:node. holds(n) & (exists n:value. last = n) & holds(n$0)");
    let binder = analysis.text().find("forall n").unwrap() + 7;
    assert_eq!(definition(&analysis, offset), Some(Span::new(binder, binder + 1)));
    assert_eq!(references(&analysis, offset).len(), 3);

    let (analysis, offset) = at("invariant $0holds(N)");
    let roles: Vec<_> = references(&analysis, offset).iter().map(|it| (it.is_declaration, it.is_write)).collect();
    assert_eq!(roles, [(true, false), (false, true), (false, true), (false, false)]);
}

fn renamed(fixture: &str, name: &str) -> Result<String, String> {
    let (analysis, offset) = at(fixture);
    rename(&analysis, offset, name).map(|edits| apply_edits(analysis.text(), &edits))
}

#[test]
fn rename_reaches_every_use() {
    let text =
        renamed("sort s @printed_by(set_printer, holds)\ninvariant $0holds(N)\ninvariant ) ) holds(", "owns").unwrap();
    assert_eq!((text.matches("owns").count(), text.matches("holds").count()), (6, 1), "only the comment keeps it");
    let text =
        renamed("fbii { forward prophecy p$0: node { invariant holds(p) } backward { invariant holds(p) } }", "q");
    assert!(text.unwrap().ends_with("prophecy q: node { invariant holds(q) } backward { invariant holds(q) } }"));
}

#[test]
fn rename_refuses_to_change_the_meaning() {
    let refusal = |fixture: &str, name: &str| renamed(fixture, name).unwrap_err();
    assert!(refusal("invariant $0holds(N)", "init").contains("reserved"));
    assert!(refusal("invariant $0holds(N)", "a b").contains("ASCII"));
    assert!(refusal("invariant $0holds(N)", "chose").contains("already the name of a relation"));
    assert!(refusal("invariant holds($0boss)", "BOSS").contains("capitals"));
    assert!(refusal("invariant holds($0N)", "n").contains("capitals"));
    assert!(refusal("invariant holds($0N) -> holds(M)", "M").contains("already means"));
    assert!(refusal("invariant forall a$0. exists b. holds(a) & holds(b)", "b").contains("`b`"));
    assert!(refusal("invariant $0 holds(N)", "x").contains("no name"));
}

#[test]
fn the_outline_lists_declarations_around_an_error() {
    let (analysis, _) =
        at("transition broken(\nsafety [mutex] holds(N)\ninit !holds(N)\nfbii { forward { invariant holds(N) } }");
    let symbols = document_symbols(&analysis);
    let names: Vec<_> = symbols[8..].iter().map(|it| (it.name.as_str(), it.kind)).collect();
    assert_eq!(
        names,
        [
            ("grab", Kind::Transition),
            ("broken", Kind::Transition),
            ("mutex", Kind::Formula),
            ("!holds(N)", Kind::Formula),
            ("fbii", Kind::Block)
        ]
    );
    assert_eq!(symbols[12].children[0].children[0].name, "holds(N)");
}

#[test]
fn folds_cover_comment_runs_and_long_declarations() {
    let (analysis, _) = at("");
    let folds = folding_ranges(&analysis);
    assert_eq!(folds.iter().map(|it| it.is_comment).collect::<Vec<_>>(), [true, false]);
    assert_eq!(texts(&analysis, [folds[0].span]), ["# Who holds the *lock*.\n# At most one."]);
}

#[test]
fn selection_grows_by_construct() {
    let (analysis, offset) = at("invariant holds($0boss) & true -> false");
    let expected = [
        "boss",
        "holds(boss)",
        "holds(boss) & true",
        "holds(boss) & true -> false",
        "invariant holds(boss) & true -> false",
    ];
    assert_eq!(texts(&analysis, selection_ranges(&analysis, offset)), [&expected[..], &[analysis.text()]].concat());
}

#[test]
fn semantic_tokens_mark_the_next_state_and_immutability() {
    let (analysis, _) = at("transition t() modifies last last' = favourite(boss) & last != last'");
    let tokens = semantic_tokens(&analysis);
    let marks: Vec<_> =
        tokens[tokens.len() - 5..].iter().map(|it| (it.kind, it.is_next_state, it.is_immutable)).collect();
    let (next, now) = ((Kind::Constant, true, false), (Kind::Constant, false, false));
    assert_eq!(marks, [next, (Kind::Function, false, true), (Kind::Constant, false, true), now, next]);
}

#[test]
fn inlay_hints_spell_out_inferred_sorts() {
    let (analysis, _) = at("invariant chose(N, V) & holds(N) -> exists M, K:node. holds(M)");
    let hints = inlay_hints(&analysis, Span::new(0, analysis.text().len()));
    let inserted = |is_wanted: fn(&&InlayHint) -> bool| {
        let edits: Vec<_> =
            hints.iter().filter(is_wanted).map(|it| pyv_model::TextEdit::insert(it.offset, &it.label)).collect();
        apply_edits(analysis.text(), &edits)
    };
    assert!(inserted(|_| true).ends_with("chose(N: node, V: value) & holds(N) -> exists M: node, K:node. holds(M)"));
    let text = inserted(|it| it.is_insertable);
    assert!(text.contains("definition agrees(n: node, v: value)"));
    assert_eq!(analyze(&text).model.unwrap().fingerprint(), analysis.model.as_ref().unwrap().fingerprint());
    assert_eq!(inlay_hints(&analysis, Span::new(0, 10)), []);
}
