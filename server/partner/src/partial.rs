//! Claims and lemmas that are inductive together, and what each rests on.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_check::Certified;
use serde::{Deserialize, Serialize};

/// A formula of a proof.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Member {
    /// An index into the system's claims.
    Claim(usize),
    /// In the front end's syntax.
    Lemma(String),
}

/// The other formulas without which the solver did not show that `transition` keeps one true.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Need {
    pub transition: usize,
    pub premises: Vec<Member>,
}

/// Every premise of a member is a member.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PartialProof(pub(crate) Vec<(Member, Vec<Need>)>);

impl Need {
    /// From the indices into `members` that a proof of `goal` used. `None` if it needs no formula but itself.
    pub fn new(goal: &Member, transition: usize, used: &[usize], members: &[Member]) -> Option<Self> {
        let premises = used.iter().map(|&it| &members[it]).filter(|it| *it != goal).cloned().collect_vec();
        (!premises.is_empty()).then_some(Self { transition, premises })
    }
}

impl From<&Certified> for PartialProof {
    fn from(proof: &Certified) -> Self {
        let claims = proof.claims().iter().copied().map(Member::Claim);
        let members = claims.chain(proof.lemmas().iter().cloned().map(Member::Lemma)).collect_vec();
        let with_needs = members.iter().zip(proof.supports()).map(|(member, steps)| {
            (
                member.clone(),
                steps.iter().filter_map(|it| Need::new(member, it.transition, &it.premises, &members)).collect(),
            )
        });
        Self(with_needs.collect())
    }
}

impl PartialProof {
    pub fn claims(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|(member, _)| if let Member::Claim(it) = member { Some(*it) } else { None })
    }

    pub fn lemmas(&self) -> impl Iterator<Item = &String> {
        self.0.iter().filter_map(|(member, _)| if let Member::Lemma(it) = member { Some(it) } else { None })
    }

    /// `None` unless it is a member.
    pub fn needs(&self, member: &Member) -> Option<&[Need]> {
        self.0.iter().find(|it| it.0 == *member).map(|it| &it.1[..])
    }

    pub fn proves(&self, claim: usize) -> bool {
        self.needs(&Member::Claim(claim)).is_some()
    }

    /// Inductive invariants are closed under conjunction.
    pub fn extend(&mut self, other: Self) {
        let known: BTreeSet<Member> = self.0.iter().map(|it| it.0.clone()).collect();
        self.0.extend(other.0.into_iter().filter(|it| !known.contains(&it.0)));
    }

    /// The lemma and all those that it rests on, through claims too, in the order of the proof.
    pub fn lemma_with_supports(&self, lemma: &str) -> Vec<String> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![Member::Lemma(lemma.to_owned())]);
        while let Some(member) = waiting.pop() {
            if !found.contains(&member) {
                waiting.extend(self.needs(&member).into_iter().flatten().flat_map(|it| &it.premises).cloned());
                found.insert(member);
            }
        }
        self.lemmas().filter(|it| found.contains(&Member::Lemma(it.to_string()))).cloned().collect()
    }
}
