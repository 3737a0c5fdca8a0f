//! The features that need no solver. Each works in a file with errors, and speaks in byte offsets.

mod completion;
mod cursor;
mod describe;
mod folding;
#[cfg(test)]
mod fuzz;
mod hover;
mod inlay_hints;
mod reasons;
mod references;
mod rename;
mod selection;
mod semantic_tokens;
mod signature_help;
mod symbols;
#[cfg(test)]
mod tests;

pub use completion::{Completion, CompletionKind, completions};
pub use describe::Kind;
pub use folding::{Fold, folding_ranges};
pub use hover::{Hover, hover};
pub use inlay_hints::{InlayHint, inlay_hints};
pub use reasons::{Reasons, why_false};
pub use references::{Reference, definition, references};
pub use rename::{prepare_rename, rename};
pub use selection::selection_ranges;
pub use semantic_tokens::{SemanticToken, semantic_tokens};
pub use signature_help::{SignatureHelp, signature_help};
pub use symbols::{DocumentSymbol, document_symbols};
