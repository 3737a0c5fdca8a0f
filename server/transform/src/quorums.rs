//! What authors write by hand about a guard that waits for a quorum, `forall N. member(N, q) -> vote(N, r, v)`.
//!
//! Both kinds are guesses, which the search tests like any other.

use itertools::Itertools;
use pyv_logic::{Definition, Mutability, Quantifier, Signature, Sort, SymbolId, System, Term, Var};

use crate::adders::{Adder, adders, guards};
use crate::canonical::numbered;

/// `forall member. belongs -> relation(tuple)`, where `belongs` is an atom of an immutable relation.
struct QuorumGuard<'a> {
    member: &'a Var,
    belongs: &'a Term,
    relation: SymbolId,
    tuple: &'a [Term],
}

/// The guard weakened by what can still make its atom true: every member has voted so, or may yet. Lamport calls
/// such a value *choosable*. A lemma with this as an atom has half the literals of one that spells it out.
///
/// There is one for each quorum guard on the way to a decision. Their name is for the log, and no model can have it.
pub fn choosable_atoms(system: &System) -> Vec<Definition> {
    let decisions = decisions(system);
    let deciding = system.transitions.iter().filter(|it| it.modifies.iter().any(|symbol| decisions.contains(symbol)));
    let (guards, mut quorums) = (deciding.flat_map(|it| guards(&system.signature, it)).collect_vec(), Vec::new());
    guards.iter().for_each(|it| it.visit(&mut |term| quorums.extend(QuorumGuard::read(&system.signature, term))));
    let is_atom = |it: &Definition| it.parameters.iter().all(|it| matches!(it.sort, Sort::Named(_)));
    quorums.iter().filter_map(|it| it.choosable(system)).filter(is_atom).unique_by(|it| it.body.clone()).collect()
}

/// That the quorum is still there: `decision(R, V) -> exists Q. forall N. member(N, Q) -> vote(N, R, V)`.
///
/// There is one for each relation that records a decision, if every way into it waits for a quorum.
pub fn quorum_witnesses(system: &System) -> Vec<Term> {
    let signature = &system.signature;
    let lemma = |relation: SymbolId| {
        let vars = signature.variables_for(relation, 0);
        let tuple = vars.iter().cloned().map(Term::Var).collect_vec();
        let adders = adders(system, relation, &tuple);
        let ways: Vec<Term> =
            adders.iter().map(|it| witness(signature, it, adders.len() > 1)).collect::<Option<_>>()?;
        let absent = Term::app(relation, 0, tuple).negate();
        (!ways.is_empty()).then(|| Term::forall(vars, Term::or([absent].into_iter().chain(ways))))
    };
    decisions(system).into_iter().filter(|&it| signature.symbols[it].result == Sort::Bool).filter_map(lemma).collect()
}

/// What the claims speak of, and what that waits for, as far back as the first quorum.
fn decisions(system: &System) -> Vec<SymbolId> {
    let mut symbols = system.claims.iter().flat_map(|it| it.formula.symbols()).unique().collect_vec();
    let steps = system.transitions.iter().map(|it| (&it.modifies, Term::and(guards(&system.signature, it))));
    let mut relays = steps.filter(|(_, guard)| !has_quorum(&system.signature, guard)).collect_vec();
    while let Some(index) = relays.iter().position(|(modifies, _)| modifies.iter().any(|it| symbols.contains(it))) {
        symbols = symbols.into_iter().chain(relays.remove(index).1.symbols()).unique().collect();
    }
    symbols
}

fn has_quorum(signature: &Signature, guard: &Term) -> bool {
    guard.contains(&|it| QuorumGuard::read(signature, it).is_some())
}

/// The adder's quorum guards, and those that are tied to them by a parameter and likely stay true.
fn witness(signature: &Signature, adder: &Adder, is_one_of_several: bool) -> Option<Term> {
    let lasting = adder.guards.iter().filter(|it| !has_mutable_literal(signature, it, Sign::NegatedOrOther));
    let (mut kept, mut rest): (Vec<&Term>, Vec<&Term>) = lasting.partition(|it| has_quorum(signature, it));
    let witnesses = |kept: &[&Term]| {
        adder.others.iter().filter(|var| kept.iter().any(|it| it.has_free(var.id))).cloned().collect_vec()
    };
    while let Some(index) = rest.iter().position(|it| witnesses(&kept).iter().any(|var| it.has_free(var.id))) {
        kept.push(rest.remove(index));
    }
    // These tell the ways apart.
    rest.retain(|it| is_one_of_several && !it.mentions_mutable(signature) && witnesses(&[it]).is_empty());
    let quorum = Term::exists(witnesses(&kept), Term::and(kept.iter().copied().cloned()));
    (!kept.is_empty()).then(|| Term::and(rest.into_iter().cloned().chain([quorum])))
}

impl<'a> QuorumGuard<'a> {
    /// `term` is in negation normal form.
    fn read(signature: &Signature, term: &'a Term) -> Option<Self> {
        let Term::Quantified(Quantifier::Forall, vars, body) = term else {
            return None;
        };
        let ([member], Term::Or(disjuncts)) = (&vars[..], &**body) else {
            return None;
        };
        let ([Term::Not(belongs), atom] | [atom, Term::Not(belongs)]) = &disjuncts[..] else {
            return None;
        };
        let (Term::App { symbol: membership, arguments: pair, .. }, Term::App { symbol, arguments: tuple, .. }) =
            (&**belongs, atom)
        else {
            return None;
        };
        let is_quorum = signature.symbols[*membership].mutability == Mutability::Immutable
            && pair.len() > 1
            && signature.symbols[*symbol].mutability == Mutability::Mutable
            && tuple.iter().all(|it| !it.mentions_mutable(signature))
            && [pair, tuple].iter().all(|it| it.contains(&Term::Var(member.clone())));
        is_quorum.then_some(Self { member, belongs, relation: *symbol, tuple })
    }

    /// `None` if some transition asks nothing of the member, for then every value is choosable.
    fn choosable(&self, system: &System) -> Option<Definition> {
        let adders = adders(system, self.relation, self.tuple);
        let ways: Vec<Term> = adders.iter().map(|it| self.may_yet(&system.signature, it)).collect::<Option<_>>()?;
        let now = [self.belongs.clone().negate(), Term::app(self.relation, 0, self.tuple.to_vec())];
        let body = Term::forall(vec![self.member.clone()], Term::or(now.into_iter().chain(ways).unique()));
        let (parameters, body) = numbered(&body);
        (!adders.is_empty()).then_some(Definition { name: "choosable?".into(), parameters, body })
    }

    /// The adder's guards on the member that are unlikely to turn true again: those that wait for no tuple.
    fn may_yet(&self, signature: &Signature, adder: &Adder) -> Option<Term> {
        let is_lasting = |guard: &&Term| {
            guard.has_free(self.member.id)
                && adder.others.iter().all(|it| !guard.has_free(it.id))
                && guard.mentions_mutable(signature)
                && !has_mutable_literal(signature, guard, Sign::Plain)
        };
        // A quantifier would likely take the lemma out of EPR.
        let (quantified, plain): (Vec<_>, Vec<_>) =
            adder.guards.iter().filter(is_lasting).cloned().partition(Term::has_quantifier);
        [plain, quantified].into_iter().find(|it| !it.is_empty()).map(Term::and)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// A tuple of a mutable relation.
    Plain,
    NegatedOrOther,
}

/// `formula` is in negation normal form.
fn has_mutable_literal(signature: &Signature, formula: &Term, sign: Sign) -> bool {
    match formula {
        Term::And(_) | Term::Or(_) | Term::Quantified(..) => {
            formula.children().any(|it| has_mutable_literal(signature, it, sign))
        }
        Term::App { symbol, .. } if signature.symbols[*symbol].is_mutable() => sign == Sign::Plain,
        _ => sign == Sign::NegatedOrOther && formula.mentions_mutable(signature),
    }
}

#[cfg(test)]
mod tests {
    use pyv_logic::print;

    use super::*;

    const BALLOT: &str = "sort node sort quorum sort round sort value
        immutable relation member(node, quorum) immutable relation le(round, round)
        mutable relation offered(value) mutable relation vote(node, round, value) mutable relation won(round, value)
        mutable relation gone(node, round) mutable function now(node): round
        transition win(v: value, q: quorum, r: round) modifies won
          (member(N, q) -> vote(N, r, v)) & (new(won(R, V)) <-> won(R, V) | R = r & V = v)
        safety won(R1, V1) & won(R2, V2) -> V1 = V2";

    /// Whether it is `expected`, but for the names of its variables.
    fn assert_says(source: &str, found: &Term, expected: &str) {
        let model = pyv_model::analyze(source).model.unwrap();
        let expected = model.parse_formula(expected).unwrap();
        let body = |it: &Term| numbered(it.children().next().unwrap()).1;
        assert_eq!(body(found), body(&expected), "{}", print(&model.system.signature, found));
    }

    #[test]
    fn a_value_is_choosable_while_each_member_may_yet_vote_however_the_vote_is_written() {
        let updates = [
            "(new(vote(N, R, V)) <-> vote(N, R, V) | N = n & r = R & V = v)",
            "new(vote(n, r, v)) & (N != n | R != r | V != v -> (new(vote(N, R, V)) <-> vote(N, R, V)))",
        ];
        for (update, guard) in updates.into_iter().cartesian_product(["!gone(n, r)", "le(now(n), r)"]) {
            let source = format!(
                "{BALLOT} transition cast(r: round, v: value, n: node) modifies vote offered(v) & {guard} & {update}"
            );
            let [atom] = &choosable_atoms(&pyv_model::analyze(&source).model.unwrap().system)[..] else { panic!() };
            let may_yet = guard.replace("(n,", "(N,").replace("(n)", "(N)").replace(" r)", " R)");
            let expected = format!("forall Q, R, V. forall N. !member(N, Q) | vote(N, R, V) | {may_yet}");
            assert_says(&source, &Term::forall(atom.parameters.clone(), atom.body.clone()), &expected);
        }
    }

    #[test]
    fn a_decision_keeps_its_quorum_unless_there_is_a_way_round_it() {
        let witnesses = |source: &str| quorum_witnesses(&pyv_model::analyze(source).model.unwrap().system);
        let expected = "forall R, V. !won(R, V) | (exists Q. forall N. !member(N, Q) | vote(N, R, V))";
        assert_says(BALLOT, &witnesses(BALLOT)[0], expected);
        let decree = "transition decree(r: round) modifies won new(won(R, V)) <-> won(R, V) | R = r";
        assert_eq!(witnesses(&format!("{BALLOT} {decree}")), []);
    }
}
