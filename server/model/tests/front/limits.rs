//! The limits. Each test runs on an ordinary test thread, so it also shows that 2 MiB of stack is enough.

use pyv_logic::{Cancel, Structure, holds, print};
use pyv_model::{MAX_FILE_BYTES, analyze, format, migrate};

use crate::{PRELUDE, model_of, report};

#[track_caller]
fn refused(source: &str, limit: &str) {
    let report = report(source);
    let line = report.lines().last().unwrap_or_default();
    assert!(line.starts_with("limit") && line.contains(limit), "{:.300}", report);
}

fn nests(depth: usize) -> [String; 7] {
    [
        format!("{}p{}", "(".repeat(depth), ")".repeat(depth)),
        format!("{}p", "!".repeat(depth)),
        format!("{}p", "p -> ".repeat(depth)),
        format!("n{} = 0", " + 1".repeat(depth)),
        format!("{}p", "forall x:node. ".repeat(depth)),
        format!("{}p", "if p then q else ".repeat(depth)),
        format!("held({}c{})", "f(".repeat(depth), ")".repeat(depth)),
    ]
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for depth in [201, 20_000] {
        nests(depth)
            .iter()
            .for_each(|it| refused(&format!("mutable function f(node): node invariant {it}"), "200 levels"));
    }
}

#[test]
fn nesting_up_to_the_limit_fits_every_pass() {
    for formula in nests(195) {
        let text =
            format!("{PRELUDE}mutable function f(node): node invariant {formula} twostate theorem old(p) & {formula}");
        let model = model_of(&migrate(&format(&text).unwrap()).unwrap());
        let (signature, claim) = (&model.system.signature, &model.system.claims[0].formula);
        assert_eq!(model.fingerprint(), model_of(&text).fingerprint());
        assert!(print(signature, &claim.shift(signature, 1).substitute(&[])).contains('\''));
        let state = Structure { sizes: vec![1, 1], tables: vec![vec![0]; signature.symbols.len()] };
        assert!(holds(signature, &[state], claim, &Cancel::default()).is_ok());
    }
}

#[test]
fn long_chains_are_not_nesting() {
    let model = model_of(&format!("{PRELUDE}invariant p{}{}", " & q".repeat(20_000), " | q".repeat(20_000)));
    assert_eq!(model.system.claims[0].formula.children().count(), 20_001);
    let aliases: String = (0..5_000).map(|it| format!("definition d{it}() = d{}\n", it + 1)).collect();
    assert_eq!(report(&format!("invariant d0\n{aliases}definition d5000() = p")), "");
}

#[test]
fn expansion_past_the_limit_is_refused() {
    let chain = |body: &str, length: usize| -> String {
        let links =
            (0..length).map(|it| format!("definition d{it}() = {}\n", body.replace('@', &format!("d{}", it + 1))));
        links.collect::<String>() + &format!("definition d{length}() = p\ninvariant d0")
    };
    refused(&chain("@ & @", 60), "1000000 nodes");
    refused(&chain("!@", 300), "256 levels");
    assert_eq!(report(&chain("!@", 250)), "");
    refused(&format!("invariant let x = p in {}x", "let x = x & x in ".repeat(60)), "1000000 nodes");
    refused(&format!("invariant distinct(c{})", ", c".repeat(2_000)), "1000000 nodes");
}

#[test]
fn size_numbers_and_errors_have_limits() {
    assert!(analyze(&" ".repeat(MAX_FILE_BYTES + 1)).diagnostics[0].message.contains("4 MiB"));
    refused(&format!("invariant {}p", "!".repeat(500_000)), "500000 tokens");
    refused("invariant n = 9223372036854775808", "9223372036854775807");
    refused(&"invariant zebra\n".repeat(1_000), "more than 200 errors");
    refused(&"invariant &\n".repeat(1_000), "more than 200 errors");
}
