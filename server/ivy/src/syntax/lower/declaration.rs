//! Declarations. One that lists several symbols or instances becomes one for each.

use tree_sitter::Node;

use super::{Lowering, fields, parts};
use crate::syntax::Version;
use crate::syntax::ast::{
    Body, Code, Declaration, DeclarationKind, Instance, Module, MonitorKind, Role, Section, Symbol, Theory, span_of,
};

/// The bounds of a wider vector would be of no use to a solver that sees an integer.
const MAX_BITS: u32 = 128;

impl Lowering<'_> {
    pub fn declarations(&mut self, parent: Node) -> Vec<Declaration> {
        let mut all = Vec::new();
        for node in parts(parent) {
            let (span, head) = (self.span(node), self.head(node));
            let listed = |field: &str| fields(node, field).into_iter();
            match node.kind() {
                "symbol_declaration" => all.extend(listed("symbol").filter_map(|it| {
                    let symbol = self.symbol(it, self.field_text(node, "keyword"))?;
                    let head = span.to(span_of(&symbol.name));
                    Some(Declaration { kind: DeclarationKind::Symbol(symbol), span, head })
                })),
                "instance_declaration" => all.extend(listed("instance").filter_map(|it| {
                    let head = span.to(self.span(it));
                    Some(Declaration { kind: DeclarationKind::Instance(self.instance(it)?), span, head })
                })),
                "around_declaration" => {
                    let halves = [(MonitorKind::Before, "before"), (MonitorKind::After, "after")];
                    all.extend(halves.into_iter().filter_map(|(kind, field)| {
                        let (target, code) = (self.field_path(node, "name")?, self.code(node, field)?);
                        Some(Declaration { kind: DeclarationKind::Monitor { kind, target, code }, span, head })
                    }));
                }
                _ => all.extend(self.declaration(node).map(|kind| Declaration { kind, span, head })),
            }
        }
        all
    }

    fn declaration(&mut self, node: Node) -> Option<DeclarationKind> {
        let (name, keyword) = (self.field_name(node, "name"), self.field_text(node, "keyword"));
        Some(match node.kind() {
            "include_declaration" => DeclarationKind::Include(name?),
            "type_declaration" => {
                let values = fields(node, "value").into_iter().map(|it| self.name(it)).collect();
                DeclarationKind::Type { name: name?, values }
            }
            "definition_declaration" => {
                let symbol = node.child_by_field_name("symbol")?;
                DeclarationKind::Definition { label: self.label(node), symbol: self.symbol(symbol, "definition")? }
            }
            "formula_declaration" => {
                let role = match keyword {
                    "axiom" => Role::Axiom,
                    "property" => Role::Property,
                    _ => Role::Invariant,
                };
                DeclarationKind::Formula { role, label: self.label(node), body: self.field_expression(node, "body")? }
            }
            "interpret_declaration" => {
                DeclarationKind::Interpret { name: self.field_path(node, "name")?, theory: self.theory(node)? }
            }
            "alias_declaration" => DeclarationKind::Alias { name: name?, target: self.field_path(node, "target")? },
            "module_declaration" => {
                let parameters = self.binders(node, "parameter")?;
                DeclarationKind::Module(Module { name: name?, parameters, body: self.body(node)? })
            }
            "object_declaration" => {
                let parameters = self.binders(node, "parameter")?;
                DeclarationKind::Object { name: name?, parameters, body: self.body(node)? }
            }
            "isolate_declaration" => DeclarationKind::Isolate {
                name: name?,
                is_trusted: node.child_by_field_name("trusted").is_some(),
                parameters: self.binders(node, "parameter")?,
                body: self.body(node),
                verified: self.paths(node, "verified")?,
                with: self.paths(node, "with")?,
            },
            "section_declaration" => {
                let section = match keyword {
                    "specification" => Section::Specification,
                    "implementation" => Section::Implementation,
                    "private" => Section::Private,
                    _ if self.version == Version::Ivy18 => Section::Global,
                    _ => return self.reject(self.head(node), "`global` needs `#lang ivy1.8`"),
                };
                DeclarationKind::Section(section, self.body(node)?)
            }
            "action_declaration" => DeclarationKind::Action {
                name: name?,
                is_exported: keyword == "export",
                code: self.code(node, "body")?,
            },
            "monitor_declaration" if name.is_none() => DeclarationKind::Initializer(self.code(node, "body")?),
            "monitor_declaration" => {
                let kind = match keyword {
                    "before" => MonitorKind::Before,
                    "after" => MonitorKind::After,
                    _ => MonitorKind::Implement,
                };
                DeclarationKind::Monitor {
                    kind,
                    target: self.field_path(node, "name")?,
                    code: self.code(node, "body")?,
                }
            }
            "interface_declaration" if keyword == "export" => DeclarationKind::Export(self.field_path(node, "name")?),
            "interface_declaration" => DeclarationKind::Import(self.field_path(node, "name")?),
            kind => return self.without_meaning(node, kind),
        })
    }

    fn without_meaning<T>(&mut self, node: Node, kind: &str) -> Option<T> {
        let why = match kind {
            "temporal_declaration" => "this temporal formula is skipped: pyv proves safety, not liveness",
            "native_code" => "native code is skipped",
            "extract_declaration" => "`extract` is skipped: it only says what to compile",
            // These two change what an isolate sees, or what an assignment means.
            "attribute_declaration" => match self.field_text(node, "name").rsplit('.').next() {
                Some(name @ ("check" | "constructors")) => {
                    return self.refuse(self.head(node), &format!("the attribute `{name}`"));
                }
                _ => "this attribute is skipped: it only steers Ivy's own tools",
            },
            _ => return None,
        };
        self.skip(node, why);
        None
    }

    fn body(&mut self, declaration: Node) -> Option<Body> {
        let node = declaration.child_by_field_name("body")?;
        let declarations = self.nested(node, |it| Some(it.declarations(node)))?;
        Some(Body {
            is_continuation: node.child_by_field_name("continued").is_some(),
            declarations,
            span: self.span(node),
        })
    }

    fn code(&mut self, node: Node, field: &str) -> Option<Code> {
        let body = node.child_by_field_name(field).map_or_else(Vec::new, |it| self.statements(it));
        Some(Code { parameters: self.binders(node, "parameter")?, results: self.binders(node, "result")?, body })
    }

    fn symbol(&mut self, node: Node, keyword: &str) -> Option<Symbol> {
        let name = self.field_path(node, "name").or_else(|| self.field_path(node, "operator"))?;
        let body = match (node.child_by_field_name("body"), keyword) {
            (Some(body), _) if body.kind() == "native_code" => {
                return self.refuse(self.span(body), "a definition in native code");
            }
            // A parameter's default is for running the program. Proofs are about every value.
            (Some(_), "parameter") => None,
            (Some(body), "individual" | "var") => {
                return self.reject(
                    self.span(body),
                    "an initial value is given in `after init`, and a fixed one by `function`",
                );
            }
            (Some(body), _) => Some(self.expression(body)?),
            (None, "definition" | "derived") => {
                return self.reject(self.span(node), "expected `=` and a definition after this");
            }
            (None, _) => None,
        };
        let (parameters, sort) = (self.binders(node, "parameter")?, self.field_path(node, "sort"));
        Some(Symbol { name, is_relation: keyword == "relation", parameters, sort, body })
    }

    fn theory(&mut self, node: Node) -> Option<Theory> {
        let theory = node.child_by_field_name("theory")?;
        let sizes: Vec<&str> = fields(node, "size").into_iter().map(|it| self.field_text(it, "name")).collect();
        let span = self.span(theory).to(self.span(node));
        match (self.text(theory), &sizes[..]) {
            ("int", []) => Some(Theory::Int),
            ("nat", []) => Some(Theory::Nat),
            ("bv", [size]) if let Ok(bits @ 1..=MAX_BITS) = size.parse() => Some(Theory::Bits(bits)),
            ("bv" | "intbv" | "strbv", _) => self.refuse(span, "these bit vectors"),
            ("arr", _) => self.refuse(span, "arrays"),
            _ if theory.kind() == "native_code" => self.refuse(span, "a native type"),
            (other, _) => self.refuse(span, &format!("the theory `{other}`, only `int` and `nat`")),
        }
    }

    fn instance(&mut self, node: Node) -> Option<Instance> {
        let used = node.child_by_field_name("module")?;
        let mut instance = Instance {
            name: None,
            parameters: Vec::new(),
            module: self.field_path(used, "name")?,
            arguments: Vec::new(),
        };
        for argument in fields(used, "argument") {
            instance.arguments.push(self.path(argument.child_by_field_name("name").unwrap_or(argument))?);
        }
        if let Some(declared) = node.child_by_field_name("name") {
            let mut name = self.field_path(declared, "name")?;
            if name.len() > 1 {
                return self.refuse(span_of(&name), "a dot in the name of an instance");
            }
            instance.name = name.pop();
            for parameter in fields(declared, "argument") {
                let binder = self.binder(parameter);
                let expected = "expected a variable with its type, as in `X:node`";
                instance.parameters.push(binder.or_else(|| self.reject(self.span(parameter), expected))?);
            }
        }
        Some(instance)
    }
}
