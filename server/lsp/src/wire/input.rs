//! Passes on only well-formed messages, because tower-lsp stops reading at the first that is not.

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tower_lsp::jsonrpc::{Id, Request, Response};

/// The request that stands in for a malformed message, so that it gets its error reply.
pub(super) const MALFORMED: &str = "pyv/malformed";

/// Returns at `exit` or at the end of the input, and tells whether a `shutdown` came first.
pub(super) async fn relay(input: impl AsyncRead + Unpin, mut output: impl AsyncWrite + Unpin) -> bool {
    let (mut input, mut was_shut_down) = (BufReader::new(input), false);
    while let Some(body) = read_frame(&mut input).await {
        let message = well_formed(&body);
        if message["method"] == "exit" {
            break;
        }
        was_shut_down |= message["method"] == "shutdown";
        let text = message.to_string();
        if output.write_all(format!("Content-Length: {}\r\n\r\n{text}", text.len()).as_bytes()).await.is_err() {
            break;
        }
    }
    was_shut_down
}

/// Anything before a header with a length is skipped.
async fn read_frame(input: &mut (impl AsyncBufRead + Unpin)) -> Option<Vec<u8>> {
    let mut length: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).await.ok().filter(|read| *read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                input.take(length).read_to_end(&mut body).await.ok()?;
                return Some(body);
            }
            _ => {}
        }
    }
}

fn well_formed(body: &[u8]) -> Value {
    let stand_in =
        |id: Id, is_json: bool| json!({"jsonrpc": "2.0", "id": id, "method": MALFORMED, "params": {"isJson": is_json}});
    let text = String::from_utf8_lossy(body);
    let parsed =
        serde_json::from_str::<Value>(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok(mut message) = parsed else { return stand_in(Id::Null, false) };
    let is_valid = match message.get("method") {
        Some(_) => Request::deserialize(&message).is_ok(),
        None => Response::deserialize(&message).is_ok(),
    };
    if !is_valid || !message.is_object() {
        return stand_in(Id::deserialize(&message["id"]).unwrap_or(Id::Null), true);
    }
    // Some clients send null or `{}` here, which tower-lsp refuses.
    if message["method"] == "shutdown" {
        message.as_object_mut().and_then(|fields| fields.remove("params"));
    }
    // tower-lsp refuses the whole request for one field that it cannot read, such as an empty `rootUri` or a `trace`
    // from a later LSP. So the real parameters go in the one field that may hold anything.
    if message["method"] == "initialize" {
        message["params"] = json!({"capabilities": {}, "initializationOptions": message["params"].take()});
    }
    message
}

/// A JavaScript string may hold half of a surrogate pair. To drop such an edit would put our text
/// out of step with the client's, so it becomes U+FFFD, which is as long.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(start) = rest.find('\\') {
        mended.push_str(&rest[..start]);
        rest = &rest[start..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_surrogate_pair_keeps_its_length() {
        let message = well_formed(br#"{"jsonrpc": "2.0", "method": "m", "params": ["\ud83d\ude00 \ud83d \\ud83d"]}"#);
        assert_eq!(message["params"][0], "😀 \u{fffd} \\ud83d");
    }
}
