//! What a file without errors means, and where in the text each part of it stands.

use std::collections::BTreeSet;
use std::sync::Arc;

use pyv_logic::{Signature, SymbolId, System, Term, Transition, Var};
use pyv_syntax::Span;

use crate::Roles;
use crate::scope::Scope;

#[derive(Clone, Debug)]
pub struct Model {
    pub system: System,
    pub places: Places,
    pub roles: Roles,
    pub theorems: Vec<Theorem>,
    pub traces: Vec<TraceQuery>,
    pub proofs: Vec<FbiiProof>,
    /// Every global name but those of sorts. A new variable or formula must keep clear of them.
    pub names: BTreeSet<String>,
    pub(crate) scope: Arc<Scope>,
}

impl Model {
    /// What another front end makes of a file. It has no scope in which to read a formula of mypyvy.
    pub fn of_other_language(system: System, places: Places, roles: Roles) -> Self {
        let (theorems, traces, proofs, names, scope) = Default::default();
        Self { system, places, roles, theorems, traces, proofs, names, scope }
    }
}

/// Where a declaration stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// From its first keyword to its last token.
    pub span: Span,
    /// Its keywords and its name, if it has one: the part to underline.
    pub head: Span,
}

/// Each list runs parallel to the one of the same name in [`System`] or its signature, in the order of the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Places {
    pub sorts: Vec<Place>,
    pub symbols: Vec<Place>,
    pub axioms: Vec<Place>,
    pub derived: Vec<Place>,
    pub inits: Vec<Place>,
    pub transitions: Vec<Place>,
    pub claims: Vec<Place>,
}

/// Holds if the axioms, and the derived relations in each of its states, imply the formula. With no state, the axioms must.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Theorem {
    pub name: Option<String>,
    /// 0, 1 or 2.
    pub states: usize,
    pub formula: Term,
    pub place: Place,
}

/// A `sat trace` or an `unsat trace`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceQuery {
    pub expects_sat: bool,
    /// Whether the first state is initial: the trace begins with a step, or has an `assert init`.
    pub starts_initial: bool,
    pub components: Vec<Component>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub kind: ComponentKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ComponentKind {
    /// A closed formula over state 0, to be read in the state that the trace has reached.
    Assert(Term),
    /// Only before the first step.
    AssertInit,
    /// A step of any transition, or one that changes nothing.
    AnyTransition,
    /// A step of one of these.
    Calls(Vec<Call>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// An index into [`System::transitions`], or `None` if a definition is called.
    pub index: Option<usize>,
    /// What is called. A definition is framed here just as a transition is.
    pub transition: Transition,
    /// One for each parameter: a closed term over state 0, read before the step, or `None` for any value.
    pub arguments: Vec<Option<Term>>,
}

/// A forward-backward proof that the `safety` claims hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FbiiProof {
    /// The system's signature, followed by the symbols of each [`Prophecy`].
    pub signature: Signature,
    pub steps: Vec<FbiiStep>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FbiiStep {
    pub direction: Direction,
    pub name: Option<String>,
    /// The parameters of this step's prophecy are free in them. Those of earlier steps appear as constants.
    pub invariants: Vec<Formula>,
    pub prophecy: Option<Prophecy>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prophecy {
    pub parameters: Vec<Var>,
    /// The immutable constant that stands for each parameter once the step is done.
    pub constants: Vec<SymbolId>,
    /// This step's `__M_P`, over the parameters' sorts. It is marked as derived, so that no transition frames it.
    pub viable: SymbolId,
    /// The `by` block, or the default without one: closed, with heuristics and `__INV_P` expanded.
    pub invariants: Vec<Formula>,
}

/// A one-state formula of a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub name: Option<String>,
    pub term: Term,
    pub place: Place,
}
