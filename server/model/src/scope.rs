//! The global names of a file, and the bodies of those that have one.

use pyv_logic::{Annotation, Mutability, Signature, Sort, SortDecl, Symbol};
use pyv_syntax::ast::{self, Declaration, DeclarationKind, File, Name};
use pyv_syntax::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::legacy;
use crate::names::{Access, Global, GlobalKind, SortName, Target};
use crate::report::Report;
use crate::resolved::{Body, BodyId, Node};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub sorts: Vec<SortName>,
    /// The symbols come first, so a symbol's index is its `SymbolId`.
    pub globals: Vec<Global>,
    pub signature: Signature,
    /// `None` until it is checked, and for a declaration that has none.
    pub bodies: Vec<Option<Body>>,
    /// The body of the formula `safety`.
    pub safety: BodyId,
    pub is_legacy: bool,
    /// The file uses `old()` and does not declare it.
    pub uses_old: bool,
    sorts_by_name: FxHashMap<String, usize>,
    /// More than one only where a name is declared twice. The first is the one that an expression means.
    by_name: FxHashMap<String, Vec<usize>>,
    by_place: FxHashMap<usize, usize>,
}

impl Scope {
    pub fn declare(file: &File, report: &mut Report) -> Self {
        let safety = file.declarations.len();
        let (is_legacy, uses_old) = (legacy::warning(file).is_some(), legacy::first_old(file).is_some());
        let mut scope = Self { bodies: vec![None; safety + 1], safety, is_legacy, uses_old, ..Self::default() };
        let mut named: Vec<(usize, &Declaration, &Name)> = (file.declarations.iter().enumerate())
            .filter_map(|(index, it)| Some((index, it, it.name.as_ref().filter(|name| !name.text.is_empty())?)))
            .collect();
        named.sort_by_key(|(_, declaration, _)| match declaration.kind {
            DeclarationKind::Sort(_) => 0,
            DeclarationKind::Symbol(_) => 1,
            DeclarationKind::Definition(_) => 2,
            DeclarationKind::Formula(_) => 3,
            _ => 4,
        });
        for (index, declaration, name) in named {
            report.is_muted = declaration.is_broken;
            let kind = match &declaration.kind {
                DeclarationKind::Sort(annotations) => {
                    scope.add_sort(index, name, annotations, report);
                    continue;
                }
                DeclarationKind::Symbol(symbol) => symbol_kind(scope.globals.len(), symbol),
                DeclarationKind::Definition(it) if it.is_transition => GlobalKind::Transition,
                DeclarationKind::Definition(it) => GlobalKind::Definition { states: it.states },
                DeclarationKind::Formula(it) => GlobalKind::Formula(it.role),
                _ => GlobalKind::Unknown,
            };
            let mut global = Global {
                name: name.text.clone(),
                span: name.span,
                declaration: index,
                kind,
                parameters: Vec::new(),
                result: Some(Sort::Bool),
                is_broken: declaration.is_broken,
            };
            match &declaration.kind {
                DeclarationKind::Symbol(symbol) => scope.add_symbol(&mut global, symbol, report),
                DeclarationKind::Definition(it) => global.parameters = vec![None; it.parameters.len()],
                _ => {}
            }
            scope.add_global(global, report);
        }
        report.is_muted = false;
        scope
    }

    /// The globals with this name.
    pub fn lookup(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The global that this very name declares.
    pub fn declared_at(&self, name: &Name) -> Option<usize> {
        self.by_place.get(&name.span.start).copied()
    }

    /// The bodies that some formula calls with arguments.
    pub fn called_with_arguments(&self) -> FxHashSet<BodyId> {
        let mut called = FxHashSet::default();
        let mut stack: Vec<&Node> = self.bodies.iter().flatten().map(|body| &body.node).collect();
        while let Some(node) = stack.pop() {
            if let Node::Call { body, arguments, .. } = node
                && !arguments.is_empty()
            {
                called.insert(*body);
            }
            stack.extend(node.children());
        }
        called
    }

    pub fn sort_named(&self, name: &str) -> Option<usize> {
        self.sorts_by_name.get(name).copied()
    }

    pub fn sort(&self, name: &Name, report: &mut Report) -> Option<Sort> {
        match (name.text.as_str(), self.sort_named(&name.text)) {
            ("bool", _) => Some(Sort::Bool),
            ("int", _) => Some(Sort::Int),
            (_, Some(id)) => {
                report.occurs(name.span, Target::Sort(id), Access::Read);
                Some(Sort::Named(id))
            }
            (text, None) => {
                if !self.lookup(text).iter().any(|&it| self.globals[it].kind == GlobalKind::Unknown) {
                    let known = self.sorts.iter().map(|it| it.name.as_str()).chain(["bool", "int"]);
                    report.unknown("sort", name, known);
                }
                None
            }
        }
    }

    /// Rules that the reference tool added after it dropped `old()` are only warnings in a legacy file.
    pub fn later_rule(&self) -> Severity {
        if self.is_legacy { Severity::Warning } else { Severity::Error }
    }

    fn add_sort(&mut self, declaration: usize, name: &Name, annotations: &[ast::Annotation], report: &mut Report) {
        if let Some(first) = self.sort_named(&name.text) {
            let message = format!("the sort `{}` is declared twice", name.text);
            let error = Diagnostic::error("duplicate-name", name.span, message);
            return report.push(error.with_related(self.sorts[first].span, "first declared here"));
        }
        report.occurs(name.span, Target::Sort(self.sorts.len()), Access::Declare);
        self.sorts_by_name.insert(name.text.clone(), self.sorts.len());
        self.sorts.push(SortName { name: name.text.clone(), span: name.span, declaration });
        self.signature.sorts.push(SortDecl { name: name.text.clone(), annotations: convert(annotations) });
    }

    fn add_symbol(&mut self, global: &mut Global, symbol: &ast::Symbol, report: &mut Report) {
        let mut arguments = Vec::new();
        for name in &symbol.arguments {
            let sort = self.sort(name, report);
            match sort {
                Some(Sort::Named(id)) => arguments.push(id),
                Some(_) => {
                    let message = format!(
                        "{} cannot take an argument of sort `{}`; declare a sort",
                        global.kind.noun(),
                        name.text
                    );
                    report.push(Diagnostic::error("builtin-argument", name.span, message));
                }
                None => {}
            }
            global.parameters.push(sort);
        }
        if let Some(result) = &symbol.result {
            global.result = self.sort(result, report);
        }
        self.signature.symbols.push(Symbol {
            name: global.name.clone(),
            arguments,
            result: global.result.unwrap_or(Sort::Bool),
            mutability: mutability(symbol),
            annotations: convert(&symbol.annotations),
        });
    }

    fn add_global(&mut self, global: Global, report: &mut Report) {
        let id = self.globals.len();
        if let Some(first) = self.lookup(&global.name).first().map(|&it| &self.globals[it]) {
            // A transition or a named formula keeps its meaning under any name.
            let is_harmless = matches!(global.kind, GlobalKind::Transition | GlobalKind::Formula(_));
            let severity = if is_harmless { self.later_rule() } else { Severity::Error };
            let message = format!("`{}` is already the name of {}", global.name, first.kind.noun());
            let duplicate = Diagnostic::new(severity, "duplicate-name", global.span, message);
            report.push(duplicate.with_related(first.span, "also declared here"));
            report.misnamed.push(Target::Global(id));
        }
        report.occurs(global.span, Target::Global(id), Access::Declare);
        self.by_name.entry(global.name.clone()).or_default().push(id);
        self.by_place.insert(global.span.start, id);
        self.globals.push(global);
    }
}

fn mutability(symbol: &ast::Symbol) -> Mutability {
    match (&symbol.derived, symbol.is_mutable) {
        (Some(_), _) => Mutability::Derived,
        (None, true) => Mutability::Mutable,
        (None, false) => Mutability::Immutable,
    }
}

fn symbol_kind(id: usize, symbol: &ast::Symbol) -> GlobalKind {
    match (&symbol.result, symbol.arguments.len()) {
        (None, _) => GlobalKind::Relation(id, mutability(symbol)),
        (Some(_), 0) => GlobalKind::Constant(id, mutability(symbol)),
        (Some(_), _) => GlobalKind::Function(id, mutability(symbol)),
    }
}

fn convert(annotations: &[ast::Annotation]) -> Vec<Annotation> {
    let convert = |it: &ast::Annotation| Annotation {
        name: it.name.text.trim_start_matches('@').to_owned(),
        arguments: it.arguments.iter().map(|name| name.text.clone()).collect(),
    };
    annotations.iter().map(convert).collect()
}
