//! The traces that the user can open, and what there is to say of each of their states.

use itertools::Itertools;
use pyv_check::{Status, Subject, TraceView};
use pyv_logic::Trace;
use pyv_model::Span;

use crate::snapshot::{is_deleted, overlap};
use crate::witness::Witness;
use crate::wording::{capitalized, unquoted};
use crate::{Assertion, Blocker, Mark, Route, Sample, Snapshot, Standing, Study, count};

const BLOCKERS_PER_STATE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CounterexampleKind {
    /// From an initial state to one where the claim is false.
    Violation { claim: usize },
    /// A step that breaks the claim, from a state where all claims hold.
    Induction { claim: usize },
    /// A step that would break the claim, were its first state not blocked by a proved one.
    Prevented { claim: usize },
    /// Refutes a theorem or an `unsat trace`.
    Refutation { is_reachable: bool },
    /// Shows that a `sat trace` or an `assert` can be met.
    Example { is_reachable: bool },
}

#[derive(Clone)]
pub struct Counterexample<'a> {
    pub study: &'a Study,
    /// Names it to the client. It stays the same through edits as far as names allow.
    pub id: String,
    pub kind: CounterexampleKind,
    /// Plain text.
    pub title: String,
    pub trace: &'a Trace,
    /// The declaration that it is about.
    pub span: Span,
}

pub struct StateStory {
    pub blockers: Vec<Blocker>,
    /// A plain sentence.
    pub note: Option<String>,
}

impl CounterexampleKind {
    /// The claim that is false in the last state.
    pub fn broken_claim(self) -> Option<usize> {
        match self {
            Self::Violation { claim } | Self::Induction { claim } | Self::Prevented { claim } => Some(claim),
            Self::Refutation { .. } | Self::Example { .. } => None,
        }
    }

    /// Whether it shows that something in the file is wrong.
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Prevented { .. } | Self::Example { .. })
    }

    pub(crate) fn starts_initial(self) -> bool {
        use CounterexampleKind::{Example, Refutation, Violation};
        matches!(self, Violation { .. } | Refutation { is_reachable: true } | Example { is_reachable: true })
    }
}

impl<'a> Snapshot<'a> {
    /// Those of claims first, in the order of the text.
    pub fn counterexamples(&self) -> Vec<Counterexample<'a>> {
        let of_claims = self.marks().into_iter().flat_map(|mark| self.counterexamples_of(mark));
        let others = self.current.into_iter().chain(self.previous).flat_map(|study| self.of_other_declarations(study));
        of_claims.chain(others.filter(|it| !is_deleted(it.span))).unique_by(|it| it.id.clone()).collect()
    }

    /// The one at the cursor, or else the first real failure.
    pub fn nearest_counterexample(&self, cursor: Option<usize>) -> Option<Counterexample<'a>> {
        let is_here = |it: &Counterexample| cursor.is_some_and(|at| overlap(it.span, Span::empty(at)));
        let is_violation = |it: &Counterexample| matches!(it.kind, CounterexampleKind::Violation { .. });
        let candidates = self.counterexamples().into_iter().filter(|it| is_here(it) || it.kind.is_failure());
        candidates.min_by_key(|it| (!is_here(it), !is_violation(it)))
    }

    /// The smallest first.
    pub(crate) fn counterexamples_of(&self, mark: Mark<'a>) -> Vec<Counterexample<'a>> {
        let Mark { study, claim, place } = mark;
        let system = &study.model.system;
        let key = system.claims[claim].name.clone().unwrap_or_else(|| claim.to_string());
        let label = self.label(study, claim);
        let new = |id: String, kind: CounterexampleKind, title: String, trace: &'a Trace| Counterexample {
            study,
            id,
            kind,
            title: unquoted(&capitalized(&title)),
            trace,
            span: place.span,
        };
        match (mark.standing(), study.knowledge.roles.get(&claim).and_then(|it| it.sample.as_ref())) {
            (Standing::False(trace), _) => {
                let title = format!("{label} is false {}", when(trace));
                vec![new(format!("violated:{key}"), CounterexampleKind::Violation { claim }, title, trace)]
            }
            (Standing::Proved, Some(Sample::Step { breaks, trace })) => {
                let title = format!("the step that {label} prevents");
                vec![new(format!("prevented:{key}"), CounterexampleKind::Prevented { claim: *breaks }, title, trace)]
            }
            _ => (study.knowledge.failing_steps(claim).into_iter())
                .map(|(transition, trace)| {
                    let name = &system.transitions[transition].name;
                    let title = format!("{label} is not preserved by {name}");
                    new(format!("step:{key}:{name}"), CounterexampleKind::Induction { claim }, title, trace)
                })
                .collect(),
        }
    }

    fn of_other_declarations(&self, study: &'a Study) -> Vec<Counterexample<'a>> {
        use CounterexampleKind::{Example, Refutation};
        let mut found = Vec::new();
        let mut add = |id: String, kind: CounterexampleKind, what: &str, trace: &'a Trace, span: Span| {
            found.push(Counterexample {
                study,
                id,
                kind,
                title: format!("{what} on line {}", self.line(span)),
                trace,
                span,
            });
        };
        for (block, query) in study.model.traces.iter().enumerate() {
            for (component, place) in query.components.iter().enumerate() {
                if let Some(Assertion::Reached { trace, route }) = study.knowledge.assertion(block, component) {
                    let kind = Example { is_reachable: *route != Route::BlockFromAnywhere };
                    add(format!("assert:{block}:{component}"), kind, "A trace to the assertion", trace, place.span);
                }
            }
        }
        for finding in study.knowledge.findings() {
            match (finding.subject, &finding.status, &finding.witness) {
                (Subject::Theorem(index), Status::Fails(Some(trace)), _) => {
                    let (kind, span) = (Refutation { is_reachable: false }, study.model.theorems[index].place.span);
                    add(format!("theorem:{index}"), kind, "A counterexample to the theorem", trace, span);
                }
                (Subject::Trace(index), Status::Fails(Some(trace)), _) | (Subject::Trace(index), _, Some(trace)) => {
                    let query = &study.model.traces[index];
                    let is_reachable = query.starts_initial;
                    let kind = if query.expects_sat { Example { is_reachable } } else { Refutation { is_reachable } };
                    add(format!("trace:{index}"), kind, "An execution of the trace", trace, query.place.span);
                }
                _ => {}
            }
        }
        found.sort_by_key(|it| !it.kind.is_failure());
        found
    }

    /// One for each state.
    pub fn stories(&self, example: &Counterexample) -> Vec<StateStory> {
        let Counterexample { study, kind, trace, .. } = example;
        let system = &study.model.system;
        let tell = |(index, state)| {
            // Nothing that is true blocks a reachable state.
            let wanted = if kind.starts_initial() { 0 } else { BLOCKERS_PER_STATE };
            let blockers = self.blockers(study, state).take(wanted).collect_vec();
            let note = match kind.broken_claim() {
                Some(claim) if index + 1 == trace.states.len() => {
                    let witness = Witness::find(&system.signature, state, &system.claims[claim].formula);
                    let elements = witness.map(|it| it.assignment()).filter(|it| !it.is_empty());
                    let elements = elements.map(|it| format!(", for {it}")).unwrap_or_default();
                    Some(format!("{} is false here{elements}.", unquoted(&capitalized(&self.label(study, claim)))))
                }
                _ if kind.starts_initial() => (index == 0).then(|| "An initial state.".to_owned()),
                _ => blockers.is_empty().then(|| "No lemma blocks this state yet.".to_owned()),
            };
            StateStory { blockers, note }
        };
        trace.states.iter().enumerate().map(tell).collect()
    }

    /// The whole counterexample as plain text, for clients without a panel.
    pub fn counterexample_text(&self, example: &Counterexample) -> String {
        let view = TraceView::new(&example.study.model.system, example.trace);
        let mut text = format!("{}\n\n{}\n", example.title, view.to_string().trim_end());
        for (index, story) in self.stories(example).into_iter().enumerate() {
            text.extend(story.note.map(|note| format!("\nState {index}: {note}\n")));
            for Blocker { formula, trust, witness, label, .. } in story.blockers {
                text +=
                    &format!("\nState {index}: Blocked by {} ({})\n  {formula}\n", unquoted(&label), trust.describe());
                text.extend(
                    (!witness.bindings.is_empty()).then(|| format!("  is false for {}\n", witness.assignment())),
                );
            }
        }
        text
    }
}

/// `after 3 steps`.
pub(crate) fn when(trace: &Trace) -> String {
    match trace.steps.len() {
        0 => "in an initial state".to_owned(),
        steps => format!("after {}", count(steps, "step")),
    }
}
