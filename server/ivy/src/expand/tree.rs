//! The full names that a model declares, as a tree: `a.b` is a child of `a`, and `a` of `this`.

use std::collections::BTreeMap;

use pyv_syntax::Span;

use crate::syntax::ast::Section;

pub const ROOT: &str = "this";

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: BTreeMap<String, Node>,
    aliases: BTreeMap<String, String>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub span: Span,
    /// A type and an object may share a name.
    pub kinds: Vec<NodeKind>,
    /// Those that it is declared in directly. What an object in a section declares is in none.
    pub sections: Vec<Section>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Type,
    Object,
    Other,
}

impl Tree {
    pub fn is_in(&self, name: &str, section: Section) -> bool {
        self.nodes.get(name).is_some_and(|it| it.sections.contains(&section))
    }

    pub fn is_object(&self, name: &str) -> bool {
        self.nodes.get(name).is_some_and(|it| it.kinds.contains(&NodeKind::Object))
    }

    /// Whether other isolates are kept from seeing it.
    pub fn is_hidden(&self, name: &str) -> bool {
        last(name) == "impl" || self.is_in_hidden_section(name)
    }

    pub fn is_in_hidden_section(&self, name: &str) -> bool {
        self.is_in(name, Section::Implementation) || self.is_in(name, Section::Private)
    }

    pub fn add_alias(&mut self, name: String, target: &str) {
        let target = self.without_aliases(target);
        self.aliases.insert(name, target);
    }

    pub fn without_aliases(&self, name: &str) -> String {
        let found = prefixes(name).find_map(|prefix| Some((prefix, self.aliases.get(prefix)?)));
        found.map_or_else(|| name.to_owned(), |(prefix, target)| format!("{target}{}", &name[prefix.len()..]))
    }
}

pub fn join(parent: &str, child: &str) -> String {
    if parent == ROOT { child.to_owned() } else { format!("{parent}.{child}") }
}

pub fn parent(name: &str) -> &str {
    name.rsplit_once('.').map_or(ROOT, |it| it.0)
}

pub fn last(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |it| it.1)
}

/// The name, its parent, and so on up to the root.
pub fn lineage(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |it| (*it != ROOT).then(|| parent(it)))
}

/// The lineage without the root, which is not written in a name.
pub fn prefixes(name: &str) -> impl Iterator<Item = &str> {
    lineage(name).take_while(|it| *it != ROOT)
}
