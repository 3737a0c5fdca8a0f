//! How much text the front end takes. Each limit is far above any real model.

/// The size of a model, in bytes.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// The length of one declaration.
pub const MAX_DECLARATION_TOKENS: usize = 500_000;

/// The depth of an expression as written. A chain of `&` or of `|` is one level, however long.
pub const MAX_NESTING: usize = 200;

/// After this many errors, the rest of a file is not worth a report.
pub const MAX_ERRORS: usize = 200;
