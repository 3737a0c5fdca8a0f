//! Simple facts about states, by which a search can tell a rare state from a common one.

use crate::{Block, Lanes, Space, Truth, work};

/// Where each fact holds. A fact says that two columns of the tables have an element in common, or
/// that one has an element that the other lacks, or that they have different elements (for an
/// ordered sort, that the first has a smaller one). The list has the same meaning for every block.
pub fn facts(space: &Space, block: &Block) -> Vec<Lanes> {
    let layout = &block.layout;
    let mut columns: Vec<Vec<Vec<Lanes>>> = vec![Vec::new(); layout.sizes.len()];
    let mut facts = Vec::new();
    for (index, table) in space.tables().iter().enumerate() {
        let bits = &block.bits[layout.bits(index)];
        facts.extend(bits.first().filter(|_| table.sorts.is_empty()));
        for (&sort, &stride) in table.sorts.iter().zip(&layout.strides[index]) {
            let mut column = vec![Lanes::NONE; layout.sizes[sort]];
            for (chunk, element) in bits.chunks(stride).zip((0..layout.sizes[sort]).cycle()) {
                column[element] = chunk.iter().fold(column[element], |any, &bit| any | bit);
            }
            columns[sort].push(column);
        }
    }
    for (sort, columns) in columns.iter().enumerate() {
        for (first, second) in columns.iter().flat_map(|first| columns.iter().map(move |second| (first, second))) {
            let [mut common, mut lacking, mut below, mut above, mut had_first, mut had_second] = [Lanes::NONE; 6];
            for (&a, &b) in first.iter().zip(second) {
                (common, lacking) = (common | a & b, lacking | a & !b);
                (below, above) = (below | had_first & b, above | had_second & a);
                (had_first, had_second) = (had_first | a, had_second | b);
            }
            facts.extend([common, lacking, if space.is_ordered(sort) { below } else { below | above }]);
        }
    }
    (work::TUPLE * (block.bits.len() + facts.len())).spend();
    facts
}
