//! What is left of a proof after an edit: Houdini over its formulas, with the answers that the edit did not touch.

use itertools::Itertools;
use pyv_check::{FrontEnd, Memo, Obligations, Settings, Status, obligations};
use pyv_logic::{Cancel, System, Term};
use pyv_model::digest::ByName;

use crate::{Member, Need, PartialProof};

/// The largest inductive subset of `lemmas` and `claims` that can be shown before `cancel` says stop.
///
/// Like any proof, it is of the lemmas as the front end reads them back. Those that are now claims are left out.
pub fn restore(
    system: &System,
    front_end: &dyn FrontEnd,
    claims: &[usize],
    lemmas: &[String],
    memo: &Memo,
    cancel: &Cancel,
) -> PartialProof {
    let lemmas = lemmas.iter().filter(|it| front_end.parse(it).is_some()).cloned().collect_vec();
    let terms = front_end.read_back(&lemmas).unwrap_or_default();
    let digest = |formula: &Term| ByName(&system.signature).formula(formula);
    let declared = system.claims.iter().map(|it| digest(&it.formula)).collect_vec();
    let of_claim = |claim: usize| (Member::Claim(claim), system.claims[claim].formula.clone());
    let of_lemma = |(text, term): (String, Term)| match declared.iter().position(|it| *it == digest(&term)) {
        Some(claim) => of_claim(claim),
        None => (Member::Lemma(text), term),
    };
    let all = claims.iter().copied().map(of_claim).chain(lemmas.into_iter().zip(terms).map(of_lemma));
    let mut standing = all.unique_by(|(_, term)| digest(term)).collect_vec();
    loop {
        let (members, formulas): (Vec<Member>, Vec<Term>) = standing.iter().cloned().unzip();
        let all = obligations(system, members.len());
        let statuses =
            Obligations::new(system, &formulas, &formulas, Some(memo)).decide_all(&all, Settings::default(), cancel);
        let (mut needs, mut is_kept) = (vec![Vec::new(); members.len()], vec![true; members.len()]);
        for (it, status) in all.into_iter().zip(statuses) {
            match (status, it.transition) {
                (Status::Holds { .. }, None) => {}
                (Status::Holds { used }, Some(transition)) => {
                    needs[it.goal].extend(Need::new(&members[it.goal], transition, &used, &members));
                }
                _ => is_kept[it.goal] = false,
            }
        }
        if is_kept.iter().all(|it| *it) {
            return PartialProof(members.into_iter().zip(needs).collect());
        }
        standing = standing.into_iter().zip(is_kept).filter_map(|(it, is_kept)| is_kept.then_some(it)).collect();
    }
}
