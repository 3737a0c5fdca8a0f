//! Executions of a fixed length, as formulas.

use std::collections::HashMap;

use itertools::Itertools;
use pyv_logic::{Mutability, Sort, Step, System, Term, Trace, Transition, Var};
use pyv_solve::{Answer, Query, Witness};

use crate::ask::{Asker, background};

#[derive(Clone)]
pub(crate) struct Unrolling<'a> {
    system: &'a System,
    free: Vec<Var>,
    formulas: Vec<Term>,
    steps: Vec<Vec<Choice>>,
}

/// One way to take a step. Its numbers index the free variables.
#[derive(Clone)]
struct Choice {
    transition: usize,
    /// `None` if there is no other way.
    selector: Option<usize>,
    arguments: Vec<usize>,
}

impl<'a> Unrolling<'a> {
    pub fn new(system: &'a System, starts_initial: bool) -> Self {
        let inits = system.inits.iter().filter(|_| starts_initial).cloned();
        Self {
            system,
            free: Vec::new(),
            formulas: background(system, 1).into_iter().chain(inits).collect(),
            steps: Vec::new(),
        }
    }

    /// Asserts a one-state formula of the last state.
    pub fn assert(&mut self, formula: &Term) {
        self.formulas.push(formula.shift(&self.system.signature, self.steps.len()));
    }

    /// Adds a step of one of `transitions`, with any arguments.
    pub fn step_by_any(&mut self, transitions: impl Iterator<Item = usize>) {
        self.step(transitions.map(|index| (index, &[][..])));
    }

    /// Adds a step of one of these transitions, each with those of its arguments that are fixed.
    pub fn step<'b>(&mut self, ways: impl Iterator<Item = (usize, &'b [Option<Term>])>) {
        let system = self.system;
        let ways = ways.map(|(index, given)| (index, &system.transitions[index], given)).collect_vec();
        let (signature, state) = (&self.system.signature, self.steps.len());
        // The ways share their parameters, since every constant makes instantiation dearer.
        let mut shared: HashMap<(Sort, usize), usize> = HashMap::new();
        let (mut choices, mut formulas) = (Vec::new(), Vec::new());
        for &(index, transition, given) in &ways {
            let (mut arguments, mut seen) = (Vec::new(), HashMap::<Sort, usize>::new());
            for parameter in &transition.parameters {
                let nth = *seen.entry(parameter.sort).and_modify(|count| *count += 1).or_default();
                arguments.push(*shared.entry((parameter.sort, nth)).or_insert_with(|| self.fresh(parameter.sort)));
            }
            let selector = (ways.len() > 1).then(|| self.fresh(Sort::Bool));
            let values = arguments.iter().map(|&index| self.variable(index)).collect_vec();
            let fixed = given.iter().zip(&values).filter_map(|(term, value)| Some(value.clone().equals(term.clone()?)));
            let body = transition
                .body
                .substitute(&transition.parameters.iter().map(|it| it.id).zip(values.clone()).collect_vec());
            let parts = fixed.chain(body.conjuncts());
            formulas.extend(parts.map(|part| match selector {
                Some(selector) => self.variable(selector).implies(part),
                None => part,
            }));
            choices.push(Choice { transition: index, selector, arguments });
        }
        if ways.len() != 1 {
            formulas.push(Term::or(choices.iter().filter_map(|it| Some(self.variable(it.selector?)))));
        }
        for symbol in (0..signature.symbols.len()).filter(|&id| signature.symbols[id].mutability == Mutability::Mutable)
        {
            let framing =
                ways.iter().zip(&choices).filter(|((_, it, _), _)| !it.modifies.contains(&symbol)).collect_vec();
            if framing.len() == ways.len() {
                formulas.push(Transition::unchanged(signature, symbol));
            } else if !framing.is_empty() {
                let selectors = framing.iter().filter_map(|(_, choice)| Some(self.variable(choice.selector?)));
                formulas.push(Term::or(selectors).implies(Transition::unchanged(signature, symbol)));
            }
        }
        formulas.extend(self.system.derived.iter().map(|it| it.shift(signature, 1)));
        self.formulas.extend(formulas.iter().map(|it| it.shift(signature, state)));
        self.steps.push(choices);
    }

    fn fresh(&mut self, sort: Sort) -> usize {
        self.free.push(Var { id: self.free.len() as u32, sort, name: "x".into() });
        self.free.len() - 1
    }

    fn variable(&self, index: usize) -> Term {
        Term::Var(self.free[index].clone())
    }

    pub fn query(&self) -> Query<'_> {
        let (signature, states) = (&self.system.signature, self.steps.len() + 1);
        Query { signature, states, free: &self.free, formulas: &self.formulas, hypotheses: &[] }
    }

    pub fn solve(&self, asker: &Asker) -> Answer {
        let query = self.query();
        match asker.solve(&query) {
            Answer::Sat(witness) => Answer::Sat(asker.shrink(&query, witness)),
            other => other,
        }
    }

    /// The execution that a model describes. It is yet to be replayed.
    pub fn trace(&self, witness: Witness) -> Trace {
        let Witness { states, values } = witness;
        let step = |choices: &Vec<Choice>| {
            let choice = choices.iter().rfind(|it| it.selector.is_none_or(|selector| values[selector] != 0))?;
            let arguments = choice.arguments.iter().map(|&it| values[it]).collect();
            Some(Step { transition: choice.transition, arguments })
        };
        Trace { states, steps: self.steps.iter().map_while(step).collect() }
    }
}
