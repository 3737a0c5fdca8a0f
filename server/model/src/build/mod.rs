//! Assembles the model of a file that has no error.

mod proof;
mod trace;

use std::sync::Arc;

use pyv_logic::{Claim, System, Term, Transition, Var};
use pyv_syntax::ast::{Declaration, DeclarationKind, File, Role};
use pyv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::check::Checked;
use crate::expand::{expand, fuel};
use crate::resolved::{Body, BodyId};
use crate::scope::Scope;
use crate::{Model, Place, Places, Roles, Theorem};

/// Only expansion can fail here. It stops at the first limit that it passes.
type Built<T> = Result<T, Box<Diagnostic>>;

struct Builder<'a> {
    file: &'a File,
    scope: &'a Scope,
    checked: &'a Checked,
    fuel: usize,
    /// The index of each transition, by that of its declaration.
    transitions: FxHashMap<usize, usize>,
}

pub(crate) fn build(text: &str, file: &File, scope: &Arc<Scope>, checked: &Checked) -> Built<Model> {
    let mut builder = Builder { file, scope, checked, fuel: fuel(text), transitions: FxHashMap::default() };
    let mut model = Model {
        system: System { signature: scope.signature.clone(), ..System::default() },
        places: Places::default(),
        roles: Roles::default(),
        theorems: Vec::new(),
        traces: Vec::new(),
        proofs: Vec::new(),
        names: scope.globals.iter().map(|it| it.name.clone()).collect(),
        scope: Arc::clone(scope),
    };
    for (index, declaration) in file.declarations.iter().enumerate() {
        builder.add(index, declaration, &mut model)?;
    }
    for (index, declaration) in file.declarations.iter().enumerate() {
        match &declaration.kind {
            DeclarationKind::Trace { expects_sat, .. } => model.traces.push(builder.trace(index, *expects_sat)?),
            DeclarationKind::Fbii(steps) => model.proofs.push(builder.proof(index, steps)?),
            _ => {}
        }
    }
    Ok(model)
}

impl Builder<'_> {
    fn add(&mut self, index: usize, declaration: &Declaration, model: &mut Model) -> Built<()> {
        let (system, places, place) = (&mut model.system, &mut model.places, self.place(index));
        match &declaration.kind {
            DeclarationKind::Sort(_) => places.sorts.push(place),
            DeclarationKind::Symbol(symbol) => {
                places.symbols.push(place);
                if symbol.derived.is_some() {
                    system.derived.push(self.declared(index, place.head)?.1);
                    places.derived.push(place);
                }
            }
            DeclarationKind::Definition(it) if it.is_transition => {
                self.transitions.insert(index, system.transitions.len());
                system.transitions.push(self.transition(index, place.head)?);
                places.transitions.push(place);
            }
            DeclarationKind::Formula(it) => {
                let (name, formula) = (self.name(index), self.declared(index, place.head)?.1);
                match it.role {
                    Role::Axiom => {
                        system.axioms.push(formula);
                        places.axioms.push(place);
                    }
                    Role::Init => {
                        system.inits.push(formula);
                        places.inits.push(place);
                    }
                    Role::Safety | Role::Invariant => {
                        system.claims.push(Claim { name, is_safety: it.role == Role::Safety, formula });
                        places.claims.push(place);
                    }
                    Role::Theorem { states } => model.theorems.push(Theorem { name, states, formula, place }),
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn place(&self, index: usize) -> Place {
        let declaration = &self.file.declarations[index];
        Place { span: declaration.span, head: declaration.head }
    }

    fn name(&self, index: usize) -> Option<String> {
        self.file.declarations[index].name.as_ref().map(|name| name.text.clone())
    }

    fn expand(&mut self, body: &Body, place: Span) -> Built<(Vec<Var>, Term)> {
        expand(self.scope, body, &mut self.fuel).map_err(|failure| Box::new(failure.at(place)))
    }

    fn declared(&mut self, id: BodyId, place: Span) -> Built<(Vec<Var>, Term)> {
        let body = self.scope.bodies[id].as_ref().expect("in a file without errors, every body has been checked");
        self.expand(body, place)
    }

    fn transition(&mut self, index: usize, place: Span) -> Built<Transition> {
        let (parameters, body) = self.declared(index, place)?;
        let mut modifies = self.checked.modifies.get(&index).cloned().unwrap_or_default();
        let mut seen = rustc_hash::FxHashSet::default();
        modifies.retain(|&symbol| seen.insert(symbol));
        Ok(Transition { name: self.name(index).unwrap_or_default(), parameters, modifies, body })
    }
}
