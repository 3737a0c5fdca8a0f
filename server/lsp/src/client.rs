//! What the client can do.

use lsp_types::ClientCapabilities;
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
    pub snippets: bool,
}

impl ClientFeatures {
    pub fn of(capabilities: &ClientCapabilities) -> Self {
        let json = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path: &str| json.pointer(path).is_some_and(|it| it.is_array() || *it == Value::Bool(true));
        Self {
            status: has("/experimental/pyvStatus"),
            trace_panel: has("/experimental/pyvTracePanel"),
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            show_document: has("/window/showDocument/support"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                || has("/workspace/workspaceEdit/resourceOperations"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
        }
    }
}
