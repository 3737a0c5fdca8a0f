//! Cooperative cancellation: by request, by deadline, or by a budget of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::Ticks;

/// Tells long work to stop. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Inner>);

#[derive(Debug, Default)]
struct Inner {
    requested: AtomicBool,
    deadline: Option<Instant>,
    budget: Option<Budget>,
    parent: Option<Cancel>,
}

/// It is spent when the clock of one thread gets to `end`.
#[derive(Debug)]
struct Budget {
    thread: ThreadId,
    end: Ticks,
}

thread_local! {
    /// `thread::current` counts references, which is too slow for inner loops.
    static THREAD: ThreadId = thread::current().id();
}

impl Cancel {
    /// A token that stops when `self` does, after `limit`, or when it is itself cancelled.
    pub fn child(&self, limit: Option<Duration>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self(Arc::new(Inner { deadline, parent: Some(self.clone()), ..Inner::default() }))
    }

    /// A token that stops when `self` does, or once this thread has done `work` more.
    ///
    /// Other threads do not see the budget. To hand work over, give them one of [`Cancel::work_left`].
    pub fn within(&self, work: Ticks) -> Self {
        let budget = Budget { thread: THREAD.with(|it| *it), end: Ticks::now() + work };
        Self(Arc::new(Inner { budget: Some(budget), parent: Some(self.clone()), ..Inner::default() }))
    }

    pub fn cancel(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }

    /// Whether work should stop, for any of the reasons.
    pub fn is_stopped(&self) -> bool {
        self.is_requested()
            || self.work_left() == Some(Ticks::ZERO)
            || self.deadline().is_some_and(|at| Instant::now() >= at)
    }

    /// Whether somebody called [`Cancel::cancel`], as opposed to time or work running out.
    pub fn is_requested(&self) -> bool {
        self.chain().any(|it| it.requested.load(Ordering::Relaxed))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.chain().filter_map(|it| it.deadline).min()
    }

    /// What remains of this thread's tightest budget, if it has one.
    pub fn work_left(&self) -> Option<Ticks> {
        let budgets = self.chain().filter_map(|it| it.budget.as_ref());
        let end = budgets.filter(|it| THREAD.with(|thread| *thread == it.thread)).map(|it| it.end).min()?;
        Some(end - Ticks::now())
    }

    fn chain(&self) -> impl Iterator<Item = &Inner> {
        std::iter::successors(Some(&*self.0), |it| it.parent.as_ref().map(|up| &*up.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_is_spent_by_the_work_of_its_own_thread_alone() {
        let outer = Cancel::default().within(Ticks(10));
        let inner = outer.within(Ticks(100)).child(None);
        thread::scope(|scope| {
            scope.spawn(|| {
                Ticks(1000).spend();
                assert!(!inner.is_stopped());
            });
        });
        Ticks(9).spend();
        assert_eq!((inner.work_left(), inner.is_stopped()), (Some(Ticks(1)), false));
        Ticks(1).spend();
        assert!(inner.is_stopped() && !inner.is_requested());
    }
}
