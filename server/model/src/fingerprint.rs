//! A digest of a model's meaning, blind to comments, layout, labels and the order of declarations.

use pyv_logic::Term;

use crate::Model;
use crate::digest::{ByName, digest, proof, unordered};

/// The number of lists in a [`Matching`].
const LISTS: usize = 10;

#[derive(Clone, Debug)]
pub struct Fingerprint {
    digest: u128,
    /// For each list of a [`Matching`], the indexes of its items in the order of their digests.
    orders: [Vec<usize>; LISTS],
}

/// For each item of one model, the index of the same item in another with an equal fingerprint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matching {
    pub sorts: Vec<usize>,
    pub symbols: Vec<usize>,
    pub axioms: Vec<usize>,
    pub derived: Vec<usize>,
    pub inits: Vec<usize>,
    pub transitions: Vec<usize>,
    pub claims: Vec<usize>,
    pub theorems: Vec<usize>,
    pub traces: Vec<usize>,
    pub proofs: Vec<usize>,
}

impl PartialEq for Fingerprint {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Eq for Fingerprint {}

impl Fingerprint {
    pub fn digest(&self) -> u128 {
        self.digest
    }

    pub fn matching(&self, newer: &Fingerprint) -> Option<Matching> {
        (self == newer).then(|| {
            let [sorts, symbols, axioms, derived, inits, transitions, claims, theorems, traces, proofs] =
                std::array::from_fn(|list| {
                    let mut pairs: Vec<_> = self.orders[list].iter().zip(&newer.orders[list]).collect();
                    pairs.sort_unstable();
                    pairs.into_iter().map(|(_, &index)| index).collect()
                });
            Matching { sorts, symbols, axioms, derived, inits, transitions, claims, theorems, traces, proofs }
        })
    }
}

impl Model {
    pub fn fingerprint(&self) -> Fingerprint {
        let system = &self.system;
        let by_name = ByName(&system.signature);
        let terms = |terms: &[Term]| terms.iter().map(|it| by_name.term(it)).collect();
        let lists: [Vec<u128>; LISTS] = [
            system.signature.sorts.iter().map(digest).collect(),
            (0..system.signature.symbols.len()).map(|id| by_name.symbol(id)).collect(),
            terms(&system.axioms),
            terms(&system.derived),
            terms(&system.inits),
            system.transitions.iter().map(|it| by_name.transition(it)).collect(),
            (system.claims.iter().enumerate())
                .map(|(index, it)| digest((it.is_safety, by_name.term(&it.formula), self.role_digest(index))))
                .collect(),
            self.theorems.iter().map(|it| digest((it.states, by_name.term(&it.formula)))).collect(),
            self.traces.iter().map(|it| by_name.trace(it)).collect(),
            self.proofs.iter().map(proof).collect(),
        ];
        let orders = lists.each_ref().map(|list| {
            let mut order: Vec<usize> = (0..list.len()).collect();
            order.sort_by_key(|&index| list[index]);
            order
        });
        Fingerprint { digest: digest(lists.map(unordered)), orders }
    }

    fn role_digest(&self, claim: usize) -> Option<(&str, &[usize])> {
        self.roles.claims.get(claim).map(|it| (it.kind.noun(), &it.assumes[..]))
    }
}
