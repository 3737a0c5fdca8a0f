//! A model's file and those that it includes, and the way from a place in any of them to one in the first.

use std::collections::BTreeMap;

use pyv_syntax::limits::MAX_FILE_BYTES;
use pyv_syntax::{Diagnostic, LineIndex, Span};
use serde::{Deserialize, Serialize};

use crate::syntax::ast::{Declaration, DeclarationKind, Name};
use crate::syntax::{self, File, Version, unsupported};

const ORDER: &str = include_str!("../library/order.ivy");
/// What `order` also declares in Ivy 1.8. It is left out of a model that never says `index`, where it would only be noise.
const ORDER_SINCE_1_8: &str = "global { instance index : unbounded_sequence }\n";
/// Far above any real model, and few enough to read at each keystroke.
const MAX_FILES: usize = 200;

/// Gives the text of `NAME.ivy` beside the model, `None` if there is no such file, or why it cannot be read.
pub type ReadInclude<'a> = &'a dyn Fn(&str) -> Result<Option<String>, String>;

/// The texts that were found beside a model, by name. With them it can be read again, whatever has become of the files.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Includes(pub BTreeMap<String, String>);

impl Includes {
    pub fn read(&self, name: &str) -> Result<Option<String>, String> {
        Ok(self.0.get(name).cloned())
    }
}

pub(crate) struct Sources {
    pub main: File,
    /// In the order of their offsets, all of which are past the main file's.
    included: Vec<Included>,
    pub found: Includes,
    pub diagnostics: Vec<Diagnostic>,
}

struct Included {
    name: String,
    file: File,
    base: usize,
    lines: LineIndex,
    /// The name in the main file's `include` that leads here.
    site: Span,
}

impl Sources {
    pub fn load(text: &str, read: ReadInclude) -> Self {
        let mut main = syntax::parse(text, 0, None);
        let (mut pending, version) = (Vec::new(), main.version);
        includes_of(&main.declarations, &mut pending);
        let diagnostics = std::mem::take(&mut main.diagnostics);
        let mut sources = Self { main, included: Vec::new(), found: Includes::default(), diagnostics };
        let (mut base, mut tried) = (text.len() + 1, Vec::new());
        // The library comes last, when all the text that might use it is known.
        while let Some(index) = pending.iter().position(|it| it.text != "order").or((!pending.is_empty()).then_some(0))
        {
            let name = pending.remove(index);
            if tried.contains(&name.text) {
                continue;
            }
            tried.push(name.text.clone());
            if tried.len() > MAX_FILES || base > MAX_FILE_BYTES {
                let message =
                    format!("a model may include {MAX_FILES} files, and have {} MiB with them", MAX_FILE_BYTES >> 20);
                sources.diagnostics.push(Diagnostic::error("limit", name.span, message));
                break;
            }
            let Some(included) = sources.find(&name, text, version, read) else { continue };
            let mut file = syntax::parse(&included, base, Some(version));
            includes_of(&file.declarations, &mut pending);
            sources.diagnostics.append(&mut file.diagnostics);
            let (site, lines) = (sources.in_main(name.span), LineIndex::new(&included));
            sources.included.push(Included { name: name.text, file, base, lines, site });
            base += included.len() + 1;
        }
        sources
    }

    fn find(&mut self, name: &Name, main: &str, version: Version, read: ReadInclude) -> Option<String> {
        let error = match (read(&name.text), name.text.as_str()) {
            (Ok(Some(text)), _) => {
                self.found.0.insert(name.text.clone(), text.clone());
                return Some(text);
            }
            (Ok(None), "order") => {
                let mut words = self
                    .found
                    .0
                    .values()
                    .map(String::as_str)
                    .chain([main])
                    .flat_map(|it| it.split(|it| !syntax::is_in_word(it)));
                let has_index = version == Version::Ivy18 && words.any(|it| it == "index");
                return Some([ORDER, if has_index { ORDER_SINCE_1_8 } else { "" }].concat());
            }
            (Ok(None), "collections") => unsupported(name.span, "arrays, or the rest of Ivy's `collections`"),
            (Ok(None), other) => {
                let message =
                    format!("there is no `{other}.ivy` beside this file, and of Ivy's library pyv has only `order`");
                Diagnostic::error("unreadable", name.span, message)
            }
            (Err(cause), other) => {
                Diagnostic::error("unreadable", name.span, format!("cannot read `{other}.ivy`: {cause}"))
            }
        };
        self.diagnostics.push(error);
        None
    }

    pub fn declarations_of(&self, name: &str) -> &[Declaration] {
        self.included.iter().find(|it| it.name == name).map_or(&[], |it| &it.file.declarations)
    }

    fn file_of(&self, span: Span) -> Option<&Included> {
        self.included.iter().rfind(|it| it.base <= span.start)
    }

    pub fn is_in_main(&self, span: Span) -> bool {
        self.included.first().is_none_or(|it| span.start < it.base)
    }

    /// The span itself, or the `include` that stands for it.
    pub fn in_main(&self, span: Span) -> Span {
        self.file_of(span).map_or(span, |it| it.site)
    }

    /// The same, about the main file. One about another file names the file and the line.
    pub fn localized(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if let Some(file) = self.file_of(diagnostic.span) {
            let line = file.lines.line(diagnostic.span.start - file.base);
            diagnostic.message = format!("in `{}.ivy`, line {line}: {}", file.name, diagnostic.message);
            (diagnostic.span, diagnostic.fixes) = (file.site, Vec::new());
        }
        diagnostic.related.iter_mut().for_each(|it| it.span = self.in_main(it.span));
        diagnostic
    }
}

fn includes_of(declarations: &[Declaration], names: &mut Vec<Name>) {
    for declaration in declarations {
        match &declaration.kind {
            DeclarationKind::Include(name) => names.push(name.clone()),
            other => includes_of(other.members(), names),
        }
    }
}
