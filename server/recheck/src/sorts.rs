//! Whether a term is well formed. An instance at the wrong sort would not be valid.

use std::collections::BTreeMap;

use pyv_logic::{Signature, Sort, SymbolId, Term, Var};

pub(crate) struct Sorts<'a> {
    pub signature: &'a Signature,
    pub constants: &'a BTreeMap<SymbolId, Var>,
    pub scope: Vec<&'a Var>,
}

impl<'a> Sorts<'a> {
    /// `None` if the term is ill-sorted, or has a variable or a symbol that is not declared.
    pub fn of(&mut self, term: &'a Term) -> Option<Sort> {
        let outer = self.scope.len();
        if let Term::Quantified(_, vars, _) = term {
            self.scope.extend(vars);
        }
        let operands: Vec<Sort> = term.children().map(|child| self.of(child)).collect::<Option<_>>()?;
        self.scope.truncate(outer);
        let all_are = |sort: Sort| operands.iter().all(|it| *it == sort);
        match term {
            Term::Int(_) | Term::Arithmetic(..) => all_are(Sort::Int).then_some(Sort::Int),
            Term::Compare(..) => all_are(Sort::Int).then_some(Sort::Bool),
            Term::Bool(_) | Term::Not(_) | Term::And(_) | Term::Or(_) | Term::Implies(..) | Term::Quantified(..) => {
                all_are(Sort::Bool).then_some(Sort::Bool)
            }
            Term::Equal(..) => all_are(operands[0]).then_some(Sort::Bool),
            Term::Ite(..) => (operands[0] == Sort::Bool && operands[1] == operands[2]).then_some(operands[1]),
            Term::Var(var) => self.scope.iter().rfind(|bound| bound.id == var.id).map(|bound| bound.sort),
            Term::App { symbol, state, .. } => match self.signature.symbols.get(*symbol) {
                Some(it) => it.arguments.iter().map(|&sort| Sort::Named(sort)).eq(operands).then_some(it.result),
                None => self.constants.get(symbol).filter(|_| operands.is_empty() && *state == 0).map(|it| it.sort),
            },
        }
    }
}
