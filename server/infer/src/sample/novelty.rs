//! Search that goes on from the most *novel* states, as in Lipovetzky and Geffner, *Width and Serialization of Classical
//! Planning Problems* (ECAI 2012). Here a state is novel if a few of its elements see what few have seen before.
//!
//! A random execution seldom keeps one party waiting at a given line while another goes a long way. This search does so
//! for every line, and its samples have few repeats. Its runs also build the logs and other values that steps ask for.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use fastrand::Rng;
use pyv_finite::{Block, LANES, Lanes, Layout, Simulator, Space, Spares, State, View};

use super::explore::Exploration;
use super::run::{Run, Sample, Start};
use crate::tuning;

pub struct NoveltySearch {
    pub sizes: Vec<usize>,
    /// Made for the first run.
    simulator: Option<Arc<Simulator>>,
    /// The oldest first.
    views: VecDeque<View>,
    /// The states that no run has started from, by the number of binary digits in the sightings of their rarest outlook.
    open: BTreeMap<u32, VecDeque<Lane>>,
    /// The novel states: whole blocks of them, and those that do not fill one yet.
    packed: Vec<Arc<Snapshot>>,
    unpacked: Vec<Lane>,
    rounds: usize,
}

/// A block of a run, and the elements that can still be built there.
struct Snapshot {
    sample: Sample,
    spares: Spares,
}

/// One of its states.
type Lane = (Arc<Snapshot>, usize);

impl NoveltySearch {
    pub fn new(sizes: Vec<usize>) -> Self {
        let (views, open, packed, unpacked) = Default::default();
        Self { sizes, simulator: None, views, open, packed, unpacked, rounds: 0 }
    }

    pub fn is_spent(&self) -> bool {
        self.rounds >= tuning::NOVELTY_ROUNDS
    }

    /// Some runs, under one new view. Gives blocks of novel states, and the first that breaks a goal.
    pub fn round(&mut self, exploration: &mut Exploration) -> Vec<Sample> {
        let (runner, wants_fresh) = (exploration.runner, self.rounds.is_multiple_of(tuning::ROUNDS_PER_FRESH_START));
        self.rounds += 1;
        let mut violation = None;
        for index in (0..tuning::RUNS_PER_ROUND).take_while(|_| !runner.cancel.is_stopped()) {
            let is_first = index == 0;
            let run =
                if is_first && wants_fresh { self.start_afresh(exploration) } else { self.go_on(exploration.rng) };
            let Some(run) = run else { continue };
            if is_first {
                self.renew_views(&runner.space, &run.first.layout, exploration.rng);
            }
            let samples = self.follow(&run);
            violation = violation.or_else(|| samples.into_iter().find(|it| runner.breaks_a_goal(it)));
        }
        violation.into_iter().chain(self.pack(exploration.rng)).collect()
    }

    /// `None` if these sizes have no initial state.
    fn start_afresh(&mut self, exploration: &mut Exploration) -> Option<Arc<Run>> {
        let (space, states) = (&exploration.runner.space, Some(exploration.starts()).filter(|it| !it.is_empty())?);
        let first = Arc::new(Block::repeat(&states));
        let simulator = self.simulator.get_or_insert_with(|| Simulator::thorough(space, &first.layout).into()).clone();
        let (spares, start) = (Spares::at_first(space, &first), Start::Resumed(Vec::new()));
        Some(Arc::new(Run { simulator, seed: exploration.rng.u64(..), first, spares, start }))
    }

    /// From the most novel states that are open. Where messages pile up those are dead ends, so from earlier ones too.
    fn go_on(&mut self, rng: &mut Rng) -> Option<Arc<Run>> {
        let earlier = |_| Some((rng.choice(&self.packed)?.clone(), rng.usize(..LANES)));
        let earlier: Vec<Lane> = (0..tuning::REVISITING_LANES).filter_map(earlier).collect();
        let open = self.open.values_mut().flat_map(|it| std::iter::from_fn(|| it.pop_front()));
        let lanes: Vec<Lane> = earlier.into_iter().chain(open).take(LANES).collect();
        (!lanes.is_empty()).then(|| resume(&lanes, rng))
    }

    /// No few views show all that a lemma could see, so the oldest gives way to a new one.
    fn renew_views(&mut self, space: &Space, layout: &Layout, rng: &mut Rng) {
        self.views.pop_front();
        while self.views.len() < tuning::VIEWS {
            let mut view = View::random(space, layout, rng);
            self.packed.iter().for_each(|it| view.observe(&it.sample.block, &mut [0; LANES]));
            self.views.push_back(view);
        }
    }

    /// Observes the block after each sweep, and gives them all.
    fn follow(&mut self, run: &Arc<Run>) -> Vec<Sample> {
        let (mut executions, mut before) = (run.executions(), run.first.clone());
        let sweep = |sweeps: usize| {
            let sample = Sample { block: Arc::new(executions.sweep().clone()), run: run.clone(), sweeps };
            let moved = sample.block.differs_from(&before);
            before = sample.block.clone();
            self.observe(&Arc::new(Snapshot { sample: sample.clone(), spares: executions.spares().clone() }), moved);
            sample
        };
        (1..=tuning::NOVELTY_SWEEPS).map(sweep).collect()
    }

    fn observe(&mut self, snapshot: &Arc<Snapshot>, moved: Lanes) {
        let mut sightings = [u16::MAX; LANES];
        self.views.iter_mut().for_each(|it| it.observe(&snapshot.sample.block, &mut sightings));
        for (lane, sightings) in sightings.into_iter().enumerate().filter(|&(lane, _)| moved.get(lane)) {
            self.unpacked.extend((sightings < tuning::NOVEL_SIGHTINGS).then(|| (snapshot.clone(), lane)));
            let open = self.open.entry(u16::BITS - sightings.leading_zeros()).or_default();
            open.push_back((snapshot.clone(), lane));
            open.drain(..open.len().saturating_sub(tuning::FRONTIER_STATES));
        }
    }

    /// As many new blocks as the novel states fill. Each is the start of a run that is never made.
    fn pack(&mut self, rng: &mut Rng) -> Vec<Sample> {
        let rest = self.unpacked.split_off(self.unpacked.len() / LANES * LANES);
        let block = |lanes: &[Lane]| {
            let run = resume(lanes, rng);
            let (spares, sample) = (run.spares.clone(), Sample { block: run.first.clone(), run, sweeps: 0 });
            self.packed.push(Arc::new(Snapshot { sample: sample.clone(), spares }));
            sample
        };
        std::mem::replace(&mut self.unpacked, rest).chunks(LANES).map(block).collect()
    }
}

/// A run that starts from these states, of which there must be some.
fn resume(lanes: &[Lane], rng: &mut Rng) -> Arc<Run> {
    let states: Vec<State> = lanes.iter().map(|(it, lane)| it.sample.block.lane(*lane)).collect();
    let places = lanes.iter().cycle().take(LANES).map(|(it, lane)| Some(it.sample.place(*lane)));
    let spares: Vec<(&Spares, usize)> = lanes.iter().map(|(it, lane)| (&it.spares, *lane)).collect();
    Arc::new(Run {
        simulator: lanes[0].0.sample.run.simulator.clone(),
        seed: rng.u64(..),
        first: Arc::new(Block::repeat(&states)),
        spares: Spares::repeat(&spares),
        start: Start::Resumed(places.collect()),
    })
}

#[cfg(test)]
mod tests {
    use pyv_check::replay_violation;
    use pyv_logic::Cancel;

    use super::*;
    use crate::fixtures::Fixture;
    use crate::sample::Pool;

    /// Walkers go round twelve lines.
    fn circuit() -> Fixture {
        let lines: Vec<String> = (0..12).map(|it| format!("k{it}")).collect();
        let constants: String = lines.iter().map(|it| format!("immutable constant {it}: line\n")).collect();
        let step = |from: usize| {
            format!(
                "transition leave{from}(w: walker) modifies at at(w) = k{from} & new(at(W)) = if W = w then k{} else at(W)\n",
                (from + 1) % 12
            )
        };
        Fixture::new(&format!(
            "sort walker sort line {constants} axiom distinct({}) axiom X = {}
             mutable function at(walker): line init at(W) = k0 {} safety at(W) = at(W)",
            lines.join(", "),
            lines.join(" | X = "),
            (0..12).map(step).collect::<String>(),
        ))
    }

    #[test]
    fn a_few_blocks_show_every_pair_of_lines_and_the_flow_between_them() {
        let fixture = circuit();
        let pool = Pool::new(&fixture.space, Vec::new(), &Cancel::default());
        let mut rng = Rng::with_seed(0);
        let samples: Vec<Sample> = (0..2).flat_map(|_| pool.seek_novelty(&mut rng)).collect();
        assert!(samples.len() <= 16, "{}", samples.len());
        for (first, second) in itertools::iproduct!(0..12, 0..12) {
            let apart = fixture.lemma(&format!("at(A) = k{first} & at(B) = k{second} -> A = B"));
            assert!(samples.iter().any(|it| it.breaks(&apart).is_some()), "{first} {second}");
        }
        // One sweep misses some transitions.
        (0..8).for_each(|_| pool.trace_flow(&samples, &mut rng));
        let (table, flow) = (fixture.space.system.signature.find_symbol("at").unwrap(), pool.flow.lock().unwrap());
        assert_eq!(flow.leading_to(table, 4, &[0, 2, 3, 4, 5, 6]), [4, 3, 2]);
    }

    #[test]
    fn a_bug_that_takes_several_built_values_is_found_and_replays() {
        let ledger = include_str!("../../../../examples/benchmark/ledger.pyv");
        let fixture = Fixture::new(ledger);
        let goal =
            fixture.lemma("!(distinct(A, B, C) & confirmed(S, A) & confirmed(S, B) & confirmed(S, C) & S != primary)");
        let (cancel, mut rng) = (Cancel::default(), Rng::with_seed(0));
        let pool = Pool::new(&fixture.space, vec![goal.clone()], &cancel);
        let mut samples = (0..tuning::NOVELTY_ROUNDS).flat_map(|_| pool.seek_novelty(&mut rng));
        let path = samples.find_map(|it| Some(it.place(it.breaks(&goal)?).path())).unwrap();
        let trace = fixture.space.trace(&path, &cancel).unwrap();
        assert!(replay_violation(&fixture.space.system, &trace, &goal.term, &cancel).is_ok());
    }
}
