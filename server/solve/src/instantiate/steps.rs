//! A proof's steps as they are written down, each once.

use pyv_logic::{Cancel, Quantifier, Sort, SymbolId, Term, Ticks, Var};
use pyv_recheck::Step;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::Problem;

/// A longer proof would take hundreds of MiB.
const MOST_NODES: usize = 2_000_000;
/// To copy a node, hash it, and drop it.
const TICKS_PER_NODE: Ticks = Ticks(80);

/// Closed terms for variables, by id. The last one for an id counts.
pub(super) type Values = Vec<(u32, Term)>;

pub(super) struct Steps<'a> {
    pub list: Vec<Step>,
    cancel: &'a Cancel,
    /// For each of the problem's free variables.
    constants: FxHashMap<u32, Term>,
    next_constant: SymbolId,
    witnesses: FxHashMap<Term, Vec<Term>>,
    instances: FxHashSet<(Term, Vec<Term>)>,
    nodes: usize,
}

impl<'a> Steps<'a> {
    /// Begins with the witnesses that simplification made free variables of.
    pub fn new(problem: &Problem, cancel: &'a Cancel) -> Self {
        let (list, constants, witnesses, instances) = Default::default();
        let next_constant = problem.signature.symbols.len();
        let mut steps = Self { list, cancel, constants, next_constant, witnesses, instances, nodes: 0 };
        let opened: usize = problem.origins.opened.iter().map(|formula| vars_of(formula).len()).sum();
        for var in &problem.free[..problem.free.len() - opened] {
            let constant = Term::app(steps.new_constant(), 0, Vec::new());
            steps.constants.insert(var.id, constant);
        }
        for formula in &problem.origins.opened {
            let witnesses = steps.witness(formula, &[]);
            steps.constants.extend(witnesses);
        }
        steps
    }

    /// The constants that make an existential true or a universal false, if anything does.
    pub fn witness(&mut self, formula: &Term, outer: &[(u32, Term)]) -> Values {
        let closed = self.close(formula, outer);
        if !self.witnesses.contains_key(&closed) {
            let constants: Vec<SymbolId> = vars_of(formula).iter().map(|_| self.new_constant()).collect();
            self.witnesses.insert(closed.clone(), constants.iter().map(|&it| Term::app(it, 0, Vec::new())).collect());
            self.list.push(Step::Witness { formula: closed.clone(), constants });
        }
        vars_of(formula).iter().map(|var| var.id).zip(self.witnesses[&closed].iter().cloned()).collect()
    }

    /// `values` must have one for each of the formula's variables, free or bound.
    pub fn instance(&mut self, formula: &Term, values: &[(u32, Term)]) {
        let own = vars_of(formula).iter().map(|var| value_of(values, var.id).expect("it has a value").clone());
        let (values, formula): (Vec<Term>, _) = (own.collect(), self.close(formula, values));
        if self.instances.insert((formula.clone(), values.clone())) {
            self.list.push(Step::Instance { formula, values });
        }
    }

    /// Some element, for when any will do.
    pub fn any(&mut self, sort: Sort) -> Term {
        let var = Var { id: 0, sort, name: "any".into() };
        self.witness(&Term::Quantified(Quantifier::Exists, vec![var], Term::Bool(true).into()), &[]).remove(0).1
    }

    /// Puts in the values of the term's free variables.
    pub fn close(&mut self, term: &Term, values: &[(u32, Term)]) -> Term {
        self.close_within(term, values, &mut Vec::new())
    }

    fn close_within(&mut self, term: &Term, values: &[(u32, Term)], bound: &mut Vec<u32>) -> Term {
        self.count(1);
        if let Term::Var(var) = term
            && !bound.contains(&var.id)
        {
            return value_of(values, var.id).unwrap_or_else(|| &self.constants[&var.id]).clone();
        }
        let outer = bound.len();
        bound.extend(vars_of(term).iter().map(|var| var.id));
        let closed = term.map_children(|child| self.close_within(child, values, bound));
        bound.truncate(outer);
        closed
    }

    fn new_constant(&mut self) -> SymbolId {
        self.next_constant += 1;
        self.next_constant - 1
    }

    pub fn count(&mut self, nodes: usize) {
        self.nodes = self.nodes.saturating_add(nodes);
        (TICKS_PER_NODE * nodes.min(MOST_NODES)).spend();
    }

    pub fn is_too_long(&self) -> bool {
        self.nodes > MOST_NODES
    }

    /// If so, steps may be missing.
    pub fn is_stopped(&self) -> bool {
        self.is_too_long() || self.cancel.is_stopped()
    }
}

pub(super) fn value_of(values: &[(u32, Term)], id: u32) -> Option<&Term> {
    values.iter().rfind(|(other, _)| *other == id).map(|(_, value)| value)
}

/// Those that it binds itself.
fn vars_of(term: &Term) -> &[Var] {
    if let Term::Quantified(_, vars, _) = term { vars } else { &[] }
}
