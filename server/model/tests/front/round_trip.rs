//! Printing a random formula and reading it back keeps its value in random structures.

use fastrand::Rng;
use pyv_logic::{Arithmetic, Cancel, Comparison, Quantifier, Signature, Sort, Structure, Term, Var, holds, print};

use crate::{PRELUDE, model_of};

const SORTS: [Sort; 4] = [Sort::Named(0), Sort::Named(1), Sort::Bool, Sort::Int];

struct Generator<'a> {
    rng: Rng,
    signature: &'a Signature,
    scope: Vec<Var>,
}

impl Generator<'_> {
    fn boxed(&mut self, sort: Sort, depth: usize) -> Box<Term> {
        Box::new(self.term(sort, depth))
    }

    fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(sort, 0);
        };
        let parts = |it: &mut Self| (0..it.rng.usize(..4)).map(|_| it.term(Sort::Bool, depth)).collect();
        match (sort, self.rng.usize(..11)) {
            (_, 0) => Term::Ite(self.boxed(Sort::Bool, depth), self.boxed(sort, depth), self.boxed(sort, depth)),
            (Sort::Int, 1..6) => {
                let operator = [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply][self.rng.usize(..3)];
                Term::Arithmetic(operator, self.boxed(sort, depth), self.boxed(sort, depth))
            }
            (Sort::Bool, 1) => Term::Not(self.boxed(sort, depth)),
            (Sort::Bool, 2) => Term::And(parts(self)),
            (Sort::Bool, 3) => Term::Or(parts(self)),
            (Sort::Bool, 4) => Term::Implies(self.boxed(sort, depth), self.boxed(sort, depth)),
            (Sort::Bool, 5 | 6) => {
                let sort = SORTS[self.rng.usize(..4)];
                Term::Equal(self.boxed(sort, depth), self.boxed(sort, depth))
            }
            (Sort::Bool, 7) => {
                let operators =
                    [Comparison::Less, Comparison::LessOrEqual, Comparison::Greater, Comparison::GreaterOrEqual];
                Term::Compare(
                    operators[self.rng.usize(..4)],
                    self.boxed(Sort::Int, depth),
                    self.boxed(Sort::Int, depth),
                )
            }
            (Sort::Bool, 8 | 9) => self.quantified(|it| it.term(sort, depth)),
            _ => self.leaf(sort, depth),
        }
    }

    /// Few ids and few names, some of them symbols', so that shadowing and clashes are common.
    fn quantified(&mut self, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let outer = self.scope.clone();
        let first = self.rng.u32(..4);
        let vars: Vec<Var> = (first..first + self.rng.u32(1..3))
            .map(|id| {
                let name = ["X", "Y", "X_1", "x", "boss", "R"][self.rng.usize(..6)].into();
                Var { id, sort: SORTS[self.rng.usize(..3)], name }
            })
            .collect();
        self.scope.retain(|old| vars.iter().all(|var| var.id != old.id));
        self.scope.extend(vars.clone());
        let body = body(self);
        self.scope = outer;
        Term::Quantified(if self.rng.bool() { Quantifier::Forall } else { Quantifier::Exists }, vars, Box::new(body))
    }

    fn leaf(&mut self, sort: Sort, depth: usize) -> Term {
        let vars: Vec<&Var> = self.scope.iter().filter(|var| var.sort == sort).collect();
        match (sort, self.rng.usize(..6), self.rng.choice(vars)) {
            (_, 0..4, Some(var)) => Term::Var(var.clone()),
            (Sort::Bool, 4, _) => Term::Bool(self.rng.bool()),
            (Sort::Int, 0..3, _) => Term::Int(self.rng.i64(-3..4)),
            _ => {
                let symbols = &self.signature.symbols;
                let fitting: Vec<usize> = (0..symbols.len()).filter(|&it| symbols[it].result == sort).collect();
                let symbol = self.rng.choice(fitting).unwrap();
                Term::app(
                    symbol,
                    0,
                    symbols[symbol].arguments.iter().map(|&it| self.term(Sort::Named(it), depth)).collect(),
                )
            }
        }
    }

    fn structure(&mut self) -> Structure {
        let sizes = vec![self.rng.usize(1..4), self.rng.usize(1..3)];
        let table = |symbol: &pyv_logic::Symbol| {
            let values = match symbol.result {
                Sort::Bool => 0..2,
                Sort::Int => -2..3,
                Sort::Named(sort) => 0..sizes[sort] as i64,
            };
            (0..symbol.arguments.iter().map(|&it| sizes[it]).product())
                .map(|_: usize| self.rng.i64(values.clone()))
                .collect()
        };
        Structure { tables: self.signature.symbols.iter().map(table).collect(), sizes }
    }
}

#[test]
fn printing_and_parsing_keep_the_meaning() {
    let model = model_of(&format!(
        "{PRELUDE}immutable constant v: value mutable function f(node): value mutable relation R(node)"
    ));
    let signature = &model.system.signature;
    let mut truths = 0;
    for seed in 0..1500 {
        let mut generator = Generator { rng: Rng::with_seed(seed), signature, scope: Vec::new() };
        let term = if seed % 2 == 0 {
            generator.term(Sort::Bool, 4)
        } else {
            generator.quantified(|it| it.term(Sort::Bool, 3))
        };
        if !term.mentions_mutable(signature) {
            continue;
        }
        let text = print(signature, &term);
        let parsed = model.parse_formula(&text).unwrap_or_else(|errors| panic!("seed {seed}: {text}\n{errors:?}"));
        for _ in 0..8 {
            let states = [generator.structure()];
            let value = holds(signature, &states, &term, &Cancel::default()).unwrap();
            assert_eq!(holds(signature, &states, &parsed, &Cancel::default()).unwrap(), value, "seed {seed}: {text}");
            truths += usize::from(value);
        }
    }
    assert!((2_000..8_000).contains(&truths), "the formulas should be true about half the time, not {truths} times");
}
