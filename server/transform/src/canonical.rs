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

/// With every symbol read in state 0.
pub(crate) fn at_first_state(term: &Term) -> Term {
    match term.map_children(at_first_state) {
        Term::App { symbol, arguments, .. } => Term::app(symbol, 0, arguments),
        other => other,
    }
}

/// In order of first use.
pub(crate) fn free_variables(term: &Term) -> Vec<Var> {
    let (free, mut vars) = (term.free_ids(), Vec::new());
    term.visit(&mut |it| vars.extend(if let Term::Var(var) = it { Some(var.clone()) } else { None }));
    vars.into_iter().filter(|it| free.contains(&it.id)).unique().collect()
}
