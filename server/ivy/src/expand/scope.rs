//! What a name means where it is written.
//!
//! As in Ivy, a name that an object declares means that member throughout the object, and a name that a module
//! neither declares nor takes as a parameter means what it does where the module is instantiated.

use pyv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{ROOT, join};
use crate::syntax::ast::{Binder, Name, Path};

/// An index into [`Scopes::all`].
pub type ScopeId = usize;
/// An index into [`Scopes::parameters`].
pub type ParameterId = usize;

pub const TOP: ScopeId = 0;

pub struct Scopes {
    pub all: Vec<Scope>,
    /// Those of objects and instances, each with the scope in which its type is written.
    pub parameters: Vec<(Binder, ScopeId)>,
}

#[derive(Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    /// The full name of the object that its declarations are members of.
    pub object: String,
    /// The scope of that object: this one, unless it is an instance without a name.
    pub owner: ScopeId,
    pub members: FxHashSet<String>,
    /// What its module's or object's parameters stand for, each with its place.
    pub bindings: FxHashMap<String, (Binding, Span)>,
    /// Of this object and those around it, the outermost first. Each member takes them as its first arguments.
    pub parameters: Vec<ParameterId>,
    pub included: Vec<String>,
}

pub enum Binding {
    /// Written in the parent scope.
    Argument(Path),
    Parameter(ParameterId),
}

pub enum Meaning<'a> {
    /// A full name, which need not be declared.
    Global { name: String, parameters: &'a [ParameterId] },
    /// With the names after it, which are members of its type.
    Parameter(ParameterId, Vec<String>),
}

impl Default for Scopes {
    fn default() -> Self {
        Self { all: vec![Scope { object: ROOT.to_owned(), ..Scope::default() }], parameters: Vec::new() }
    }
}

impl Scopes {
    pub fn chain(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self.all[scope]), |it| Some(&self.all[it.parent?]))
    }

    pub fn resolve(&self, scope: ScopeId, path: &[Name]) -> Meaning<'_> {
        let mut names: Vec<&str> = path.iter().map(|it| it.text.as_str()).collect();
        for (scope, id) in self.chain(scope).zip(std::iter::successors(Some(scope), |&it| self.all[it].parent)) {
            if let [ROOT, _, ..] = names[..] {
                names.remove(0);
            }
            match scope.bindings.get(names[0]) {
                Some((Binding::Argument(argument), _)) => {
                    names.splice(..1, argument.iter().map(|it| it.text.as_str()));
                }
                Some((Binding::Parameter(parameter), _)) => {
                    return Meaning::Parameter(*parameter, names[1..].iter().map(|it| (*it).to_owned()).collect());
                }
                None if names[0] == ROOT && scope.owner == id => {
                    return Meaning::Global { name: scope.object.clone(), parameters: &scope.parameters };
                }
                None if scope.members.contains(names[0]) => {
                    return Meaning::Global {
                        name: join(&scope.object, &names.join(".")),
                        parameters: &scope.parameters,
                    };
                }
                None => {}
            }
        }
        Meaning::Global { name: names.join("."), parameters: &[] }
    }

    /// The full name of a type, a module, an object or an action. A parameter gives its own, which nothing declares.
    pub fn full_name(&self, scope: ScopeId, path: &[Name]) -> String {
        match self.resolve(scope, path) {
            Meaning::Global { name, .. } => name,
            Meaning::Parameter(parameter, _) => format!("({})", self.parameters[parameter].0.name.text),
        }
    }

    /// The parameter of a module or an object that a path starts with.
    pub fn binder_of(&self, scope: ScopeId, first: &str) -> Option<Span> {
        let scope = self.chain(scope).find(|it| it.bindings.contains_key(first) || it.members.contains(first))?;
        Some(scope.bindings.get(first)?.1)
    }
}
