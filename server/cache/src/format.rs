//! The name and the contents of a cache file.

use std::collections::HashSet;

use pyv_logic::{Signature, Sort, Symbol};
use serde::{Deserialize, Serialize};

const VERSION: u64 = 1;
const MAX_LEMMAS: usize = 400;
const MAX_LEMMA_BYTES: usize = 4 << 10;
const MAX_TOTAL_BYTES: usize = 128 << 10;

/// Every version of the format is a JSON object with this field.
#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Version1 {
    version: u64,
    /// Formulas in mypyvy syntax, newest first.
    lemmas: Vec<String>,
}

pub(crate) enum Contents {
    Lemmas(Vec<String>),
    /// Missing or damaged, and so free to be replaced.
    Nothing,
    /// Not ours to read or replace: a later version of pyv wrote it.
    Newer,
}

pub(crate) fn decode(bytes: &[u8]) -> Contents {
    if serde_json::from_slice::<Header>(bytes).is_ok_and(|it| it.version > VERSION) {
        return Contents::Newer;
    }
    match serde_json::from_slice::<Version1>(bytes) {
        Ok(file) if file.version == VERSION => Contents::Lemmas(bounded(&file.lemmas)),
        _ => Contents::Nothing,
    }
}

pub(crate) fn encode(lemmas: Vec<String>) -> serde_json::Result<Vec<u8>> {
    serde_json::to_vec_pretty(&Version1 { version: VERSION, lemmas })
}

/// The first distinct one-line lemmas, as many as fit in a file.
pub(crate) fn bounded<'a>(lemmas: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let (mut seen, mut total) = (HashSet::new(), 0);
    (lemmas.into_iter())
        .filter(|it| (1..=MAX_LEMMA_BYTES).contains(&it.len()) && !it.contains(char::is_control) && seen.insert(*it))
        .take(MAX_LEMMAS)
        .take_while(|it| {
            total += it.len();
            total <= MAX_TOTAL_BYTES
        })
        .cloned()
        .collect()
}

/// Depends on the symbols alone, in any order, so that a model finds its lemmas again after it
/// is moved or its invariants and transitions are edited.
pub(crate) fn file_name(signature: &Signature) -> String {
    let describe = |symbol: &Symbol| {
        let arguments: Vec<&str> = symbol.arguments.iter().map(|&it| signature.sort_name(Sort::Named(it))).collect();
        format!("{}({}):{};", symbol.name, arguments.join(","), signature.sort_name(symbol.result))
    };
    let mut symbols: Vec<String> = signature.symbols.iter().map(describe).collect();
    symbols.sort();
    // FNV-1a, since the standard hasher may change between releases. A collision is harmless.
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}.json", symbols.concat().bytes().fold(0xcbf2_9ce4_8422_2325, step))
}
