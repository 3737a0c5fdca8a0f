//! An open file: its text, its analysis, and the tracked models of its last two meanings.

use std::time::{Duration, Instant};

use lsp_types::{TextDocumentContentChangeEvent, Url};
use pyv_front::{Analysis, Language};
use pyv_ide::{Snapshot, TrackedModel};

use crate::address;
use crate::plan::{Pause, Plan};
use crate::text::Text;
use crate::worker::Warm;

/// How long the user must stop typing before a new meaning is checked.
const PAUSE: Duration = Duration::from_millis(250);

pub(crate) struct Document {
    pub uri: Url,
    pub version: i32,
    language: Language,
    pub text: Text,
    /// Of the text as it was when `needs_analysis` was last false.
    analysis: Option<Analysis>,
    needs_analysis: bool,
    pub current: Option<TrackedModel>,
    previous: Option<TrackedModel>,
    /// When the pause after the last edit ends.
    pub settles_at: Option<Instant>,
    /// Whether the text was left with errors, so that results for earlier text are no longer reported.
    pub is_left_broken: bool,
    pub plan: Plan,
    pub warm: Warm,
    /// Whether what the client was last told of it may be out of date.
    pub needs_publishing: bool,
}

impl Document {
    pub fn new(uri: Url, language_id: &str, version: i32, text: &str) -> Self {
        let is_ivy = language_id == Language::Ivy.id();
        Self {
            language: if is_ivy { Language::Ivy } else { Language::of_file(address::file_name(&uri).as_ref()) },
            uri,
            version,
            text: Text::new(text),
            analysis: None,
            needs_analysis: true,
            current: None,
            previous: None,
            settles_at: Some(Instant::now()),
            is_left_broken: false,
            plan: Plan::default(),
            warm: Warm::default(),
            needs_publishing: false,
        }
    }

    /// The last part of its address.
    pub fn name(&self) -> String {
        address::file_name(&self.uri)
    }

    pub fn change(&mut self, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        (self.version, self.needs_analysis) = (version, true);
        // Once a tracked model is the only holder of its model, the places can be moved without a copy.
        self.analysis.iter_mut().for_each(Analysis::release_model);
        self.settles_at = Some(Instant::now() + PAUSE);
        self.needs_publishing = true;
        for change in changes {
            let (replaced, length) = self.text.apply(change);
            self.current.iter_mut().chain(&mut self.previous).for_each(|tracked| tracked.follow(replaced, length));
        }
    }

    /// A file that it includes may have changed, which is like an edit that moves nothing.
    pub fn reread_includes(&mut self) {
        if self.language == Language::Ivy && self.text.contents().contains("include") {
            self.change(self.version, &[]);
            self.current.iter_mut().for_each(|tracked| tracked.is_stale = true);
        }
    }

    /// Analyzes the text if it has changed. A burst of edits is analyzed once.
    pub fn refresh(&mut self) {
        if std::mem::take(&mut self.needs_analysis) {
            // Taken out first, so that a panic cannot leave an old analysis to pass for the new.
            let (old, text) = (self.analysis.take(), self.text.contents());
            let directory = address::directory(&self.uri);
            let analysis = self.analysis.insert(match old {
                Some(old) => old.edited(&text, directory.as_deref()),
                None => self.language.analyze(&text, directory.as_deref()),
            });
            self.is_left_broken &= analysis.model().is_none();
            if let Some(tracked) = &mut self.current {
                tracked.align(analysis);
            }
        }
    }

    /// Ends the pause after an edit. Tells whether the file now has a new meaning to work on.
    pub fn settle(&mut self) -> bool {
        self.settles_at = None;
        self.needs_publishing = true;
        self.refresh();
        if self.current.as_ref().is_some_and(|tracked| !tracked.is_stale) {
            return false;
        }
        let Some(tracked) = self.analysis.as_ref().and_then(TrackedModel::new) else {
            self.is_left_broken = true;
            return false;
        };
        if let Some(old) = self.current.replace(tracked) {
            self.warm.remember(&old);
            if old.knowledge.is_checked || self.previous.is_none() {
                self.previous = Some(old);
            }
        }
        self.plan = Plan::default();
        true
    }

    /// Ends the work on this meaning. What was not checked becomes unknown, for this reason.
    pub fn give_up(&mut self, pause: Pause, reason: &str) {
        self.plan.pause = Some(pause);
        self.current.iter_mut().for_each(|tracked| tracked.knowledge.give_up(reason));
        self.forget_previous();
        self.needs_publishing = true;
    }

    /// Earlier results have all been replaced.
    pub fn forget_previous(&mut self) {
        self.previous = None;
    }

    pub fn snapshot(&self) -> Option<Snapshot<'_>> {
        let analysis = self.analysis.as_ref().filter(|_| !self.needs_analysis)?;
        Some(Snapshot::new(analysis, self.current.as_ref(), self.previous.as_ref()))
    }
}
