//! Unfolds includes, modules and objects into one list of declarations, each with its full name and its scope.

pub mod scope;
pub mod tree;

use pyv_model::Place;
use pyv_syntax::limits::MAX_FILE_BYTES;
use pyv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use self::scope::{Binding, Scope, ScopeId, Scopes, TOP};
use self::tree::{Node, NodeKind, ROOT, Tree, join};
use crate::report::Report;
use crate::sources::Sources;
use crate::syntax::ast::{
    Binder, Body, Declaration, DeclarationKind, Instance, Module, Name, Section, dotted, span_of,
};

/// Objects, instances, sections and includes within one another. A module that instantiates itself stops here.
const MAX_DEPTH: usize = 64;

pub struct Expansion<'a> {
    pub items: Vec<Item<'a>>,
    pub scopes: Scopes,
    pub tree: Tree,
    /// By full name, the objects whose braces are in the main file and in no module.
    pub braces: FxHashMap<String, Braces>,
}

/// A declaration that has no others in it, or an isolate.
pub struct Item<'a> {
    pub declaration: &'a Declaration,
    pub scope: ScopeId,
    /// In full. What has no name in the text has one here that no text could spell.
    pub name: String,
    /// The instance or the `include` in the main file that stands for it, if it is written in another.
    pub site: Option<Place>,
}

#[derive(Clone, Copy, Debug)]
pub struct Braces {
    pub span: Span,
    /// How many items come before the closing one.
    pub items_before: usize,
}

impl Item<'_> {
    pub fn place(&self) -> Place {
        self.site.unwrap_or(Place { span: self.declaration.span, head: self.declaration.head })
    }
}

/// Where declarations are being added.
#[derive(Clone, Default)]
struct Context {
    scope: ScopeId,
    sections: Vec<Section>,
    /// The innermost declaration of the main file.
    outer: Place,
    is_in_module: bool,
    depth: usize,
}

struct Expander<'a, 'r> {
    sources: &'a Sources,
    report: &'r mut Report,
    out: Expansion<'a>,
    modules: FxHashMap<String, &'a Module>,
    /// The last scope of each object, for a continuation to start from.
    objects: FxHashMap<String, ScopeId>,
    /// The bytes of text and of full names that may still be unfolded.
    fuel: usize,
}

pub fn expand<'a>(sources: &'a Sources, report: &mut Report) -> Expansion<'a> {
    let out =
        Expansion { items: Vec::new(), scopes: Scopes::default(), tree: Tree::default(), braces: FxHashMap::default() };
    let (modules, objects) = Default::default();
    let mut expander = Expander { sources, report, out, modules, objects, fuel: 2 * MAX_FILE_BYTES };
    expander.all(&sources.main.declarations, &Context { scope: TOP, ..Context::default() });
    expander.out
}

impl<'a> Expander<'a, '_> {
    /// `None` once a limit is passed, which ends the whole expansion.
    fn all(&mut self, declarations: &'a [Declaration], context: &Context) -> Option<()> {
        for declaration in declarations {
            let mut context = Context { depth: context.depth + 1, ..context.clone() };
            if self.sources.is_in_main(declaration.span) {
                context.outer = Place { span: declaration.span, head: declaration.head };
            }
            let text = if declaration.kind.members().is_empty() { declaration.span } else { declaration.head };
            let cost = text.range().len() + self.out.scopes.all[context.scope].object.len();
            let excess = match self.fuel.checked_sub(cost) {
                None => format!(
                    "with its modules and includes unfolded, the model is larger than {} MiB",
                    MAX_FILE_BYTES >> 19
                ),
                Some(_) if context.depth > MAX_DEPTH => {
                    format!("this is nested more than {MAX_DEPTH} levels deep; does a module instantiate itself?")
                }
                Some(left) => {
                    self.fuel = left;
                    self.one(declaration, &context)?;
                    continue;
                }
            };
            return self.report.error("limit", declaration.head, excess);
        }
        Some(())
    }

    fn one(&mut self, declaration: &'a Declaration, context: &Context) -> Option<()> {
        let nameless = Name { text: format!("[{}]", self.out.items.len()), span: declaration.head };
        let name = match &declaration.kind {
            DeclarationKind::Include(name) => return self.include(name, context),
            DeclarationKind::Instance(instance) => return self.instance(instance, context),
            DeclarationKind::Object { name, parameters, body } => {
                return self.object(name, parameters, body, context).map(drop);
            }
            DeclarationKind::Section(section, body) => {
                let sections = [&context.sections[..], &[*section]].concat();
                return self.all(&body.declarations, &Context { sections, ..context.clone() });
            }
            DeclarationKind::Module(module) => {
                if context.is_in_module {
                    self.report.refuse::<()>(declaration.head, "a module within a module");
                }
                let name = self.declare(&module.name, NodeKind::Other, context);
                self.modules.insert(name, module);
                return Some(());
            }
            DeclarationKind::Isolate { name, parameters, body: Some(body), .. } => {
                self.object(name, parameters, body, context)?
            }
            DeclarationKind::Isolate { name, .. } if name.text == ROOT => ROOT.to_owned(),
            DeclarationKind::Type { name, values } => {
                values.iter().for_each(|value| drop(self.declare(value, NodeKind::Other, context)));
                self.declare(name, NodeKind::Type, context)
            }
            // Operators need no declaration, so theirs adds no name.
            DeclarationKind::Symbol(symbol) if !symbol.name[0].text.starts_with(crate::syntax::is_in_word) => {
                join(&self.out.scopes.all[context.scope].object, &nameless.text)
            }
            DeclarationKind::Symbol(symbol) => self.declare(
                &Name { text: dotted(&symbol.name), span: span_of(&symbol.name) },
                NodeKind::Other,
                context,
            ),
            DeclarationKind::Isolate { name, .. }
            | DeclarationKind::Alias { name, .. }
            | DeclarationKind::Action { name, .. }
            | DeclarationKind::Definition { label: Some(name), .. }
            | DeclarationKind::Formula { label: Some(name), .. } => self.declare(name, NodeKind::Other, context),
            _ => self.declare(&nameless, NodeKind::Other, context),
        };
        let site = (!self.sources.is_in_main(declaration.span)).then_some(context.outer);
        self.out.items.push(Item { declaration, scope: context.scope, name, site });
        Some(())
    }

    /// Gives the full name.
    fn declare(&mut self, name: &Name, kind: NodeKind, context: &Context) -> String {
        let scopes = &mut self.out.scopes;
        let owner = scopes.all[context.scope].owner;
        let is_parameter = |scope: &Scope| scope.owner == owner && scope.bindings.contains_key(&name.text);
        if scopes.chain(context.scope).any(is_parameter) {
            self.report
                .refuse::<()>(name.span, "declaring a name that is also a parameter of the module or the object");
        }
        let scope = &mut scopes.all[owner];
        if name.text == ROOT && owner == TOP {
            self.report.error::<()>("syntax-error", name.span, "`this` can be declared only in an object");
        }
        let full = if name.text == ROOT { scope.object.clone() } else { join(&scope.object, &name.text) };
        scope.members.insert(name.text.clone());
        let node = Node { span: name.span, kinds: Vec::new(), sections: Vec::new() };
        let node = self.out.tree.nodes.entry(full.clone()).or_insert(node);
        if node.kinds.iter().any(|it| *it == kind || [*it, kind].contains(&NodeKind::Other)) {
            let error = Diagnostic::error("duplicate-name", name.span, format!("`{full}` is already declared"));
            self.report.push(if node.span == name.span { error } else { error.with_related(node.span, "here") });
        }
        node.kinds.push(kind);
        node.sections.extend(&context.sections);
        self.report.occurs(name.span, name.span);
        full
    }

    fn include(&mut self, name: &Name, context: &Context) -> Option<()> {
        if self.out.scopes.chain(context.scope).any(|it| it.included.contains(&name.text)) {
            return Some(());
        }
        self.out.scopes.all[context.scope].included.push(name.text.clone());
        self.all(self.sources.declarations_of(&name.text), context)
    }

    /// A scope for the members of `object`, whose parameters are not bound to their names yet.
    fn open(&mut self, object: Option<String>, parameters: &[Binder], context: &Context) -> ScopeId {
        let Scopes { all, parameters: declared } = &mut self.out.scopes;
        let (id, outer) = (all.len(), &all[context.scope]);
        let own = declared.len()..declared.len() + parameters.len();
        declared.extend(parameters.iter().map(|it| (it.clone(), context.scope)));
        self.fuel = self.fuel.saturating_sub(outer.parameters.len());
        all.push(Scope {
            parent: Some(context.scope),
            owner: if object.is_some() { id } else { outer.owner },
            object: object.unwrap_or_else(|| outer.object.clone()),
            parameters: outer.parameters.iter().copied().chain(own).collect(),
            ..Scope::default()
        });
        id
    }

    fn object(&mut self, name: &Name, parameters: &[Binder], body: &'a Body, context: &Context) -> Option<String> {
        let continued = join(&self.out.scopes.all[context.scope].object, &name.text);
        let earlier = self.objects.get(&continued).copied().filter(|_| body.is_continuation);
        if body.is_continuation && earlier.is_none() {
            self.report.error::<()>("unknown-name", name.span, format!("there is no object `{continued}` to continue"));
        }
        let full = if earlier.is_some() { continued } else { self.declare(name, NodeKind::Object, context) };
        let first = self.out.scopes.parameters.len();
        let scope = self.open(Some(full.clone()), parameters, context);
        let all = &mut self.out.scopes.all;
        all[scope].members = earlier.map(|it| all[it].members.clone()).unwrap_or_default();
        self.fuel = self.fuel.saturating_sub(all[scope].members.len());
        for (id, Binder { name, .. }) in (first..).zip(parameters) {
            all[scope].bindings.insert(name.text.clone(), (Binding::Parameter(id), name.span));
        }
        self.objects.insert(full.clone(), scope);
        self.all(&body.declarations, &Context { scope, sections: Vec::new(), ..context.clone() })?;
        if !context.is_in_module && self.sources.is_in_main(body.span) {
            self.out.braces.insert(full.clone(), Braces { span: body.span, items_before: self.out.items.len() });
        }
        Some(full)
    }

    fn instance(&mut self, instance: &Instance, context: &Context) -> Option<()> {
        let (written, span) = (dotted(&instance.module), span_of(&instance.module));
        let Some(&module) = self.modules.get(&self.out.scopes.full_name(context.scope, &instance.module)) else {
            self.report.unknown::<()>("module", &written, span, self.modules.keys().map(String::as_str));
            return Some(());
        };
        self.report.occurs(span, module.name.span);
        let (expected, found) = (module.parameters.len(), instance.arguments.len());
        if expected != found {
            self.report.error::<()>("wrong-arity", span, crate::wording::takes(&written, expected, "argument", found));
            return Some(());
        }
        let object = instance.name.as_ref().map(|name| self.declare(name, NodeKind::Object, context));
        let first = self.out.scopes.parameters.len();
        let scope = self.open(object.clone(), &instance.parameters, context);
        for (Binder { name, .. }, argument) in module.parameters.iter().zip(&instance.arguments) {
            let own = instance.parameters.iter().position(|it| it.name.text == argument[0].text);
            if own.is_none() && argument[0].text.starts_with(char::is_uppercase) {
                let message = format!("`{}` is not a parameter of this instance", argument[0].text);
                self.report.error::<()>("unknown-name", argument[0].span, message);
            }
            let binding = own.map_or_else(|| Binding::Argument(argument.clone()), |it| Binding::Parameter(first + it));
            self.out.scopes.all[scope].bindings.insert(name.text.clone(), (binding, name.span));
        }
        self.objects.extend(object.map(|it| (it, scope)));
        // Ivy does not carry a section into a module, even if the instance has no name.
        self.all(
            &module.body.declarations,
            &Context { scope, sections: Vec::new(), is_in_module: true, ..context.clone() },
        )
    }
}
