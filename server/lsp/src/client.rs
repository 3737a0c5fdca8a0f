//! What the client can do. Whatever it does not declare, it is taken to lack.

use serde_json::Value;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ClientFeatures {
    pub status: bool,
    pub trace_panel: bool,
    pub proof_view: bool,
    pub configuration: bool,
    pub progress: bool,
    pub show_document: bool,
    pub lens_refresh: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    /// Whether a code action may be more than a command.
    pub action_literals: bool,
    pub preferred_actions: bool,
    /// Whether it asks for a code action's edit when the user takes the action.
    pub resolves_edits: bool,
    /// Neovim numbers an unedited text 0, and applies an edit for that version to any text. It refuses one for
    /// version 1 as soon as the text is edited, and not before.
    pub ignores_version_zero: bool,
    pub snippets: bool,
    pub markdown_hovers: bool,
    pub nested_symbols: bool,
    pub label_offsets: bool,
    pub related_information: bool,
    pub prepares_renames: bool,
    /// A client that lists its kinds copes with any other. The rest know only those of LSP's first version.
    pub later_symbol_kinds: bool,
    pub later_completion_kinds: bool,
}

impl ClientFeatures {
    /// From the parameters of `initialize`. A value of the wrong type counts as missing.
    pub fn of(params: &Value) -> Self {
        let at = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| at(path).is_array() || *at(path) == true;
        let list = |path: &str| at(path).as_array().into_iter().flatten();
        // They come in the order of the client's preference.
        let hover_format = list("/textDocument/hover/contentFormat").find(|&it| it == "markdown" || it == "plaintext");
        Self {
            status: has("/experimental/pyvStatus"),
            trace_panel: has("/experimental/pyvTracePanel"),
            proof_view: has("/experimental/pyvProofView"),
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            show_document: has("/window/showDocument/support"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                || has("/workspace/workspaceEdit/resourceOperations"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties").any(|it| it == "edit"),
            ignores_version_zero: params["clientInfo"]["name"] == "Neovim",
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            markdown_hovers: hover_format.is_some_and(|it| it == "markdown"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            later_symbol_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet"),
            later_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
        }
    }
}
