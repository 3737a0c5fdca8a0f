//! Simulation that builds values, judged by the plain evaluator.

use std::sync::Arc;

use pyv_finite::{Block, LANES, Simulator, Space, Spares, Truth, initial_states};
use pyv_logic::Cancel;
use pyv_model::Model;

const LEDGER: &str = include_str!("../../../examples/benchmark/ledger.pyv");
/// Servers, ledgers, pages and entries.
const SIZES: [usize; 4] = [2, 7, 3, 3];
const SWEEPS: usize = 16;

fn compile(source: &str) -> (Arc<Model>, Arc<Space>) {
    let analysis = pyv_model::analyze(source);
    let model = analysis.model.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics));
    let space = Space::new(&model.system, &Cancel::default()).unwrap();
    (model, space)
}

fn first_block(space: &Arc<Space>) -> Block {
    Block::repeat(&initial_states(space, &SIZES, None, 16, &mut fastrand::Rng::with_seed(1), &Cancel::default()))
}

#[test]
fn only_a_sort_whose_rows_no_step_quantifies_over_is_built() {
    let built = |source: &str| {
        let space = compile(source).1;
        (0..SIZES.len()).filter(|&it| space.can_build(it)).collect::<Vec<_>>()
    };
    assert_eq!(built(LEDGER), [1]);
    let audit =
        "transition audit(p: page, e: entry) modifies published (forall L. !has(L, p, e)) & !new(published(P, E))";
    for reader in [audit, "init exists L, P, E. has(L, P, E)", "immutable function parent(ledger): ledger"] {
        assert_eq!(built(&format!("{LEDGER}\n{reader}")), [0; 0], "{reader}");
    }
}

#[test]
fn it_fills_ledgers_that_no_random_universe_has() {
    let (model, space) = compile(LEDGER);
    let (first, full) = (first_block(&space), model.parse_formula("exists E. has(kept(primary), P, E)").unwrap());
    let (simulator, full) = (Simulator::thorough(&space, &first.layout), space.compile(&full).unwrap());
    let filled = |spares: Spares| {
        let mut run = simulator.run(first.clone(), 7).with_spares(spares);
        (0..SWEEPS).map(|_| full.holds(run.sweep())).last().unwrap()
    };
    assert!(!filled(Spares::default()).any());
    assert!(filled(Spares::at_first(&space, &first)).count() > LANES / 8);
}

#[test]
fn an_execution_replays_in_the_universe_that_it_ends_in() {
    // One step reads a ledger and keeps no trace of it, and one axiom leaves a choice of several rows.
    let more = "immutable relation signed(ledger) immutable relation sealed(ledger) immutable relation dated(ledger)
        immutable relation lax mutable relation shown(page, entry) init !shown(P, E)
        axiom lax | signed(L) & dated(L) | sealed(L) & !dated(L)
        transition show(l: ledger, p: page, e: entry) modifies shown
          has(l, p, e) & (new(shown(P, E)) <-> shown(P, E) | P = p & E = e)";
    for source in [LEDGER.to_string(), format!("{LEDGER}\n{more}")] {
        let (model, space) = compile(&source);
        let first = first_block(&space);
        let (simulator, spares) = (Simulator::thorough(&space, &first.layout), Spares::at_first(&space, &first));
        let mut rebuilt = 0;
        for lane in (0..LANES).step_by(16) {
            let mut path = simulator.run(first.clone(), 7).with_spares(spares.clone()).replay(SWEEPS, lane);
            simulator.settle(&mut path);
            rebuilt += usize::from(path[0] != first.lane(lane));
            let trace = space.trace(&path, &Cancel::default()).unwrap();
            assert_eq!(model.system.replay_steps(&trace, &Cancel::default()), Ok(()));
        }
        assert!(rebuilt > 0);
    }
}

#[test]
fn looking_ahead_finds_the_one_message_among_thousands() {
    let (_, space) = compile(
        "sort s immutable constant a: s mutable relation message(s, s, s, s, s, s) mutable relation read
         init (message(A, B, C, D, E, F) <-> A = a & B = a & C = a & D = a & E = a & F = a) & !read
         transition receive(p: s, q: s, r: s, t: s, u: s, v: s) modifies read message(p, q, r, t, u, v) & new(read)",
    );
    let states = initial_states(&space, &[4], None, 1, &mut fastrand::Rng::with_seed(1), &Cancel::default());
    let first = Block::repeat(&states);
    let readers = |simulator: Simulator| simulator.run(first.clone(), 7).sweep().differs_from(&first).count();
    assert!(readers(Simulator::new(&space, &first.layout)) < LANES / 32);
    assert!(readers(Simulator::thorough(&space, &first.layout)) > LANES / 4);
}
