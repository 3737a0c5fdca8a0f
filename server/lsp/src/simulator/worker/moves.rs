//! What each action of `pyv/simulate` does to the run.

use fastrand::Rng;
use lsp_types::TextEdit;
use pyv_front::Language;
use pyv_logic::{Cancel, Step, Structure, Trace};

use super::loaded::{Adopted, Loaded};
use super::{input, show};
use crate::commands::Excuse;
use crate::simulator::messages::{Reply, Run, Source};
use crate::simulator::protocol::{Action, Answer, Simulate, Sizes};
use crate::text::Text;

pub(super) const NO_RUN: &str = "There is no run of this model yet. Start one.";
/// The whole run is sent with each answer, so each step makes the next a little slower.
const MOST_STEPS: usize = 300;

pub(super) fn simulate(
    slot: &mut Option<Loaded>,
    request: &Simulate,
    version: i32,
    present: Option<Source>,
    mut run: Option<Run>,
    cancel: &Cancel,
) -> Result<Reply, Excuse> {
    if let (Action::Resume { .. }, Some(Run { source, trace })) = (&request.action, &mut run) {
        let loaded = Loaded::load(slot, source)?;
        let last = state_index(trace, request.state)?;
        *trace = loaded.simulator.resume(trace, last, cancel).map_err(|it| loaded.words().no_first_state(&it))?;
    }
    let is_present = present.is_some();
    let source = present.or_else(|| Some(run.as_ref()?.source.clone()));
    let loaded = Loaded::load(slot, &source.ok_or("The model has errors. Correct them, and then simulate it.")?)?;
    let mut random = request.seed.map_or_else(Rng::new, Rng::with_seed);
    let Adopted { trace, shortfall } = match &request.action {
        Action::Start { sizes } => start(loaded, sizes, &mut random, cancel)?,
        _ => loaded.adopt(run.ok_or(NO_RUN)?, cancel)?,
    };

    let last = trace.states.len() - 1;
    let state = match request.action {
        Action::Start { .. } | Action::Resume { .. } | Action::Back => last,
        Action::Look | Action::Insert | Action::Resize { .. } => request.state.map_or(last, |it| it.min(last)),
        Action::Take { .. } | Action::Vary | Action::Random { .. } => state_index(&trace, request.state)?,
    };
    let mut it = Move { loaded, trace, state, random, cancel };
    let (mut insertion, is_whole) = (None, shortfall.is_none());
    let message = match &request.action {
        Action::Start { .. } | Action::Resume { .. } => shortfall,
        Action::Look => shortfall.map(|it| it + " The rest of the run comes back if an edit allows it again."),
        Action::Take { transition, arguments } => it.take(*transition, arguments).map(|()| None)?,
        Action::Vary => it.vary().map(|()| None)?,
        Action::Back => it.go_back().map(|()| None)?,
        Action::Random { steps } => it.walk(*steps)?,
        Action::Resize { sizes } => it.resize(sizes)?,
        Action::Insert if !is_present => {
            return Err("The model has errors. Correct them, and then insert the run.".into());
        }
        Action::Insert => {
            insertion = Some((version, it.insertion()?));
            None
        }
    };

    let Move { loaded, trace, state, .. } = it;
    let document = show::Document { uri: &request.uri, version, is_present };
    let outdated = (!is_present).then(|| "The model has errors, so this is a run of an earlier text.".to_owned());
    let shown = show::run(loaded, &document, &trace, state, cancel);
    // Steps that an edit has ruled out are given up only for a move.
    let is_new_run = is_whole || !matches!(request.action, Action::Look | Action::Insert);
    Ok(Reply {
        answer: Answer { message: message.or(outdated), run: Some(shown), values: None },
        insertion,
        run: is_new_run.then(|| Run { source: loaded.source.clone(), trace }),
    })
}

fn start(loaded: &mut Loaded, sizes: &Sizes, random: &mut Rng, cancel: &Cancel) -> Result<Adopted, Excuse> {
    let sizes = input::sizes(&loaded.simulator, sizes)?;
    let trace = loaded.simulator.start(&sizes, random, cancel).map_err(|it| loaded.words().no_first_state(&it))?;
    Ok(Adopted { trace, shortfall: None })
}

fn state_index(trace: &Trace, asked: Option<usize>) -> Result<usize, Excuse> {
    let index = asked.unwrap_or(trace.states.len().saturating_sub(1));
    if index < trace.states.len() { Ok(index) } else { Err(format!("There is no state {index}.")) }
}

/// A run, and the state that is selected in it.
struct Move<'a> {
    loaded: &'a mut Loaded,
    trace: Trace,
    state: usize,
    random: Rng,
    cancel: &'a Cancel,
}

impl Move<'_> {
    /// Drops what comes after `state`, and selects it.
    fn end_at(&mut self, state: usize) {
        self.state = state;
        self.trace.states.truncate(state + 1);
        self.trace.steps.truncate(state);
    }

    fn extend(&mut self, step: Step, next: Structure) -> Result<(), Excuse> {
        if self.state >= MOST_STEPS {
            return Err(format!("A run has at most {MOST_STEPS} steps."));
        }
        self.end_at(self.state);
        self.trace.steps.push(step);
        self.trace.states.push(next);
        self.state += 1;
        Ok(())
    }

    fn take(&mut self, transition: usize, arguments: &[String]) -> Result<(), Excuse> {
        let before = &self.trace.states[self.state];
        let step = input::step(&self.loaded.model.system, before, transition, arguments)?;
        let next = self.loaded.simulator.take(before, &step, self.cancel);
        self.extend(step, next.map_err(|it| self.loaded.words().step_refused(&it))?)
    }

    fn vary(&mut self) -> Result<(), Excuse> {
        let other = self.loaded.simulator.vary(&self.trace, self.state, &mut self.random, self.cancel);
        self.trace.states[self.state] = other.map_err(|it| self.loaded.words().step_refused(&it))?;
        self.end_at(self.state);
        Ok(())
    }

    fn go_back(&mut self) -> Result<(), Excuse> {
        self.end_at(self.state.checked_sub(1).ok_or("The run has no step to take back.")?);
        Ok(())
    }

    /// Stops early where a claim becomes false, or no step can be taken. Tells why, if it did.
    fn walk(&mut self, steps: usize) -> Result<Option<String>, Excuse> {
        let mut before = self.loaded.claim_values(&self.trace.states[self.state], self.cancel);
        for taken in 0..steps {
            let found = self.loaded.simulator.take_any(&self.trace.states[self.state], &mut self.random, self.cancel);
            let found = found.map_err(|it| self.loaded.words().disabled(&it));
            match found.and_then(|(step, next)| self.extend(step, next)) {
                Ok(()) => {}
                Err(why) if taken == 0 => return Err(why),
                Err(why) => return Ok(Some(format!("Stopped after {}. {why}", pyv_ide::count(taken, "step")))),
            }
            let after = self.loaded.claim_values(&self.trace.states[self.state], self.cancel);
            if before.iter().zip(&after).any(|(was, is)| *is == Some(false) && was != is) {
                return Ok(Some("Stopped where a claim became false.".to_owned()));
            }
            before = after;
        }
        Ok(None)
    }

    /// Tells why the run is now shorter, if it is.
    fn resize(&mut self, sizes: &Sizes) -> Result<Option<String>, Excuse> {
        let (sizes, model) = (input::sizes(&self.loaded.simulator, sizes)?, self.loaded.model.clone());
        let Adopted { trace, shortfall } = self.loaded.carry(&model.system, &self.trace, &sizes, self.cancel)?;
        (self.state, self.trace) = (self.state.min(trace.steps.len()), trace);
        Ok(shortfall)
    }

    fn insertion(&mut self) -> Result<TextEdit, Excuse> {
        if self.loaded.language() != Language::Mypyvy {
            return Err("Ivy has no way to write a trace in a model.".to_owned());
        }
        let values = self.loaded.claim_values(&self.trace.states[self.trace.steps.len()], self.cancel);
        let Loaded { source, model, .. } = &*self.loaded;
        let broken = values.iter().position(|it| *it == Some(false)).map(|it| &model.system.claims[it]);
        let is_initial = pyv_simulate::is_initial(&model.system, &self.trace.states[0], self.cancel);
        let is_initial = is_initial.map_err(|it| self.loaded.words().no_first_state(&it))?;
        let edit = pyv_ide::append_trace(&source.text, model, &self.trace, is_initial, broken).ok_or(NO_RUN)?;
        Ok(TextEdit::new(Text::new(&source.text).range(edit.span), edit.text))
    }
}
