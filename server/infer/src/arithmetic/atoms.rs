//! All the atoms of one problem's lemmas: its symbols, and comparisons.

use std::sync::{Arc, Mutex};

use itertools::Itertools;
use pyv_finite::{Block, Lens, Space, State, Table};
use pyv_logic::{Definition, SymbolId, Term, Value};
use pyv_separate::{Literal, Usage};
use pyv_transform::{Comparisons, LinearAtom, Relation};
use rustc_hash::FxHashMap;
use tracing::debug;

use super::survey::Survey;
use crate::api::Ablation;
use crate::problem::Problem;
use crate::sample::Pool;
use crate::tuning;

pub struct Atoms {
    pub space: Arc<Space>,
    /// Their tables come after those of the symbols. The likeliest are first, and win a tie.
    comparisons: Vec<LinearAtom>,
    lens: Lens,
    /// By the address of the block, which is kept so that the address stays its own.
    views: Mutex<FxHashMap<usize, [Arc<Block>; 2]>>,
}

impl Atoms {
    /// Adds to the pool the samples that it learns from.
    pub fn new(problem: &Problem, pool: &Pool) -> Self {
        let space = &problem.space;
        if space.numbers.is_none() {
            return Self::of(space, Vec::new());
        }
        let text = Comparisons::new(&space.system, tuning::arity(&space.system));
        let (mut equalities, mut facets) = (Vec::new(), Vec::new());
        if problem.options.uses(Ablation::Survey) && !text.quantities.is_empty() {
            let mut rng = fastrand::Rng::with_seed(problem.options.seed);
            let survey = Survey::new(Self::of(space, text.written.clone()), pool, &mut rng, &problem.cancel);
            (equalities, facets) = survey.findings(&text, &mut rng);
        }
        let plain = text
            .written
            .into_iter()
            .chain(text.of_kinds)
            .sorted_by_key(|it| (it.form.0.len(), it.bound.abs()))
            .collect_vec();
        let can_say = |it: &LinearAtom| problem.can_say(&Term::forall(it.form.variables(), it.term()));
        equalities.retain(can_say);
        let facets =
            facets.into_iter().filter(|it| !plain.contains(it) && can_say(it)).take(tuning::MAX_FACETS).collect_vec();
        for atom in equalities.iter().chain(&facets) {
            debug!("the samples suggest {}", pyv_logic::print(&space.system.signature, &atom.term()));
        }
        Self::of(
            space,
            equalities.into_iter().chain(plain).chain(facets).unique().take(tuning::MAX_COMPARISONS).collect(),
        )
    }

    pub fn of(space: &Arc<Space>, comparisons: Vec<LinearAtom>) -> Self {
        let definition =
            |it: &LinearAtom| Definition { name: String::new(), parameters: it.form.variables(), body: it.term() };
        let lens = Lens::new(space, &comparisons.iter().map(definition).collect_vec());
        let lens = lens.expect("a comparison of the system's own terms can be grounded");
        Self { space: space.clone(), comparisons, lens, views: Mutex::default() }
    }

    pub fn tables(&self) -> &[Table] {
        self.lens.tables()
    }

    fn comparison(&self, table: usize) -> Option<&LinearAtom> {
        self.comparisons.get(table.checked_sub(self.space.tables().len())?)
    }

    /// For each table, given that of each symbol. A comparison may be used if all of its symbols may.
    pub fn usage(&self, mut of_symbols: Vec<Usage>) -> Vec<Usage> {
        let usage = |atom: &LinearAtom| {
            let symbols = atom.form.0.keys().flat_map(Term::symbols);
            let is_barred = symbols.into_iter().any(|it: SymbolId| of_symbols[it] == Usage::Nowhere);
            if is_barred { Usage::Nowhere } else { Usage::Anywhere }
        };
        let of_comparisons = self.comparisons.iter().map(usage).collect_vec();
        of_symbols.extend(of_comparisons);
        of_symbols
    }

    /// The formula that says that a table has a tuple.
    pub fn term(&self, table: usize, mut tuple: Vec<Term>) -> Term {
        if let Some(comparison) = self.comparison(table) {
            return comparison.term().substitute(&(0..).zip(tuple).collect_vec());
        }
        match tuple.pop_if(|_| self.tables()[table].is_function) {
            Some(result) => Term::app(table, 0, tuple).equals(result),
            None => Term::app(table, 0, tuple),
        }
    }

    /// The other comparisons of the same terms that imply a literal, the strongest first.
    pub fn tighter(&self, literal: &Literal) -> Vec<Literal> {
        let Some(own) = literal.atom.table.and_then(|it| self.comparison(it)) else {
            return Vec::new();
        };
        let tables = (self.space.tables().len()..).zip(&self.comparisons).filter(|(_, it)| it.form == own.form);
        let family = tables.collect_vec();
        // The truth of a literal changes only at a bound, so these values tell any two apart.
        let probes = family.iter().flat_map(|(_, it)| [it.bound - 1, it.bound, it.bound + 1]).unique().collect_vec();
        let admitted = |atom: &LinearAtom, positive: bool| {
            let holds =
                |value: Value| if atom.relation == Relation::Equal { value == atom.bound } else { value <= atom.bound };
            probes.iter().copied().filter(|&it| holds(it) == positive).collect_vec()
        };
        let loose = admitted(own, literal.positive);
        let tight = family.into_iter().cartesian_product([true, false]).filter_map(|((table, atom), positive)| {
            let values = admitted(atom, positive);
            let mut tighter = Literal { positive, ..literal.clone() };
            tighter.atom.table = Some(table);
            (values.len() < loose.len() && values.iter().all(|it| loose.contains(it)))
                .then_some((values.len(), tighter))
        });
        tight.sorted().map(|(_, it)| it).collect()
    }

    /// With a table for each atom.
    pub fn view(&self, state: &State) -> State {
        self.lens.view(state)
    }

    /// The same for a block, which is done only once for all workers.
    pub fn view_block(&self, block: &Arc<Block>) -> Arc<Block> {
        if self.lens.is_clear() {
            return block.clone();
        }
        let (views, address) = (|| self.views.lock().expect("no holder panics"), Arc::as_ptr(block).addr());
        let known = views().get(&address).map(|[_, view]| view.clone());
        known.unwrap_or_else(|| {
            let view = Arc::new(self.lens.view(block));
            views().insert(address, [block.clone(), view.clone()]);
            view
        })
    }
}
