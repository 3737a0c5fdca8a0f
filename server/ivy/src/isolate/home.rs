//! Where the lemmas of an isolate go, so that Ivy has that isolate verify them and no other assume them.

use pyv_syntax::Span;

use super::extent::Extent;
use crate::expand::tree::ROOT;
use crate::syntax::ast::Role;

#[derive(Clone, Debug)]
pub struct Home {
    pub spot: Spot,
    /// Whether they need a `private` section.
    pub is_private: bool,
    /// Their position among the unfolded declarations.
    pub order: usize,
}

#[derive(Clone, Debug)]
pub enum Spot {
    /// On the lines after this invariant.
    After(Span),
    /// Last within these braces.
    Within(Span),
    /// At the end of the file, in a continuation of this object unless it is `this`.
    End(String),
}

impl Home {
    pub(super) fn of(extent: &Extent) -> Self {
        let (program, verified) = (extent.program, &extent.isolate.verified);
        let at_end =
            |object: &str, is_private| Self { spot: Spot::End(object.to_owned()), is_private, order: usize::MAX };
        if extent.is_top() {
            let is_borrowed = program.isolates.iter().any(|it| it.with.iter().any(|it| it == ROOT));
            let is_own =
                |it: &&crate::program::Fact| it.role == Role::Invariant && it.is_at_top && extent.verifies(&it.label);
            return match program.facts.iter().rfind(is_own).filter(|_| !is_borrowed) {
                Some(last) => {
                    Self { spot: Spot::After(last.origin.place.span), is_private: false, order: last.origin.order }
                }
                None => at_end(ROOT, is_borrowed),
            };
        }
        match verified.iter().filter_map(|it| program.braces.get(it)).max_by_key(|it| it.items_before) {
            Some(braces) => Self { spot: Spot::Within(braces.span), is_private: true, order: braces.items_before },
            None => at_end(verified.iter().find(|it| program.tree.is_object(it)).map_or(ROOT, String::as_str), true),
        }
    }
}
