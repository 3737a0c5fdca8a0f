//! A run as the panel takes it: its states, the claims in each, and the steps that one of them allows.

use itertools::Itertools;
use lsp_types::{Range, Url};
use pyv_check::{Names, TraceView};
use pyv_front::Language;
use pyv_logic::{Cancel, Structure, Trace, Value};
use pyv_model::Place;
use pyv_simulate::{Enabled, Refusal};

use super::input::values_of;
use super::loaded::Loaded;
use crate::features::panel;
use crate::protocol::{ShowTrace, TraceKind};
use crate::simulator::protocol::{Choices, ClaimValues, Parameter, RUN_ID, ShownRun, SortSize};
use crate::text::Text;

pub(super) struct Document<'a> {
    pub uri: &'a Url,
    pub version: i32,
    /// Whether its text is the loaded one. If not, nothing has a place in it.
    pub is_present: bool,
}

pub(super) fn run(loaded: &mut Loaded, document: &Document, trace: &Trace, state: usize, cancel: &Cancel) -> ShownRun {
    let (model, language, text) = (loaded.model.clone(), loaded.language(), Text::new(&loaded.source.text));
    let system = &model.system;
    let head = |place: &Place| document.is_present.then(|| text.range(place.head));
    let head_of_transition = |transition: usize| model.places.transitions.get(transition).and_then(head);
    let starts_initial = pyv_simulate::is_initial(system, &trace.states[0], cancel) == Ok(true);

    let values = trace.states.iter().map(|it| loaded.claim_values(it, cancel)).collect_vec();
    let claims = system.claims.iter().zip(&model.places.claims).enumerate().map(|(index, (claim, place))| {
        let unnamed =
            || format!("{} on line {}", model.claim_kind(index).noun(), text.range(place.head).start.line + 1);
        let name = claim.name.clone().unwrap_or_else(unnamed);
        ClaimValues { name, range: head(place), values: values.iter().map(|it| it[index]).collect() }
    });
    let broken = values[state].iter().position(|it| *it == Some(false));
    let sizes = system.signature.sorts.iter().zip(&trace.states[0].sizes).enumerate().map(|(index, (sort, &size))| {
        SortSize { sort: sort.name.clone(), size, fixed: loaded.simulator.has_fixed_size(index) }
    });
    let view = TraceView::new(system, trace);
    ShownRun {
        trace: ShowTrace {
            id: RUN_ID.to_owned(),
            kind: TraceKind::Run,
            title: format!("A run of {}", pyv_ide::count(trace.steps.len(), "step")),
            can_insert: document.is_present && language == Language::Mypyvy,
            violation: broken.and_then(|claim| panel::violation(language, system, claim, trace, state)),
            ..panel::bare_trace(document.uri, document.version, &system.signature, &view, head_of_transition)
        },
        starts_initial,
        sizes: sizes.collect(),
        claims: claims.collect(),
        state,
        can_vary: (state > 0 || starts_initial) && loaded.simulator.can_vary(trace, state, cancel) == Ok(true),
        transitions: transitions(loaded, &trace.states[state], head_of_transition, cancel),
    }
}

fn transitions(
    loaded: &mut Loaded,
    state: &Structure,
    head_of: impl Fn(usize) -> Option<Range>,
    cancel: &Cancel,
) -> Vec<Choices> {
    let model = loaded.model.clone();
    let names = Names::new(&model.system.signature, state);
    let mut all = Vec::new();
    for (index, transition) in model.system.transitions.iter().enumerate() {
        let enabled = loaded.simulator.enabled(state, index, cancel);
        // The way in which an action fails an assertion is a transition too, and is worth showing only when it can.
        let fails = model.roles.failing_transitions.contains(&index);
        if fails && matches!(enabled, Err(Refusal::Blocked(_))) {
            continue;
        }
        let reason = enabled.as_ref().err().map(|it| loaded.words().disabled(it));
        let Enabled { mut arguments, has_more } = enabled.unwrap_or_default();
        let orders = transition.parameters.iter().map(|it| values_of(it.sort, state, &names)).collect_vec();
        let rank = |(order, value): (&Option<Vec<Value>>, &Value)| {
            order.iter().flatten().position(|it| it == value).map_or(*value, |rank| rank as Value)
        };
        arguments.sort_by_cached_key(|it| orders.iter().zip(it).map(rank).collect_vec());
        let named = |values: &Vec<Value>| {
            transition.parameters.iter().zip(values).map(|(var, &it)| names.get(var.sort, it)).collect()
        };
        let parameters = transition.parameters.iter().zip(&orders).map(|(var, order)| Parameter {
            name: var.name.to_string(),
            values: order.as_ref().map(|values| values.iter().map(|&it| names.get(var.sort, it)).collect()),
        });
        all.push(Choices {
            index,
            name: if fails { format!("{} (fails an assertion)", transition.name) } else { transition.name.clone() },
            range: head_of(index),
            parameters: parameters.collect(),
            steps: arguments.iter().map(named).collect(),
            has_more,
            reason,
        });
    }
    all
}
