//! tower-lsp's handlers. Each posts to the server's thread before it first waits, which keeps the client's order.

use lsp_types::*;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::{Client, LanguageServer};

use super::capabilities;
use crate::client::ClientFeatures;
use crate::features::actions::{self, DeferredEdit};
use crate::features::proof_view::{self, Proof, ProofOf};
use crate::features::{editing, navigation, proof, tokens};
use crate::file::File;
use crate::plain::inert;
use crate::protocol::ActiveFile;
use crate::server::{Inbox, Server};
use crate::simulator::{self, Answer, Evaluate, Reply, Simulate};

pub(super) struct Service {
    pub client: Client,
    pub inbox: Inbox,
}

/// If `question` panics, the reply is an internal error.
pub(super) async fn ask<T: Send + 'static>(
    inbox: &Inbox,
    question: impl FnOnce(&mut Server) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (reply, answer) = tokio::sync::oneshot::channel();
    inbox.post(move |server| {
        // The client may have cancelled the request by now.
        if !reply.is_closed() {
            reply.send(question(server)).ok();
        }
    });
    answer.await.unwrap_or_else(|_| Err(Error::internal_error())).map_err(for_notification)
}

/// Editors show the message of a failed request, which may quote the user.
fn for_notification(error: Error) -> Error {
    Error { message: inert(&error.message).into(), ..error }
}

pub(super) fn shut_down(server: &mut Server) -> Result<()> {
    server.shut_down();
    Ok(())
}

impl Service {
    async fn read<T: Send + 'static>(&self, uri: Url, feature: impl FnOnce(&File) -> T + Send + 'static) -> Result<T> {
        ask(&self.inbox, move |server| Ok(feature(&server.file(&uri)?))).await
    }

    async fn at<T: Send + 'static>(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        feature: impl FnOnce(&File, usize) -> T + Send + 'static,
    ) -> Result<T> {
        let question = move |server: &mut Server| {
            server.workspace.guess_active(&text_document.uri);
            let file = server.file(&text_document.uri)?;
            Ok(feature(&file, file.text.offset(position)))
        };
        ask(&self.inbox, question).await
    }

    pub async fn active_file(&self, params: ActiveFile) {
        self.inbox.post(|server| server.workspace.set_active(params));
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.inbox.post(move |server| server.cancel_progress(&params.token));
    }

    pub async fn proof(&self, params: ProofOf) -> Result<Proof> {
        self.read(params.uri, proof_view::describe).await
    }

    pub async fn simulate(&self, params: Simulate) -> Result<Answer> {
        self.ask_simulator(params.uri.clone(), simulator::Request::Simulate(params)).await
    }

    pub async fn evaluate(&self, params: Evaluate) -> Result<Answer> {
        self.ask_simulator(params.uri.clone(), simulator::Request::Evaluate(params)).await
    }

    async fn ask_simulator(&self, uri: Url, request: simulator::Request) -> Result<Answer> {
        let asked = uri.clone();
        let pending = ask(&self.inbox, move |server| server.ask_simulator(&asked, request)).await?;
        let Reply { mut answer, insertion, .. } = pending.await.map_err(|_| Error::internal_error())?;
        if let Some((version, edit)) = insertion {
            let outcome = ask(&self.inbox, move |server| Ok(server.insert_run(&uri, version, edit))).await?;
            answer.message = outcome.err().or(answer.message);
        }
        Ok(answer)
    }

    pub async fn malformed(&self, params: Value) -> Result<()> {
        Err(if params["isJson"] == true { Error::invalid_request() } else { Error::parse_error() })
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Service {
    async fn initialize(&self, wrapped: InitializeParams) -> Result<InitializeResult> {
        // As the client sent them: see `input::well_formed`.
        let params = wrapped.initialization_options.unwrap_or_default();
        let client = ClientFeatures::of(&params);
        self.inbox.post(move |server| server.initialize(client, &params["initializationOptions"]));
        let server_info = ServerInfo { name: "pyv".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: capabilities::ours(client), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.inbox.post(Server::ask_for_settings);
    }

    async fn shutdown(&self) -> Result<()> {
        ask(&self.inbox, shut_down).await
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.inbox.post(move |server| match params.settings.get("pyv") {
            Some(section) => server.configure(section),
            None => server.ask_for_settings(),
        });
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.inbox.post(|server| server.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.inbox.post(move |server| server.workspace.change(&params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.inbox.post(move |server| server.workspace.note_saved(&params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.inbox.post(move |server| server.close(&params.text_document.uri));
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        ask(&self.inbox, |server| server.execute(params).map(|()| None)).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.at(params.text_document_position, move |file, offset| editing::rename(file, offset, &params.new_name))
            .await?
            .map_err(for_notification)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, proof::hover).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(params.text_document.uri.clone(), move |file| actions::offer(file, &params)).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(deferred) = DeferredEdit::of(&action)? else { return Ok(action) };
        self.read(deferred.uri.clone(), move |file| actions::resolve(file, action, deferred)).await?
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(params.text_document.uri, proof::code_lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position, editing::completion).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, editing::signature_help).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, editing::prepare_rename).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params.text_document.uri, editing::formatting).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(params.text_document.uri, move |file| editing::inlay_hints(file, params.range)).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(params.text_document_position, move |file, offset| {
            navigation::references(file, offset, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.read(params.text_document.uri, navigation::symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(params.text_document.uri, navigation::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.read(params.text_document.uri, move |file| navigation::selections(file, &params.positions)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.read(params.text_document.uri, tokens::all).await
    }
}
