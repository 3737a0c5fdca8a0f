//! Writes comparisons as a person would: with no negation, no minus, and the model's own numbers.

use pyv_finite::Space;
use pyv_logic::{Comparison, Term, Value};
use pyv_transform::{LinearAtom, Relation};

pub fn with_plain_comparisons(space: &Space, term: &Term) -> Term {
    let signature = &space.system.signature;
    let read = |it: &Term| it.compares_numbers(signature).then(|| LinearAtom::read(it)).flatten();
    match term {
        Term::Not(inner) if let Some(atom @ LinearAtom { relation: Relation::AtMost, .. }) = read(inner) => {
            worded(space, &atom.mirrored())
        }
        _ => match read(term) {
            Some(atom) => worded(space, &atom),
            None => term.map_children(|it| with_plain_comparisons(space, it)),
        },
    }
}

fn worded(space: &Space, LinearAtom { form, relation, bound }: &LinearAtom) -> Term {
    let is_written = |number: Value| space.numbers.iter().any(|it| it.literals.contains(&number.abs()));
    let is_strict =
        *relation == Relation::AtMost && (*bound == -1 || *bound != 0 && !is_written(*bound) && is_written(bound + 1));
    let [left, right] = LinearAtom::sides(form, bound + Value::from(is_strict));
    // What is fixed goes to the right: `x > 0`, and `free + used = capacity`.
    let fixedness = |side: &Term| {
        let has_variable = side.contains(&|it| matches!(it, Term::Var(_)));
        let is_mutable = side.mentions_mutable(&space.system.signature);
        match relation {
            Relation::AtMost => [!has_variable && !is_mutable, side.symbols().is_empty(), false],
            Relation::Equal => [!is_mutable, side.symbols().is_empty(), !has_variable],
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
