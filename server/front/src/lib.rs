//! One way into the front ends, for a model in either language.

mod includes;

use std::path::Path;
use std::sync::Arc;

use pyv_check::{FrontEnd, Mypyvy};
pub use pyv_ivy::Includes;
use pyv_logic::{Signature, Term};
use pyv_model::{Diagnostic, Model, TextEdit};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Mypyvy,
    Ivy,
}

/// All that it takes, besides the text, to read a model again just as it was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reading {
    Mypyvy,
    Ivy(Includes),
}

/// All that is known of a text without a solver.
#[derive(Debug)]
pub enum Analysis {
    Mypyvy(Box<pyv_model::Analysis>),
    Ivy(Box<pyv_ivy::Analysis>),
}

impl Language {
    /// A file that does not end in `.ivy` is taken for mypyvy.
    pub fn of_file(path: &Path) -> Self {
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ivy")) { Self::Ivy } else { Self::Mypyvy }
    }

    /// The files that the text includes are looked for in `directory`.
    pub fn analyze(self, text: &str, directory: Option<&Path>) -> Analysis {
        match self {
            Self::Mypyvy => Reading::Mypyvy.analyze(text),
            Self::Ivy => Analysis::Ivy(Box::new(pyv_ivy::analyze(text, &|name| includes::read(directory, name)))),
        }
    }

    /// A formula for a person to read. It may have free variables, which are shown by their names.
    pub fn show(self, signature: &Signature, formula: &Term) -> String {
        match self {
            Self::Mypyvy => pyv_logic::print(signature, formula),
            Self::Ivy => pyv_ivy::print(signature, "int", formula),
        }
    }

    /// For one of several facts about some elements, where an implicit `forall` would pass for one more element.
    pub fn show_fact(self, signature: &Signature, fact: &Term) -> String {
        let is_quantified = matches!(fact, Term::Quantified(..));
        self.show(signature, &if is_quantified { Term::And(vec![fact.clone()]) } else { fact.clone() })
    }

    /// As editors and Markdown know it.
    pub fn id(self) -> &'static str {
        match self {
            Self::Mypyvy => "pyv",
            Self::Ivy => "ivy",
        }
    }

    /// Why the language's own checker may not accept these lemmas as a proof, though they are one.
    pub fn caveat(self, model: &Model, lemmas: &[Term]) -> Option<Diagnostic> {
        (self == Self::Ivy && !lemmas.is_empty()).then(|| pyv_ivy::fragment_warning(model, lemmas))?
    }
}

impl Reading {
    pub fn analyze(&self, text: &str) -> Analysis {
        match self {
            Self::Mypyvy => Analysis::Mypyvy(Box::new(pyv_model::analyze(text))),
            Self::Ivy(includes) => Analysis::Ivy(Box::new(pyv_ivy::analyze(text, &|name| includes.read(name)))),
        }
    }

    pub fn language(&self) -> Language {
        if *self == Self::Mypyvy { Language::Mypyvy } else { Language::Ivy }
    }
}

impl Analysis {
    /// The same as analyzing `text` anew, but perhaps sooner if it is this one after an edit.
    pub fn edited(&self, text: &str, directory: Option<&Path>) -> Self {
        match self {
            Self::Mypyvy(it) => Self::Mypyvy(Box::new(it.edited(text))),
            Self::Ivy(_) => Language::Ivy.analyze(text, directory),
        }
    }

    pub fn language(&self) -> Language {
        if self.mypyvy().is_some() { Language::Mypyvy } else { Language::Ivy }
    }

    pub fn reading(&self) -> Reading {
        match self {
            Self::Mypyvy(_) => Reading::Mypyvy,
            Self::Ivy(it) => Reading::Ivy(it.includes.clone()),
        }
    }

    /// For the features that only this language has.
    pub fn mypyvy(&self) -> Option<&pyv_model::Analysis> {
        if let Self::Mypyvy(it) = self { Some(it) } else { None }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Mypyvy(it) => it.text(),
            Self::Ivy(it) => &it.text,
        }
    }

    /// By position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Mypyvy(it) => &it.diagnostics,
            Self::Ivy(it) => &it.diagnostics,
        }
    }

    /// Present exactly when no diagnostic is an error, until it is released.
    pub fn model(&self) -> Option<&Arc<Model>> {
        match self {
            Self::Mypyvy(it) => it.model.as_ref(),
            Self::Ivy(it) => it.model.as_ref(),
        }
    }

    /// Lets go of the model, so that another holder may change it without a copy.
    pub fn release_model(&mut self) {
        match self {
            Self::Mypyvy(it) => it.model = None,
            Self::Ivy(it) => it.model = None,
        }
    }

    /// `None` without a model.
    pub fn front_end(&self) -> Option<Box<dyn FrontEnd + '_>> {
        Some(match self {
            Self::Mypyvy(it) => Box::new(Mypyvy { source: it.text(), model: it.model.as_ref()? }),
            Self::Ivy(it) => Box::new(it.front_end()?),
        })
    }

    /// The edits that declare each lemma as an invariant. `None` without a model.
    pub fn insert_lemmas(&self, lemmas: &[String]) -> Option<Vec<TextEdit>> {
        match self {
            Self::Mypyvy(it) => {
                let insertion = pyv_check::insert_lemmas(it.text(), it.model.as_ref()?, lemmas);
                Some(vec![TextEdit::insert(insertion.offset, insertion.text)])
            }
            Self::Ivy(it) => Some(it.front_end()?.insert_lemmas(lemmas)),
        }
    }
}
