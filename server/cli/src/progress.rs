//! One line of progress, on a terminal only.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::log;

const TICK: Duration = Duration::from_millis(100);

/// Dropping it clears the line.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub fn start(message: &str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:.dim} {wide_msg}").expect("the template is valid");
        // It would write over the log.
        let bar = if log::is_on() { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        let bar = bar.with_style(style).with_message(message.to_owned());
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self(bar)
    }

    pub fn say(&self, message: String) {
        self.0.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
