//! Checks the steps of an `fbii` proof.

use pyv_logic::{Mutability, Sort, Symbol, SymbolId};
use pyv_syntax::ast::{FbiiStep, ProofItem, Variable};
use pyv_syntax::{Diagnostic, Span};

use super::Pass;
use super::checker::{Checker, Extra, Extras};
use crate::names::VariableKind;
use crate::resolved::{Body, BodyId, Node};

const VIABLE: &str = "__M_P";
const INVARIANT: &str = "__INV_P";

pub(crate) struct CheckedProof {
    /// Their ids follow those of the model's own symbols.
    pub symbols: Vec<Symbol>,
    pub steps: Vec<CheckedStep>,
}

pub(crate) struct CheckedStep {
    /// The conjunction of the step's claims, over its prophecy parameters.
    pub claims: BodyId,
    /// A prophecy's first symbol: its `__M_P`, which one constant for each parameter follows.
    pub viable: SymbolId,
    /// The formula of each item of the `by` block that has one.
    pub by: Vec<Option<Body>>,
}

impl Pass<'_> {
    pub(super) fn proof(&mut self, steps: &[FbiiStep], extent: Span) -> CheckedProof {
        let mut proof = CheckedProof { symbols: Vec::new(), steps: Vec::new() };
        let mut extras = Extras::default();
        for step in steps {
            let variables = step.prophecy.as_deref().unwrap_or_default();
            let first_variable = self.report.variables.len();
            let claims = self.claims(step, variables, Span::new(step.span.start, extent.end), &extras);
            let parameters: Vec<Option<Sort>> =
                self.report.variables[first_variable..][..variables.len()].iter().map(|it| it.sort).collect();
            let viable = self.scope.signature.symbols.len() + proof.symbols.len();
            if step.prophecy.is_some() {
                proof.symbols.extend(self.prophecy_symbols(variables, &parameters, proof.steps.len()));
            }

            extras.insert(VIABLE.into(), Extra::Viable { symbol: viable, parameters: parameters.clone() });
            extras.insert(INVARIANT.into(), Extra::Invariant { body: claims, parameters });
            let by = step.by.iter().flatten().map(|item| self.by_item(item, &extras)).collect();
            extras.remove(VIABLE);
            extras.remove(INVARIANT);

            for (index, variable) in variables.iter().enumerate() {
                let constant = Extra::Constant { symbol: viable + 1 + index, variable: first_variable + index };
                extras.insert(variable.name.text.clone(), constant);
            }
            proof.steps.push(CheckedStep { claims, viable, by });
        }
        proof
    }

    fn claims(&mut self, step: &FbiiStep, variables: &[Variable], scope: Span, extras: &Extras) -> BodyId {
        let mut checker = Checker::new(self.text, &self.scope, self.report, "an invariant", 1);
        checker.extras = Some(extras);
        let locals: Vec<_> = variables.iter().map(|it| checker.declare(it, VariableKind::Prophecy, scope)).collect();
        let nodes = checker.within(variables, &locals, |checker| {
            step.claims.iter().filter_map(|claim| Some(checker.formula(claim.body()?, claim.span))).collect()
        });
        let body = checker.finish(Node::And(nodes), locals.len());
        self.scope.bodies.push(Some(body));
        self.scope.bodies.len() - 1
    }

    fn by_item(&mut self, item: &ProofItem, extras: &Extras) -> Option<Body> {
        let mut checker = Checker::new(self.text, &self.scope, self.report, "an invariant", 1);
        checker.extras = Some(extras);
        let node = checker.formula(item.body()?, item.span);
        Some(checker.finish(node, 0))
    }

    fn prophecy_symbols(&mut self, variables: &[Variable], sorts: &[Option<Sort>], step: usize) -> Vec<Symbol> {
        let symbol = |name: String, result: Sort, mutability: Mutability| Symbol {
            name,
            arguments: Vec::new(),
            result,
            mutability,
            annotations: Vec::new(),
        };
        let name = if step == 0 { VIABLE.to_owned() } else { format!("{VIABLE}{}", step + 1) };
        let mut symbols = vec![symbol(name, Sort::Bool, Mutability::Derived)];
        for (variable, sort) in variables.iter().zip(sorts) {
            match sort {
                Some(Sort::Named(id)) => symbols[0].arguments.push(*id),
                Some(_) => {
                    let message = "a prophecy must have a declared sort, not `bool` or `int`";
                    self.report.push(Diagnostic::error("builtin-argument", variable.name.span, message));
                }
                None => {}
            }
            symbols.push(symbol(variable.name.text.clone(), sort.unwrap_or(Sort::Bool), Mutability::Immutable));
        }
        symbols
    }
}
