//! A small text cannot make the front end run, recurse or allocate without end.

use crate::{LEASE, analyze, model, said, with_deep_stack};

#[track_caller]
fn assert_limited(body: String, words: &'static str) {
    with_deep_stack(move || {
        let all = said(&model(&body));
        assert!(all.iter().any(|it| it.contains(": limit at ") && it.contains(words)), "{:.300}", all.join("\n"));
    });
}

/// `step(i)` for each level from 1, after `base`.
fn tower(base: &str, levels: usize, step: impl Fn(usize, usize) -> String) -> String {
    (1..=levels).fold(base.to_owned(), |text, level| text + "\n" + &step(level, level - 1))
}

#[test]
fn modules_and_includes_do_not_expand_without_end() {
    assert_limited("module m = { instance i : m } instance top : m".into(), "does a module instantiate itself?");
    let doubling = tower("module m0 = { relation p }", 40, |n, m| {
        format!("module m{n} = {{ instance a : m{m} instance b : m{m} }}")
    });
    assert_limited(doubling + "\ninstance top : m40", "larger than 8 MiB");

    let endless = |name: &str| Ok(Some(format!("#lang ivy1.7\ninclude {name}x")));
    assert!(
        said(&pyv_ivy::analyze("#lang ivy1.7\ninclude x", &endless))
            .iter()
            .any(|it| it.contains("may include 200 files"))
    );
    let circular = |name: &str| Ok(Some(format!("#lang ivy1.7\ninclude a include b type in_{name}")));
    assert_eq!(pyv_ivy::analyze("#lang ivy1.7\ninclude a", &circular).model.unwrap().system.signature.sorts.len(), 2);
}

#[test]
fn calls_and_definitions_do_not_unfold_without_end() {
    let calls = tower("relation p action a0 = { }", 40, |n, m| format!("action a{n} = {{ call a{m}; call a{m} }}"));
    assert_limited(calls + "\nexport a40 invariant p", "subterms");
    let definitions = tower("relation d0", 40, |n, m| format!("derived d{n} = d{m} <-> ~d{m}"));
    assert_limited(definitions + "\ninvariant d40", "subterms");
    let chain = tower("relation p action a0 = { }", 2000, |n, m| format!("action a{n} = {{ call a{m} }}"));
    assert_limited(chain + "\nexport a2000 invariant p", "levels deep");
}

#[test]
fn text_is_limited_in_depth_and_size() {
    assert_limited(format!("relation p invariant {}p{}", "(".repeat(5000), ")".repeat(5000)), "levels deep");
    assert_limited(format!("action a = {}{}", "{".repeat(5000), "}".repeat(5000)), "levels deep");
    assert_limited(format!("{}{}", "object o = {".repeat(5000), "}".repeat(5000)), "levels deep");
    assert_limited("invariant nothing\n".repeat(1000), "more than 200 errors");
    assert_limited(" ".repeat(5 << 20), "larger than 4 MiB");
    assert!(model(&format!("relation p invariant p{}", " & p".repeat(5000))).model.is_some());
}

#[test]
fn a_long_action_stays_small() {
    let steps = "if holds(n) <-> sent(n) { holds(N) := holds(N) <-> sent(N) } else { sent(N) := holds(N) & ~sent(n) };"
        .repeat(60);
    let analysis = analyze(&format!("{LEASE}export action churn(n:node) = {{ {steps} }}"));
    let mut size = 0;
    analysis.model.unwrap().system.transitions[2].body.visit(&mut |_| size += 1);
    assert!((1000..100_000).contains(&size), "{size}");
}
