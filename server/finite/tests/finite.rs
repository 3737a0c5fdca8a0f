//! Grounding and simulation, judged by the plain evaluator.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Block, LANES, Mutator, Simulator, Space, State, Unrolling, initial_states};
use pyv_logic::{Cancel, Mutability, Term, Ticks, holds};
use pyv_model::Model;

/// Each transition has a form that the simulator treats in its own way.
const OFFICE: &str = "
sort clerk
sort day
immutable relation before(day, day)
axiom !before(X, X) & (before(X, Y) & before(Y, Z) -> before(X, Z))
axiom before(X, Y) | X = Y | before(Y, X)
immutable function boss(clerk): clerk
mutable constant today: day
mutable function seen(clerk): day
mutable relation busy(clerk)
mutable relation noted(clerk, day)
mutable relation open
derived relation full(day): full(D) <-> forall C. busy(C) | noted(C, D)
init !busy(C) & !noted(C, D) & !open & !before(D, today) & seen(C) = today

transition work(c: clerk) modifies busy
  !busy(boss(c)) & (new(busy(C)) <-> busy(C) | C = c)
transition tick() modifies today
  before(today, new(today))
transition visit(c: clerk) modifies seen, noted
  (new(seen(C)) = if C = c then today else seen(C))
  & if new(seen(c)) = seen(boss(c)) then forall C, D. new(noted(C, D)) <-> noted(C, D) | C = c & D = today
    else forall C, D. new(noted(C, D)) <-> noted(C, D)
transition toggle(c: clerk, wish: bool) modifies busy, open
  | (new(open) <-> wish) & (forall C. !new(busy(C)))
  | (new(open) <-> open) & (forall C. C != c -> (new(busy(C)) <-> busy(C)))
";

const FORMULAS: [&str; 6] = [
    "busy(C) -> exists D. noted(C, D) & !before(D, seen(boss(C)))",
    "exists C. forall D. noted(C, D) <-> D = seen(C)",
    "open | full(today)",
    "forall B:bool. (B <-> open) -> (if B then seen(C) else today) = today",
    "busy(A) & busy(B) -> A = B | boss(A) = B",
    "!(forall C. exists D. before(seen(C), D)) | !open",
];

fn office() -> (Arc<Model>, Arc<Space>) {
    let analysis = pyv_model::analyze(OFFICE);
    let model = analysis.model.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics));
    let space = Space::new(&model.system, &Cancel::default()).unwrap();
    (model, space)
}

fn start(space: &Arc<Space>, sizes: &[usize]) -> Vec<State> {
    initial_states(space, sizes, None, 16, &mut fastrand::Rng::with_seed(1), &Cancel::default())
}

#[test]
fn initial_states_are_initial_and_varied() {
    let (model, space) = office();
    let states = start(&space, &[3, 2]);
    assert!(states.len() >= 8, "{}", states.len());
    let conditions = Term::and([model.system.inits.clone(), model.system.axioms.clone()].concat());
    for state in states {
        assert_eq!(
            holds(&model.system.signature, &[space.structure(&state)], &conditions, &Cancel::default()),
            Ok(true)
        );
    }
}

#[test]
fn simulated_executions_replay_and_take_every_transition() {
    let (model, space) = office();
    let first = Block::repeat(&start(&space, &[3, 3]));
    let simulator = Simulator::new(&space, &first.layout);
    let mut run = simulator.run(first.clone(), 7);
    let last = (0..20).map(|_| run.sweep().clone()).last().unwrap();
    let mut taken = BTreeSet::new();
    for lane in (0..LANES).step_by(16) {
        let path = simulator.run(first.clone(), 7).replay(20, lane);
        assert_eq!(path.last(), Some(&last.lane(lane)));
        let trace = space.trace(&path, &Cancel::default()).unwrap();
        assert_eq!(model.system.replay_steps(&trace, &Cancel::default()), Ok(()));
        taken.extend(trace.steps.iter().map(|step| step.transition));
    }
    assert_eq!(taken.len(), model.system.transitions.len());
}

#[test]
fn a_block_evaluates_as_its_states_do() {
    let (model, space) = office();
    let first = Block::repeat(&start(&space, &[2, 3]));
    let simulator = Simulator::new(&space, &first.layout);
    let mut run = simulator.run(first, 3);
    let block = (0..12).map(|_| run.sweep().clone()).last().unwrap();
    for text in FORMULAS {
        let term = model.parse_formula(text).unwrap();
        let lanes = space.compile(&term).unwrap().holds(&block);
        for lane in 0..LANES {
            let expected =
                holds(&model.system.signature, &[space.structure(&block.lane(lane))], &term, &Cancel::default());
            assert_eq!(Ok(lanes.get(lane)), expected, "{text}");
        }
    }
}

#[test]
fn models_of_an_unrolling_replay_and_satisfy_what_was_assumed() {
    let (model, space) = office();
    let mut query = Unrolling::new(&space, vec![3, 3], 2);
    for (index, text) in FORMULAS.iter().enumerate() {
        let term = model.parse_formula(text).unwrap();
        let formula = space.compile(&term).unwrap();
        let (is_true, is_false) = (query.assume(&formula, 0), query.deny(&formula, 2));
        assert_eq!(query.solve(&[is_true, is_false], &Cancel::default()), Some(true), "{index}");
        let trace = space.trace(&query.states(), &Cancel::default()).unwrap();
        assert_eq!(model.system.replay_steps(&trace, &Cancel::default()), Ok(()));
        let truth = |at: usize| holds(&model.system.signature, &trace.states[at..], &term, &Cancel::default()).unwrap();
        assert!(truth(0) && !truth(2), "{text}");
        let also_false = query.deny(&formula, 0);
        assert_eq!(query.solve(&[is_true, also_false], &Cancel::default()), Some(false));
    }
}

#[test]
fn one_transition_alone_has_the_steps_that_it_has_among_all() {
    let ((model, space), cancel) = (office(), Cancel::default());
    let formulas = FORMULAS.map(|text| space.compile(&model.parse_formula(text).unwrap()).unwrap());
    let (mut all, mut answers) = (Unrolling::new(&space, vec![2, 3], 1), BTreeSet::new());
    for transition in 0..model.system.transitions.len() {
        let mut alone = Unrolling::of_transition(&space, vec![2, 3], transition);
        for (before, after) in formulas.iter().cartesian_product(&formulas) {
            let among = [all.takes(0, transition), all.assume(before, 0), all.deny(after, 1)];
            let question = [alone.break_symmetry(), alone.assume(before, 0), alone.deny(after, 1)];
            let answer = alone.solve(&question, &cancel);
            assert_eq!(answer, all.solve(&among, &cancel));
            if answer == Some(true) {
                let trace = space.trace(&alone.states(), &cancel).unwrap();
                assert_eq!(model.system.replay_steps(&trace, &cancel), Ok(()));
            }
            answers.insert(answer);
        }
    }
    assert_eq!(answers, BTreeSet::from([Some(false), Some(true)]));
}

#[test]
fn changed_initial_states_are_still_initial() {
    let ((model, space), mut rng) = (office(), fastrand::Rng::with_seed(1));
    let first = Block::repeat(&start(&space, &[3, 2])[..2]);
    let (mutator, mut block) = (Mutator::new(&space, &first), first.clone());
    mutator.scramble(&mut block, &mut rng);
    mutator.nudge(&mut block, &mut rng);
    let system = &model.system;
    let conditions = Term::and([&system.inits[..], &system.axioms, &system.derived].concat());
    let states = (0..LANES).map(|lane| space.structure(&block.lane(lane))).collect_vec();
    assert!(states.iter().map(|it| &it.tables).unique().count() > 6);
    assert!(states.chunks(1).all(|it| holds(&system.signature, it, &conditions, &Cancel::default()) == Ok(true)));
}

#[test]
fn shrinking_gives_fewest_elements_and_tuples() {
    let (model, space) = office();
    let mut query = Unrolling::new(&space, vec![4, 4], 0);
    let wanted = model.parse_formula("exists A, B. A != B & busy(A) & noted(B, today)").unwrap();
    let mut assumptions = vec![query.assume(&space.compile(&wanted).unwrap(), 0)];
    let largest = [assumptions.clone(), query.has_sizes(&[4, 4])].concat();
    assert_eq!(query.solve(&largest, &Cancel::default()), Some(true));
    query.shrink_sorts(&mut assumptions, &Cancel::default());
    let is_counted =
        |table: usize| !space.tables()[table].is_function && space.tables()[table].mutability == Mutability::Mutable;
    query.shrink_tuples(&assumptions, is_counted, &Cancel::default());
    let state = space.structure(&query.state(0));
    let tuples = |name| state.tables[model.system.signature.find_symbol(name).unwrap()].iter().sum::<i64>();
    assert_eq!((&state.sizes[..], tuples("busy"), tuples("noted"), tuples("open")), (&[2, 1][..], 1, 1, 0));
}

#[test]
fn only_a_total_order_counts_as_one() {
    let (_, space) = office();
    assert!(space.is_ordered(1) && !space.is_ordered(0));
    let partial = OFFICE.replace("axiom before(X, Y) | X = Y | before(Y, X)", "");
    assert!(
        !Space::new(&pyv_model::analyze(&partial).model.unwrap().system, &Cancel::default()).unwrap().is_ordered(1)
    );
}

#[test]
fn stopped_grounding_gives_no_answer() {
    let (model, cancel) = (office().0, Cancel::default());
    let space = Space::new(&model.system, &cancel).unwrap();
    cancel.cancel();
    let began = Ticks::now();
    let mut query = Unrolling::new(&space, vec![2, 60], 0);
    // A constraint is missing, so a model would be no model.
    assert_eq!(query.solve(&[], &Cancel::default()), None);
    assert!(began.elapsed() < Ticks::millions(5), "{:?}", began.elapsed());
}

#[test]
fn hard_axioms_do_not_hold_up_the_search_for_orders() {
    let pigeons = (0..15).map(|pigeon| format!("({})", (0..14).map(|hole| format!("in{pigeon}_{hole}")).join(" | ")));
    let pairs = (0..15).tuple_combinations().cartesian_product(0..14);
    let alone = pairs.map(|((first, second), hole)| format!("axiom !(in{first}_{hole} & in{second}_{hole})\n"));
    let symbols =
        (0..15).cartesian_product(0..14).map(|(pigeon, hole)| format!("immutable relation in{pigeon}_{hole}\n"));
    let source = format!("{OFFICE} {} axiom {}", symbols.chain(alone).join(""), pigeons.format(" & "));
    let (model, began) = (pyv_model::analyze(&source).model.unwrap(), Ticks::now());
    assert!(!Space::new(&model.system, &Cancel::default()).unwrap().is_ordered(1));
    assert!((Ticks::millions(100)..Ticks::millions(1000)).contains(&began.elapsed()), "{:?}", began.elapsed());
}

#[test]
fn the_size_of_a_formula_counts_its_evaluation_too() {
    let (model, space) = office();
    let nested = (0..40).fold("C".to_owned(), |inner, _| format!("boss({inner})"));
    let formula = space.compile(&model.parse_formula(&format!("busy({nested})")).unwrap()).unwrap();
    assert!(formula.ground_size(&[2, 2]) > 1e9);
}

const SIGNAL: &str = "sort colour sort lamp
    immutable constant red: colour immutable constant amber: colour immutable constant green: colour
    immutable constant favourite: colour axiom favourite != red
    axiom distinct(green, red, amber)
    mutable function shows(lamp): colour
    init shows(L) = red
    transition change(l: lamp, c: colour) modifies shows
      c != shows(l) & new(shows(L)) = if L = l then c else shows(L)";

#[test]
fn an_enumeration_is_recognised_with_or_without_the_axiom_that_closes_it() {
    let enumeration = |source: &str| {
        let system = &pyv_model::analyze(source).model.unwrap().system;
        let space = Space::new(system, &Cancel::default()).unwrap();
        (space.enumerations[0].values.clone(), space.fit(&[1, 1]), space.fit(&[5, 5]))
    };
    assert_eq!(enumeration(SIGNAL), (vec![0, 1, 2], vec![3, 1], vec![5, 5]));
    let closed = format!("{SIGNAL} axiom C = red | amber = C | C = green");
    assert_eq!(enumeration(&closed), (vec![0, 1, 2], vec![3, 1], vec![3, 5]));
    // Some of these may be equal, so neither the count nor the elements are known.
    let vague = closed.replace("distinct(green, red, amber)", "red != green");
    assert_eq!(enumeration(&vague), (vec![], vec![1, 1], vec![5, 5]));
}

#[test]
fn the_values_of_an_enumeration_mean_what_their_constants_do() {
    let (model, cancel) = (pyv_model::analyze(SIGNAL).model.unwrap(), Cancel::default());
    let space = Space::new(&model.system, &cancel).unwrap();
    for (text, colours) in
        [("exists L. shows(L) = favourite", 3), ("exists L. distinct(shows(L), red, amber, green)", 4)]
    {
        let (term, mut query) = (model.parse_formula(text).unwrap(), Unrolling::from_initial(&space, vec![5, 2]));
        query.add_step();
        let mut assumptions = vec![query.assume(&space.compile(&term).unwrap(), 1)];
        assert_eq!(query.solve(&assumptions, &cancel), Some(true));
        query.shrink_sorts(&mut assumptions, &cancel);
        let trace = space.trace(&query.states(), &cancel).unwrap();
        assert_eq!(trace.states[0].sizes, [colours, 1]);
        assert_eq!(model.system.replay_violation(&trace, &term.negate(), &cancel), Ok(()));
    }
}
