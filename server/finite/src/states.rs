//! States as bits, one at a time or many side by side.

use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::{Arc, RwLock};

use pyv_logic::{SortId, Value};
use rustc_hash::FxHashMap;

use crate::words::value_of;
use crate::{Table, work};

const WORDS: usize = 4;
/// The number of states in a [`Block`].
pub const LANES: usize = 64 * WORDS;

/// A truth value for each of some states.
pub trait Truth: Copy + PartialEq + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    const NONE: Self;
    const ALL: Self;

    fn splat(value: bool) -> Self {
        if value { Self::ALL } else { Self::NONE }
    }

    fn any(self) -> bool {
        self != Self::NONE
    }

    /// `self` if `positive`, else its negation.
    fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }

    /// `then` where `self` holds, and `otherwise` elsewhere.
    fn select(self, then: Self, otherwise: Self) -> Self {
        self & then | !self & otherwise
    }
}

impl Truth for bool {
    const NONE: Self = false;
    const ALL: Self = true;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub struct Lanes([u64; WORDS]);

impl Truth for Lanes {
    const NONE: Self = Self([0; WORDS]);
    const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline]
    fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }
}

macro_rules! lanewise {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                // Written out, because a closure here is inlined only with link-time optimization.
                let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
                Self([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    };
}
lanewise!(BitAnd, bitand);
lanewise!(BitOr, bitor);
lanewise!(BitXor, bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

impl Lanes {
    pub(crate) fn random(rng: &mut fastrand::Rng) -> Self {
        Self(std::array::from_fn(|_| rng.u64(..)))
    }

    pub fn from_fn(mut value: impl FnMut(usize) -> bool) -> Self {
        Self(std::array::from_fn(|word| (0..64).fold(0, |bits, bit| bits | u64::from(value(word * 64 + bit)) << bit)))
    }

    #[inline]
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64 % WORDS] >> (lane % 64) & 1 == 1
    }

    /// For each lane, the number that has these digits, the lowest first. There may be 16.
    pub(crate) fn transpose(digits: impl Iterator<Item = Self>) -> [u16; LANES] {
        let mut numbers = [0; LANES];
        for (position, digit) in digits.enumerate() {
            let groups = digit.0.into_iter().flat_map(|word| [0, 16, 32, 48].map(|shift| (word >> shift) as u16));
            // Sixteen lanes at a time, in a form that the compiler turns into vector instructions.
            for (group, numbers) in groups.zip(numbers.as_chunks_mut::<16>().0) {
                for (lane, number) in numbers.iter_mut().enumerate() {
                    *number |= if group & 1 << lane == 0 { 0 } else { 1 << position };
                }
            }
        }
        numbers
    }

    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        Some(word * 64 + self.0[word].trailing_zeros() as usize)
    }
}

/// Where each tuple of each table lies, for one choice of sort sizes.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub sizes: Vec<usize>,
    /// The first bit of each table, and then the number of bits.
    pub offsets: Vec<usize>,
    pub strides: Vec<Vec<usize>>,
}

impl Layout {
    fn new(tables: &[Table], sizes: Vec<usize>) -> Self {
        let mut offsets = vec![0];
        let mut strides = Vec::new();
        for table in tables {
            let count = |sorts: &[SortId]| sorts.iter().map(|&sort| sizes[sort]).product::<usize>();
            offsets.push(offsets[strides.len()] + count(&table.sorts));
            strides.push((1..=table.sorts.len()).map(|from| count(&table.sorts[from..])).collect());
        }
        Self { sizes, offsets, strides }
    }

    #[inline]
    pub fn bit(&self, table: usize, tuple: impl IntoIterator<Item = usize>) -> usize {
        (self.strides[table].iter().zip(tuple))
            .fold(self.offsets[table], |bit, (stride, element)| bit + stride * element)
    }

    pub fn bits(&self, table: usize) -> std::ops::Range<usize> {
        self.offsets[table]..self.offsets[table + 1]
    }
}

/// The layouts of one list of tables, each made once.
#[derive(Default)]
pub(crate) struct Layouts(RwLock<FxHashMap<Vec<usize>, Arc<Layout>>>);

impl Layouts {
    pub fn get(&self, tables: &[Table], sizes: &[usize]) -> Arc<Layout> {
        if let Some(layout) = self.0.read().expect("no holder panics").get(sizes) {
            return layout.clone();
        }
        let layout = Arc::new(Layout::new(tables, sizes.to_vec()));
        self.0.write().expect("no holder panics").entry(sizes.to_vec()).or_insert(layout).clone()
    }
}

/// States over one universe. A function is stored as its graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct States<T> {
    pub layout: Arc<Layout>,
    pub bits: Vec<T>,
}

pub type State = States<bool>;
pub type Block = States<Lanes>;

impl Block {
    /// Fills the lanes by repeating `states`, which must not be empty.
    pub fn repeat(states: &[State]) -> Self {
        let mut bits = vec![Lanes::NONE; states[0].bits.len()];
        (work::BIT * (LANES * bits.len())).spend();
        for (lane, state) in states.iter().cycle().take(LANES).enumerate() {
            bits.iter_mut()
                .zip(&state.bits)
                .for_each(|(lanes, &bit)| lanes.0[lane / 64] |= u64::from(bit) << (lane % 64));
        }
        Self { layout: states[0].layout.clone(), bits }
    }

    /// What a table of numbers has at a tuple, in one lane.
    pub fn number(&self, table: usize, tuple: &[usize], lane: usize) -> Value {
        let (first, width) =
            (self.layout.bit(table, tuple.iter().copied()), self.layout.sizes[self.layout.sizes.len() - 1]);
        (work::BIT * width).spend();
        value_of(self.bits[first..first + width].iter().map(|digit| digit.get(lane)))
    }

    /// The lanes in which it does, over the same universe.
    pub fn differs_from(&self, other: &Self) -> Lanes {
        self.bits.iter().zip(&other.bits).fold(Lanes::NONE, |any, (&own, &other)| any | (own ^ other))
    }

    pub fn lane(&self, lane: usize) -> State {
        (work::BIT * self.bits.len()).spend();
        State { layout: self.layout.clone(), bits: self.bits.iter().map(|bit| bit.get(lane)).collect() }
    }
}
