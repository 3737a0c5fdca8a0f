//! One transition system holds all isolates. Each is a world in it, and an immutable flag says which world a run is in.
//!
//! A model with one isolate to verify has one world, and no flag.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pyv_logic::Sort;
use pyv_syntax::Span;

use crate::isolate::{Caller, Footprint, Home, View};
use crate::program::{FactId, Program, SymbolId, SymbolKind, TypeId};
use crate::report::Report;
use crate::syntax::ast::Theory;

/// What it takes to read a formula in a world.
#[derive(Clone, Debug)]
pub struct World {
    pub name: String,
    pub theories: BTreeMap<TypeId, Theory>,
    /// The defined symbols that are replaced by their definitions.
    pub unfolded: BTreeSet<SymbolId>,
    /// The symbols that it needs in the system.
    pub symbols: BTreeSet<SymbolId>,
    /// `None` if it has only properties, and so no state and no lemmas.
    pub home: Option<Home>,
    pub head: Span,
}

/// What a world assumes and proves.
pub struct Plan<'a> {
    pub view: &'a View<'a>,
    pub world: World,
    /// Axioms, and properties that are proved elsewhere.
    pub assumed: Vec<FactId>,
    /// Each with the properties that it alone may assume.
    pub claims: Vec<(FactId, Vec<FactId>)>,
}

impl World {
    pub fn theory(&self, sort: Sort) -> Option<Theory> {
        if let Sort::Named(id) = sort { self.theories.get(&id).copied() } else { None }
    }

    /// Whether it is neither defined nor interpreted here.
    pub fn is_uninterpreted(&self, program: &Program, id: SymbolId) -> bool {
        let symbol = &program.vocabulary.symbols[id];
        let of = symbol.parameters.first().map_or(symbol.result, |it| it.sort);
        match symbol.kind {
            SymbolKind::Declared | SymbolKind::Value => !self.unfolded.contains(&id),
            SymbolKind::Numeral(_) | SymbolKind::Operator(_) => {
                !self.unfolded.contains(&id) && self.theory(of).is_none()
            }
            SymbolKind::Local | SymbolKind::OrEqual(_) => false,
        }
    }

    /// The first argument that a symbol of a transition system could not take.
    pub fn bad_argument(&self, program: &Program, id: SymbolId) -> Option<Sort> {
        let sorts = program.vocabulary.symbols[id].parameters.iter().map(|it| it.sort);
        sorts.into_iter().find(|it| *it == Sort::Bool || self.theory(*it).is_some())
    }
}

/// One for an isolate, or two if its properties must be kept from what its actions may assume.
pub fn plans<'a>(view: &'a View<'a>, mutable: &BTreeSet<SymbolId>, report: &mut Report) -> Vec<Plan<'a>> {
    let program = view.program();
    let (own, foreign): (Vec<FactId>, Vec<FactId>) = view.properties.iter().partition(|&&it| view.verifies(it));
    let is_about_state =
        |it: &FactId| !program.dependencies([&program.facts[*it].formula], |_| true).is_disjoint(mutable);
    if let Some(&fact) = foreign.iter().find(|it| is_about_state(it)) {
        report.refuse::<()>(program.facts[fact].origin.place.head, "assuming a property of symbols that are assigned");
    }
    let initial = Footprint::of(&view.extent, view.initializers.iter().map(|&it| (it, Caller::Outside)));
    let is_init_total = initial.assumed.is_empty()
        && initial.orders.is_empty()
        && (initial.calls.is_empty() || view.borrowed().next().is_none());
    let shares_world = view.properties.ends_with(&own) && is_init_total && !own.iter().any(is_about_state);
    let invariants = view.invariants.iter().map(|&it| (it, Vec::new()));
    if own.is_empty() || shares_world && view.has_dynamic_claims() {
        let claims = own.iter().map(|&it| (it, Vec::new())).chain(invariants).collect();
        return vec![plan(view, [&view.axioms[..], &foreign].concat(), claims, Some(view.home.clone()), report)];
    }
    let earlier = |fact: FactId| {
        view.properties.iter().copied().take_while(|it| *it != fact).filter(|it| foreign.contains(it)).collect()
    };
    let mut plans =
        vec![plan(view, view.axioms.clone(), own.iter().map(|&it| (it, earlier(it))).collect(), None, report)];
    if view.has_dynamic_claims() {
        let assumed =
            view.axioms.iter().chain(view.properties.iter().filter(|it| !is_about_state(it))).copied().collect();
        plans.push(plan(view, assumed, invariants.collect(), Some(view.home.clone()), report));
    }
    plans
}

fn plan<'a>(
    view: &'a View<'a>,
    assumed: Vec<FactId>,
    claims: Vec<(FactId, Vec<FactId>)>,
    home: Option<Home>,
    report: &mut Report,
) -> Plan<'a> {
    let (program, isolate) = (view.program(), view.extent.isolate);
    let mut world = World {
        name: if home.is_some() { isolate.name.clone() } else { format!("{}.properties", isolate.name) },
        theories: view.theories.clone(),
        unfolded: program.definitions.keys().copied().filter(|&it| view.unfolds(it)).collect(),
        symbols: BTreeSet::new(),
        head: isolate.origin.place.head,
        home,
    };
    let formula = |it: FactId| &program.facts[it].formula;
    let needed = |terms: Vec<&pyv_logic::Term>| {
        let all = program.dependencies(terms, |it| world.unfolded.contains(&it));
        all.into_iter().filter(|&it| world.is_uninterpreted(program, it)).collect::<BTreeSet<_>>()
    };
    let mut terms =
        claims.iter().flat_map(|(fact, premises)| premises.iter().chain([fact])).map(|&it| formula(it)).collect_vec();
    let orders = view.footprint.orders.iter().map(|&it| pyv_logic::Term::app(it, 0, Vec::new())).collect_vec();
    let mut symbols = BTreeSet::new();
    if world.home.is_some() {
        terms.extend(view.footprint.terms.iter().copied().chain(view.borrowed().map(formula)).chain(&orders));
        symbols.extend(&view.footprint.assigned);
    }
    // An axiom that cannot be stated is left out, if it shares no symbol and no uninterpreted type with the rest.
    let is_statable =
        |fact: &FactId| needed(vec![formula(*fact)]).iter().all(|&it| world.bad_argument(program, it).is_none());
    let (assumed, unstatable): (Vec<FactId>, Vec<FactId>) = assumed.into_iter().partition(is_statable);
    terms.extend(assumed.iter().map(|&it| formula(it)));
    symbols.extend(needed(terms.clone()));
    let types = |terms: &[&pyv_logic::Term], symbols: &BTreeSet<SymbolId>| {
        let symbols = symbols.iter().map(|&it| &program.vocabulary.symbols[it]);
        let mut sorts: BTreeSet<Sort> =
            symbols.flat_map(|it| it.parameters.iter().map(|var| var.sort).chain([it.result])).collect();
        for term in terms {
            term.visit(&mut |it| sorts.extend(if let pyv_logic::Term::Var(var) = it { Some(var.sort) } else { None }));
        }
        sorts.retain(|it| *it != Sort::Bool && world.theory(*it).is_none());
        sorts
    };
    let aside = unstatable.iter().map(|&it| formula(it)).collect_vec();
    let aside_symbols = needed(aside.clone());
    if !aside_symbols.is_disjoint(&symbols) || !types(&aside, &aside_symbols).is_disjoint(&types(&terms, &symbols)) {
        symbols.extend(aside_symbols);
    }
    for (id, sort) in symbols.iter().filter_map(|&id| Some((id, world.bad_argument(program, id)?))) {
        let (symbol, of) = (&program.vocabulary.symbols[id], program.vocabulary.sort_name(sort));
        let advice = if sort == Sort::Bool {
            ""
        } else {
            "; to index by numbers, use `unbounded_sequence` from `include order`"
        };
        let what = format!("an argument of the interpreted type `{of}`, as `{}` has{advice}", symbol.name);
        report.refuse::<()>(symbol.origin.place.head, &what);
    }
    world.symbols = symbols;
    Plan { view, world, assumed, claims }
}
