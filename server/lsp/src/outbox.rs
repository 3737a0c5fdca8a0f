//! Messages to the client, sent in order from any thread without waiting.

use std::pin::Pin;

use lsp_types::notification::{LogMessage, Notification, ShowMessage};
use lsp_types::request::{Request, ShowMessageRequest};
use lsp_types::{LogMessageParams, MessageActionItem, MessageType, ShowMessageParams, ShowMessageRequestParams};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp::{Client, jsonrpc};

use crate::plain::inert;

type Letter = Pin<Box<dyn Future<Output = ()> + Send>>;

pub(crate) struct Offer {
    pub message: String,
    pub button: &'static str,
    /// A sentence that says how else to do what the button does.
    pub without_button: &'static str,
}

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
        self.notify::<ShowMessage>(ShowMessageParams { typ, message: inert(&message.into()) });
    }

    /// A message with a button. `on_taken` runs on the wire's thread.
    pub fn offer(&self, typ: MessageType, offer: Offer, on_taken: impl FnOnce() + Send + 'static) {
        let Offer { message, button, without_button } = offer;
        let actions = Some(vec![MessageActionItem { title: button.to_owned(), properties: Default::default() }]);
        let params = ShowMessageRequestParams { typ, message: inert(&message), actions };
        let outbox = self.clone();
        self.request::<ShowMessageRequest>(params, move |answer| match answer {
            Ok(Some(_)) => on_taken(),
            Ok(None) => {}
            // No capability says whether a client can ask its user. Helix answers with an error.
            Err(_) => outbox.show(typ, format!("{message} {without_button}")),
        });
    }
}
