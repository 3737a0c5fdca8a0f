//! Terms as Ivy text.

use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Quantifier, Signature, Sort, Term, Var, is_in_sight};

use crate::syntax::is_in_word;
use crate::translate::INTERPRETED_COPY;

/// Prints a term on one line. Outermost universal variables are left implicit where Ivy can infer their types.
///
/// `integer` is a type that is interpreted as the integers, for variables of that sort.
pub fn print(signature: &Signature, integer: &str, term: &Term) -> String {
    let mut printer = Printer { signature, integer, scope: Vec::new() };
    if let Term::Quantified(Quantifier::Forall, vars, body) = term
        && vars.iter().all(|var| printer.is_evident(var, body) && is_in_sight(var, body))
    {
        printer.bind(vars);
        return printer.term(body, Level::Binder);
    }
    printer.term(term, Level::Binder)
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    /// `->` and `<->`, and `a if c else b`, which is clearer in parentheses.
    Arrow,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// How a symbol of the signature is written.
enum Spelling<'a> {
    Name(&'a str),
    /// The digits, and the type.
    Numeral(&'a str, &'a str),
    Operator(&'a str),
}

struct Printer<'a> {
    signature: &'a Signature,
    integer: &'a str,
    scope: Vec<(u32, String)>,
}

impl<'a> Printer<'a> {
    fn spelling(&self, symbol: usize) -> Spelling<'a> {
        let name = self.signature.symbols[symbol].name.trim_end_matches(INTERPRETED_COPY);
        match (name.split_once(':'), name.rsplit_once('.')) {
            (Some((digits, of)), _) => Spelling::Numeral(digits, of),
            (_, Some((_, operator))) if !operator.starts_with(is_in_word) => Spelling::Operator(operator),
            _ => Spelling::Name(name),
        }
    }

    fn term(&mut self, term: &Term, context: Level) -> String {
        let (level, text) = self.bare(term);
        if level < context { format!("({text})") } else { text }
    }

    fn bare(&mut self, term: &Term) -> (Level, String) {
        match term {
            Term::Bool(value) => (Level::Atom, value.to_string()),
            Term::Int(value) if *value < 0 => (Level::Sum, format!("0 - {}", value.unsigned_abs())),
            Term::Int(value) => (Level::Atom, value.to_string()),
            Term::Var(var) => {
                let bound = self.scope.iter().rfind(|(id, _)| *id == var.id);
                (Level::Atom, bound.map_or_else(|| var.name.to_string(), |(_, name)| name.clone()))
            }
            Term::App { symbol, arguments, .. } => match (self.spelling(*symbol), &arguments[..]) {
                (Spelling::Numeral(digits, _), _) => (Level::Atom, digits.to_owned()),
                (Spelling::Operator("<"), [a, b]) => self.compare(a, "<", b),
                (Spelling::Operator(operator @ ("+" | "-")), [a, b]) => self.infix(Level::Sum, a, operator, b),
                (Spelling::Operator(operator), [a, b]) => self.infix(Level::Product, a, operator, b),
                (Spelling::Name(name) | Spelling::Operator(name), []) => (Level::Atom, name.to_owned()),
                (Spelling::Name(name) | Spelling::Operator(name), _) => {
                    (Level::Atom, format!("{name}({})", self.list(arguments, ", ", Level::Arrow)))
                }
            },
            Term::Not(inner) => match &**inner {
                Term::Equal(a, b) if a.sort(self.signature) != Sort::Bool => self.compare(a, "~=", b),
                _ => (Level::Not, format!("~{}", self.term(inner, Level::Atom))),
            },
            Term::And(parts) if parts.is_empty() => self.bare(&Term::Bool(true)),
            Term::Or(parts) if parts.is_empty() => self.bare(&Term::Bool(false)),
            Term::And(parts) => (Level::And, self.list(parts, " & ", Level::And)),
            // A conjunction under a disjunction gets brackets for the reader's sake.
            Term::Or(parts) => (Level::Or, self.list(parts, " | ", Level::Not)),
            Term::Implies(premise, conclusion) => {
                // A quantifier may end the text only where nothing follows, so the whole then counts as one.
                let (level, text) = self.bare(conclusion);
                let text = if level == Level::Arrow { format!("({text})") } else { text };
                (level.min(Level::Arrow), format!("{} -> {text}", self.term(premise, Level::Or)))
            }
            Term::Equal(a, b) if a.sort(self.signature) == Sort::Bool => {
                (Level::Arrow, format!("{} <-> {}", self.term(a, Level::Or), self.term(b, Level::Or)))
            }
            Term::Equal(a, b) => self.compare(a, "=", b),
            Term::Ite(condition, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|it| self.term(it, Level::Sum));
                (Level::Arrow, format!("{then} if {} else {otherwise}", self.term(condition, Level::Or)))
            }
            Term::Arithmetic(Arithmetic::Add, a, b) => self.infix(Level::Sum, a, "+", b),
            Term::Arithmetic(Arithmetic::Subtract, a, b) => self.infix(Level::Sum, a, "-", b),
            Term::Arithmetic(Arithmetic::Multiply, a, b) => self.infix(Level::Product, a, "*", b),
            Term::Compare(Comparison::Less, a, b) => self.compare(a, "<", b),
            Term::Compare(Comparison::LessOrEqual, a, b) => self.compare(a, "<=", b),
            Term::Compare(Comparison::Greater, a, b) => self.compare(a, ">", b),
            Term::Compare(Comparison::GreaterOrEqual, a, b) => self.compare(a, ">=", b),
            Term::Quantified(_, vars, body) if vars.is_empty() => self.bare(body),
            Term::Quantified(quantifier, vars, body) => (Level::Binder, self.quantified(*quantifier, vars, body)),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, vars: &[Var], body: &Term) -> String {
        let outer = self.scope.len();
        self.bind(vars);
        let type_of = |var: &Var| if var.sort == Sort::Int { self.integer } else { self.signature.sort_name(var.sort) };
        let binders =
            vars.iter().zip(&self.scope[outer..]).map(|(var, (_, name))| format!("{name}:{}", type_of(var))).join(", ");
        let body = self.term(body, Level::Binder);
        self.scope.truncate(outer);
        let keyword = if quantifier == Quantifier::Forall { "forall" } else { "exists" };
        // A dot would end the binders.
        if binders.contains('.') {
            format!("{keyword} ({binders}) {body}")
        } else {
            format!("{keyword} {binders}. {body}")
        }
    }

    fn bind(&mut self, vars: &[Var]) {
        for var in vars {
            let stem = crate::elaborate::variable_name(&var.name.replace(|it| !is_in_word(it), "_"));
            let mut names = std::iter::once(stem.clone()).chain((1..).map(|number| format!("{stem}_{number}")));
            let name = names.find(|name| self.scope.iter().all(|(_, taken)| taken != name));
            self.scope.push((var.id, name.unwrap_or_default()));
        }
    }

    fn list(&mut self, parts: &[Term], separator: &str, context: Level) -> String {
        parts.iter().map(|part| self.term(part, context)).join(separator)
    }

    fn compare(&mut self, a: &Term, operator: &str, b: &Term) -> (Level, String) {
        let (mut left, right) = (self.term(a, Level::Sum), self.term(b, Level::Sum));
        if let Term::App { symbol, .. } = a
            && let Spelling::Numeral(_, of) = self.spelling(*symbol)
            && !b.contains(&|it| matches!(it, Term::Var(_)) || self.has_own_type(it))
        {
            left = format!("({left}:{of})");
        }
        (Level::Comparison, format!("{left} {operator} {right}"))
    }

    fn infix(&mut self, level: Level, a: &Term, operator: &str, b: &Term) -> (Level, String) {
        let tighter = if level == Level::Sum { Level::Product } else { Level::Atom };
        (level, format!("{} {operator} {}", self.term(a, level), self.term(b, tighter)))
    }

    /// Unlike a numeral or an operator, which every type has.
    fn has_own_type(&self, term: &Term) -> bool {
        matches!(term, Term::App { symbol, .. } if matches!(self.spelling(*symbol), Spelling::Name(_)))
    }

    /// Whether `var` is an argument of a declared symbol, or is equated with one.
    fn is_evident(&self, var: &Var, term: &Term) -> bool {
        let is_var = |term: &Term| matches!(term, Term::Var(it) if it.id == var.id);
        match term {
            Term::Quantified(_, vars, _) if vars.iter().any(|it| it.id == var.id) => false,
            Term::App { arguments, .. } if self.has_own_type(term) && arguments.iter().any(is_var) => true,
            Term::Equal(a, b) if is_var(a) && self.has_own_type(b) || self.has_own_type(a) && is_var(b) => true,
            _ => term.children().any(|child| self.is_evident(var, child)),
        }
    }
}
