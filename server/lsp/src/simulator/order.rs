//! A request, with a copy of all that it needs from the file. This is the only part that runs on the server's thread.

use lsp_types::Url;

use super::messages::{Run, Source, Task};
use super::protocol::{Action, Evaluate, RUN_ID, Simulate};
use crate::commands::Excuse;
use crate::file::File;

pub(crate) enum Request {
    Simulate(Simulate),
    Evaluate(Evaluate),
}

pub(crate) struct Order {
    /// As it was opened.
    pub(super) uri: Url,
    pub(super) task: Task,
    /// What the task is about, if that is not the file's run.
    pub(super) counterexample: Option<Run>,
}

impl Request {
    pub fn into_order(self, file: &File) -> Result<Order, Excuse> {
        let (uri, analysis) = (file.document.uri.clone(), file.snapshot.analysis);
        let present = analysis.model().map(|_| Source { text: analysis.text().into(), reading: analysis.reading() });
        let (id, task) = match self {
            Self::Simulate(request) => {
                let id = if let Action::Resume { id } = &request.action { id.clone() } else { RUN_ID.to_owned() };
                let request = Simulate { uri: uri.clone(), ..request };
                (id, Task::Simulate { request, version: file.document.version, present })
            }
            Self::Evaluate(Evaluate { id, formula, .. }) => {
                let present = present.filter(|_| id == RUN_ID);
                (id, Task::Evaluate { formula, present })
            }
        };
        let counterexample = (id != RUN_ID).then(|| counterexample(file, &id)).transpose()?;
        Ok(Order { uri, task, counterexample })
    }
}

fn counterexample(file: &File, id: &str) -> Result<Run, Excuse> {
    let found = file.snapshot.counterexamples().into_iter().find(|it| it.id == id);
    let example = found.ok_or("That counterexample no longer applies.")?;
    let source = Source { text: example.tracked.source.clone(), reading: example.tracked.reading.clone() };
    Ok(Run { source, trace: example.trace.clone() })
}
