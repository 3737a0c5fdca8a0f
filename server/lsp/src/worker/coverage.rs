//! Finds a run that fires each transition, or a proof that there is none.

use pyv_coverage::{Invariants, Reach, cover};
use pyv_ide::Update;
use pyv_logic::Cancel;

use super::work::Work;

/// Unless it is the last try, it does not say what it leaves undecided.
pub(super) fn run(work: &Work, is_last_try: bool, cancel: &Cancel) {
    let known = {
        let knowledge = work.knowledge();
        let mut claims: Vec<usize> = knowledge.proved().chain(knowledge.search.proof.claims()).collect();
        claims.sort_unstable();
        claims.dedup();
        Invariants { claims, lemmas: knowledge.search.proof.lemmas().cloned().collect() }
    };
    cover(work.model, work.front_end, &known, cancel, &|finding| {
        if is_last_try || finding.reach != Reach::Undecided {
            work.tell(Update::Coverage(finding.clone()));
        }
    });
}
