//! Asks Z3 whether formulas without quantifiers are contradictory.
//!
//! The prover knows no arithmetic, so numbers and their operations are left uninterpreted, which can
//! only hide a contradiction.

use std::cell::Cell;
use std::collections::BTreeMap;

use pyv_logic::{Signature, Sort, SymbolId, Term};
use z3::ast::{Ast, Bool, Dynamic};
use z3::{FuncDecl, Params, SatResult, Solver};

use crate::{Fault, Ground};

thread_local! {
    /// A solver with no assertions, and its `rlimit`. Making one, or setting that, takes longer than most checks.
    static IDLE: Cell<Option<(Solver, u32)>> = const { Cell::new(None) };
}

pub(crate) fn confirm(signature: &Signature, ground: &Ground, rlimit: u32) -> Result<(), Fault> {
    let (solver, last_rlimit) = IDLE.take().unzip();
    let solver = solver.or_else(|| Solver::new_for_logic("QF_UF")).ok_or(Fault::Undecided)?;
    if last_rlimit != Some(rlimit) {
        let mut params = Params::new();
        params.set_bool("ctrl_c", false);
        params.set_u32("rlimit", rlimit);
        solver.set_params(&params);
    }
    solver.push();
    let mut translator = Translator { signature, ground, functions: BTreeMap::new() };
    ground.premises.iter().chain(&ground.axioms).for_each(|formula| solver.assert(truth(&translator.term(formula))));
    let verdict = match solver.check() {
        SatResult::Unsat => Ok(()),
        SatResult::Sat => Err(Fault::NoContradiction),
        // A solver that was cut short may be left in any state.
        SatResult::Unknown => return Err(Fault::Undecided),
    };
    solver.pop(1);
    IDLE.set(Some((solver, rlimit)));
    verdict
}

struct Translator<'a> {
    signature: &'a Signature,
    ground: &'a Ground,
    /// By symbol and state, and dropped in that order, so that Z3 repeats itself.
    functions: BTreeMap<(SymbolId, usize), FuncDecl>,
}

impl Translator<'_> {
    fn term(&mut self, term: &Term) -> Dynamic {
        let operands: Vec<Dynamic> = term.children().map(|child| self.term(child)).collect();
        let truths = || operands.iter().map(truth).collect::<Vec<Bool>>();
        let apply = |function: &FuncDecl| function.apply(&operands.iter().map(|it| it as &dyn Ast).collect::<Vec<_>>());
        let of_numbers = |name: String, result| apply(&declare(name, &vec![Sort::Int; operands.len()], result));
        match term {
            Term::Bool(value) => Bool::from_bool(*value).into(),
            Term::Var(var) => Bool::new_const(var.id).into(),
            Term::App { symbol, state, .. } => apply(self.function(*symbol, *state)),
            Term::Not(_) => truth(&operands[0]).not().into(),
            Term::And(_) => Bool::and(&truths()).into(),
            Term::Or(_) => Bool::or(&truths()).into(),
            Term::Implies(..) => truth(&operands[0]).implies(truth(&operands[1])).into(),
            Term::Equal(..) => operands[0].eq(&operands[1]).into(),
            Term::Ite(..) => truth(&operands[0]).ite(&operands[1], &operands[2]),
            Term::Int(value) => of_numbers(format!("n{value}"), Sort::Int),
            Term::Arithmetic(operation, ..) => of_numbers(format!("{operation:?}"), Sort::Int),
            Term::Compare(comparison, ..) => of_numbers(format!("{comparison:?}"), Sort::Bool),
            Term::Quantified(..) => unreachable!("ground formulas have no quantifier"),
        }
    }

    fn function(&mut self, symbol: SymbolId, state: usize) -> &FuncDecl {
        self.functions.entry((symbol, state)).or_insert_with(|| {
            let (domain, result) = match self.signature.symbols.get(symbol) {
                Some(declared) => (declared.arguments.iter().map(|&it| Sort::Named(it)).collect(), declared.result),
                None => (Vec::new(), self.ground.constants[&symbol].sort),
            };
            declare(format!("g{symbol}_{state}"), &domain, result)
        })
    }
}

/// Z3 knows a function by its name and sorts.
fn declare(name: String, domain: &[Sort], result: Sort) -> FuncDecl {
    let sort = |sort: Sort| match sort {
        Sort::Bool => z3::Sort::bool(),
        other => z3::Sort::uninterpreted(format!("{other:?}").into()),
    };
    let domain: Vec<z3::Sort> = domain.iter().copied().map(sort).collect();
    FuncDecl::new(name, &domain.iter().collect::<Vec<_>>(), &sort(result))
}

fn truth(term: &Dynamic) -> Bool {
    term.as_bool().expect("sorts have been checked")
}
