//! Puts the worlds' shares together. What several have in common is said once, for a run that is in any of them.
//!
//! A guarantee becomes a flag that only a failing run sets, and the claim that it is never set.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pyv_logic::{Claim, Mutability, Quantifier, Sort, System, Term, Transition, Var};
use pyv_model::{ClaimKind, ClaimRole, Model, Place, Places, Roles};
use pyv_syntax::Span;

use super::close::Closed;
use super::execute::Clause;
use super::signature::Layout;
use super::simplify::{and, guarded, not, quantified};
use super::variables::{distinct, renumbered};
use super::world::World;
use super::{Run, Share};
use crate::expand::tree::{join, last, parent};
use crate::program::{CheckId, FactId, Origin, Program};
use crate::syntax::ast::Role;

/// How the parts of a model's system came about.
#[derive(Debug)]
pub struct Translation {
    pub layout: Layout,
    pub worlds: Vec<World>,
    /// The symbols that say that a guarantee has failed.
    pub failure_flags: Vec<usize>,
    /// For each axiom, initial condition, transition and claim, its position among the declarations.
    pub orders: Orders,
    /// The conjuncts of each transition.
    pub clauses: Vec<Vec<Clause>>,
}

#[derive(Debug, Default)]
pub struct Orders {
    pub axioms: Vec<usize>,
    pub inits: Vec<usize>,
    pub transitions: Vec<usize>,
    pub claims: Vec<usize>,
}

/// What a claim says is true.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Fact(FactId),
    Check(CheckId),
}

struct Assembler<'a> {
    program: &'a Program,
    layout: Layout,
    system: System,
    places: Places,
    roles: Roles,
    orders: Orders,
    clauses: Vec<Vec<Clause>>,
    flags: BTreeMap<CheckId, usize>,
}

pub(super) fn assemble(
    program: &Program,
    worlds: Vec<World>,
    shares: Vec<Share>,
    layout: Layout,
) -> (Model, Translation) {
    let (system, places, roles, orders, clauses, flags) = Default::default();
    let mut it = Assembler { program, layout, system, places, roles, orders, clauses, flags };
    it.add_enumerations(&worlds);
    for ((fact, formula), among) in shared(&shares, |share| share.axioms.iter().map(|it| (it.0, it))) {
        it.add_axiom(guarded(it.layout.is_in(&among), formula.clone()), program.facts[*fact].origin);
    }
    for (initial, among) in shared(&shares, |share| [(0, &share.initial)]) {
        it.add_initial(initial.clone(), &among);
    }
    for (run, among) in shared(&shares, |share| share.runs.iter().map(|it| (it.action, it))) {
        it.add_transition(run, &among);
    }
    it.add_claims(&shares);

    let Assembler { layout, mut system, mut places, roles, orders, clauses, flags, .. } = it;
    system.signature = layout.signature.clone();
    places.sorts = layout.sort_origins.iter().map(|it| it.place).collect();
    places.symbols = layout.symbol_origins.iter().map(|it| it.place).collect();
    let model = Model::of_other_language(system, places, roles);
    (model, Translation { layout, worlds, failure_flags: flags.into_values().collect(), orders, clauses })
}

/// Each distinct item with the worlds that have it, in the order of their keys.
fn shared<'a, T: PartialEq + 'a, I: IntoIterator<Item = (usize, &'a T)>>(
    shares: &'a [Share],
    items: impl Fn(&'a Share) -> I,
) -> Vec<(&'a T, Vec<usize>)> {
    let mut groups: BTreeMap<usize, Vec<(&T, Vec<usize>)>> = BTreeMap::new();
    for (world, share) in shares.iter().enumerate() {
        for (key, item) in items(share) {
            let group = groups.entry(key).or_default();
            match group.iter_mut().find(|it| it.0 == item) {
                Some((_, worlds)) => worlds.extend((worlds.last() != Some(&world)).then_some(world)),
                None => group.push((item, vec![world])),
            }
        }
    }
    groups.into_values().flatten().collect()
}

fn flag(symbol: usize, state: usize) -> Term {
    Term::app(symbol, state, Vec::new())
}

impl Assembler<'_> {
    fn add_axiom(&mut self, formula: Term, origin: Origin) {
        if formula != Term::Bool(true) {
            self.system.axioms.push(renumbered(&[], &formula));
            self.places.axioms.push(origin.place);
            self.orders.axioms.push(origin.order);
        }
    }

    /// The values of an enumerated type differ and are all that it has, and a run is in just one world.
    fn add_enumerations(&mut self, worlds: &[World]) {
        let types = self.program.vocabulary.types.iter().enumerate().filter(|it| !it.1.values.is_empty());
        for (world, (id, declared)) in worlds.iter().take(1).cartesian_product(types) {
            let values = declared.values.iter().filter_map(|&it| self.layout.symbol(world, it, Sort::Named(id)));
            let values = values.map(|it| flag(it, 0)).collect_vec();
            let any = Var { id: 0, sort: self.layout.sort(world, Sort::Named(id)), name: "X".into() };
            let pairs = values.iter().tuple_combinations().map(|(a, b)| not(a.clone().equals(b.clone())));
            self.add_axiom(and(pairs), declared.origin);
            let is_listed = Term::or(values.into_iter().map(|it| Term::Var(any.clone()).equals(it)));
            self.add_axiom(Term::forall(vec![any], is_listed), declared.origin);
        }
        let flags = self.layout.flags.iter().map(|&it| flag(it, 0)).collect_vec();
        if let Some(&first) = self.layout.flags.first() {
            let pairs = flags.iter().tuple_combinations().map(|(a, b)| not(and([a.clone(), b.clone()])));
            self.add_axiom(and(pairs.chain([Term::or(flags.clone())])), self.layout.symbol_origins[first]);
        }
    }

    fn add_init(&mut self, span: Span, formula: &Term, order: usize) {
        self.system.inits.push(renumbered(&[], formula));
        self.places.inits.push(Place { span, head: span });
        self.orders.inits.push(order);
    }

    fn add_initial(&mut self, initial: Closed, worlds: &[usize]) {
        let origin = self.program.initializers.first().map(|&it| self.program.actions[it].origin).unwrap_or_default();
        let Closed { parameters, clauses, .. } = initial.settle(&mut self.layout, origin);
        let (open, mut closed): (Vec<Clause>, Vec<Clause>) =
            clauses.into_iter().partition(|it| !it.1.free_ids().is_empty());
        if let Some(&(span, _)) = open.first() {
            let named = parameters.iter().map(|it| Var {
                name: crate::elaborate::variable_name(&it.name.replace('.', "_")).into(),
                ..it.clone()
            });
            closed.push((span, quantified(Quantifier::Exists, named.collect(), and(open.into_iter().map(|it| it.1)))));
        }
        for (span, formula) in closed {
            self.add_init(span, &guarded(self.layout.is_in(worlds), formula), origin.order);
        }
    }

    fn add_transition(&mut self, run: &Run, worlds: &[usize]) {
        let action = &self.program.actions[run.action];
        let mut closed = run.closed.clone().settle(&mut self.layout, action.origin);
        closed.prepend(action.origin.place.head, [self.layout.is_in(worlds)]);
        if let Some(check) = run.violates {
            let failed = self.failure_flag(check);
            closed.modifies.push(failed);
            closed.clauses.push((self.program.checks[check].origin.place.span, flag(failed, 1)));
            self.roles.failing_transitions.push(self.system.transitions.len());
        }
        let is_initializer = self.program.initializers.contains(&run.action);
        let name = if is_initializer { join(parent(&action.name), "init") } else { action.name.clone() };
        let body = renumbered(&closed.parameters, &Term::And(closed.clauses.iter().map(|it| it.1.clone()).collect()));
        let clauses = closed.clauses.iter().map(|it| it.0).zip(body.children().cloned()).collect_vec();
        let body = Term::and(clauses.iter().map(|it| it.1.clone()));
        self.system.transitions.push(Transition {
            name,
            parameters: distinct(&closed.parameters),
            modifies: closed.modifies,
            body,
        });
        self.places.transitions.push(action.origin.place);
        self.orders.transitions.push(action.origin.order);
        self.clauses.push(clauses);
    }

    fn failure_flag(&mut self, id: CheckId) -> usize {
        if let Some(&known) = self.flags.get(&id) {
            return known;
        }
        let check = &self.program.checks[id];
        let name = self.layout.unused_name(&format!(
            "{}.{}_failed",
            check.owner,
            check.label.as_deref().unwrap_or(check.kind.keyword())
        ));
        let failed = self.layout.add(name, Vec::new(), Sort::Bool, Mutability::Mutable, check.origin);
        self.add_init(check.origin.place.span, &not(flag(failed, 0)), check.origin.order);
        self.flags.insert(id, failed);
        failed
    }

    fn add_claims(&mut self, shares: &[Share]) {
        let mut claims: BTreeMap<Subject, (Vec<Term>, BTreeSet<usize>)> = BTreeMap::new();
        for ((fact, formula), among) in shared(shares, |share| share.claims.iter().map(|it| (it.0, it))) {
            let (parts, worlds) = claims.entry(Subject::Fact(*fact)).or_default();
            parts.push(guarded(self.layout.is_in(&among), formula.clone()));
            worlds.extend(among);
        }
        for (&check, &failed) in &self.flags {
            let worlds = shares.iter().positions(|share| share.runs.iter().any(|it| it.violates == Some(check)));
            claims.insert(Subject::Check(check), (vec![not(flag(failed, 0))], worlds.collect()));
        }
        let positions: BTreeMap<Subject, usize> = claims.keys().copied().zip(0..).collect();
        for (subject, (parts, worlds)) in claims {
            let (name, kind, origin) = self.describe(subject);
            let facts = worlds.iter().flat_map(|&it| &shares[it].assumed_facts).map(|&it| Subject::Fact(it));
            let checks = worlds.iter().flat_map(|&it| &shares[it].assumed_checks).map(|&it| Subject::Check(it));
            let assumed = facts.chain(checks).filter(|it| *it != subject).filter_map(|it| positions.get(&it).copied());
            self.roles.claims.push(ClaimRole { kind, assumes: assumed.sorted().dedup().collect() });
            self.system.claims.push(Claim { name, is_safety: true, formula: renumbered(&[], &and(parts)) });
            self.places.claims.push(origin.place);
            self.orders.claims.push(origin.order);
        }
    }

    fn describe(&self, subject: Subject) -> (Option<String>, ClaimKind, Origin) {
        match subject {
            Subject::Fact(id) => {
                let fact = &self.program.facts[id];
                let kind = if fact.role == Role::Property { ClaimKind::Property } else { ClaimKind::Invariant };
                (fact.is_labelled.then(|| fact.label.clone()), kind, fact.origin)
            }
            Subject::Check(id) => {
                let check = &self.program.checks[id];
                (check.label.as_ref().map(|it| join(&check.owner, last(it))), ClaimKind::Assertion, check.origin)
            }
        }
    }
}
