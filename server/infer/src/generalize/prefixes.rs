//! The prefixes with an existential that lemmas may have, with their categories and costs (section 3.2).
//!
//! Every prefix starts with the anchor's universal block, so prefixes differ in what follows it.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::Quantifier::{self, Exists, Forall};
use pyv_logic::{Signature, SortId};
use pyv_separate::Shape;

use super::learner::{Category, Family, Language};
use crate::api::{Ablation, Logic, Options};
use crate::edges::Edges;
use crate::strategy::Strategy;
use crate::tuning;

#[derive(Clone, Debug)]
pub struct Prefix {
    pub shape: Shape,
    pub language: Language,
}

/// How a prefix stands to EPR.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fragment {
    /// In it as it stands, or taken to be.
    Epr,
    /// In it once the inner quantifiers are pushed down past the literals that do not read them.
    PushedDown,
    Outside,
}

/// Every prefix of the chosen logic.
pub fn prefixes(space: &Space, edges: &Edges, options: &Options, strategy: &Strategy) -> Vec<Prefix> {
    let signature = &space.system.signature;
    let logic =
        if options.uses(Ablation::Epr) || strategy.logic == Logic::Universal { strategy.logic } else { Logic::Fol };
    if logic == Logic::Universal {
        return Vec::new();
    }
    let everything = vec![true; signature.sorts.len()];
    let mut list = List { signature, strategy, prefixes: Vec::new(), families: Vec::new() };
    for inner in suffixes(space) {
        // A lemma is also asserted negated, so each pair of opposite quantifiers makes an edge.
        let is_in_epr = inner.iter().tuple_combinations().all(|(a, b)| a.0 == b.0 || edges.allows(a.1, b.1));
        let may_be_outer = |from: SortId| inner.iter().all(|it| it.0 == Forall || edges.allows(from, it.1));
        let scope = (0..signature.sorts.len()).map(may_be_outer).collect_vec();
        if logic == Logic::Fol {
            list.add(&inner, &everything, Fragment::Epr);
            continue;
        }
        if is_in_epr {
            list.add(&inner, &scope, Fragment::Epr);
        }
        if is_in_epr && scope != everything && strategy.push_down.is_some() {
            list.add(&inner, &scope, Fragment::PushedDown);
        }
        if logic != Logic::Epr && !(is_in_epr && scope == everything) {
            list.add(&inner, &everything, Fragment::Outside);
        }
    }
    list.prefixes
}

struct List<'a> {
    signature: &'a Signature,
    strategy: &'a Strategy,
    prefixes: Vec<Prefix>,
    /// Each is a shape without its sorts.
    families: Vec<(Fragment, Shape)>,
}

impl List<'_> {
    /// Adds the quantifiers with each form of matrix.
    fn add(&mut self, inner: &[(Quantifier, SortId)], scope: &[bool], fragment: Fragment) {
        // Under an existential the plainest matrix is one cube, with nothing else that reads the witness.
        let lone_cube = inner.last().is_some_and(|it| it.0 == Exists).then_some((2, false));
        for (terms, has_inner_clause) in lone_cube.into_iter().chain((1..=tuning::MAX_TERMS).map(|it| (it, true))) {
            let pushes_down = fragment == Fragment::PushedDown;
            let shape = Shape { inner: inner.to_vec(), terms, has_inner_clause, scope: scope.to_vec(), pushes_down };
            let language = self.language(&shape, fragment);
            self.prefixes.push(Prefix { shape, language });
        }
    }

    fn language(&mut self, shape: &Shape, fragment: Fragment) -> Language {
        let category = match shape.inner.iter().map(|it| it.0).dedup().count() {
            _ if fragment == Fragment::Outside => Category::OutsideEpr,
            1 => Category::OneAlternation,
            _ => Category::MoreAlternations,
        };
        let surcharge = tuning::QUANTIFIER_SURCHARGES[shape.inner.len()]
            + self.strategy.existential
            + matrix_surcharge(shape)
            + match fragment {
                Fragment::Epr => 0,
                Fragment::PushedDown => self.strategy.push_down.unwrap_or(0),
                Fragment::Outside => self.strategy.outside_epr,
            };
        // Beside an inner clause, each cube has two literals.
        let least_literals = if shape.has_inner_clause { 2 * (shape.terms - 1) } else { 0 };
        let least_cost = surcharge + least_literals.max(tuning::LEAST_EXISTENTIAL_LITERALS);
        let inner = shape.inner.iter().map(|&(quantifier, sort)| {
            format!(" {} {}.", if quantifier == Forall { "forall" } else { "exists" }, self.signature.sorts[sort].name)
        });
        let name = format!("forall *.{}", inner.format(""));
        Language { name, category, family: self.family(shape, fragment), surcharge, least_cost }
    }

    fn family(&mut self, shape: &Shape, fragment: Fragment) -> Family {
        let inner = shape.inner.iter().map(|&(quantifier, _)| (quantifier, 0)).collect();
        let family = (fragment, Shape { inner, scope: Vec::new(), ..*shape });
        Family::Prefixes(self.families.iter().position(|it| *it == family).unwrap_or_else(|| {
            self.families.push(family);
            self.families.len() - 1
        }))
    }
}

/// The plain matrix is one cube under an existential, and one clause under a universal. Each other term costs one.
fn matrix_surcharge(shape: &Shape) -> usize {
    let ends_existential = shape.inner.last().is_some_and(|it| it.0 == Exists);
    if shape.has_inner_clause { shape.terms - 1 + usize::from(ends_existential) } else { 0 }
}

/// The sequences of quantifiers that start with an existential. Within a block, sorts are in order.
fn suffixes(space: &Space) -> Vec<Vec<(Quantifier, SortId)>> {
    // The values of an enumeration have names, so no witness need be drawn from it.
    let sorts = space.enumerations.iter().positions(|it| it.values.is_empty());
    let meet =
        |a: SortId, b: SortId| a == b || space.tables().iter().any(|it| it.sorts.contains(&a) && it.sorts.contains(&b));
    let mut all: Vec<Vec<_>> = sorts.clone().map(|sort| vec![(Exists, sort)]).collect();
    let mut next = 0;
    while let Some(short) = all.get(next).filter(|it| it.len() < tuning::MAX_INNER_VARIABLES).cloned() {
        next += 1;
        for (quantifier, sort) in [Exists, Forall].into_iter().cartesian_product(sorts.clone()) {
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
    use crate::strategy::sample_strategies;

    fn of(logic: Logic) -> Vec<Prefix> {
        let fixture = Fixture::new("sort a sort b mutable relation r(a, b)");
        let options = Options { logic, ..Options::default() };
        prefixes(&fixture.space, &Edges::given(2, &[(0, 1)]), &options, &sample_strategies(&options)[0])
    }

    #[test]
    fn fewer_quantifiers_cost_less_and_epr_less_than_the_rest() {
        let all = of(Logic::Auto);
        let cost = |name: &str, category| {
            let languages = all.iter().map(|it| &it.language);
            languages.filter(|it| it.name == name && it.category == category).map(|it| it.least_cost).min().unwrap()
        };
        let costs = [
            cost("forall *. exists b.", Category::OneAlternation),
            cost("forall *. exists a. forall b.", Category::MoreAlternations),
            cost("forall *. exists b. forall a.", Category::OutsideEpr),
            cost("forall *. exists a. forall b. exists a.", Category::OutsideEpr),
        ];
        assert!(costs.is_sorted_by(|a, b| a < b), "{costs:?}");
    }

    #[test]
    fn each_logic_has_its_own_prefixes() {
        assert!(of(Logic::Universal).is_empty() && of(Logic::Epr).iter().any(|it| it.shape.pushes_down));
        for prefix in of(Logic::Epr) {
            let inner = &prefix.shape.inner;
            assert!(inner.iter().tuple_combinations().all(|(a, b)| a.0 == b.0 || (a.1, b.1) == (0, 1)));
            assert_eq!(prefix.shape.scope, [!inner.contains(&(Exists, 0)), false]);
        }
        assert!(of(Logic::Fol).iter().all(|it| it.shape.scope == [true; 2]));
    }
}
