//! The traces that the user can open.

use itertools::Itertools;
use pyv_check::{Status, Subject, TraceView};
use pyv_front::Reading;
use pyv_logic::Trace;
use pyv_model::Span;

use crate::snapshot::{is_deleted, overlap};

use crate::wording::{capitalized, unquoted};
use crate::{Assertion, Mark, Route, Sample, Snapshot, Standing, TrackedModel, count};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CounterexampleKind {
    /// From an initial state to one where the claim is false.
    Violation { claim: usize },
    /// A step that breaks the claim, from a state where all claims hold.
    Induction { claim: usize },
    /// A step that would break the claim, were its first state not blocked by a proved one.
    Prevented { claim: usize },
    /// Refutes a theorem or a step of an `fbii` proof.
    Countermodel,
    /// Refutes an `unsat trace`.
    Refutation { is_reachable: bool },
    /// Shows that a `sat trace` or an `assert` can be met.
    Example { is_reachable: bool },
}

#[derive(Clone)]
pub struct Counterexample<'a> {
    pub tracked: &'a TrackedModel,
    /// Names it to the client. It stays the same through edits as far as names allow.
    pub id: String,
    pub kind: CounterexampleKind,
    /// Plain text.
    pub title: String,
    pub trace: &'a Trace,
    /// The declaration that it is about.
    pub span: Span,
    /// The theorem, trace block or `fbii` step that it was found for, which may have symbols or steps of its own.
    subject: Option<Subject>,
}

impl Counterexample<'_> {
    /// As a trace block, which Ivy does not have.
    pub fn can_be_inserted(&self) -> bool {
        self.kind.broken_claim().is_some() && !self.tracked.is_stale && self.tracked.reading == Reading::Mypyvy
    }

    pub fn view(&self) -> TraceView {
        let model = &self.tracked.model;
        self.subject.map_or_else(|| TraceView::new(&model.system, self.trace), |it| it.view(model, self.trace))
    }
}

impl CounterexampleKind {
    /// The claim that is false in the last state.
    pub fn broken_claim(self) -> Option<usize> {
        match self {
            Self::Violation { claim } | Self::Induction { claim } | Self::Prevented { claim } => Some(claim),
            Self::Countermodel | Self::Refutation { .. } | Self::Example { .. } => None,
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
        let others =
            self.current.into_iter().chain(self.previous).flat_map(|tracked| self.of_other_declarations(tracked));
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
        let Mark { tracked, claim, place } = mark;
        let system = &tracked.model.system;
        let key = system.claims[claim].name.clone().unwrap_or_else(|| claim.to_string());
        let label = self.label(tracked, claim);
        let new = |id: String, kind: CounterexampleKind, title: String, trace: &'a Trace| Counterexample {
            tracked,
            id,
            kind,
            title: unquoted(&capitalized(&title)),
            trace,
            span: place.span,
            subject: None,
        };
        match (mark.standing(), tracked.knowledge.roles.get(&claim).and_then(|it| it.sample.as_ref())) {
            (Standing::False(trace), _) => {
                let title = format!("{label} is false {}", when(trace));
                vec![new(format!("violated:{key}"), CounterexampleKind::Violation { claim }, title, trace)]
            }
            (Standing::Proved, Some(Sample::Step { breaks, trace })) => {
                let title = format!("the step that {label} prevents");
                vec![new(format!("prevented:{key}"), CounterexampleKind::Prevented { claim: *breaks }, title, trace)]
            }
            _ => (tracked.knowledge.failing_steps(claim).into_iter())
                .unique_by(|(transition, _)| &system.transitions[*transition].name)
                .map(|(transition, trace)| {
                    let name = &system.transitions[transition].name;
                    let title = format!("{label} {} {name}", tracked.model.claim_kind(claim).broken_by());
                    new(format!("step:{key}:{name}"), CounterexampleKind::Induction { claim }, title, trace)
                })
                .collect(),
        }
    }

    pub(crate) fn of_other_declarations(&self, tracked: &'a TrackedModel) -> Vec<Counterexample<'a>> {
        use CounterexampleKind::{Countermodel, Example, Refutation};
        let mut found = Vec::new();
        let mut add =
            |id: String, subject: Subject, kind: CounterexampleKind, what: &str, trace: &'a Trace, span: Span| {
                found.push(Counterexample {
                    tracked,
                    id,
                    kind,
                    title: format!("{what} on line {}", self.line(span)),
                    trace,
                    span,
                    subject: Some(subject),
                });
            };
        for (block, query) in tracked.model.traces.iter().enumerate() {
            for (component, place) in query.components.iter().enumerate() {
                if let Some(Assertion::Reached { trace, route }) = tracked.knowledge.assertion(block, component) {
                    let kind = Example { is_reachable: *route != Route::BlockFromAnywhere || query.starts_initial };
                    add(
                        format!("assert:{block}:{component}"),
                        Subject::Trace(block),
                        kind,
                        "A trace to the assertion",
                        trace,
                        place.span,
                    );
                }
            }
        }
        for finding in tracked.knowledge.findings() {
            let (subject, span) = (finding.subject, finding.subject.place(&tracked.model).span);
            match (subject, &finding.status, &finding.witness) {
                (Subject::Theorem(index), Status::Fails(Some(trace)), _) => {
                    add(
                        format!("theorem:{index}"),
                        subject,
                        Countermodel,
                        "A counterexample to the theorem",
                        trace,
                        span,
                    );
                }
                (Subject::Fbii { proof, step }, Status::Fails(Some(trace)), _) => {
                    let (id, what) = match step {
                        Some(step) => (format!("fbii:{proof}:{step}"), "A counterexample to the step"),
                        None => (format!("fbii:{proof}"), "A counterexample to the proof"),
                    };
                    add(id, subject, Countermodel, what, trace, span);
                }
                (Subject::Trace(index), Status::Fails(Some(trace)), _) | (Subject::Trace(index), _, Some(trace)) => {
                    let query = &tracked.model.traces[index];
                    let is_reachable = query.starts_initial;
                    let kind = if query.expects_sat { Example { is_reachable } } else { Refutation { is_reachable } };
                    add(format!("trace:{index}"), subject, kind, "An execution of the trace", trace, span);
                }
                _ => {}
            }
        }
        found.sort_by_key(|it| !it.kind.is_failure());
        found
    }
}

/// `after 3 steps`.
pub(crate) fn when(trace: &Trace) -> String {
    match trace.steps.len() {
        0 => "in an initial state".to_owned(),
        steps => format!("after {}", count(steps, "step")),
    }
}
