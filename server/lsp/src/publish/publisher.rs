//! Remembers what the client was last told of each document, and sends what differs.

use std::collections::HashMap;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::request::CodeLensRefresh;
use lsp_types::{PublishDiagnosticsParams, Url};

use super::{diagnostics, status};
use crate::features::open_state::OpenState;
use crate::features::panel;
use crate::features::proof_view::ProofOf;
use crate::file::File;
use crate::outbox::Outbox;
use crate::protocol::{ShowTrace, Status};

pub(crate) struct Publisher {
    outbox: Outbox,
    published: HashMap<Url, Published>,
    /// What the one trace panel shows.
    trace: Option<ShowTrace>,
}

#[derive(Default)]
struct Published {
    diagnostics: Option<PublishDiagnosticsParams>,
    status: Option<Status>,
    lens_titles: Vec<String>,
}

impl Publisher {
    pub fn new(outbox: Outbox) -> Self {
        Self { outbox, published: HashMap::new(), trace: None }
    }

    pub fn publish(&mut self, file: &File) {
        let (outbox, uri) = (&self.outbox, &file.document.uri);
        let published = self.published.entry(uri.clone()).or_default();

        let diagnostics = diagnostics::of(file);
        if published.diagnostics.as_ref() != Some(&diagnostics) {
            outbox.notify::<PublishDiagnostics>(diagnostics.clone());
        }
        let status = file.client.status.then(|| status::of(file));
        if let Some(status) = status.as_ref().filter(|_| status != published.status) {
            outbox.notify::<Status>(status.clone());
        }
        let lenses = pyv_ide::lenses(&file.snapshot, file.activity.is_paused);
        let lens_titles: Vec<String> = lenses.into_iter().map(|lens| lens.title).collect();
        if file.client.lens_refresh && lens_titles != published.lens_titles {
            outbox.request::<CodeLensRefresh>((), |_| {});
        }
        if file.client.proof_view {
            outbox.notify::<ProofOf>(ProofOf { uri: uri.clone() });
        }
        *published = Published { diagnostics: Some(diagnostics), status, lens_titles };

        if let Some(shown) = self.trace.as_mut().filter(|it| it.uri == *uri) {
            let trace = updated_trace(file, shown);
            if trace != *shown {
                outbox.notify::<ShowTrace>(trace.clone());
                *shown = trace;
            }
        }
    }

    /// Brings the panel forward, and from now on keeps it up to date.
    pub fn reveal(&mut self, trace: ShowTrace) {
        self.outbox.notify::<ShowTrace>(ShowTrace { reveal: true, ..trace.clone() });
        self.trace = Some(trace);
    }

    /// A document that is opened again starts afresh.
    pub fn forget(&mut self, uri: &Url) {
        self.published.remove(uri);
        self.trace.take_if(|it| it.uri == *uri);
    }

    /// Takes back the diagnostics of a document that was closed.
    pub fn withdraw(&mut self, uri: Url) {
        self.forget(&uri);
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }
}

fn updated_trace(file: &File, shown: &ShowTrace) -> ShowTrace {
    match file.snapshot.counterexamples().iter().find(|it| it.id == shown.id) {
        Some(example) => panel::show_trace(file, example),
        None => {
            const GONE: &str = " (no longer applies)";
            ShowTrace {
                title: shown.title.trim_end_matches(GONE).to_owned() + GONE,
                can_insert: false,
                open_state: OpenState::default(),
                ..shown.clone()
            }
        }
    }
}
