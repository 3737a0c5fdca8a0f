//! Hover: which lemma blocks a state. It reads what is known and never waits for a solver.

mod assertion;
mod claim;
mod markdown;
mod proved;

use pyv_model::{ComponentKind, Span};

use crate::language::Hover;
use crate::{Snapshot, TrackedModel, navigation};

/// `is_searching` tells whether inference is running or about to.
pub fn hover(snapshot: &Snapshot, offset: usize, is_searching: bool) -> Option<Hover> {
    let name = navigation::hover(snapshot.analysis, offset);
    let Some((span, tracked, mut paragraphs)) = explain_at(snapshot, offset, is_searching) else { return name };
    if tracked.is_stale {
        paragraphs.insert(0, "*From before the last edit.*".to_owned());
    }
    let explanation = paragraphs.join("\n\n");
    let is_head = |span: Span| tracked.model.places.claims.iter().any(|it| it.head.encloses(span));
    Some(match name.filter(|it| !is_head(it.span)) {
        Some(name) => {
            Hover { span: name.span, markdown: format!("{}\n\n---\n\n{explanation}", name.markdown.trim_end()) }
        }
        None => Hover { span, markdown: explanation },
    })
}

/// What there is to say of the claim, the assertion, or the head of the theorem or trace at `offset`.
fn explain_at<'a>(
    snapshot: &Snapshot<'a>,
    offset: usize,
    is_searching: bool,
) -> Option<(Span, &'a TrackedModel, Vec<String>)> {
    if let Some(mark) = snapshot.marks().into_iter().rfind(|mark| mark.place.span.touches(offset)) {
        let span = if mark.place.head.touches(offset) { mark.place.head } else { mark.place.span };
        return Some((span, mark.tracked, claim::explain(snapshot, mark, is_searching)));
    }
    let tracked = snapshot.current?;
    let mut places = tracked.knowledge.findings().iter().map(|it| it.subject.place(&tracked.model));
    if let Some(place) = places.find(|place| place.head.touches(offset)) {
        let example = snapshot.of_other_declarations(tracked).into_iter().find(|it| it.span == place.span)?;
        let first_state = if example.kind.starts_initial() { "Initial state" } else { "State" };
        return Some((
            place.head,
            tracked,
            vec![format!("{}:", example.title), markdown::view(&example.view(), first_state)],
        ));
    }
    tracked.model.traces.iter().enumerate().find_map(|(block, query)| {
        let (component, found) = query.components.iter().enumerate().rfind(|(_, it)| it.span.touches(offset))?;
        matches!(found.kind, ComponentKind::Assert(_))
            .then(|| (found.span, tracked, assertion::explain(snapshot, tracked, block, component)))
    })
}
