//! A query made ready for solvers: split into conjuncts, with frames and updates substituted away.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Cancel, EvalError, Quantifier, Signature, Sort, SymbolId, Term, Ticks, Value, Var, evaluate, tuples};

use crate::{Query, Witness};

/// Chains of updates can grow exponentially, so a larger one stays a constraint.
const LARGEST_DEFINITION: usize = 120;
/// So can updated symbols in one another's arguments. If they add this many nodes, nothing is substituted.
const MOST_GROWTH: usize = 500_000;
/// The evaluator takes seconds for this many.
const MOST_ASSIGNMENTS: f64 = 1e8;
/// To copy a node of the query a few times, and compare it with that of the last query.
const TICKS_PER_NODE: Ticks = Ticks(200);

pub(crate) struct Problem {
    pub signature: Signature,
    pub states: usize,
    /// The query's free variables, then those of its outermost existentials.
    pub free: Vec<Var>,
    pub formulas: Vec<Term>,
    pub hypotheses: Vec<Term>,
    /// By state and symbol. A body mentions no defined symbol.
    definitions: BTreeMap<(usize, SymbolId), Definition>,
    pub origins: Origins,
}

/// The way back to the query, for a proof that is to be checked against it.
#[derive(Default)]
pub(crate) struct Origins {
    /// The query's hypotheses, and then the operands of its formulas' outermost conjunctions. No two
    /// binders have the same id, and the variables keep these ids in all that is made of them.
    pub stated: Vec<Term>,
    /// For each of the problem's formulas and then each hypothesis, the stated formula that implies it.
    pub sources: Vec<usize>,
    /// The true existentials and false universals whose variables became free, in that order.
    pub opened: Vec<Term>,
}

pub(crate) struct Definition {
    pub parameters: Vec<u32>,
    body: Term,
    pub origin: Conjunct,
}

#[derive(Clone)]
pub(crate) struct Conjunct {
    pub formula: Term,
    /// The stated formula that implies it.
    pub source: usize,
}

impl Problem {
    pub fn new(query: &Query) -> Self {
        // Numbered in this order, queries that begin alike have formulas in common.
        let mut numbering = Numbering::default();
        let hypotheses = query.hypotheses.iter().map(|it| numbering.term(it)).collect_vec();
        let mut problem = Self {
            signature: query.signature.clone(),
            states: query.states,
            free: numbering.bind(query.free),
            formulas: Vec::new(),
            hypotheses: Vec::new(),
            definitions: BTreeMap::new(),
            origins: Origins { stated: hypotheses, ..Origins::default() },
        };
        let mut conjuncts = Vec::new();
        query.formulas.iter().for_each(|formula| problem.state(numbering.term(formula), &mut conjuncts));

        let mut room = MOST_GROWTH;
        let is_definition = problem.define(&conjuncts, query.hypotheses.is_empty(), &mut room);
        let kept = conjuncts.iter().zip(is_definition).filter(|(_, is_definition)| !is_definition);
        problem.keep(kept.map(|(conjunct, _)| conjunct).collect(), query.hypotheses.len(), &mut room);
        if room == 0 {
            problem.definitions.clear();
            problem.keep(conjuncts.iter().collect(), query.hypotheses.len(), &mut room);
        }
        (TICKS_PER_NODE * numbering.nodes).spend();
        problem
    }

    fn state(&mut self, formula: Term, conjuncts: &mut Vec<Conjunct>) {
        if let Term::And(parts) = formula {
            return parts.into_iter().for_each(|part| self.state(part, conjuncts));
        }
        self.split(&formula, conjuncts);
        self.origins.stated.push(formula);
    }

    fn split(&mut self, formula: &Term, conjuncts: &mut Vec<Conjunct>) {
        for conjunct in formula.conjuncts() {
            let (opened, vars, body) = match &conjunct {
                Term::Quantified(Quantifier::Exists, vars, body) => (&conjunct, vars, (**body).clone()),
                Term::Not(inner) if let Term::Quantified(Quantifier::Forall, vars, body) = &**inner => {
                    (&**inner, vars, body.clone().negate())
                }
                _ => {
                    conjuncts.push(Conjunct { formula: conjunct, source: self.origins.stated.len() });
                    continue;
                }
            };
            self.free.extend(vars.iter().cloned());
            self.origins.opened.push(opened.clone());
            self.split(&body, conjuncts);
        }
    }

    /// Stores the conjuncts that are worth substituting, and says which they are.
    ///
    /// Hypotheses about the first state should stay as they are, for the next query to share.
    fn define(&mut self, conjuncts: &[Conjunct], in_first_state: bool, room: &mut usize) -> Vec<bool> {
        let mut is_definition = vec![false; conjuncts.len()];
        let candidates = (conjuncts.iter().enumerate())
            .filter_map(|(index, conjunct)| Some((index, as_definition(&self.signature, conjunct)?)));
        // Earlier states first, so that a body is complete when it is stored.
        for (index, (key, mut definition)) in candidates.sorted_by_key(|(_, (key, _))| key.0) {
            if self.definitions.contains_key(&key) || key.0 == 0 && !in_first_state {
                continue;
            }
            definition.body = self.expand(&definition.body, room);
            if size(&definition.body) <= LARGEST_DEFINITION {
                self.definitions.insert(key, definition);
                is_definition[index] = true;
            }
        }
        is_definition
    }

    fn keep(&mut self, conjuncts: Vec<&Conjunct>, hypotheses: usize, room: &mut usize) {
        self.formulas = conjuncts.iter().map(|it| self.expand(&it.formula, room)).collect();
        self.hypotheses = self.origins.stated[..hypotheses].iter().map(|it| self.expand(it, room)).collect();
        self.origins.sources = conjuncts.iter().map(|it| it.source).chain(0..hypotheses).collect();
    }

    /// Replaces each defined symbol by its body, for as long as there is `room` for more nodes.
    fn expand(&self, term: &Term, room: &mut usize) -> Term {
        let expanded = term.map_children(|child| self.expand(child, room));
        let Some(definition) = self.definition_of(term) else {
            return expanded;
        };
        let largest_argument = expanded.children().map(size).max().unwrap_or(1);
        *room = room.saturating_sub(size(&definition.body) * largest_argument);
        if *room == 0 {
            return expanded;
        }
        let bindings = definition.parameters.iter().copied().zip(expanded.children().cloned()).collect_vec();
        definition.body.substitute(&bindings)
    }

    pub fn definition_of(&self, term: &Term) -> Option<&Definition> {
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
    pub fn complete(&self, witness: &mut Witness, cancel: &Cancel) -> Result<(), EvalError> {
        for (id, _) in self.signature.symbols.iter().enumerate().filter(|(_, symbol)| !symbol.is_mutable()) {
            for state in 1..self.states {
                witness.states[state].tables[id] = witness.states[0].tables[id].clone();
            }
        }
        for (&(state, symbol), definition) in &self.definitions {
            let table = tuples(&witness.states[0].sizes, &self.signature.symbols[symbol].arguments).map(|tuple| {
                if cancel.is_stopped() {
                    return Err(EvalError::Stopped);
                }
                let mut bindings = self.bindings(witness);
                bindings.extend(definition.parameters.iter().copied().zip(tuple));
                evaluate(&self.signature, &witness.states, &bindings, &definition.body, cancel)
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

    pub fn holds(&self, witness: &Witness, formula: &Term, cancel: &Cancel) -> Result<bool, EvalError> {
        Ok(evaluate(&self.signature, &witness.states, &self.bindings(witness), formula, cancel)? != 0)
    }

    pub fn bindings(&self, witness: &Witness) -> Vec<(u32, Value)> {
        self.free.iter().map(|var| var.id).zip(witness.values.iter().copied()).collect()
    }
}

/// Gives every variable an id of its own, so that nothing can be captured.
#[derive(Default)]
struct Numbering {
    /// Old ids and new.
    scope: Vec<(u32, u32)>,
    next: u32,
    nodes: usize,
}

impl Numbering {
    fn bind(&mut self, vars: &[Var]) -> Vec<Var> {
        let ids = self.next..;
        self.next += vars.len() as u32;
        self.scope.extend(vars.iter().map(|var| var.id).zip(ids.clone()));
        vars.iter().zip(ids).map(|(var, id)| Var { id, ..var.clone() }).collect()
    }

    fn term(&mut self, term: &Term) -> Term {
        self.nodes += 1;
        match term {
            Term::Var(var) => {
                let (_, id) = self.scope.iter().rfind(|(old, _)| *old == var.id).expect("a query lists its variables");
                Term::Var(Var { id: *id, ..var.clone() })
            }
            Term::Quantified(quantifier, vars, body) => {
                let (vars, body) = (self.bind(vars), self.term(body));
                self.scope.truncate(self.scope.len() - vars.len());
                Term::Quantified(*quantifier, vars, Box::new(body))
            }
            _ => term.map_children(|child| self.term(child)),
        }
    }
}

/// Reads `forall X. r(X) <-> body`, where the body has no quantifier and speaks only of earlier states.
fn as_definition(signature: &Signature, conjunct: &Conjunct) -> Option<((usize, SymbolId), Definition)> {
    let (mut vars, mut matrix) = (Vec::new(), &conjunct.formula);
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
            .then(|| ((*state, *symbol), Definition { parameters, body: body.clone(), origin: conjunct.clone() }))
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
