//! The cone of influence: the symbols that can bear on a formula. No lemma for it needs the others.

use pyv_logic::{System, Term};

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
}
