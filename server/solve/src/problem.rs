//! A query made ready for solvers: split into conjuncts, with frames and updates substituted away.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Cancel, EvalError, Quantifier, Signature, Sort, SymbolId, Term, Value, Var, evaluate, tuples};

use crate::{Query, Witness};

/// Chains of updates can grow exponentially, so a larger one stays a constraint.
const LARGEST_DEFINITION: usize = 120;
const MOST_ASSIGNMENTS: f64 = 1e8;

/// The same in most queries, so that those about one transition have formulas in common.
const FIRST_FREE_ID: u32 = 1 << 16;

pub(crate) struct Problem {
    pub signature: Signature,
    pub states: usize,
    /// The query's free variables, then those of its outermost existentials.
    pub free: Vec<Var>,
    pub formulas: Vec<Term>,
    pub hypotheses: Vec<Term>,
    /// By state and symbol. A body mentions no defined symbol.
    definitions: BTreeMap<(usize, SymbolId), Definition>,
    /// Stops the evaluator.
    cancel: Cancel,
}

struct Definition {
    parameters: Vec<u32>,
    body: Term,
}

impl Problem {
    pub fn new(query: &Query, cancel: &Cancel) -> Self {
        // No binder may share an id with a free variable, or expanding a definition could capture it.
        let first = query.formulas.iter().chain(query.hypotheses).map(Term::fresh_id).fold(FIRST_FREE_ID, u32::max);
        let free = query.free.iter().zip(first..).map(|(var, id)| Var { id, ..var.clone() }).collect_vec();
        let renaming = query.free.iter().zip(&free).map(|(old, new)| (old.id, Term::Var(new.clone()))).collect_vec();
        let formulas =
            (query.formulas.iter())
                .map(|it| {
                    if query.free.iter().any(|var| it.has_free(var.id)) { it.substitute(&renaming) } else { it.clone() }
                })
                .collect_vec();
        let mut next = formulas.iter().map(Term::fresh_id).fold(first + free.len() as u32, u32::max);
        let mut problem = Self {
            signature: query.signature.clone(),
            states: query.states,
            free,
            formulas: Vec::new(),
            hypotheses: Vec::new(),
            definitions: BTreeMap::new(),
            cancel: cancel.clone(),
        };
        let mut conjuncts = Vec::new();
        for formula in &formulas {
            problem.split(formula, &mut next, &mut conjuncts);
        }
        // Earlier states first, so that a body is complete when it is stored.
        let mut is_definition = vec![false; conjuncts.len()];
        let candidates = (conjuncts.iter().enumerate())
            .filter_map(|(index, conjunct)| Some((index, as_definition(query.signature, conjunct)?)));
        for (index, (key, mut definition)) in candidates.sorted_by_key(|(_, (key, _))| key.0) {
            // Hypotheses about the first state stay as they are, for the next query to share.
            if problem.definitions.contains_key(&key) || key.0 == 0 && !query.hypotheses.is_empty() {
                continue;
            }
            definition.body = problem.expand(&definition.body);
            if size(&definition.body) <= LARGEST_DEFINITION {
                problem.definitions.insert(key, definition);
                is_definition[index] = true;
            }
        }
        let kept = conjuncts.iter().zip(is_definition).filter(|(_, is_definition)| !is_definition);
        problem.formulas = kept.map(|(conjunct, _)| problem.expand(conjunct)).collect();
        problem.hypotheses = query.hypotheses.iter().map(|hypothesis| problem.expand(hypothesis)).collect();
        problem
    }

    fn split(&mut self, formula: &Term, next: &mut u32, conjuncts: &mut Vec<Term>) {
        for conjunct in formula.conjuncts() {
            let (vars, body) = match conjunct {
                Term::Quantified(Quantifier::Exists, vars, body) => (vars, *body),
                Term::Not(ref inner) if let Term::Quantified(Quantifier::Forall, vars, body) = &**inner => {
                    (vars.clone(), body.clone().negate())
                }
                other => {
                    conjuncts.push(other);
                    continue;
                }
            };
            let mut bindings = Vec::new();
            for var in vars {
                let constant = Var { id: *next, ..var.clone() };
                *next += 1;
                self.free.push(constant.clone());
                bindings.push((var.id, Term::Var(constant)));
            }
            let body = body.substitute(&bindings);
            *next = body.fresh_id().max(*next);
            self.split(&body, next, conjuncts);
        }
    }

    /// Replaces each defined symbol by its body.
    fn expand(&self, term: &Term) -> Term {
        match (self.definition_of(term), term.map_children(|child| self.expand(child))) {
            (Some(definition), Term::App { arguments, .. }) => {
                definition.body.substitute(&definition.parameters.iter().copied().zip(arguments).collect_vec())
            }
            (_, expanded) => expanded,
        }
    }

    fn definition_of(&self, term: &Term) -> Option<&Definition> {
        match term {
            Term::App { symbol, state, .. } => self.definitions.get(&(*state, *symbol)),
            _ => None,
        }
    }

    /// Whether a solver's model says anything about this symbol in this state.
    pub fn is_open(&self, state: usize, symbol: SymbolId) -> bool {
        (state == 0 || self.signature.symbols[symbol].is_mutable()) && !self.definitions.contains_key(&(state, symbol))
    }

    /// Fills in the tables that are not open.
    pub fn complete(&self, witness: &mut Witness) -> Result<(), EvalError> {
        for (id, _) in self.signature.symbols.iter().enumerate().filter(|(_, symbol)| !symbol.is_mutable()) {
            for state in 1..self.states {
                witness.states[state].tables[id] = witness.states[0].tables[id].clone();
            }
        }
        for (&(state, symbol), definition) in &self.definitions {
            let table = tuples(&witness.states[0].sizes, &self.signature.symbols[symbol].arguments).map(|tuple| {
                if self.cancel.is_stopped() {
                    return Err(EvalError::Stopped);
                }
                let mut bindings = self.bindings(witness);
                bindings.extend(definition.parameters.iter().copied().zip(tuple));
                evaluate(&self.signature, &witness.states, &bindings, &definition.body, &self.cancel)
            });
            witness.states[state].tables[symbol] = table.try_collect()?;
        }
        Ok(())
    }

    /// Whether the evaluator would get through a model of these sizes in seconds.
    pub fn can_evaluate(&self, sizes: &[usize]) -> bool {
        fn assignments(term: &Term, sizes: &[usize]) -> f64 {
            let inside = term.children().map(|child| assignments(child, sizes)).fold(1.0, f64::max);
            let Term::Quantified(_, vars, _) = term else {
                return inside;
            };
            vars.iter().fold(inside, |count, var| {
                count * if let Sort::Named(sort) = var.sort { sizes[sort] as f64 } else { 2.0 }
            })
        }
        self.formulas.iter().chain(&self.hypotheses).map(|it| assignments(it, sizes)).sum::<f64>() < MOST_ASSIGNMENTS
    }

    pub fn holds(&self, witness: &Witness, formula: &Term) -> Result<bool, EvalError> {
        Ok(evaluate(&self.signature, &witness.states, &self.bindings(witness), formula, &self.cancel)? != 0)
    }

    fn bindings(&self, witness: &Witness) -> Vec<(u32, Value)> {
        self.free.iter().map(|var| var.id).zip(witness.values.iter().copied()).collect()
    }
}

/// Reads `forall X. r(X) <-> body`, where the body has no quantifier and speaks only of earlier states.
fn as_definition(signature: &Signature, conjunct: &Term) -> Option<((usize, SymbolId), Definition)> {
    let (mut vars, mut matrix) = (Vec::new(), conjunct);
    while let Term::Quantified(Quantifier::Forall, more, body) = matrix {
        vars.extend(more.iter().map(|var| var.id));
        matrix = body;
    }
    let defining = |head: &Term, body: &Term| {
        let Term::App { symbol, state, arguments } = head else {
            return None;
        };
        let declaration = &signature.symbols[*symbol];
        let parameters: Vec<u32> = (arguments.iter())
            .map(|argument| if let Term::Var(var) = argument { Some(var.id) } else { None })
            .collect::<Option<_>>()?;
        let is_general = parameters.iter().all_unique() && parameters.iter().sorted().eq(vars.iter().sorted());
        let is_earlier = !body.contains(&|it| match it {
            Term::App { symbol, state: read, .. } => signature.symbols[*symbol].is_mutable() && read >= state,
            other => matches!(other, Term::Quantified(..)),
        });
        // Functions nest, so copying their arguments could blow a formula up.
        let is_linear = declaration.result == Sort::Bool || size(body) <= size(head) || arguments.is_empty();
        (declaration.is_mutable() && is_general && is_earlier && is_linear)
            .then(|| ((*state, *symbol), Definition { parameters, body: body.clone() }))
    };
    match matrix {
        Term::Equal(left, right) => defining(left, right).or_else(|| defining(right, left)),
        Term::Not(atom) => defining(atom, &Term::Bool(false)),
        atom => defining(atom, &Term::Bool(true)),
    }
}

pub(crate) fn size(term: &Term) -> usize {
    1 + term.children().map(size).sum::<usize>()
}
