//! Draws varied initial states of one size.

use std::ops::Range;
use std::sync::Arc;

use pyv_logic::Cancel;

use crate::{Block, Lanes, Lit, Space, State, Truth, Unrolling};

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
    let mut states = vec![query.state(0)];
    let mut now = query.agrees(0, &states[0], |_| true);
    let mut free: Vec<usize> = (0..now.len()).filter(|&bit| !query.is_fixed(now[bit])).collect();
    for _ in 1..count {
        // A walk: flip a few bits, and keep as many of the others as fit.
        rng.shuffle(&mut free);
        let flips = rng.usize(1..=FLIPS.max(free.len() / 2));
        let mut wishes: Vec<Lit> =
            free.iter().enumerate().map(|(rank, &bit)| if rank < flips { !now[bit] } else { now[bit] }).collect();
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

/// Makes initial states of one size differ, by changes of one cell that keep them initial.
/// It is far cheaper than asking the solver for each, but cannot change two cells that go together.
pub struct Mutator<'a> {
    space: &'a Space,
    /// The table and the bits of each cell that is worth changing.
    cells: Vec<(usize, Range<usize>)>,
}

impl<'a> Mutator<'a> {
    /// It changes the rigid tables, and any other cell in which the lanes of `initial` differ.
    pub fn new(space: &'a Space, initial: &Block) -> Self {
        let is_order = |table: usize| space.orders.iter().flatten().any(|it| it.table == table);
        let tables = space.tables().iter().enumerate().filter(|(index, it)| it.names.is_none() && !is_order(*index));
        let cells = tables.flat_map(|(index, table)| {
            let width = table.width(&initial.layout);
            initial.layout.bits(index).step_by(width).map(move |first| (index, first..first + width))
        });
        let varies = |bits: &Range<usize>| initial.bits[bits.clone()].iter().any(|&it| it.any() && (!it).any());
        Self { space, cells: cells.filter(|(table, bits)| space.is_rigid(*table) || varies(bits)).collect() }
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
        let (table, bits) = self.cells[rng.usize(..self.cells.len())].clone();
        let (old, value) = (block.bits[bits.clone()].to_vec(), rng.usize(bits.clone()));
        let is_function = self.space.tables[table].is_function;
        for bit in bits.clone() {
            block.bits[bit] = if is_function { Lanes::splat(bit == value) } else { !block.bits[bit] };
        }
        let constraints = self.space.initial_conjuncts.iter().filter(|(reads, _)| reads.contains(&table));
        let is_kept = constraints.fold(lanes, |kept, (_, it)| kept & it.holds(block));
        block.bits[bits].iter_mut().zip(old).for_each(|(new, old)| *new = is_kept.select(*new, old));
    }
}
