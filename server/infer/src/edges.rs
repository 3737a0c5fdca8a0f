//! Works out which sort edges a lemma may add and still keep every query in EPR.

use std::cmp::Reverse;

use itertools::Itertools;
use pyv_check::sort_edges;
use pyv_logic::{SortId, System, Term};

/// Whether an existential of one sort may depend on a universal of another.
pub(crate) struct Edges(Vec<Vec<bool>>);

impl Edges {
    pub fn given(sorts: usize, edges: &[(SortId, SortId)]) -> Self {
        Self((0..sorts).map(|from| (0..sorts).map(|to| edges.contains(&(from, to))).collect()).collect())
    }

    /// Every edge that closes no cycle with the system's own. Two of them may still form one.
    ///
    /// Sorts in an alternation of the axioms, such as quorums and their members, come last: they
    /// are what witnesses are drawn from.
    pub fn plausible(system: &System) -> Self {
        let sorts = system.signature.sorts.len();
        let edges = |formula: &Term| sort_edges(system, formula);
        let late: Vec<SortId> = system.axioms.iter().flat_map(edges).flat_map(|(from, to)| [from, to]).collect();
        let claims =
            system.claims.iter().flat_map(|it| [it.formula.clone(), it.formula.clone().negate()]).collect_vec();
        let bodies = system.transitions.iter().map(|it| &it.body);
        let formulas = system.axioms.iter().chain(&system.derived).chain(&system.inits).chain(bodies).chain(&claims);
        let Self(mut reaches) = Self::given(sorts, &formulas.flat_map(edges).collect_vec());
        for ((via, from), to) in (0..sorts).cartesian_product(0..sorts).cartesian_product(0..sorts) {
            reaches[from][to] |= reaches[from][via] && reaches[via][to];
        }
        let allows = |from: SortId, to: SortId| {
            from != to && !reaches[to][from] && (reaches[from][to] || late.contains(&to) || !late.contains(&from))
        };
        Self((0..sorts).map(|from| (0..sorts).map(|to| allows(from, to)).collect()).collect())
    }

    /// The edges that follow one order of the sorts, which has no cycle. Where both directions are
    /// plausible, the sort that more symbols read comes first.
    pub fn acyclic(&self, system: &System) -> Self {
        let sorts = self.0.len();
        let rank = |sort: SortId| {
            let readers = system.signature.symbols.iter().filter(|it| it.arguments.contains(&sort)).count();
            (Reverse(self.0[sort].iter().filter(|&&it| it).count()), Reverse(readers), sort)
        };
        Self((0..sorts).map(|from| (0..sorts).map(|to| self.0[from][to] && rank(from) < rank(to)).collect()).collect())
    }

    pub fn allows(&self, from: SortId, to: SortId) -> bool {
        self.0[from][to]
    }
}
