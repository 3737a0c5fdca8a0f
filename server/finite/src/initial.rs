//! Draws varied initial states of one size.

use std::ops::Range;
use std::sync::Arc;

use pyv_logic::Cancel;

use crate::guess::{Guesser, first_guess};
use crate::words::digit_of;
use crate::{Block, Lanes, Lit, Space, State, Table, Truth, Unrolling};

/// How many bits each draw tries to change. The solver keeps the others where it can.
const FLIPS: usize = 8;
/// Enough to change each cell of a small universe twice, while a large one stays cheap.
const MAX_CHANGES: usize = 200;
/// Each is made in one lane of sixteen.
const NUDGES: usize = 32;

/// Up to `count` different initial states of exactly these sizes. With `like`, they all have its rigid tables.
pub fn initial_states(
    space: &Arc<Space>,
    sizes: &[usize],
    like: Option<&State>,
    count: usize,
    rng: &mut fastrand::Rng,
    cancel: &Cancel,
) -> Vec<State> {
    let is_given = |table: usize| like.is_some() && space.is_rigid(table);
    let mut query = Unrolling::from_initial(space, sizes.to_vec());
    let mut given = query.has_sizes(sizes);
    given.extend(like.into_iter().flat_map(|state| query.agrees(0, state, is_given)).collect::<Vec<_>>());
    given.into_iter().for_each(|lit| query.retire(!lit));
    if query.solve(&[], cancel) != Some(true) {
        return Vec::new();
    }
    query.shrink_numbers(&mut Vec::new(), cancel);
    let mut states = vec![query.state(0)];
    let mut now = query.agrees(0, &states[0], |_| true);
    let digits = digits(space, &states[0]);
    let mut free: Vec<usize> = (0..now.len()).filter(|&bit| !query.is_fixed(now[bit])).collect();
    for _ in 1..count {
        // A walk: flip a few bits, and keep as many of the others as fit.
        rng.shuffle(&mut free);
        let flips = rng.usize(1..=FLIPS.max(free.len() / 2));
        let plain = free.iter().filter(|&&bit| digits[bit].is_none()).enumerate();
        let mut wishes: Vec<Lit> = plain.map(|(rank, &bit)| if rank < flips { !now[bit] } else { now[bit] }).collect();
        wishes.splice(..0, small_numbers(space, &digits, &free, &now, rng));
        while query.solve(&wishes, cancel) == Some(false) {
            let core = query.core();
            let Some(last) = wishes.iter().rposition(|wish| core.contains(wish)) else {
                break;
            };
            wishes.remove(last);
        }
        let state = query.state(0);
        now = query.agrees(0, &state, |_| true);
        free.retain(|&bit| !query.is_fixed(now[bit]));
        if !states.contains(&state) {
            states.push(state);
        }
        if free.is_empty() || cancel.is_stopped() {
            break;
        }
    }
    states
}

/// For each bit of a state that is a digit, its position.
fn digits(space: &Space, state: &State) -> Vec<Option<usize>> {
    let of_table = |(index, table): (usize, &Table)| {
        let (is_number, width) = (table.is_number, table.width(&state.layout));
        (0..state.layout.bits(index).len()).map(move |bit| is_number.then_some(bit % width))
    };
    space.tables().iter().enumerate().flat_map(of_table).collect()
}

/// The wishes that give each number a likely value. High digits come first, so that a compromise is near that value.
fn small_numbers(
    space: &Space,
    digits: &[Option<usize>],
    free: &[usize],
    lits: &[Lit],
    rng: &mut fastrand::Rng,
) -> Vec<Lit> {
    let Some(numbers) = &space.numbers else {
        return Vec::new();
    };
    let values: Vec<_> =
        digits.iter().map(|&it| (it == Some(0)).then(|| first_guess(&numbers.literals, rng))).collect();
    let wish = |&bit: &usize| {
        let (digit, variable) = (digits[bit]?, lits[bit].var());
        Some((digit, variable.lit(!digit_of(values[bit - digit]?, digit))))
    };
    let mut wishes: Vec<(usize, Lit)> = free.iter().filter_map(wish).collect();
    wishes.sort_by_key(|(digit, _)| std::cmp::Reverse(*digit));
    wishes.into_iter().map(|(_, lit)| lit).collect()
}

/// Makes initial states of one size differ, by changes of one cell that keep them initial.
/// It is far cheaper than asking the solver for each, but cannot change two cells that go together.
pub struct Mutator<'a> {
    space: &'a Space,
    /// The table and the bits of each cell that is worth changing.
    cells: Vec<(usize, Range<usize>)>,
    guesser: Guesser,
}

impl<'a> Mutator<'a> {
    /// It changes the rigid tables, and any other cell in which the lanes of `initial` differ.
    pub fn new(space: &'a Space, initial: &Block) -> Self {
        let tables =
            space.tables().iter().enumerate().filter(|(index, it)| it.names.is_none() && !space.is_order(*index));
        let cells = tables.flat_map(|(index, table)| {
            let width = table.width(&initial.layout);
            initial.layout.bits(index).step_by(width).map(move |first| (index, first..first + width))
        });
        let varies = |bits: &Range<usize>| initial.bits[bits.clone()].iter().any(|&it| it.any() && (!it).any());
        let cells = cells.filter(|(table, bits)| space.is_rigid(*table) || varies(bits)).collect();
        Self { space, cells, guesser: Guesser::new(space, &initial.layout) }
    }

    /// Changes each cell about once in each lane.
    pub fn scramble(&self, block: &mut Block, rng: &mut fastrand::Rng) {
        (0..(2 * self.cells.len()).min(MAX_CHANGES)).for_each(|_| self.change(block, Lanes::random(rng), rng));
    }

    /// Changes about two cells in each lane.
    pub fn nudge(&self, block: &mut Block, rng: &mut fastrand::Rng) {
        for _ in 0..self.cells.len().min(NUDGES) {
            let one_in_sixteen = (0..4).fold(Lanes::ALL, |lanes, _| lanes & Lanes::random(rng));
            self.change(block, one_in_sixteen, rng);
        }
    }

    fn change(&self, block: &mut Block, lanes: Lanes, rng: &mut fastrand::Rng) {
        let Some(conjuncts) = self.space.initial_conjuncts() else {
            return;
        };
        let (table, bits) = self.cells[rng.usize(..self.cells.len())].clone();
        let (old, value) = (block.bits[bits.clone()].to_vec(), rng.usize(bits.clone()));
        let Table { is_function, is_number, .. } = self.space.tables[table];
        if is_number {
            let guess = self.guesser.guess(&block.bits, None, rng);
            block.bits[bits.clone()].copy_from_slice(&guess);
        } else {
            for bit in bits.clone() {
                block.bits[bit] = if is_function { Lanes::splat(bit == value) } else { !block.bits[bit] };
            }
        }
        let constraints = conjuncts.iter().filter(|(reads, _)| reads.contains(&table));
        let is_kept = constraints.fold(lanes, |kept, (_, it)| kept & it.holds(block));
        block.bits[bits].iter_mut().zip(old).for_each(|(new, old)| *new = is_kept.select(*new, old));
    }
}
