//! JSON-RPC over standard input and output.

mod capabilities;
mod input;
mod service;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use service::Service;
use tower_lsp::{ClientSocket, LspService};

use crate::outbox::Outbox;
use crate::server::{Inbox, Server};
use crate::threads;

/// Handlers only wait for the server's thread, so many may be under way.
const CONCURRENT_REQUESTS: usize = 64;
const PIPE_BYTES: usize = 1 << 16;
/// How long the last replies may take once the client has left.
const FAREWELL: Duration = Duration::from_secs(2);

/// Runs the language server until the client says `exit` or closes the pipe.
pub fn serve() -> ExitCode {
    let outcome = tokio::runtime::Builder::new_current_thread().enable_time().build().and_then(|runtime| {
        let outcome = runtime.block_on(run());
        // A read of standard input may be pending, and cannot be cancelled.
        runtime.shutdown_background();
        outcome
    });
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Starts the server's thread. Must be called on the runtime.
fn start() -> io::Result<(LspService<Service>, ClientSocket)> {
    let (sender, messages) = mpsc::channel();
    let inbox = Inbox(sender);
    let (service, socket) = LspService::build(|client| Service { client, inbox: inbox.clone() })
        .custom_method("pyv/activeFile", Service::active_file)
        .custom_method("pyv/proof", Service::proof)
        .custom_method("pyv/simulate", Service::simulate)
        .custom_method("pyv/evaluate", Service::evaluate)
        .custom_method("window/workDoneProgress/cancel", Service::cancel_progress)
        .custom_method(input::MALFORMED, Service::malformed)
        .finish();
    let outbox = Outbox::start(service.inner().client.clone());
    let server = Server::new(inbox.clone(), outbox);
    threads::with_deep_stack().spawn(move || server.run(&messages))?;

    Ok((service, socket))
}

/// Tells whether the client asked for a shutdown before it left.
async fn run() -> io::Result<bool> {
    let (service, socket) = start()?;
    let inbox = service.inner().inbox.clone();
    let (relayed, input) = tokio::io::duplex(PIPE_BYTES);
    let transport = tower_lsp::Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENT_REQUESTS);
    let mut serving = std::pin::pin!(transport.serve(service));
    let was_shut_down = tokio::select! {
        biased;
        was_shut_down = input::relay(tokio::io::stdin(), relayed) => {
            tokio::time::timeout(FAREWELL, serving).await.ok();
            was_shut_down
        }
        () = &mut serving => false,
    };
    tokio::time::timeout(FAREWELL, service::ask(&inbox, service::shut_down)).await.ok();
    Ok(was_shut_down)
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::Error;

    use super::*;

    #[tokio::test]
    async fn a_panic_in_a_handler_is_an_error_reply_and_the_next_request_is_answered() {
        let (service, _socket) = start().unwrap();
        let inbox = &service.inner().inbox;
        assert_eq!(service::ask::<()>(inbox, |_| panic!("a bug")).await, Err(Error::internal_error()));
        assert_eq!(service::ask(inbox, |server| Ok(server.workspace.documents.len())).await, Ok(0));
    }
}
