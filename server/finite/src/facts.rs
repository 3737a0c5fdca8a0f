//! Simple facts about states, by which a search can tell a rare state from a common one.

use pyv_logic::SortId;

use crate::words::{Direct, Gates};
use crate::{Block, Lanes, Space, Truth, work};

/// Each of the numbers up to this is a fact of its own, as those of the model's text are.
const COUNTED_NUMBERS: i64 = 8;

/// Where each fact holds. The list has the same meaning for every block.
///
/// A fact is about a flag, about one column of the tables, or about two: that they have an element in common, that one
/// has an element that the other lacks, or that they have different elements (for an ordered sort, that the first has
/// a smaller one). Others are about numbers.
pub fn facts(space: &Space, block: &Block) -> Vec<Lanes> {
    let layout = &block.layout;
    let mut columns: Vec<Vec<Vec<Lanes>>> = vec![Vec::new(); layout.sizes.len()];
    let mut facts = of_numbers(space, block);
    for (index, table) in space.tables().iter().enumerate().filter(|(_, it)| it.names.is_none() && !it.is_number) {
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
    if space.is_ordered(sort) || space.is_enumeration(sort) {
        return column.to_vec();
    }
    vec![column.iter().fold(Lanes::NONE, |any, &it| any | it), column.iter().fold(Lanes::ALL, |all, &it| all & it)]
}

/// That a table has a certain number or magnitude somewhere, and that it has a number below or equal to one of another.
fn of_numbers(space: &Space, block: &Block) -> Vec<Lanes> {
    let Some(numbers) = &space.numbers else {
        return Vec::new();
    };
    let (mut gates, width, mut facts) = (Direct::default(), block.layout.sizes[numbers.digits], Vec::new());
    let tables = space.number_tables().map(|it| block.bits[block.layout.bits(it)].chunks(width));
    for cells in tables.clone() {
        let mut somewhere = |test: &mut dyn FnMut(&[Lanes]) -> Lanes| {
            (work::COMPARISON * cells.len()).spend();
            facts.push(cells.clone().fold(Lanes::NONE, |any, it| any | test(it)));
        };
        for value in (-1..=COUNTED_NUMBERS).chain(numbers.literals.iter().copied().filter(|&it| it > COUNTED_NUMBERS)) {
            let value = gates.literal(value);
            somewhere(&mut |it| gates.is_equal(it, &value));
        }
        (0..width - 1).for_each(|digit| somewhere(&mut |it| it[digit] ^ it[width - 1]));
        for other in tables.clone().filter_map(|mut it| it.next()) {
            somewhere(&mut |it| gates.is_less(it, other));
            somewhere(&mut |it| gates.is_equal(it, other));
        }
    }
    facts
}
