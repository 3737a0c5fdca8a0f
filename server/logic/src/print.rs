//! Terms as mypyvy text.

use itertools::Itertools;

use crate::{Arithmetic, Comparison, Quantifier, Signature, Sort, Term, Var};

/// Prints a term on one line, so that parsing it as a declaration's formula gives the same meaning.
///
/// Outermost universal variables in capitals are left implicit where their sorts can be inferred, unless one
/// occurs only under an `exists`.
/// A variable is renamed if it would capture another or shadow a symbol. Other global names
/// (definitions, named formulas) are not in the signature: the caller must keep clear of them.
pub fn print(signature: &Signature, term: &Term) -> String {
    let mut printer = Printer { signature, scope: Vec::new() };
    if let Term::Quantified(Quantifier::Forall, vars, body) = term
        && vars.iter().all(|var| is_implicit(&var.name) && sort_is_evident(var, body) && is_in_sight(var, body))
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
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Not,
}

struct Printer<'a> {
    signature: &'a Signature,
    scope: Vec<(u32, String)>,
}

impl Printer<'_> {
    fn term(&mut self, term: &Term, context: Level) -> String {
        let (level, text) = self.bare(term);
        if level < context { format!("({text})") } else { text }
    }

    fn bare(&mut self, term: &Term) -> (Level, String) {
        match term {
            Term::Bool(value) => (Level::Not, value.to_string()),
            Term::Int(i64::MIN) => (Level::Sum, format!("0 - {} - 1", i64::MAX)),
            Term::Int(value) if *value < 0 => (Level::Sum, format!("0 - {}", -value)),
            Term::Int(value) => (Level::Not, value.to_string()),
            Term::Var(var) => {
                let bound = self.scope.iter().rev().find(|(id, _)| *id == var.id);
                (Level::Not, bound.map_or_else(|| var.name.to_string(), |(_, name)| name.clone()))
            }
            Term::App { symbol, state, arguments } => {
                let mut text = self.signature.symbols[*symbol].name.clone() + &"'".repeat(*state);
                if !arguments.is_empty() {
                    text += &format!("({})", self.list(arguments, ", ", Level::Binder));
                }
                (Level::Not, text)
            }
            Term::Not(inner) => match &**inner {
                Term::Equal(a, b) if a.sort(self.signature) != Sort::Bool => self.compare(a, "!=", b),
                Term::Compare(op, a, b) => self.bare(&Term::Compare(op.opposite(), a.clone(), b.clone())),
                _ => (Level::Not, format!("!{}", self.term(inner, Level::Not))),
            },
            Term::And(parts) if parts.is_empty() => self.bare(&Term::Bool(true)),
            Term::Or(parts) if parts.is_empty() => self.bare(&Term::Bool(false)),
            Term::And(parts) => (Level::And, self.list(parts, " & ", Level::And)),
            // A conjunction under a disjunction gets brackets for the reader's sake.
            Term::Or(parts) => (Level::Or, self.list(parts, " | ", Level::Comparison)),
            Term::Implies(a, b) => {
                // A binder may end the text only where nothing follows, which is known when
                // the implication itself counts as a binder.
                let (level, conclusion) = self.bare(b);
                let conclusion = if level == Level::Iff { format!("({conclusion})") } else { conclusion };
                let level = if level == Level::Binder { level } else { Level::Implies };
                (level, format!("{} -> {conclusion}", self.term(a, Level::Or)))
            }
            Term::Equal(a, b) if a.sort(self.signature) == Sort::Bool => {
                self.infix(Level::Iff, (a, Level::Or), "<->", (b, Level::Or))
            }
            Term::Equal(a, b) => self.compare(a, "=", b),
            Term::Ite(condition, then, otherwise) => {
                let [condition, then] = [condition, then].map(|it| self.term(it, Level::Iff));
                let otherwise = self.term(otherwise, Level::Binder);
                (Level::Binder, format!("if {condition} then {then} else {otherwise}"))
            }
            Term::Arithmetic(op, a, b) => match op {
                Arithmetic::Add => self.infix(Level::Sum, (a, Level::Sum), "+", (b, Level::Product)),
                Arithmetic::Subtract => self.infix(Level::Sum, (a, Level::Sum), "-", (b, Level::Product)),
                Arithmetic::Multiply => self.infix(Level::Product, (a, Level::Product), "*", (b, Level::Not)),
            },
            Term::Compare(op, a, b) => match op {
                Comparison::Less => self.compare(a, "<", b),
                Comparison::LessOrEqual => self.compare(a, "<=", b),
                Comparison::Greater => self.compare(a, ">", b),
                Comparison::GreaterOrEqual => self.compare(a, ">=", b),
            },
            Term::Quantified(_, vars, body) if vars.is_empty() => self.bare(body),
            Term::Quantified(quantifier, vars, body) => (Level::Binder, self.quantified(*quantifier, vars, body)),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, vars: &[Var], body: &Term) -> String {
        let outer = self.scope.len();
        self.bind(vars);
        let binders = (vars.iter().zip(&self.scope[outer..]))
            .map(|(var, (_, name))| format!("{name}:{}", self.signature.sort_name(var.sort)))
            .join(", ");
        let body = self.term(body, Level::Binder);
        self.scope.truncate(outer);
        match quantifier {
            Quantifier::Forall => format!("forall {binders}. {body}"),
            Quantifier::Exists => format!("exists {binders}. {body}"),
        }
    }

    fn bind(&mut self, vars: &[Var]) {
        for var in vars {
            let mut name = var.name.to_string();
            let mut suffix = 0;
            while self.scope.iter().any(|(_, taken)| *taken == name) || self.signature.find_symbol(&name).is_some() {
                suffix += 1;
                name = format!("{}_{suffix}", var.name);
            }
            self.scope.push((var.id, name));
        }
    }

    fn list(&mut self, parts: &[Term], separator: &str, context: Level) -> String {
        parts.iter().map(|part| self.term(part, context)).join(separator)
    }

    fn compare(&mut self, a: &Term, operator: &str, b: &Term) -> (Level, String) {
        self.infix(Level::Comparison, (a, Level::Sum), operator, (b, Level::Sum))
    }

    fn infix(&mut self, level: Level, a: (&Term, Level), operator: &str, b: (&Term, Level)) -> (Level, String) {
        (level, format!("{} {operator} {}", self.term(a.0, a.1), self.term(b.0, b.1)))
    }
}

/// Whether `var` occurs outside every `exists`. If not, a reader would miss that it is universal.
pub fn is_in_sight(var: &Var, term: &Term) -> bool {
    match term {
        Term::Var(it) => it.id == var.id,
        Term::Quantified(Quantifier::Exists, ..) => false,
        _ => term.children().any(|child| is_in_sight(var, child)),
    }
}

fn is_implicit(name: &str) -> bool {
    name.chars().any(|it| it.is_ascii_uppercase()) && !name.chars().any(|it| it.is_ascii_lowercase())
}

/// Whether `var` is an argument of a symbol, or is compared with one.
fn sort_is_evident(var: &Var, term: &Term) -> bool {
    let is_var = |term: &Term| matches!(term, Term::Var(it) if it.id == var.id);
    let is_app = |term: &Term| matches!(term, Term::App { .. });
    match term {
        Term::Quantified(_, vars, _) if vars.iter().any(|it| it.id == var.id) => false,
        Term::App { arguments, .. } if arguments.iter().any(is_var) => true,
        Term::Equal(a, b) if is_var(a) && is_app(b) || is_app(a) && is_var(b) => true,
        _ => term.children().any(|child| sort_is_evident(var, child)),
    }
}
