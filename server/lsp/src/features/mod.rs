//! Requests. A handler gets a `File`, converts in, makes one call to `pyv_ide`, and converts out.

pub(crate) mod actions;
pub(crate) mod editing;
pub(crate) mod navigation;
pub(crate) mod open_state;
pub(crate) mod panel;
pub(crate) mod proof;
pub(crate) mod proof_view;
pub(crate) mod tokens;
