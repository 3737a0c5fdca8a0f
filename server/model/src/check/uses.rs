//! Checks the use of a name: what it refers to, its arguments, and the state that it is read in.

use pyv_logic::{Mutability, Sort};
use pyv_syntax::ast::{Expr, Use};
use pyv_syntax::{Diagnostic, Span, TextEdit};

use super::checker::{Checker, Extra};
use super::unify::{BOOL, Reason, Type};
use crate::names::{Access, GlobalKind, Target, is_implicit};
use crate::resolved::{BodyId, INVALID, Node};

impl<'a> Checker<'a> {
    pub(super) fn use_of_name(&mut self, it: &'a Use, span: Span) -> (Node, Type) {
        let name = &it.name;
        if let Some(&local) = self.bound.get(name.text.as_str()).and_then(|locals| locals.last()) {
            self.report.occurs(name.span, self.target(local), Access::Read);
            return self.variable(it, Node::Local(local), Type::Of(local));
        }
        if let Some(extra) = self.extras.and_then(|extras| extras.get(&name.text)) {
            return self.extra(it, extra, span);
        }
        if let Some(&id) = self.scope.lookup(&name.text).first() {
            return self.global(it, id, span);
        }
        match self.implicit_scope {
            _ if name.text == "safety" && self.horizon.is_none() => {
                (self.call(it, self.scope.safety, 1, Vec::new(), span), BOOL)
            }
            Some(scope) if it.arguments.is_none() && is_implicit(&name.text) => {
                let local = self.declare_implicit(name, scope);
                self.variable(it, Node::Local(local), Type::Of(local))
            }
            _ => {
                self.unknown(it);
                self.give_up(it)
            }
        }
    }

    fn unknown(&mut self, it: &Use) {
        self.has_unknown_name = true;
        let name = &it.name;
        if self.scope.sort_named(&name.text).is_some() {
            let message = format!("`{}` is a sort, not a value", name.text);
            return self.report.push(Diagnostic::error("unknown-name", name.span, message));
        }
        let globals = (self.scope.globals.iter())
            .filter(|global| global.parameters.is_empty() == it.arguments.is_none())
            .map(|global| global.name.as_str());
        let locals = self.bound.iter().filter(|(_, locals)| !locals.is_empty()).map(|(name, _)| *name);
        let plain = locals.chain(["true", "false", "safety"]).filter(|_| it.arguments.is_none());
        let applied = ["new", "distinct"].into_iter().filter(|_| it.arguments.is_some());
        self.report.unknown("name", name, globals.chain(plain).chain(applied));
    }

    /// The arguments may still hold errors of their own.
    fn give_up(&mut self, it: &'a Use) -> (Node, Type) {
        self.is_sound = false;
        for argument in it.arguments.iter().flatten() {
            self.check(argument, Type::Poisoned);
        }
        (INVALID, Type::Poisoned)
    }

    fn variable(&mut self, it: &'a Use, node: Node, sort: Type) -> (Node, Type) {
        if it.arguments.is_some() {
            let message = format!("`{}` is a variable, so it takes no arguments", it.name.text);
            self.push(Diagnostic::error("wrong-arity", it.name.span, message));
            self.constrain(Type::Poisoned, sort, it.name.span);
            return self.give_up(it);
        }
        if it.primes > 0 {
            self.needless_prime(it, "a variable");
        }
        (node, sort)
    }

    fn needless_prime(&mut self, it: &Use, what: &str) {
        let message = format!("`{}` is {what}, so it is the same in every state and takes no prime", it.name.text);
        let primed = Span::new(it.name.span.start, it.name.span.end + it.primes);
        let is_plain = self.text.get(it.name.span.end..primed.end).is_some_and(|it| it.bytes().all(|it| it == b'\''));
        self.push(match is_plain {
            true => Diagnostic::error("wrong-state", primed, message).with_replacement(&it.name.text),
            false => Diagnostic::error("wrong-state", it.name.span, message),
        });
    }

    fn extra(&mut self, it: &'a Use, extra: &'a Extra, span: Span) -> (Node, Type) {
        match extra {
            &Extra::Constant { symbol, variable } => {
                self.report.occurs(it.name.span, Target::Variable(variable), Access::Read);
                let declared = &self.report.variables[variable];
                let sort = Type::known(declared.sort, Reason::Declared(declared.span));
                self.variable(it, Node::Symbol { symbol, shift: 0, arguments: Vec::new(), span }, sort)
            }
            Extra::Viable { symbol, parameters } => {
                let arguments = self.arguments(it, span, parameters, None);
                (Node::Symbol { symbol: *symbol, shift: self.shift(it), arguments, span }, BOOL)
            }
            Extra::Invariant { body, parameters } => {
                let arguments = self.arguments(it, span, parameters, None);
                (self.call(it, *body, 1, arguments, span), BOOL)
            }
        }
    }

    fn global(&mut self, it: &'a Use, id: usize, span: Span) -> (Node, Type) {
        let global = &self.scope.globals[id];
        let is_next = global.kind.states() == 1 && self.state + it.primes + self.legacy_state.unwrap_or(0) > 0;
        self.report.occurs(it.name.span, Target::Global(id), if is_next { Access::ReadNext } else { Access::Read });
        if global.is_broken {
            return self.give_up(it);
        }
        if let Some(error) = self.unusable(it, id) {
            self.push(error.with_related(global.span, "declared here"));
            return self.give_up(it);
        }
        let arguments = self.arguments(it, span, &global.parameters, Some(id));
        let node = match global.kind.symbol() {
            Some((symbol, Mutability::Immutable)) => {
                if it.primes > 0 {
                    self.needless_prime(it, "immutable");
                }
                Node::Symbol { symbol, shift: 0, arguments, span }
            }
            Some((symbol, _)) => {
                self.mentions_mutable = true;
                if self.states == 0 {
                    let message =
                        format!("{} may mention only immutable symbols, but `{}` is mutable", self.noun, global.name);
                    let error = Diagnostic::error("wrong-state", it.name.span, message);
                    self.push(error.with_related(global.span, "declared here"));
                }
                Node::Symbol { symbol, shift: if self.states == 0 { 0 } else { self.shift(it) }, arguments, span }
            }
            None => self.call(it, global.declaration, global.kind.states(), arguments, span),
        };
        (node, Type::known(global.result, Reason::Declared(global.span)))
    }

    fn unusable(&self, it: &Use, id: usize) -> Option<Diagnostic> {
        let (name, global) = (&it.name.text, &self.scope.globals[id]);
        let twin = self.scope.lookup(name).get(1).map(|&twin| self.scope.globals[twin].kind);
        let (code, message) = if !self.is_visible(global) {
            let message = match global.kind.symbol() {
                Some(_) => format!("`{name}` must be declared before the derived relation that uses it"),
                None => format!("a derived relation can use only symbols, but `{name}` is {}", global.kind.noun()),
            };
            ("unknown-name", message)
        } else if it.arguments.is_none() && self.implicit_scope.is_some() && is_implicit(name) {
            let noun = global.kind.noun();
            (
                "shadowed-global",
                format!("a name in capitals is a variable, but `{name}` is also {noun}; rename one of them"),
            )
        } else if self.scope.is_legacy && twin.is_some_and(|twin| is_same_rank(global.kind, twin)) {
            ("duplicate-name", format!("`{name}` is declared twice, so it is not clear which one is meant"))
        } else {
            return None;
        };
        Some(Diagnostic::error(code, it.name.span, message))
    }

    /// How many states after the current one a mutable symbol is read.
    fn shift(&mut self, it: &Use) -> usize {
        if it.primes > 0 && self.may_shift(it.primes, it.name.span, &format!("the prime on `{}`", it.name.text)) {
            return it.primes;
        }
        self.legacy_state.unwrap_or(0)
    }

    fn arguments(&mut self, it: &'a Use, span: Span, sorts: &[Option<Sort>], global: Option<usize>) -> Vec<Node> {
        let given: &'a [Expr] = it.arguments.as_deref().unwrap_or_default();
        if given.len() != sorts.len() {
            self.wrong_arity(&it.name.text, span, given.len(), sorts.len(), global);
            self.give_up(it);
            return Vec::new();
        }
        if sorts.is_empty() && it.arguments.is_some() {
            let message = format!("`{}` takes no arguments, so it is written without parentheses", it.name.text);
            let bare = it.name.text.clone() + &"'".repeat(it.primes);
            self.push(Diagnostic::error("wrong-arity", span, message).with_replacement(&bare));
        }
        given.iter().zip(sorts).map(|(argument, &sort)| self.argument(argument, sort, global)).collect()
    }

    pub(super) fn argument(&mut self, argument: &'a Expr, sort: Option<Sort>, global: Option<usize>) -> Node {
        self.check(argument, sort.map_or(Type::Poisoned, |sort| Type::Known(sort, global.map(Reason::Argument)))).0
    }

    pub(super) fn wrong_arity(&mut self, name: &str, span: Span, given: usize, wanted: usize, global: Option<usize>) {
        let count = match wanted {
            0 => "no arguments".to_owned(),
            1 => "1 argument".to_owned(),
            _ => format!("{wanted} arguments"),
        };
        let error = Diagnostic::error("wrong-arity", span, format!("`{name}` takes {count}, but is given {given}"));
        let places = global.map(|id| self.scope.globals[id].span);
        self.push(places.into_iter().fold(error, |error, place| error.with_related(place, "declared here")));
    }

    fn call(&mut self, it: &Use, body: BodyId, states: usize, arguments: Vec<Node>, span: Span) -> Node {
        let name = &it.name;
        let Some(callee) = &self.scope.bodies[body] else {
            let message = format!("`{}` is defined in terms of itself; definitions cannot be recursive", name.text);
            self.push(Diagnostic::error("recursive-definition", name.span, message));
            return INVALID;
        };
        self.is_sound &= callee.is_sound;
        self.mentions_mutable |= callee.mentions_mutable;
        let shift = match states {
            0 => 0,
            1 => self.shift(it),
            _ => it.primes,
        };
        if self.state + shift + states > self.states || states == 2 && self.legacy_state == Some(0) {
            let reads = if states == 2 { "reads two states" } else { "is a one-state formula" };
            let place = match self.states {
                2 if self.legacy_state.is_some() => "inside `old`".to_owned(),
                2 => "in the next state".to_owned(),
                _ => format!("in {}", self.noun),
            };
            let advice = if states == 1 { "; only a `zerostate` one can" } else { "" };
            let message = format!("`{}` {reads}, so it cannot be used {place}{advice}", name.text);
            self.push(Diagnostic::error("wrong-state", name.span, message));
        } else if it.primes > 0 && shift == it.primes {
            self.primed_definition(it, &arguments, span);
        }
        Node::Call { body, shift, by_value: shift > 0 || self.legacy_state.is_some(), arguments, span }
    }

    fn primed_definition(&mut self, it: &Use, arguments: &[Node], span: Span) {
        let name = &it.name.text;
        let message = format!(
            "pyv reads `{name}'` in the next state, but mypyvy ignores a prime on a definition; write `new(...)`"
        );
        let mut warning = Diagnostic::warning("primed-definition", span, message);
        // `new` would move a mutable argument too.
        let is_fixed = |node: &Node| match node {
            Node::Symbol { symbol, arguments, .. } => {
                arguments.is_empty() && self.scope.signature.symbols.get(*symbol).is_some_and(|it| !it.is_mutable())
            }
            _ => matches!(node, Node::Local(_) | Node::Bool(_) | Node::Int(_)),
        };
        if arguments.iter().all(is_fixed) {
            let rest = self.text[it.name.span.end..span.end].replacen('\'', "", 1);
            warning =
                warning.with_fix("Change to `new(...)`", vec![TextEdit::replace(span, format!("new({name}{rest})"))]);
        }
        self.push(warning);
    }
}

pub(super) fn is_same_rank(a: GlobalKind, b: GlobalKind) -> bool {
    let rank = |kind: GlobalKind| (kind.symbol().is_some(), matches!(kind, GlobalKind::Formula(_)));
    rank(a) == rank(b)
}
