//! The front end's limits, through the binary and under a cap on memory and processor time.

use crate::support::Scratch;

const PRELUDE: &str = "sort node\nmutable relation p\nmutable constant c: node\n";

/// The caps leave room for a debug build. Any blow-up passes them by far.
#[track_caller]
fn check(source: &str, code: i32, message: &str) {
    let scratch = Scratch::with(format!("{PRELUDE}{source}"));
    let ran = scratch.run_capped("ulimit -v 1000000 && ulimit -t 20", &["check", "--syntax-only", "m.pyv"]);
    ran.expect(code, &[message]);
    assert!(ran.stdout.len() + ran.stderr.len() < 200_000, "the report should not grow with the input");
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    check(&"invariant p\n".repeat(400_000), 2, "larger than the limit of 4 MiB");
    check(&format!("invariant {}p", "!".repeat(4_000_000)), 2, "limit of 500000 tokens");
}

#[test]
fn deep_nesting_is_refused() {
    for opener in ["(", "!", "p -> ", "forall x:node. "] {
        check(&format!("invariant {}p", opener.repeat(50_000)), 2, "limit of 200 levels");
    }
}

#[test]
fn exponential_expansion_is_refused() {
    let doubling: String = (0..64).map(|it| format!("definition d{it}() = d{0} & d{0}\n", it + 1)).collect();
    check(&format!("{doubling}definition d64() = p\ninvariant d0"), 2, "limit of 1000000 nodes");
    check(&format!("invariant let x = p in {}x", "let x = x & x in ".repeat(64)), 2, "limit of 1000000 nodes");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    check(&"invariant &\n".repeat(50_000), 2, "more than 200 errors");
    check(&"$ ".repeat(50_000), 2, "more than 200 errors");
}

#[test]
fn a_large_model_within_the_limits_is_read() {
    check(&format!("invariant p{}\n{}", " & p".repeat(20_000), "invariant p | c = c\n".repeat(5_000)), 0, "");
}
