//! Random executions, a block of them at a time.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use pyv_logic::{Mutability, SortId};

use crate::action::Action;
use crate::circuit::Wire;
use crate::guess::Guesser;
use crate::manner::{Element, Manner};
use crate::step_program::{Cell, StepProgram};
use crate::{Block, ControlFlow, Lanes, Layout, Space, Spares, State, Truth, work};

/// How often one offer of a transition draws new arguments for the lanes in which it has not fired.
const MAX_TRIES: usize = 8;
/// After this many draws that change no lane, the transition is likely disabled in the rest.
const MAX_MISSES: usize = 2;

/// The transitions of a system, compiled for one size.
pub struct Simulator {
    programs: Vec<StepProgram>,
    /// For each transition, whether any run has taken it.
    has_fired: Vec<AtomicBool>,
    guesser: Guesser,
    /// For each transition, the programs that build an element.
    builders: Vec<Vec<BuildingProgram>>,
    /// The bits that those may change, though their tables are immutable.
    immutable: Vec<Range<usize>>,
}

struct BuildingProgram {
    element: Element,
    program: StepProgram,
}

impl Simulator {
    pub fn new(space: &Space, layout: &Layout) -> Self {
        Self::in_manner(space, layout, Manner::Plain)
    }

    /// One that is dearer to make, and better at meeting guards. It builds elements, in a run that has spares.
    pub fn thorough(space: &Space, layout: &Layout) -> Self {
        let sorts: Vec<SortId> = (0..space.enumerations.len()).filter(|&it| space.can_build(it)).collect();
        let builders = |action: &Action| {
            let builder = |element: Element| BuildingProgram {
                element,
                program: StepProgram::new(space, layout, action, Manner::Building(element)),
            };
            let held = sorts.iter().filter(|&&sort| action.holder_of(space, sort).is_some());
            held.flat_map(|&sort| (0..layout.sizes[sort]).map(move |it| (sort, it))).map(builder).collect()
        };
        Self {
            builders: space.actions.iter().map(builders).collect(),
            ..Self::in_manner(space, layout, Manner::LookingAhead)
        }
    }

    fn in_manner(space: &Space, layout: &Layout, manner: Manner) -> Self {
        let immutable = (0..space.tables().len()).filter(|&it| space.tables[it].mutability == Mutability::Immutable);
        Self {
            programs: space.actions.iter().map(|action| StepProgram::new(space, layout, action, manner)).collect(),
            has_fired: space.actions.iter().map(|_| AtomicBool::new(false)).collect(),
            guesser: Guesser::new(space, layout),
            builders: space.actions.iter().map(|_| Vec::new()).collect(),
            immutable: immutable.map(|it| layout.bits(it)).collect(),
        }
    }

    /// Gives each state of an execution the rows that were built by its end, and leaves out its stutters.
    pub fn settle(&self, execution: &mut Vec<State>) {
        if let Some((last, earlier)) = execution.split_last_mut() {
            for state in earlier {
                self.immutable.iter().for_each(|it| state.bits[it.clone()].copy_from_slice(&last.bits[it.clone()]));
            }
        }
        execution.dedup();
    }

    /// The transitions that no run has taken yet.
    pub fn unfired(&self) -> Vec<usize> {
        (0..self.programs.len()).filter(|&it| !self.has_fired[it].load(Ordering::Relaxed)).collect()
    }

    /// Starts an execution from each lane of `start`. The same seed gives the same executions.
    pub fn run(&self, start: Block, seed: u64) -> Run<'_> {
        let mut rng = fastrand::Rng::with_seed(seed);
        // Each execution has its own favourite transitions, so that rare ones are not crowded out in all.
        let habits = self.programs.iter().map(|_| [(); 3].map(|()| Lanes::random(&mut rng))).collect();
        let programs = self.programs.iter().chain(self.builders.iter().flatten().map(|it| &it.program));
        let values = vec![Lanes::ALL; programs.map(|it| it.values).max().unwrap_or(0)];
        Run {
            programs: &self.programs,
            builders: &self.builders,
            spares: Spares::default(),
            has_fired: &self.has_fired,
            guesser: &self.guesser,
            number: Vec::new(),
            states: start,
            habits,
            restless: Lanes::random(&mut rng),
            rng,
            values,
            operands: 0,
        }
    }

    /// Adds to `flow` what one sweep from `start` shows.
    pub fn trace_flow(&self, space: &Space, start: &Block, seed: u64, flow: &mut ControlFlow) {
        if space.location_tables().next().is_none() {
            return;
        }
        let mut before = start.clone();
        self.run(start.clone(), seed).sweep_watched(|after| {
            flow.observe(space, &before, after);
            before.bits.clone_from(&after.bits);
        });
    }
}

pub struct Run<'a> {
    programs: &'a [StepProgram],
    builders: &'a [Vec<BuildingProgram>],
    spares: Spares,
    has_fired: &'a [AtomicBool],
    guesser: &'a Guesser,
    /// The guess at the number whose digits are being filled in. It is empty until one of them has a choice.
    number: Vec<Lanes>,
    states: Block,
    /// For each transition, three masks. Each halves, or more, its chance in the lanes that it covers.
    habits: Vec<[Lanes; 3]>,
    /// The lanes in which a bit that a step leaves free may change.
    restless: Lanes,
    rng: fastrand::Rng,
    values: Vec<Lanes>,
    /// The operands evaluated since the work was last charged.
    operands: usize,
}

impl<'a> Run<'a> {
    /// Lets it build these elements, if its simulator can.
    pub fn with_spares(self, spares: Spares) -> Self {
        Self { spares, ..self }
    }

    /// The states of one lane from now on, over so many sweeps, without its stutters.
    pub fn replay(mut self, sweeps: usize, lane: usize) -> Vec<State> {
        let mut history = vec![self.states.lane(lane)];
        for _ in 0..sweeps {
            self.sweep_watched(|states| history.push(states.lane(lane)));
        }
        history.dedup();
        history
    }

    pub fn spares(&self) -> &Spares {
        &self.spares
    }

    /// Offers each transition once to some of the lanes.
    pub fn sweep(&mut self) -> &Block {
        self.sweep_watched(|_| {});
        &self.states
    }

    fn sweep_watched(&mut self, mut watch: impl FnMut(&Block)) {
        for _ in 0..self.programs.len() {
            let transition = self.rng.usize(..self.programs.len());
            let [a, b, c] = self.habits[transition];
            let mut waiting = (a | self.coin()) & (b | self.coin()) & (c | self.coin() & self.coin());
            // Without more tries, transitions whose arguments are easy to guess would race ahead.
            let mut misses = 0;
            for _ in 0..MAX_TRIES {
                let (program, able) = self.choose_program(transition);
                let changed = self.fire(transition, program, waiting & able);
                waiting = waiting & !changed;
                misses += usize::from(!changed.any());
                if misses == MAX_MISSES {
                    break;
                }
            }
            (work::PROGRAM_OPERAND * std::mem::take(&mut self.operands)).spend();
            watch(&self.states);
        }
    }

    /// The plain one, or as often one that builds an element. With the lanes that it may run in.
    fn choose_program(&mut self, transition: usize) -> (&'a StepProgram, Lanes) {
        let spare = |it: &BuildingProgram| self.spares.of(it.element);
        let able: Vec<&'a BuildingProgram> = self.builders[transition].iter().filter(|it| spare(it).any()).collect();
        match (!able.is_empty() && self.rng.bool()).then(|| able[self.rng.usize(..able.len())]) {
            Some(builder) => (&builder.program, spare(builder)),
            None => (&self.programs[transition], Lanes::ALL),
        }
    }

    /// Returns the lanes that changed.
    fn fire(&mut self, transition: usize, program: &StepProgram, mut alive: Lanes) -> Lanes {
        self.values[1..=self.states.bits.len()].copy_from_slice(&self.states.bits);
        (work::BIT * self.states.bits.len()).spend();
        let noise = self.restless & self.coin();
        for cell in &program.cells {
            self.evaluate(program, cell.gates.clone());
            alive = alive & self.fill(cell, alive, noise);
            if !alive.any() {
                return alive;
            }
        }
        self.has_fired[transition].store(true, Ordering::Relaxed);
        let mut changed = Lanes::NONE;
        for cell in &program.cells {
            if let Some(first) = cell.first_bit {
                for (bit, &output) in self.states.bits[first..].iter_mut().zip(&cell.outputs) {
                    let flips = alive & (self.values[output] ^ *bit);
                    (*bit, changed) = (*bit ^ flips, changed | flips);
                }
            }
        }
        for &(element, value) in if self.spares.is_empty() { &[][..] } else { &program.touches } {
            self.spares.use_up(element, changed & self.values[value]);
        }
        changed
    }

    fn coin(&mut self) -> Lanes {
        Lanes::random(&mut self.rng)
    }

    /// Gives the cell a value that its constraints allow. Returns the lanes that have one.
    fn fill(&mut self, cell: &Cell, alive: Lanes, noise: Lanes) -> Lanes {
        let (mut some, mut several) = (Lanes::NONE, Lanes::NONE);
        for &wire in &cell.allowed {
            let allowed = self.value(wire);
            (some, several) = (some | allowed, several | some & allowed);
        }
        self.operands += 3 * cell.allowed.len();
        let has_choice = (alive & several).any();
        if cell.digit == Some(0) {
            self.number.clear();
        }
        match cell.outputs[..] {
            [output] if has_choice && let Some(digit) = cell.digit => {
                if self.number.is_empty() {
                    let own = cell.first_bit.map(|bit| bit - digit);
                    self.number = self.guesser.guess(&self.states.bits, own, &mut self.rng);
                }
                self.values[output] = several.select(self.number[digit], self.value(cell.allowed[1]));
            }
            [output] if cell.is_bit && has_choice => {
                let coin = self.coin();
                let wish = cell.first_bit.map_or(coin, |bit| self.states.bits[bit] ^ noise & coin);
                self.values[output] = several.select(wish, self.value(cell.allowed[1]));
            }
            [output] if cell.is_bit => self.values[output] = self.value(cell.allowed[1]),
            _ if has_choice => {
                self.guess(cell, noise);
                self.move_to_allowed(cell);
            }
            _ => cell.outputs.iter().zip(&cell.allowed).for_each(|(&output, &it)| self.values[output] = self.value(it)),
        }
        some
    }

    /// Gives a cell of several values a first one: a random one for a parameter, mostly the old one for the state.
    fn guess(&mut self, cell: &Cell, noise: Lanes) {
        let (width, coin) = (cell.outputs.len(), self.coin());
        (work::PROGRAM_CHOICE * width).spend();
        let is_random = if cell.first_bit.is_some() { noise & coin } else { Lanes::ALL };
        let shift = self.rng.usize(..width);
        let mut rest = Lanes::ALL;
        for rank in 0..width {
            let index = (rank + shift) % width;
            let old = cell.first_bit.map_or(Lanes::NONE, |first| self.states.bits[first + index]);
            let drawn = match width - rank {
                1 => rest,
                2 | 3 => rest & self.coin(),
                _ => rest & self.coin() & self.coin(),
            };
            rest = rest & !drawn;
            self.values[cell.outputs[index]] = is_random.select(drawn, old);
        }
    }

    /// Moves each lane on to its next value that is allowed, round the end if need be.
    fn move_to_allowed(&mut self, cell: &Cell) {
        let mut moving = Lanes::NONE;
        for (&output, &allowed) in cell.outputs.iter().zip(&cell.allowed).cycle().take(2 * cell.outputs.len()) {
            let (here, allowed) = (self.values[output] | moving, self.value(allowed));
            (self.values[output], moving) = (here & allowed, here & !allowed);
        }
    }

    fn evaluate(&mut self, program: &StepProgram, gates: Range<usize>) {
        for gate in &program.gates[gates] {
            self.operands += gate.operands.len();
            let operands = program.operands[gate.operands.clone()].iter();
            self.values[gate.output] = operands.fold(Lanes::ALL, |all, &wire| all & self.value(wire));
        }
    }

    #[inline]
    fn value(&self, wire: Wire) -> Lanes {
        const FLIPS: [Lanes; 2] = [Lanes::ALL, Lanes::NONE];
        self.values[wire.gate()] ^ FLIPS[usize::from(wire.is_positive())]
    }
}
