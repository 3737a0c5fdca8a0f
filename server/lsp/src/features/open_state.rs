//! What the trace panel gets of an open step: the facts to pick from, and what came of blocking some.

use pyv_ide::{BlockReport, Counterexample};
use serde::{Deserialize, Serialize};

use super::proof_view::Link;
use crate::file::File;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OpenState {
    pub open: bool,
    pub literals: Vec<Literal>,
    pub blocking: Option<Blocking>,
    pub others: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Literal {
    pub text: String,
    pub marked: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Blocking {
    pub state: BlockingState,
    pub message: String,
    pub formula: Option<String>,
    pub id: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum BlockingState {
    Searching,
    Lemma,
    Reached,
    Failed,
}

pub(super) fn of(file: &File, example: &Counterexample) -> OpenState {
    let blocking = example.block_report().map(|report| {
        let (state, message, formula, id) = match report {
            BlockReport::Searching(message) => (BlockingState::Searching, message, None, None),
            BlockReport::Lemma(message, formula) => (BlockingState::Lemma, message, Some(formula), None),
            BlockReport::Reached(message, id) => (BlockingState::Reached, message, None, Some(id)),
            BlockReport::Failed(message) => (BlockingState::Failed, message, None, None),
        };
        Blocking { state, message, formula, id }
    });
    OpenState {
        open: example.open.is_some(),
        literals: example.literals().into_iter().map(|it| Literal { text: it.text, marked: it.is_marked }).collect(),
        blocking,
        others: file.snapshot.alternatives(example).into_iter().map(|(id, title)| Link { id, title }).collect(),
    }
}
