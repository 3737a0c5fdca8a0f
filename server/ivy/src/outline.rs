//! The declarations of a file as they are nested in its text.

use itertools::Itertools;
use pyv_syntax::Span;

use crate::syntax::ast::{Declaration, DeclarationKind, Name, dotted, span_of};

/// An unnamed formula is listed by this many characters of its text.
const EXCERPT: usize = 48;

#[derive(Clone, Debug)]
pub struct Entry {
    /// Never empty.
    pub name: String,
    /// The word that declares it.
    pub keyword: String,
    pub kind: EntryKind,
    pub span: Span,
    /// Inside `span`.
    pub name_span: Span,
    pub children: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Type,
    Relation,
    Constant,
    Function,
    Definition,
    Action,
    Formula,
    /// An object, a module, an instance, an isolate or a section.
    Group,
}

pub(crate) fn outline(text: &str, declarations: &[Declaration]) -> Vec<Entry> {
    // The two halves of `around` have one place.
    let distinct = declarations.iter().dedup_by(|a, b| a.head == b.head);
    distinct.filter_map(|it| entry(text, it)).filter(|it| !it.name.is_empty()).collect()
}

fn entry(text: &str, declaration: &Declaration) -> Option<Entry> {
    let excerpt = |span: Span| {
        let words =
            text[span.range()].lines().flat_map(|it| it.split('#').take(1).flat_map(str::split_whitespace)).join(" ");
        words.char_indices().nth(EXCERPT).map_or_else(|| words.clone(), |(end, _)| format!("{} …", &words[..end]))
    };
    let named = |name: &Name| (name.text.clone(), name.span);
    let whole_head = || (excerpt(declaration.head), declaration.head);
    let (kind, (name, name_span)) = match &declaration.kind {
        DeclarationKind::Type { name, .. } | DeclarationKind::Alias { name, .. } => (EntryKind::Type, named(name)),
        DeclarationKind::Symbol(symbol) | DeclarationKind::Definition { symbol, .. } => {
            let kind = match symbol {
                _ if symbol.body.is_some() => EntryKind::Definition,
                _ if symbol.is_relation => EntryKind::Relation,
                _ if symbol.parameters.is_empty() => EntryKind::Constant,
                _ => EntryKind::Function,
            };
            (kind, (dotted(&symbol.name), span_of(&symbol.name)))
        }
        DeclarationKind::Formula { label: Some(label), .. } => (EntryKind::Formula, named(label)),
        DeclarationKind::Formula { body, .. } => (EntryKind::Formula, (excerpt(body.span), declaration.head)),
        DeclarationKind::Module(module) => (EntryKind::Group, named(&module.name)),
        DeclarationKind::Instance(it) => {
            (EntryKind::Group, it.name.as_ref().map_or_else(|| (dotted(&it.module), span_of(&it.module)), named))
        }
        DeclarationKind::Object { name, .. } | DeclarationKind::Isolate { name, .. } => (EntryKind::Group, named(name)),
        DeclarationKind::Section(..) => (EntryKind::Group, whole_head()),
        DeclarationKind::Action { name, .. } => (EntryKind::Action, named(name)),
        DeclarationKind::Monitor { .. } => (EntryKind::Action, whole_head()),
        DeclarationKind::Initializer(_) => (EntryKind::Action, ("after init".to_owned(), declaration.head)),
        DeclarationKind::Include(_)
        | DeclarationKind::Interpret { .. }
        | DeclarationKind::Export(_)
        | DeclarationKind::Import(_) => return None,
    };
    let words = text[declaration.head.range()].split(|it| !crate::syntax::is_in_word(it));
    let keyword = words
        .into_iter()
        .find(|it| !["", "export", "import", "ghost", "trusted"].contains(it))
        .filter(|it| !name.starts_with(&format!("{it} ")) && *it != name);
    let children = outline(text, declaration.kind.members());
    Some(Entry {
        keyword: keyword.unwrap_or_default().to_owned(),
        name,
        kind,
        span: declaration.span,
        name_span,
        children,
    })
}
