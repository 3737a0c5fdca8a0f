//! One spelling for the formulas that differ only in the names of their variables.

use itertools::Itertools;
use pyv_logic::{Term, Var};

/// The term with its variables numbered in order of first use, and its free ones, which get the first numbers.
pub(crate) fn numbered(term: &Term) -> (Vec<Var>, Term) {
    // Substituting nothing gives every binder an id of its own.
    let (term, mut used) = (term.substitute(&[]), Vec::new());
    let free = term.free_ids();
    term.visit(&mut |it| match it {
        Term::Var(var) => used.push(var),
        Term::Quantified(_, vars, _) => used.extend(vars),
        _ => {}
    });
    let used = used.into_iter().unique_by(|it| it.id).sorted_by_key(|it| !free.contains(&it.id)).collect_vec();
    let number = |var: &Var| {
        let id = used.iter().take_while(|it| it.id != var.id).count() as u32;
        Var { id, sort: var.sort, name: "X".into() }
    };
    (used[..free.len()].iter().map(|it| number(it)).collect(), renamed(&term, &number))
}

pub(crate) fn renamed(term: &Term, rename: &impl Fn(&Var) -> Var) -> Term {
    match term.map_children(|child| renamed(child, rename)) {
        Term::Var(var) => Term::Var(rename(&var)),
        Term::Quantified(quantifier, vars, body) => {
            Term::Quantified(quantifier, vars.iter().map(rename).collect(), body)
        }
        other => other,
    }
}
