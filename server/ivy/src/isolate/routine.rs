//! What runs when an action is called, and which of its assertions an isolate assumes and which it guarantees.

use super::extent::Extent;
use crate::program::ActionId;
use crate::syntax::ast::{CheckKind, MonitorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caller {
    /// Code that the isolate verifies, which must meet what the action requires.
    Inside,
    /// The environment, or another isolate, which is trusted to.
    Outside,
}

/// One body: a monitor, or the action's implementation.
#[derive(Clone, Copy)]
pub struct Part {
    pub code: ActionId,
    assumed: Assumed,
    calls: Calls,
}

#[derive(Clone, Copy, Default)]
struct Assumed {
    asserts: bool,
    requires: bool,
    ensures: bool,
}

/// As whom a part makes its own calls.
#[derive(Clone, Copy)]
enum Calls {
    As(Caller),
    /// As an outsider to the actions that the isolate verifies.
    Entering,
}

pub enum Step {
    Run(Part),
    /// The implementation is out of sight. It may give any results, and changes nothing else that is in sight.
    Unseen,
}

impl Part {
    pub fn assumes(&self, kind: CheckKind) -> bool {
        match kind {
            CheckKind::Assume => true,
            CheckKind::Assert => self.assumed.asserts,
            CheckKind::Require => self.assumed.requires,
            CheckKind::Ensure => self.assumed.ensures,
        }
    }

    pub fn caller_of(&self, callee: ActionId, extent: &Extent) -> Caller {
        match self.calls {
            Calls::As(caller) => caller,
            Calls::Entering if extent.encloses(callee) => Caller::Outside,
            Calls::Entering => Caller::Inside,
        }
    }
}

impl Extent<'_> {
    /// The `before` monitors in sight, the implementation, and the `after` monitors in sight.
    pub fn routine(&self, action: ActionId, caller: Caller) -> Vec<Step> {
        let monitors = |wanted: MonitorKind| {
            let of_kind = self.program.actions[action].monitors.iter().filter(move |it| it.0 == wanted);
            of_kind
                .filter(|it| self.runs_monitor(it.1))
                .map(|&(kind, code)| Step::Run(self.monitor(action, caller, kind, code)))
        };
        monitors(MonitorKind::Before)
            .chain([self.implementation(action, caller)])
            .chain(monitors(MonitorKind::After))
            .collect()
    }

    fn implementation(&self, action: ActionId, caller: Caller) -> Step {
        if !self.sees_action(action) {
            return Step::Unseen;
        }
        let is_foreign = !self.verifies_action(action);
        Step::Run(Part {
            code: self.program.actions[action].implementation().unwrap_or(action),
            assumed: Assumed { asserts: is_foreign, ensures: is_foreign, requires: caller == Caller::Outside },
            calls: Calls::As(if is_foreign { Caller::Outside } else { Caller::Inside }),
        })
    }

    /// An `assert` counts as a `require` before the action, and as an `ensure` after it.
    fn monitor(&self, action: ActionId, caller: Caller, kind: MonitorKind, code: ActionId) -> Part {
        let (is_seen, is_after) = (self.sees_action(action), kind == MonitorKind::After);
        let assumed = match (caller, is_seen && self.verifies_action(action)) {
            (Caller::Inside, true) => Assumed::default(),
            (Caller::Inside, false) => {
                Assumed { asserts: is_after, requires: false, ensures: !self.verifies_action(code) }
            }
            (Caller::Outside, true) => Assumed { asserts: !is_after, requires: true, ensures: false },
            (Caller::Outside, false) => Assumed { asserts: true, requires: true, ensures: true },
        };
        let stays_inside = caller == Caller::Inside && (is_seen || !is_after && self.encloses(code));
        Part { code, assumed, calls: if stays_inside { Calls::As(Caller::Inside) } else { Calls::Entering } }
    }
}
