//! Random small systems, against a search of every state of their smallest universes.

use std::collections::HashSet;

use fastrand::Rng;
use pyv_infer::{Options, Verdict};
use pyv_logic::{Cancel, Structure, System, Term, holds};

use crate::run_with;

const SYSTEMS: u64 = 100;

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

/// The length of a shortest trace to a bad state with `size` elements.
fn shortest_bug(system: &System, size: usize) -> Option<usize> {
    let signature = &system.signature;
    let state = |bits: usize| {
        let mut state = Structure::new(signature, vec![size]);
        state.tables.iter_mut().flatten().enumerate().for_each(|(at, value)| *value = (bits >> at & 1) as i64);
        state
    };
    let all: Vec<Structure> = (0..1 << (2 * size + 1)).map(state).collect();
    let step =
        Term::or(system.transitions.iter().map(|it| Term::exists(it.parameters.clone(), it.framed_body(signature))));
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
