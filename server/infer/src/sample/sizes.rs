//! Chooses the sizes at which to sample.

use std::iter::repeat_n;

use pyv_finite::Space;
use pyv_logic::Sort;

use crate::tuning;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Two of each sort, and four of an ordered one, for protocols that take several rounds.
    Small,
    /// Three of each sort, for those that take several parties.
    Medium,
    /// Those of a universe that is being searched, with at least two of each sort.
    Padded,
    Searched,
    Random,
}

const WEIGHTS: [(Kind, usize); 5] = [
    (Kind::Small, tuning::SMALL_SIZE_WEIGHT),
    (Kind::Medium, tuning::MEDIUM_SIZE_WEIGHT),
    (Kind::Padded, tuning::PADDED_SIZE_WEIGHT),
    (Kind::Searched, tuning::SEARCHED_SIZE_WEIGHT),
    (Kind::Random, tuning::RANDOM_SIZE_WEIGHT),
];

/// Sizes, and how many runs to make at them. `searched` are those of a bound or an open obligation,
/// and `fruitful` those that have refuted a lemma lately.
pub fn choose_sizes(
    space: &Space,
    searched: &[usize],
    fruitful: &[Vec<usize>],
    rng: &mut fastrand::Rng,
) -> (Vec<usize>, usize) {
    let kinds: Vec<Kind> = WEIGHTS.into_iter().flat_map(|(kind, weight)| repeat_n(kind, weight)).collect();
    let (kind, sorts) = (kinds[rng.usize(..kinds.len())], space.enumerations.len());
    let size = |(sort, &searched): (usize, &usize)| {
        let (small, medium) = if space.is_ordered(sort) { (4, 4) } else { (2, 3) };
        match kind {
            Kind::Small => small,
            Kind::Medium => medium,
            Kind::Padded => searched.max(2),
            Kind::Searched => searched,
            Kind::Random => rng.usize(1..=searched.max(medium)),
        }
    };
    let mut sizes: Vec<usize> = searched.iter().take(sorts).enumerate().map(size).collect();
    if let Some(known) = rng.choice(fruitful).filter(|_| rng.f64() < tuning::FRUITFUL_FRACTION) {
        // Half the time, no sort has this number.
        let grown = rng.usize(..=2 * sorts);
        sizes = known.iter().take(sorts).enumerate().map(|(sort, &size)| size + usize::from(sort == grown)).collect();
    }
    (affordable(space, &sizes, rng), if kind == Kind::Random { 1 } else { tuning::RUNS_PER_SIZE })
}

/// The parties are of the sort that most mutable symbols take. If `varies`, some sorts get an element more or fewer.
pub fn novelty_sizes(space: &Space, varies: bool, rng: &mut fastrand::Rng) -> Vec<usize> {
    let mutable = space.system.signature.symbols.iter().filter(|it| it.is_mutable());
    let uses = |sort: usize| mutable.clone().filter(|it| it.arguments.contains(&sort)).count();
    let sorts = 0..space.enumerations.len();
    let most = sorts.clone().filter(|&it| !space.is_enumeration(it)).map(uses).max();
    let size = |sort: usize| {
        let size = if space.can_build(sort) && mutable.clone().any(|it| it.result == Sort::Named(sort)) {
            tuning::BUILT_ELEMENTS
        } else if Some(uses(sort)) == most {
            tuning::PARTIES
        } else {
            tuning::OTHER_ELEMENTS
        };
        size.saturating_add_signed(rng.choice(tuning::SIZE_VARIATIONS).filter(|_| varies).unwrap_or(0))
    };
    let sizes: Vec<usize> = sorts.map(size).collect();
    affordable(space, &sizes, rng)
}

/// A small universe and a large one, for a survey of the numbers.
pub fn survey_sizes(space: &Space, rng: &mut fastrand::Rng) -> [Vec<usize>; 2] {
    tuning::SURVEY_SIZES.map(|size| affordable(space, &vec![size; space.enumerations.len()], rng))
}

/// With a width to spare, and cut down at random until a step is cheap enough.
fn affordable(space: &Space, sizes: &[usize], rng: &mut fastrand::Rng) -> Vec<usize> {
    let least = space.fit(&vec![1; sizes.len()]);
    let mut sizes = space.fit(&[sizes, &[space.width(&least) + tuning::SPARE_DIGITS]].concat());
    while space.ground_size(&sizes) > tuning::MAX_SAMPLE_GATES && sizes != least {
        let sort = rng.usize(..sizes.len());
        sizes[sort] = least[sort].max(sizes[sort] - 1);
    }
    sizes
}
