//! Obligations, theorems, traces and bounded model checking.
