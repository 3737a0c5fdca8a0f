//! A file's present text with all that is known about it: the input of every feature.

use itertools::Itertools;
use pyv_check::listed;
use pyv_front::Analysis;
use pyv_model::{ClaimKind, LineIndex, Place, Span};

use crate::{Standing, TrackedModel};

pub struct Snapshot<'a> {
    pub analysis: &'a Analysis,
    /// The meaning that the workers were last given.
    pub current: Option<&'a TrackedModel>,
    /// The one before it, whose results fill in until the current one is checked.
    pub(crate) previous: Option<&'a TrackedModel>,
    lines: LineIndex,
}

/// A claim in the text, and the tracked model that has the latest word on it.
#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub tracked: &'a TrackedModel,
    pub claim: usize,
    pub place: Place,
}

impl<'a> Mark<'a> {
    pub fn standing(&self) -> Standing<'a> {
        self.tracked.knowledge.standing(self.claim)
    }
}

impl<'a> Snapshot<'a> {
    pub fn new(analysis: &'a Analysis, current: Option<&'a TrackedModel>, previous: Option<&'a TrackedModel>) -> Self {
        Self { analysis, current, previous, lines: LineIndex::new(analysis.text()) }
    }

    /// The tracked model of the present text. No other may be the source of an edit.
    pub fn fresh(&self) -> Option<&'a TrackedModel> {
        self.current.filter(|tracked| !tracked.is_stale)
    }

    /// In the order of the text, without the claims that have been deleted.
    pub fn marks(&self) -> Vec<Mark<'a>> {
        let of = |tracked: &'a TrackedModel| {
            let claims = tracked.model.places.claims.iter().enumerate();
            claims.map(move |(claim, &place)| Mark { tracked, claim, place }).filter(|it| !is_deleted(it.place.head))
        };
        let or_earlier = |mark: Mark<'a>| {
            let earlier = self.previous.filter(|_| matches!(mark.standing(), Standing::Pending));
            let earlier = earlier.and_then(|tracked| of(tracked).find(|it| overlap(it.place.head, mark.place.head)));
            earlier.map_or(mark, |it| Mark { place: mark.place, ..it })
        };
        let mut marks: Vec<Mark> = self.current.into_iter().flat_map(of).map(or_earlier).collect();
        marks.sort_by_key(|mark| mark.place.span);
        marks
    }

    /// `` `mutex` ``, or `the invariant on line 40`.
    pub fn label(&self, tracked: &TrackedModel, claim: usize) -> String {
        let declaration = &tracked.model.system.claims[claim];
        let line = self.line(tracked.model.places.claims[claim].span);
        match &declaration.name {
            Some(name) => format!("`{name}`"),
            None => format!("the {} on line {line}", tracked.model.claim_kind(claim).noun()),
        }
    }

    /// `` `mutex` and the invariants on lines 40 and 41 ``.
    pub(crate) fn labels(&self, tracked: &TrackedModel, claims: &[usize]) -> String {
        let (declarations, places) = (&tracked.model.system.claims, &tracked.model.places.claims);
        let in_order = claims.iter().copied().sorted_by_key(|&it| places[it].span);
        let (plain, others): (Vec<usize>, Vec<usize>) = in_order
            .partition(|&it| declarations[it].name.is_none() && tracked.model.claim_kind(it) == ClaimKind::Invariant);
        let lines = listed(plain.iter().map(|&it| self.line(places[it].span).to_string()));
        let plain = match plain[..] {
            [] => None,
            [only] => Some(self.label(tracked, only)),
            _ => Some(format!("the invariants on lines {lines}")),
        };
        listed(others.into_iter().map(|it| self.label(tracked, it)).chain(plain))
    }

    /// Counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.lines.line(span.start)
    }

    /// The whole lines that `span` is on, without the last line end.
    pub(crate) fn lines_around(&self, span: Span) -> Span {
        let line_at = |offset: usize| self.lines.line_span(self.lines.line(offset));
        line_at(span.start).to(line_at(span.end))
    }
}

pub(crate) fn is_deleted(span: Span) -> bool {
    span.start == span.end
}

/// Whether the spans share a byte or an end.
pub(crate) fn overlap(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}
