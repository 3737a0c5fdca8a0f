//! States, steps and blockers as Markdown. Model text goes only into code, where it stays text.

use itertools::Itertools;
use pyv_check::{Change, Row, SymbolView, TraceView, Witness, listed};
use pyv_logic::{Structure, System, Trace};
use pyv_model::ClaimKind;

use crate::{Blocker, TrackedModel, count};

const WIDTH: usize = 84;
const EXCERPT_LENGTH: usize = 48;
/// A hover is small. The panel shows the rest.
const MAX_STATE_LINES: usize = 8;
const MAX_IMMUTABLE_LINES: usize = 4;

pub(super) fn trace(system: &System, trace: &Trace, first_state: &str) -> String {
    view(&TraceView::new(system, trace), first_state)
}

/// The first state in full, then each step with what it changed. Editors colour it as a diff.
pub(super) fn view(view: &TraceView, first_state: &str) -> String {
    let sizes = view.universe.iter().map(|sort| count_of(sort.elements.len(), &sort.name)).join(", ");
    let mut lines = vec![format!("# {first_state}{}{sizes}", if sizes.is_empty() { "" } else { ", with " })];
    let all = |symbols: &[SymbolView]| facts(symbols, |_| true);
    match view.states.first().map(|it| all(it)).filter(|it| !it.is_empty()) {
        Some(state) => lines.extend(pack("  ", state, MAX_STATE_LINES)),
        None => lines.push("  (no mutable relation holds)".to_owned()),
    }
    let describe = |it: &SymbolView| chain(view, it).map_or_else(|| all(std::slice::from_ref(it)), |chain| vec![chain]);
    let immutable = view.immutable.iter().flat_map(describe).collect_vec();
    lines.extend(pack("# Immutable: ", immutable, MAX_IMMUTABLE_LINES));
    for (index, after) in view.states.iter().skip(1).enumerate() {
        let number = if view.steps.len() == 1 { String::new() } else { format!(" {}", index + 1) };
        lines.push(view.steps.get(index).map_or("# Next state".to_owned(), |step| format!("# Step{number}: {step}")));
        lines.extend(changes(after));
    }
    format!("```diff\n{}\n```", lines.join("\n"))
}

fn changes(after: &[SymbolView]) -> Vec<String> {
    let old_values = after.iter().flat_map(|symbol| {
        let changed = symbol.rows.iter().filter(|row| row.change == Change::Changed);
        changed.map(|row| symbol.fact(&Row { value: row.before.clone(), ..row.clone() }))
    });
    let gone = facts(after, |row| row.change == Change::Removed).into_iter().chain(old_values).collect();
    let come = facts(after, |row| matches!(row.change, Change::Added | Change::Changed));
    [pack("- ", gone, MAX_STATE_LINES), pack("+ ", come, MAX_STATE_LINES)].concat()
}

pub(super) fn state(system: &System, state: &Structure, heading: &str) -> String {
    trace(system, &Trace { states: vec![state.clone()], steps: Vec::new() }, heading)
}

/// `**Blocked by** an inferred lemma (proved)`, and its formula.
pub(super) fn blocked_by(tracked: &TrackedModel, lead: &str, blocker: &Blocker) -> String {
    let words = blocker.formula.split(' ').map(str::to_owned).collect();
    let lines = wrap(words, " ", WIDTH - 2).into_iter().map(|(line, _)| line).join("\n  ");
    let language = tracked.reading.language().id();
    format!("**{lead}** {} ({}):\n```{language}\n{lines}\n```", blocker.label, blocker.trust.describe())
}

/// `` for `N = node0`, since `holds(node0)` ``, with a space in front if it is not empty.
pub(super) fn reasons(tracked: &TrackedModel, witness: &Witness) -> String {
    let show = |fact| code(&tracked.show_fact(fact));
    let elements = (!witness.bindings.is_empty()).then(|| format!(" for `{}`", witness.assignment()));
    let facts =
        (!witness.facts.is_empty()).then(|| format!(", since {}", listed(witness.facts.iter().map(show).unique())));
    elements.into_iter().chain(facts).collect()
}

pub(super) fn code(text: &str) -> String {
    format!("`{}`", text.replace('`', "'").split_whitespace().join(" "))
}

/// A sentence that may quote the model in backticks, with nothing else in it taken for Markdown.
pub(super) fn literal(sentence: &str) -> String {
    let escape =
        |it: char| if it.is_ascii_punctuation() && !",.:;'".contains(it) { format!("\\{it}") } else { it.into() };
    let parts = sentence.split('`').enumerate();
    parts.map(|(index, part)| if index % 2 == 1 { code(part) } else { part.chars().map(escape).collect() }).collect()
}

/// The start of a formula, as code.
pub(super) fn excerpt(formula: &str) -> String {
    match formula.char_indices().nth(EXCERPT_LENGTH) {
        Some((end, _)) => code(&format!("{}…", &formula[..end])),
        None => code(formula),
    }
}

/// `le(round0 ≤ round1)`, in place of the tuples of a total order.
fn chain(view: &TraceView, symbol: &SymbolView) -> Option<String> {
    let elements = &view.universe.iter().find(|sort| symbol.sorts == [sort.name.as_str(); 2])?.elements;
    let pairs = || symbol.rows.iter().map(|row| (&row.arguments[0], &row.arguments[1], &row.value));
    let sign = [(0, " ≤ "), (1, " < ")].into_iter().find(|(gap, _)| {
        let above = |(rank, lower): (usize, _)| elements[rank + gap..].iter().map(move |upper| (lower, upper, &None));
        elements.len() > 1 && pairs().eq(elements.iter().enumerate().flat_map(above))
    });
    sign.map(|(_, sign)| format!("{}({})", symbol.name, elements.join(sign)))
}

/// `2 nodes`. A sort's name need not be an English noun that takes an `s`.
fn count_of(number: usize, sort: &str) -> String {
    let is_regular =
        sort.len() > 1 && sort.bytes().all(|it| it.is_ascii_lowercase()) && !sort.ends_with(['s', 'x', 'y', 'h']);
    if is_regular || number == 1 { count(number, sort) } else { format!("{number} × {sort}") }
}

fn facts(symbols: &[SymbolView], is_wanted: impl Fn(&Row) -> bool) -> Vec<String> {
    let is_wanted = &is_wanted;
    symbols
        .iter()
        .flat_map(|symbol| symbol.rows.iter().filter(move |row| is_wanted(row)).map(|row| symbol.fact(row)))
        .collect()
}

fn pack(prefix: &str, facts: Vec<String>, max_lines: usize) -> Vec<String> {
    let mut lines = wrap(facts, "  ", WIDTH - prefix.len());
    if lines.len() > max_lines {
        let hidden: usize = lines.drain(max_lines - 1..).map(|(_, facts)| facts).sum();
        lines.push((format!("… and {hidden} more"), 0));
    }
    lines.into_iter().map(|(line, _)| format!("{prefix}{line}")).collect()
}

/// Lines, each with the number of pieces on it.
fn wrap(pieces: Vec<String>, separator: &str, width: usize) -> Vec<(String, usize)> {
    let mut lines: Vec<(String, usize)> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some((line, held)) if line.len() + separator.len() + piece.len() <= width => {
                line.extend([separator, &piece]);
                *held += 1;
            }
            _ => lines.push((piece, 1)),
        }
    }
    lines
}

/// The end of a sentence which says that the claim is false of the state.
pub(super) fn why_false(tracked: &TrackedModel, claim: usize, state: &Structure) -> String {
    let system = &tracked.model.system;
    // Of an assertion, the state says only that it has failed.
    let witness = Witness::find(&system.signature, state, &system.claims[claim].formula);
    witness
        .filter(|_| tracked.model.claim_kind(claim) != ClaimKind::Assertion)
        .map(|it| reasons(tracked, &it))
        .unwrap_or_default()
}
