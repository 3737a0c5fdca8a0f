//! Help with reading: definitions, references, the outline, folding and selection.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind,
    GotoDefinitionResponse, Location, Position, Range, SelectionRange, SymbolInformation, SymbolKind,
};
use pyv_ide::language::{self, Kind};
use pyv_ide::navigation;

use crate::file::File;

pub(crate) fn definition(file: &File, offset: usize) -> Option<GotoDefinitionResponse> {
    navigation::definition(file.snapshot.analysis, offset).map(|span| file.location(span).into())
}

pub(crate) fn references(file: &File, offset: usize, with_declaration: bool) -> Option<Vec<Location>> {
    let references = navigation::references(file.snapshot.analysis, offset).into_iter();
    Some(references.filter(|it| with_declaration || !it.is_declaration).map(|it| file.location(it.span)).collect())
}

pub(crate) fn highlights(file: &File, offset: usize) -> Option<Vec<DocumentHighlight>> {
    let highlights = navigation::references(file.snapshot.analysis, offset).into_iter().map(|it| DocumentHighlight {
        range: file.text.range(it.span),
        kind: Some(if it.is_write { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    });
    Some(highlights.collect())
}

pub(crate) fn symbols(file: &File) -> Option<DocumentSymbolResponse> {
    let symbols = navigation::document_symbols(file.snapshot.analysis);
    Some(if file.client.nested_symbols {
        DocumentSymbolResponse::Nested(symbols.into_iter().map(|it| symbol(file, it)).collect())
    } else {
        DocumentSymbolResponse::Flat(symbols.iter().flat_map(|it| flattened(file, it, None)).collect())
    })
}

/// The symbol, and then all that are inside it.
#[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
fn flattened(file: &File, it: &language::DocumentSymbol, container: Option<&str>) -> Vec<SymbolInformation> {
    let own = SymbolInformation {
        name: it.name.clone(),
        kind: symbol_kind(it.kind, file.client.later_symbol_kinds),
        tags: None,
        deprecated: None,
        location: file.location(it.span),
        container_name: container.map(str::to_owned),
    };
    std::iter::once(own).chain(it.children.iter().flat_map(|child| flattened(file, child, Some(&it.name)))).collect()
}

#[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
fn symbol(file: &File, it: language::DocumentSymbol) -> DocumentSymbol {
    DocumentSymbol {
        name: it.name,
        detail: Some(it.detail).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(it.kind, file.client.later_symbol_kinds),
        tags: None,
        deprecated: None,
        range: file.text.range(it.span),
        selection_range: file.text.range(it.name_span),
        children: Some(it.children.into_iter().map(|child| symbol(file, child)).collect()),
    }
}

fn symbol_kind(kind: Kind, knows_later_kinds: bool) -> SymbolKind {
    match kind {
        Kind::Sort => SymbolKind::CLASS,
        Kind::Relation => SymbolKind::FIELD,
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Function | Kind::Definition => SymbolKind::FUNCTION,
        Kind::Transition if knows_later_kinds => SymbolKind::EVENT,
        Kind::Transition => SymbolKind::METHOD,
        Kind::Formula => SymbolKind::PROPERTY,
        Kind::Parameter | Kind::Variable => SymbolKind::VARIABLE,
        Kind::Block => SymbolKind::NAMESPACE,
    }
}

pub(crate) fn folds(file: &File) -> Option<Vec<FoldingRange>> {
    let folds = language::folding_ranges(file.snapshot.analysis.mypyvy()?).into_iter().map(|fold| {
        let Range { start, end } = file.text.range(fold.span);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    });
    Some(folds.filter(|it| it.start_line < it.end_line).collect())
}

pub(crate) fn selections(file: &File, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    let analysis = file.snapshot.analysis.mypyvy()?;
    let around = |&position: &Position| {
        let spans = language::selection_ranges(analysis, file.text.offset(position));
        let nested = spans.into_iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: file.text.range(span), parent: parent.map(Box::new) })
        });
        nested.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    Some(positions.iter().map(around).collect())
}
