//! Quantified separation of finite structures.
