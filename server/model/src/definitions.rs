//! The definitions that a lemma could call.

use pyv_logic::Definition;

use crate::Model;
use crate::expand::expand;
use crate::names::{Global, GlobalKind};

/// One that expands to more nodes than this would cost more to keep track of than it could save.
const MOST_NODES: usize = 2000;

impl Model {
    /// Those about at most one state, in the order of the file.
    pub fn definitions(&self) -> Vec<Definition> {
        let definition = |global: &Global| {
            matches!(global.kind, GlobalKind::Definition { states: 0 | 1 }).then_some(())?;
            let body = self.scope.bodies[global.declaration].as_ref()?;
            let mut fuel = MOST_NODES;
            let (parameters, body) = expand(&self.scope, body, &mut fuel).ok()?;
            Some(Definition { name: global.name.clone(), parameters, body })
        };
        self.scope.globals.iter().filter_map(definition).collect()
    }
}
