//! Random small systems, against a search of every state of their smallest universes.

use std::collections::HashSet;

use fastrand::Rng;
use itertools::Itertools;
use pyv_infer::{Options, Verdict};
use pyv_logic::{Cancel, Sort, Structure, System, Term, Ticks, Value, holds};

use crate::{run_with, run_within};

const SYSTEMS: u64 = 100;
/// Brute force gives each integer these values, and misses the bugs that need others.
const NUMBERS: std::ops::RangeInclusive<Value> = -1..=3;

fn literal(rng: &mut Rng, vars: &[&str]) -> String {
    let (sign, var) = (rng.choice(["", "", "!"]).unwrap(), rng.choice(vars).unwrap());
    match rng.u8(..8) {
        0 => format!("{sign}flag"),
        1 => format!("{sign}(exists Z. {}(Z))", rng.choice(["p", "q"]).unwrap()),
        _ => format!("{sign}{}({var})", rng.choice(["p", "q"]).unwrap()),
    }
}

fn random_system(rng: &mut Rng) -> String {
    let mut text = "sort s mutable relation p(s) mutable relation q(s) mutable relation flag\n".to_owned();
    text += &format!("init !flag & !q(X) & {}\n", rng.choice(["!p(X)", "p(X)", "(p(X) & p(Y) -> X = Y)"]).unwrap());
    for index in 0..3 {
        let (mut changed, mut body) = (Vec::new(), vec![literal(rng, &["x", "y"])]);
        if index > 0 && rng.bool() {
            body.push(literal(rng, &["x", "y"]));
        }
        for relation in ["p", "q"] {
            let var = rng.choice(["x", "y"]).unwrap();
            if let Some(change) = [format!("| X = {var}"), format!("& X != {var}")].get(rng.usize(..3)) {
                changed.push(relation);
                body.push(format!("(new({relation}(X)) <-> {relation}(X) {change})"));
            }
        }
        if changed.is_empty() || rng.bool() {
            changed.push("flag");
            body.push(format!("(new(flag) <-> {})", literal(rng, &["x"])));
        }
        text += &format!("transition t{index}(x: s, y: s) modifies {} {}\n", changed.join(", "), body.join(" & "));
    }
    let (first, second) = (literal(rng, &["X"]), literal(rng, &["X", "Y"]));
    text + &format!("safety forall X:s, Y:s. q(X) & {first} & {second} -> {}", rng.choice(["false", "X = Y"]).unwrap())
}

fn comparison(rng: &mut Rng, var: &str) -> String {
    let terms = ["a".into(), "b".into(), format!("f({var})"), "a + b".into(), "0".into(), "2".into()];
    let (left, right) = (rng.usize(..4), rng.usize(1..terms.len()));
    let operator = rng.choice(["<", "<=", "=", "!=", ">=", ">"]).unwrap();
    format!("{} {operator} {}", terms[left], terms[(left + right) % terms.len()])
}

fn random_system_with_numbers(rng: &mut Rng) -> String {
    let mut text = "sort s mutable constant a: int mutable constant b: int mutable function f(s): int\n".to_owned();
    text += &format!("init a = {} & b = 0 & f(X) = 0\n", rng.u8(..3));
    for index in 0..2 {
        let (mut changed, mut body) = (Vec::new(), vec![comparison(rng, "x")]);
        for (symbol, old) in [("a", "a"), ("b", "b"), ("f", "f(x)")] {
            let values = [format!("{old} + 1"), format!("{old} - 1"), "a".into(), "b".into(), "k".into()];
            let Some(value) = values.get(rng.usize(..7)) else {
                continue;
            };
            changed.push(symbol);
            body.push(match symbol {
                "f" => format!("new(f(X)) = (if X = x then {value} else f(X))"),
                _ => format!("new({symbol}) = {value}"),
            });
        }
        if !changed.is_empty() {
            let (changed, body) = (changed.join(", "), body.join(" & "));
            text += &format!("transition t{index}(x: s, k: int) modifies {changed} 0 <= k & k <= 1 & {body}\n");
        }
    }
    text + &format!("safety forall X:s. {} | {}", comparison(rng, "X"), comparison(rng, "X"))
}

/// The length of a shortest trace to a bad state with `size` elements.
fn shortest_bug(system: &System, size: usize) -> Option<usize> {
    let signature = &system.signature;
    let blank = Structure::new(signature, vec![size]);
    let cells = signature.symbols.iter().zip(&blank.tables).flat_map(|(symbol, table)| {
        std::iter::repeat_n(if symbol.result == Sort::Int { NUMBERS } else { 0..=1 }, table.len())
    });
    let state = |values: Vec<Value>| {
        let mut state = blank.clone();
        state.tables.iter_mut().flatten().zip(values).for_each(|(cell, value)| *cell = value);
        state
    };
    let all: Vec<Structure> = cells.multi_cartesian_product().map(state).collect();
    // A guard keeps each parameter of sort `int` to 0 or 1.
    let step = Term::or(system.transitions.iter().cartesian_product(0..=1).map(|(it, number)| {
        let (numbers, others): (Vec<_>, Vec<_>) = it.parameters.iter().cloned().partition(|it| it.sort == Sort::Int);
        let bindings = numbers.iter().map(|it| (it.id, Term::Int(number))).collect_vec();
        Term::exists(others, it.framed_body(signature).substitute(&bindings))
    }));
    let is_true = |states: &[Structure], formula: &Term| holds(signature, states, formula, &Cancel::default()).unwrap();
    let mut layer: Vec<_> = all.iter().filter(|&it| is_true(std::slice::from_ref(it), &system.inits[0])).collect();
    let mut seen: HashSet<&Structure> = layer.iter().copied().collect();
    for depth in 0.. {
        if layer.iter().any(|&it| !is_true(std::slice::from_ref(it), &system.claims[0].formula)) {
            return Some(depth);
        }
        let follows = |after: &Structure| layer.iter().any(|&it| is_true(&[it.clone(), after.clone()], &step));
        layer = all.iter().filter(|it| !seen.contains(it) && follows(it)).collect();
        seen.extend(&layer);
        if layer.is_empty() {
            break;
        }
    }
    None
}

#[test]
fn verdicts_agree_with_brute_force() {
    let (mut safe, mut with_lemmas, mut unsafe_) = (0, 0, 0);
    for seed in 0..SYSTEMS {
        let source = random_system(&mut Rng::with_seed(seed));
        let system = &pyv_model::analyze(&source).model.expect(&source).system;
        let bug = (1..=3).filter_map(|size| shortest_bug(system, size)).min();
        let (outcome, _) = run_with(&source, Options { threads: 2, seed, ..Options::default() });
        match outcome.verdict {
            Verdict::Safe(_) => {
                assert_eq!(bug, None, "{source}");
                safe += 1;
                with_lemmas += usize::from(!outcome.proof.lemmas().is_empty());
            }
            Verdict::Unsafe => {
                let trace = &outcome.violations[0].trace;
                assert_eq!(
                    system.replay_violation(trace, &system.claims[0].formula, &Cancel::default()),
                    Ok(()),
                    "{source}"
                );
                assert!(trace.states[0].sizes[0] > 3 || bug.is_some(), "{source}");
                assert!(bug.is_none_or(|steps| trace.steps.len() <= steps), "{source}");
                unsafe_ += 1;
            }
            other => panic!("{other:?}\n{source}"),
        }
    }
    assert!(safe >= 10 && with_lemmas >= 5 && unsafe_ >= 10, "{safe} {with_lemmas} {unsafe_}");
}

#[test]
fn verdicts_on_integers_agree_with_brute_force() {
    let (mut with_lemmas, mut unsafe_, mut unknown) = (0, 0, 0);
    for seed in 0..SYSTEMS {
        let source = random_system_with_numbers(&mut Rng::with_seed(seed));
        let system = &pyv_model::analyze(&source).model.expect(&source).system;
        let bug = (1..=2).filter_map(|size| shortest_bug(system, size)).min();
        let budget = Cancel::default().within(Ticks::millions(500));
        let (outcome, _) = run_within(&source, Options { threads: 1, seed, ..Options::default() }, &budget);
        match outcome.violations.first().map(|it| &it.trace) {
            Some(trace) => {
                let replay = system.replay_violation(trace, &system.claims[0].formula, &Cancel::default());
                let is_in_range = trace.states.iter().flat_map(|it| it.tables.concat()).all(|it| NUMBERS.contains(&it));
                assert_eq!(replay, Ok(()), "{source}");
                assert!(trace.states[0].sizes[0] > 2 || !is_in_range || bug.is_some(), "{source}");
                assert!(bug.is_none_or(|steps| trace.steps.len() <= steps), "{source}");
                unsafe_ += usize::from(!trace.steps.is_empty());
            }
            None => assert_eq!(bug, None, "{:?}\n{source}", outcome.verdict),
        }
        with_lemmas += usize::from(outcome.verdict.is_safe() && !outcome.proof.lemmas().is_empty());
        unknown += usize::from(matches!(outcome.verdict, Verdict::Unknown(_)));
    }
    assert!(with_lemmas >= 10 && unsafe_ >= 10 && unknown <= 2, "{with_lemmas} {unsafe_} {unknown}");
}
