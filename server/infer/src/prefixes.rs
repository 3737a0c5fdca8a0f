//! The prefixes that lemmas may have, their categories, and their order.
//!
//! Every prefix starts with the anchor's universal block, so prefixes differ in what follows it.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::Quantifier::{self, Exists, Forall};
use pyv_logic::{Signature, SortId};
use pyv_separate::{Limits, Shape};

use crate::edges::Edges;
use crate::{Ablation, Logic, Options};

const MAX_INNER_VARIABLES: usize = 3;
const MAX_TERMS: usize = 4;
/// By the number of inner variables.
const QUANTIFIER_SURCHARGES: [usize; MAX_INNER_VARIABLES + 1] = [0, 0, 1, 4];
const OUTSIDE_EPR_SURCHARGE: usize = 3;

/// Categories at the same cost share the workers' time equally.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Universal,
    OneAlternation,
    MoreAlternations,
    OutsideEpr,
}

#[derive(Clone, Debug)]
pub(crate) struct Prefix {
    pub shape: Shape,
    pub category: Category,
    /// Prefixes that differ only in their sorts have the same family. It is an index.
    pub family: usize,
    /// A lemma costs this, plus one for each literal. Cheaper lemmas are looked for first.
    pub surcharge: usize,
}

impl Prefix {
    fn new(shape: Shape, in_epr: bool) -> Self {
        let category = match shape.inner.iter().map(|it| it.0).dedup().count() {
            0 => Category::Universal,
            _ if !in_epr => Category::OutsideEpr,
            1 => Category::OneAlternation,
            _ => Category::MoreAlternations,
        };
        let quantifiers = QUANTIFIER_SURCHARGES[shape.inner.len()];
        // The plain matrix is one cube under an existential, and one clause under a universal.
        let ends_universal = shape.inner.last().is_none_or(|it| it.0 == Forall);
        let matrix = match (shape.terms, shape.has_inner_clause) {
            (1, _) => usize::from(!ends_universal),
            (_, false) => 0,
            (terms, true) => terms - 1 + usize::from(!ends_universal),
        };
        let surcharge = quantifiers + matrix + if in_epr { 0 } else { OUTSIDE_EPR_SURCHARGE };
        Self { shape, category, family: 0, surcharge }
    }

    /// The cost of its cheapest lemma.
    pub fn least_cost(&self) -> usize {
        let literals = if self.shape.has_inner_clause { self.shape.terms * 2 - 2 } else { 0 };
        // The shortest formulas with an existential mostly say that a universe is not tiny, so they wait.
        self.surcharge + literals.max(if self.shape.inner.is_empty() { 1 } else { 3 })
    }

    /// How large a lemma of this cost may be.
    pub fn limits(&self, cost: usize) -> Limits {
        let literals = cost - self.surcharge;
        Limits { literals, variables: (literals + 1).max(6) }
    }

    pub fn describe(&self, signature: &Signature) -> String {
        let inner = self.shape.inner.iter().map(|&(quantifier, sort)| {
            format!(" {} {}.", if quantifier == Forall { "forall" } else { "exists" }, signature.sorts[sort].name)
        });
        format!("forall *.{}", inner.format(""))
    }
}

/// Every prefix of the chosen logic, cheapest first.
pub(crate) fn prefixes(space: &Space, options: &Options) -> Vec<Prefix> {
    let sorts = space.system.signature.sorts.len();
    let pushes_down = options.uses(Ablation::PushDown);
    let shape = |inner: &[(Quantifier, SortId)], (terms, has_inner_clause): (usize, bool), scope: &[bool]| Shape {
        inner: inner.to_vec(),
        terms,
        has_inner_clause,
        scope: scope.to_vec(),
        pushes_down,
    };
    let everything = vec![true; sorts];
    let mut all = vec![Prefix::new(shape(&[], (1, true), &everything), true)];
    let logic = if options.uses(Ablation::Epr) { options.logic } else { Logic::Fol };
    let edges = match (&options.epr_edges, logic) {
        (_, Logic::Universal) => return all,
        (Some(edges), _) => Edges::given(sorts, edges),
        (None, Logic::Epr) => Edges::plausible(&space.system).acyclic(&space.system),
        (None, _) => Edges::plausible(&space.system),
    };
    let matrices = std::iter::once((2, false)).chain((1..=MAX_TERMS).map(|terms| (terms, true)));
    for (inner, terms) in suffixes(space).into_iter().cartesian_product(matrices) {
        if terms == (2, false) && inner.last().is_some_and(|it| it.0 == Forall) {
            continue;
        }
        // A lemma is also asserted negated, so each pair of opposite quantifiers makes an edge.
        let in_epr = inner.iter().tuple_combinations().all(|(a, b)| a.0 == b.0 || edges.allows(a.1, b.1));
        let scope =
            (0..sorts).map(|from| inner.iter().all(|it| it.0 == Forall || edges.allows(from, it.1))).collect_vec();
        if logic != Logic::Fol && in_epr {
            all.push(Prefix::new(shape(&inner, terms, &scope), true));
        }
        if logic != Logic::Epr {
            all.push(Prefix::new(shape(&inner, terms, &everything), logic == Logic::Fol));
        }
    }
    all.sort_by_key(|it| (it.least_cost(), it.category as usize));
    let key = |it: &Prefix| {
        (it.category, it.shape.inner.iter().map(|it| it.0).collect_vec(), it.shape.terms, it.shape.has_inner_clause)
    };
    let mut families = Vec::new();
    for prefix in &mut all {
        let key = key(prefix);
        prefix.family = families.iter().position(|it| *it == key).unwrap_or_else(|| {
            families.push(key);
            families.len() - 1
        });
    }
    all
}

/// The sequences of quantifiers that start with an existential. Within a block, sorts are in order.
fn suffixes(space: &Space) -> Vec<Vec<(Quantifier, SortId)>> {
    let sorts = space.system.signature.sorts.len();
    let meet =
        |a: SortId, b: SortId| a == b || space.tables().iter().any(|it| it.sorts.contains(&a) && it.sorts.contains(&b));
    let mut all: Vec<Vec<_>> = (0..sorts).map(|sort| vec![(Exists, sort)]).collect();
    let mut next = 0;
    while let Some(short) = all.get(next).filter(|it| it.len() < MAX_INNER_VARIABLES).cloned() {
        next += 1;
        for (quantifier, sort) in [Exists, Forall].into_iter().cartesian_product(0..sorts) {
            let (last, mut opposite) =
                (short[short.len() - 1], short.iter().filter(|it| it.0 != quantifier).peekable());
            let is_linked = opposite.peek().is_none() || opposite.any(|it| meet(it.1, sort));
            if is_linked && (last.0 != quantifier || last.1 <= sort) {
                all.push([&short[..], &[(quantifier, sort)]].concat());
            }
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Fixture;

    fn of(logic: Logic) -> (Vec<Prefix>, Signature) {
        let fixture = Fixture::new("sort a sort b mutable relation r(a, b)");
        let options = Options { logic, epr_edges: Some(vec![(0, 1)]), ..Options::default() };
        (prefixes(&fixture.space, &options), fixture.model.system.signature.clone())
    }

    #[test]
    fn fewer_quantifiers_come_first_and_epr_before_the_rest() {
        let (all, signature) = of(Logic::Auto);
        let place = |text: &str, category| {
            all.iter().position(|it| it.describe(&signature) == text && it.category == category).unwrap()
        };
        let order = [
            place("forall *.", Category::Universal),
            place("forall *. exists b.", Category::OneAlternation),
            place("forall *. exists a. forall b.", Category::MoreAlternations),
            place("forall *. exists b. forall a.", Category::OutsideEpr),
            place("forall *. exists a. forall b. exists a.", Category::OutsideEpr),
        ];
        assert!(order.is_sorted(), "{order:?}");
    }

    #[test]
    fn each_logic_has_its_own_prefixes() {
        assert_eq!(of(Logic::Universal).0.len(), 1);
        for prefix in of(Logic::Epr).0.iter().skip(1) {
            let inner = &prefix.shape.inner;
            assert!(inner.iter().tuple_combinations().all(|(a, b)| a.0 == b.0 || (a.1, b.1) == (0, 1)));
            assert_eq!(prefix.shape.scope, [!inner.contains(&(Exists, 0)), false]);
        }
        assert!(of(Logic::Fol).0.iter().all(|it| it.shape.scope == [true; 2]));
    }
}
