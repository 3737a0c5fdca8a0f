//! The front end's entry points.

use std::sync::Arc;

use pyv_logic::{Sort, Term};
use pyv_syntax::ast::{DeclarationKind, File};
use pyv_syntax::{Diagnostic, Span, apply_edits, parse, parse_among, reparse};

use crate::expand::{expand, fuel};
use crate::names::{Global, Occurrence, SortName, Variable};
use crate::report::Report;
use crate::scope::Scope;
use crate::{Model, build, check, legacy, unconstrained};

/// All that is known of a text without a solver. A broken text has one too.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// By position.
    pub diagnostics: Vec<Diagnostic>,
    /// Present exactly when no diagnostic is an error.
    pub model: Option<Arc<Model>>,
    text: String,
    syntax: File,
    scope: Arc<Scope>,
    variables: Vec<Variable>,
    occurrences: Vec<Occurrence>,
}

pub fn analyze(text: &str) -> Analysis {
    resolve(text, parse(text))
}

fn resolve(text: &str, syntax: File) -> Analysis {
    let mut report = Report::default();
    syntax.errors.iter().for_each(|error| report.push(error.clone()));
    let scope = Scope::declare(&syntax, &mut report);
    let (scope, checked) = check::check(text, &syntax, scope, &mut report);
    let scope = Arc::new(scope);
    report.occurrences.sort_by_key(|it| it.span);

    let built = (report.errors == 0).then(|| build::build(text, &syntax, &scope, &checked));
    let model = built.and_then(|built| built.map_err(|error| report.push(*error)).ok()).map(Arc::new);
    model.iter().flat_map(|it| unconstrained::warnings(text, &syntax, it)).for_each(|warning| report.push(warning));
    if let Some(mut warning) = scope.is_legacy.then(|| legacy::warning(&syntax)).flatten() {
        if model.is_some() {
            warning = warning.with_fix(legacy::FIX, legacy::edits(text, &syntax, &scope, &report));
        }
        report.push(warning);
        legacy::skipped_automata(&syntax).for_each(|warning| report.push(warning));
    }
    let diagnostics = report.take_diagnostics();
    let Report { variables, occurrences, .. } = report;
    Analysis { diagnostics, model, text: text.to_owned(), syntax, scope, variables, occurrences }
}

/// The text in today's dialect, or its diagnostics if it has an error.
pub fn migrate(text: &str) -> Result<String, Vec<Diagnostic>> {
    let analysis = analyze(text);
    if analysis.model.is_none() {
        return Err(analysis.diagnostics);
    }
    let fix = analysis.diagnostics.iter().flat_map(|it| &it.fixes).find(|fix| fix.title == legacy::FIX);
    Ok(apply_edits(text, fix.map_or(&[], |fix| &fix.edits)))
}

impl Analysis {
    /// The same as `analyze(text)`, but sooner if `text` is this one after an edit.
    pub fn edited(&self, text: &str) -> Analysis {
        resolve(text, reparse(text, &self.text, &self.syntax))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn syntax(&self) -> &File {
        &self.syntax
    }

    pub fn sorts(&self) -> &[SortName] {
        &self.scope.sorts
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        self.scope.signature.sort_name(sort)
    }

    pub fn find_sort(&self, name: &str) -> Option<usize> {
        self.scope.sort_named(name)
    }

    pub fn globals(&self) -> &[Global] {
        &self.scope.globals
    }

    /// The index of the global that `name` means in an expression.
    pub fn find_global(&self, name: &str) -> Option<usize> {
        self.scope.lookup(name).first().copied()
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// By position.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }
}

impl Model {
    /// Reads `text` as the formula of one more `invariant`. The diagnostics' spans are in `text`.
    pub fn parse_formula(&self, text: &str) -> Result<Term, Vec<Diagnostic>> {
        const KEYWORD: &str = "invariant ";
        let source = format!("{KEYWORD}{text}");
        let inner =
            |span: Span| Span::new(span.start.saturating_sub(KEYWORD.len()), span.end.saturating_sub(KEYWORD.len()));
        self.invariant(&source).map_err(|errors| {
            errors.into_iter().map(|it| Diagnostic::new(it.severity, it.code, inner(it.span), it.message)).collect()
        })
    }

    fn invariant(&self, source: &str) -> Result<Term, Vec<Diagnostic>> {
        let file = parse_among(source, &|name| self.names.contains(name));
        let (declaration, formula) = match &file.declarations[..] {
            _ if !file.errors.is_empty() => return Err(file.errors),
            [only] if let (DeclarationKind::Formula(formula), None) = (&only.kind, &only.name) => (only, formula),
            all => {
                let place = all.last().map(|it| it.head).unwrap_or_default();
                return Err(vec![Diagnostic::error("syntax-error", place, "expected one formula and nothing else")]);
            }
        };
        let mut report = Report::default();
        let body = check::formula(source, &self.scope, &mut report, declaration, formula);
        // What a legacy file may keep, a new formula may not bring in.
        if report.errors > 0 || !report.misnamed.is_empty() {
            return Err(report.take_diagnostics());
        }
        let expanded = expand(&self.scope, &body, &mut fuel(source));
        expanded.map(|(_, term)| term).map_err(|failure| vec![failure.at(formula.body.span)])
    }
}
