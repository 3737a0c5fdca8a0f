//! The second check against a prover that has gone wrong: its real proofs, corrupted.

use fastrand::Rng;
use itertools::Itertools;
use pyv_logic::{Cancel, Sort, Term, Ticks};
use pyv_recheck::{Fault, Proof, Statement, Step, check};

use super::agreement::query;
use super::random::Random;
use super::with_query;
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::refutation::{second_check, statement};
use crate::{Answer, Query, Settings, instantiate, solve};

/// To Z3, no limit.
const ANY_RLIMIT: u32 = 0;

fn proof_of(query: &Query, seed: u64) -> Option<Proof> {
    instantiate::refute(&Problem::new(query), seed, Ticks::millions(100), &Cancel::default()).ok()
}

/// Proofs of seeded queries, each cut down until it needs every instance.
fn tight_proofs() -> impl Iterator<Item = (Statement, Proof, Rng)> {
    (0..120).filter_map(|seed| {
        let mut random = Random::new(seed, false);
        let formulas = random.step();
        let query = query(&random, &formulas, &[]);
        let (statement, mut proof) = (statement(&query), proof_of(&query, seed).filter(|it| it.steps.len() < 40)?);
        for index in (0..proof.steps.len()).rev() {
            let step = proof.steps.remove(index);
            if check(&statement, &proof, ANY_RLIMIT).is_err() {
                proof.steps.insert(index, step);
            }
        }
        check(&statement, &proof, ANY_RLIMIT).unwrap();
        Some((statement, proof, random.rng))
    })
}

fn constant(symbol: usize) -> Term {
    Term::app(symbol, 0, Vec::new())
}

#[test]
fn a_wrong_instance_a_reused_witness_and_a_dropped_step_are_each_caught() {
    let (mut wrong, mut reused, mut dropped) = (0, 0, 0);
    for (statement, proof, mut rng) in tight_proofs() {
        let fault = |proof: &Proof| check(&statement, proof, ANY_RLIMIT).err();
        let instances = proof.steps.iter().positions(|it| matches!(it, Step::Instance { .. })).collect_vec();
        if let Some(index) = rng.choice(instances) {
            let mut corrupt = proof.clone();
            corrupt.steps.remove(index);
            assert_eq!(fault(&corrupt), Some(Fault::NoContradiction));
            dropped += 1;

            let Step::Instance { formula, values } = &proof.steps[index] else { unreachable!() };
            let Term::Quantified(_, vars, _) = formula else { unreachable!() };
            let other_sort = ["d", "c"][usize::from(vars[0].sort == Sort::Named(1))];
            let values = [&[constant(statement.signature.find_symbol(other_sort).unwrap())], &values[1..]].concat();
            corrupt.steps.insert(index, Step::Instance { formula: formula.clone(), values });
            assert_eq!(fault(&corrupt), Some(Fault::NotAnInstance));

            // At elements that nothing else speaks of, the instance is valid but of no use.
            let strangers = (1000..).take(vars.len()).collect_vec();
            corrupt.steps[index] =
                Step::Instance { formula: formula.clone(), values: strangers.iter().map(|&it| constant(it)).collect() };
            assert_eq!(fault(&corrupt), Some(Fault::IllFormed));
            let declaration =
                Step::Witness { formula: Term::exists(vars.clone(), Term::Bool(true)), constants: strangers };
            corrupt.steps.insert(0, declaration);
            wrong += usize::from(fault(&corrupt) == Some(Fault::NoContradiction));
        }
        let witnesses = proof.steps.iter().positions(|it| matches!(it, Step::Witness { .. })).collect_vec();
        if let Some(index) = rng.choice(witnesses) {
            let mut corrupt = proof.clone();
            let Step::Witness { constants, .. } = &mut corrupt.steps[index] else { unreachable!() };
            // A symbol of the model, the query's free variable, or an earlier witness.
            let earlier = proof.steps[..index].iter().flat_map(|step| match step {
                Step::Witness { constants, .. } => &constants[..],
                Step::Instance { .. } => &[],
            });
            constants[0] =
                rng.choice((0..=statement.signature.symbols.len()).chain(earlier.copied()).collect_vec()).unwrap();
            assert_eq!(fault(&corrupt), Some(Fault::StaleWitness));
            reused += 1;
        }
    }
    assert!(wrong > 10 && reused > 10 && dropped > 10, "{wrong} {reused} {dropped}");
}

#[test]
fn no_proof_passes_for_a_query_that_has_a_model() {
    let mut tried = 0;
    for seed in 0..150 {
        let mut random = Random::new(seed, false);
        let mut formulas = random.step();
        let Some(proof) = proof_of(&query(&random, &formulas, &[]), seed) else { continue };
        // As if simplification had made up the last formula.
        formulas.pop();
        let (weaker, cancel) = (query(&random, &formulas, &[]), Cancel::default().within(Ticks::millions(200)));
        if let Answer::Sat(_) = solve(&weaker, Settings::default(), &cancel) {
            assert_eq!(
                check(&statement(&weaker), &proof, ANY_RLIMIT).err(),
                Some(Fault::NoContradiction),
                "seed {seed}"
            );
            tried += 1;
        }
    }
    assert!(tried > 50, "{tried}");
}

#[test]
fn arithmetic_that_a_proof_does_not_need_is_no_obstacle() {
    let text = "sort s mutable relation p(s) mutable constant n: int init n = 1 + 2 & p(X) & exists X. !p(X)";
    with_query(text, |query| check(&statement(query), &proof_of(query, 0).unwrap(), ANY_RLIMIT).unwrap());
}

#[test]
fn a_witness_may_not_occur_in_its_own_formula() {
    // If it could, `exists Y. Y != w` would give `w != w`.
    with_query("sort s axiom forall X:s. exists Y. Y != X", |query| {
        let formula @ Term::Quantified(_, vars, body) = &query.formulas[0] else { unreachable!() };
        let witness = Step::Witness { formula: body.substitute(&[(vars[0].id, constant(0))]), constants: vec![0] };
        let instance = Step::Instance { formula: formula.clone(), values: vec![constant(0)] };
        for steps in [vec![witness.clone(), instance.clone()], vec![instance, witness]] {
            let proof = Proof { hypotheses: Vec::new(), steps };
            assert_eq!(check(&statement(query), &proof, ANY_RLIMIT).err(), Some(Fault::IllFormed));
        }
    });
}

#[test]
fn a_proof_that_hides_a_hypothesis_gives_unknown_and_asks_for_a_report() {
    with_query(super::CHAIN, |query| {
        let mut proof = proof_of(query, 0).unwrap();
        assert_eq!(std::mem::take(&mut proof.hypotheses), [1]);
        let Err(Outcome::Faulty(fault)) = second_check(&statement(query), &proof, &Cancel::default()) else {
            panic!("it passed");
        };
        assert!(matches!(Answer::faulty(&fault), Answer::Unknown(reason) if reason.contains("please report")));
    });
}
