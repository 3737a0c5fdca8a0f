//! Resolves names and infers types: from the unfolded declarations to a [`Program`].

mod action;
mod application;
mod definition;
mod expression;
mod inference;
mod names;
mod rules;
mod statement;

use pyv_logic::{Sort, Term};
use pyv_syntax::Diagnostic;

use self::definition::Defined;
pub use self::expression::variable_name;
use self::expression::{Elaborator, symbol};
use self::names::Names;
use crate::expand::scope::{Scopes, TOP};
use crate::expand::tree::{ROOT, Tree, join, parent};
use crate::expand::{Expansion, Item};
use crate::program::{Definition, Entry, Fact, Interpretation, Isolate, Origin, Program, SymbolKind, Type, Vocabulary};
use crate::report::Report;
use crate::syntax::ast::{DeclarationKind, Expr, Path, Section, Theory, dotted, span_of};
use crate::syntax::is_in_word;

struct Builder<'a> {
    expansion: &'a Expansion<'a>,
    report: &'a mut Report,
    program: Program,
}

pub fn elaborate(mut expansion: Expansion, report: &mut Report) -> Program {
    for item in &expansion.items {
        if let DeclarationKind::Alias { target, .. } = &item.declaration.kind {
            expansion.tree.add_alias(item.name.clone(), &expansion.scopes.full_name(item.scope, target));
        }
    }
    let mut builder = Builder { expansion: &expansion, report, program: Program::default() };
    let items = || expansion.items.iter().enumerate().map(|(order, it)| (it, Origin { place: it.place(), order }));
    items().for_each(|(item, origin)| builder.add_type(item, origin));
    let mut headers = Vec::new();
    for (item, origin) in items() {
        let is_sound = match &item.declaration.kind {
            DeclarationKind::Symbol(it) if it.body.is_none() => {
                builder.elaborator(item).declare(&item.name, it, origin).is_some()
            }
            DeclarationKind::Action { code, .. } => {
                builder.action(item, code, origin).map(|it| headers.push(it)).is_some()
            }
            _ => true,
        };
        if !is_sound {
            builder.program.vocabulary.entries.insert(item.name.clone(), Entry::Broken);
        }
    }
    items().for_each(|(item, origin)| builder.add_derived(item, origin));
    for (item, origin) in items() {
        match &item.declaration.kind {
            DeclarationKind::Monitor { kind, target, code } => {
                headers.extend(builder.monitor(item, *kind, target, code, origin))
            }
            DeclarationKind::Initializer(code) => headers.extend(builder.initializer(item, code, origin)),
            _ => drop(builder.add_other(item, origin)),
        }
    }
    headers.into_iter().for_each(|header| builder.body(header));
    builder.add_implicit_isolate();
    let program = builder.program;
    let program = Program { tree: expansion.tree, braces: expansion.braces, ..program };
    rules::check(&program, report);
    program
}

/// A formula as if it stood at the top of the model. It may add numerals and operators to the vocabulary.
pub fn formula(
    expr: &Expr,
    tree: &Tree,
    vocabulary: &mut Vocabulary,
    actions: &[crate::program::Action],
) -> Option<Term> {
    let names = Names { scopes: &Scopes::default(), tree, scope: TOP };
    Elaborator::new(names, vocabulary, actions, &mut Report::default()).closed(expr)
}

impl<'a> Builder<'a> {
    fn names(&self, item: &Item) -> Names<'a> {
        Names { scopes: &self.expansion.scopes, tree: &self.expansion.tree, scope: item.scope }
    }

    fn elaborator(&mut self, item: &Item) -> Elaborator<'_> {
        Elaborator::new(self.names(item), &mut self.program.vocabulary, &self.program.actions, self.report)
    }

    fn add_type(&mut self, item: &Item, origin: Origin) {
        let DeclarationKind::Type { values, .. } = &item.declaration.kind else { return };
        let (vocabulary, object) = (&mut self.program.vocabulary, &self.expansion.scopes.all[item.scope].object);
        let id = vocabulary.types.len();
        let value = |name: String| vocabulary.add(symbol(&name, &[], Sort::Named(id), SymbolKind::Value, origin));
        let values = values.iter().map(|it| join(object, &it.text)).map(value).collect();
        vocabulary.types.push(Type { name: item.name.clone(), values, origin });
        vocabulary.type_ids.insert(item.name.clone(), id);
    }

    fn add_derived(&mut self, item: &Item, origin: Origin) {
        let DeclarationKind::Symbol(symbol @ crate::syntax::ast::Symbol { body: Some(_), .. }) = &item.declaration.kind
        else {
            return;
        };
        let mut elaborator = self.elaborator(item);
        let is_operator = !symbol.name[0].text.starts_with(is_in_word);
        match if is_operator { elaborator.define(symbol) } else { elaborator.derive(&item.name, symbol, origin) } {
            // No section hides such a definition, only the object that it is in.
            Some(defined) => self.add_definition(defined, join(parent(&item.name), "[]"), origin),
            None => drop(self.program.vocabulary.entries.insert(item.name.clone(), Entry::Broken)),
        }
    }

    fn add_definition(&mut self, (symbol, parameters, body): Defined, label: String, origin: Origin) {
        if let Some(earlier) = self.program.definitions.insert(symbol, Definition { label, parameters, body, origin }) {
            let message = format!("`{}` is already defined", self.program.vocabulary.symbols[symbol].name);
            let error = Diagnostic::error("duplicate-name", origin.place.head, message);
            self.report.push(error.with_related(earlier.origin.place.head, "here"));
        }
    }

    fn add_other(&mut self, item: &Item, origin: Origin) -> Option<()> {
        let label = item.name.clone();
        match &item.declaration.kind {
            DeclarationKind::Definition { symbol, .. } => {
                let defined = self.elaborator(item).define(symbol)?;
                self.add_definition(defined, label, origin);
            }
            DeclarationKind::Formula { role, label: written, body } => {
                let (formula, is_at_top) =
                    (self.elaborator(item).closed(body)?, item.scope == TOP && item.site.is_none());
                self.program.facts.push(Fact {
                    role: *role,
                    label,
                    is_labelled: written.is_some(),
                    formula,
                    origin,
                    is_at_top,
                });
            }
            DeclarationKind::Interpret { name, theory } => self.interpret(item, name, *theory)?,
            DeclarationKind::Alias { target, .. } => drop(self.member(item, target)?),
            DeclarationKind::Import(path) => drop(self.find_action(item, path)?),
            DeclarationKind::Export(path) => {
                let id = self.find_action(item, path)?;
                self.program.exports.push(id);
            }
            DeclarationKind::Action { is_exported: true, .. } => {
                let Entry::Action(id) = self.program.vocabulary.entries.get(&label)? else { return None };
                self.program.exports.push(*id);
            }
            DeclarationKind::Isolate { is_trusted, parameters, body, verified, with, .. } => {
                if let (Some(parameter), None) = (parameters.first(), body) {
                    return self.report.refuse(parameter.name.span, "parameters of an isolate that has no braces");
                }
                let mut members =
                    |paths: &[Path]| paths.iter().map(|it| self.member(item, it)).collect::<Option<Vec<_>>>();
                let (mut verified, with) = (members(verified)?, members(with)?);
                verified.extend(body.iter().map(|_| label.clone()));
                self.program.isolates.push(Isolate { name: label, is_trusted: *is_trusted, verified, with, origin });
            }
            _ => {}
        }
        Some(())
    }

    /// The full name of anything that is declared. As in Ivy, an alias is not followed.
    fn member(&mut self, item: &Item, path: &Path) -> Option<String> {
        let (names, tree) = (self.names(item), &self.expansion.tree);
        let (name, meant) = (names.scopes.full_name(item.scope, path), names.resolve(path, self.report));
        if name == ROOT || meant == "bool" || tree.nodes.contains_key(&meant) {
            return Some(name);
        }
        self.report.unknown("name", &dotted(path), span_of(path), tree.nodes.keys().map(String::as_str))
    }

    fn interpret(&mut self, item: &Item, name: &Path, theory: Theory) -> Option<()> {
        let (vocabulary, tree, span) = (&self.program.vocabulary, &self.expansion.tree, item.declaration.span);
        let of = match self.names(item).sort(name, vocabulary, self.report)? {
            Sort::Named(id) if vocabulary.types[id].values.is_empty() => id,
            _ => return self.report.refuse(span, "interpreting an enumerated type"),
        };
        let is_hidden = crate::expand::tree::lineage(&item.name).any(|it| tree.is_hidden(it) && parent(it) != ROOT);
        if matches!(theory, Theory::Bits(_)) && !is_hidden {
            return self.report.refuse(span, "bit vectors, other than in the `implementation` of an isolate");
        }
        if self.program.interpretations.iter().any(|it| it.of == of && it.theory != theory) {
            return self.report.error("duplicate-name", span, format!("`{}` is already interpreted", dotted(name)));
        }
        self.program.interpretations.push(Interpretation { label: item.name.clone(), of, theory });
        Some(())
    }

    /// `this` verifies what no other isolate does, and every isolate sees what is `global`.
    fn add_implicit_isolate(&mut self) {
        let (isolates, tree) = (&mut self.program.isolates, &self.expansion.tree);
        if isolates.iter().all(|it| it.name != ROOT) {
            let (name, origin) = (ROOT.to_owned(), Origin::default());
            isolates.push(Isolate { verified: vec![name.clone()], name, is_trusted: false, with: Vec::new(), origin });
        }
        let globals: Vec<&String> = tree.nodes.keys().filter(|it| tree.is_in(it, Section::Global)).collect();
        isolates.iter_mut().for_each(|it| it.with.extend(globals.iter().copied().cloned()));
    }
}
