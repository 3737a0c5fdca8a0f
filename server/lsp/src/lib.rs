//! The language server: documents, scheduling and the wire.
