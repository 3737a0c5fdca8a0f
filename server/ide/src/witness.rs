//! Why a formula is false of a state. The command line says the same, so it is worked out in `pyv-check`.

pub use pyv_check::Witness;
