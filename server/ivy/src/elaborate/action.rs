//! Actions, monitors and initializers: their parameters first, since any body may call any action, and then their bodies.

use pyv_logic::Sort;
use pyv_syntax::Diagnostic;

use super::Builder;
use super::expression::{Elaborator, Local, symbol};
use super::statement::Body;
use crate::expand::Item;
use crate::expand::tree::{join, parent};
use crate::program::{Action, ActionId, Entry, Origin, SymbolId, SymbolKind};
use crate::syntax::ast::{Binder, Code, MonitorKind, Name, dotted, span_of};
use crate::wording::count;

/// An action whose body is still to be read.
pub struct Header<'a> {
    id: ActionId,
    item: &'a Item<'a>,
    code: &'a Code,
    /// The action that it is or monitors.
    owner: String,
    locals: Vec<(String, Local, pyv_syntax::Span)>,
    object_parameters: Vec<SymbolId>,
}

impl<'a> Builder<'a> {
    pub(super) fn action(&mut self, item: &'a Item, code: &'a Code, origin: Origin) -> Option<Header<'a>> {
        let (names, vocabulary) = (self.names(item), &mut self.program.vocabulary);
        let inputs = names.parameters(&code.parameters, vocabulary, self.report)?;
        let mut local =
            |(name, sort): &(String, Sort)| vocabulary.add(symbol(name, &[], *sort, SymbolKind::Local, origin));
        let parameters: Vec<SymbolId> = inputs.iter().map(&mut local).collect();
        let (own, mut results) = (&parameters[inputs.len() - code.parameters.len()..], Vec::new());
        for binder in &code.results {
            let sort = names.sort_of(binder, vocabulary, self.report)?;
            let same = own.iter().copied().find(|&it| vocabulary.symbols[it].name == binder.name.text);
            if same.is_some_and(|it| vocabulary.symbols[it].result != sort) {
                return self.report.error(
                    "sort-mismatch",
                    binder.name.span,
                    "the parameter of this name has another type",
                );
            }
            results.push(
                same.unwrap_or_else(|| vocabulary.add(symbol(&binder.name.text, &[], sort, SymbolKind::Local, origin))),
            );
        }
        vocabulary.entries.insert(item.name.clone(), Entry::Action(self.program.actions.len()));
        self.header(item, code, item.name.clone(), Action { parameters, results, origin, ..Action::default() })
    }

    pub(super) fn monitor(
        &mut self,
        item: &'a Item,
        kind: MonitorKind,
        path: &[Name],
        code: &'a Code,
        origin: Origin,
    ) -> Option<Header<'a>> {
        let id = self.find_action(item, path)?;
        let (names, vocabulary, target) = (self.names(item), &self.program.vocabulary, &self.program.actions[id]);
        let inputs = names.parameters(&code.parameters, vocabulary, self.report)?.into_iter().map(|it| it.1).collect();
        let outputs =
            code.results.iter().map(|it| names.sort_of(it, vocabulary, self.report)).collect::<Option<Vec<_>>>()?;
        // Those that a monitor leaves out at the end have the names that the action gives them.
        for (given, formals, noun) in [(inputs, &target.parameters, "parameter"), (outputs, &target.results, "result")]
        {
            let sorts = formals.iter().map(|&it| vocabulary.symbols[it].result);
            if !sorts.clone().take(given.len()).eq(given) {
                let all = sorts.map(|it| vocabulary.sort_name(it)).collect::<Vec<_>>().join(", ");
                let message =
                    format!("this does not match `{}`, which has {} ({all})", target.name, count(formals.len(), noun));
                return self.report.error("sort-mismatch", span_of(path), message);
            }
        }
        if let Some(other) = target.implementation().filter(|_| kind == MonitorKind::Implement) {
            let error =
                Diagnostic::error("duplicate-name", span_of(path), format!("`{}` is already implemented", target.name));
            self.report.push(error.with_related(self.program.actions[other].origin.place.head, "here"));
        }
        let monitor = Action {
            parameters: target.parameters.clone(),
            results: target.results.clone(),
            origin,
            ..Action::default()
        };
        let header = self.header(item, code, target.name.clone(), monitor)?;
        self.program.actions[id].monitors.push((kind, header.id));
        Some(header)
    }

    /// It runs for all values of its parameters at once, so they are variables.
    pub(super) fn initializer(&mut self, item: &'a Item, code: &'a Code, origin: Origin) -> Option<Header<'a>> {
        let mut locals = Vec::new();
        for binder in &code.parameters {
            let sort = self.names(item).sort_of(binder, &self.program.vocabulary, self.report)?;
            locals.push((binder.name.text.clone(), Local::Variable(sort), binder.name.span));
        }
        if let Some(result) = code.results.first() {
            return self.report.error("wrong-arity", result.name.span, "an initializer has no results");
        }
        let (id, owner) = (self.program.actions.len(), join(parent(&item.name), "init"));
        self.program.initializers.push(id);
        self.program.actions.push(Action { name: item.name.clone(), origin, ..Action::default() });
        Some(Header { id, item, code, owner, locals, object_parameters: Vec::new() })
    }

    fn header(&mut self, item: &'a Item, code: &'a Code, owner: String, action: Action) -> Option<Header<'a>> {
        let (object_parameters, own) =
            action.parameters.split_at(self.expansion.scopes.all[item.scope].parameters.len());
        let symbols = &self.program.vocabulary.symbols;
        let mut locals = Vec::new();
        for (formals, binders) in [(own, &code.parameters), (&action.results[..], &code.results)] {
            let first = locals.len();
            for (index, &id) in formals.iter().enumerate() {
                let (name, span) = match binders.get(index) {
                    Some(Binder { name, .. }) => (name.text.clone(), name.span),
                    None => (symbols[id].name.clone(), symbols[id].origin.place.head),
                };
                if locals[first..].iter().any(|it: &(String, _, _)| it.0 == name) {
                    return self.report.error("duplicate-name", span, format!("`{name}` is already a parameter"));
                }
                locals.push((name, Local::Symbol(id), span));
            }
        }
        let header = Header {
            id: self.program.actions.len(),
            item,
            code,
            owner,
            locals,
            object_parameters: object_parameters.to_vec(),
        };
        self.program.actions.push(Action { name: item.name.clone(), ..action });
        Some(header)
    }

    pub(super) fn body(&mut self, Header { id, item, code, owner, locals, object_parameters }: Header) {
        let (names, program) = (self.names(item), &mut self.program);
        let elaborator = Elaborator::new(names, &mut program.vocabulary, &program.actions, self.report);
        let (elaborator, order) =
            (Elaborator { locals, object_parameters, ..elaborator }, program.actions[id].origin.order);
        let body =
            Body { elaborator, checks: &mut program.checks, owner: &owner, order, site: item.site }.block(&code.body);
        program.actions[id].body = body;
    }

    pub(super) fn find_action(&mut self, item: &Item, path: &[Name]) -> Option<ActionId> {
        let entries = &self.program.vocabulary.entries;
        match entries.get(&self.names(item).resolve(path, self.report)) {
            Some(Entry::Action(id)) => Some(*id),
            Some(Entry::Broken) => None,
            _ => {
                let actions = entries.iter().filter(|it| matches!(it.1, Entry::Action(_))).map(|it| it.0.as_str());
                self.report.unknown("action", &dotted(path), span_of(path), actions)
            }
        }
    }
}
