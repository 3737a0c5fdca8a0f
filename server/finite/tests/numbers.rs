//! Integers in small universes, judged by the plain evaluator.

use std::collections::BTreeSet;
use std::sync::Arc;

use pyv_finite::{Block, LANES, Lens, Simulator, Space, Unrolling, initial_states};
use pyv_logic::{Cancel, Definition, Term, holds};
use pyv_model::Model;

/// Each transition gives its number a value in another way.
const TANKS: &str = "
sort tank
immutable function size(tank): int
axiom size(T) > 1
mutable function level(tank): int
immutable constant main: tank
mutable constant now: int
init level(T) = size(T) & now = 0

transition pour(from: tank, to: tank, amount: int) modifies level
  from != to & 0 < amount & amount <= level(from)
  & new(level(T)) = level(T) + (if T = to then amount else if T = from then 0 - amount else 0)
transition wait() modifies now
  new(now) > now & new(now) < now + 3
transition even_out(other: tank) modifies level
  other != main & new(level(main)) + new(level(other)) = level(main) + level(other) + 1
  & (T != main & T != other -> new(level(T)) = level(T))
transition square() modifies now
  exists root: int. root > 1 & root < 4 & now <= root & new(now) = 0 - root * root
";

const FORMULAS: [&str; 5] = [
    "level(T) <= size(T)",
    "level(main) - 2 * now = 1 | now >= 2",
    "exists T. level(T) * now > size(main) + 1",
    "level(A) < level(B) -> size(A) != size(B)",
    "exists K:int. level(main) = K + K",
];

fn tanks() -> (Arc<Model>, Arc<Space>, Block) {
    let model = pyv_model::analyze(TANKS).model.unwrap();
    let space = Space::new(&model.system, &Cancel::default()).unwrap();
    let states = initial_states(&space, &[3, 6], None, 16, &mut fastrand::Rng::with_seed(1), &Cancel::default());
    (model, space, Block::repeat(&states))
}

#[test]
fn simulated_executions_replay_and_take_every_transition() {
    let (model, space, first) = tanks();
    let (simulator, mut taken) = (Simulator::new(&space, &first.layout), BTreeSet::new());
    for lane in (0..LANES).step_by(32) {
        let mut trace = space.trace(&simulator.run(first.clone(), 7).replay(12, lane), &Cancel::default()).unwrap();
        taken.extend(trace.steps.iter().map(|step| step.transition));
        // The plain evaluator cannot judge the quantifier of `square`.
        trace.steps.truncate(trace.steps.iter().take_while(|it| it.transition != 3).count());
        trace.states.truncate(trace.steps.len() + 1);
        assert_eq!(model.system.replay_steps(&trace, &Cancel::default()), Ok(()));
    }
    assert_eq!(taken.len(), model.system.transitions.len());
}

#[test]
fn a_block_and_its_view_evaluate_as_their_states_do() {
    let (model, space, first) = tanks();
    let simulator = Simulator::new(&space, &first.layout);
    let mut run = simulator.run(first, 3);
    let block = (0..3).map(|_| run.sweep().clone()).last().unwrap();
    for text in FORMULAS {
        let term = model.parse_formula(text).unwrap();
        let lanes = space.compile(&term).unwrap().holds(&block);
        let atom = Definition { name: String::new(), parameters: Vec::new(), body: term.clone() };
        assert_eq!(Lens::new(&space, &[atom]).unwrap().view(&block).bits.last(), Some(&lanes));
        assert!((1..LANES).contains(&lanes.count()), "{text}");
        for lane in 0..LANES {
            let state = [space.structure(&block.lane(lane))];
            let is_even = state[0].tables[1][state[0].tables[2][0] as usize] % 2 == 0;
            let expected = holds(&model.system.signature, &state, &term, &Cancel::default()).unwrap_or(is_even);
            assert_eq!(lanes.get(lane), expected, "{text}");
        }
    }
}

#[test]
fn a_shrunk_model_has_its_numbers_near_zero() {
    let ((model, space, _), cancel) = (tanks(), Cancel::default());
    let wanted: Term = model.parse_formula("now + 20 < 0 & level(main) > size(main) + 8").unwrap();
    let mut query = Unrolling::new(&space, vec![3, 9], 0);
    let mut assumptions = vec![query.assume(&space.compile(&wanted).unwrap(), 0)];
    assert_eq!(query.solve(&assumptions, &cancel), Some(true));
    query.shrink(&mut assumptions, &cancel);
    assert_eq!(space.structure(&query.state(0)).tables, [[2], [11], [0], [-21]]);
}
