//! Executions of a fixed length, as formulas.

use std::collections::HashMap;

use itertools::Itertools;
use pyv_logic::{Mutability, Sort, Step, SymbolId, System, Term, Trace, Transition, Var};
use pyv_model::{Call, ComponentKind, TraceQuery};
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
    taken: Taken,
    /// `None` if there is no other way.
    selector: Option<usize>,
    arguments: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Taken {
    Transition(usize),
    Definition,
    Stutter,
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

    pub fn of_trace(system: &'a System, trace: &TraceQuery) -> Self {
        let mut unrolling = Self::new(system, trace.starts_initial);
        for component in &trace.components {
            match &component.kind {
                ComponentKind::Assert(formula) => unrolling.assert(formula),
                ComponentKind::AssertInit => {}
                ComponentKind::AnyTransition => unrolling.any_transition(true),
                ComponentKind::Calls(calls) => unrolling.one_of(calls),
            }
        }
        unrolling
    }

    /// Asserts a one-state formula of the last state.
    pub fn assert(&mut self, formula: &Term) {
        self.formulas.push(formula.shift(&self.system.signature, self.steps.len()));
    }

    pub fn any_transition(&mut self, may_stutter: bool) {
        let stutter = stutter();
        let transitions = self.system.transitions.iter().enumerate().map(|(id, it)| (Taken::Transition(id), it));
        let ways = transitions.chain(may_stutter.then_some((Taken::Stutter, &stutter)));
        self.step(&ways.map(|(taken, transition)| (taken, transition, &[][..])).collect_vec());
    }

    fn one_of(&mut self, calls: &[Call]) {
        let taken = |call: &Call| call.index.map_or(Taken::Definition, Taken::Transition);
        self.step(&calls.iter().map(|call| (taken(call), &call.transition, &call.arguments[..])).collect_vec());
    }

    fn step(&mut self, ways: &[(Taken, &Transition, &[Option<Term>])]) {
        let (signature, state) = (&self.system.signature, self.steps.len());
        // The ways share their parameters, since every constant makes instantiation dearer.
        let mut shared: HashMap<(Sort, usize), usize> = HashMap::new();
        let (mut choices, mut formulas) = (Vec::new(), Vec::new());
        for &(taken, transition, given) in ways {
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
            choices.push(Choice { taken, selector, arguments });
        }
        if ways.len() != 1 {
            formulas.push(Term::or(choices.iter().filter_map(|it| Some(self.variable(it.selector?)))));
        }
        for symbol in (0..signature.symbols.len()).filter(|&id| signature.symbols[id].mutability == Mutability::Mutable)
        {
            let framing =
                ways.iter().zip(&choices).filter(|((_, it, _), _)| !it.modifies.contains(&symbol)).collect_vec();
            if framing.len() == ways.len() {
                formulas.push(self.unchanged(symbol));
            } else if !framing.is_empty() {
                let selectors = framing.iter().filter_map(|(_, choice)| Some(self.variable(choice.selector?)));
                formulas.push(Term::or(selectors).implies(self.unchanged(symbol)));
            }
        }
        formulas.extend(self.system.derived.iter().map(|it| it.shift(signature, 1)));
        self.formulas.extend(formulas.iter().map(|it| it.shift(signature, state)));
        self.steps.push(choices);
    }

    fn unchanged(&self, symbol: SymbolId) -> Term {
        let modifies = (0..self.system.signature.symbols.len()).filter(|&other| other != symbol).collect();
        Term::and(Transition { modifies, ..stutter() }.framed_body(&self.system.signature).conjuncts())
    }

    fn fresh(&mut self, sort: Sort) -> usize {
        self.free.push(Var { id: self.free.len() as u32, sort, name: "x".into() });
        self.free.len() - 1
    }

    fn variable(&self, index: usize) -> Term {
        Term::Var(self.free[index].clone())
    }

    pub fn solve(&self, asker: &Asker) -> Answer {
        let (signature, states) = (&self.system.signature, self.steps.len() + 1);
        let query = Query { signature, states, free: &self.free, formulas: &self.formulas, hypotheses: &[] };
        match asker.solve(&query) {
            Answer::Sat(witness) => Answer::Sat(asker.shrink(&query, witness)),
            other => other,
        }
    }

    /// The execution without its stutters. One that calls a definition has no trace of the system.
    pub fn trace(&self, witness: Witness) -> Option<Trace> {
        let Witness { states, values } = witness;
        let mut states = states.into_iter();
        let mut trace = Trace { states: vec![states.next()?], steps: Vec::new() };
        for (choices, state) in self.steps.iter().zip(states) {
            let choice = choices.iter().rfind(|it| it.selector.is_none_or(|selector| values[selector] != 0))?;
            match choice.taken {
                Taken::Transition(transition) => {
                    trace
                        .steps
                        .push(Step { transition, arguments: choice.arguments.iter().map(|&it| values[it]).collect() });
                    trace.states.push(state);
                }
                Taken::Stutter => {}
                Taken::Definition => return None,
            }
        }
        Some(trace)
    }
}

fn stutter() -> Transition {
    Transition { name: String::new(), parameters: Vec::new(), modifies: Vec::new(), body: Term::Bool(true) }
}
