//! The steps by which a simplified formula follows from the stated one that it was made of.
//!
//! Suppose that the stated formula is true and the simplified one false. A quantifier that is then
//! existential on one side is universal on the other, where it is instantiated with the first side's
//! witness (the copycat strategy). Splitting, substitution and normal form keep each variable's id and
//! only move binders inward, so both sides come to the same atoms, with opposite truth values.

use itertools::Itertools;
use pyv_logic::{Quantifier, Sort, Term, Var};
use rustc_hash::FxHashSet;

use super::steps::{Steps, Values, value_of};
use crate::problem::Problem;

pub(super) struct Bridges<'a> {
    problem: &'a Problem,
    /// The definitions that have been derived.
    derived: FxHashSet<&'a Term>,
    /// The closed applications of defined symbols whose definitions have been instantiated.
    unfolded: FxHashSet<Term>,
}

/// What a subformula may have to be for the whole to be true.
type Truths = &'static [bool];
const EITHER: Truths = &[true, false];

impl<'a> Bridges<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, derived: FxHashSet::default(), unfolded: FxHashSet::default() }
    }

    /// Every quantifier of `goal` must be under conjunctions, disjunctions and quantifiers only.
    pub fn derive(&mut self, source: usize, goal: &Term, steps: &mut Steps) {
        let stated = &self.problem.origins.stated[source];
        if stated != goal {
            self.assume(stated, &[true], &[], goal, steps);
        }
    }

    /// Opens every quantifier of a part of the stated formula, whose free variables have `values`.
    fn assume(&mut self, term: &Term, truths: Truths, values: &[(u32, Term)], goal: &Term, steps: &mut Steps) {
        let Term::Quantified(quantifier, vars, body) = term else {
            for (index, child) in term.children().enumerate() {
                self.assume(child, truths_of_operand(term, index, truths), values, goal, steps);
            }
            return self.unfold(term, values, steps);
        };
        for truth in truths.chunks(1) {
            if truth[0] == (*quantifier == Quantifier::Exists) {
                let values = [values, &steps.witness(term, values)].concat();
                Denial { stated: &values, wanted: &[], steps }.witnesses(goal, &[]);
                self.assume(body, truth, &values, goal, steps);
                continue;
            }
            for chosen in (Denial { stated: values, wanted: vars, steps }).witnesses(goal, &[]) {
                for values in completions([values, &chosen].concat(), vars, body, steps) {
                    if steps.is_stopped() {
                        return;
                    }
                    steps.instance(term, &values);
                    self.assume(body, truth, &values, goal, steps);
                }
            }
        }
    }

    /// If `term` applies a symbol that was substituted away, instantiates its definition there.
    fn unfold(&mut self, term: &Term, values: &[(u32, Term)], steps: &mut Steps) {
        let Some(definition) = self.problem.definition_of(term) else {
            return;
        };
        let application = steps.close(term, values);
        let arguments: Values = definition.parameters.iter().copied().zip(application.children().cloned()).collect();
        if !self.unfolded.insert(application) {
            return;
        }
        let mut layer = &definition.origin.formula;
        if self.derived.insert(layer) {
            self.derive(definition.origin.source, layer, steps);
        }
        while let Term::Quantified(_, _, body) = layer {
            steps.instance(layer, &arguments);
            layer = body;
        }
        // Its body may apply the symbols of an earlier state.
        self.assume(layer, EITHER, &arguments, &Term::Bool(true), steps);
    }
}

fn truths_of_operand(term: &Term, index: usize, truths: Truths) -> Truths {
    match (term, index, truths) {
        (Term::Not(_) | Term::Implies(..), 0, [true]) => &[false],
        (Term::Not(_) | Term::Implies(..), 0, [false]) => &[true],
        (Term::And(_) | Term::Or(_), ..) | (Term::Implies(..) | Term::Ite(..), 1.., _) => truths,
        _ => EITHER,
    }
}

/// Gives values to the variables that the goal has no binder for: both to a `bool`, which normal form writes out.
fn completions(values: Values, vars: &[Var], body: &Term, steps: &mut Steps) -> Vec<Values> {
    let missing = vars.iter().filter(|var| value_of(&values, var.id).is_none()).collect_vec();
    missing.into_iter().fold(vec![values], |all, var| {
        steps.count(all.len() * vars.len());
        let options = match var.sort {
            Sort::Bool if body.has_free(var.id) && !steps.is_stopped() => vec![Term::Bool(false), Term::Bool(true)],
            sort => vec![steps.any(sort)],
        };
        let extend = |(values, option): (&Values, &Term)| [&values[..], &[(var.id, option.clone())]].concat();
        all.iter().cartesian_product(&options).map(extend).collect()
    })
}

/// Opens the quantifiers of the goal, supposed false, as far as the stated side has come.
struct Denial<'a, 'b> {
    /// The values that the stated side has given to variables.
    stated: &'a [(u32, Term)],
    /// The variables that it needs values for next.
    wanted: &'a [Var],
    steps: &'a mut Steps<'b>,
}

impl Denial<'_, '_> {
    /// For each way in which `goal` can be false, its witnesses for the wanted variables. Never empty.
    fn witnesses(&mut self, goal: &Term, outer: &[(u32, Term)]) -> Vec<Values> {
        match goal {
            Term::And(parts) if !parts.is_empty() => {
                let ways = parts.iter().flat_map(|part| self.witnesses(part, outer)).collect();
                self.maximal(ways)
            }
            Term::Or(parts) => parts.iter().fold(vec![Vec::new()], |ways, part| {
                let more = self.witnesses(part, outer);
                self.joined(ways, &more)
            }),
            Term::Quantified(Quantifier::Forall, _, body) if !self.steps.is_stopped() => {
                let mut own = self.steps.witness(goal, outer);
                // Then the stated side is following another way.
                if own.iter().any(|(id, witness)| value_of(self.stated, *id).is_some_and(|it| it != witness)) {
                    return vec![Vec::new()];
                }
                let ways = self.witnesses(body, &[outer, &own].concat());
                own.retain(|(id, _)| self.wanted.iter().any(|var| var.id == *id));
                self.joined(ways, &[own])
            }
            Term::Quantified(Quantifier::Exists, vars, body) if !self.steps.is_stopped() => {
                let own = vars.iter().map(|var| Some((var.id, value_of(self.stated, var.id)?.clone())));
                let Some(own) = own.collect::<Option<Values>>() else {
                    return vec![Vec::new()];
                };
                let values = [outer, &own].concat();
                self.steps.instance(goal, &values);
                self.witnesses(body, &values)
            }
            _ => vec![Vec::new()],
        }
    }

    /// The ways in which two formulas are both false. If both have a copy of one binder, either witness may be needed.
    fn joined(&mut self, left: Vec<Values>, right: &[Values]) -> Vec<Values> {
        if right == [Vec::new()] || self.steps.is_stopped() {
            return left;
        }
        self.steps.count(left.len() * right.len());
        if self.steps.is_too_long() {
            return left;
        }
        let merge = |a: &Values, b: &Values| a.iter().chain(b).unique_by(|(id, _)| *id).cloned().sorted().collect_vec();
        let ways = left.iter().cartesian_product(right).flat_map(|(a, b)| [merge(a, b), merge(b, a)]).collect();
        self.maximal(ways)
    }

    /// A way that has no witness for a variable is served by any value of it.
    fn maximal(&mut self, ways: Vec<Values>) -> Vec<Values> {
        let mut kept: Vec<Values> = Vec::new();
        for way in ways.into_iter().sorted_by_key(|way| std::cmp::Reverse(way.len())) {
            self.steps.count(kept.len());
            if self.steps.is_too_long() || !kept.iter().any(|larger| way.iter().all(|it| larger.contains(it))) {
                kept.push(way);
            }
        }
        kept
    }
}
