//! The requests `pyv/simulate` and `pyv/evaluate`, and their answer.

use std::collections::BTreeMap;

use lsp_types::{Range, Url};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::protocol::{Binding, ShowTrace};

/// The `id` of the run, where others have that of a counterexample.
pub(super) const RUN_ID: &str = "run";

/// By the name of the sort. They are as the user typed them, so that a bad one gets a message and no protocol error.
pub(super) type Sizes = BTreeMap<String, Value>;

#[derive(Serialize, Deserialize)]
pub(crate) struct Simulate {
    pub uri: Url,
    /// The state that the action is about. Without it, the last.
    pub state: Option<usize>,
    /// Makes the random choices repeatable.
    pub seed: Option<u64>,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "camelCase")]
pub(crate) enum Action {
    Start {
        #[serde(default)]
        sizes: Sizes,
    },
    /// Starts from a state of the counterexample with this id.
    Resume {
        id: String,
    },
    Look,
    Take {
        transition: usize,
        arguments: Vec<String>,
    },
    Vary,
    Back,
    Random {
        steps: usize,
    },
    Resize {
        sizes: Sizes,
    },
    Insert,
}

#[derive(Deserialize)]
pub(crate) struct Evaluate {
    pub uri: Url,
    pub id: String,
    pub formula: String,
}

/// With only a message, the request was refused and nothing has changed.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<ShownRun>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<Evaluation>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ShownRun {
    pub trace: ShowTrace,
    pub starts_initial: bool,
    pub sizes: Vec<SortSize>,
    pub claims: Vec<ClaimValues>,
    /// The state that the remaining fields are about.
    pub state: usize,
    pub can_vary: bool,
    pub transitions: Vec<Choices>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SortSize {
    pub sort: String,
    pub size: usize,
    pub fixed: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ClaimValues {
    pub name: String,
    pub range: Option<Range>,
    /// One for each state, and `None` where it could not be told.
    pub values: Vec<Option<bool>>,
}

/// What one transition can do from one state.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Choices {
    pub index: usize,
    pub name: String,
    pub range: Option<Range>,
    pub parameters: Vec<Parameter>,
    /// The arguments of each enabled step.
    pub steps: Vec<Vec<String>>,
    pub has_more: bool,
    /// Why there are no steps.
    pub reason: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Parameter {
    pub name: String,
    /// `None` for a number.
    pub values: Option<Vec<String>>,
}

/// A formula in one state.
#[derive(Serialize, Deserialize)]
pub(crate) struct Evaluation {
    /// `None` if it could not be told.
    pub value: Option<bool>,
    pub witness: Vec<Binding>,
    pub facts: Vec<String>,
}
