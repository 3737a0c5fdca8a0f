//! One guard that waits for a quorum: how it is recognized, and how it is weakened to what may yet happen.

use itertools::Itertools;
use pyv_logic::{Mutability, Quantifier, Signature, SymbolId, System, Term, Var};

use crate::adders::{Adder, adders};
use crate::canonical::{at_first_state, free_variables};

/// `forall member. belongs -> demand`, where `belongs` is an atom of an immutable relation.
pub(crate) struct QuorumGuard {
    member: Var,
    belongs: Term,
    /// About one state, in negation normal form.
    pub demand: Term,
}

impl QuorumGuard {
    /// `term` is in negation normal form.
    pub fn read(signature: &Signature, term: &Term) -> Option<Self> {
        let Term::Quantified(Quantifier::Forall, vars, body) = term else {
            return None;
        };
        let ([member], Term::Or(disjuncts)) = (&vars[..], &**body) else {
            return None;
        };
        let is_membership = |it: &Term| {
            matches!(it.clone().negate(), Term::App { symbol, arguments, .. }
                if signature.symbols[symbol].mutability == Mutability::Immutable
                    && arguments.contains(&Term::Var(member.clone()))
                    && arguments.iter().any(|it| it.sort(signature) != member.sort && matches!(it, Term::Var(_))))
        };
        let index = disjuncts.iter().position(is_membership)?;
        let demand = Term::or([&disjuncts[..index], &disjuncts[index + 1..]].concat());
        let reads = |state: usize| {
            demand.contains(&|it| matches!(it, Term::App { symbol, state: read, .. } if *read == state && signature.symbols[*symbol].is_mutable()))
        };
        let is_quorum =
            reads(0) != reads(1) && demand.has_free(member.id) && has_mutable_literal(signature, &demand, Sign::Plain);
        let belongs = disjuncts[index].clone().negate();
        is_quorum.then(|| Self { member: member.clone(), belongs, demand: at_first_state(&demand) })
    }

    /// That there is a quorum whose members meet `demand`, and which passes the guards that say which quorums count.
    pub fn for_some_quorum(&self, signature: &Signature, demand: Term, guards: &[Term]) -> Term {
        let is_shown = |var: &Var| self.demand.has_free(var.id);
        let mut hidden = free_variables(&self.belongs).into_iter().filter(|it| !is_shown(it)).collect_vec();
        let is_lasting = |it: &&Term| !it.has_quantifier() && !has_mutable_literal(signature, it, Sign::NegatedOrOther);
        let mut kept = Vec::new();
        tie(&mut kept, &mut hidden, guards.iter().filter(is_lasting).collect(), is_shown);
        let disjuncts = if let Term::Or(parts) = demand { parts } else { vec![demand] };
        kept.push(Term::forall(
            vec![self.member.clone()],
            Term::or([self.belongs.clone().negate()].into_iter().chain(disjuncts)),
        ));
        Term::exists(hidden, Term::and(kept))
    }

    /// A part of the demand, with each tuple that it asks of the member there already, or still to come. `None` if some
    /// transition that adds one asks nothing of the member, for then every value is choosable.
    pub fn weakened(&self, system: &System, part: &Term) -> Option<Term> {
        let signature = &system.signature;
        let parts = || part.children().map(|it| self.weakened(system, it)).collect::<Option<Vec<_>>>();
        Some(match part {
            Term::App { symbol, arguments, .. }
                if signature.symbols[*symbol].mutability == Mutability::Mutable
                    && arguments.contains(&Term::Var(self.member.clone()))
                    && arguments.iter().all(|it| !it.mentions_mutable(signature)) =>
            {
                let adders = adders(system, *symbol, arguments);
                let ways: Vec<Term> = adders.iter().map(|it| self.may_yet(system, it)).collect::<Option<_>>()?;
                Term::or([part.clone()].into_iter().chain(ways).unique_by(|it| it.substitute(&[])))
            }
            Term::And(_) => Term::and(parts()?),
            Term::Or(_) => Term::or(parts()?),
            Term::Quantified(quantifier, vars, _) => Term::quantified(*quantifier, vars.clone(), parts()?.pop()?),
            _ => part.clone(),
        })
    }

    /// The adder's guards on the member that are unlikely to turn true again. The likeliest are those that wait for no
    /// tuple, or for one that no step adds. Failing those, it is what the member must have now, such as its round.
    fn may_yet(&self, system: &System, adder: &Adder) -> Option<Term> {
        let signature = &system.signature;
        let own = adder.guards.iter().filter(|it| it.has_free(self.member.id) && it.mentions_mutable(signature));
        let is_rigid = |guard: &Term| {
            let is_modified = |symbol: &SymbolId| system.transitions.iter().any(|it| it.modifies.contains(symbol));
            guard
                .symbols()
                .iter()
                .all(|it| !is_modified(it) && signature.symbols[*it].mutability != Mutability::Derived)
        };
        let is_lasting = |guard: &&Term| {
            adder.others.iter().all(|it| !guard.has_free(it.id))
                && (is_rigid(guard) || !has_mutable_literal(signature, guard, Sign::Plain))
        };
        // A quantifier would likely take the lemma out of EPR.
        let (quantified, plain): (Vec<_>, Vec<_>) =
            own.clone().filter(is_lasting).cloned().partition(Term::has_quantifier);
        if let Some(lasting) = [plain, quantified].into_iter().find(|it| !it.is_empty()) {
            return Some(Term::and(lasting));
        }
        let mut kept = own.filter(|it| !it.has_quantifier()).cloned().collect_vec();
        let mut hidden = adder.others.iter().filter(|var| kept.iter().any(|it| it.has_free(var.id))).cloned().collect();
        let immutable = adder.guards.iter().filter(|it| !it.mentions_mutable(signature)).collect();
        tie(&mut kept, &mut hidden, immutable, |it| !adder.others.contains(it));
        (!kept.is_empty()).then(|| Term::exists(hidden, Term::and(kept)))
    }
}

/// Moves to `kept` the guards that read a `hidden` variable, and hides those of their variables that are not `shown`.
fn tie(kept: &mut Vec<Term>, hidden: &mut Vec<Var>, mut rest: Vec<&Term>, shown: impl Fn(&Var) -> bool) {
    while let Some(index) = rest.iter().position(|it| hidden.iter().any(|var| it.has_free(var.id))) {
        let guard = rest.remove(index);
        hidden.extend(free_variables(guard).into_iter().filter(|it| !shown(it) && !hidden.contains(it)).collect_vec());
        kept.push(guard.clone());
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    /// A tuple of a mutable relation.
    Plain,
    NegatedOrOther,
}

/// `formula` is in negation normal form.
pub(crate) fn has_mutable_literal(signature: &Signature, formula: &Term, sign: Sign) -> bool {
    match formula {
        Term::And(_) | Term::Or(_) | Term::Quantified(..) => {
            formula.children().any(|it| has_mutable_literal(signature, it, sign))
        }
        Term::App { symbol, .. } if signature.symbols[*symbol].is_mutable() => sign == Sign::Plain,
        _ => sign == Sign::NegatedOrOther && formula.mentions_mutable(signature),
    }
}
