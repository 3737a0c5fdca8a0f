//! The small universes in which runs are sought.

use pyv_finite::Space;

/// One step of a larger universe takes too long to build.
const MOST_GATES: f64 = 2e5;
/// Numbers get this many more digits than their literals need, so that a run seldom meets the edge of their range.
const SPARE_DIGITS: usize = 2;

/// About `size` elements of each sort, or `None` if that is too many. An ordered sort gets one more, since its least
/// element often stands for "none".
pub(crate) fn universe(space: &Space, size: usize) -> Option<Vec<usize>> {
    let sorts = 0..space.system.signature.sorts.len();
    let mut sizes: Vec<usize> = sorts.map(|sort| size + usize::from(space.is_ordered(sort))).collect();
    sizes.push(space.width(&space.fit(&sizes)) + SPARE_DIGITS);
    Some(space.fit(&sizes)).filter(|it| space.ground_size(it) <= MOST_GATES)
}
