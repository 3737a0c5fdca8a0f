//! Asks Z3 whether formulas without quantifiers are contradictory.

use std::collections::HashMap;

use pyv_logic::{Arithmetic, Comparison, Signature, Sort, SymbolId, Term};
use z3::ast::{Ast, Bool, Dynamic, Int};
use z3::{FuncDecl, Params, SatResult, Solver};

use crate::{Fault, Ground};

pub(crate) fn confirm(signature: &Signature, ground: &Ground, rlimit: u32) -> Result<(), Fault> {
    let (solver, mut params) = (Solver::new(), Params::new());
    params.set_bool("ctrl_c", false);
    params.set_u32("rlimit", rlimit);
    solver.set_params(&params);
    // A scope selects the incremental core, which starts faster than the default tactic.
    solver.push();
    let mut translator = Translator { signature, ground, functions: HashMap::new() };
    ground.premises.iter().chain(&ground.axioms).for_each(|formula| solver.assert(truth(&translator.term(formula))));
    match solver.check() {
        SatResult::Unsat => Ok(()),
        SatResult::Sat => Err(Fault::NoContradiction),
        SatResult::Unknown => Err(Fault::Undecided),
    }
}

struct Translator<'a> {
    signature: &'a Signature,
    ground: &'a Ground,
    /// By symbol and state.
    functions: HashMap<(SymbolId, usize), FuncDecl>,
}

impl Translator<'_> {
    fn term(&mut self, term: &Term) -> Dynamic {
        let operands: Vec<Dynamic> = term.children().map(|child| self.term(child)).collect();
        let truths = || operands.iter().map(truth).collect::<Vec<Bool>>();
        let number = |index: usize| operands[index].as_int().expect("sorts have been checked");
        match term {
            Term::Bool(value) => Bool::from_bool(*value).into(),
            Term::Int(value) => Int::from_i64(*value).into(),
            Term::Var(var) => Bool::new_const(format!("q{}", var.id)).into(),
            Term::App { symbol, state, .. } => {
                self.function(*symbol, *state).apply(&operands.iter().map(|it| it as &dyn Ast).collect::<Vec<_>>())
            }
            Term::Not(_) => truth(&operands[0]).not().into(),
            Term::And(_) => Bool::and(&truths()).into(),
            Term::Or(_) => Bool::or(&truths()).into(),
            Term::Implies(..) => truth(&operands[0]).implies(truth(&operands[1])).into(),
            Term::Equal(..) => operands[0].eq(&operands[1]).into(),
            Term::Ite(..) => truth(&operands[0]).ite(&operands[1], &operands[2]),
            Term::Arithmetic(Arithmetic::Add, ..) => (number(0) + number(1)).into(),
            Term::Arithmetic(Arithmetic::Subtract, ..) => (number(0) - number(1)).into(),
            Term::Arithmetic(Arithmetic::Multiply, ..) => (number(0) * number(1)).into(),
            Term::Compare(Comparison::Less, ..) => number(0).lt(number(1)).into(),
            Term::Compare(Comparison::LessOrEqual, ..) => number(0).le(number(1)).into(),
            Term::Compare(Comparison::Greater, ..) => number(0).gt(number(1)).into(),
            Term::Compare(Comparison::GreaterOrEqual, ..) => number(0).ge(number(1)).into(),
            Term::Quantified(..) => unreachable!("ground formulas have no quantifier"),
        }
    }

    fn function(&mut self, symbol: SymbolId, state: usize) -> &FuncDecl {
        self.functions.entry((symbol, state)).or_insert_with(|| {
            let (arguments, result) = match self.signature.symbols.get(symbol) {
                Some(declared) => (&declared.arguments[..], declared.result),
                None => (&[][..], self.ground.constants[&symbol].sort),
            };
            let domain: Vec<z3::Sort> = arguments.iter().map(|&it| sort(Sort::Named(it))).collect();
            FuncDecl::new(format!("g{symbol}_{state}"), &domain.iter().collect::<Vec<_>>(), &sort(result))
        })
    }
}

fn truth(term: &Dynamic) -> Bool {
    term.as_bool().expect("sorts have been checked")
}

fn sort(sort: Sort) -> z3::Sort {
    match sort {
        Sort::Bool => z3::Sort::bool(),
        Sort::Int => z3::Sort::int(),
        Sort::Named(id) => z3::Sort::uninterpreted(format!("S{id}").into()),
    }
}
