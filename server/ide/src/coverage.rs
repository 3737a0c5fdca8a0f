//! What is known of whether each transition can fire: its lens, its run and its warning.

use itertools::Itertools;
use pyv_coverage::{Reach, Target};
use pyv_logic::Trace;
use pyv_model::Diagnostic;

use crate::{Command, Lens, TrackedModel, count};

impl TrackedModel {
    /// One transition for each action, since a front end may make several of one.
    pub(crate) fn actions(&self) -> impl Iterator<Item = usize> {
        let (transitions, failing) = (&self.model.system.transitions, &self.model.roles.failing_transitions);
        (0..transitions.len()).filter(|it| !failing.contains(it)).unique_by(|&it| &transitions[it].name)
    }

    fn reach(&self, transition: usize) -> Option<&Reach> {
        let finding = self.knowledge.coverage.iter().find(|it| it.target == Target::Transition(transition));
        finding.map(|it| &it.reach)
    }

    /// The id and the steps of a run that ends with the transition.
    pub(crate) fn run_to(&self, transition: usize) -> Option<(String, &Trace)> {
        let Reach::Reached(trace) = self.reach(transition)? else { return None };
        Some((format!("run:{}", self.model.system.transitions[transition].name), trace))
    }

    /// Every action has one at all times, so that the text does not jump as answers come.
    pub(crate) fn coverage_lenses(&self) -> Vec<Lens> {
        let lens = |transition: usize| {
            let title = match self.reach(transition) {
                Some(Reach::Reached(trace)) => fires(trace),
                Some(Reach::Never(_)) if self.is_stale => "never fired before the last edit".to_owned(),
                Some(Reach::Never(_)) => "never fires".to_owned(),
                Some(Reach::Undecided) => "no run found that fires it".to_owned(),
                None => "no run known yet".to_owned(),
            };
            let command = self.run_to(transition).map(|(id, _)| Command::ShowCounterexample(id));
            Lens { span: self.model.places.transitions[transition].head, title, command }
        };
        self.actions().map(lens).collect()
    }

    /// Without those that the check has given already.
    pub(crate) fn coverage_warnings(&self, given: &[Diagnostic]) -> Vec<Diagnostic> {
        // Nothing is reachable then, and it is no transition's fault.
        if given.iter().any(|it| it.code == "vacuous") {
            return Vec::new();
        }
        let mut warnings = pyv_coverage::diagnostics(&self.model, &self.knowledge.coverage);
        warnings.retain(|it| given.iter().all(|other| other.code != "dead-transition" || other.span != it.span));
        warnings
    }
}

/// `fires after 3 steps`, of a run whose last step is the transition.
pub(crate) fn fires(run: &Trace) -> String {
    match run.steps.len().saturating_sub(1) {
        0 => "fires from the start".to_owned(),
        steps => format!("fires after {}", count(steps, "step")),
    }
}
