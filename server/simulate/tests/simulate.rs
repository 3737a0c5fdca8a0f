//! The simulator against brute force, and on each kind of model that it must cope with.

use std::collections::BTreeSet;

use fastrand::Rng;
use pyv_logic::{Cancel, Step, Structure, System, Trace, print, tuples};
use pyv_simulate::{Refusal, Simulator};

const HANDOVER: &str = include_str!("../../../examples/handover.pyv");
const BAKERY: &str = include_str!("../../../examples/bakery.pyv");

fn system(text: &str) -> System {
    let analysis = pyv_model::analyze(text);
    analysis.model.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)).system.clone()
}

fn started(text: &str, size: Option<usize>) -> (Simulator, Trace) {
    let mut simulator = Simulator::new(&system(text));
    let sizes = vec![size; simulator.system().signature.sorts.len()];
    let run = simulator.start(&sizes, &mut Rng::with_seed(0), &Cancel::default()).unwrap();
    (simulator, run)
}

fn walk(simulator: &mut Simulator, run: &mut Trace, steps: usize) {
    let mut random = Rng::with_seed(1);
    for _ in 0..steps {
        let (step, next) = simulator.take_any(run.states.last().unwrap(), &mut random, &Cancel::default()).unwrap();
        run.steps.push(step);
        run.states.push(next);
    }
}

fn take(simulator: &mut Simulator, run: &mut Trace, transition: usize, arguments: &[i64]) {
    let step = Step { transition, arguments: arguments.to_vec() };
    run.states.push(simulator.take(run.states.last().unwrap(), &step, &Cancel::default()).unwrap());
    run.steps.push(step);
}

fn obstacle(simulator: &Simulator, refusal: Refusal) -> String {
    let Refusal::Blocked(it) = refusal else { panic!("{refusal:?}") };
    print(&simulator.system().signature, &it.conjunct)
}

/// Every state of a model of relations that has the immutable symbols of `like`.
fn all_states(system: &System, like: &Structure) -> Vec<Structure> {
    let mutable = (0..like.tables.len()).filter(|&it| system.signature.symbols[it].is_mutable());
    let places: Vec<_> = mutable.flat_map(|it| (0..like.tables[it].len()).map(move |index| (it, index))).collect();
    let state = |bits: i64| {
        let mut state = like.clone();
        places.iter().enumerate().for_each(|(bit, &(symbol, index))| state.tables[symbol][index] = (bits >> bit) & 1);
        state
    };
    (0..1 << places.len()).map(state).collect()
}

#[test]
fn the_listed_steps_are_those_that_brute_force_finds() {
    let ((mut simulator, mut run), cancel) = (started(HANDOVER, Some(2)), Cancel::default());
    walk(&mut simulator, &mut run, 8);
    let (system, mut seen) = (simulator.system().clone(), BTreeSet::new());
    for state in &run.states {
        for (transition, declaration) in system.transitions.iter().enumerate() {
            let is_enabled = |arguments: &Vec<i64>| {
                all_states(&system, state).into_iter().any(|next| {
                    let steps = vec![Step { transition, arguments: arguments.clone() }];
                    system.replay_steps(&Trace { states: vec![state.clone(), next], steps }, &cancel).is_ok()
                })
            };
            let all = tuples(&state.sizes, &vec![0; declaration.parameters.len()]);
            let listed = simulator.enabled(state, transition, &cancel).map(|it| it.arguments).unwrap_or_default();
            assert_eq!(listed, all.filter(is_enabled).collect::<Vec<_>>());
            seen.insert(listed.is_empty());
        }
    }
    assert_eq!(seen.len(), 2, "transitions were both enabled and disabled");
}

#[test]
fn a_disabled_transition_names_the_first_guard_that_cannot_hold() {
    let text = "sort s  mutable relation p(s)  mutable relation q(s)  init p(X) <-> !q(X)
        transition both(x: s) modifies p  (new(p(X)) <-> X = x) & p(x) & q(x)
        transition torn() modifies p  new(p(X)) & !new(p(X))  init exists X. p(X)";
    let (mut simulator, run) = started(text, None);
    for (transition, expected) in ["q(x)", "!p'(X)"].into_iter().enumerate() {
        let refusal = simulator.enabled(&run.states[0], transition, &Cancel::default()).unwrap_err();
        assert_eq!(obstacle(&simulator, refusal), expected);
    }
}

#[test]
fn every_outcome_and_every_initial_state_can_be_had() {
    let text = "sort s  mutable relation p(s)  derived relation some: some <-> exists X. p(X)  init !(forall X. p(X))
        transition scramble() modifies p  new(some) & exists X. new(p(X))  transition clear() modifies p  !new(p(X))";
    let ((mut simulator, mut run), cancel) = (started(text, Some(2)), Cancel::default());
    take(&mut simulator, &mut run, 0, &[]);
    take(&mut simulator, &mut run, 1, &[]);
    let mut random = Rng::with_seed(0);
    for index in [0, 1] {
        let others = (0..40).map(|_| simulator.vary(&run, index, &mut random, &cancel).unwrap().tables);
        let others: BTreeSet<_> = others.collect();
        assert!(others.len() == 2 && !others.contains(&run.states[index].tables), "{others:?}");
    }
    assert_eq!(simulator.can_vary(&run, 2, &cancel), Ok(false));
    assert_eq!(simulator.vary(&run, 2, &mut random, &cancel), Err(Refusal::NoOther));
}

#[test]
fn numbers_grow_past_any_first_width() {
    let text = "mutable constant n: int  init n = 3
        transition square() modifies n  new(n) = n * n
        transition add(k: int) modifies n  k != 0 & exists J:int. J = k + k & new(n) = n + J";
    let (mut simulator, mut run) = started(text, None);
    let listed = simulator.enabled(&run.states[0], 1, &Cancel::default()).unwrap();
    assert!(listed.has_more && listed.arguments.contains(&vec![1]), "{listed:?}");
    (0..4).for_each(|_| take(&mut simulator, &mut run, 0, &[]));
    take(&mut simulator, &mut run, 1, &[-1_000_000_000]);
    assert_eq!(run.states[5].tables, [[3_i64.pow(16) - 2_000_000_000]]);
}

#[test]
fn a_random_run_with_an_enumeration_and_numbers_is_an_execution() {
    let (mut simulator, mut run) = started(BAKERY, None);
    assert_eq!((&run.states[0].sizes[..], simulator.has_fixed_size(1)), (&[3, 4][..], true));
    walk(&mut simulator, &mut run, 60);
    assert_eq!(simulator.system().replay_steps(&run, &Cancel::default()), Ok(()));
    assert!(run.steps.iter().map(|it| it.transition).collect::<BTreeSet<_>>().len() > 3);
}

#[test]
fn sizes_that_the_axioms_rule_out_are_passed_over_unless_they_were_asked_for() {
    let (mut simulator, run) = started("sort s  axiom forall X:s, Y:s, Z:s. X = Y | Y = Z | X = Z", None);
    assert_eq!(run.states[0].sizes, [2]);
    let refusal = simulator.start(&[Some(3)], &mut Rng::with_seed(0), &Cancel::default()).unwrap_err();
    assert!(obstacle(&simulator, refusal).contains("X = Y | Y = Z"));
}

#[test]
fn a_run_is_carried_into_an_edited_model_as_far_as_it_goes() {
    let ((mut simulator, mut run), cancel) = (started(HANDOVER, Some(2)), Cancel::default());
    let founder = run.states[0].tables[0][0];
    take(&mut simulator, &mut run, 0, &[founder, 1 - founder]);
    take(&mut simulator, &mut run, 2, &[founder]);

    let longer = system(&HANDOVER.replace("sort server", "sort other  sort server  mutable relation r(other)"));
    let carried = Simulator::new(&longer).carry(simulator.system(), &run, true, &[None, Some(4)], &cancel).unwrap();
    assert_eq!((&carried.run.steps, &carried.run.states[0].sizes[..]), (&run.steps, &[3, 4][..]));

    let mut stricter = Simulator::new(&system(&HANDOVER.replace("& waiting(s)", "& waiting(s) & s != founder")));
    let carried = stricter.carry(simulator.system(), &run, true, &[None], &cancel).unwrap();
    assert_eq!(carried.run.states, run.states[..2]);
    assert_eq!(obstacle(&stricter, carried.refusal.unwrap()), "s != founder");
}

#[test]
fn a_step_that_does_not_replay_is_not_given_out() {
    // Grounding tries only small numbers, and so takes the guard for true.
    let text = "mutable constant n: int  init n = 0
        transition go() modifies n  (forall K:int. K * 1 < 20 * 20 * 20) & new(n) = 1";
    let (mut simulator, run) = started(text, None);
    let listed = simulator.enabled(&run.states[0], 0, &Cancel::default());
    assert!(matches!(listed, Err(Refusal::NotReplayed(_))), "{listed:?}");
}

#[test]
fn a_run_starts_where_something_can_happen_and_passes_over_what_is_too_large() {
    let text = "immutable relation is_on  mutable relation p
        transition flip() modifies p  is_on & (new(p) <-> !p)
        transition huge() modifies p  (forall I:int, J:int, K:int. I + J != K | p) & new(p)";
    let mut simulator = Simulator::new(&system(text));
    for seed in 0..5 {
        let mut run = simulator.start(&[], &mut Rng::with_seed(seed), &Cancel::default()).unwrap();
        assert_eq!(simulator.enabled(&run.states[0], 1, &Cancel::default()), Err(Refusal::TooLarge));
        walk(&mut simulator, &mut run, 4);
    }
}
