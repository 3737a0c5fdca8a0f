//! Turns a checked body into a term, expanding definitions, `let`, `distinct` and `new`.
//!
//! Every binder gets a fresh variable each time that it is expanded, so nothing is captured.

use pyv_logic::{Arithmetic, Comparison, Quantifier, SymbolId, Term, Var};
use pyv_syntax::ast::Operator;
use pyv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::resolved::{Body, Local, Node};
use crate::scope::Scope;

/// How many nodes expansion may add to a file.
const MAX_EXPANSION: usize = 1_000_000;
const MAX_DEPTH: usize = 256;

/// A text has fewer nodes than bytes, so only expansion can use this up.
pub(crate) fn fuel(text: &str) -> usize {
    MAX_EXPANSION + text.len()
}

pub(crate) fn too_large(place: Span) -> Diagnostic {
    let message = format!("definitions, `let` and `distinct` expand past the limit of {MAX_EXPANSION} nodes here");
    Diagnostic::error("limit", place, message)
}

#[derive(Clone, Copy)]
pub(crate) enum Failure {
    TooLarge,
    TooDeep,
    NoSuchState(Span),
}

impl Failure {
    pub fn at(self, place: Span) -> Diagnostic {
        match self {
            Self::TooLarge => too_large(place),
            Self::TooDeep => {
                let message = format!(
                    "with its definitions expanded, this is nested deeper than the limit of {MAX_DEPTH} levels"
                );
                Diagnostic::error("limit", place, message)
            }
            Self::NoSuchState(symbol) => {
                let message = "an argument in the next state is used under a `new` in a definition, which goes past the next state";
                Diagnostic::error("wrong-state", place, message).with_related(symbol, "this is read two states ahead")
            }
        }
    }
}

#[derive(Clone)]
enum Binding<'a> {
    Var(Var),
    /// An argument or a `let` value. Without a state of its own, it is read in the state where it is used.
    Delayed {
        node: &'a Node,
        frame: usize,
        state: Option<usize>,
    },
}

/// One instance of a body, and the state that the current node is read in.
#[derive(Clone, Copy)]
struct Context {
    frame: usize,
    state: usize,
    depth: usize,
}

struct Expander<'a> {
    scope: &'a Scope,
    fuel: &'a mut usize,
    states: usize,
    frames: Vec<&'a Body>,
    bindings: FxHashMap<(usize, Local), Binding<'a>>,
    next_id: u32,
}

/// The body's parameters, with ids from 0, and its term. The body must be sound.
pub(crate) fn expand(scope: &Scope, body: &Body, fuel: &mut usize) -> Result<(Vec<Var>, Term), Failure> {
    let states = body.states.max(1);
    let mut expander = Expander { scope, fuel, states, frames: vec![body], bindings: FxHashMap::default(), next_id: 0 };
    let parameters = (0..body.parameters).map(|local| expander.bind(0, local)).collect();
    Ok((parameters, expander.term(&body.node, Context { frame: 0, state: 0, depth: 0 })?))
}

impl<'a> Expander<'a> {
    fn bind(&mut self, frame: usize, local: Local) -> Var {
        let (name, sort) = self.frames[frame].locals[local].clone();
        let var = Var { id: self.next_id, sort, name };
        self.next_id += 1;
        self.bindings.insert((frame, local), Binding::Var(var.clone()));
        var
    }

    fn spend(&mut self, nodes: usize) -> Result<(), Failure> {
        *self.fuel = self.fuel.checked_sub(nodes).ok_or(Failure::TooLarge)?;
        Ok(())
    }

    fn term(&mut self, node: &'a Node, mut at: Context) -> Result<Term, Failure> {
        at.depth += 1;
        if at.depth > MAX_DEPTH {
            return Err(Failure::TooDeep);
        }
        match self.unfold(node, &mut at)? {
            Node::Bool(value) => Ok(Term::Bool(*value)),
            Node::Int(value) => Ok(Term::Int(*value)),
            Node::Symbol { symbol, shift, arguments, span } => self.symbol(*symbol, *shift, arguments, *span, at),
            Node::Not(inner) => self.boxed(inner, at).map(Term::Not),
            Node::And(parts) => self.terms(parts, at).map(Term::And),
            Node::Or(parts) => self.terms(parts, at).map(Term::Or),
            Node::Distinct(parts) => self.distinct(parts, at),
            Node::Binary(operator, parts) => self.binary(*operator, parts, at),
            Node::If(parts) => self.conditional(parts, at),
            Node::Quantified(quantifier, locals, body) => self.quantified(*quantifier, locals, body, at),
            Node::Local(local) if let Some(Binding::Var(var)) = self.bindings.get(&(at.frame, *local)) => {
                Ok(Term::Var(var.clone()))
            }
            _ => unreachable!("a sound body binds every local and calls only checked bodies"),
        }
    }

    /// Steps through the nodes that leave no trace in the term. It loops, so long chains of them need no stack.
    fn unfold(&mut self, mut node: &'a Node, at: &mut Context) -> Result<&'a Node, Failure> {
        loop {
            self.spend(1)?;
            let Context { frame, state, .. } = *at;
            node = match node {
                Node::Next(inner) => {
                    at.state += 1;
                    inner
                }
                Node::Let(local, parts) => {
                    self.bindings
                        .insert((frame, *local), Binding::Delayed { node: &parts[0], frame, state: Some(state) });
                    &parts[1]
                }
                Node::Local(local)
                    if let Some(&Binding::Delayed { node, frame, state }) = self.bindings.get(&(frame, *local)) =>
                {
                    (at.frame, at.state) = (frame, state.unwrap_or(at.state));
                    node
                }
                Node::Call { body, shift, by_value, arguments, .. } if let Some(callee) = &self.scope.bodies[*body] => {
                    self.spend(arguments.len())?;
                    (at.frame, at.state) = (self.frames.len(), state + shift);
                    self.frames.push(callee);
                    for (local, node) in arguments.iter().enumerate() {
                        let binding = Binding::Delayed { node, frame, state: by_value.then_some(state) };
                        self.bindings.insert((at.frame, local), binding);
                    }
                    &callee.node
                }
                _ => return Ok(node),
            };
        }
    }

    fn boxed(&mut self, node: &'a Node, at: Context) -> Result<Box<Term>, Failure> {
        self.term(node, at).map(Box::new)
    }

    fn terms(&mut self, nodes: &'a [Node], at: Context) -> Result<Vec<Term>, Failure> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(self.term(node, at)?);
        }
        Ok(terms)
    }

    fn symbol(
        &mut self,
        symbol: SymbolId,
        shift: usize,
        arguments: &'a [Node],
        span: Span,
        at: Context,
    ) -> Result<Term, Failure> {
        // A proof's own symbols are only ever read in state 0.
        let is_mutable = self.scope.signature.symbols.get(symbol).is_some_and(|it| it.is_mutable());
        let state = if is_mutable { at.state + shift } else { 0 };
        if state >= self.states {
            return Err(Failure::NoSuchState(span));
        }
        Ok(Term::app(symbol, state, self.terms(arguments, at)?))
    }

    fn distinct(&mut self, parts: &'a [Node], mut at: Context) -> Result<Term, Failure> {
        at.depth += 2;
        self.spend(parts.len().saturating_mul(parts.len()))?;
        let mut pairs = Vec::new();
        for (index, left) in parts.iter().enumerate() {
            for right in &parts[index + 1..] {
                pairs.push(Term::Equal(self.boxed(left, at)?, self.boxed(right, at)?).negate());
            }
        }
        Ok(Term::and(pairs))
    }

    fn binary(&mut self, operator: Operator, [left, right]: &'a [Node; 2], mut at: Context) -> Result<Term, Failure> {
        at.depth += usize::from(operator == Operator::NotEqual);
        let (left, right) = (self.boxed(left, at)?, self.boxed(right, at)?);
        Ok(match operator {
            Operator::Iff | Operator::Equal => Term::Equal(left, right),
            Operator::NotEqual => Term::Equal(left, right).negate(),
            Operator::Implies => Term::Implies(left, right),
            Operator::Less => Term::Compare(Comparison::Less, left, right),
            Operator::LessOrEqual => Term::Compare(Comparison::LessOrEqual, left, right),
            Operator::Greater => Term::Compare(Comparison::Greater, left, right),
            Operator::GreaterOrEqual => Term::Compare(Comparison::GreaterOrEqual, left, right),
            Operator::Add => Term::Arithmetic(Arithmetic::Add, left, right),
            Operator::Subtract => Term::Arithmetic(Arithmetic::Subtract, left, right),
            Operator::Multiply => Term::Arithmetic(Arithmetic::Multiply, left, right),
        })
    }

    fn conditional(&mut self, [condition, then, otherwise]: &'a [Node; 3], at: Context) -> Result<Term, Failure> {
        Ok(Term::Ite(self.boxed(condition, at)?, self.boxed(then, at)?, self.boxed(otherwise, at)?))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        locals: &[Local],
        body: &'a Node,
        at: Context,
    ) -> Result<Term, Failure> {
        self.spend(locals.len())?;
        let vars = locals.iter().map(|&local| self.bind(at.frame, local)).collect();
        Ok(Term::Quantified(quantifier, vars, self.boxed(body, at)?))
    }
}
