//! Answers ahead of time the questions that a hover would need a solver for.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pyv_ide::{Assertion, Knowledge, Route, Update};
use pyv_logic::Cancel;
use pyv_model::{ComponentKind, Model};
use pyv_partner::Member;

use super::work::Work;
use super::{assertions, gaps, roles};
use crate::threads;

/// One hard question must not use up the time of the others.
const TIME_PER_QUESTION: Duration = Duration::from_secs(6);

enum Question {
    Candidate(Member),
    Role { claim: usize },
    Assertion { block: usize, component: usize },
}

pub(crate) struct Questions(Vec<Question>);

impl Questions {
    /// Those without an answer that is sure to last.
    pub fn open(model: &Model, knowledge: &Knowledge) -> Self {
        let is_open = |answer: Option<&Assertion>| match answer {
            Some(Assertion::Impossible) => false,
            Some(Assertion::Blocked { by, .. }) => by.iter().any(|it| !knowledge.trust(it).is_proved()),
            Some(Assertion::Reached { route, .. }) => *route == Route::BlockFromAnywhere,
            Some(Assertion::Open { .. }) | None => true,
        };
        let roles = knowledge.proved().filter(|claim| !knowledge.roles.contains_key(claim));
        let candidates = gaps::candidates_to_review(knowledge).into_iter().map(Question::Candidate);
        let mut questions: Vec<Question> = candidates.chain(roles.map(|claim| Question::Role { claim })).collect();
        for (block, query) in model.traces.iter().enumerate() {
            for (component, it) in query.components.iter().enumerate() {
                if matches!(it.kind, ComponentKind::Assert(_)) && is_open(knowledge.assertion(block, component)) {
                    questions.push(Question::Assertion { block, component });
                }
            }
        }
        Self(questions)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub(super) fn run(work: &Work, is_thorough: bool, cancel: &Cancel) {
    let Work { job, model, .. } = *work;
    let Questions(questions) = Questions::open(model, &job.knowledge);
    let next = AtomicUsize::new(0);
    let answer_some = || {
        while let Some(question) = questions.get(next.fetch_add(1, Ordering::Relaxed)) {
            let cancel = cancel.child(Some(TIME_PER_QUESTION));
            let update = match *question {
                Question::Candidate(ref goal) => {
                    gaps::review(work, goal, &cancel);
                    continue;
                }
                Question::Role { claim } => {
                    Update::Role { claim, role: roles::of(model, &job.knowledge, claim, &work.memo, &cancel) }
                }
                Question::Assertion { block, component } => {
                    let assertion = assertions::of(job, model, block, component, is_thorough, &cancel);
                    Update::Assertion { block, component, assertion }
                }
            };
            // An answer that was cut short is left for the thorough pass.
            if is_thorough || !cancel.is_stopped() {
                work.tell(update);
            } else {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..job.threads.min(questions.len()) {
            threads::with_deep_stack().spawn_scoped(scope, answer_some).ok();
        }
        answer_some();
    });
}
