//! `pyv fmt` and `pyv migrate`.

use std::path::Path;

use pyv_front::Language;
use pyv_logic::Cancel;
use pyv_model::Diagnostic;

use crate::arguments::{Fmt, Migrate};
use crate::exit::Exit;
use crate::source::Source;
use crate::{output, render};

pub(crate) fn fmt(arguments: &Fmt, interrupt: &Cancel) -> Exit {
    let one = |path: &Path| match rewrite(path, pyv_model::format) {
        Err(exit) => exit,
        Ok((source, text)) if text == source.text() => Exit::Success,
        Ok((source, _)) if arguments.check => {
            output::result(&format!("{}: not formatted\n", source.name()));
            Exit::Failure
        }
        Ok((source, text)) => save(&source, &text),
    };
    let exits = arguments.files.iter().map(|path| if interrupt.is_requested() { Exit::Unknown } else { one(path) });
    exits.fold(Exit::Success, Exit::max)
}

pub(crate) fn migrate(arguments: &Migrate) -> Exit {
    match rewrite(&arguments.file, pyv_model::migrate) {
        Err(exit) => exit,
        Ok((source, text)) if arguments.write => save(&source, &text),
        Ok((source, text)) => {
            output::bytes(&source.encode(&text));
            Exit::Success
        }
    }
}

fn rewrite(path: &Path, change: fn(&str) -> Result<String, Vec<Diagnostic>>) -> Result<(Source, String), Exit> {
    if Language::of_file(path) == Language::Ivy {
        return Err(output::refuse(&format!(
            "{} is an Ivy model, and this command is for mypyvy's alone",
            path.display()
        )));
    }
    let source = Source::read(path).map_err(|message| output::refuse(&message))?;
    match change(source.text()) {
        Ok(text) => Ok((source, text)),
        Err(diagnostics) => {
            output::remark(&render::diagnostics(&source, &diagnostics));
            Err(Exit::Invalid)
        }
    }
}

fn save(source: &Source, text: &str) -> Exit {
    source.replace(text).map_or_else(|message| output::refuse(&message), |()| Exit::Success)
}
