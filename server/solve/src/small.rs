//! Models over small universes, by grounding to SAT. Finding none proves nothing.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use pyv_finite::{Formula, Lit, Space, Unrolling};
use pyv_logic::{Cancel, Sort, Symbol, System, Term};

use crate::flat::Flat;
use crate::outcome::Outcome;
use crate::problem::Problem;

/// Grounding cannot be stopped, and this many gates take about a second.
const MOST_GATES: f64 = 2e6;
/// Proving that no model has fewer tuples can be as hard as the pigeonhole principle.
const COUNTING_TIME: Duration = Duration::from_millis(500);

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

pub(crate) fn search(problem: &Problem, bounds: Vec<usize>, cancel: &Cancel) -> Outcome {
    let Some(small) = Small::new(problem, cancel) else {
        return Outcome::GaveUp("the query uses int".into());
    };
    match small.find(bounds, cancel) {
        Ok(Some(found)) => small.outcome(&found),
        Err(()) if !cancel.is_stopped() => Outcome::GaveUp("the query is too large to ground".into()),
        _ => Outcome::Stalled(Vec::new()),
    }
}

impl<'a> Small<'a> {
    /// `None` if the problem uses `int`.
    pub fn new(problem: &'a Problem, cancel: &Cancel) -> Option<Self> {
        let flat = Flat::new(problem);
        let signature = flat.signature.clone();
        // A space looks for total orders in its axioms, and fixes them to break symmetry.
        let (others, axioms): (Vec<Term>, Vec<Term>) =
            flat.formulas.iter().cloned().partition(|it| it.mentions_mutable(&signature));
        let space = Space::new(&System { signature, axioms, ..System::default() }, cancel)?;
        let formulas = others.iter().map(|it| space.compile(it)).collect::<Option<_>>()?;
        Some(Self { flat, space, formulas })
    }

    /// `Ok(None)` if there is no model within `bounds`, and `Err` if we could not tell.
    pub fn find(&self, bounds: Vec<usize>, cancel: &Cancel) -> Result<Option<Found>, ()> {
        let gates: f64 = self.formulas.iter().map(|it| it.ground_size(&bounds)).sum();
        if gates + self.space.ground_size(&bounds) > MOST_GATES {
            return Err(());
        }
        let mut unrolling = Unrolling::new(&self.space, bounds, 0);
        for formula in self.formulas.iter().take_while(|_| !cancel.is_stopped()) {
            let switch = unrolling.assume(formula, 0);
            unrolling.sat_mut().add(&[switch]);
        }
        let is_sat = unrolling.solve(&[], cancel).ok_or(())?;
        Ok(is_sat.then_some(Found { unrolling, assumptions: Vec::new() }))
    }

    /// First no sort can lose an element, and then the relations have as few tuples as can be.
    pub fn shrink(&self, found: &mut Found, cancel: &Cancel) {
        let Found { unrolling, assumptions } = found;
        unrolling.shrink_sorts(assumptions, cancel);
        let declarations = &self.space.system.signature.symbols;
        let counts = |table: usize| table < self.flat.symbols.len() && is_minimized(&declarations[table]);
        let tuples = |unrolling: &Unrolling| unrolling.agrees(0, &unrolling.state(0), counts);
        // Dropping tuples is cheap, and leaves little for counting to do.
        loop {
            let (present, absent): (Vec<Lit>, Vec<Lit>) = tuples(unrolling).into_iter().partition(|lit| lit.is_pos());
            let fewer = unrolling.one_of(present.into_iter().map(|lit| !lit));
            if unrolling.solve(&[&assumptions[..], &absent, &[fewer]].concat(), cancel) != Some(true) {
                break;
            }
        }
        let count = |unrolling: &Unrolling| tuples(unrolling).iter().filter(|lit| lit.is_pos()).count();
        let all = tuples(unrolling).iter().map(|lit| lit.var().pos_lit()).collect_vec();
        let most = count(unrolling);
        let (at_least, cancel) = (counter(unrolling, &all, most), cancel.child(Some(COUNTING_TIME)));
        while let Some(&reached) = count(unrolling).checked_sub(1).and_then(|index| at_least.get(index)) {
            if unrolling.solve(&[&assumptions[..], &[!reached]].concat(), &cancel) != Some(true) {
                break;
            }
        }
    }

    pub fn outcome(&self, found: &Found) -> Outcome {
        self.flat.outcome(self.space.structure(&found.unrolling.state(0)))
    }
}

pub(crate) fn is_minimized(symbol: &Symbol) -> bool {
    symbol.result == Sort::Bool && symbol.annotation("no_minimize").is_none()
}

/// A sequential counter. Literal `i` of the result is forced if more than `i` of `lits` are true.
fn counter(unrolling: &mut Unrolling, lits: &[Lit], most: usize) -> Vec<Lit> {
    let sat = unrolling.sat_mut();
    lits.iter().fold(Vec::new(), |before: Vec<Lit>, &lit| {
        let after = (0..most.min(before.len() + 1)).map(|_| sat.fresh_reluctant()).collect_vec();
        for (index, &reached) in after.iter().enumerate() {
            before.get(index).inspect(|&&already| sat.add(&[!already, reached]));
            sat.add(&index.checked_sub(1).map(|it| !before[it]).into_iter().chain([!lit, reached]).collect_vec());
        }
        after
    })
}
