//! Finite first-order structures.

use serde::{Deserialize, Serialize};

use crate::{Signature, SortId, SymbolId};

/// 0 or 1 for `bool`, the number itself for `int`, and an element's index for a named sort.
pub type Value = i64;

/// One state: a finite universe, and a value for every symbol, mutable or not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Structure {
    /// The number of elements of each sort, at least 1.
    pub sizes: Vec<usize>,
    /// For each symbol, its value at each argument tuple, in the order of [`tuples`].
    pub tables: Vec<Vec<Value>>,
}

impl Structure {
    /// The structure in which every symbol is 0 everywhere.
    pub fn new(signature: &Signature, sizes: Vec<usize>) -> Self {
        let tables = (signature.symbols.iter())
            .map(|symbol| vec![0; symbol.arguments.iter().map(|&sort| sizes[sort]).product()])
            .collect();
        Self { sizes, tables }
    }

    /// Its elements, and then its nonzero entries: a smaller one is easier to read.
    pub fn size(&self) -> (usize, usize) {
        (self.sizes.iter().sum(), self.tables.iter().flatten().filter(|it| **it != 0).count())
    }

    pub fn get(&self, signature: &Signature, symbol: SymbolId, arguments: &[Value]) -> Value {
        let sorts = &signature.symbols[symbol].arguments;
        let index = (sorts.iter().zip(arguments)).fold(0, |index, (&sort, &it)| index * self.sizes[sort] + it as usize);
        self.tables[symbol][index]
    }
}

/// Every tuple over `sorts`, the last position varying fastest.
pub fn tuples(sizes: &[usize], sorts: &[SortId]) -> impl Iterator<Item = Vec<Value>> + use<> {
    let radices: Vec<usize> = sorts.iter().map(|&sort| sizes[sort]).collect();
    (0..radices.iter().product()).map(move |mut index: usize| {
        let mut tuple = vec![0; radices.len()];
        for (slot, radix) in tuple.iter_mut().zip(&radices).rev() {
            *slot = (index % radix) as Value;
            index /= radix;
        }
        tuple
    })
}
