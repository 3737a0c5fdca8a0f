//! Seeded random formulas and structures over one small signature.

use fastrand::Rng;
use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Quantifier, Signature, Sort, Structure, Term, Value, Var, tuples};

const DECLARATIONS: &str = "sort a sort b
    mutable relation flag  mutable relation p(a)  mutable relation q(a, b)  immutable relation r(a, a)
    mutable constant c: a  immutable constant d: b  immutable function f(a): b  mutable function g(b): a";

pub struct Random {
    pub rng: Rng,
    pub signature: Signature,
    /// The variables that may occur free.
    pub scope: Vec<Var>,
    /// How many states may be read.
    pub states: usize,
    pub has_bool_binders: bool,
    has_int: bool,
}

impl Random {
    pub fn new(seed: u64, has_int: bool) -> Self {
        let text = format!("{DECLARATIONS} {}", if has_int { "mutable function n(a): int" } else { "" });
        Self {
            rng: Rng::with_seed(seed),
            signature: super::system(&text).signature,
            scope: Vec::new(),
            states: 2,
            has_bool_binders: false,
            has_int,
        }
    }

    /// Ids are few, so that binders often shadow.
    pub fn var(&mut self) -> Var {
        let sort = if self.has_bool_binders && self.rng.usize(..4) == 0 {
            Sort::Bool
        } else {
            Sort::Named(self.rng.usize(..2))
        };
        Var { id: self.rng.u32(..4), sort, name: "X".into() }
    }

    /// An update of `p` that has a free variable, and a formula that is both asserted and denied in disguise, so that a
    /// refutation needs all of its quantifiers.
    pub fn step(&mut self) -> Vec<Term> {
        let bound = Var { id: 9, sort: Sort::Named(0), name: "X".into() };
        let free = self.var();
        (self.scope, self.states) = (vec![free, bound.clone()], 1);
        let head = Term::app(self.signature.find_symbol("p").unwrap(), 1, vec![Term::Var(bound.clone())]);
        let update = head.equals(Term::or([self.atom(), self.atom()]));
        let update = Term::forall(vec![bound], Term::and([update, self.formula(1)]));
        self.scope.pop();
        self.states = 2;
        let formula = self.formula(4);
        vec![Term::and([update, formula.clone()]), disguised(&formula).negate()]
    }

    pub fn formula(&mut self, depth: usize) -> Term {
        let Some(below) = depth.checked_sub(1) else {
            return self.atom();
        };
        match self.rng.usize(..12) {
            0 => self.formula(below).negate(),
            1 | 2 => Term::And((0..self.rng.usize(..4)).map(|_| self.formula(below)).collect()),
            3 | 4 => Term::Or((0..self.rng.usize(1..4)).map(|_| self.formula(below)).collect()),
            5 => self.formula(below).implies(self.formula(below)),
            6 => self.formula(below).equals(self.formula(below)),
            7 => Term::Ite(self.formula(below).into(), self.formula(below).into(), self.formula(below).into()),
            _ => {
                let vars = (0..self.rng.usize(1..3)).map(|_| self.var()).unique_by(|var| var.id).collect_vec();
                self.scope.extend(vars.clone());
                let body = self.formula(below);
                self.scope.truncate(self.scope.len() - vars.len());
                Term::quantified(if self.rng.bool() { Quantifier::Forall } else { Quantifier::Exists }, vars, body)
            }
        }
    }

    pub fn atom(&mut self) -> Term {
        let atom = match self.rng.usize(..8) {
            sort @ 0..2 => self.term(Sort::Named(sort)).equals(self.term(Sort::Named(sort))),
            2 | 3 if self.has_int => {
                let all = [Comparison::Less, Comparison::LessOrEqual, Comparison::Greater, Comparison::GreaterOrEqual];
                Term::Compare(all[self.rng.usize(..4)], self.term(Sort::Int).into(), self.term(Sort::Int).into())
            }
            4 if self.has_bool_binders && !self.vars(Sort::Bool).is_empty() => {
                let vars = self.vars(Sort::Bool);
                Term::Var(self.rng.choice(vars).unwrap())
            }
            _ => self.application(Sort::Bool),
        };
        if self.rng.bool() { atom.negate() } else { atom }
    }

    fn vars(&self, sort: Sort) -> Vec<Var> {
        self.scope.iter().rev().unique_by(|var| var.id).filter(|var| var.sort == sort).cloned().collect()
    }

    fn term(&mut self, sort: Sort) -> Term {
        let vars = self.vars(sort);
        match (self.rng.usize(..16), sort) {
            (0, _) if self.has_bool_binders => {
                Term::Ite(self.formula(1).into(), self.term(sort).into(), self.term(sort).into())
            }
            (0, _) => Term::Ite(self.atom().into(), self.term(sort).into(), self.term(sort).into()),
            (1..4, Sort::Int) => {
                let op = [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply][self.rng.usize(..3)];
                Term::Arithmetic(op, self.term(sort).into(), Term::Int(self.rng.i64(-2..3)).into())
            }
            (4..8, Sort::Int) => Term::Int(self.rng.i64(-2..3)),
            (4.., _) if !vars.is_empty() => Term::Var(self.rng.choice(vars).unwrap()),
            _ => self.application(sort),
        }
    }

    fn application(&mut self, sort: Sort) -> Term {
        let id =
            self.rng.choice(self.signature.symbols.iter().positions(|it| it.result == sort).collect_vec()).unwrap();
        let symbol = self.signature.symbols[id].clone();
        let state = if symbol.is_mutable() { self.rng.usize(..self.states) } else { 0 };
        Term::app(id, state, symbol.arguments.iter().map(|&sort| self.term(Sort::Named(sort))).collect())
    }

    /// Two states, and a closed formula whose only model they are.
    pub fn states(&mut self) -> (Vec<Structure>, Term) {
        let sizes = vec![self.rng.usize(1..4), self.rng.usize(1..3)];
        let var = |sort: usize, element: Value| Var {
            id: 10 * sort as u32 + element as u32,
            sort: Sort::Named(sort),
            name: "E".into(),
        };
        let element = |sort, element| Term::Var(var(sort, element));
        let (mut facts, mut vars) = (Vec::new(), Vec::new());
        for (sort, elements) in sizes.iter().map(|&size| 0..size as Value).enumerate() {
            vars.extend(elements.clone().map(|it| var(sort, it)));
            facts.extend(
                elements.clone().tuple_combinations().map(|(a, b)| element(sort, a).equals(element(sort, b)).negate()),
            );
            facts.push(Term::forall(
                vec![var(sort, 9)],
                Term::or(elements.map(|it| element(sort, 9).equals(element(sort, it)))),
            ));
        }
        let mut states = vec![Structure::new(&self.signature, sizes.clone()); 2];
        for (state, (id, symbol)) in (0..2).cartesian_product(self.signature.symbols.iter().enumerate()) {
            if state == 1 && !symbol.is_mutable() {
                states[1].tables[id] = states[0].tables[id].clone();
                continue;
            }
            for (slot, tuple) in states[state].tables[id].iter_mut().zip(tuples(&sizes, &symbol.arguments)) {
                let (value, term) = match (symbol.result, self.rng.i64(..6_i64).rem_euclid(6)) {
                    (Sort::Bool, any) => (any % 2, Term::Bool(any % 2 == 1)),
                    (Sort::Int, any) => (any - 3, Term::Int(any - 3)),
                    (Sort::Named(sort), any) => (any % sizes[sort] as Value, element(sort, any % sizes[sort] as Value)),
                };
                *slot = value;
                let arguments = symbol.arguments.iter().zip(tuple).map(|(&sort, it)| element(sort, it));
                facts.push(Term::app(id, state, arguments.collect()).equals(term));
            }
        }
        (states, Term::exists(vars, Term::and(facts)))
    }
}

/// An equivalent formula that has no quantified part in common with it.
fn disguised(term: &Term) -> Term {
    let pad = |child| if matches!(term, Term::Quantified(..)) { Term::And(vec![child]) } else { child };
    term.map_children(|child| pad(disguised(child)))
}
