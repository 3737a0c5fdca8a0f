//! Models over small universes, by grounding to SAT. Finding none proves nothing.

use std::sync::Arc;

use pyv_finite::{Counter, Enumeration, Formula, Lit, Space, Unrolling, literals_in, width_for};
use pyv_logic::{Cancel, Sort, Symbol, System, Term, Ticks};

use crate::flat::Flat;
use crate::outcome::Outcome;
use crate::problem::Problem;

/// This many gates take about a second, and some hundreds of MiB.
const MOST_GATES: f64 = 2e6;
/// Proving that no model has fewer tuples can be as hard as the pigeonhole principle.
const COUNTING_WORK: Ticks = Ticks::millions(500);

/// The numbers of a model are mostly a few sums of those in the query.
const SPARE_DIGITS: usize = 2;

pub(crate) struct Small<'a> {
    flat: Flat<'a>,
    space: Arc<Space>,
    formulas: Vec<Formula>,
    /// The digits that the problem's own numbers take.
    width: usize,
}

/// A model, held by the solver that found it.
pub(crate) struct Found {
    unrolling: Unrolling,
    assumptions: Vec<Lit>,
}

/// What a search within some bounds comes to.
pub(crate) enum Search {
    Found(Box<Found>),
    NoModel,
    TooLarge,
    Stopped,
}

pub(crate) fn search(problem: &Problem, bounds: Vec<usize>, cancel: &Cancel) -> Outcome {
    let Some(small) = Small::new(problem, cancel) else {
        return Outcome::GaveUp("the query is too large to ground".into());
    };
    match small.find(bounds, small.width + SPARE_DIGITS, cancel) {
        Search::Found(found) => small.outcome(&found, cancel),
        Search::TooLarge => Outcome::GaveUp("the query is too large to ground".into()),
        Search::NoModel | Search::Stopped => Outcome::STALLED,
    }
}

impl<'a> Small<'a> {
    /// `None` if the problem is too large once written out.
    pub fn new(problem: &'a Problem, cancel: &Cancel) -> Option<Self> {
        let flat = Flat::new(problem);
        let signature = flat.signature.clone();
        // A space looks for total orders in its axioms, and fixes them to break symmetry.
        let (others, axioms): (Vec<Term>, Vec<Term>) = flat.formulas().partition(|it| it.mentions_mutable(&signature));
        let space = Space::new(&System { signature, axioms, ..System::default() }, cancel)?;
        let formulas = others.iter().map(|it| space.compile(it)).collect::<Option<_>>()?;
        let width = width_for(literals_in(problem.formulas.iter().chain(&problem.hypotheses)));
        Some(Self { flat, space, formulas, width })
    }

    /// The values of an enumeration count as one element, so that small bounds leave room beside them.
    /// Numbers get at least `width` digits.
    pub fn find(&self, bounds: Vec<usize>, width: usize, cancel: &Cancel) -> Search {
        let beside_values = |(bound, it): (usize, &Enumeration)| bound + it.values.len().saturating_sub(1);
        let bounds = bounds.into_iter().zip(&self.space.enumerations).map(beside_values);
        let bounds = self.space.fit(&bounds.chain([width.max(self.width)]).collect::<Vec<_>>());
        let gates: f64 = self.formulas.iter().map(|it| it.ground_size(&bounds)).sum();
        if gates + self.space.ground_size(&bounds) > MOST_GATES {
            return Search::TooLarge;
        }
        let mut unrolling = Unrolling::new(&self.space, bounds, 0);
        for formula in self.formulas.iter().take_while(|_| !cancel.is_stopped()) {
            let switch = unrolling.assume(formula, 0);
            unrolling.sat_mut().add(&[switch]);
        }
        match unrolling.solve(&[], cancel) {
            Some(true) => Search::Found(Box::new(Found { unrolling, assumptions: Vec::new() })),
            Some(false) => Search::NoModel,
            None => Search::Stopped,
        }
    }

    /// First no sort can lose an element, then the relations have as few tuples as can be, and then numbers are near zero.
    pub fn shrink(&self, found: &mut Found, cancel: &Cancel) {
        self.shrink_structure(found, cancel);
        found.unrolling.shrink_numbers(&mut found.assumptions, cancel);
    }

    /// Adds the assumptions that keep it so small.
    fn shrink_structure(&self, found: &mut Found, cancel: &Cancel) {
        let Found { unrolling, assumptions } = found;
        unrolling.shrink_sorts(assumptions, cancel);
        let declarations = &self.space.system.signature.symbols;
        let counts = |table: usize| table < self.flat.symbols.len() && is_minimized(&declarations[table]);
        // Dropping tuples is cheap, and leaves little for counting to do.
        unrolling.shrink_tuples(assumptions, counts, cancel);
        let tuples = |unrolling: &Unrolling| unrolling.agrees(0, &unrolling.state(0), counts);
        let mut counter: Counter = tuples(unrolling).iter().map(|lit| lit.var().pos_lit()).collect();
        let cancel = cancel.within(COUNTING_WORK);
        loop {
            let all = tuples(unrolling);
            let present = all.iter().filter(|lit| lit.is_pos()).count();
            if present == 0 || cancel.is_stopped() || (all.len() * present) as f64 > MOST_GATES {
                break;
            }
            let fewer = unrolling.sat_mut().at_most(&mut counter, present - 1);
            if unrolling.solve(&[&assumptions[..], &fewer].concat(), &cancel) != Some(true) {
                break;
            }
        }
        assumptions.extend(tuples(unrolling));
    }

    pub fn outcome(&self, found: &Found, cancel: &Cancel) -> Outcome {
        self.flat.outcome(self.space.structure(&found.unrolling.state(0)), cancel)
    }
}

pub(crate) fn is_minimized(symbol: &Symbol) -> bool {
    symbol.result == Sort::Bool && symbol.annotation("no_minimize").is_none()
}
