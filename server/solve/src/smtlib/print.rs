//! Terms in SMT-LIB.

use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Quantifier, Term};

use super::names::Names;

impl Names<'_> {
    /// Its symbols and free variables must have been declared.
    pub fn term(&mut self, term: &Term) -> String {
        let head = match term {
            Term::Bool(value) => value.to_string(),
            Term::Int(value) if *value < 0 => format!("(- {})", value.unsigned_abs()),
            Term::Int(value) => value.to_string(),
            Term::Var(var) => self.variables.iter().rfind(|(id, _)| *id == var.id).expect("it is in scope").1.clone(),
            Term::App { symbol, state, .. } => self.symbols[&(*symbol, *state)].clone(),
            Term::Not(_) => "not".into(),
            // Both need at least two operands.
            Term::And(parts) | Term::Or(parts) if parts.len() < 2 => {
                return parts.first().map_or_else(|| matches!(term, Term::And(_)).to_string(), |it| self.term(it));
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
            Term::Quantified(_, vars, body) if vars.is_empty() => return self.term(body),
            Term::Quantified(quantifier, vars, body) => {
                let binders = vars.iter().map(|var| format!("({} {})", self.bind(var), self.sort(var.sort))).join(" ");
                let body = self.term(body);
                self.unbind(vars.len());
                return format!(
                    "({} ({binders}) {body})",
                    if *quantifier == Quantifier::Forall { "forall" } else { "exists" }
                );
            }
        };
        let operands = term.children().map(|child| self.term(child)).join(" ");
        if operands.is_empty() { head } else { format!("({head} {operands})") }
    }
}
