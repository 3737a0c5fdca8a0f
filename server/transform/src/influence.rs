//! The cone of influence: the symbols that can bear on a formula. No lemma for it needs the others.

use pyv_logic::{Mutability, Symbol, System, Term};

/// For each symbol, whether it is immutable, or linked to `formula` by a chain of transitions,
/// initial conditions and derived relations.
pub fn cone_of_influence(system: &System, formula: &Term) -> Vec<bool> {
    let is_mutable = |&symbol: &usize| system.signature.symbols[symbol].is_mutable();
    let mutable = |term: &Term| term.symbols().into_iter().filter(is_mutable).collect::<Vec<_>>();
    // If one of the first list matters, then all of the second do.
    let constraints =
        system.inits.iter().chain(&system.derived).flat_map(Term::conjuncts).map(|it| (mutable(&it), mutable(&it)));
    let steps = system.transitions.iter().map(|it| (it.modifies.clone(), mutable(&it.body)));
    let mut links: Vec<_> = steps.chain(constraints).collect();
    let mut matters: Vec<bool> = system.signature.symbols.iter().map(|it| !it.is_mutable()).collect();
    let mut found = mutable(formula);
    while !found.is_empty() {
        found.iter().for_each(|&symbol| matters[symbol] = true);
        found = links.extract_if(.., |(from, _)| from.iter().any(|&it| matters[it])).flat_map(|(_, to)| to).collect();
    }
    matters
}

/// For each symbol, whether the weakest precondition of `formula` under a transition reads it: the formula's own, and
/// those of the guards and of their updates. Immutable and derived symbols always count, since axioms may link them.
pub fn read_by_precondition(system: &System, formula: &Term, transition: usize) -> Vec<bool> {
    let own = formula.symbols();
    let is_derived = |&symbol: &usize| system.signature.symbols[symbol].mutability == Mutability::Derived;
    let bears_on_it = |conjunct: &Term| {
        !conjunct.reads_next_state() || own.iter().any(|symbol| is_derived(symbol) || conjunct.reads(*symbol, 1))
    };
    let conjuncts = system.transitions[transition].body.conjuncts();
    let read: Vec<usize> = conjuncts.iter().filter(|it| bears_on_it(it)).flat_map(Term::symbols).collect();
    let is_read = |(id, symbol): (usize, &Symbol)| {
        symbol.mutability != Mutability::Mutable || own.contains(&id) || read.contains(&id)
    };
    system.signature.symbols.iter().enumerate().map(is_read).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn influence_runs_backwards_along_the_transitions() {
        let source = "mutable relation drafted mutable relation sent mutable relation read
            transition send() modifies sent drafted & new(sent)
            transition open() modifies read sent & new(read)";
        let model = pyv_model::analyze(source).model.unwrap();
        let of = |text| cone_of_influence(&model.system, &model.parse_formula(text).unwrap());
        assert_eq!((of("sent"), of("read")), (vec![true, true, false], vec![true; 3]));
    }

    #[test]
    fn a_precondition_reads_the_guards_and_the_updates_of_its_own_symbols() {
        let source = "mutable relation armed mutable relation lit mutable relation wired
            mutable relation logged mutable relation verbose
            transition press() modifies lit, logged armed & (new(lit) <-> wired) & (new(logged) <-> verbose)";
        let model = pyv_model::analyze(source).model.unwrap();
        let of = |text| read_by_precondition(&model.system, &model.parse_formula(text).unwrap(), 0);
        assert_eq!(of("lit"), [true, true, true, false, false]);
        assert_eq!(of("logged"), [true, false, false, true, true]);
    }
}
