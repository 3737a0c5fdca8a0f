//! Lowers declarations.

use tree_sitter::Node;

use super::{Lowering, field, fields};
use crate::ast::{
    Annotation, Call, Component, ComponentKind, Declaration, DeclarationKind, Definition, FbiiStep, Formula, ProofItem,
    ProofItemKind, Role, Symbol,
};
use crate::parse::CODE;
use crate::{Diagnostic, Span};

impl Lowering<'_> {
    pub fn declarations(&mut self, root: Node) -> Vec<Declaration> {
        root.named_children(&mut root.walk()).filter(|it| !it.is_extra()).map(|it| self.declaration(it)).collect()
    }

    fn declaration(&mut self, node: Node) -> Declaration {
        let kind = match node.kind() {
            "sort_declaration" => DeclarationKind::Sort(self.annotations(node)),
            "axiom_declaration" => self.formula(node, Role::Axiom),
            "init_declaration" => self.formula(node, Role::Init),
            "claim_declaration" if field(node, "keyword").kind() == "safety" => self.formula(node, Role::Safety),
            "claim_declaration" => self.formula(node, Role::Invariant),
            "theorem_declaration" => self.formula(node, Role::Theorem { states: states(node) }),
            "transition_declaration" => self.definition(node, true),
            "definition_declaration" => self.definition(node, false),
            "trace_declaration" => DeclarationKind::Trace {
                expects_sat: field(node, "expectation").kind() == "sat",
                components: fields(node, "component").into_iter().map(|it| self.component(it)).collect(),
            },
            "fbii_declaration" => {
                DeclarationKind::Fbii(fields(node, "step").into_iter().map(|it| self.step(it)).collect())
            }
            "automaton_declaration" => DeclarationKind::Automaton,
            _ => DeclarationKind::Symbol(Symbol {
                is_mutable: node.child_by_field_name("mutability").is_none_or(|it| it.kind() == "mutable"),
                arguments: self.names(node, "argument"),
                result: self.optional_name(node, "sort"),
                annotations: self.annotations(node),
                derived: node.child_by_field_name("body").map(|it| self.expression(it)),
            }),
        };
        let (name, is_broken) = (self.optional_name(node, "name"), std::mem::take(&mut self.is_cut));
        Declaration { kind, name, span: self.span(node), head: self.head(node), is_broken }
    }

    fn head(&self, node: Node) -> Span {
        let bracket = node.children(&mut node.walk()).take(6).find(|it| it.kind() == "]");
        let last = bracket.or_else(|| ["name", "keyword"].iter().find_map(|it| node.child_by_field_name(it)));
        self.span(node).to(self.span(last.or_else(|| node.child(0)).unwrap_or(node)))
    }

    fn annotations(&self, node: Node) -> Vec<Annotation> {
        (fields(node, "annotation").into_iter())
            .map(|it| Annotation { name: self.name(field(it, "name")), arguments: self.names(it, "argument") })
            .collect()
    }

    fn formula(&mut self, node: Node, role: Role) -> DeclarationKind {
        let sketch = node.child_by_field_name("sketch").map(|it| self.span(it));
        DeclarationKind::Formula(Formula { role, sketch, body: self.expression(field(node, "body")) })
    }

    fn definition(&mut self, node: Node, is_transition: bool) -> DeclarationKind {
        let states = if is_transition { 2 } else { states(node) };
        let modifies = node.child_by_field_name("modifies");
        let clause = modifies.or_else(|| node.children(&mut node.walk()).find(|it| it.kind() == "="));
        let clause = self.span(clause.unwrap_or(node));
        if modifies.is_some() && states != 2 {
            let message = "only a transition or a `twostate definition` can have a `modifies` clause";
            self.errors.push(Diagnostic::error(CODE, clause, message).with_replacement("="));
        }
        DeclarationKind::Definition(Definition {
            is_transition,
            states,
            parameters: self.variables(field(node, "parameters")),
            modifies: modifies.map(|it| self.names(it, "symbol")).unwrap_or_default(),
            clause,
            body: self.expression(field(node, "body")),
        })
    }

    fn component(&mut self, node: Node) -> Component {
        let kind = match node.kind() {
            "assertion" => ComponentKind::Assert(self.expression(field(node, "body"))),
            "init_assertion" => ComponentKind::AssertInit,
            "any_transition" => ComponentKind::AnyTransition,
            _ => ComponentKind::Calls(fields(node, "call").into_iter().map(|it| self.call(it)).collect()),
        };
        Component { kind, span: self.span(node) }
    }

    fn call(&mut self, node: Node) -> Call {
        let arguments = node.child_by_field_name("arguments").map(|list| {
            fields(list, "argument")
                .into_iter()
                .map(|it| (it.kind() != "wildcard").then(|| self.expression(it)))
                .collect()
        });
        Call { name: self.name(field(node, "name")), arguments, span: self.span(node) }
    }

    fn step(&mut self, node: Node) -> FbiiStep {
        FbiiStep {
            is_forward: field(node, "direction").kind() == "forward",
            name: self.optional_name(node, "name"),
            prophecy: node.child_by_field_name("prophecy").map(|it| self.variables(it)),
            claims: self.items(field(node, "body")),
            by: node.child_by_field_name("by").map(|it| self.items(it)),
            span: self.span(node),
            head: self.head(node),
        }
    }

    fn items(&mut self, block: Node) -> Vec<ProofItem> {
        let item = |node: Node| {
            let kind = match node.kind() {
                "proph_default" => ProofItemKind::Default,
                "proph_select" => ProofItemKind::Select(self.expression(field(node, "body"))),
                _ => ProofItemKind::Claim(self.expression(field(node, "body"))),
            };
            ProofItem { kind, name: self.optional_name(node, "name"), span: self.span(node), head: self.head(node) }
        };
        fields(block, "item").into_iter().map(item).collect()
    }
}

fn states(node: Node) -> usize {
    match node.child_by_field_name("states").map(|it| it.kind()) {
        Some("zerostate") => 0,
        Some("twostate") => 2,
        _ => 1,
    }
}
