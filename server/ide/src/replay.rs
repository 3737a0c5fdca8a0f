//! A counterexample or a simulated run as a `sat trace` block that replays it.

use itertools::Itertools;
use pyv_check::Names;
use pyv_logic::{Claim, Signature, Sort, Structure, SymbolId, Term, Trace, Value, Var, print, tuples};
use pyv_model::{Model, TextEdit, line_ending};

use crate::{Counterexample, Snapshot};

/// The edit that appends the block, if the counterexample breaks a claim of the present text.
pub fn insert_trace(snapshot: &Snapshot, example: &Counterexample) -> Option<TextEdit> {
    let Counterexample { tracked, trace, kind, .. } = example;
    let claim = &tracked.model.system.claims[kind.broken_claim().filter(|_| example.can_be_inserted())?];
    append_trace(snapshot.analysis.text(), &tracked.model, trace, kind.starts_initial(), Some(claim))
}

/// The edit that appends a block with the steps of `trace` to `text`, whose meaning is `model`. The block ends by
/// asserting that the `broken` claim is false.
pub fn append_trace(
    text: &str,
    model: &Model,
    trace: &Trace,
    starts_initial: bool,
    broken: Option<&Claim>,
) -> Option<TextEdit> {
    let (system, indent) = (&model.system, indentation(text));
    let diagram = Diagram::new(model, trace.states.first()?);

    let mut lines = match (starts_initial, trace.steps.is_empty()) {
        (true, true) => vec!["assert init".to_owned()],
        (true, false) => Vec::new(),
        (false, _) => diagram.assertion(indent),
    };
    // Elements have no names in the language, so the arguments can only be a comment.
    lines.extend(trace.steps.iter().map(|step| {
        let transition = &system.transitions[step.transition];
        let argument = |(var, value): (&Var, &Value)| format!("{} = {}", var.name, diagram.name(var.sort, *value));
        let arguments = transition.parameters.iter().zip(&step.arguments).map(argument).join(", ");
        if arguments.is_empty() { transition.name.clone() } else { format!("{}  # {arguments}", transition.name) }
    }));
    lines.extend(broken.map(|claim| match &claim.name {
        Some(name) => format!("assert !{name}"),
        None => format!("assert {}", print(&system.signature, &negation(&claim.formula))),
    }));

    let end = line_ending(text);
    let gap =
        end.repeat(2_usize.saturating_sub(text[text.trim_end_matches(['\r', '\n']).len()..].matches(end).count()));
    let body = lines.iter().map(|line| format!("{indent}{line}{end}")).join("");
    Some(TextEdit::insert(text.len(), format!("{gap}sat trace {{{end}{body}}}{end}")))
}

/// That of the first indented line.
fn indentation(text: &str) -> &str {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let mut indents = lines.map(|line| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
    indents.find(|it| !it.is_empty()).unwrap_or("  ")
}

/// The negation of a formula, as a person would write it.
pub fn negation(formula: &Term) -> Term {
    match formula {
        Term::Quantified(quantifier, vars, body) => Term::quantified(quantifier.dual(), vars.clone(), negation(body)),
        Term::Implies(premise, conclusion) => Term::and([(**premise).clone(), negation(conclusion)]),
        Term::Or(parts) => Term::and(parts.iter().map(negation)),
        other => other.clone().negate(),
    }
}

/// Describes a state exactly, with a variable for each of its elements.
struct Diagram<'a> {
    model: &'a Model,
    signature: &'a Signature,
    state: &'a Structure,
    /// By sort.
    elements: Vec<Vec<String>>,
}

impl<'a> Diagram<'a> {
    fn new(model: &'a Model, state: &'a Structure) -> Self {
        let signature = &model.system.signature;
        let (names, mut taken) = (Names::new(signature, state), model.names.clone());
        let mut name = |sort: usize, element: usize| {
            let mut name = names.plain(Sort::Named(sort), element as Value);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        let elements = state.sizes.iter().enumerate().map(|(sort, &size)| (0..size).map(|it| name(sort, it)).collect());
        Self { model, signature, state, elements: elements.collect() }
    }

    fn name(&self, sort: Sort, value: Value) -> String {
        match sort {
            Sort::Named(sort) => self.elements[sort][value as usize].clone(),
            Sort::Bool => (value != 0).to_string(),
            Sort::Int => print(self.signature, &Term::Int(value)),
        }
    }

    fn assertion(&self, indent: &str) -> Vec<String> {
        let mut parts = Vec::new();
        for (sort, elements) in self.elements.iter().enumerate() {
            match &elements[..] {
                [_] => {}
                [a, b] => parts.push(format!("{a} != {b}")),
                all => parts.push(format!("distinct({})", all.join(", "))),
            }
            let (vars, binder) = self.variables(&[sort]);
            parts.push(format!("({binder} {})", elements.iter().map(|it| format!("{} = {it}", vars[0])).join(" | ")));
        }
        parts.extend((0..self.signature.symbols.len()).map(|symbol| self.describe(symbol)));
        let declared = (self.elements.iter().zip(&self.signature.sorts))
            .flat_map(|(elements, sort)| elements.iter().map(|it| format!("{it}:{}", sort.name)))
            .join(", ");
        let head = if declared.is_empty() { "assert".to_owned() } else { format!("assert exists {declared}.") };
        let lines = parts.iter().flat_map(|part| part.lines().enumerate());
        let indented = lines.map(|(index, line)| format!("{indent}{}{line}", if index == 0 { "& " } else { "    " }));
        std::iter::once(head).chain(indented).collect()
    }

    /// A long description goes on over several lines.
    fn describe(&self, id: SymbolId) -> String {
        let symbol = &self.signature.symbols[id];
        let rows = tuples(&self.state.sizes, &symbol.arguments).zip(&self.state.tables[id]).map(|(tuple, &value)| {
            (
                tuple.iter().zip(&symbol.arguments).map(|(&it, &sort)| self.name(Sort::Named(sort), it)).collect_vec(),
                value,
            )
        });
        let apply = |arguments: &[String]| match arguments {
            [] => symbol.name.clone(),
            _ => format!("{}({})", symbol.name, arguments.join(", ")),
        };
        if symbol.result != Sort::Bool {
            return rows
                .map(|(tuple, value)| format!("{} = {}", apply(&tuple), self.name(symbol.result, value)))
                .join(" & ");
        }
        let (vars, binder) = self.variables(&symbol.arguments);
        let true_tuples = rows.filter(|(_, value)| *value != 0).map(|(tuple, _)| tuple).collect_vec();
        let is_tuple = |tuple: &Vec<String>| {
            let equations = vars.iter().zip(tuple).map(|(var, it)| format!("{var} = {it}")).join(" & ");
            if vars.len() > 1 && true_tuples.len() > 1 { format!("({equations})") } else { equations }
        };
        let (gap, bar) = if vars.len() > 1 && true_tuples.len() > 2 { ("\n| ", "\n| ") } else { (" ", " | ") };
        let body = match true_tuples.len() {
            0 => format!("!{}", apply(&vars)),
            all if all == self.state.tables[id].len() => apply(&vars),
            _ => format!("{} <->{gap}{}", apply(&vars), true_tuples.iter().map(is_tuple).join(bar)),
        };
        if vars.is_empty() { body } else { format!("({binder} {body})") }
    }

    /// Variables named after their sorts, and the `forall` that binds them.
    fn variables(&self, sorts: &[usize]) -> (Vec<String>, String) {
        let sort_names = sorts.iter().map(|&sort| &self.signature.sorts[sort].name).collect_vec();
        let mut vars: Vec<String> = Vec::new();
        for sort in &sort_names {
            let letter = sort.chars().find(char::is_ascii_alphabetic).unwrap_or('X').to_ascii_uppercase();
            let is_free = |name: &String| {
                !self.model.names.contains(name) && !vars.iter().chain(self.elements.iter().flatten()).contains(name)
            };
            let name = std::iter::once(letter.to_string()).chain((2..).map(|n| format!("{letter}{n}"))).find(is_free);
            vars.extend(name);
        }
        let binder = vars.iter().zip(sort_names).map(|(var, sort)| format!("{var}:{sort}")).join(", ");
        (vars, format!("forall {binder}."))
    }
}
