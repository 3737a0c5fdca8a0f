//! The traces that the user can open.

use itertools::Itertools;
use pyv_check::{Status, Subject, TraceView};
use pyv_front::Reading;
use pyv_logic::Trace;
use pyv_model::Span;
use pyv_partner::{Blocking, Member, OpenStep};

use crate::coverage::fires;
use crate::snapshot::{is_deleted, overlap};
use crate::wording::{capitalized, unquoted};
use crate::{Assertion, Mark, Route, Sample, Snapshot, Standing, TrackedModel, count};

/// That of the trace to the facts that the user tried to block.
pub(crate) const REACHED_ID: &str = "reached";
/// Begins the id of an open step that is none of the check's own counterexamples.
const OPEN: &str = "open:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CounterexampleKind {
    /// From an initial state to one where the claim is false.
    Violation { claim: usize },
    /// A step that breaks the claim, from a state where all claims hold.
    Induction { claim: usize },
    /// A step that would break the claim, were its first state not blocked by a proved one.
    Prevented { claim: usize },
    /// A step that breaks a candidate lemma.
    Candidate,
    /// Refutes a theorem or a step of an `fbii` proof.
    Countermodel,
    /// Refutes an `unsat trace`.
    Refutation { is_reachable: bool },
    /// Shows that a `sat trace`, an `assert`, a transition's guard or some facts can be met.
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
    /// The declaration that it is about. It is empty if there is none.
    pub span: Span,
    /// If it is a step from a state that no proved lemma blocks.
    pub open: Option<&'a OpenStep>,
    /// The theorem, trace block or `fbii` step that it was found for, which may have symbols or steps of its own.
    subject: Option<Subject>,
}

impl Counterexample<'_> {
    /// As a trace block, which Ivy does not have.
    pub fn can_be_inserted(&self) -> bool {
        self.kind.broken_claim().is_some() && !self.tracked.is_stale && self.tracked.reading == Reading::Mypyvy
    }

    /// Whether it is an open step, and all the check's own counterexamples are other ones.
    pub(crate) fn is_open_alone(&self) -> bool {
        self.id.starts_with(OPEN)
    }

    /// Empty if it has no step of the model's own.
    pub(crate) fn last_transition(&self) -> &str {
        let last = self.trace.steps.last().and_then(|it| self.tracked.model.system.transitions.get(it.transition));
        last.map_or("", |it| &it.name)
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
            Self::Candidate | Self::Countermodel | Self::Refutation { .. } | Self::Example { .. } => None,
        }
    }

    /// Whether it shows that something in the file is wrong.
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Prevented { .. } | Self::Candidate | Self::Example { .. })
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
        let of_search = self.current.into_iter().flat_map(of_search);
        of_claims
            .chain(others.filter(|it| !is_deleted(it.span)))
            .chain(of_search)
            .unique_by(|it| it.id.clone())
            .collect()
    }

    /// The one at the cursor, or else the first real failure.
    pub fn nearest_counterexample(&self, cursor: Option<usize>) -> Option<Counterexample<'a>> {
        let is_here =
            |it: &Counterexample| !is_deleted(it.span) && cursor.is_some_and(|at| overlap(it.span, Span::empty(at)));
        let is_violation = |it: &Counterexample| matches!(it.kind, CounterexampleKind::Violation { .. });
        let candidates = self.counterexamples().into_iter().filter(|it| is_here(it) || it.kind.is_failure());
        candidates.min_by_key(|it| (!is_here(it), !is_violation(it)))
    }

    /// The id and the transition of each other counterexample to the same claim.
    pub fn alternatives(&self, example: &Counterexample) -> Vec<(String, String)> {
        let is_its = |mark: &Mark| {
            example.kind == CounterexampleKind::Induction { claim: mark.claim } && mark.place.span == example.span
        };
        let all = self.marks().into_iter().filter(is_its).flat_map(|mark| self.counterexamples_of(mark));
        let described = |it: Counterexample| {
            let is_blocked =
                || self.blockers(it.tracked, &it.trace.states[0]).next().is_some_and(|it| it.trust.is_proved());
            let remark = if it.open.is_some() {
                " (open)"
            } else if is_blocked() {
                " (blocked)"
            } else {
                ""
            };
            (it.id.clone(), it.last_transition().to_owned() + remark)
        };
        all.filter(|it| it.id != example.id).map(described).collect()
    }

    /// An open step first, and then the smallest.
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
            open: tracked.knowledge.open_step(claim).filter(|it| it.trace == *trace),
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
            _ => {
                let name = |trace: &Trace| &system.transitions[trace.steps[0].transition].name;
                let step = |id: String, trace: &'a Trace| {
                    let title = format!("{label} {} {}", tracked.model.claim_kind(claim).broken_by(), name(trace));
                    new(id, CounterexampleKind::Induction { claim }, title, trace)
                };
                let failing =
                    tracked.knowledge.failing_steps(claim).into_iter().map(|(_, trace)| trace).unique_by(|it| name(it));
                let mut all = failing.map(|trace| step(format!("step:{key}:{}", name(trace)), trace)).collect_vec();
                let open = tracked.knowledge.open_step(claim).filter(|_| all.iter().all(|it| it.open.is_none()));
                all.extend(open.map(|it| step(format!("{OPEN}{key}"), &it.trace)));
                all.sort_by_key(|it| it.open.is_none());
                all
            }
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
                    open: None,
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

/// The runs that fire transitions, the open steps of candidates, and the trace to facts that could not be blocked.
fn of_search(tracked: &TrackedModel) -> Vec<Counterexample<'_>> {
    let (model, search) = (&tracked.model, &tracked.knowledge.search);
    let example = |id: String, title: String, trace| Counterexample {
        tracked,
        id,
        kind: CounterexampleKind::Example { is_reachable: true },
        title,
        trace,
        span: Span::default(),
        open: None,
        subject: None,
    };
    let name = |transition: usize| &model.system.transitions[transition].name;
    let runs = tracked.actions().filter_map(|transition| {
        let ((id, trace), span) = (tracked.run_to(transition)?, model.places.transitions[transition].head);
        Some(Counterexample { span, ..example(id, format!("{} {}", name(transition), fires(trace)), trace) })
    });
    let candidates = search.open_steps().filter_map(|(goal, step)| {
        let Member::Lemma(text) = goal else { return None };
        let title = format!("The candidate {text} is not preserved by {}", name(step.transition()));
        let kind = CounterexampleKind::Candidate;
        Some(Counterexample { kind, open: Some(step), ..example(candidate_id(text), title, &step.trace) })
    });
    let reached = search.block.iter().filter_map(|block| {
        let Some(Blocking::Reached(trace)) = &block.result else { return None };
        Some(example(REACHED_ID.to_owned(), format!("The facts that you picked hold {}", when(trace)), trace))
    });
    runs.chain(candidates).chain(reached).collect()
}

pub(crate) fn candidate_id(formula: &str) -> String {
    format!("candidate:{formula}")
}

/// `after 3 steps`.
pub(crate) fn when(trace: &Trace) -> String {
    match trace.steps.len() {
        0 => "in an initial state".to_owned(),
        steps => format!("after {}", count(steps, "step")),
    }
}
