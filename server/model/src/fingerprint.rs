//! A digest of a model's meaning, blind to comments, layout and the order of declarations.

use std::hash::{Hash, Hasher};

use pyv_logic::{Signature, Sort, SymbolId, Term, Transition, Var};
use siphasher::sip128::{Hasher128, SipHasher13};

use crate::{Component, ComponentKind, Direction, FbiiProof, Formula, Model};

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
                .map(|(index, it)| digest((&it.name, it.is_safety, by_name.term(&it.formula), self.role_digest(index))))
                .collect(),
            self.theorems.iter().map(|it| digest((&it.name, it.states, by_name.term(&it.formula)))).collect(),
            (self.traces.iter())
                .map(|it| digest((it.expects_sat, all(it.components.iter().map(|it| by_name.component(it))))))
                .collect(),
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

fn digest(value: impl Hash) -> u128 {
    all([value])
}

fn all(values: impl IntoIterator<Item = impl Hash>) -> u128 {
    let mut hasher = SipHasher13::new();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.write_u8(0xff);
    hasher.finish128().as_u128()
}

fn unordered(mut digests: Vec<u128>) -> u128 {
    digests.sort_unstable();
    digest(digests)
}

fn proof(proof: &FbiiProof) -> u128 {
    let by_name = ByName(&proof.signature);
    let formulas = |formulas: &[Formula]| all(formulas.iter().map(|it| (&it.name, by_name.term(&it.term))));
    all(proof.steps.iter().map(|step| {
        let prophecy = step.prophecy.as_ref().map(|it| (by_name.vars(&it.parameters), formulas(&it.invariants)));
        (step.direction == Direction::Forward, &step.name, formulas(&step.invariants), prophecy)
    }))
}

/// Digests that name sorts and symbols, whose ids depend on the order of declarations.
struct ByName<'a>(&'a Signature);

impl ByName<'_> {
    fn symbol(&self, id: SymbolId) -> u128 {
        let it = &self.0.symbols[id];
        let arguments = all(it.arguments.iter().map(|&sort| self.0.sort_name(Sort::Named(sort))));
        digest((&it.name, arguments, self.0.sort_name(it.result), it.mutability, &it.annotations))
    }

    fn vars(&self, vars: &[Var]) -> u128 {
        all(vars.iter().map(|var| (&var.name, self.0.sort_name(var.sort))))
    }

    fn transition(&self, it: &Transition) -> u128 {
        let modifies = unordered(it.modifies.iter().map(|&id| self.symbol(id)).collect());
        digest((&it.name, self.vars(&it.parameters), modifies, self.scoped(&it.body, &mut Levels::of(&it.parameters))))
    }

    fn component(&self, it: &Component) -> u128 {
        let content = match &it.kind {
            ComponentKind::Assert(formula) => self.term(formula),
            ComponentKind::AssertInit | ComponentKind::AnyTransition => 0,
            ComponentKind::Calls(calls) => all(calls.iter().map(|call| {
                let arguments = all(call.arguments.iter().map(|it| it.as_ref().map(|it| self.term(it))));
                (self.transition(&call.transition), arguments)
            })),
        };
        digest((std::mem::discriminant(&it.kind), content))
    }

    fn term(&self, term: &Term) -> u128 {
        self.scoped(term, &mut Levels::default())
    }

    fn scoped(&self, term: &Term, levels: &mut Levels) -> u128 {
        let outer = levels.depth;
        let own = match term {
            Term::Bool(value) => u128::from(*value),
            Term::Int(value) => digest(value),
            Term::Var(var) => digest(levels.by_id.get(&var.id).ok_or(var.id)),
            Term::App { symbol, state, .. } => digest((&self.0.symbols[*symbol].name, state)),
            Term::Arithmetic(operator, ..) => digest(operator),
            Term::Compare(operator, ..) => digest(operator),
            Term::Quantified(quantifier, vars, _) => {
                levels.bind(vars);
                digest((quantifier, self.vars(vars)))
            }
            _ => 0,
        };
        let mut children = Vec::new();
        for child in term.children() {
            children.push(self.scoped(child, levels));
        }
        levels.depth = outer;
        // The conjuncts of the formula `safety` come in the order of their declarations.
        let children = if matches!(term, Term::And(_)) { unordered(children) } else { digest(children) };
        digest((std::mem::discriminant(term), own, children))
    }
}

/// Numbers bound variables by how many are bound around them, which no reordering changes.
#[derive(Default)]
struct Levels {
    by_id: rustc_hash::FxHashMap<u32, usize>,
    depth: usize,
}

impl Levels {
    fn of(vars: &[Var]) -> Self {
        let mut levels = Self::default();
        levels.bind(vars);
        levels
    }

    fn bind(&mut self, vars: &[Var]) {
        self.by_id.extend(vars.iter().map(|var| var.id).zip(self.depth..));
        self.depth += vars.len();
    }
}
