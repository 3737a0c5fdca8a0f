//! Simple facts about states, by which a search can tell a rare state from a common one.

use pyv_logic::SortId;

use crate::{Block, Lanes, Space, Truth, work};

/// Where each fact holds. The list has the same meaning for every block.
///
/// A fact is about a flag, about one column of the tables, or about two: that they have an element in common, that one
/// has an element that the other lacks, or that they have different elements (for an ordered sort, that the first has
/// a smaller one).
pub fn facts(space: &Space, block: &Block) -> Vec<Lanes> {
    let layout = &block.layout;
    let mut columns: Vec<Vec<Vec<Lanes>>> = vec![Vec::new(); layout.sizes.len()];
    let mut facts = Vec::new();
    for (index, table) in space.tables().iter().enumerate().filter(|(_, it)| it.names.is_none()) {
        let bits = &block.bits[layout.bits(index)];
        facts.extend(bits.first().filter(|_| table.sorts.is_empty()).into_iter().flat_map(|&it| [it, !it]));
        for (&sort, &stride) in table.sorts.iter().zip(&layout.strides[index]) {
            let mut column = vec![Lanes::NONE; layout.sizes[sort]];
            for (chunk, element) in bits.chunks(stride).zip((0..layout.sizes[sort]).cycle()) {
                column[element] = chunk.iter().fold(column[element], |any, &bit| any | bit);
            }
            facts.extend(of_one_column(space, sort, &column).into_iter().flat_map(|it| [it, !it]));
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

/// Which elements it has, where they can be told apart, and otherwise whether it has some and whether it has all.
fn of_one_column(space: &Space, sort: SortId, column: &[Lanes]) -> Vec<Lanes> {
    if space.is_ordered(sort) || !space.enumerations[sort].values.is_empty() {
        return column.to_vec();
    }
    vec![column.iter().fold(Lanes::NONE, |any, &it| any | it), column.iter().fold(Lanes::ALL, |all, &it| all & it)]
}
