//! The model that the worker was last asked about, and how a run of an earlier text becomes a run of it.

use std::collections::HashMap;
use std::sync::Arc;

use pyv_front::{Analysis, Language};
use pyv_logic::{Cancel, Structure, System, Trace};
use pyv_model::Model;
use pyv_simulate::{Carried, Simulator};

use super::wording::Words;
use crate::commands::Excuse;
use crate::simulator::messages::{Run, Source};

/// The claims' values are remembered for a few runs' worth of states.
const MOST_REMEMBERED_STATES: usize = 1000;

pub(super) struct Loaded {
    pub source: Source,
    pub analysis: Analysis,
    pub model: Arc<Model>,
    pub simulator: Simulator,
    claim_values: HashMap<Structure, Vec<Option<bool>>>,
}

/// As much of a run as the loaded model allows.
pub(super) struct Adopted {
    pub trace: Trace,
    /// Says what is missing, if that is not all of it.
    pub shortfall: Option<String>,
}

fn analyze(source: &Source) -> Result<(Analysis, Arc<Model>), Excuse> {
    let analysis = source.reading.analyze(&source.text);
    let model = analysis.model().cloned().ok_or("The model has errors.")?;
    Ok((analysis, model))
}

impl Loaded {
    /// Keeps what has been grounded if only comments or layout have changed.
    pub fn load<'a>(slot: &'a mut Option<Self>, source: &Source) -> Result<&'a mut Self, Excuse> {
        let loaded = match slot.take() {
            Some(same) if same.source == *source => same,
            last => {
                let ((analysis, model), source) = (analyze(source)?, source.clone());
                match last.filter(|it| it.model.system == model.system) {
                    Some(last) => Self { source, analysis, model, ..last },
                    None => {
                        let simulator = Simulator::new(&model.system);
                        Self { source, analysis, model, simulator, claim_values: HashMap::new() }
                    }
                }
            }
        };
        Ok(slot.insert(loaded))
    }

    pub fn language(&self) -> Language {
        self.analysis.language()
    }

    pub fn words(&self) -> Words<'_> {
        Words { language: self.language(), system: &self.model.system }
    }

    pub fn adopt(&mut self, run: Run, cancel: &Cancel) -> Result<Adopted, Excuse> {
        let old = if run.source == self.source { self.model.clone() } else { analyze(&run.source)?.1 };
        if old.system == self.model.system {
            return Ok(Adopted { trace: run.trace, shortfall: None });
        }
        let kept_sizes = vec![None; self.model.system.signature.sorts.len()];
        let carried = self.carry(&old.system, &run.trace, &kept_sizes, cancel);
        carried.map_err(|why| format!("The run cannot start in the edited model. {why}"))
    }

    /// `trace` is a run of `old`. `sizes` are as for [`Simulator::carry`].
    pub fn carry(
        &mut self,
        old: &System,
        trace: &Trace,
        sizes: &[Option<usize>],
        cancel: &Cancel,
    ) -> Result<Adopted, Excuse> {
        let is_initial = pyv_simulate::is_initial(old, &trace.states[0], cancel);
        let carried = is_initial.and_then(|it| self.simulator.carry(old, trace, it, sizes, cancel));
        let Carried { run, refusal } = carried.map_err(|it| self.words().no_first_state(&it))?;
        let shortfall = refusal.map(|refusal| {
            let (number, name) = (run.states.len(), &old.transitions[trace.steps[run.steps.len()].transition].name);
            format!("Step {number}, {name}, can no longer be taken. {}", self.words().step_refused(&refusal))
        });
        Ok(Adopted { trace: run, shortfall })
    }

    /// One for each claim, and `None` where it could not be told.
    pub fn claim_values(&mut self, state: &Structure, cancel: &Cancel) -> Vec<Option<bool>> {
        if let Some(known) = self.claim_values.get(state) {
            return known.clone();
        }
        let System { signature, claims, .. } = &self.model.system;
        let holds = |formula| pyv_solve::holds(signature, std::slice::from_ref(state), &[], formula, cancel).ok();
        let values: Vec<_> = claims.iter().map(|it| holds(&it.formula)).collect();
        if self.claim_values.len() >= MOST_REMEMBERED_STATES {
            self.claim_values.clear();
        }
        if !cancel.is_stopped() {
            self.claim_values.insert(state.clone(), values.clone());
        }
        values
    }
}
