//! Numbers and names the variables of a finished formula, so that it does not depend on how it was built.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pyv_logic::{Term, Var};

/// With small ids, and none that two binders share.
pub fn renumbered(parameters: &[Var], formula: &Term) -> Term {
    fn walk(term: &Term, scope: &mut Vec<(u32, Var)>, next: &mut u32) -> Term {
        match term {
            Term::Var(var) => Term::Var(scope.iter().rfind(|it| it.0 == var.id).map_or(var, |it| &it.1).clone()),
            Term::Quantified(quantifier, vars, body) => {
                let fresh = vars.iter().zip(*next..).map(|(var, id)| Var { id, ..var.clone() }).collect_vec();
                *next += vars.len() as u32;
                scope.extend(vars.iter().map(|it| it.id).zip(fresh.iter().cloned()));
                let body = walk(body, scope, next);
                scope.truncate(scope.len() - vars.len());
                Term::Quantified(*quantifier, fresh, Box::new(body))
            }
            _ => term.map_children(|child| walk(child, scope, next)),
        }
    }
    let mut scope = parameters.iter().map(|it| it.id).zip(distinct(parameters)).collect();
    walk(formula, &mut scope, &mut (parameters.len() as u32))
}

/// With their positions as ids, and names that differ.
pub fn distinct(parameters: &[Var]) -> Vec<Var> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let mut taken: BTreeSet<String> = BTreeSet::new();
    let rename = |(var, id): (&Var, u32)| {
        let (stem, count) = (var.name.replace('.', "_"), counts.entry(&*parameters[id as usize].name).or_default());
        let mut names = std::iter::repeat_with(|| {
            *count += 1;
            if *count == 1 { stem.clone() } else { format!("{stem}{count}") }
        });
        Var { id, sort: var.sort, name: names.find(|it| taken.insert(it.clone())).unwrap_or_default().into() }
    };
    parameters.iter().zip(0..).map(rename).collect()
}
