//! A query as a standalone script: its formulas as they were stated, and instances if a solver needs them.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::{Arithmetic, Cancel, Signature, Sort, Term, Ticks, Var};
use pyv_recheck::Ground;

use super::names::Names;
use crate::portfolio::find_instances;
use crate::{Query, z3};

/// For the instances of one script: about a minute.
const SEARCH_WORK: Ticks = Ticks::millions(60_000);

/// Formulas to assert, under a comment.
pub struct Section {
    pub heading: String,
    pub formulas: Vec<Term>,
}

pub struct Script {
    pub text: String,
    /// Z3 alone does not refute it at once, and no instances were found.
    pub may_be_slow: bool,
}

/// The script that asks whether the sections have a model of so many `states`, with `free` existential.
///
/// Instances are sought only if it `is_refutable`, and until `cancel` says stop.
pub fn script(
    signature: &Signature,
    states: usize,
    free: &[Var],
    sections: &[Section],
    is_refutable: bool,
    cancel: &Cancel,
) -> Script {
    let formulas = sections.iter().flat_map(|section| section.formulas.clone()).collect_vec();
    let query = Query { signature, states, free, formulas: &formulas, hypotheses: &[] };
    let (mut names, logic) = (Names::of(signature), logic(&query));
    let mut lines = vec![format!("(set-logic {logic})")];
    lines.extend(names.declare_sorts());
    for (id, symbol) in signature.symbols.iter().enumerate() {
        lines.extend((0..if symbol.is_mutable() { states } else { 1 }).map(|state| names.declare_symbol(id, state)));
    }
    lines.extend(free.iter().map(|var| names.declare_variable(var)));
    for section in sections.iter().filter(|section| !section.formulas.is_empty()) {
        lines.push(format!("\n; {}", section.heading));
        lines.extend(section.formulas.iter().map(|formula| format!("(assert {})", names.term(formula))));
    }
    let is_hard = is_refutable && !z3::refutes_at_once(logic, lines.join("\n"), cancel);
    let checked = is_hard.then(|| find_instances(&query, &cancel.within(SEARCH_WORK))).flatten();
    lines.extend(checked.iter().flat_map(|checked| instances(&mut names, free.len(), checked.ground())));
    Script { text: lines.join("\n") + "\n\n(check-sat)\n", may_be_slow: is_hard && checked.is_none() }
}

/// The narrowest, since a solver predefines fewer names in it and picks better methods.
fn logic(query: &Query) -> &'static str {
    let has = |test: &dyn Fn(&Term) -> bool| query.formulas.iter().any(|formula| formula.contains(&test));
    let is_int = |var: &Var| var.sort == Sort::Int;
    let is_product = |term: &Term| {
        matches!(term, Term::Arithmetic(Arithmetic::Multiply, ..))
            && !term.children().any(|it| matches!(it, Term::Int(_)))
    };
    let has_int = query.signature.symbols.iter().any(|symbol| symbol.result == Sort::Int)
        || query.free.iter().any(is_int)
        || has(&|term| {
            matches!(term, Term::Int(_)) || matches!(term, Term::Quantified(_, vars, _) if vars.iter().any(is_int))
        });
    match (has_int, has(&is_product)) {
        (false, _) => "UF",
        (true, false) => "UFLIA",
        (true, true) => "UFNIA",
    }
}

/// The ground formulas that the second check refuted, with a definition for each name in them.
fn instances(names: &mut Names, free: usize, ground: &Ground) -> Vec<String> {
    let mut lines = vec!["\n; Instances, to make the answer quick. They cannot change it, and may be deleted.".into()];
    for (index, (&constant, var)) in ground.constants.iter().enumerate() {
        match names.variables.get(index).filter(|_| index < free) {
            Some((_, name)) => drop(names.symbols.insert((constant, 0), name.clone())),
            None => lines.push(names.declare_constant(constant, &format!("{}!w{}", var.name, index - free), var.sort)),
        }
    }
    let in_axioms: BTreeSet<u32> = ground.axioms.iter().flat_map(variables).collect();
    let conjuncts = ground.premises.iter().flat_map(Term::conjuncts);
    let premises = conjuncts.filter(|it| !variables(it).is_empty()).collect_vec();
    // A formula that is only a name, which nothing else mentions, has no part in the refutation.
    let mentions = premises.iter().flat_map(variables).counts();
    let is_idle = |it: &Term| matches!(it, Term::Var(var) if !in_axioms.contains(&var.id) && mentions[&var.id] == 1);
    let premises = premises.into_iter().filter(|it| !is_idle(it)).collect_vec();

    lines.push("; A name for each quantified formula".into());
    let named = in_axioms.iter().copied().chain(premises.iter().flat_map(variables)).sorted().dedup();
    let meanings = named.map(|id| (id, names.term(&ground.quantified[id as usize]))).collect_vec();
    for (id, meaning) in meanings {
        let var = Var { id, sort: Sort::Bool, name: format!("q!{id}").into() };
        lines.push(names.declare_variable(&var));
        // Given an equation, Z3 would put the formula back in place of its name.
        let name = names.term(&Term::Var(var));
        lines.push(format!("(assert (let ((f {meaning})) (and (=> {name} f) (=> f {name}))))"));
    }
    lines.push("; The assertions above, restated with these names".into());
    lines.extend(premises.iter().map(|it| format!("(assert {})", names.term(it))));
    lines.push("; Instances of quantified formulas, and their witnesses".into());
    lines.extend(ground.axioms.iter().map(|it| format!("(assert {})", names.term(it))));
    lines
}

/// In a ground formula, they stand for quantified formulas.
fn variables(ground: &Term) -> Vec<u32> {
    let mut ids = Vec::new();
    ground.visit(&mut |term| ids.extend(if let Term::Var(var) = term { Some(var.id) } else { None }));
    ids
}
