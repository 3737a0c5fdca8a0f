//! Each method against the evaluator, and against the others.

use itertools::Itertools;
use pyv_logic::{Cancel, Sort, Term, Ticks, Var, evaluate, holds};

use super::random::Random;
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::refutation::statement;
use crate::z3::{Prover, Restarts};
use crate::{Answer, Query, Settings, instantiate, small, solve};

pub fn query<'a>(random: &'a Random, formulas: &'a [Term], hypotheses: &'a [Term]) -> Query<'a> {
    Query { signature: &random.signature, states: 2, free: &random.scope, formulas, hypotheses }
}

fn is_sat(outcome: &Outcome) -> Option<bool> {
    match outcome {
        Outcome::Sat(_) => Some(true),
        Outcome::Unsat(_) => Some(false),
        _ => None,
    }
}

/// Asserts that the prover's proof, if it finds one, passes the second check.
fn by_instantiation(query: &Query, seed: u64) -> Outcome {
    let cancel = Cancel::default();
    match instantiate::refute(&Problem::new(query), seed, Ticks::millions(100), &cancel) {
        Ok(proof) => match pyv_recheck::check(&statement(query), &proof, 0) {
            Ok(checked) => Outcome::Unsat(checked.into()),
            Err(fault) => panic!("seed {seed}: {fault}"),
        },
        Err(outcome) => outcome,
    }
}

fn by_z3(problem: &Problem) -> Outcome {
    Restarts::new(Settings::default()).next(1).run(problem, &Cancel::default())
}

#[test]
fn z3_agrees_with_the_evaluator() {
    let (mut prover, mut decided) = (Prover::default(), Vec::new());
    for seed in 0..200 {
        let mut random = Random::new(seed / 2, seed % 4 < 2);
        let ((states, diagram), formula) = (random.states(), random.formula(3));
        let formula = if seed % 2 == 0 { formula } else { formula.negate() };
        let expected = holds(&random.signature, &states, &formula, &Cancel::default()).unwrap();
        let problem = Problem::new(&query(&random, &[diagram, formula], &[]));
        let answer = is_sat(&prover.warm(&problem, &Cancel::default())).or_else(|| is_sat(&by_z3(&problem)));
        assert_ne!(answer, Some(!expected), "seed {seed}");
        decided.extend(answer);
    }
    assert!(decided.len() > 190, "{}", decided.len());
}

#[test]
fn instantiation_and_grounding_agree_with_the_evaluator() {
    for seed in 0..1500 {
        let (mut random, cancel) = (Random::new(seed, false), Cancel::default());
        let ((states, diagram), formula) = (random.states(), random.formula(4));
        let expected = holds(&random.signature, &states, &formula, &Cancel::default()).unwrap();
        let (formulas, hypotheses) = ([diagram], [formula]);
        let query = query(&random, &formulas, &hypotheses);
        let problem = Problem::new(&query);
        assert_eq!(is_sat(&by_instantiation(&query, seed)), Some(expected), "seed {seed}");
        if seed % 10 == 0 {
            assert_eq!(is_sat(&small::search(&problem, vec![3, 2], &cancel)), expected.then_some(true), "seed {seed}");
        }
    }
}

#[test]
fn what_instantiation_refutes_z3_refutes_from_the_same_core() {
    let mut confirmed = 0;
    for seed in 0..400 {
        let mut random = Random::new(seed, false);
        random.states = 1;
        let hypotheses = (0..8).map(|_| random.formula(3)).collect_vec();
        if let Outcome::Unsat(core) = by_instantiation(&query(&random, &[], &hypotheses), seed) {
            let core = core.used().iter().map(|&index| hypotheses[index].clone()).collect_vec();
            let answer = is_sat(&by_z3(&Problem::new(&query(&random, &core, &[]))));
            assert_ne!(answer, Some(true), "seed {seed}");
            confirmed += usize::from(answer.is_some());
        }
    }
    assert!(confirmed > 100, "{confirmed}");
}

#[test]
fn a_proof_reaches_back_through_updates_witnesses_and_quantifiers_over_bool() {
    let mut refuted = 0;
    for seed in 0..600 {
        let mut random = Random::new(seed, false);
        random.has_bool_binders = seed % 2 == 0;
        let formulas = random.step();
        refuted += usize::from(matches!(by_instantiation(&query(&random, &formulas, &[]), seed), Outcome::Unsat(_)));
    }
    assert!(refuted > 400, "{refuted}");
}

#[test]
fn substituting_updates_keeps_the_meaning() {
    let mut verdicts = Vec::new();
    for seed in 0..150 {
        let mut random = Random::new(seed, false);
        let bound = Var { id: random.rng.u32(..4), sort: Sort::Named(0), name: "X".into() };
        (random.scope, random.states) = (vec![random.var(), bound.clone()], 1);
        let head = Term::app(random.signature.find_symbol("p").unwrap(), 1, vec![Term::Var(bound.clone())]);
        let update = Term::forall(vec![bound], head.equals(Term::or([random.atom(), random.atom()])));
        random.scope.pop();
        random.states = 2;
        let formulas = [update.clone(), random.formula(3), random.formula(3), random.formula(3)];
        // Under a disjunction, the update is a constraint like any other.
        let hidden = [&[Term::Or(vec![update])], &formulas[1..]].concat();
        let cancel = Cancel::default().within(Ticks::millions(5000));
        match [&formulas[..], &hidden].map(|it| solve(&query(&random, it, &[]), Settings::default(), &cancel)) {
            [Answer::Sat(witness), Answer::Sat(_)] => {
                let bindings = [(random.scope[0].id, witness.values[0])];
                assert_eq!(
                    evaluate(&random.signature, &witness.states, &bindings, &Term::and(formulas), &Cancel::default()),
                    Ok(1),
                    "seed {seed}"
                );
                verdicts.push(true);
            }
            [Answer::Unsat(_), Answer::Unsat(_)] => verdicts.push(false),
            answers => panic!("seed {seed}: {answers:?}"),
        }
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}
