//! Isolates: the parts of a program that Ivy verifies one at a time, each assuming what the others guarantee.

mod coverage;
mod extent;
mod footprint;
mod home;
mod interference;
mod routine;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use self::extent::{Extent, Relation};
pub use self::footprint::Footprint;
pub use self::home::{Home, Spot};
pub use self::routine::{Caller, Part, Step};
use crate::expand::tree::{ROOT, lineage, parent};
use crate::program::{ActionId, FactId, Program, SymbolId, TypeId};
use crate::report::Report;
use crate::syntax::ast::{MonitorKind, Role, Section, Theory};

/// Each isolate goes through all declarations, so this bounds their product. It is about a second's work.
const MAX_WORK: usize = 2_000_000;

/// A program as one isolate sees it.
pub struct View<'a> {
    pub extent: Extent<'a>,
    pub axioms: Vec<FactId>,
    /// Those in sight, in the order in which each may assume the earlier ones that other isolates verify.
    pub properties: Vec<FactId>,
    /// Those that it verifies.
    pub invariants: Vec<FactId>,
    /// The invariants that it assumes, each with the actions whose callers can rely on it.
    borrowed: Vec<(FactId, BTreeSet<ActionId>)>,
    entry_points: BTreeSet<ActionId>,
    pub theories: BTreeMap<TypeId, Theory>,
    pub initializers: Vec<ActionId>,
    /// What may be called from outside, in the order of the text.
    pub exports: Vec<ActionId>,
    pub footprint: Footprint<'a>,
    pub home: Home,
}

pub fn roots(program: &Program) -> BTreeSet<&str> {
    program.isolates.iter().flat_map(|it| &it.verified).map(String::as_str).collect()
}

/// The isolates that have something to prove, or else `this` alone.
pub fn views<'a>(program: &'a Program, roots: &'a BTreeSet<&'a str>, report: &mut Report) -> Vec<View<'a>> {
    let size = program.tree.nodes.len() + program.actions.iter().map(|it| it.statements().count()).sum::<usize>();
    if let Some(excess) = program.isolates.get(1 + MAX_WORK / size.max(1)) {
        report.error::<()>("limit", excess.origin.place.head, "a model of this size cannot have so many isolates");
        return Vec::new();
    }
    let extents = program.isolates.iter().map(|it| Extent::new(program, it, roots)).collect_vec();
    coverage::check(program, &extents, report);
    let mut keepers: BTreeMap<&str, BTreeSet<ActionId>> = BTreeMap::new();
    for extent in &extents {
        let entry_points = extent.entry_points();
        extent.isolate.verified.iter().for_each(|root| keepers.entry(root).or_default().extend(&entry_points));
    }
    keepers.insert(ROOT, program.exports.iter().copied().collect());

    let mut views = extents.into_iter().map(|it| View::new(it, &keepers)).collect_vec();
    views.iter().for_each(|view| view.check_borrowed_invariants(report));
    views.retain(|it| !it.extent.isolate.is_trusted);
    views.iter().for_each(|view| view.check_unseen_effects(report));
    let is_busy = |view: &View| view.has_dynamic_claims() || view.properties.iter().any(|&it| view.verifies(it));
    let has_claims = views.iter().any(is_busy);
    views.retain(|it| if has_claims { is_busy(it) } else { it.extent.isolate.name == ROOT });
    views
}

impl<'a> View<'a> {
    fn new(extent: Extent<'a>, keepers: &BTreeMap<&str, BTreeSet<ActionId>>) -> Self {
        let program = extent.program;
        let keepers_of = |fact: FactId| lineage(&program.facts[fact].label).find_map(|it| keepers.get(it)).cloned();
        let borrowed = extent.facts(Role::Invariant, |it| extent.is_related(it, Relation::Borrowed));
        let is_interpreted = |it: &&crate::program::Interpretation| {
            let name = &program.vocabulary.types[it.of].name;
            extent.sees(&it.label) || extent.lists(name) && !program.tree.is_object(name)
        };
        let initializers = program.initializers.iter().copied().filter(|&it| extent.sees_action(it)).collect_vec();
        let exports = exports(&extent);
        Self {
            axioms: extent.facts(Role::Axiom, |it| extent.sees(it)),
            properties: in_proof_order(program)
                .into_iter()
                .filter(|&it| extent.sees(&program.facts[it].label))
                .collect(),
            invariants: extent.facts(Role::Invariant, |it| extent.verifies(it)),
            borrowed: borrowed.into_iter().map(|it| (it, keepers_of(it).unwrap_or_default())).collect(),
            entry_points: extent.entry_points(),
            theories: program.interpretations.iter().filter(is_interpreted).map(|it| (it.of, it.theory)).collect(),
            footprint: Footprint::of(&extent, initializers.iter().chain(&exports).map(|&it| (it, Caller::Outside))),
            home: Home::of(&extent),
            initializers,
            exports,
            extent,
        }
    }

    pub fn program(&self) -> &'a Program {
        self.extent.program
    }

    pub fn verifies(&self, fact: FactId) -> bool {
        self.extent.verifies(&self.program().facts[fact].label)
    }

    pub fn has_dynamic_claims(&self) -> bool {
        !self.invariants.is_empty() || !self.footprint.guaranteed.is_empty()
    }

    /// Whether the isolate knows what a defined symbol stands for. Otherwise it is like any other.
    pub fn unfolds(&self, symbol: SymbolId) -> bool {
        let (program, isolate) = (self.program(), self.extent.isolate);
        let is_listed = || isolate.with.contains(&program.vocabulary.symbols[symbol].name);
        program.definitions.get(&symbol).is_some_and(|it| self.extent.sees(&it.label) || is_listed())
    }

    /// The invariants of other isolates that hold whenever a step begins.
    pub fn borrowed(&self) -> impl Iterator<Item = FactId> {
        self.borrowed.iter().map(|it| it.0).filter(|it| !self.invariants.contains(it))
    }

    pub fn assumed_before(&self, action: ActionId) -> Vec<FactId> {
        self.borrowed.iter().map(|it| it.0).filter(|_| self.entry_points.contains(&action)).collect()
    }

    /// After its own actions, only invariants that are declared above all of its own, so that no proof goes in a circle.
    pub fn assumed_after(&self, action: ActionId) -> Vec<FactId> {
        let facts = &self.program().facts;
        let own = self.extent.facts(Role::Invariant, |it| self.extent.is_related(it, Relation::Own));
        // Without any, it is where a lemma would go, so that adding one changes nothing else.
        let first = own.first().map_or(self.home.order, |&it| facts[it].origin.order);
        let is_assumed = |(fact, keepers): &&(FactId, BTreeSet<ActionId>)| {
            if self.entry_points.contains(&action) {
                facts[*fact].origin.order < first
            } else {
                keepers.contains(&action)
            }
        };
        self.borrowed.iter().filter(is_assumed).map(|it| it.0).collect()
    }
}

/// Those that the model exports, and those through which code out of sight has an effect in sight.
fn exports(extent: &Extent) -> Vec<ActionId> {
    let actions = &extent.program.actions;
    let unseen = (0..actions.len()).filter(|&it| !extent.sees_action(it));
    let is_in_sight = |&id: &ActionId| {
        extent.sees_action(id)
            || actions[id].monitors.iter().any(|it| it.0 != MonitorKind::Implement && extent.runs_monitor(it.1))
    };
    let called = unseen.flat_map(|it| actions[it].calls().map(|call| call.0)).unique().filter(is_in_sight);
    let called = called.filter(|&it| Footprint::of(extent, [(it, Caller::Inside)]).has_effect());
    extent.program.exports.iter().copied().filter(|&it| extent.sees_action(it)).chain(called).sorted().dedup().collect()
}

/// All properties in the order of the text, but those of a `specification` after all others of its object.
fn in_proof_order(program: &Program) -> Vec<FactId> {
    let properties = program.facts.iter().enumerate().filter(|it| it.1.role == Role::Property);
    let last_within: BTreeMap<&str, FactId> =
        properties.clone().flat_map(|(id, it)| lineage(&it.label).map(move |name| (name, id))).collect();
    let rank =
        |&(id, fact): &(FactId, &crate::program::Fact)| match program.tree.is_in(&fact.label, Section::Specification) {
            true => (last_within[parent(&fact.label)], usize::MAX - lineage(&fact.label).count(), id),
            false => (id, 0, id),
        };
    properties.sorted_by_key(rank).map(|it| it.0).collect()
}
