//! Random executions in a small and a large universe, and what they show about numbers.
//!
//! Some bounds only count elements, as `next - serving <= 2` does with two threads. So a fact must be met with
//! equality in the small universe, and still hold in the large one.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Block, LANES, Lanes, Truth};
use pyv_logic::{Cancel, Value, tuples};
use pyv_transform::{Comparisons, LinearAtom, Relation};
use rustc_hash::FxHashMap;

use super::Atoms;
use super::equalities::equalities;
use super::facets::facets;
use super::guards::{Guard, GuardSet};
use super::scope::Scope;
use crate::sample::{Pool, survey_sizes};
use crate::tuning;

pub struct Survey {
    /// What guards are made of.
    atoms: Atoms,
    blocks: Vec<Surveyed>,
    cancel: Cancel,
}

struct Surveyed {
    block: Arc<Block>,
    view: Arc<Block>,
    is_small: bool,
}

/// A value for each column of a scope, as some state and tuple have them.
pub struct Row {
    pub values: Vec<Value>,
    /// The guards that it has been seen under: in either universe, and in the small one.
    pub guards: GuardSet,
    pub guards_when_small: GuardSet,
}

/// `coefficients * columns` is equal to `bound`, or at most that, in every row of a guard.
pub struct Fact {
    pub guard: usize,
    pub coefficients: Vec<Value>,
    pub bound: Value,
}

impl Survey {
    pub fn new(atoms: Atoms, pool: &Pool, rng: &mut fastrand::Rng, cancel: &Cancel) -> Self {
        let mut blocks = Vec::new();
        for (sizes, is_small) in survey_sizes(&atoms.space, rng).into_iter().zip([true, false]) {
            let samples = pool.explore(&sizes, rng, |exploration| {
                let starts = exploration.starts();
                let mut samples = exploration.deepen(&starts, tuning::RUNS_PER_SIZE);
                samples.extend(exploration.feed_starved());
                samples
            });
            pool.add(&samples);
            let surveyed = |block: Arc<Block>| Surveyed { view: atoms.view_block(&block), block, is_small };
            blocks.extend(samples.into_iter().map(|it| surveyed(it.block)));
        }
        Self { atoms, blocks, cancel: cancel.within(tuning::SURVEY_PATIENCE) }
    }

    /// The equalities and the inequalities, each with the plainest first.
    pub fn findings(&self, comparisons: &Comparisons, rng: &mut fastrand::Rng) -> (Vec<LinearAtom>, Vec<LinearAtom>) {
        let (space, mut found) = (&self.atoms.space, Vec::<(bool, LinearAtom)>::new());
        let literals = space.numbers.iter().flat_map(|it| &it.literals).copied().collect_vec();
        for scope in Scope::all(space, comparisons).into_iter().take_while(|_| !self.cancel.is_stopped()) {
            let guards = Guard::all(&self.atoms, &scope);
            let rows = self.rows(&scope, &guards, rng);
            let equal = equalities(&rows, guards.len(), &literals).into_iter().map(|it| (it, Relation::Equal));
            let at_most = facets(&scope, &rows, &literals, &self.cancel).into_iter().map(|it| (it, Relation::AtMost));
            for (fact, relation) in equal.chain(at_most).take_while(|_| !self.cancel.is_stopped()) {
                let (guard, atom) = (&guards[fact.guard], scope.atom(space, &fact.coefficients, relation, fact.bound));
                let (is_guarded, canonical) = (!matches!(guard, Guard::Always), atom.canonical());
                if found.iter().all(|(_, it)| *it != canonical) && self.confirms(&scope, guard, &atom) {
                    found.push((is_guarded, canonical));
                }
            }
        }
        found.sort_by_key(|(is_guarded, it)| it.form.0.len() + usize::from(*is_guarded) * tuning::GUARD_WEIGHT);
        let (mut equal, at_most): (Vec<_>, Vec<_>) =
            found.into_iter().map(|(_, it)| it).partition(|it| it.relation == Relation::Equal);
        equal.truncate(tuning::MAX_EQUALITIES);
        (equal, at_most)
    }

    /// Different ones, with a few from each block for each guard, so that a rare guard gets its share.
    fn rows(&self, scope: &Scope, guards: &[Guard], rng: &mut fastrand::Rng) -> Vec<Row> {
        let (mut rows, mut known) = (Vec::<Row>::new(), FxHashMap::<Vec<Value>, usize>::default());
        let rounds = tuning::SURVEYED_ROWS.div_ceil((self.blocks.len() * guards.len()).max(1));
        for Surveyed { block, view, is_small } in (0..rounds).flat_map(|_| &self.blocks) {
            let tuple = scope.sorts.iter().map(|&it| rng.usize(..block.layout.sizes[it]) as Value).collect_vec();
            let masks = guards.iter().map(|it| it.holds(&self.atoms, view, &tuple)).collect_vec();
            let arguments =
                scope.columns.iter().map(|it| it.arguments.iter().map(|it| it.element(&tuple)).collect_vec());
            let cells = scope.columns.iter().map(|it| it.symbol).zip(arguments).collect_vec();
            for lane in masks.iter().filter_map(|&it| some_lane(it, rng)) {
                let values = cells.iter().map(|(table, tuple)| block.number(*table, tuple, lane)).collect_vec();
                let holding = masks.iter().rev().fold(0, |set, it| set << 1 | GuardSet::from(it.get(lane)));
                let index = *known.entry(values).or_insert_with_key(|values| {
                    rows.push(Row { values: values.clone(), guards: 0, guards_when_small: 0 });
                    rows.len() - 1
                });
                rows[index].guards |= holding;
                rows[index].guards_when_small |= if *is_small { holding } else { 0 };
            }
        }
        // Sums of these cannot overflow.
        rows.retain(|row| row.values.iter().all(|it| i32::try_from(*it).is_ok()));
        rows
    }

    /// Whether what holds in the rows holds in all of the states.
    fn confirms(&self, scope: &Scope, guard: &Guard, atom: &LinearAtom) -> bool {
        let Some(formula) = self.atoms.space.compile_open(&scope.variables(), &atom.term()) else {
            return false;
        };
        self.blocks.iter().rev().all(|Surveyed { block, view, .. }| {
            tuples(&block.layout.sizes, &scope.sorts).all(|tuple| {
                let guarded = guard.holds(&self.atoms, view, &tuple);
                !guarded.any() || !(guarded & !formula.holds_at(&**block, &tuple)).any()
            })
        })
    }
}

fn some_lane(lanes: Lanes, rng: &mut fastrand::Rng) -> Option<usize> {
    lanes.any().then(|| (rng.usize(..LANES)..).map(|it| it % LANES).find(|&it| lanes.get(it)))?
}
