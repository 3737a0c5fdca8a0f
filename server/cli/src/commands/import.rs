//! `pyv import`.

use pyv_front::{Analysis, Language};

use super::load;
use crate::arguments::Import;
use crate::exit::Exit;
use crate::output;

pub(crate) fn import(Import { file: path }: &Import) -> Exit {
    if Language::of_file(path) != Language::Ivy {
        return output::refuse(&format!("cannot import {}: its name does not end in `.ivy`", path.display()));
    }
    let file = match load(path, false) {
        Ok(file) => file,
        Err(invalid) => return invalid.report(path, None),
    };
    let Analysis::Ivy(analysis) = &*file.analysis else { return Exit::Invalid };
    let text = analysis.import().unwrap_or_default();
    // Such as a formula that is nested too deeply once its definitions are written out.
    if let Some(error) = pyv_model::analyze(&text).diagnostics.iter().find(|it| it.is_error()) {
        return output::refuse(&format!("cannot write {} as a mypyvy model: {}", path.display(), error.message));
    }
    output::bytes(&file.source.encode(&text));
    Exit::Success
}
