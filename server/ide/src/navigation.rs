//! The features without a solver that both languages have. Those of mypyvy alone are in [`crate::language`].

use pyv_front::Analysis;
use pyv_ivy::{Entry, EntryKind, Occurrence};
use pyv_model::Span;

use crate::language::{self, DocumentSymbol, Hover, Kind, Reference};

pub fn definition(analysis: &Analysis, offset: usize) -> Option<Span> {
    match analysis {
        Analysis::Mypyvy(it) => language::definition(it, offset),
        Analysis::Ivy(it) => occurrence_at(it, offset).map(|it| it.declaration),
    }
}

pub fn references(analysis: &Analysis, offset: usize) -> Vec<Reference> {
    let ivy = match analysis {
        Analysis::Mypyvy(it) => return language::references(it, offset),
        Analysis::Ivy(it) => it,
    };
    let declaration = occurrence_at(ivy, offset).map(|it| it.declaration);
    let uses = ivy.occurrences.iter().filter(|it| Some(it.declaration) == declaration);
    uses.map(|it| Reference { span: it.span, is_declaration: it.span == it.declaration, is_write: false }).collect()
}

pub fn document_symbols(analysis: &Analysis) -> Vec<DocumentSymbol> {
    match analysis {
        Analysis::Mypyvy(it) => language::document_symbols(it),
        Analysis::Ivy(it) => it.outline.iter().map(symbol).collect(),
    }
}

/// What the name at `offset` is.
pub(crate) fn hover(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let ivy = match analysis {
        Analysis::Mypyvy(it) => return language::hover(it, offset),
        Analysis::Ivy(it) => it,
    };
    let occurrence = occurrence_at(ivy, offset)?;
    let entry = declaring(&ivy.outline, occurrence.declaration)?;
    // Its first line, up to a body in braces. Without its comment, it has nothing that could end the fence.
    let ends: &[char] =
        if entry.kind == EntryKind::Type { &['\n', '\r', '#', '`'] } else { &['\n', '\r', '#', '`', '{'] };
    let line = ivy.text[entry.span.range()].split(ends).next()?.trim_end_matches(['=', ' ', '\t']);
    Some(Hover { span: occurrence.span, markdown: format!("```ivy\n{line}\n```") })
}

fn occurrence_at(analysis: &pyv_ivy::Analysis, offset: usize) -> Option<Occurrence> {
    let next = analysis.occurrences.partition_point(|it| it.span.start <= offset);
    analysis.occurrences[..next].last().copied().filter(|it| it.span.touches(offset))
}

fn declaring(entries: &[Entry], name: Span) -> Option<&Entry> {
    let around = entries.iter().filter(|it| it.span.encloses(name));
    around.into_iter().find_map(|it| if it.name_span == name { Some(it) } else { declaring(&it.children, name) })
}

fn symbol(entry: &Entry) -> DocumentSymbol {
    DocumentSymbol {
        name: entry.name.clone(),
        detail: entry.keyword.clone(),
        kind: match entry.kind {
            EntryKind::Type => Kind::Sort,
            EntryKind::Relation => Kind::Relation,
            EntryKind::Constant => Kind::Constant,
            EntryKind::Function => Kind::Function,
            EntryKind::Definition => Kind::Definition,
            EntryKind::Action => Kind::Transition,
            EntryKind::Formula => Kind::Formula,
            EntryKind::Group => Kind::Block,
        },
        span: entry.span,
        name_span: entry.name_span,
        children: entry.children.iter().map(symbol).collect(),
    }
}
