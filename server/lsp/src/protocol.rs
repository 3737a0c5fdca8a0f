//! Our additions to LSP, as `docs/protocol.md` describes them.

use lsp_types::notification::Notification;
use lsp_types::{Position, Range, Url};
use serde::{Deserialize, Serialize};

use crate::features::open_state::OpenState;

pub(crate) const SHOW_COUNTEREXAMPLE: &str = "pyv.showCounterexample";
pub(crate) const INSERT_PROOF: &str = "pyv.insertProof";
pub(crate) const INSERT_TRACE: &str = "pyv.insertTrace";
pub(crate) const CONTINUE: &str = "pyv.continue";
pub(crate) const STOP: &str = "pyv.stop";
pub(crate) const INSERT_ALL_LEMMAS: &str = "pyv.insertAllLemmas";
pub(crate) const INSERT_LEMMA: &str = "pyv.insertLemma";
pub(crate) const INSERT_CONJECTURE: &str = "pyv.insertConjecture";
pub(crate) const REJECT_CANDIDATE: &str = "pyv.rejectCandidate";
pub(crate) const ALLOW_CANDIDATE: &str = "pyv.allowCandidate";
pub(crate) const BLOCK_STATE: &str = "pyv.blockState";
pub(crate) const COMMANDS: [&str; 11] = [
    SHOW_COUNTEREXAMPLE,
    INSERT_PROOF,
    INSERT_TRACE,
    CONTINUE,
    STOP,
    INSERT_ALL_LEMMAS,
    INSERT_LEMMA,
    INSERT_CONJECTURE,
    REJECT_CANDIDATE,
    ALLOW_CANDIDATE,
    BLOCK_STATE,
];
/// Makes the edit of a code action, for a client whose actions can only be commands.
pub(crate) const APPLY_ACTION: &str = "pyv.applyAction";

/// The argument of each of [`COMMANDS`].
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Target {
    pub uri: Option<Url>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub literals: Option<Vec<usize>>,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct ActiveFile {
    pub uri: Option<Url>,
    pub position: Option<Position>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    pub uri: Url,
    pub version: i32,
    pub phase: Phase,
    pub summary: String,
    pub detail: String,
    pub proof_found: bool,
    pub problems: usize,
    pub claims: Vec<ClaimStatus>,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &str = "pyv/status";
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Phase {
    Invalid,
    Checking,
    Inferring,
    Waiting,
    Paused,
    Idle,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClaimStatus {
    pub name: String,
    pub range: Range,
    pub state: ClaimState,
    pub stale: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum ClaimState {
    Proved,
    Unproved,
    False,
    Pending,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ShowTrace {
    pub uri: Url,
    pub version: i32,
    pub id: String,
    pub reveal: bool,
    pub kind: TraceKind,
    pub title: String,
    pub can_insert: bool,
    pub sorts: Vec<SortElements>,
    pub symbols: Vec<Symbol>,
    pub immutable: Vec<Fact>,
    pub states: Vec<State>,
    pub steps: Vec<Step>,
    pub violation: Option<Violation>,
    #[serde(flatten)]
    pub open_state: OpenState,
}

impl Notification for ShowTrace {
    type Params = Self;
    const METHOD: &str = "pyv/showTrace";
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum TraceKind {
    Violation,
    Induction,
    Example,
    /// Only in an answer of the simulator.
    Run,
}

/// The conjunct of a claim that is false in one state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Violation {
    pub state: usize,
    pub conjunct: String,
    pub witness: Vec<Binding>,
    pub facts: Vec<String>,
    /// Those that the conjunct reads.
    pub symbols: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SortElements {
    pub name: String,
    pub elements: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Symbol {
    pub name: String,
    pub arguments: Vec<String>,
    pub result: String,
    pub mutable: bool,
    pub derived: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fact {
    pub symbol: String,
    pub arguments: Vec<String>,
    pub value: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct State {
    pub facts: Vec<Fact>,
    pub blocked_by: Vec<Blocker>,
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Blocker {
    pub formula: String,
    pub name: Option<String>,
    pub witness: Vec<Binding>,
    pub standing: BlockerStanding,
    pub standing_text: String,
    pub range: Option<Range>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum BlockerStanding {
    Proved,
    Bounded,
    Unproved,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    pub transition: String,
    pub arguments: Vec<Binding>,
    pub range: Option<Range>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Binding {
    pub name: String,
    pub value: String,
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn round_trip<N: Notification>(sample: &str) {
        let typed: N::Params = serde_json::from_str(sample).unwrap();
        assert_eq!(serde_json::to_value(typed).unwrap(), serde_json::from_str::<Value>(sample).unwrap());
    }

    #[test]
    fn the_samples_that_the_extension_reads_are_what_we_send() {
        round_trip::<Status>(include_str!("../samples/status.json"));
        round_trip::<ShowTrace>(include_str!("../samples/trace-induction.json"));
        round_trip::<ShowTrace>(include_str!("../samples/trace-violation.json"));
    }
}
