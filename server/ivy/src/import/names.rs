//! Ivy's names as names of mypyvy, which has no dots, other reserved words, and one space for them all.

use std::collections::BTreeSet;

use pyv_logic::{Term, Var};
use pyv_syntax::token::KEYWORDS;

use crate::syntax::is_in_word;

/// Not reserved, but with a meaning of their own in some place, or to the reference tool.
const SPECIAL: [&str; 8] = ["automaton", "backward", "forward", "global", "old", "phase", "sketch", "self"];

#[derive(Clone, Default)]
pub struct Names(BTreeSet<String>);

impl Names {
    /// The nearest name that is not taken yet. `kind` goes before one that starts with a digit.
    pub fn take(&mut self, name: &str, kind: &str) -> String {
        let spelt = match name.split_once(':') {
            Some((digits, of)) => format!("{of}_{digits}"),
            None => [("<", "lt"), ("+", "add"), ("-", "sub"), ("*", "mul"), ("/", "div")]
                .iter()
                .fold(name.to_owned(), |it, (from, to)| it.replace(from, to)),
        };
        let mut stem = spelt.replace(|it| !is_in_word(it), "_");
        if stem.starts_with(|it: char| it.is_ascii_digit()) {
            stem = format!("{kind}_{stem}");
        }
        if KEYWORDS.contains(&stem.as_str()) || SPECIAL.contains(&stem.as_str()) {
            stem.push('_');
        }
        let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}_{number}")));
        names.find(|it| self.0.insert(it.clone())).unwrap_or_default()
    }
}

/// The term with these variables in place of the free ones that have their ids.
pub fn with_parameters(term: &Term, parameters: &[Var]) -> Term {
    match term {
        Term::Var(var) => Term::Var(parameters.iter().find(|it| it.id == var.id).unwrap_or(var).clone()),
        _ => term.map_children(|child| with_parameters(child, parameters)),
    }
}
