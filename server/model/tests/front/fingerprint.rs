//! The fingerprint of a model's meaning.

use crate::{EVERYTHING, model_of};

#[test]
fn comments_layout_labels_and_order_do_not_count() {
    let text = format!("{EVERYTHING}\nsafety [second] out(B) -> open");
    let mut paragraphs: Vec<&str> = text.split("\n\n").collect();
    paragraphs.reverse();
    let reordered = paragraphs.join("\n# moved\n").replace("modifies lent, loans", "modifies loans ,lent");
    let reordered = reordered.replace("[second]", "[renamed]");
    let (old, new) = (model_of(&text), model_of(&reordered));
    let matching = old.fingerprint().matching(&new.fingerprint()).unwrap();
    assert_eq!((matching.transitions, matching.claims, matching.traces), (vec![2, 1, 0], vec![1, 2, 0], vec![1, 0]));
    for (symbol, index) in old.system.signature.symbols.iter().zip(matching.symbols) {
        assert_eq!(symbol.name, new.system.signature.symbols[index].name);
    }
    assert_eq!(
        model_of("sort a sort b").fingerprint().matching(&model_of("sort b sort a").fingerprint()).unwrap().sorts,
        [1, 0]
    );
}

#[test]
fn any_change_of_meaning_counts() {
    let original = model_of(EVERYTHING).fingerprint();
    for (from, to) in [
        ("D1 = D2", "D1 != D2"),
        ("before(D2, D1)", "before(D1, D2)"),
        ("loans + 1", "loans + 2"),
        ("loans + 1", "loans - 1"),
        ("loans >= 0", "loans > 0"),
        ("new(today = d)", "new(today) = today"),
        ("exists R:reader", "forall R:reader"),
        ("safety [one_reader]", "invariant [one_reader]"),
        ("mutable relation open", "immutable relation open"),
        ("unsat trace", "sat trace"),
        ("lend(*, librarian)", "lend"),
        ("  backward {", "  forward {"),
        ("    proph_default\n", ""),
        (" @no_print", ""),
    ] {
        let changed = model_of(&EVERYTHING.replacen(from, to, 1)).fingerprint();
        assert!(changed != original && original.matching(&changed).is_none(), "{from}");
    }
}
