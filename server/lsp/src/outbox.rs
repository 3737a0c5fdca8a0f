//! Messages to the client, sent in order from any thread without waiting.

use std::pin::Pin;

use lsp_types::notification::{LogMessage, Notification, ShowMessage};
use lsp_types::request::Request;
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp::{Client, jsonrpc};

type Letter = Pin<Box<dyn Future<Output = ()> + Send>>;

#[derive(Clone)]
pub(crate) struct Outbox {
    client: Client,
    letters: UnboundedSender<Letter>,
}

impl Outbox {
    /// Must be called on the runtime.
    pub fn start(client: Client) -> Self {
        let (letters, mut queue) = unbounded_channel::<Letter>();
        tokio::spawn(async move {
            while let Some(letter) = queue.recv().await {
                letter.await;
            }
        });
        Self { client, letters }
    }

    pub fn notify<N: Notification<Params: Send> + 'static>(&self, params: N::Params) {
        let client = self.client.clone();
        self.letters.send(Box::pin(async move { client.send_notification::<N>(params).await })).ok();
    }

    /// `then` gets the answer. It runs on the wire's thread, and so must not wait.
    pub fn request<R: Request<Params: Send, Result: Send> + 'static>(
        &self,
        params: R::Params,
        then: impl FnOnce(jsonrpc::Result<R::Result>) + Send + 'static,
    ) {
        let client = self.client.clone();
        // A task of its own: the answer may take minutes, and tower-lsp panics if the wait is dropped.
        let exchange = async move { then(client.send_request::<R>(params).await) };
        self.letters.send(Box::pin(async move { drop(tokio::spawn(exchange)) })).ok();
    }

    pub fn log(&self, typ: MessageType, message: impl Into<String>) {
        self.notify::<LogMessage>(LogMessageParams { typ, message: message.into() });
    }

    pub fn show(&self, typ: MessageType, message: impl Into<String>) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message: message.into() });
    }
}
