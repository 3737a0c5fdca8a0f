//! Slicing: the part of a system that can bear on some of its claims, so that the rest costs nothing.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::{Claim, Mutability, Signature, Sort, SortId, Symbol, SymbolId, System, Term, Transition, Var};

use crate::canonical::renamed;
use crate::{MaybeSpurious, Transformation, cone_of_influence};

/// What it leaves out only constrains the rest, so each execution of the whole is one of the slice.
pub struct Slice {
    system: System,
    /// The claims that it is for. The others are `true` in it.
    pub claims: Vec<usize>,
    /// The number in the whole of each of the slice's own, in order.
    sorts: Vec<SortId>,
    symbols: Vec<SymbolId>,
    transitions: Vec<usize>,
    is_whole: bool,
}

/// One slice for each group of `claims` that share mutable symbols, be it through their transitions.
pub fn slices(whole: &System, claims: &[usize]) -> Vec<Slice> {
    let mut groups: Vec<(Vec<usize>, BTreeSet<SymbolId>)> = Vec::new();
    for &claim in claims {
        let cone = cone_of_influence(whole, &whole.claims[claim].formula);
        let is_in_cone = |&symbol: &SymbolId| cone[symbol] && whole.signature.symbols[symbol].is_mutable();
        let (mut members, mut mutable) = (vec![claim], (0..cone.len()).filter(is_in_cone).collect::<BTreeSet<_>>());
        // Any step at all may change a derived relation, since its formula need not define it.
        if mutable.iter().any(|&it| whole.signature.symbols[it].mutability == Mutability::Derived) {
            mutable.extend(whole.signature.symbols.iter().positions(Symbol::is_mutable));
        }
        for (others, symbols) in groups.extract_if(.., |(_, it)| !it.is_disjoint(&mutable)).collect_vec() {
            members.extend(others);
            mutable.extend(symbols);
        }
        members.sort_unstable();
        groups.push((members, mutable));
    }
    groups.into_iter().map(|(claims, mutable)| Slice::new(whole, claims, &mutable)).collect()
}

/// The sorts and symbols that some formulas use.
#[derive(Default)]
struct Vocabulary {
    sorts: BTreeSet<SortId>,
    symbols: BTreeSet<SymbolId>,
}

impl Vocabulary {
    fn of(signature: &Signature, formula: &Term) -> Self {
        let mut vocabulary = Self::default();
        vocabulary.add_symbols(signature, formula.symbols());
        formula.visit(&mut |term| {
            if let Term::Quantified(_, vars, _) = term {
                vocabulary.add_sorts(vars.iter().map(|it| it.sort));
            }
        });
        vocabulary
    }

    fn add_symbols(&mut self, signature: &Signature, symbols: impl IntoIterator<Item = SymbolId>) {
        for symbol in symbols {
            self.symbols.insert(symbol);
            self.sorts.extend(&signature.symbols[symbol].arguments);
            self.add_sorts([signature.symbols[symbol].result]);
        }
    }

    fn add_sorts(&mut self, sorts: impl IntoIterator<Item = Sort>) {
        self.sorts
            .extend(sorts.into_iter().filter_map(|it| if let Sort::Named(sort) = it { Some(sort) } else { None }));
    }

    fn add(&mut self, other: Self) {
        self.sorts.extend(other.sorts);
        self.symbols.extend(other.symbols);
    }

    /// Whether a constraint with this vocabulary belongs to a slice with that one.
    fn bears_on(&self, signature: &Signature, slice: &Self) -> bool {
        match self.symbols.iter().find(|&&it| signature.symbols[it].is_mutable()) {
            Some(mutable) => slice.symbols.contains(mutable),
            // An axiom may limit the size of a sort, and one with no sort may be `false`.
            None => self.sorts.is_empty() || !self.sorts.is_disjoint(&slice.sorts),
        }
    }
}

impl Slice {
    fn new(whole: &System, claims: Vec<usize>, mutable: &BTreeSet<SymbolId>) -> Self {
        let signature = &whole.signature;
        let can_change = |it: &Transition| it.modifies.iter().any(|symbol| mutable.contains(symbol));
        let transitions = whole.transitions.iter().positions(can_change).collect_vec();
        let mut used = Vocabulary::default();
        used.add_symbols(signature, mutable.iter().copied());
        claims.iter().for_each(|&it| used.add(Vocabulary::of(signature, &whole.claims[it].formula)));
        for transition in transitions.iter().map(|&it| &whole.transitions[it]) {
            used.add(Vocabulary::of(signature, &transition.body));
            used.add_sorts(transition.parameters.iter().map(|it| it.sort));
        }
        let lists =
            [&whole.axioms, &whole.inits, &whole.derived].map(|it| it.iter().flat_map(Term::conjuncts).collect_vec());
        let mut waiting = lists.iter().flatten().map(|it| Vocabulary::of(signature, it)).collect_vec();
        loop {
            let found = waiting.extract_if(.., |it| it.bears_on(signature, &used)).collect_vec();
            if found.is_empty() {
                break;
            }
            found.into_iter().for_each(|it| used.add(it));
        }

        let (sorts, symbols) = (used.sorts.iter().copied().collect_vec(), used.symbols.iter().copied().collect_vec());
        let is_whole = sorts.len() == signature.sorts.len() && symbols.len() == signature.symbols.len();
        let mut slice = Self { system: whole.clone(), claims, sorts, symbols, transitions, is_whole };
        if is_whole {
            slice.transitions = (0..whole.transitions.len()).collect();
            let others = slice.system.claims.iter_mut().enumerate().filter(|(index, _)| !slice.claims.contains(index));
            others.for_each(|(_, claim)| claim.formula = Term::Bool(true));
        } else {
            let is_kept = |it: &Term| Vocabulary::of(signature, it).bears_on(signature, &used);
            slice.system = slice.renumbered(whole, lists.map(|it| it.into_iter().filter(is_kept).collect()));
        }
        slice
    }

    fn renumbered(&self, whole: &System, constraints: [Vec<Term>; 3]) -> System {
        let renumbering = Renumbering::Inwards(self);
        let symbol = |it: &Symbol| Symbol {
            arguments: it.arguments.iter().map(|&sort| renumbering.sort_id(sort)).collect(),
            result: renumbering.sort(it.result),
            ..it.clone()
        };
        let transition = |it: &Transition| Transition {
            name: it.name.clone(),
            parameters: it.parameters.iter().map(|var| renumbering.var(var)).collect(),
            modifies: it.modifies.iter().filter_map(|symbol| self.symbols.binary_search(symbol).ok()).collect(),
            body: renumbering.term(&it.body),
        };
        let claim = |(index, it): (usize, &Claim)| {
            let formula = if self.claims.contains(&index) { renumbering.term(&it.formula) } else { Term::Bool(true) };
            Claim { formula, name: it.name.clone(), is_safety: it.is_safety }
        };
        let [axioms, inits, derived] = constraints.map(|list| list.iter().map(|it| renumbering.term(it)).collect());
        System {
            signature: Signature {
                sorts: self.sorts.iter().map(|&it| whole.signature.sorts[it].clone()).collect(),
                symbols: self.symbols.iter().map(|&it| symbol(&whole.signature.symbols[it])).collect(),
            },
            axioms,
            derived,
            inits,
            transitions: self.transitions.iter().map(|&it| transition(&whole.transitions[it])).collect(),
            claims: whole.claims.iter().enumerate().map(claim).collect(),
        }
    }
}

#[derive(Clone, Copy)]
enum Renumbering<'a> {
    /// Of what the slice has.
    Inwards(&'a Slice),
    Outwards(&'a Slice),
}

impl Renumbering<'_> {
    fn number(self, list: impl Fn(&Slice) -> &[usize], id: usize) -> usize {
        match self {
            Self::Inwards(slice) => list(slice).partition_point(|&it| it < id),
            Self::Outwards(slice) => list(slice)[id],
        }
    }

    fn sort_id(self, sort: SortId) -> SortId {
        self.number(|it| &it.sorts, sort)
    }

    fn sort(self, sort: Sort) -> Sort {
        if let Sort::Named(id) = sort { Sort::Named(self.sort_id(id)) } else { sort }
    }

    fn var(self, var: &Var) -> Var {
        Var { sort: self.sort(var.sort), ..var.clone() }
    }

    fn term(self, term: &Term) -> Term {
        renamed(&self.symbols(term), &|it| self.var(it))
    }

    fn symbols(self, term: &Term) -> Term {
        match term.map_children(|child| self.symbols(child)) {
            Term::App { symbol, state, arguments } => {
                Term::app(self.number(|it| &it.symbols, symbol), state, arguments)
            }
            other => other,
        }
    }
}

impl Transformation for Slice {
    fn system(&self) -> &System {
        &self.system
    }

    fn translate_formula(&self, formula: &Term) -> Option<Term> {
        let is_foreign = |term: &Term| match term {
            Term::App { symbol, .. } => !self.symbols.contains(symbol),
            Term::Quantified(_, vars, _) => {
                vars.iter().any(|it| matches!(it.sort, Sort::Named(sort) if !self.sorts.contains(&sort)))
            }
            _ => false,
        };
        (!formula.contains(&is_foreign)).then(|| Renumbering::Inwards(self).term(formula))
    }

    fn restore_formula(&self, formula: &Term) -> Term {
        Renumbering::Outwards(self).term(formula)
    }

    fn doubt(&self) -> Option<MaybeSpurious> {
        let reason = "the part of the model that bears on it can break it, but no trace of the whole model was found";
        (!self.is_whole).then_some(MaybeSpurious { reason })
    }

    fn restore_transition(&self, transition: usize) -> usize {
        self.transitions[transition]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_that_is_not_wanted_gives_no_hint() {
        let model = pyv_model::analyze("mutable relation p safety p invariant !p").model.unwrap();
        assert_eq!(slices(&model.system, &[0])[0].system.claims[1].formula, Term::Bool(true));
    }

    #[test]
    fn unrelated_claims_get_slices_of_their_own_with_the_axioms_that_bear_on_them() {
        let source = "sort door sort lamp sort unused
            immutable constant front: door immutable constant back: door axiom front != back
            mutable relation lit(lamp) mutable relation open(door) mutable relation alarm mutable relation logged
            init !lit(L) & !open(D) & !alarm
            transition light(l: lamp) modifies lit new(lit(L)) <-> L = l
            transition push(d: door) modifies open !alarm & (new(open(D)) <-> D = d)
            transition log() modifies logged new(logged) <-> open(front)
            safety !open(D) safety !lit(L) safety !alarm";
        let model = pyv_model::analyze(source).model.unwrap();
        let [lamps, doors] = &slices(&model.system, &[0, 1, 2])[..] else { panic!() };
        let names = |it: &Slice| it.system.signature.symbols.iter().map(|it| &it.name).join(" ");
        assert_eq!((names(lamps), &lamps.claims[..], &lamps.transitions[..]), ("lit".into(), &[1][..], &[0][..]));
        assert_eq!((names(doors), &doors.claims[..]), ("front back open alarm".into(), &[0, 2][..]));
        assert_eq!((doors.system.axioms.len(), doors.system.inits.len(), doors.restore_transition(0)), (1, 2, 1));

        let formula = model.parse_formula("lit(L1) & lit(L2) -> L1 = L2").unwrap();
        let inside = lamps.translate_formula(&formula).unwrap();
        assert_eq!(pyv_logic::print(&lamps.system.signature, &inside), "lit(L1) & lit(L2) -> L1 = L2");
        assert_eq!((lamps.restore_formula(&inside), doors.translate_formula(&formula)), (formula, None));
    }
}
