//! A clock that counts work instead of time, so that a schedule made by it repeats on any load.
//!
//! Each thread has its own. Inner loops advance it by what they did, weighted by what that costs.

use std::cell::Cell;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use serde::{Deserialize, Serialize};

/// An amount of work. The weights are chosen so that a tick takes about a nanosecond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Ticks(pub u64);

thread_local! {
    static SPENT: Cell<Ticks> = const { Cell::new(Ticks::ZERO) };
}

impl Ticks {
    pub const ZERO: Self = Self(0);

    /// A million ticks take about a millisecond.
    pub const fn millions(count: u64) -> Self {
        Self(count * 1_000_000)
    }

    /// All the work that this thread has done.
    pub fn now() -> Self {
        SPENT.get()
    }

    /// The work that this thread has done since `self` was [`Ticks::now`].
    pub fn elapsed(self) -> Self {
        Self::now() - self
    }

    /// Advances this thread's clock. A thread that waits for another spends what that one did.
    pub fn spend(self) {
        SPENT.set(SPENT.get() + self);
    }

    /// Does work that does not count, so that explaining a search does not steer it.
    pub fn unmetered<T>(job: impl FnOnce() -> T) -> T {
        let before = SPENT.get();
        let result = job();
        SPENT.set(before);
        result
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as u64)
    }
}

impl Add for Ticks {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Ticks {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Ticks {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<usize> for Ticks {
    type Output = Self;

    fn mul(self, count: usize) -> Self {
        Self(self.0.saturating_mul(count as u64))
    }
}

impl Div<usize> for Ticks {
    type Output = Self;

    fn div(self, count: usize) -> Self {
        Self(self.0 / count as u64)
    }
}

impl Sum for Ticks {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::ZERO, Add::add)
    }
}
