//! Names a lemma's variables after their sorts: `N`, or `R1` and `R2`.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::{Signature, Sort, Term, Var};

/// Renames the variables of a closed term, in order of first use, and clear of `taken`.
pub fn name_variables(signature: &Signature, taken: &BTreeSet<String>, term: &Term) -> Term {
    // Substituting nothing gives every binder an id of its own.
    let term = term.substitute(&[]);
    let mut vars: Vec<&Var> = Vec::new();
    term.visit(&mut |it| vars.extend(if let Term::Var(var) = it { Some(var) } else { None }));
    let vars = vars.into_iter().unique_by(|var| var.id).collect_vec();
    let sorts = vars.iter().map(|var| var.sort).unique().collect_vec();
    let mut named: Vec<Var> = Vec::new();
    for var in &vars {
        let stem = stem(signature, var.sort, &sorts);
        let is_alone = vars.iter().filter(|it| it.sort == var.sort).count() == 1;
        let mut names = is_alone.then(|| stem.clone()).into_iter().chain((1..).map(|number| format!("{stem}{number}")));
        let name = names.find(|name| !taken.contains(name) && named.iter().all(|it| *it.name != **name));
        named.push(Var { name: name.unwrap_or_default().into(), ..(*var).clone() });
    }
    rename(&term, &named)
}

/// The shortest abbreviation that no other of `sorts` shares.
fn stem(signature: &Signature, sort: Sort, sorts: &[Sort]) -> String {
    let abbreviations = |sort: Sort| {
        let name = signature.sort_name(sort).to_ascii_uppercase();
        let name = name.trim_start_matches(|it: char| !it.is_ascii_alphabetic());
        let name = if name.is_empty() { "X" } else { name };
        let initials = name.split('_').filter_map(|word| word.chars().next()).collect();
        [
            name[..1].to_owned(),
            initials,
            name.chars().take(2).collect(),
            name.chars().take(3).collect(),
            name.to_owned(),
        ]
    };
    let own = abbreviations(sort);
    let others = sorts.iter().filter(|&&it| it != sort).map(|&it| abbreviations(it)).collect_vec();
    let unique = (0..own.len()).find(|&rank| others.iter().all(|other| other[rank] != own[rank]));
    own[unique.unwrap_or(0)].clone()
}

fn rename(term: &Term, named: &[Var]) -> Term {
    match term {
        Term::Var(var) => Term::Var(named.iter().find(|it| it.id == var.id).unwrap_or(var).clone()),
        Term::Quantified(quantifier, vars, body) => {
            let bound = named.iter().filter(|it| vars.iter().any(|var| var.id == it.id)).cloned().collect();
            Term::quantified(*quantifier, bound, rename(body, named))
        }
        _ => match term.map_children(|child| rename(child, named)) {
            Term::Equal(left, right) if is_backwards(&left, &right) => Term::Equal(right, left),
            renamed => renamed,
        },
    }
}

/// As in `N2 = N1`, and `id(N2) = id(N1)`.
fn is_backwards(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Var(a), Term::Var(b)) => a.name > b.name,
        (Term::App { symbol: a, .. }, Term::App { symbol: b, .. }) if a == b => {
            left.children().zip(right.children()).find(|(a, b)| a != b).is_some_and(|(a, b)| is_backwards(a, b))
        }
        _ => false,
    }
}
