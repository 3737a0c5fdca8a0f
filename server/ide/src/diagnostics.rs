//! What checking and inference have to say, as diagnostics.

use itertools::Itertools;
use pyv_check::{ClaimState, Report, TraceView, claim_label, listed};
use pyv_logic::Trace;
use pyv_model::{Diagnostic, Related, Severity, Span};

use crate::counterexample::when;
use crate::snapshot::{is_deleted, overlap};
use crate::wording::lemmas_prove;
use crate::{Snapshot, TrackedModel, count};

const NOT_PROVED_YET: [&str; 3] = ["not-inductive", "depends-on-unproved", "unknown"];

/// Without those of the front end, which are in the analysis.
pub fn diagnostics(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let Some(current) = snapshot.current else { return Vec::new() };
    let mut all = of_study(current);
    // Earlier results stay until their replacements arrive, so that nothing flickers.
    let decided = snapshot.marks().into_iter().filter(|mark| std::ptr::eq(mark.tracked, current));
    let replaced: Vec<Span> = decided.map(|mark| mark.place.head).chain(all.iter().map(|it| it.span)).collect();
    let earlier = snapshot.previous.into_iter().flat_map(of_study);
    all.extend(earlier.filter(|it| !replaced.iter().any(|span| overlap(*span, it.span))));
    all.retain(|it| !is_deleted(it.span));
    all.sort_by_key(|it| (it.span.start, it.severity as u8));
    all
}

fn of_study(tracked: &TrackedModel) -> Vec<Diagnostic> {
    let TrackedModel { model, knowledge, .. } = tracked;
    let mut all = of_check(tracked);
    all.extend(tracked.coverage_warnings(&all));
    for (&claim, trace) in &knowledge.violations {
        let declaration = model.places.claims[claim].span;
        let is_outdone = |it: &Diagnostic| NOT_PROVED_YET.contains(&it.code) || it.code == "violated";
        all.retain(|it| !(is_outdone(it) && declaration.encloses(it.span)));
        all.push(violated(tracked, claim, trace));
    }
    for (claim, reason) in knowledge.unproved().filter_map(|claim| Some((claim, knowledge.why_open(claim)?))) {
        let is_its =
            |it: &&mut Diagnostic| NOT_PROVED_YET.contains(&it.code) && it.span == model.places.claims[claim].head;
        let addition = format!("; inference gave up: {reason}");
        all.iter_mut()
            .filter(is_its)
            .filter(|it| !it.message.ends_with(&addition))
            .for_each(|it| it.message += &addition);
    }
    let lemmas = knowledge.search.lemmas.len();
    if knowledge.has_proof() {
        for claim in knowledge.unproved().filter(|it| knowledge.search.proof.proves(*it)) {
            let message = format!("{} {}", lemmas_prove(lemmas), claim_label(&tracked.model, claim));
            all.push(at_claim(tracked, claim, Severity::Information, "proof-found", message));
        }
        let terms = knowledge.search.lemmas.iter().map(|it| it.term.clone()).collect_vec();
        all.extend(tracked.reading.language().caveat(model, &terms));
    } else if let Some(claim) = tracked.main_goal().filter(|_| lemmas > 0) {
        let message = format!("{} proved so far", count(lemmas, "lemma"));
        all.push(at_claim(tracked, claim, Severity::Information, "lemmas-found", message));
    }
    all
}

/// With each list of names in the order of the present text, as it would be after a fresh start.
fn of_check(TrackedModel { model, knowledge, .. }: &TrackedModel) -> Vec<Diagnostic> {
    let (places, mut claims, mut all) = (&model.places, knowledge.report.claims.clone(), Vec::new());
    for (claim, state) in claims.iter_mut().enumerate() {
        match state {
            // One line and no related entries: editors put this above the hover, where room is scarce.
            ClaimState::NotInductive(under) => {
                let under = under.iter().flatten().sorted_by_key(|&&it| places.transitions[it].span);
                let names = listed(under.map(|&it| format!("`{}`", model.system.transitions[it].name)).unique());
                let message = format!("{} {} {names}", claim_label(model, claim), model.claim_kind(claim).broken_by());
                all.push(Diagnostic::warning("not-inductive", places.claims[claim].head, message));
                *state = ClaimState::Proved;
            }
            ClaimState::DependsOnUnproved(others) => others.sort_by_key(|&it| places.claims[it].span),
            ClaimState::Proved | ClaimState::Unknown(_) => {}
        }
    }
    let findings = knowledge.findings().iter().filter(|it| it.subject.claim().is_none() && !it.status.holds());
    let warnings = knowledge.report.warnings.clone();
    all.extend(pyv_check::diagnostics(
        model,
        &Report { findings: findings.cloned().collect(), claims, warnings, ..Report::default() },
    ));
    all
}

fn violated(tracked: &TrackedModel, claim: usize, trace: &Trace) -> Diagnostic {
    let steps = TraceView::new(&tracked.model.system, trace).steps;
    let related = (steps.iter().zip(1..)).map(|(step, number)| Related {
        span: tracked.model.places.transitions[step.index].head,
        message: format!("step {number}: {step}"),
    });
    let message = format!("{} is false {}", claim_label(&tracked.model, claim), when(trace));
    Diagnostic { related: related.collect(), ..at_claim(tracked, claim, Severity::Error, "violated", message) }
}

fn at_claim(
    tracked: &TrackedModel,
    claim: usize,
    severity: Severity,
    code: &'static str,
    message: String,
) -> Diagnostic {
    let span = tracked.model.places.claims[claim].head;
    Diagnostic { severity, code, span, message, related: Vec::new(), fixes: Vec::new() }
}

impl TrackedModel {
    /// The number of errors and warnings that are not about a claim, such as a failed theorem or contradictory axioms.
    pub fn other_problems(&self) -> usize {
        let is_of_claim = |span: Span| self.model.places.claims.iter().any(|place| place.span.encloses(span));
        let all = of_check(self);
        let is_other =
            |it: &&Diagnostic| matches!(it.severity, Severity::Error | Severity::Warning) && !is_of_claim(it.span);
        all.iter().filter(is_other).count() + self.coverage_warnings(&all).len()
    }

    /// The claim at which the lemmas proved so far are offered: the first unproved safety property, if there is one.
    pub(crate) fn main_goal(&self) -> Option<usize> {
        let rank = |&claim: &usize| (!self.model.system.claims[claim].is_safety, self.model.places.claims[claim].span);
        self.knowledge.unproved().min_by_key(rank)
    }
}
