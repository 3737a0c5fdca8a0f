//! What other threads have to tell the scheduler.

use std::sync::Arc;

use lsp_types::{ProgressToken, Url};

use crate::worker::News;

/// Has an event handled on the scheduler's thread, in the order of posting.
pub(super) type Post = Arc<dyn Fn(Event) + Send + Sync>;

pub(crate) enum Event {
    /// From the worker of the job with this id. `None` when its output ends.
    News { job: u64, news: Option<News> },
    /// The client is ready to show this progress.
    ProgressCreated { token: ProgressToken, title: String },
    /// The user took the offer to go on with this file.
    KeepGoing(Url),
    /// Only has the scheduler look again for work to start.
    Wake,
}
