//! Which declarations an isolate verifies, and which it sees, by their full names.

use std::collections::BTreeSet;

use crate::expand::tree::{ROOT, join, lineage, parent};
use crate::program::{ActionId, FactId, Isolate, Program};
use crate::syntax::ast::Role;

pub struct Extent<'a> {
    pub program: &'a Program,
    pub isolate: &'a Isolate,
    /// What some isolate verifies. No isolate around it verifies it again.
    pub roots: &'a BTreeSet<&'a str>,
    verified: BTreeSet<String>,
    present: BTreeSet<String>,
}

/// How an isolate comes to a name by walking down from those that it lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Own,
    /// Through `with`, or through an isolate within it.
    Borrowed,
}

impl<'a> Extent<'a> {
    pub fn new(program: &'a Program, isolate: &'a Isolate, roots: &'a BTreeSet<&'a str>) -> Self {
        let mut verified: BTreeSet<String> =
            isolate.verified.iter().flat_map(|it| [it.clone(), join(it, "impl")]).collect();
        let mut present: BTreeSet<String> = verified.iter().chain(&isolate.with).cloned().collect();
        // An isolate sees its own hidden parts, but not those of an isolate within it. Parents sort before children.
        for name in program.tree.nodes.keys().filter(|it| program.tree.is_in_hidden_section(it)) {
            let around = lineage(name).skip(1).find(|it| verified.contains(*it) || roots.contains(it));
            if around.is_some_and(|it| verified.contains(it)) {
                present.insert(name.clone());
                verified.extend((!roots.contains(name.as_str())).then(|| name.clone()));
            }
        }
        Self { program, isolate, roots, verified, present }
    }

    /// Whether `name` is listed, or is within something listed with no wall between.
    fn is_within(name: &str, listed: &BTreeSet<String>, is_wall: impl Fn(&str) -> bool) -> bool {
        lineage(name).find(|it| listed.contains(*it) || is_wall(it)).is_some_and(|it| listed.contains(it))
    }

    pub fn sees(&self, name: &str) -> bool {
        Self::is_within(name, &self.present, |it| self.program.tree.is_hidden(it))
    }

    pub fn verifies(&self, name: &str) -> bool {
        Self::is_within(name, &self.verified, |it| self.program.tree.is_hidden(it) || self.roots.contains(it))
    }

    /// Whether it lists this very name.
    pub fn lists(&self, name: &str) -> bool {
        self.present.contains(name)
    }

    /// An action belongs where its implementation does.
    fn home_of(&self, action: ActionId) -> &str {
        &self.program.actions[self.program.actions[action].implementation().unwrap_or(action)].name
    }

    pub fn sees_action(&self, action: ActionId) -> bool {
        self.sees(self.home_of(action))
    }

    pub fn verifies_action(&self, action: ActionId) -> bool {
        self.verifies(self.home_of(action))
    }

    /// Ivy asks this of monitors and of what they call, and then does not count a name that is itself listed.
    fn is_strictly_within(&self, action: ActionId, listed: &BTreeSet<String>) -> bool {
        let (name, is_hidden) = (self.home_of(action), |it: &str| self.program.tree.is_hidden(it));
        !is_hidden(name) && Self::is_within(parent(name), listed, is_hidden)
    }

    pub fn runs_monitor(&self, monitor: ActionId) -> bool {
        self.is_strictly_within(monitor, &self.present)
    }

    pub fn encloses(&self, action: ActionId) -> bool {
        self.is_strictly_within(action, &self.verified)
    }

    /// The rule by which Ivy picks the invariants to assume. Unlike the others, it can give both relations.
    pub fn is_related(&self, name: &str, relation: Relation) -> bool {
        let path: Vec<&str> = lineage(name).collect();
        let walk_from = |top: &String, mut found: Relation| {
            for below in path[..path.iter().position(|it| it == top)?].iter().rev() {
                if found == Relation::Borrowed && self.program.tree.is_hidden(below) {
                    return None;
                }
                found = if self.roots.contains(below) { Relation::Borrowed } else { found };
            }
            Some(found)
        };
        let own = self.isolate.verified.iter().map(|top| walk_from(top, Relation::Own));
        own.chain(self.isolate.with.iter().map(|top| walk_from(top, Relation::Borrowed))).any(|it| it == Some(relation))
    }

    pub fn facts(&self, role: Role, is_wanted: impl Fn(&str) -> bool) -> Vec<FactId> {
        let facts = self.program.facts.iter().enumerate();
        facts.filter(|(_, it)| it.role == role && is_wanted(&it.label)).map(|(id, _)| id).collect()
    }

    /// Its actions, own or borrowed, that are exported or that an action beyond it calls.
    pub fn entry_points(&self) -> BTreeSet<ActionId> {
        let is_part = |name: &str| self.is_related(name, Relation::Own) || self.is_related(name, Relation::Borrowed);
        let actions = &self.program.actions;
        let from_beyond = actions.iter().filter(|it| !is_part(&it.name)).flat_map(|it| it.calls().map(|call| call.0));
        from_beyond.chain(self.program.exports.iter().copied()).filter(|&it| is_part(&actions[it].name)).collect()
    }

    pub fn is_top(&self) -> bool {
        self.isolate.verified.iter().any(|it| it == ROOT)
    }
}
