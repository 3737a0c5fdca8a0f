//! The user's part in the search: ruling candidates out, and having facts blocked.

use lsp_types::Url;
use pyv_ide::Block;

use super::Scheduler;
use crate::commands::Excuse;
use crate::workspace::Workspace;

const NOT_OPEN: &str = "Open a model first.";

impl Scheduler {
    /// A search under way starts again without the candidate, and warm from the other lemmas.
    pub fn reject(&mut self, workspace: &mut Workspace, uri: &Url, formula: String) -> Result<(), Excuse> {
        let document = workspace.documents.get_mut(uri).ok_or(NOT_OPEN)?;
        let was_tried = document.current.as_mut().is_some_and(|it| it.knowledge.search.drop_candidate(&formula));
        was_tried.then_some(()).ok_or("That formula is no longer a candidate.")?;
        document.warm.rejected.push(formula);
        document.needs_publishing = true;
        self.drop_job_of(uri);
        Ok(())
    }

    pub fn allow(&mut self, workspace: &mut Workspace, uri: &Url, formula: &str) -> Result<(), Excuse> {
        let document = workspace.documents.get_mut(uri).ok_or(NOT_OPEN)?;
        let rejected = &mut document.warm.rejected;
        rejected.remove(rejected.iter().position(|it| it == formula).ok_or("That formula has not been rejected.")?);
        document.needs_publishing = true;
        self.drop_job_of(uri);
        Ok(())
    }

    /// It goes ahead of all other work on the file, an earlier request included.
    pub fn block(&mut self, workspace: &mut Workspace, uri: &Url, request: Block) -> Result<(), Excuse> {
        let document = workspace.documents.get_mut(uri).ok_or(NOT_OPEN)?;
        if document.plan.has_no_workers() {
            return Err("The solver process has failed. Continue inference first.".to_owned());
        }
        document.current.as_mut().ok_or(NOT_OPEN)?.knowledge.search.block = Some(request);
        document.needs_publishing = true;
        self.drop_job_of(uri);
        Ok(())
    }
}
