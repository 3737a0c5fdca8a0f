//! Why no execution matches a `sat trace`: the first component that cannot be met, and the conditions that stop it.

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Ticks, Transition, print};
use pyv_model::{Call, Component, ComponentKind, Model, TraceQuery};
use pyv_solve::Answer;
use serde::{Deserialize, Serialize};

use crate::ask::Asker;
use crate::block::Block;
use crate::{Report, Settings, Subject, listed};

/// For one block. The verdict is already known, so it is not worth a long wait.
const PATIENCE: Ticks = Ticks::millions(5000);

/// Some execution meets the components before this one, and it is proved that none meets this one too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Obstacle {
    /// An index into the block's components.
    pub component: usize,
    /// A clause that names the step or assertion, and says why it cannot be met.
    pub reason: String,
}

/// Gives each failed `sat trace` of the report its obstacle, if that can be found in time.
pub(crate) fn explain_traces(model: &Model, report: &mut Report, cancel: &Cancel) {
    for finding in report.findings.iter_mut().filter(|it| it.status.fails()) {
        if let Subject::Trace(index) = finding.subject
            && model.traces[index].expects_sat
        {
            let search = Search { system: &model.system, query: &model.traces[index], cancel: cancel.within(PATIENCE) };
            finding.obstacle = search.obstacle();
        }
    }
}

/// About a block that no execution matches. Each method gives `None` if a solver gives up.
struct Search<'a> {
    system: &'a System,
    query: &'a TraceQuery,
    cancel: Cancel,
}

impl Search<'_> {
    fn obstacle(&self) -> Option<Obstacle> {
        // A model that cannot even start has a warning of its own.
        self.is_possible(0, None)?.then_some(())?;
        let (mut possible, mut impossible) = (0, self.query.components.len());
        while possible + 1 < impossible {
            let middle = possible.midpoint(impossible);
            *(if self.is_possible(middle, None)? { &mut possible } else { &mut impossible }) = middle;
        }
        let is_step = |it: &&Component| matches!(it.kind, ComponentKind::AnyTransition | ComponentKind::Calls(_));
        let steps = self.query.components[..possible].iter().filter(is_step).count();
        let reason = match &self.query.components.get(possible)?.kind {
            ComponentKind::Assert(formula) => self.of_assertion(possible, steps, formula),
            ComponentKind::Calls(calls) => {
                let names = calls.iter().map(|it| &it.transition.name).join(" | ");
                let causes = calls.iter().filter_map(|it| self.of_call(possible, it, calls.len() > 1));
                let causes = causes.unique().join(", and ");
                let since = if causes.is_empty() { "" } else { ", since " };
                format!("step {}, `{names}`, cannot be taken{since}{causes}", steps + 1)
            }
            ComponentKind::AssertInit | ComponentKind::AnyTransition => return None,
        };
        Some(Obstacle { component: possible, reason })
    }

    fn of_assertion(&self, before: usize, steps: usize, formula: &Term) -> String {
        let parts = formula.conjuncts();
        let when = if steps == 0 { "at the start".into() } else { format!("after step {steps}") };
        let culprits = (parts.len() > 1).then(|| self.culprits(before, &parts, &ComponentKind::Assert)).flatten();
        let cause = culprits.map(|it| format!(", since {}", self.are_false(&it, ""))).unwrap_or_default();
        format!("the assertion {when} cannot hold{cause}")
    }

    fn of_call(&self, before: usize, call: &Call, is_one_of_several: bool) -> Option<String> {
        let guards = call.transition.body.guards();
        let with_guards_alone = |body: Term| {
            let transition = Transition { name: String::new(), modifies: Vec::new(), body, ..call.transition.clone() };
            ComponentKind::Calls(vec![Call { index: None, transition, arguments: call.arguments.clone() }])
        };
        let owner = if is_one_of_several { format!("`{}`", call.transition.name) } else { "it".into() };
        if self.is_possible(before, Some(with_guards_alone(Term::and(guards.clone()))))? {
            return Some(format!("no next state satisfies {owner}"));
        }
        let culprits = self.culprits(before, &guards, &with_guards_alone)?;
        let noun = if culprits.len() == 1 { "guard" } else { "guards" };
        Some(match is_one_of_several {
            true => format!("the {noun} {}", self.are_false(&culprits, &format!(" of {owner}"))),
            false => format!("its {noun} {}", self.are_false(&culprits, "")),
        })
    }

    /// Of `parts` that cannot all be met as the next component, some that cannot and of which none can be spared.
    fn culprits(&self, before: usize, parts: &[Term], component: &dyn Fn(Term) -> ComponentKind) -> Option<Vec<Term>> {
        let mut needed = parts.to_vec();
        // From the last, so that the one which is blamed is the first that a reader comes to.
        for spare in (0..parts.len()).rev() {
            let others = [&needed[..spare], &needed[spare + 1..]].concat();
            if !others.is_empty() && !self.is_possible(before, Some(component(Term::and(others.clone()))))? {
                needed = others;
            }
        }
        Some(needed)
    }

    fn are_false(&self, formulas: &[Term], whose: &str) -> String {
        let all = listed(formulas.iter().map(|it| format!("`{}`", print(&self.system.signature, it))));
        format!("{all}{whose} {} there", if formulas.len() == 1 { "is false" } else { "cannot hold together" })
    }

    /// Whether some execution meets the first `length` components, and then `next`.
    fn is_possible(&self, length: usize, next: Option<ComponentKind>) -> Option<bool> {
        let next = next.map(|kind| Component { kind, span: self.query.place.span });
        let components = self.query.components[..length].iter().cloned().chain(next).collect();
        let query = TraceQuery { components, ..*self.query };
        let block = Block::new(self.system, &query);
        let (unrolling, asker) = (block.unroll(&self.cancel), Asker::new(Settings::default(), &self.cancel));
        match Answer::if_stopped(&self.cancel)
            .unwrap_or_else(|| unrolling.solve(&Asker { expects_model: true, ..asker }))
        {
            Answer::Sat(_) => Some(true),
            Answer::Unsat(_) => Some(false),
            Answer::Unknown(_) | Answer::Cancelled => None,
        }
    }
}
