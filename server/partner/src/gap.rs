//! What is open for one formula: a smallest step that breaks it although everything known holds.

use itertools::Itertools;
use pyv_check::{Memo, Obligation, Obligations, Settings, Status};
use pyv_logic::{Cancel, Structure, System, Term, Ticks, Trace};
use serde::{Deserialize, Serialize};

use crate::{Member, Need, facts_that_matter};

/// Most steps are decided and shrunk with far less, and one that is not must leave time for the others.
const FIRST_TRY: Ticks = Ticks::millions(500);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    pub open: Option<OpenStep>,
    /// The transitions that break it, or that the solver did not decide.
    pub unproved: Vec<usize>,
    /// Under the others.
    pub needs: Vec<Need>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenStep {
    /// Of one step, replayed by the evaluator.
    pub trace: Trace,
    /// Those of its first state that make the step possible, and bad. Their free variables are its elements.
    pub facts: Vec<Term>,
}

/// What is taken to hold before a step.
#[derive(Clone)]
pub struct Assumptions<'a> {
    system: &'a System,
    members: Vec<Member>,
    formulas: Vec<Term>,
}

impl<'a> Assumptions<'a> {
    pub fn new(
        system: &'a System,
        claims: impl IntoIterator<Item = usize>,
        lemmas: impl IntoIterator<Item = (String, Term)>,
    ) -> Self {
        let claims = claims.into_iter().map(|it| (Member::Claim(it), system.claims[it].formula.clone()));
        let (members, formulas) =
            claims.chain(lemmas.into_iter().map(|(text, term)| (Member::Lemma(text), term))).unzip();
        Self { system, members, formulas }
    }

    /// Assumes `goal` too. `on_step` hears of each step that is the smallest so far.
    pub fn gap(&self, goal: &Member, formula: &Term, memo: &Memo, cancel: &Cancel, on_step: &dyn Fn(&Gap)) -> Gap {
        let Self { system, mut members, mut formulas } = self.clone();
        if !members.contains(goal) {
            members.push(goal.clone());
            formulas.push(formula.clone());
        }
        let obligations = Obligations::new(system, &formulas, std::slice::from_ref(formula), Some(memo));
        let settings = Settings { shrink: true, ..Settings::default() };
        let mut gap = Gap { unproved: (0..system.transitions.len()).collect(), ..Gap::default() };
        let mut undecided = gap.unproved.clone();
        for patience in [Some(FIRST_TRY), None] {
            for transition in std::mem::take(&mut undecided) {
                let slice = patience.map_or_else(|| cancel.clone(), |it| cancel.within(it));
                match obligations.decide_within(
                    Obligation { goal: 0, transition: Some(transition) },
                    settings,
                    &slice,
                    cancel,
                ) {
                    Status::Holds { used } => {
                        gap.unproved.retain(|it| *it != transition);
                        gap.needs.extend(Need::new(goal, transition, &used, &members));
                    }
                    Status::Fails(Some(trace)) if gap.open.as_ref().is_none_or(|it| size(&trace) < size(&it.trace)) => {
                        gap.open = Some(OpenStep { facts: facts_that_matter(system, &trace, formula, cancel), trace });
                        on_step(&gap);
                    }
                    Status::Fails(_) => {}
                    Status::Unknown(_) | Status::Cancelled => undecided.push(transition),
                }
            }
            // A step to show is worth more than a long wait for a smaller one.
            if gap.open.is_some() {
                break;
            }
        }
        gap.needs = gap.needs.into_iter().sorted_by_key(|it| it.transition).collect();
        gap
    }
}

impl OpenStep {
    pub fn transition(&self) -> usize {
        self.trace.steps[0].transition
    }

    pub fn state(&self) -> &Structure {
        &self.trace.states[0]
    }
}

fn size(trace: &Trace) -> (usize, usize) {
    trace.states[0].size()
}
