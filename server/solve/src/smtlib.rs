//! A problem as SMT-LIB declarations and assertions.

use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Quantifier, Sort, Term};

use crate::problem::Problem;

/// Sort `i` is `Si`, and hypothesis `i` is named `hi`. No text of the model appears.
pub(crate) fn script(problem: &Problem) -> String {
    let mut lines = (0..problem.signature.sorts.len()).map(|id| format!("(declare-sort S{id} 0)")).collect_vec();
    for (state, (id, symbol)) in (0..problem.states).cartesian_product(problem.signature.symbols.iter().enumerate()) {
        if problem.is_open(state, id) {
            let domain = symbol.arguments.iter().map(|&it| sort(Sort::Named(it))).join(" ");
            lines.push(format!("(declare-fun f{id}_{state} ({domain}) {})", sort(symbol.result)));
        }
    }
    lines.extend(problem.free.iter().map(|var| format!("(declare-fun x{} () {})", var.id, sort(var.sort))));
    lines.extend(problem.formulas.iter().map(|it| format!("(assert {})", term(it))));
    lines.extend(
        problem.hypotheses.iter().enumerate().map(|(id, it)| format!("(assert (! {} :named h{id}))", term(it))),
    );
    lines.join("\n")
}

fn sort(sort: Sort) -> String {
    match sort {
        Sort::Bool => "Bool".into(),
        Sort::Int => "Int".into(),
        Sort::Named(id) => format!("S{id}"),
    }
}

fn term(it: &Term) -> String {
    let head = match it {
        Term::Bool(value) => value.to_string(),
        Term::Int(value) if *value < 0 => format!("(- {})", value.unsigned_abs()),
        Term::Int(value) => value.to_string(),
        Term::Var(var) => format!("x{}", var.id),
        Term::App { symbol, state, .. } => format!("f{symbol}_{state}"),
        Term::Not(_) => "not".into(),
        // Both need at least two operands.
        Term::And(parts) | Term::Or(parts) if parts.len() < 2 => {
            return parts.first().map_or_else(|| matches!(it, Term::And(_)).to_string(), term);
        }
        Term::And(_) => "and".into(),
        Term::Or(_) => "or".into(),
        Term::Implies(..) => "=>".into(),
        Term::Equal(..) => "=".into(),
        Term::Ite(..) => "ite".into(),
        Term::Arithmetic(Arithmetic::Add, ..) => "+".into(),
        Term::Arithmetic(Arithmetic::Subtract, ..) => "-".into(),
        Term::Arithmetic(Arithmetic::Multiply, ..) => "*".into(),
        Term::Compare(Comparison::Less, ..) => "<".into(),
        Term::Compare(Comparison::LessOrEqual, ..) => "<=".into(),
        Term::Compare(Comparison::Greater, ..) => ">".into(),
        Term::Compare(Comparison::GreaterOrEqual, ..) => ">=".into(),
        Term::Quantified(_, vars, body) if vars.is_empty() => return term(body),
        Term::Quantified(quantifier, vars, _) => {
            let binders = vars.iter().map(|var| format!("(x{} {})", var.id, sort(var.sort))).join(" ");
            format!("{} ({binders})", if *quantifier == Quantifier::Forall { "forall" } else { "exists" })
        }
    };
    let operands = it.children().map(term).join(" ");
    if operands.is_empty() { head } else { format!("({head} {operands})") }
}
