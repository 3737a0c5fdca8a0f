//! Tells whether two formulas differ only in the names of their variables and the order of their parts.

use std::collections::HashMap;

use pyv_logic::{Equivalences, Quantifier, Signature, Term, negation_normal_form};

/// A closed formula in negation normal form, with its quantifiers taken out.
pub struct Outline {
    matrix: Term,
    /// For each variable, the number of alternations above it, from a `forall` at the top.
    depths: HashMap<u32, usize>,
}

/// Pairs of variables that stand for each other.
type Renaming = Vec<(u32, u32)>;
/// What is left to be matched, given the renaming so far.
type Rest<'a> = &'a mut dyn FnMut(&Renaming) -> bool;

impl Outline {
    /// `None` if the formula is too large once written out.
    pub fn new(signature: &Signature, formula: &Term) -> Option<Self> {
        let (normal, mut depths) = (negation_normal_form(signature, formula, Equivalences::Keep).ok()?, HashMap::new());
        let matrix = without_quantifiers(&normal, 0, &mut depths);
        // Junctions that a quantifier stood between are joined.
        Some(Self { matrix: negation_normal_form(signature, &matrix, Equivalences::Keep).ok()?, depths })
    }

    pub fn matches(&self, other: &Self) -> bool {
        Matcher(self, other).terms(&self.matrix, &other.matrix, &Vec::new(), &mut |_| true)
    }
}

fn without_quantifiers(term: &Term, depth: usize, depths: &mut HashMap<u32, usize>) -> Term {
    let Term::Quantified(quantifier, vars, body) = term else {
        return term.map_children(|it| without_quantifiers(it, depth, depths));
    };
    let depth = depth + usize::from((*quantifier == Quantifier::Forall) != depth.is_multiple_of(2));
    depths.extend(vars.iter().map(|it| (it.id, depth)));
    without_quantifiers(body, depth, depths)
}

/// A backtracking search for a renaming.
struct Matcher<'a>(&'a Outline, &'a Outline);

impl Matcher<'_> {
    fn terms(&self, left: &Term, right: &Term, renaming: &Renaming, rest: Rest) -> bool {
        if let (Term::Var(a), Term::Var(b)) = (left, right) {
            let is_alike = a.sort == b.sort && self.0.depths.get(&a.id) == self.1.depths.get(&b.id);
            let is_one_to_one = renaming.iter().all(|&(from, to)| (from == a.id) == (to == b.id));
            return is_alike && is_one_to_one && rest(&[&renaming[..], &[(a.id, b.id)]].concat());
        }
        let head = |term: &Term| term.map_children(|_| Term::Bool(true));
        let is_ordered = !matches!(left, Term::And(_) | Term::Or(_) | Term::Equal(..));
        let [lefts, rights] = [left, right].map(|it| it.children().collect::<Vec<_>>());
        head(left) == head(right) && self.lists(&lefts, &rights, is_ordered, renaming, rest)
    }

    fn lists(&self, lefts: &[&Term], rights: &[&Term], is_ordered: bool, renaming: &Renaming, rest: Rest) -> bool {
        let Some((first, others)) = lefts.split_first() else {
            return rest(renaming);
        };
        (0..if is_ordered { 1 } else { rights.len() }).any(|index| {
            let unmatched = [&rights[..index], &rights[index + 1..]].concat();
            self.terms(first, rights[index], renaming, &mut |it| self.lists(others, &unmatched, is_ordered, it, rest))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_order_do_not_matter_but_roles_and_quantifiers_do() {
        let model = pyv_model::analyze("sort s mutable relation p(s) mutable relation r(s, s)").model.unwrap();
        let outline = |text: &str| Outline::new(&model.system.signature, &model.parse_formula(text).unwrap()).unwrap();
        for (left, right, is_same) in [
            ("p(X) & r(X, Y) -> X = Y", "!r(B, A) | A = B | !p(B)", true),
            ("p(X) -> forall Y. r(X, Y)", "r(A, B) | !p(A)", true),
            ("p(X) -> exists Y. r(X, Y) & p(Y)", "forall A. exists B. p(B) & r(A, B) | !p(A)", true),
            ("p(X) -> r(X, Y)", "p(X) -> r(Y, X)", false),
            ("p(X) -> r(X, Y)", "p(X) -> r(X, X)", false),
            ("p(X) -> r(X, Y)", "p(X) -> exists Y. r(X, Y)", false),
            ("forall X. exists Y. r(X, Y)", "exists Y. forall X. r(X, Y)", false),
        ] {
            assert_eq!(outline(left).matches(&outline(right)), is_same, "{left} and {right}");
        }
    }
}
