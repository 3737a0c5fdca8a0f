//! Models over small universes, by grounding to SAT. Finding none proves nothing.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use pyv_finite::{Formula, Lit, Space, Unrolling};
use pyv_logic::{Cancel, Mutability, Signature, Sort, Structure, Symbol, SymbolId, System, Term};

use crate::Witness;
use crate::outcome::{Outcome, confirm};
use crate::problem::Problem;

/// Grounding cannot be stopped, and this many gates take about a second.
const MOST_GATES: f64 = 2e6;
/// Proving that no model has fewer tuples can be as hard as the pigeonhole principle.
const COUNTING_TIME: Duration = Duration::from_millis(500);

/// A problem as one state, with a symbol for each free variable and for each open symbol in each state.
pub(crate) struct Small<'a> {
    problem: &'a Problem,
    symbols: BTreeMap<(usize, SymbolId), SymbolId>,
    space: Arc<Space>,
    formulas: Vec<Formula>,
}

/// A model, held by the solver that found it.
pub(crate) struct Found {
    unrolling: Unrolling,
    assumptions: Vec<Lit>,
}

impl<'a> Small<'a> {
    /// `None` if the problem uses `int`.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let all = (0..problem.states).cartesian_product(0..problem.signature.symbols.len());
        let symbols: BTreeMap<_, _> = all.filter(|&(state, id)| problem.is_open(state, id)).zip(0..).collect();
        let constants = problem.free.iter().map(|var| Symbol {
            name: String::new(),
            arguments: Vec::new(),
            result: var.sort,
            mutability: Mutability::Mutable,
            annotations: Vec::new(),
        });
        let declarations = symbols.keys().map(|&(_, id)| problem.signature.symbols[id].clone()).chain(constants);
        let signature = Signature { sorts: problem.signature.sorts.clone(), symbols: declarations.collect() };
        let flat = problem.formulas.iter().chain(&problem.hypotheses).map(|it| flatten(problem, &symbols, it));
        // A space looks for total orders in its axioms, and fixes them to break symmetry.
        let (others, axioms): (Vec<Term>, Vec<Term>) = flat.partition(|it| it.mentions_mutable(&signature));
        let space = Space::new(&System { signature, axioms, ..System::default() })?;
        let formulas = others.iter().map(|it| space.compile(it)).collect::<Option<_>>()?;
        Some(Self { problem, symbols, space, formulas })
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
        let counts = |table: usize| table < self.symbols.len() && is_minimized(&declarations[table]);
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
        let flat = self.space.structure(&found.unrolling.state(0));
        let mut states = vec![Structure::new(&self.problem.signature, flat.sizes); self.problem.states];
        for (&(state, symbol), &table) in &self.symbols {
            states[state].tables[symbol].clone_from(&flat.tables[table]);
        }
        let mut witness = Witness { states, values: flat.tables[self.symbols.len()..].concat() };
        match self.problem.complete(&mut witness) {
            Ok(()) => confirm(self.problem, witness),
            Err(error) => Outcome::GaveUp(error.to_string()),
        }
    }
}

pub(crate) fn is_minimized(symbol: &Symbol) -> bool {
    symbol.result == Sort::Bool && symbol.annotation("no_minimize").is_none()
}

fn flatten(problem: &Problem, symbols: &BTreeMap<(usize, SymbolId), SymbolId>, term: &Term) -> Term {
    match term.map_children(|child| flatten(problem, symbols, child)) {
        Term::App { symbol, state, arguments } => Term::app(symbols[&(state, symbol)], 0, arguments),
        Term::Var(var) => match problem.free.iter().position(|free| free.id == var.id) {
            Some(index) => Term::app(symbols.len() + index, 0, Vec::new()),
            None => Term::Var(var),
        },
        other => other,
    }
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
