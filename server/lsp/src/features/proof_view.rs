//! The answer to `pyv/proof`, which fills the Proof view.

use lsp_types::notification::Notification;
use lsp_types::{Range, Url};
use pyv_ide::EntryKind;
use pyv_partner::Member;
use serde::{Deserialize, Serialize};

use crate::file::File;
use crate::protocol::ClaimState;
use crate::publish::claim_status;

/// The parameter of the request, and the notification that its answer may have changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProofOf {
    pub uri: Url,
}

impl Notification for ProofOf {
    type Params = Self;
    const METHOD: &str = "pyv/proofChanged";
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Proof {
    pub uri: Url,
    pub version: i32,
    pub stale: bool,
    pub claims: Vec<Claim>,
    pub lemmas: Vec<Entry>,
    pub candidates: Vec<Entry>,
    pub rejected: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub name: Option<String>,
    pub range: Range,
    pub state: ClaimState,
    #[serde(flatten)]
    pub entry: Entry,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub key: String,
    pub formula: String,
    pub standing: String,
    pub needs: Vec<Need>,
    pub open: Option<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Need {
    pub transition: String,
    /// The keys of other entries.
    pub premises: Vec<String>,
}

/// To a counterexample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub id: String,
    pub title: String,
}

pub(crate) fn describe(file: &File) -> Proof {
    let mut proof = Proof {
        uri: file.document.uri.clone(),
        version: file.document.version,
        stale: file.snapshot.fresh().is_none(),
        claims: Vec::new(),
        lemmas: Vec::new(),
        candidates: Vec::new(),
        rejected: file.document.warm.rejected.clone(),
    };
    for pyv_ide::Entry { member, kind, formula, standing, needs, open } in file.snapshot.proof_entries() {
        let need = |(transition, premises): (String, Vec<Member>)| Need {
            transition,
            premises: premises.iter().map(key).collect(),
        };
        let (needs, open) = (needs.into_iter().map(need).collect(), open.map(|(id, title)| Link { id, title }));
        let entry = Entry { key: key(&member), formula, standing, needs, open };
        match kind {
            EntryKind::Claim(mark) => {
                let status = claim_status(file, mark);
                proof.claims.push(Claim {
                    name: mark.tracked.model.system.claims[mark.claim].name.clone(),
                    range: status.range,
                    state: status.state,
                    entry,
                });
            }
            EntryKind::Lemma => proof.lemmas.push(entry),
            EntryKind::Candidate => proof.candidates.push(entry),
        }
    }
    proof
}

fn key(member: &Member) -> String {
    match member {
        Member::Claim(claim) => format!("claim:{claim}"),
        Member::Lemma(text) => format!("lemma:{text}"),
    }
}
