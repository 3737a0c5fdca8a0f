//! A report in words, at places in the text.

use itertools::Itertools;
use pyv_model::{ClaimKind, Diagnostic, Model, Place, Severity, Span};

use crate::{ClaimState, Edge, Finding, Origin, Report, Status, Subject, Warning};

/// How to speak of a claim that is being pointed at: by its name if it has one.
pub fn claim_label(model: &Model, claim: usize) -> String {
    match &model.system.claims[claim].name {
        Some(name) => format!("`{name}`"),
        None => format!("this {}", model.claim_kind(claim).noun()),
    }
}

/// In the order of the text. `report` must be of a model with the same declarations in the same order.
pub fn diagnostics(model: &Model, report: &Report) -> Vec<Diagnostic> {
    let claims = report.claims.iter().enumerate().filter_map(|(index, state)| claim(model, index, state));
    let others = report.findings.iter().filter_map(|it| finding(model, it));
    let warnings = report.warnings.iter().map(|it| warning_diagnostic(model, it));
    claims.chain(others).chain(warnings).sorted_by_key(|it| it.span.start).collect()
}

fn claim(model: &Model, index: usize, state: &ClaimState) -> Option<Diagnostic> {
    let (places, label) = (&model.places, claim_label(model, index));
    let warn = |code, message: String| Diagnostic::warning(code, places.claims[index].head, message);
    Some(match state {
        ClaimState::Proved => return None,
        ClaimState::Unknown(reason) => warn("unknown", format!("{label} could not be checked: {reason}")),
        ClaimState::NotInductive(under) => {
            let transitions = under.iter().flatten();
            let names =
                listed(transitions.clone().map(|&it| format!("`{}`", model.system.transitions[it].name)).unique());
            let kind = model.claim_kind(index);
            let message = match (under.contains(&None), names.is_empty()) {
                _ if kind == ClaimKind::Assertion => format!("{label} {} {names}", kind.broken_by()),
                _ if kind == ClaimKind::Property => format!("{label} does not follow from the axioms"),
                (true, true) => format!("{label} does not hold in every initial state"),
                (true, false) => {
                    format!("{label} does not hold in every initial state, and is not preserved by {names}")
                }
                (false, _) => format!("{label} is not inductive: it is not preserved by {names}"),
            };
            let note = match kind {
                ClaimKind::Assertion => "it may fail when this is called",
                _ if model.roles.claims.is_empty() => "not preserved by this transition",
                _ => "not preserved by this action",
            };
            let heads = transitions.map(|&it| places.transitions[it].head).unique();
            heads.fold(warn("not-inductive", message), |diagnostic, head| diagnostic.with_related(head, note))
        }
        ClaimState::DependsOnUnproved(claims) => {
            let (named, unnamed): (Vec<usize>, Vec<usize>) =
                claims.iter().partition(|&&it| model.system.claims[it].name.is_some());
            let rest = match (unnamed.len(), named.is_empty()) {
                (0, _) => None,
                (1, true) => Some("another claim".into()),
                (1, false) => Some("one more claim".into()),
                (count, _) => Some(format!("{count} other claims")),
            };
            let names = listed(named.iter().map(|&it| claim_label(model, it)).chain(rest));
            let verb = if claims.len() == 1 { "is" } else { "are" };
            let message = format!("{label} is not proved yet: it rests on {names}, which {verb} not proved");
            claims.iter().fold(warn("depends-on-unproved", message), |diagnostic, &it| {
                diagnostic.with_related(places.claims[it].head, "not proved yet")
            })
        }
    })
}

fn finding(model: &Model, finding: &Finding) -> Option<Diagnostic> {
    let note = finding.note.as_deref().unwrap_or_default();
    let (code, noun, failure) = match finding.subject {
        Subject::Init { .. } | Subject::Step { .. } => return None,
        Subject::Theorem(index) if model.theorems[index].states == 0 && !model.system.derived.is_empty() => {
            let failure = "does not follow from the axioms; being `zerostate`, it cannot assume derived relations";
            ("theorem-fails", "theorem", failure.into())
        }
        Subject::Theorem(_) => ("theorem-fails", "theorem", "does not follow from the axioms".into()),
        Subject::Trace(index) if model.traces[index].expects_sat => {
            ("trace-fails", "trace", "is declared `sat`, but no execution matches it".into())
        }
        Subject::Trace(_) => ("trace-fails", "trace", "is declared `unsat`, but an execution matches it".into()),
        Subject::Fbii { step: Some(_), .. } => ("fbii-fails", "step", format!("fails: {note}")),
        Subject::Fbii { step: None, .. } => ("fbii-fails", "proof", format!("is incomplete: {note}")),
    };
    let label =
        finding.subject.name(model).map_or_else(|| format!("this {noun}"), |name| format!("the {noun} `{name}`"));
    let span = finding.subject.place(model).head;
    match &finding.status {
        Status::Holds { .. } => None,
        Status::Fails(_) => {
            Some(with_obstacle(model, finding, Diagnostic::error(code, span, format!("{label} {failure}"))))
        }
        Status::Unknown(reason) => {
            Some(Diagnostic::warning("unknown", span, format!("{label} could not be checked: {reason}")))
        }
        Status::Cancelled => {
            Some(Diagnostic::warning("unknown", span, format!("{label} could not be checked: cancelled")))
        }
    }
}

fn with_obstacle(model: &Model, finding: &Finding, mut error: Diagnostic) -> Diagnostic {
    let (Subject::Trace(index), Some(obstacle)) = (finding.subject, &finding.obstacle) else { return error };
    error.message += &format!(": {}", obstacle.reason);
    error.with_related(model.traces[index].components[obstacle.component].span, "no execution gets past this")
}

pub fn warning_diagnostic(model: &Model, warning: &Warning) -> Diagnostic {
    let places = &model.places;
    let first = |places: &[Place]| places.first().map_or_else(Span::default, |place| place.head);
    match warning {
        Warning::VacuousAxioms => {
            let culprits = if places.derived.is_empty() { "axioms" } else { "axioms and derived relations" };
            let message = format!("the {culprits} contradict each other, so every claim holds vacuously");
            Diagnostic::warning("vacuous", first(&[&places.axioms[..], &places.derived].concat()), message)
        }
        Warning::VacuousInit => {
            let message = "no state satisfies the initial conditions, so the system never starts";
            Diagnostic::warning("vacuous", first(&places.inits), message)
        }
        Warning::DeadTransition(index) => {
            let message =
                format!("`{}` can never fire: no pair of states satisfies it", model.system.transitions[*index].name);
            Diagnostic::warning("dead-transition", places.transitions[*index].head, message)
        }
        Warning::OutsideEpr { cycle, gave_up } => outside_epr(model, cycle, *gave_up),
    }
}

fn outside_epr(model: &Model, cycle: &[Edge], gave_up: bool) -> Diagnostic {
    let (places, signature) = (&model.places, &model.system.signature);
    let head = |origin: Origin| match origin {
        Origin::Axiom(index) => places.axioms[index].head,
        Origin::Derived(index) => places.derived[index].head,
        Origin::Init(index) => places.inits[index].head,
        Origin::Transition(index) => places.transitions[index].head,
        Origin::Claim(index) | Origin::NegatedClaim(index) => places.claims[index].head,
    };
    let name = |sort: usize| &signature.sorts[sort].name;
    let sorts = cycle.iter().chain(cycle.first()).map(|edge| name(edge.from)).join(" -> ");
    let (severity, effect) = if gave_up { (Severity::Warning, "gave up") } else { (Severity::Hint, "may give up") };
    let message = format!("the sort cycle `{sorts}` puts some queries outside EPR, where the solver {effect}");
    // The formula that is easiest to change comes last in the order of origins.
    let span = cycle.iter().map(|edge| edge.origin).max().map_or_else(Span::default, head);
    cycle.iter().fold(Diagnostic::new(severity, "outside-epr", span, message), |diagnostic, edge| {
        let cause = match (edge.function, edge.origin) {
            (Some(function), _) => {
                format!("`{}` is applied to a quantified variable", signature.symbols[function].name)
            }
            (None, Origin::NegatedClaim(_)) => "once this is negated, an `exists` stands under a `forall`".into(),
            (None, _) => "an `exists` stands under a `forall`".into(),
        };
        diagnostic.with_related(head(edge.origin), format!("`{} -> {}`: {cause}", name(edge.from), name(edge.to)))
    })
}

/// `a`, `a and b`, or `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    match &items.into_iter().collect_vec()[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        items => items.concat(),
    }
}
