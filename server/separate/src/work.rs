//! What this crate's inner loops cost. Each weight is about the nanoseconds that a profile shows for it.

use pyv_logic::Ticks;

/// Making an atom, or a separator's loops.
pub(crate) const ATOM: Ticks = Ticks(80);
pub(crate) const REFUTER: Ticks = Ticks(600);
/// The value of one literal, in a state or a block.
pub(crate) const LITERAL: Ticks = Ticks(6);
/// A node of the search for a clause, and there one bit or one word of a set.
pub(crate) const BRANCH: Ticks = Ticks(60);
pub(crate) const SET_LOOKUP: Ticks = Ticks(2);
pub(crate) const SET_WORD: Ticks = Ticks(3);
