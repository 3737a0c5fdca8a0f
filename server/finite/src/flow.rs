//! The control flow that executions have shown: which value a function into an enumeration has had one step before another.
//!
//! A solver could list the edges too, but would add those from unreachable states, where a model may allow anything.

use std::collections::BTreeSet;

use crate::{Block, Lanes, Space, Truth, work};

#[derive(Default)]
pub struct ControlFlow {
    /// A table, a value that it has taken, and the value that it had before.
    edges: BTreeSet<(usize, usize, usize)>,
}

impl ControlFlow {
    /// Each lane of `after` is at most one step on from that of `before`.
    pub(crate) fn observe(&mut self, space: &Space, before: &Block, after: &Block) {
        for table in space.location_tables() {
            let (bits, width) = (before.layout.bits(table), space.tables[table].width(&before.layout));
            (work::TUPLE * bits.len()).spend();
            for (old, new) in before.bits[bits.clone()].chunks(width).zip(after.bits[bits].chunks(width)) {
                let entered = old.iter().zip(new).map(|(&old, &new)| new & !old).enumerate();
                for (to, lanes) in entered.filter(|(_, lanes): &(usize, Lanes)| lanes.any()) {
                    self.edges
                        .extend((0..width).filter(|&from| (old[from] & lanes).any()).map(|from| (table, to, from)));
                }
            }
        }
    }

    /// `target`, and the values from which the table can get there through those of `within` alone.
    pub fn leading_to(&self, table: usize, target: usize, within: &[usize]) -> Vec<usize> {
        let (mut found, mut next) = (vec![target], 0);
        while let Some(&to) = found.get(next) {
            let is_new_source = |&&from: &&usize| self.edges.contains(&(table, to, from)) && !found.contains(&from);
            found.extend(within.iter().filter(is_new_source).copied().collect::<Vec<_>>());
            next += 1;
        }
        found
    }
}
