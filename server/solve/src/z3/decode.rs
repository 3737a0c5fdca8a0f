//! Z3's models as finite structures.

use pyv_logic::{Cancel, EvalError, Sort, Structure, Ticks, Value, tuples};
use z3::Model;
use z3::ast::Dynamic;

use super::encode::Encoder;
use crate::Witness;
use crate::outcome::Outcome;
use crate::problem::Problem;

/// More table entries than this would take minutes to read and could never be shown.
const MOST_ENTRIES: f64 = 2e6;
const TICKS_PER_ENTRY: Ticks = Ticks(4000);

/// The caller must confirm the result: Z3 may leave out parts of a model that its simplifier removed.
pub(super) fn witness(
    problem: &Problem,
    encoder: &mut Encoder,
    model: &Model,
    cancel: &Cancel,
) -> Result<Witness, Outcome> {
    let universes: Vec<Vec<Dynamic>> = (encoder.sorts.iter())
        .map(|sort| match model.get_sort_universe(sort) {
            Some(universe) if !universe.is_empty() => universe.to_vec(),
            // Completion gives an unmentioned sort its one element.
            _ => model.eval(&Dynamic::new_const("some", sort), true).into_iter().collect(),
        })
        .collect();
    let sizes: Vec<usize> = universes.iter().map(Vec::len).collect();
    let symbols = &problem.signature.symbols;
    let entries: f64 =
        symbols.iter().map(|it| it.arguments.iter().map(|&sort| sizes[sort] as f64).product::<f64>()).sum();
    if sizes.contains(&0) || entries > MOST_ENTRIES || !problem.can_evaluate(&sizes) {
        return Err(Outcome::GaveUp("the solver's model is too large to read".into()));
    }
    let read = |term: &Dynamic, sort: Sort| -> Result<Value, String> {
        let value = model.eval(term, true).ok_or("the solver's model cannot be read")?;
        match sort {
            Sort::Bool => Ok(Value::from(value.as_bool().and_then(|it| it.as_bool()) == Some(true))),
            Sort::Int => (value.as_int().and_then(|it| it.as_i64()))
                .ok_or_else(|| "the solver's model has a number that does not fit in 64 bits".into()),
            Sort::Named(sort) => Ok(universes[sort].iter().position(|it| *it == value).unwrap_or(0) as Value),
        }
    };
    let mut states = vec![Structure::new(&problem.signature, sizes.clone()); problem.states];
    for (state, structure) in states.iter_mut().enumerate() {
        for (id, symbol) in symbols.iter().enumerate().filter(|(id, _)| problem.is_open(state, *id)) {
            for (slot, tuple) in structure.tables[id].iter_mut().zip(tuples(&sizes, &symbol.arguments)) {
                let arguments: Vec<Dynamic> = symbol
                    .arguments
                    .iter()
                    .zip(tuple)
                    .map(|(&sort, it)| universes[sort][it as usize].clone())
                    .collect();
                *slot = read(&encoder.apply(state, id, &arguments), symbol.result).map_err(Outcome::GaveUp)?;
                TICKS_PER_ENTRY.spend();
                if cancel.is_stopped() {
                    return Err(EvalError::Stopped.into());
                }
            }
        }
    }
    let values = problem.free.iter().map(|var| read(&encoder.var(var), var.sort));
    let mut witness = Witness { states, values: values.collect::<Result<_, _>>().map_err(Outcome::GaveUp)? };
    problem.complete(&mut witness, cancel)?;
    Ok(witness)
}
