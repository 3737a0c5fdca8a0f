//! Obligations, theorems, traces, `fbii` proofs and bounded model checking.
//!
//! Results are plain data that name declarations by index. Only [`diagnostics`] and
//! [`insert_lemmas`] know places in the text.

mod ask;
mod block;
mod bmc;
mod certificate;
mod certify;
mod claims;
mod diagnostics;
mod epr;
mod fbii;
mod front_end;
mod insert;
mod memo;
mod mypyvy;
mod obligation;
mod obstacle;
mod replay;
mod report;
mod run;
mod sanity;
mod schedule;
mod status;
mod unroll;
mod view;
mod witness;

pub use ask::Support;
pub use block::decide_trace;
pub use bmc::{Bounded, bmc, trace_along};
pub use certificate::{Certificate, OutOfTime, certificates, certificates_of_proof};
pub use certify::{AllProved, Certified, Certifier, Rejection, StepSupport, certify};
pub use diagnostics::{claim_label, diagnostics, listed, warning_diagnostic};
pub use epr::{Edge, Origin, sort_edges};
pub use front_end::FrontEnd;
pub use insert::{Insertion, insert_lemmas, lines_after};
pub use memo::{Answered, Memo, Obligations};
pub use mypyvy::Mypyvy;
pub use obligation::{Obligation, decide, decide_all, obligations};
pub use obstacle::Obstacle;
pub use pyv_solve::{prepare_spare_solver, start_afresh, with_spare_solver};
pub use replay::replay_violation;
pub use report::{ClaimState, Finding, ProvedByFbii, Report, Subject, Warning};
pub use run::{check, check_again};
pub use sanity::beside_vacuity_check;
pub use status::{Settings, Status};
pub use view::{Change, Names, Row, SortView, StepView, SymbolKind, SymbolView, TraceView};
pub use witness::Witness;
