//! What the client can do.

use lsp_types::InitializeParams;
use serde_json::Value;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ClientFeatures {
    pub status: bool,
    pub trace_panel: bool,
    pub configuration: bool,
    pub progress: bool,
    pub show_document: bool,
    pub lens_refresh: bool,
    pub versioned_edits: bool,
    /// Whether it asks for a code action's edit when the user takes the action.
    pub resolves_edits: bool,
    /// Neovim numbers an unedited text 0, and applies an edit for that version to any text. It refuses one for
    /// version 1 as soon as the text is edited, and not before.
    pub ignores_version_zero: bool,
    pub snippets: bool,
}

impl ClientFeatures {
    pub fn of(params: &InitializeParams) -> Self {
        let json = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let has = |path: &str| json.pointer(path).is_some_and(|it| it.is_array() || *it == Value::Bool(true));
        let resolved = json.pointer("/textDocument/codeAction/resolveSupport/properties").and_then(Value::as_array);
        Self {
            status: has("/experimental/pyvStatus"),
            trace_panel: has("/experimental/pyvTracePanel"),
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            show_document: has("/window/showDocument/support"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                || has("/workspace/workspaceEdit/resourceOperations"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && resolved.is_some_and(|properties| properties.iter().any(|it| it == "edit")),
            ignores_version_zero: params.client_info.as_ref().is_some_and(|it| it.name == "Neovim"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
        }
    }
}
