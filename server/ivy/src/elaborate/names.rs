//! Looks up types, and records what each name refers to.

use pyv_logic::Sort;

use crate::expand::scope::{ScopeId, Scopes};
use crate::expand::tree::{Tree, lineage};
use crate::program::Vocabulary;
use crate::report::Report;
use crate::syntax::ast::{Binder, Name, dotted, span_of};

/// One scope of a model.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub scopes: &'a Scopes,
    pub tree: &'a Tree,
    pub scope: ScopeId,
}

impl Names<'_> {
    /// The full name, with aliases followed.
    pub fn resolve(&self, path: &[Name], report: &mut Report) -> String {
        let name = self.scopes.full_name(self.scope, path);
        self.record(path, &name, report);
        self.tree.without_aliases(&name)
    }

    /// Notes the declaration of each name in a path that means `full`.
    pub fn record(&self, path: &[Name], full: &str, report: &mut Report) {
        for (name, prefix) in path.iter().rev().zip(lineage(full)) {
            let binder = self.scopes.binder_of(self.scope, &name.text).filter(|_| name.span == path[0].span);
            let node = self.tree.nodes.get(prefix).or_else(|| self.tree.nodes.get(&self.tree.without_aliases(prefix)));
            binder.or(node.map(|it| it.span)).into_iter().for_each(|it| report.occurs(name.span, it));
        }
    }

    pub fn sort(&self, path: &[Name], vocabulary: &Vocabulary, report: &mut Report) -> Option<Sort> {
        let name = self.resolve(path, report);
        match (vocabulary.type_ids.get(&name), name.as_str()) {
            (Some(&id), _) => Some(Sort::Named(id)),
            (None, "bool") => Some(Sort::Bool),
            (None, "int" | "nat") => {
                let message = format!("`{name}` is no type in Ivy; declare `type t`, and `interpret t -> {name}`");
                report.error("unknown-name", span_of(path), message)
            }
            _ => report.unknown("type", &dotted(path), span_of(path), vocabulary.type_ids.keys().map(String::as_str)),
        }
    }

    /// The type of a binder that must have one.
    pub fn sort_of(&self, binder: &Binder, vocabulary: &Vocabulary, report: &mut Report) -> Option<Sort> {
        let Name { text, span } = &binder.name;
        report.occurs(*span, *span);
        match &binder.sort {
            Some(path) => self.sort(path, vocabulary, report),
            None => report.error("open-sort", *span, format!("`{text}` needs a type, as in `{text}:t`")),
        }
    }

    /// The name and type of a parameter of an object around this scope.
    pub fn parameter(&self, id: usize, vocabulary: &Vocabulary, report: &mut Report) -> Option<(&str, Sort)> {
        let (binder, scope) = &self.scopes.parameters[id];
        Some((&binder.name.text, Self { scope: *scope, ..*self }.sort_of(binder, vocabulary, report)?))
    }

    /// Those of the objects around this scope, and then `own`.
    pub fn parameters(
        &self,
        own: &[Binder],
        vocabulary: &Vocabulary,
        report: &mut Report,
    ) -> Option<Vec<(String, Sort)>> {
        let mut all = Vec::new();
        for &id in &self.scopes.all[self.scope].parameters {
            all.push(self.parameter(id, vocabulary, report).map(|(name, sort)| (name.to_owned(), sort))?);
        }
        for binder in own {
            all.push((binder.name.text.clone(), self.sort_of(binder, vocabulary, report)?));
        }
        Some(all)
    }
}
