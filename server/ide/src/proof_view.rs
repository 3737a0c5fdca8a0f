//! The whole state of a proof as a list of entries: claims, proved lemmas and candidates.

use itertools::Itertools;
use pyv_check::{Status, Subject};
use pyv_partner::{Member, Need};

use crate::counterexample::candidate_id;
use crate::{Counterexample, Excluder, Lemma, Mark, Snapshot, Standing, TrackedModel, lenses};

const PRESERVED: &str = "every step preserves it if the claims hold";

pub struct Entry<'a> {
    pub member: Member,
    pub kind: EntryKind<'a>,
    pub formula: String,
    /// In plain words.
    pub standing: String,
    /// By transition.
    pub needs: Vec<(String, Vec<Member>)>,
    /// The id and the title of the trace that shows what is open, or that it is false.
    pub open: Option<(String, String)>,
}

pub enum EntryKind<'a> {
    Claim(Mark<'a>),
    Lemma,
    Candidate,
}

impl<'a> Snapshot<'a> {
    /// Of the meaning that the workers were last given, with the claims in the order of the text.
    pub fn proof_entries(&self) -> Vec<Entry<'a>> {
        let Some(tracked) = self.current else { return Vec::new() };
        let claims = self.marks().into_iter().filter(|it| std::ptr::eq(it.tracked, tracked));
        let mut entries = claims.map(|mark| self.claim_entry(mark)).collect_vec();
        let search = &tracked.knowledge.search;
        let lemmas = search.lemmas.iter().chain(search.candidates());
        entries.extend(lemmas.map(|lemma| lemma_entry(tracked, lemma)));
        entries
    }

    fn claim_entry(&self, mark: Mark<'a>) -> Entry<'a> {
        let Mark { tracked, claim, .. } = mark;
        let (knowledge, member) = (&tracked.knowledge, Member::Claim(claim));
        let is_provable = matches!(mark.standing(), Standing::Unproved(_)) && knowledge.search.proof.proves(claim);
        let needs = match mark.standing() {
            Standing::Unproved(_) => needs_in_search(tracked, &member).unwrap_or_else(|| needs_in_file(tracked, claim)),
            _ => needs_in_file(tracked, claim),
        };
        let is_preserved = knowledge.search.gap(&member).is_some_and(|it| it.unproved.is_empty());
        let failure = self.counterexamples_of(mark).into_iter().next().filter(|it| it.kind.is_failure());
        Entry {
            kind: EntryKind::Claim(mark),
            formula: tracked.formulas[claim].clone(),
            standing: if is_provable {
                knowledge.trust(&Excluder::Claim(claim)).describe()
            } else if is_preserved && matches!(mark.standing(), Standing::Unproved(_)) {
                format!("not proved yet; {PRESERVED}")
            } else {
                lenses::state(self, mark).trim_start_matches(['✓', '✗', ' ']).to_owned()
            },
            needs: by_name(tracked, needs),
            open: failure.filter(|it| !(is_provable || is_preserved) || it.kind.starts_initial()).map(link),
            member,
        }
    }
}

fn link(example: Counterexample) -> (String, String) {
    let title = match example.open {
        _ if example.kind.starts_initial() => "The trace that breaks it".to_owned(),
        Some(_) => format!("Open step: {}", example.last_transition()),
        None => format!("Counterexample: {}", example.last_transition()),
    };
    (example.id, title)
}

fn lemma_entry(tracked: &TrackedModel, lemma: &Lemma) -> Entry<'static> {
    let (knowledge, member) = (&tracked.knowledge, Member::Lemma(lemma.text.clone()));
    let gap = knowledge.search.gap(&member);
    let open = gap.and_then(|it| it.open.as_ref()).map(|step| {
        let transition = &tracked.model.system.transitions[step.transition()].name;
        (candidate_id(&lemma.text), format!("Open step: {transition}"))
    });
    let is_preserved = gap.is_some_and(|it| it.unproved.is_empty());
    let addition = if is_preserved { format!("; {PRESERVED}") } else { String::new() };
    Entry {
        kind: if lemma.bound.is_some() { EntryKind::Candidate } else { EntryKind::Lemma },
        formula: lemma.text.clone(),
        standing: knowledge.trust(&Excluder::Lemma(lemma.clone())).describe() + &addition,
        needs: by_name(tracked, needs_in_search(tracked, &member).unwrap_or_default()),
        open,
        member,
    }
}

fn needs_in_search(tracked: &TrackedModel, member: &Member) -> Option<Vec<Need>> {
    let search = &tracked.knowledge.search;
    search.proof.needs(member).or_else(|| Some(&search.gap(member)?.needs)).map(<[Need]>::to_vec)
}

fn needs_in_file(tracked: &TrackedModel, goal: usize) -> Vec<Need> {
    let claims = (0..tracked.model.system.claims.len()).map(Member::Claim).collect_vec();
    let need = |subject: Subject, status: &Status| match (subject, status) {
        (Subject::Step { claim, transition }, Status::Holds { used }) if claim == goal => {
            Need::new(&claims[goal], transition, used, &claims)
        }
        _ => None,
    };
    tracked.knowledge.findings().iter().filter_map(|it| need(it.subject, &it.status)).collect()
}

/// A front end may make several transitions of one action.
fn by_name(tracked: &TrackedModel, needs: Vec<Need>) -> Vec<(String, Vec<Member>)> {
    let name = |need: &Need| tracked.model.system.transitions[need.transition].name.clone();
    let premises = |action: &String| {
        needs.iter().filter(|it| name(it) == *action).flat_map(|it| &it.premises).unique().cloned().collect()
    };
    needs.iter().map(name).unique().map(|action| (action.clone(), premises(&action))).collect()
}
