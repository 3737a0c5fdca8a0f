//! Models over small universes, by grounding to SAT. Finding none proves nothing.

use std::sync::Arc;

use pyv_finite::{Counter, Enumeration, Formula, Lit, Space, Unrolling};
use pyv_logic::{Cancel, Sort, Symbol, System, Term, Ticks};

use crate::flat::Flat;
use crate::outcome::Outcome;
use crate::problem::Problem;

/// This many gates take about a second, and some hundreds of MiB.
const MOST_GATES: f64 = 2e6;
/// Proving that no model has fewer tuples can be as hard as the pigeonhole principle.
const COUNTING_WORK: Ticks = Ticks::millions(500);

pub(crate) struct Small<'a> {
    flat: Flat<'a>,
    space: Arc<Space>,
    formulas: Vec<Formula>,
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
        return Outcome::GaveUp("the query uses int, or is too large to ground".into());
    };
    match small.find(bounds, cancel) {
        Search::Found(found) => small.outcome(&found, cancel),
        Search::TooLarge => Outcome::GaveUp("the query is too large to ground".into()),
        Search::NoModel | Search::Stopped => Outcome::STALLED,
    }
}

impl<'a> Small<'a> {
    /// `None` if the problem uses `int`, or is too large once written out.
    pub fn new(problem: &'a Problem, cancel: &Cancel) -> Option<Self> {
        let flat = Flat::new(problem);
        let signature = flat.signature.clone();
        // A space looks for total orders in its axioms, and fixes them to break symmetry.
        let (others, axioms): (Vec<Term>, Vec<Term>) = flat.formulas().partition(|it| it.mentions_mutable(&signature));
        let space = Space::new(&System { signature, axioms, ..System::default() }, cancel)?;
        let formulas = others.iter().map(|it| space.compile(it)).collect::<Option<_>>()?;
        Some(Self { flat, space, formulas })
    }

    /// The values of an enumeration count as one element, so that small bounds leave room beside them.
    pub fn find(&self, bounds: Vec<usize>, cancel: &Cancel) -> Search {
        let beside_values = |(bound, it): (usize, &Enumeration)| bound + it.values.len().saturating_sub(1);
        let bounds =
            self.space.fit(&bounds.into_iter().zip(&self.space.enumerations).map(beside_values).collect::<Vec<_>>());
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

    /// First no sort can lose an element, and then the relations have as few tuples as can be.
    pub fn shrink(&self, found: &mut Found, cancel: &Cancel) {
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
                return;
            }
            let fewer = unrolling.sat_mut().at_most(&mut counter, present - 1);
            if unrolling.solve(&[&assumptions[..], &fewer].concat(), &cancel) != Some(true) {
                return;
            }
        }
    }

    pub fn outcome(&self, found: &Found, cancel: &Cancel) -> Outcome {
        self.flat.outcome(self.space.structure(&found.unrolling.state(0)), cancel)
    }
}

pub(crate) fn is_minimized(symbol: &Symbol) -> bool {
    symbol.result == Sort::Bool && symbol.annotation("no_minimize").is_none()
}
