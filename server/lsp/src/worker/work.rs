//! One job under way: its model, and what the server knows of that, kept up to date with what the job tells it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyv_check::{FrontEnd, Memo};
use pyv_ide::{Knowledge, Lemma, Progress, Update};
use pyv_logic::{Cancel, Structure, Term, holds};
use pyv_model::Model;
use pyv_partner::{Gap, Member, PartialProof};

use super::messages::{Job, News};
use super::output::send;

pub(super) struct Work<'a> {
    pub job: &'a Job,
    pub model: &'a Model,
    pub front_end: &'a dyn FrontEnd,
    pub memo: Memo,
    knowledge: Mutex<Knowledge>,
}

impl<'a> Work<'a> {
    pub fn new(job: &'a Job, model: &'a Model, front_end: &'a dyn FrontEnd) -> Self {
        Self { job, model, front_end, memo: job.warm.memo(), knowledge: Mutex::new(job.knowledge.clone()) }
    }

    pub fn knowledge(&self) -> MutexGuard<'_, Knowledge> {
        self.knowledge.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn tell(&self, update: Update) {
        self.tell_holding(&mut self.knowledge(), update);
    }

    /// `terms` are the proof's lemmas.
    pub fn tell_proved(&self, proof: PartialProof, terms: Vec<Term>, is_final: bool) {
        let mut knowledge = self.knowledge();
        let blocked =
            knowledge.search.open_steps().filter(|(_, step)| terms.iter().any(|it| self.breaks(step.state(), it)));
        let closed = blocked.map(|(goal, _)| goal.clone()).collect();
        let lemmas =
            proof.lemmas().zip(terms).map(|(text, term)| Lemma { text: text.clone(), term, bound: None }).collect();
        self.tell_holding(&mut knowledge, Update::Search(Progress::Proved { proof, lemmas, is_final, closed }));
    }

    pub fn tell_restored(&self, proof: PartialProof) {
        if let Some(terms) = proof.lemmas().map(|it| self.front_end.parse(it)).collect() {
            self.tell_proved(proof, terms, false);
        }
    }

    /// `assumed` is how many lemmas were proved when the gap was sought. It is dropped if a later one blocks its step.
    pub fn tell_gap(&self, goal: &Member, gap: Gap, assumed: usize, is_complete: bool) {
        let mut knowledge = self.knowledge();
        let Some(later) = knowledge.search.lemmas.get(assumed..) else { return };
        let is_blocked = gap.open.iter().any(|step| later.iter().any(|it| self.breaks(step.state(), &it.term)));
        if !is_blocked && knowledge.search.proof.needs(goal).is_none() {
            let progress = Progress::Gap { goal: goal.clone(), gap, is_complete: is_complete && later.is_empty() };
            self.tell_holding(&mut knowledge, Update::Search(progress));
        }
    }

    /// A lemma that cannot be evaluated counts as broken, so that no step is called open in error.
    fn breaks(&self, state: &Structure, lemma: &Term) -> bool {
        holds(&self.model.system.signature, std::slice::from_ref(state), lemma, &Cancel::default()) != Ok(true)
    }

    /// The lock keeps the server's order of updates the same as ours.
    fn tell_holding(&self, knowledge: &mut Knowledge, update: Update) {
        share(&self.memo);
        send(&News::Update(update.clone()));
        knowledge.learn(update);
    }
}

/// Gives the server the solver's new answers, to keep for later meanings of the file.
pub(super) fn share(memo: &Memo) {
    let answers = memo.take_new();
    if !answers.is_empty() {
        send(&News::Answers(answers));
    }
}
