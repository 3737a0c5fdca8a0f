//! A block of sampled states, which can tell how each of them was reached.

use std::sync::Arc;

use pyv_finite::{Block, Lanes, Simulator, Spares, State, Truth};

use crate::lemma::Lemma;

#[derive(Clone)]
pub struct Sample {
    pub block: Arc<Block>,
    pub run: Arc<Run>,
    pub sweeps: usize,
}

/// What it takes to repeat a run.
pub struct Run {
    pub simulator: Arc<Simulator>,
    pub seed: u64,
    pub first: Arc<Block>,
    /// Of the first block.
    pub spares: Spares,
    pub start: Start,
}

/// Where the lanes of a run's first block come from.
pub enum Start {
    /// Each from a place in an earlier run, or else it is initial.
    Resumed(Vec<Option<Place>>),
    /// In turn, the states of this execution.
    Reached(Vec<State>),
    /// From a state that no lemma of this epoch excludes.
    Presumed(Epoch),
}

/// The time for which one search of a race has one budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Epoch {
    pub search: usize,
    pub budget: usize,
}

#[derive(Clone)]
pub struct Place {
    run: Arc<Run>,
    sweeps: usize,
    lane: usize,
    /// The number of runs that lead here.
    pub generation: usize,
}

impl Sample {
    /// The epoch in which its states are presumed reachable, unless they really are.
    pub fn presumed_at(&self) -> Option<Epoch> {
        if let Start::Presumed(epoch) = self.run.start { Some(epoch) } else { None }
    }

    /// Whether lemmas must be true here in this epoch.
    pub fn counts_at(&self, epoch: Epoch) -> bool {
        self.presumed_at().is_none_or(|it| it == epoch)
    }

    /// A lane in which the lemma is false.
    pub fn breaks(&self, lemma: &Lemma) -> Option<usize> {
        (!lemma.formula.holds(&*self.block)).first()
    }

    pub fn state_that_breaks(&self, lemma: &Lemma) -> Option<State> {
        self.breaks(lemma).map(|lane| self.block.lane(lane))
    }

    /// For the log.
    pub fn source(&self) -> &'static str {
        match self.run.start {
            Start::Resumed(_) => "a random execution",
            Start::Reached(_) => "an execution that a solver found",
            Start::Presumed(_) => "a state presumed reachable",
        }
    }

    /// A lane that holds exactly `state`.
    pub fn find(&self, state: &State) -> Option<usize> {
        let pairs = (self.block.layout == state.layout).then(|| self.block.bits.iter().zip(&state.bits))?;
        pairs.fold(Lanes::ALL, |same, (lanes, &bit)| same & lanes.signed(bit)).first()
    }

    pub fn place(&self, lane: usize) -> Place {
        let generation = self.run.parent(lane).map_or(0, |it| it.generation) + 1;
        Place { run: self.run.clone(), sweeps: self.sweeps, lane, generation }
    }
}

impl Run {
    /// The same each time.
    pub fn executions(&self) -> pyv_finite::Run<'_> {
        self.simulator.run((*self.first).clone(), self.seed).with_spares(self.spares.clone())
    }

    fn parent(&self, lane: usize) -> Option<&Place> {
        if let Start::Resumed(places) = &self.start { places.get(lane)?.as_ref() } else { None }
    }
}

impl Place {
    /// The initial state that it was reached from.
    pub fn root(&self) -> State {
        match (&self.run.start, self.run.parent(self.lane)) {
            (Start::Reached(path), _) => path[0].clone(),
            (_, Some(parent)) => parent.root(),
            (_, None) => self.run.first.lane(self.lane),
        }
    }

    /// The execution that ends here.
    pub fn path(&self) -> Vec<State> {
        let Run { simulator, start, .. } = &*self.run;
        let mut path = match start {
            Start::Reached(path) => path[..self.lane % path.len()].to_vec(),
            _ => self.run.parent(self.lane).map(Place::path).unwrap_or_default(),
        };
        path.extend(self.run.executions().replay(self.sweeps, self.lane));
        simulator.settle(&mut path);
        path
    }
}
