//! Finds queries outside EPR: those whose functions and forall-exists alternations form a cycle of sorts.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use itertools::Itertools;
use pyv_logic::{Cancel, Quantifier, Sort, SortId, SymbolId, System, Term, Ticks};
use serde::{Deserialize, Serialize};

use crate::{Finding, Status, Warning};

/// Nested `<->` is walked in both polarities, so a walk gives up after this many times the formula's size.
const FUEL_PER_TERM: usize = 16;
/// Cycles are sought even when time is up, since they may explain why. This keeps that brief on a huge model.
const MOST_WORK: Ticks = Ticks::millions(30);
/// About what it takes to look at one subterm or edge.
const TICKS_PER_LOOK: Ticks = Ticks(10);
/// A step of the walk also asks after the budget.
const TICKS_PER_STEP: Ticks = Ticks(50);

/// Each element of `from` may call for a new element of `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub from: SortId,
    pub to: SortId,
    pub origin: Origin,
    /// The function that is applied. With none, an existential stands under a universal.
    pub function: Option<SymbolId>,
}

/// A formula of the system, by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Origin {
    Axiom(usize),
    Derived(usize),
    Init(usize),
    Transition(usize),
    Claim(usize),
    /// A claim as the goal, where its quantifiers are flipped.
    NegatedClaim(usize),
}

/// One warning for each set of sorts that forms a cycle in some obligation.
pub(crate) fn warnings<'a>(system: &System, findings: impl Iterator<Item = &'a Finding>) -> Vec<Warning> {
    let budget = Cancel::default().within(MOST_WORK);
    let each = |formulas: &mut dyn Iterator<Item = &Term>, origin: fn(usize) -> Origin| {
        formulas.enumerate().map(|(index, formula)| edges(system, formula, origin(index), &budget)).collect_vec()
    };
    let background =
        [each(&mut system.axioms.iter(), Origin::Axiom), each(&mut system.derived.iter(), Origin::Derived)];
    let background = distinct(background.concat().concat());
    let inits = distinct(each(&mut system.inits.iter(), Origin::Init).concat());
    let transitions = each(&mut system.transitions.iter().map(|it| &it.body), Origin::Transition);
    let assumed = distinct(each(&mut system.claims.iter().map(|it| &it.formula), Origin::Claim).concat());
    let negated = each(&mut system.claims.iter().map(|it| &it.formula), Origin::NegatedClaim);

    let mut cycles: BTreeMap<BTreeSet<SortId>, (Vec<Edge>, bool)> = BTreeMap::new();
    for finding in findings.take_while(|_| !budget.is_stopped()) {
        let Some(claim) = finding.subject.claim() else {
            continue;
        };
        let graph = distinct(match finding.subject.transition() {
            None => [&background[..], &inits, &negated[claim]].concat(),
            Some(transition) => [&background[..], &transitions[transition], &assumed, &negated[claim]].concat(),
        });
        let starts = graph.iter().take_while(|_| !budget.is_stopped());
        if let Some(cycle) = starts.filter_map(|edge| cycle_through(&graph, *edge)).min_by_key(Vec::len) {
            let entry = cycles.entry(cycle.iter().map(|edge| edge.from).collect()).or_insert((cycle, false));
            entry.1 |= matches!(finding.status, Status::Unknown(_));
        }
    }
    cycles.into_values().map(|(cycle, gave_up)| Warning::OutsideEpr { cycle, gave_up }).collect()
}

/// The edges of one formula, asserted as it stands.
pub fn sort_edges(system: &System, formula: &Term) -> Vec<(SortId, SortId)> {
    let budget = Cancel::default().within(MOST_WORK);
    edges(system, formula, Origin::Axiom(0), &budget).into_iter().map(|edge| (edge.from, edge.to)).collect()
}

fn distinct(edges: Vec<Edge>) -> Vec<Edge> {
    edges.into_iter().unique_by(|edge| (edge.from, edge.to)).collect()
}

/// A shortest cycle that starts with `first`.
fn cycle_through(graph: &[Edge], first: Edge) -> Option<Vec<Edge>> {
    let (mut paths, mut seen) = (VecDeque::from([vec![first]]), BTreeSet::from([first.to]));
    while let Some(path) = paths.pop_front() {
        let end = path.last()?.to;
        if end == first.from {
            return Some(path);
        }
        (TICKS_PER_LOOK * graph.len()).spend();
        let onward = graph.iter().filter(|edge| edge.from == end && seen.insert(edge.to));
        paths.extend(onward.map(|edge| [&path[..], &[*edge]].concat()));
    }
    None
}

fn edges(system: &System, formula: &Term, origin: Origin, budget: &Cancel) -> Vec<Edge> {
    let mut walk = Walk { system, origin, budget, scope: Vec::new(), edges: Vec::new(), fuel: 0 };
    formula.visit(&mut |_| walk.fuel += FUEL_PER_TERM);
    walk.term(formula, !matches!(origin, Origin::NegatedClaim(_)));
    distinct(walk.edges)
}

struct Walk<'a> {
    system: &'a System,
    origin: Origin,
    budget: &'a Cancel,
    /// For each bound variable, the universally quantified sorts that its value depends on.
    scope: Vec<(u32, BTreeSet<SortId>)>,
    edges: Vec<Edge>,
    fuel: usize,
}

impl Walk<'_> {
    fn term(&mut self, term: &Term, positive: bool) {
        let Some(fuel) = self.fuel.checked_sub(1).filter(|_| !self.budget.is_stopped()) else {
            return;
        };
        self.fuel = fuel;
        TICKS_PER_STEP.spend();
        match term {
            Term::Not(inner) => self.term(inner, !positive),
            Term::And(parts) | Term::Or(parts) => parts.iter().for_each(|part| self.term(part, positive)),
            Term::Implies(premise, conclusion) => {
                self.term(premise, !positive);
                self.term(conclusion, positive);
            }
            Term::Ite(condition, then, otherwise) => {
                self.both_ways(condition);
                self.term(then, positive);
                self.term(otherwise, positive);
            }
            Term::Quantified(quantifier, vars, body) => {
                let (outer, is_universal) = (self.scope.len(), (*quantifier == Quantifier::Forall) == positive);
                let sources = self.sources(term);
                for var in vars {
                    let own = if let Sort::Named(sort) = var.sort { Some(sort) } else { None };
                    if !is_universal {
                        self.add(&sources, var.sort, None);
                    }
                    self.scope.push((var.id, if is_universal { own.into_iter().collect() } else { sources.clone() }));
                }
                self.term(body, positive);
                self.scope.truncate(outer);
            }
            _ => {
                if let Term::App { symbol, .. } = term
                    && let result @ Sort::Named(_) = self.system.signature.symbols[*symbol].result
                {
                    self.add(&self.sources(term), result, Some(*symbol));
                }
                term.children().for_each(|child| self.both_ways(child));
            }
        }
    }

    fn both_ways(&mut self, term: &Term) {
        self.term(term, true);
        let is_quantified = |it: &Term| {
            TICKS_PER_LOOK.spend();
            matches!(it, Term::Quantified(..))
        };
        if !self.budget.is_stopped() && term.contains(&is_quantified) {
            self.term(term, false);
        }
    }

    fn sources(&self, term: &Term) -> BTreeSet<SortId> {
        let mut size = 0;
        term.visit(&mut |_| size += 1);
        (TICKS_PER_LOOK * size).spend();
        let is_affordable = |_: &_| {
            (TICKS_PER_LOOK * size).spend();
            !self.budget.is_stopped()
        };
        let visible = self.scope.iter().rev().unique_by(|(id, _)| *id).take_while(is_affordable);
        visible.filter(|(id, _)| term.has_free(*id)).flat_map(|(_, sorts)| sorts).copied().collect()
    }

    fn add(&mut self, sources: &BTreeSet<SortId>, target: Sort, function: Option<SymbolId>) {
        if let Sort::Named(to) = target {
            self.edges.extend(sources.iter().map(|&from| Edge { from, to, origin: self.origin, function }));
        }
    }
}
