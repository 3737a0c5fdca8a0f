//! Values that a state should have where it is free to. They are what picks one state of many.

use std::ops::Range;

use fastrand::Rng;
use pyv_logic::{Signature, Sort, Structure, Value};

/// Random numbers come from here: few enough to read, and to be equal now and then.
const RANDOM_NUMBERS: Range<Value> = 0..8;

/// That a symbol has a value at one tuple of arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub symbol: usize,
    /// Into the symbol's table.
    pub index: usize,
    pub value: Value,
}

/// The earlier of two wishes that conflict is the one that is met.
pub(crate) enum Wishes<'a> {
    For(Vec<Cell>),
    Random(&'a mut Rng),
}

impl Wishes<'_> {
    pub fn like(state: &Structure) -> Self {
        Self::For(cells(state).collect())
    }

    pub fn into_cells(self, signature: &Signature, sizes: &[usize]) -> Vec<Cell> {
        let random = match self {
            Self::For(cells) => return cells,
            Self::Random(random) => random,
        };
        let blank = Structure::new(signature, sizes.to_vec());
        let draw =
            |cell: Cell| Cell { value: random_value(signature.symbols[cell.symbol].result, sizes, random), ..cell };
        let mut wished: Vec<Cell> = cells(&blank).map(draw).collect();
        random.shuffle(&mut wished);
        // Initial conditions mostly leave the immutable symbols free, and only so many wishes are tried.
        wished.sort_by_key(|it| signature.symbols[it.symbol].is_mutable());
        wished
    }
}

pub(crate) fn cells(state: &Structure) -> impl Iterator<Item = Cell> {
    let tables = state.tables.iter().enumerate();
    tables
        .flat_map(|(symbol, table)| table.iter().enumerate().map(move |(index, &value)| Cell { symbol, index, value }))
}

pub(crate) fn random_value(sort: Sort, sizes: &[usize], random: &mut Rng) -> Value {
    match sort {
        Sort::Bool => Value::from(random.bool()),
        Sort::Int => random.i64(RANDOM_NUMBERS),
        Sort::Named(sort) => random.i64(0..sizes[sort] as Value),
    }
}
