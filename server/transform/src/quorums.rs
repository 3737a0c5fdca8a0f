//! What authors write by hand about a guard that waits for a quorum, `forall N. member(N, q) -> vote(N, r, v)`.
//!
//! All are guesses, which the search tests like any other.

use itertools::Itertools;
use pyv_logic::{Definition, Equivalences, Signature, Sort, SymbolId, System, Term, Transition, negation_normal_form};

use crate::adders::{Adder, adders, guards};
use crate::canonical::numbered;
use crate::quorum_guard::{QuorumGuard, Sign, has_mutable_literal};

/// Some quorum could still meet a guard: every member has voted so, or may yet. Lamport calls such a value
/// *choosable*. A lemma with this as an atom has half the literals of one that spells it out.
///
/// There is one for each quorum guard on the way to a decision. Their name is for the log, and no model can have it.
pub fn choosable_atoms(system: &System) -> Vec<Definition> {
    atoms(system, "choosable?", |quorum, _| {
        // A demand for one of several messages is mostly for a promise of any kind, which decides nothing.
        let is_mutable = |it: &SymbolId| system.signature.symbols[*it].is_mutable();
        quorum.demand.symbols().into_iter().filter(is_mutable).exactly_one().ok()?;
        quorum.weakened(system, &quorum.demand).filter(|it| *it != quorum.demand)
    })
}

/// Some quorum meets a guard that stands in a branch, and so gets none of the [`quorum_witnesses`].
pub fn quorate_atoms(system: &System) -> Vec<Definition> {
    atoms(system, "quorate?", |quorum, guards| {
        (!guards.iter().any(|it| has_quorum(&system.signature, it))).then(|| quorum.demand.clone())
    })
}

/// `demand` says what each member must meet, given a quorum guard and the plain guards of its transition.
fn atoms(system: &System, name: &str, demand: impl Fn(&QuorumGuard, &[Term]) -> Option<Term>) -> Vec<Definition> {
    let (signature, decisions, mut atoms) = (&system.signature, decisions(system), Vec::new());
    for transition in system.transitions.iter().filter(|it| it.modifies.iter().any(|it| decisions.contains(it))) {
        let guards = guards(signature, transition);
        for quorum in quorum_guards(signature, transition) {
            let Some(demand) = demand(&quorum, &guards) else {
                continue;
            };
            let (parameters, body) = numbered(&quorum.for_some_quorum(signature, demand, &guards));
            if parameters.iter().all(|it| matches!(it.sort, Sort::Named(_))) {
                atoms.push(Definition { name: name.into(), parameters, body });
            }
        }
    }
    atoms.into_iter().unique_by(|it| it.body.clone()).collect()
}

/// Wherever they stand in its body.
fn quorum_guards(signature: &Signature, transition: &Transition) -> Vec<QuorumGuard> {
    let has_membership = |conjunct: &Term| {
        conjunct.contains(&|it| matches!(it, Term::App { symbol, .. } if !signature.symbols[*symbol].is_mutable()))
    };
    // Its bound variables get ids that are clear of every parameter's.
    let body = Term::and(transition.body.conjuncts().into_iter().filter(has_membership));
    let same = transition.parameters.iter().map(|it| (it.id, Term::Var(it.clone()))).collect_vec();
    let mut quorums = Vec::new();
    if let Ok(normal) = negation_normal_form(signature, &body.substitute(&same), Equivalences::Keep) {
        normal.visit(&mut |term| quorums.extend(QuorumGuard::read(signature, term)));
    }
    quorums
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
    let relays = system.transitions.iter().filter(|it| quorum_guards(&system.signature, it).is_empty());
    let mut relays = relays.map(|it| (&it.modifies, Term::and(guards(&system.signature, it)))).collect_vec();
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
            let expected = format!("forall R, V. exists Q. forall N. !member(N, Q) | vote(N, R, V) | {may_yet}");
            assert_says(&source, &Term::forall(atom.parameters.clone(), atom.body.clone()), &expected);
        }
    }

    #[test]
    fn a_member_that_no_lasting_guard_binds_may_yet_vote_as_its_present_state_allows() {
        let source = format!(
            "{BALLOT} mutable relation at(node, round) transition cast(n: node, own: round, r: round, v: value) modifies vote
             at(n, own) & le(own, r) & offered(v) & (new(vote(N, R, V)) <-> vote(N, R, V) | N = n & R = r & V = v)"
        );
        let [atom] = &choosable_atoms(&pyv_model::analyze(&source).model.unwrap().system)[..] else { panic!() };
        let expected =
            "forall R, V. exists Q. forall N. !member(N, Q) | vote(N, R, V) | (exists O. at(N, O) & le(O, R))";
        assert_says(&source, &Term::forall(atom.parameters.clone(), atom.body.clone()), expected);
    }

    #[test]
    fn a_quorum_counts_only_with_the_guards_on_it_and_one_in_a_branch_is_an_atom() {
        let quorate = |source: &str| quorate_atoms(&pyv_model::analyze(source).model.unwrap().system);
        assert_eq!(quorate(BALLOT), []);
        let source = BALLOT.replace(
            "(member(N, q) -> vote(N, r, v)) & (new(won(R, V)) <-> won(R, V) | R = r & V = v)",
            "serves(q, r) & if (forall N. member(N, q) -> vote(N, r, v)) then new(won(r, v)) else !new(won(r, v))",
        ) + " immutable relation serves(quorum, round)";
        let [atom] = &quorate(&source)[..] else { panic!() };
        let expected = "forall R, V. exists Q. serves(Q, R) & (forall N. !member(N, Q) | vote(N, R, V))";
        assert_says(&source, &Term::forall(atom.parameters.clone(), atom.body.clone()), expected);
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
