//! What the claims and transitions of a model stand for, where a front end made them of something else.

use crate::Model;

/// Empty for a model in mypyvy's language, where each is what it seems.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Roles {
    /// One for each claim.
    pub claims: Vec<ClaimRole>,
    /// Those that are a run which ends at a false assertion. In a correct model they may well never fire.
    pub failing_transitions: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClaimRole {
    pub kind: ClaimKind,
    /// Other claims that the axioms and transitions take for granted. It is not proved unless they are.
    pub assumes: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Safety,
    Invariant,
    /// It must follow from the axioms.
    Property,
    /// That no run ends at it.
    Assertion,
}

impl ClaimKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Safety => "safety property",
            Self::Invariant => "invariant",
            Self::Property => "property",
            Self::Assertion => "assertion",
        }
    }

    /// What stands between the claim and a transition that breaks it.
    pub fn broken_by(self) -> &'static str {
        if self == Self::Assertion { "may fail in" } else { "is not preserved by" }
    }
}

impl Model {
    pub fn claim_kind(&self, claim: usize) -> ClaimKind {
        match self.roles.claims.get(claim) {
            Some(role) => role.kind,
            None if self.system.claims[claim].is_safety => ClaimKind::Safety,
            None => ClaimKind::Invariant,
        }
    }
}
