//! Small models and states for this crate's unit tests.

use std::sync::Arc;

use pyv_check::Mypyvy;
use pyv_finite::{Space, State, initial_states};
use pyv_logic::Cancel;
use pyv_model::Model;

use crate::api::Options;
use crate::findings::Findings;
use crate::ic3::{Context, Race};
use crate::lemma::{ClaimId, Lemma, Lemmas, Origin};
use crate::meter::Meter;
use crate::pose::pose;
use crate::strategy::sample_strategies;

pub struct Fixture {
    pub model: Arc<Model>,
    pub space: Arc<Space>,
    lemmas: Lemmas,
}

/// A message goes through three stages, in order.
pub const RELAY: &str = "
    sort note
    mutable relation drafted(note)
    mutable relation sent(note)
    mutable relation read(note)
    init !drafted(N) & !sent(N) & !read(N)
    transition draft(n: note) modifies drafted new(drafted(N)) <-> drafted(N) | N = n
    transition send(n: note) modifies sent drafted(n) & (new(sent(N)) <-> sent(N) | N = n)
    transition open(n: note) modifies read sent(n) & (new(read(N)) <-> read(N) | N = n)
    safety read(N) -> drafted(N)";

impl Fixture {
    pub fn new(source: &str) -> Self {
        let analysis = pyv_model::analyze(source);
        let model = analysis.model.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics));
        let space = Space::new(&model.system, &Cancel::default()).unwrap();
        Self { lemmas: Lemmas::new(&space), space, model }
    }

    pub fn lemma(&self, text: &str) -> Arc<Lemma> {
        self.lemmas.make(self.model.parse_formula(text).unwrap(), Origin::Recalled(text.into())).unwrap()
    }

    pub fn goal(&self) -> Arc<Lemma> {
        self.lemmas.make(self.model.system.claims[0].formula.clone(), Origin::Goal(ClaimId(0))).unwrap()
    }

    /// A state of these sizes that satisfies the formula.
    pub fn state(&self, text: &str, sizes: &[usize]) -> State {
        let inits = vec![self.model.parse_formula(text).unwrap()];
        let space = Space::new(&pyv_logic::System { inits, ..self.model.system.clone() }, &Cancel::default()).unwrap();
        initial_states(&space, sizes, None, 1, &mut fastrand::Rng::with_seed(0), &Cancel::default()).remove(0)
    }
}

/// Two searches of the model's first problem, which have done nothing yet.
pub fn with_two_searches<T>(source: &str, test: impl FnOnce(&mut [Context; 2]) -> T) -> T {
    let (model, options, cancel) = (Fixture::new(source).model, Options::default(), Cancel::default());
    let front_end = Mypyvy { source, model: &model };
    let findings = Findings::new(&model.system, &front_end, &options, &cancel, &|_| {});
    let problems = pose(&findings, &options, &Meter::default());
    let race = Race::new(&problems[0], vec![sample_strategies(&options)[0]; 2], &[]);
    test(&mut [0, 1].map(|lane| Context::new(&race, lane, fastrand::Rng::with_seed(0), None)))
}
