//! Transition systems and their executions.

use serde::{Deserialize, Serialize};

use crate::{Mutability, Signature, Structure, SymbolId, Term, Value, Var};

/// Every formula is closed, but for a transition's parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct System {
    pub signature: Signature,
    /// Over immutable symbols.
    pub axioms: Vec<Term>,
    /// The formulas of the derived relations, which hold in every state.
    pub derived: Vec<Term>,
    pub inits: Vec<Term>,
    pub transitions: Vec<Transition>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transition {
    pub name: String,
    pub parameters: Vec<Var>,
    pub modifies: Vec<SymbolId>,
    /// Over states 0 and 1, without the frame.
    pub body: Term,
}

/// A formula about one state that the author has named. The system has it written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub parameters: Vec<Var>,
    pub body: Term,
}

/// A `safety` or `invariant` declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    pub name: Option<String>,
    pub is_safety: bool,
    pub formula: Term,
}

/// States over one universe, with `steps[i]` between `states[i]` and `states[i + 1]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    pub states: Vec<Structure>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// An index into [`System::transitions`].
    pub transition: usize,
    pub arguments: Vec<Value>,
}

impl System {
    /// The axioms, derived relations, initial conditions, transitions and claims.
    pub fn formulas(&self) -> impl Iterator<Item = &Term> {
        let (bodies, claims) = (self.transitions.iter().map(|it| &it.body), self.claims.iter().map(|it| &it.formula));
        self.axioms.iter().chain(&self.derived).chain(&self.inits).chain(bodies).chain(claims)
    }
}

impl Transition {
    /// The mutable symbols that this transition leaves alone.
    pub fn framed<'a>(&'a self, signature: &'a Signature) -> impl Iterator<Item = SymbolId> + 'a {
        (0..signature.symbols.len())
            .filter(|id| signature.symbols[*id].mutability == Mutability::Mutable && !self.modifies.contains(id))
    }

    /// The body and the frame, with the parameters free.
    pub fn framed_body(&self, signature: &Signature) -> Term {
        let frame = self.framed(signature).map(|symbol| Self::unchanged(signature, symbol));
        Term::and(std::iter::once(self.body.clone()).chain(frame))
    }

    /// That `symbol` is the same in states 0 and 1.
    pub fn unchanged(signature: &Signature, symbol: SymbolId) -> Term {
        let vars = signature.variables_for(symbol, 0);
        let at = |state: usize| Term::app(symbol, state, vars.iter().cloned().map(Term::Var).collect());
        let unchanged = at(1).equals(at(0));
        Term::forall(vars, unchanged)
    }
}
