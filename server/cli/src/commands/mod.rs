//! One file for each command, and what those that solve have in common.

mod bmc;
mod caveats;
mod check;
mod coverage;
mod import;
mod infer;
mod open;
mod rewrite;
mod search;
mod traces;

use std::path::Path;
use std::sync::Arc;

use pyv_check::FrontEnd;
use pyv_front::{Analysis, Language};
use pyv_model::{Diagnostic, Model};
use serde_json::{Value, json};

pub(crate) use self::bmc::bmc;
pub(crate) use self::check::check;
pub(crate) use self::import::import;
pub(crate) use self::infer::infer;
pub(crate) use self::rewrite::{fmt, migrate};
use crate::exit::Exit;
use crate::source::Source;
use crate::{output, render};

const SAFETY_WORDS: [&str; 2] = ["safe", "unsafe"];

/// A file without errors.
struct Loaded {
    source: Source,
    analysis: Arc<Analysis>,
    model: Arc<Model>,
    warnings: Vec<Diagnostic>,
}

impl Loaded {
    fn front_end(&self) -> Box<dyn FrontEnd + '_> {
        front_end(&self.analysis)
    }

    /// Adds a warning, and prints it at once unless `json` is asked for.
    fn warn(&mut self, warning: Diagnostic, json: bool) {
        if !json {
            output::remark(&render::diagnostic(&self.source, &warning));
        }
        self.warnings.push(warning);
    }
}

/// Of the analysis of a [`Loaded`].
fn front_end(analysis: &Analysis) -> Box<dyn FrontEnd + '_> {
    analysis.front_end().expect("a file without errors has a model")
}

/// Why a command could not start, as text and as JSON diagnostics.
struct Invalid {
    text: String,
    diagnostics: Value,
}

impl Invalid {
    fn new(code: &str, message: &str) -> Self {
        Self { text: render::unplaced(message), diagnostics: json!([render::unplaced_json(code, message)]) }
    }

    /// `fields` are the command's own JSON fields, empty, if JSON was asked for.
    fn report(self, path: &Path, fields: Option<Value>) -> Exit {
        match fields {
            Some(fields) => print_json(path, "invalid", self.diagnostics, None, fields),
            None => output::remark(&self.text),
        }
        Exit::Invalid
    }
}

/// Unless `json` is asked for, prints the warnings at once.
fn load(path: &Path, json: bool) -> Result<Loaded, Invalid> {
    let source = Source::read(path).map_err(|message| Invalid::new("unreadable", &message))?;
    let analysis = Language::of_file(path).analyze(source.text(), path.parent());
    let text = if json { String::new() } else { render::diagnostics(&source, analysis.diagnostics()) };
    let Some(model) = analysis.model().cloned() else {
        return Err(Invalid { text, diagnostics: render::diagnostics_json(&source, analysis.diagnostics()) });
    };
    output::remark(&text);
    Ok(Loaded { source, model, warnings: analysis.diagnostics().to_vec(), analysis: Arc::new(analysis) })
}

fn print_json(path: &Path, verdict: &str, diagnostics: Value, denied_warnings: Option<usize>, fields: Value) {
    let mut object = json!({"file": path.to_string_lossy(), "verdict": verdict, "diagnostics": diagnostics});
    if let (Some(object), Value::Object(fields)) = (object.as_object_mut(), fields) {
        object.extend(fields);
        object.insert("denied_warnings".into(), denied_warnings.into());
        object.insert("peak_mib".into(), pyv_platform::peak_resident_bytes().map(|bytes| bytes >> 20).into());
    }
    output::json(&object);
}
