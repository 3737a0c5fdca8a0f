//! Cooperative cancellation, by request or by deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Tells long work to stop. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Inner>);

#[derive(Debug, Default)]
struct Inner {
    requested: AtomicBool,
    deadline: Option<Instant>,
    parent: Option<Cancel>,
}

impl Cancel {
    /// A token that stops when `self` does, after `limit`, or when it is itself cancelled.
    pub fn child(&self, limit: Option<Duration>) -> Self {
        Self(Arc::new(Inner {
            requested: AtomicBool::new(false),
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            parent: Some(self.clone()),
        }))
    }

    pub fn cancel(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }

    /// Whether work should stop, for either reason.
    pub fn is_stopped(&self) -> bool {
        self.is_requested() || self.deadline().is_some_and(|at| Instant::now() >= at)
    }

    /// Whether somebody called [`Cancel::cancel`], as opposed to time running out.
    pub fn is_requested(&self) -> bool {
        self.chain().any(|it| it.requested.load(Ordering::Relaxed))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.chain().filter_map(|it| it.deadline).min()
    }

    fn chain(&self) -> impl Iterator<Item = &Inner> {
        std::iter::successors(Some(&*self.0), |it| it.parent.as_ref().map(|up| &*up.0))
    }
}
