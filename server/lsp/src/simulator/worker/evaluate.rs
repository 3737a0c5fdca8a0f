//! `pyv/evaluate`: a typed formula's value in each state of a trace, and the elements that make it so.

use itertools::Itertools;
use pyv_check::Names;
use pyv_front::Language;
use pyv_ide::language::why_false;
use pyv_logic::{Cancel, Mutability, Quantifier, Signature, Sort, Structure, Symbol, Term, Value};

use super::loaded::Loaded;
use super::moves::NO_RUN;
use crate::commands::Excuse;
use crate::features::panel::bindings;
use crate::simulator::messages::{Reply, Run, Source};
use crate::simulator::protocol::{Answer, Evaluation};

/// An element that the formula calls by the name which the panel gives it, such as `node0`.
struct Element {
    name: String,
    sort: Sort,
    value: Value,
}

pub(super) fn evaluate(
    slot: &mut Option<Loaded>,
    text: &str,
    present: Option<Source>,
    run: Option<Run>,
    cancel: &Cancel,
) -> Result<Reply, Excuse> {
    let run = run.ok_or(NO_RUN)?;
    let loaded = Loaded::load(slot, present.as_ref().unwrap_or(&run.source))?;
    let states = loaded.adopt(run, cancel)?.trace.states;
    let elements = named_elements(loaded, states.first().ok_or(NO_RUN)?, text);
    let mut signature = loaded.model.system.signature.clone();
    let symbols = signature.symbols.len();
    let formula = with_constants(&parse(loaded, text, &elements)?, &elements.iter().zip(symbols..).collect_vec());
    signature.symbols.extend(elements.iter().map(|it| Symbol {
        name: it.name.clone(),
        arguments: Vec::new(),
        result: it.sort,
        mutability: Mutability::Mutable,
        annotations: Vec::new(),
    }));

    let (mut values, mut message) = (Vec::new(), None);
    for mut state in states {
        // A proof's counterexample has symbols of its own after the model's.
        state.tables.truncate(symbols);
        state.tables.extend(elements.iter().map(|it| vec![it.value]));
        values.push(in_state(loaded.language(), &signature, &state, &formula, cancel).unwrap_or_else(|error| {
            message = Some(format!("Some values are unknown: {error}."));
            Evaluation { value: None, witness: Vec::new(), facts: Vec::new() }
        }));
    }
    Ok(Reply { answer: Answer { message, run: None, values: Some(values) }, ..Reply::default() })
}

fn in_state(
    language: Language,
    signature: &Signature,
    state: &Structure,
    formula: &Term,
    cancel: &Cancel,
) -> Result<Evaluation, pyv_logic::EvalError> {
    let value = pyv_solve::holds(signature, std::slice::from_ref(state), &[], formula, cancel)?;
    let false_one = if value { formula.clone().negate() } else { formula.clone() };
    let reasons = (!cancel.is_stopped()).then(|| why_false(language, signature, state, &false_one)).flatten();
    let (elements, mut facts) = reasons.map(|it| (it.bindings, it.facts)).unwrap_or_default();
    // That a formula is true because it is true explains nothing.
    facts.retain(|it| *it != language.show(signature, &false_one.clone().negate()));
    Ok(Evaluation { value: Some(value), witness: bindings(elements), facts })
}

/// Ivy takes only capitals for variables, so there an element cannot be named.
fn named_elements(loaded: &Loaded, state: &Structure, text: &str) -> Vec<Element> {
    let names = Names::new(&loaded.model.system.signature, state);
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').collect_vec();
    let all = state.sizes.iter().enumerate().flat_map(|(sort, &size)| (0..size).map(move |it| (Sort::Named(sort), it)));
    all.map(|(sort, it)| Element { name: names.plain(sort, it as Value), sort, value: it as Value })
        .filter(|it| words.contains(&it.name.as_str()) && !loaded.model.names.contains(&it.name))
        .filter(|_| loaded.language() == Language::Mypyvy)
        .collect()
}

/// The elements become universal variables.
fn parse(loaded: &Loaded, text: &str, elements: &[Element]) -> Result<Term, Excuse> {
    if text.trim().is_empty() {
        return Err("Type a formula.".to_owned());
    }
    if loaded.language() == Language::Ivy {
        let front_end = loaded.analysis.front_end().ok_or("The model has errors.")?;
        // Not even `true` can be read if every invariant of the file belongs to an isolate.
        if !text.contains('#') && front_end.parse("true").is_none() {
            return Err("Name the formula's isolate after two spaces: `formula  # in name`.".to_owned());
        }
        let why = || front_end.read_back(&[text.to_owned()]).err().unwrap_or("this is not one formula".to_owned());
        return front_end.parse(text).ok_or_else(why);
    }
    let signature = &loaded.model.system.signature;
    let declared = elements.iter().map(|it| format!("{}:{}", it.name, signature.sort_name(it.sort))).join(", ");
    let whole = if elements.is_empty() { text.to_owned() } else { format!("forall {declared}. {text}") };
    let errors = |all: Vec<pyv_model::Diagnostic>| all.into_iter().map(|it| it.message).unique().join("; ");
    loaded.model.parse_formula(&whole).map_err(errors)
}

/// Replaces the variable that [`parse`] made of each element by the constant with this id.
fn with_constants(formula: &Term, pending: &[(&Element, usize)]) -> Term {
    let Term::Quantified(Quantifier::Forall, vars, body) = formula else { return formula.clone() };
    let (mut pending, mut kept, mut constants) = (pending.to_vec(), Vec::new(), Vec::new());
    for var in vars {
        match pending.iter().position(|(element, _)| element.name == *var.name) {
            Some(index) => constants.push((var.id, Term::app(pending.remove(index).1, 0, Vec::new()))),
            None => kept.push(var.clone()),
        }
    }
    Term::forall(kept, with_constants(&body.substitute(&constants), &pending))
}
