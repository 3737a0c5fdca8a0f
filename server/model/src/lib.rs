//! Names and sorts: from a syntax tree to a transition system and diagnostics.
