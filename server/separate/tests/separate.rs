//! Separation on instances built to have a known answer.

use std::sync::Arc;

use pyv_finite::{Block, Space, State, initial_states};
use pyv_logic::Quantifier::{self, Exists, Forall};
use pyv_logic::{Cancel, Ticks};
use pyv_separate::{Anchor, ClauseSearch, Limits, Positives, Refuter, Search, Separation, Separator, Shape, Usage};

const SIGNATURE: &str = "sort a sort b mutable relation p(a) mutable relation q(b) mutable relation r(a, b)";
const A: usize = 0;
const B: usize = 1;

fn models(formula: &str, sizes: [usize; 2], count: usize) -> (Arc<Space>, Vec<State>) {
    let model = pyv_model::analyze(&format!("{SIGNATURE} init {formula}")).model.unwrap();
    let space = Space::new(&model.system, &Cancel::default()).unwrap();
    let states = initial_states(&space, &sizes, None, count, &mut fastrand::Rng::with_seed(5), &Cancel::default());
    (space, states)
}

fn state(formula: &str, sizes: [usize; 2]) -> State {
    models(formula, sizes, 1).1.remove(0)
}

/// Many models of the formula, at several sizes.
fn positives(formula: &str) -> Positives {
    let mut positives = Positives::default();
    for sizes in [[1, 1], [2, 1], [1, 2], [2, 2], [3, 2], [2, 3], [3, 3]] {
        let states = models(formula, sizes, 256).1;
        positives.extend(&[Arc::new(Block::repeat(&states))]);
    }
    positives
}

fn anchor(formula: &str, sizes: [usize; 2]) -> Arc<Anchor> {
    let (space, mut states) = models(formula, sizes, 1);
    Arc::new(Anchor::new(space.tables(), vec![Usage::Anywhere; 3], states.remove(0), Vec::new()))
}

fn shape(inner: &[(Quantifier, usize)], terms: usize, has_inner_clause: bool) -> Shape {
    Shape { inner: inner.to_vec(), terms, has_inner_clause, scope: vec![true; 2], pushes_down: true }
}

fn smallest(search: &mut Search, positives: &mut Positives) -> Option<Separator> {
    (1..=6).find_map(|literals| {
        match search.separate(Limits { literals, variables: 4 }, positives, &Cancel::default()) {
            Separation::Found(separator) => Some(separator),
            _ => None,
        }
    })
}

fn holds(separator: &Separator, state: &State) -> bool {
    Refuter::new(separator).refute(state).is_none()
}

const WITNESS: &str = "forall X. p(X) -> exists Y. r(X, Y) & q(Y)";
const NO_WITNESS: &str = "p(X) & (exists Y. q(Y)) & (r(X, Y) <-> !q(Y)) & exists Y. r(X, Y)";

#[test]
fn finds_a_smallest_separator_of_each_shape() {
    for (formula, negative, sizes, shape, literals) in [
        ("p(X) & r(X, Y) -> q(Y)", "p(X) & r(X, Y) & !q(Y)", [1, 1], shape(&[], 1, true), 3),
        (WITNESS, NO_WITNESS, [1, 2], shape(&[(Exists, B)], 2, false), 3),
        (
            "exists Y. forall X. p(X) -> r(X, Y)",
            "p(X) & (exists X. r(X, Y)) & (exists X. !r(X, Y)) & exists Y. r(X, Y)",
            [2, 2],
            shape(&[(Exists, B), (Forall, A)], 1, true),
            2,
        ),
        (
            "forall X. exists Y. r(X, Y) <-> q(Y)",
            "(r(X, Y) <-> !q(Y)) & (exists Y. q(Y)) & exists Y. !q(Y)",
            [1, 2],
            shape(&[(Exists, B)], 3, true),
            4,
        ),
    ] {
        let (anchor, mut positives) = (anchor(negative, sizes), positives(formula));
        let separator = smallest(&mut Search::new(anchor.clone(), shape, 0), &mut positives).expect(formula);
        assert_eq!(separator.literals().count(), literals, "{formula}: {separator:?}");
        assert!(!holds(&separator, anchor.state()), "{formula}");
        assert!(positives.refute(&mut Refuter::new(&separator)).is_none(), "{formula}");
    }
}

#[test]
fn no_universal_formula_excludes_part_of_a_positive_state() {
    let mut search = ClauseSearch::new(anchor(NO_WITNESS, [1, 2]), 0);
    let limits = Limits { literals: 20, variables: 20 };
    assert_eq!(search.separate(limits, &mut positives(WITNESS), &Cancel::default()), Separation::Impossible);
}

#[test]
fn a_paused_search_goes_on() {
    let mut search = Search::new(anchor(NO_WITNESS, [1, 2]), shape(&[(Exists, B)], 2, false), 0);
    let (mut positives, stopped) = (positives(WITNESS), Cancel::default());
    stopped.cancel();
    assert_eq!(search.separate(Limits { literals: 3, variables: 3 }, &mut positives, &stopped), Separation::Paused);
    assert!(smallest(&mut search, &mut positives).is_some());
}

#[test]
fn prefixes_share_their_constraints() {
    let (anchor, shape) = (anchor(NO_WITNESS, [1, 2]), shape(&[(Exists, B)], 2, false));
    let first = smallest(&mut Search::new(anchor.clone(), shape.clone(), 0), &mut positives(WITNESS)).unwrap();
    // With no positive state of its own, only the first search's constraints keep this one from a smaller answer.
    let second = smallest(&mut Search::new(anchor, shape, 0), &mut Positives::default()).unwrap();
    assert_eq!((first.literals().count(), second.literals().count()), (3, 3));
}

#[test]
fn negative_and_implication_constraints_steer_the_choice() {
    let (only_p, only_q) = (state("p(X) & !q(Y) & !r(X, Y)", [2, 2]), state("!p(X) & q(Y) & !r(X, Y)", [2, 2]));
    let empty = "!p(X) & !q(Y) & !r(X, Y)";
    for (this, that) in [(&only_p, &only_q), (&only_q, &only_p)] {
        let search = || Search::new(anchor("p(X) & q(Y) & !r(X, Y)", [1, 1]), shape(&[], 1, true), 0);
        let mut negative = search();
        negative.add_negative(this.clone());
        let separator = smallest(&mut negative, &mut positives(empty)).unwrap();
        assert!(!holds(&separator, this) && holds(&separator, that));
        negative.add_negative(that.clone());
        assert_eq!(smallest(&mut negative, &mut positives(empty)), None);

        let mut implication = search();
        implication.add_implication(this.clone(), that.clone());
        let separator = smallest(&mut implication, &mut positives(empty)).unwrap();
        assert!(!holds(&separator, this) && holds(&separator, that));
    }
}

#[test]
fn pushing_down_frees_the_literals_outside_the_existential() {
    let formula = "forall X. p(X) -> exists Y. q(Y)";
    let search = |pushes_down| {
        let shape = Shape { scope: vec![false; 2], pushes_down, ..shape(&[(Exists, B)], 2, false) };
        smallest(&mut Search::new(anchor("p(X) & !q(Y)", [1, 1]), shape, 0), &mut positives(formula))
    };
    assert_eq!(search(true).map(|it| it.literals().count()), Some(2));
    assert_eq!(search(false), None);
}

#[test]
fn splitting_a_variable_recovers_the_general_lemma() {
    let mut positives = positives("!(p(X) & r(Z, Y))");
    let mut search = Search::new(anchor("p(X) & r(X, Y)", [1, 1]), shape(&[], 1, true), 0);
    let special = smallest(&mut search, &mut positives).unwrap();
    let apart = state("(exists X. p(X)) & (exists X, Y. r(X, Y)) & !(p(X) & r(X, Y))", [2, 1]);
    let general = special.with_a_variable_split().remove(0);
    assert!(holds(&special, &apart) && !holds(&general, &apart));
    assert!(positives.refute(&mut Refuter::new(&general)).is_none());
}

/// It has five literals, and no shorter clause excludes [`FULL`].
const LONG_CLAUSE: &str = "X1 != X2 -> !(r(X1, Y) & r(X2, Y) & p(X1) & q(Y))";
const FULL: &str = "p(X) & q(Y) & r(X, Y)";

/// Runs the search in short slices, and splits it after each. Gives a clause if any part has one, and the number of parts.
fn in_parts(literals: usize, seed: u64) -> (Option<Separator>, usize) {
    let (mut positives, limits) = (positives(LONG_CLAUSE), Limits { literals, variables: 6 });
    let (mut parts, mut count) = (vec![ClauseSearch::new(anchor(FULL, [3, 2]), seed)], 1);
    while let Some(mut part) = parts.pop() {
        match part.separate(limits, &mut positives, &Cancel::default().within(Ticks(2000))) {
            Separation::Found(separator) => return (Some(separator), count),
            Separation::Paused => {
                let half = part.split();
                count += usize::from(half.is_some());
                parts.extend([part].into_iter().chain(half));
            }
            Separation::TooLarge | Separation::Impossible => {}
        }
    }
    (None, count)
}

#[test]
fn a_search_for_a_clause_loses_nothing_by_pausing_and_splitting() {
    for seed in 0..10 {
        let ((too_short, _), (found, parts)) = (in_parts(4, seed), in_parts(5, seed));
        assert!(too_short.is_none() && parts > 1, "{too_short:?} {parts}");
        assert!(positives(LONG_CLAUSE).refute(&mut Refuter::new(&found.unwrap())).is_none());
    }
}
