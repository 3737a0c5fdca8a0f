//! Facts about the first state of a step, as formulas whose free variables are its elements.

mod elements;
mod reasons;
mod step;

use itertools::Itertools;
use pyv_logic::{Cancel, Signature, Sort, Structure, Symbol, System, Term, Ticks, Trace, tuples};
use pyv_solve::{Answer, Query};

use self::elements::Elements;
pub(crate) use self::elements::elements_in;
use self::reasons::Reasons;

/// The universe is a smallest one, so only a very large formula takes this long to explain.
const MOST_WORK: Ticks = Ticks::millions(200);
/// What follows from the axioms does so at once.
const PATIENCE_WITH_AXIOMS: Ticks = Ticks::millions(10);
/// Nobody reads more, and the false atoms of a wide relation are legion.
const MOST_FACTS: usize = 400;

/// The facts by which the one step of `trace` is enabled, and by which `goal` is false after it: a justification of
/// the weakest precondition. Empty if that cannot be worked out, as under a quantifier over `int`.
pub fn facts_that_matter(system: &System, trace: &Trace, goal: &Term, cancel: &Cancel) -> Vec<Term> {
    let signature = &system.signature;
    let elements = Elements::new(signature, &trace.states[0]);
    // The step has been found, so a deadline that has passed meanwhile must not leave it bare.
    let facts = Reasons::of(system, trace, &elements, goal, &Cancel::default().within(MOST_WORK)).unwrap_or_default();
    let is_shown = |fact: &Term| !fact.symbols().iter().any(|&it| is_bookkeeping(&signature.symbols[it]));
    let is_telling = |fact: &Term| fact.mentions_mutable(signature) || !follows_from_axioms(system, fact, cancel);
    let mut facts = facts
        .into_iter()
        .unique_by(|it| pyv_logic::print(signature, it))
        .filter(is_shown)
        .filter(is_telling)
        .collect_vec();
    facts.sort_by_key(|it| !it.mentions_mutable(signature));
    facts
}

/// The diagram of a state: true atoms and the values of functions, and then the false atoms.
pub fn all_facts(signature: &Signature, state: &Structure) -> Vec<Term> {
    let elements = &Elements::new(signature, state);
    let shown = signature.symbols.iter().enumerate().filter(|(_, it)| !is_bookkeeping(it));
    let shown = shown.sorted_by_key(|(_, it)| (is_hidden(it), !it.is_mutable())).collect_vec();
    let with_sign = |is_positive: bool| {
        shown.iter().flat_map(move |&(id, symbol)| {
            tuples(&state.sizes, &symbol.arguments).filter_map(move |tuple| {
                let value = state.get(signature, id, &tuple);
                let atom = || {
                    let arguments =
                        symbol.arguments.iter().zip(&tuple).map(|(&sort, &it)| elements.term(Sort::Named(sort), it));
                    Term::app(id, 0, arguments.collect())
                };
                match (symbol.result, is_positive) {
                    (Sort::Bool, true) => (value != 0).then(atom),
                    (Sort::Bool, false) => (value == 0).then(|| atom().negate()),
                    (sort, true) => {
                        Some(elements.term(sort, value)).filter(|it| *it != atom()).map(|it| atom().equals(it))
                    }
                    (_, false) => None,
                }
            })
        })
    };
    with_sign(true).chain(with_sign(false)).take(MOST_FACTS).collect()
}

/// Traces leave it out, mostly because the names of elements show it. A lemma may need it all the same.
fn is_hidden(symbol: &Symbol) -> bool {
    symbol.annotation("no_print").is_some()
}

/// A hidden flag, such as a front end adds for its own ends.
fn is_bookkeeping(symbol: &Symbol) -> bool {
    is_hidden(symbol) && symbol.arguments.is_empty() && symbol.result == Sort::Bool
}

/// Such as `le(round0, round0)`, which is true of any elements.
fn follows_from_axioms(system: &System, fact: &Term, cancel: &Cancel) -> bool {
    let formulas = system.axioms.iter().cloned().chain([fact.clone().negate()]).collect_vec();
    let free = elements_in(std::slice::from_ref(fact));
    let query = Query { signature: &system.signature, states: 1, free: &free, formulas: &formulas, hypotheses: &[] };
    let answer = pyv_solve::solve(&query, pyv_solve::Settings::default(), &cancel.within(PATIENCE_WITH_AXIOMS));
    matches!(answer, Answer::Unsat(_))
}
