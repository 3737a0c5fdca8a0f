//! Writes comparisons as a person would: with no negation, no minus, and the model's own numbers.

use std::collections::BTreeSet;

use pyv_logic::{Comparison, Signature, Term, Value};
use pyv_transform::{LinearAtom, Relation};

/// `literals` are the numbers that the model is written with.
pub fn with_plain_comparisons(signature: &Signature, literals: &BTreeSet<Value>, term: &Term) -> Term {
    let read = |it: &Term| it.compares_numbers(signature).then(|| LinearAtom::read(it)).flatten();
    match term {
        Term::Not(inner) if let Some(atom @ LinearAtom { relation: Relation::AtMost, .. }) = read(inner) => {
            worded(signature, literals, &atom.mirrored())
        }
        _ => match read(term) {
            Some(atom) => worded(signature, literals, &atom),
            None => term.map_children(|it| with_plain_comparisons(signature, literals, it)),
        },
    }
}

fn worded(
    signature: &Signature,
    literals: &BTreeSet<Value>,
    LinearAtom { form, relation, bound }: &LinearAtom,
) -> Term {
    let is_written = |number: Value| literals.contains(&number.abs());
    let is_strict =
        *relation == Relation::AtMost && (*bound == -1 || *bound != 0 && !is_written(*bound) && is_written(bound + 1));
    // What is fixed goes to the right: `x > 0`, and `free + used = capacity`.
    let is_fixed = |term: &Term| !term.mentions_mutable(signature);
    let [left, right] = LinearAtom::sides(form, bound + Value::from(is_strict), is_fixed);
    let fixedness = |side: &Term| {
        let has_variable = side.contains(&|it| matches!(it, Term::Var(_)));
        let is_sum = matches!(side, Term::Arithmetic(..));
        match relation {
            Relation::AtMost => [is_fixed(side) && !has_variable, side.symbols().is_empty(), false, false],
            Relation::Equal => [is_fixed(side), side.symbols().is_empty(), is_sum, !has_variable],
        }
    };
    let is_reversed = fixedness(&left) > fixedness(&right);
    let comparison = match (is_strict, is_reversed) {
        (false, false) => Comparison::LessOrEqual,
        (true, false) => Comparison::Less,
        (false, true) => Comparison::GreaterOrEqual,
        (true, true) => Comparison::Greater,
    };
    let [left, right] = if is_reversed { [right, left] } else { [left, right] }.map(Box::new);
    if *relation == Relation::Equal { Term::Equal(left, right) } else { Term::Compare(comparison, left, right) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Fixture;
    use crate::wording::names::name_variables;
    use crate::wording::phrase;

    #[test]
    fn comparisons_read_as_a_person_writes_them() {
        let fixture = Fixture::new(
            "sort thread immutable constant limit: int mutable constant serving: int mutable constant next: int
             mutable function ticket(thread): int mutable relation waiting(thread)",
        );
        for (learnt, expected) in [
            ("!waiting(X) | !(ticket(X) < serving)", "waiting(T) -> serving <= ticket(T)"),
            ("!waiting(X) | ticket(X) - next <= 0 - 1", "waiting(T) -> ticket(T) < next"),
            ("!(serving <= 0 - 1)", "serving >= 0"),
            ("next <= 99", "next < 100"),
            ("0 - next - serving <= 0 - 5", "serving + next >= 5"),
            ("limit - next = serving", "serving + next = limit"),
            ("limit + 1 <= next | serving = 0", "next <= limit -> serving = 0"),
            ("next <= limit + serving", "next <= serving + limit"),
            (
                "!waiting(X) | !waiting(Y) | ticket(Y) != ticket(X) | Y = X",
                "waiting(T1) & waiting(T2) & ticket(T1) = ticket(T2) -> T1 = T2",
            ),
        ] {
            let (model, signature) = (&fixture.model, &fixture.model.system.signature);
            let phrased = phrase(&fixture.space, &model.parse_formula(learnt).unwrap());
            let term = with_plain_comparisons(signature, &[100].into(), &phrased);
            assert_eq!(pyv_logic::print(signature, &name_variables(signature, &model.names, &term)), expected);
        }
    }
}
