//! Works out which sort edges a lemma may add and still keep every query in EPR. The paper has the
//! user list them (section 5.3).

use std::cmp::Reverse;

use itertools::Itertools;
use pyv_check::sort_edges;
use pyv_logic::{Sort, SortId, System, Term};

/// Whether an existential of one sort may depend on a universal of another.
pub struct Edges(Vec<Vec<bool>>);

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
        let functions = system.signature.symbols.iter().flat_map(|symbol| {
            symbol
                .arguments
                .iter()
                .filter_map(|&from| if let Sort::Named(to) = symbol.result { Some((from, to)) } else { None })
        });
        let Self(mut reaches) = Self::given(sorts, &formulas.flat_map(edges).chain(functions).collect_vec());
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

    /// Whether the quantifiers of a formula, asserted as it stands, keep to them.
    pub fn admit(&self, system: &System, formula: &Term) -> bool {
        sort_edges(system, formula).into_iter().all(|(from, to)| self.allows(from, to))
    }

    pub fn allows(&self, from: SortId, to: SortId) -> bool {
        self.0[from][to]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Fixture;

    fn allowed(sorts: &str, edges: impl Fn(&System) -> Edges) -> Vec<String> {
        let rest = "immutable relation sits(judge, panel) axiom forall P, Q. exists J. sits(J, P) & sits(J, Q)
            immutable function court(case): town mutable relation heard(case, judge) mutable relation fee(case, sum)";
        let system = &Fixture::new(&format!("{sorts} {rest}")).model.system;
        let (edges, sorts) = (edges(system), system.signature.sorts.iter().enumerate());
        let pairs = sorts.clone().cartesian_product(sorts).filter(|(from, to)| edges.allows(from.0, to.0));
        pairs.map(|(from, to)| format!("{}>{}", from.1.name, to.1.name)).sorted().collect()
    }

    #[test]
    fn edges_follow_the_model_and_not_the_order_of_its_sorts() {
        let forwards = allowed("sort judge sort panel sort case sort town sort sum", Edges::plausible);
        assert_eq!(forwards, allowed("sort sum sort town sort case sort panel sort judge", Edges::plausible));
        let has = |edge: &str| forwards.iter().any(|it| it == edge);
        assert!(["panel>judge", "case>town", "case>panel", "sum>case", "case>sum"].into_iter().all(has));
        assert!(!["judge>panel", "town>case", "panel>case", "case>case"].into_iter().any(has));
    }

    #[test]
    fn epr_mode_takes_one_direction_of_each_pair() {
        let edges =
            allowed("sort judge sort panel sort case sort town sort sum", |it| Edges::plausible(it).acyclic(it));
        assert_eq!(edges.len(), 10, "{edges:?}");
        assert!(edges.contains(&"panel>judge".into()) && edges.contains(&"case>sum".into()));
    }
}
