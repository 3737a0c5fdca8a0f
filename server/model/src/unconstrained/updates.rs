//! Finds the symbols of which a transition sets some tuples and says nothing of the rest.
//!
//! It goes by shape. Anything that ties a whole symbol to its old value, or bounds it without setting it, shows that the
//! author has thought of the other tuples, and so counts as deliberate.

use std::collections::{BTreeMap, BTreeSet};

use pyv_logic::{Quantifier, SymbolId, System, Term, Transition, Var};

/// One place where a transition reads a symbol in the next state.
pub(super) struct Update<'a> {
    pub arguments: &'a [Term],
    /// The universal variables in scope.
    pub variables: Vec<&'a Var>,
    /// It applies only where these are true.
    pub conditions: Vec<Term>,
    /// It is one of several alternatives, which no condition tells apart.
    pub is_optional: bool,
}

/// Each symbol that has tuples which no update reaches, with its updates.
pub(super) fn partial_updates<'a>(system: &System, it: &'a Transition) -> BTreeMap<SymbolId, Vec<Update<'a>>> {
    let mut walk = Walk::default();
    walk.formula(&it.body);
    let Walk { mut updates, deliberate, .. } = walk;
    updates.retain(|symbol, updates| {
        // Two conditions may cover everything between them.
        let by_condition = updates.iter().filter(|update| !update.names_an_element()).count();
        let is_table = !system.signature.symbols[*symbol].arguments.is_empty() && it.modifies.contains(symbol);
        is_table && !deliberate.contains(symbol) && by_condition <= 1 && !may_list_a_sort(system, updates)
    });
    updates
}

/// Whether the updates name every constant of an axiom like `X = a | X = b`, and so may leave nothing out.
fn may_list_a_sort(system: &System, updates: &[Update]) -> bool {
    let is_named = |term: &Term| updates.iter().flat_map(Update::named_elements).any(|it| it == term);
    let is_case = |case: &Term| match case {
        Term::Equal(var, value) | Term::Equal(value, var) if matches!(**var, Term::Var(_)) => is_named(value),
        _ => false,
    };
    let is_list = |term: &Term| match term {
        Term::Or(cases) => cases.iter().all(is_case),
        Term::Quantified(_, _, only) => is_case(only),
        _ => false,
    };
    system.axioms.iter().any(|it| it.contains(&is_list))
}

impl Update<'_> {
    fn is_general(&self, term: &Term) -> bool {
        self.variables.iter().any(|it| term.has_free(it.id))
    }

    /// The particular elements that it is limited to: the `n` of `r(n, X)`, and of `N = n -> r(N)`.
    fn named_elements(&self) -> impl Iterator<Item = &Term> {
        let equated = self.conditions.iter().filter_map(|condition| match condition {
            Term::Equal(a, b) if self.arguments.contains(a) && self.is_general(a) => Some(&**b),
            Term::Equal(a, b) if self.arguments.contains(b) && self.is_general(b) => Some(&**a),
            _ => None,
        });
        self.arguments.iter().chain(equated).filter(|it| !self.is_general(it))
    }

    fn names_an_element(&self) -> bool {
        self.named_elements().next().is_some()
    }

    /// Whether it is only for tuples that some relation holds of, as in `member(N, q) -> r(N)`.
    fn selects_by_relation(&self) -> bool {
        let is_about_arguments =
            |it: &Term| self.arguments.iter().any(|argument| it.children().any(|it| it == argument));
        self.conditions.iter().any(|it| matches!(it, Term::App { .. }) && self.is_general(it) && is_about_arguments(it))
    }
}

#[derive(Default)]
struct Walk<'a> {
    variables: Vec<&'a Var>,
    conditions: Vec<Term>,
    is_optional: bool,
    updates: BTreeMap<SymbolId, Vec<Update<'a>>>,
    /// The symbols that are set everywhere, or left free on purpose.
    deliberate: BTreeSet<SymbolId>,
}

impl<'a> Walk<'a> {
    /// A formula that the step must make true.
    fn formula(&mut self, formula: &'a Term) {
        match formula {
            Term::And(parts) => parts.iter().for_each(|it| self.formula(it)),
            Term::Or(parts) => {
                let outer = std::mem::replace(&mut self.is_optional, true);
                parts.iter().for_each(|it| self.formula(it));
                self.is_optional = outer;
            }
            Term::Quantified(Quantifier::Forall, vars, body) => {
                self.variables.extend(vars);
                self.formula(body);
                self.variables.truncate(self.variables.len() - vars.len());
            }
            // Under a universal variable, a witness is not one element.
            Term::Quantified(Quantifier::Exists, _, body) if !self.variables.iter().any(|it| body.has_free(it.id)) => {
                self.formula(body);
            }
            Term::Implies(condition, conclusion) => {
                self.give_up(condition);
                self.under(condition.conjuncts(), conclusion);
            }
            Term::Ite(condition, then, otherwise) => {
                self.give_up(condition);
                self.under(condition.conjuncts(), then);
                self.under(vec![(**condition).clone().negate()], otherwise);
            }
            Term::Not(inner) if is_next(inner) => self.update(inner, None),
            Term::Equal(target, value) | Term::Equal(value, target) if is_next(target) => {
                self.give_up(value);
                self.update(target, Some(value));
            }
            _ if is_next(formula) => self.update(formula, None),
            _ => self.give_up(formula),
        }
    }

    fn under(&mut self, conditions: Vec<Term>, formula: &'a Term) {
        let outer = self.conditions.len();
        self.conditions.extend(conditions);
        self.formula(formula);
        self.conditions.truncate(outer);
    }

    fn update(&mut self, target: &'a Term, value: Option<&Term>) {
        let Term::App { symbol, arguments, .. } = target else { return };
        arguments.iter().for_each(|it| self.give_up(it));
        let (variables, conditions) = (self.variables.clone(), self.conditions.clone());
        let update = Update { arguments, variables, conditions, is_optional: self.is_optional };
        let is_frame = value.is_some_and(|it| *it == Term::app(*symbol, 0, arguments.clone()));
        // Such as `active(N) -> (new(r(N)) <-> r(N) | N = n)`, which is a whole update of the elements that matter.
        let keeps_some = update.conditions.iter().chain(value).any(|it| update.is_general(it) && it.reads(*symbol, 0));
        if !is_frame && (update.names_an_element() || update.selects_by_relation() && !keeps_some) {
            self.updates.entry(*symbol).or_default().push(update);
        } else {
            self.deliberate.insert(*symbol);
        }
    }

    /// Takes whatever the term says of the next state to be deliberate.
    fn give_up(&mut self, term: &Term) {
        term.visit(&mut |it| {
            if let Term::App { symbol, state: 1, .. } = it {
                self.deliberate.insert(*symbol);
            }
        });
    }
}

fn is_next(term: &Term) -> bool {
    matches!(term, Term::App { state: 1, .. })
}
