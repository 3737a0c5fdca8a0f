//! Terms as Z3 expressions.

use std::collections::BTreeMap;

use pyv_logic::{Arithmetic, Comparison, Quantifier, Signature, Sort, SymbolId, Term, Ticks, Var};
use z3::FuncDecl;
use z3::ast::{self, Ast, Bool, Dynamic, Int};

/// To make a node and have Z3 take it in.
const TICKS_PER_NODE: Ticks = Ticks(800);

/// Z3 knows a declaration by its name and sorts, so two encoders of one signature agree.
pub(super) struct Encoder {
    pub signature: Signature,
    pub sorts: Vec<z3::Sort>,
    /// Dropped in a fixed order. Z3 reuses their ids, and what it does later depends on those.
    symbols: BTreeMap<(usize, SymbolId), FuncDecl>,
}

impl Encoder {
    pub fn new(signature: &Signature) -> Self {
        let sorts = (0..signature.sorts.len()).map(|id| z3::Sort::uninterpreted(format!("S{id}").into())).collect();
        Self { signature: signature.clone(), sorts, symbols: BTreeMap::new() }
    }

    fn sort(&self, sort: Sort) -> z3::Sort {
        match sort {
            Sort::Bool => z3::Sort::bool(),
            Sort::Int => z3::Sort::int(),
            Sort::Named(id) => self.sorts[id].clone(),
        }
    }

    /// A constant, until a quantifier binds it.
    pub fn var(&self, var: &Var) -> Dynamic {
        Dynamic::new_const(format!("x{}", var.id), &self.sort(var.sort))
    }

    pub fn apply(&mut self, state: usize, symbol: SymbolId, arguments: &[Dynamic]) -> Dynamic {
        if !self.symbols.contains_key(&(state, symbol)) {
            let declaration = &self.signature.symbols[symbol];
            let domain: Vec<&z3::Sort> = declaration.arguments.iter().map(|&sort| &self.sorts[sort]).collect();
            let function = FuncDecl::new(format!("f{symbol}_{state}"), &domain, &self.sort(declaration.result));
            self.symbols.insert((state, symbol), function);
        }
        self.symbols[&(state, symbol)].apply(&erased(arguments))
    }

    pub fn formula(&mut self, term: &Term) -> Bool {
        self.term(term).as_bool().expect("terms are well sorted")
    }

    fn number(&mut self, term: &Term) -> Int {
        self.term(term).as_int().expect("terms are well sorted")
    }

    fn formulas(&mut self, terms: &[Term]) -> Vec<Bool> {
        terms.iter().map(|term| self.formula(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Dynamic {
        TICKS_PER_NODE.spend();
        match term {
            Term::Bool(value) => Bool::from_bool(*value).into(),
            Term::Int(value) => Int::from_i64(*value).into(),
            Term::Var(var) => self.var(var),
            Term::App { symbol, state, arguments } => {
                let arguments: Vec<Dynamic> = arguments.iter().map(|argument| self.term(argument)).collect();
                self.apply(*state, *symbol, &arguments)
            }
            Term::Not(inner) => self.formula(inner).not().into(),
            Term::And(parts) => Bool::and(&self.formulas(parts)).into(),
            Term::Or(parts) => Bool::or(&self.formulas(parts)).into(),
            Term::Implies(a, b) => self.formula(a).implies(self.formula(b)).into(),
            Term::Equal(a, b) => self.term(a).eq(self.term(b)).into(),
            Term::Ite(condition, then, otherwise) => {
                self.formula(condition).ite(&self.term(then), &self.term(otherwise))
            }
            Term::Arithmetic(op, a, b) => {
                let operands = [self.number(a), self.number(b)];
                match op {
                    Arithmetic::Add => Int::add(&operands).into(),
                    Arithmetic::Subtract => Int::sub(&operands).into(),
                    Arithmetic::Multiply => Int::mul(&operands).into(),
                }
            }
            Term::Compare(op, a, b) => {
                let (a, b) = (self.number(a), self.number(b));
                match op {
                    Comparison::Less => a.lt(b).into(),
                    Comparison::LessOrEqual => a.le(b).into(),
                    Comparison::Greater => a.gt(b).into(),
                    Comparison::GreaterOrEqual => a.ge(b).into(),
                }
            }
            Term::Quantified(quantifier, vars, body) => {
                let vars: Vec<Dynamic> = vars.iter().map(|var| self.var(var)).collect();
                let body = self.formula(body);
                match quantifier {
                    Quantifier::Forall => ast::forall_const(&erased(&vars), &[], &body).into(),
                    Quantifier::Exists => ast::exists_const(&erased(&vars), &[], &body).into(),
                }
            }
        }
    }
}

fn erased(terms: &[Dynamic]) -> Vec<&dyn Ast> {
    terms.iter().map(|term| term as &dyn Ast).collect()
}
