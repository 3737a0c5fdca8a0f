//! Negation normal form.

use crate::{Quantifier, Signature, Sort, Term, Var};

/// Writing out `if`, `<->` and quantifiers over `bool` copies their operands, so nesting them
/// multiplies. This many subterms take some tens of milliseconds.
const MOST_ADDED_SUBTERMS: usize = 200_000;
/// A formula that is large as it stands may grow by this factor: a few levels of copying.
const MOST_GROWTH: usize = 8;
/// Comparing two ids is this many times quicker than making a subterm.
const LOOKUPS_PER_SUBTERM: usize = 4;

/// What becomes of `a <-> b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalences {
    /// It stays, with each side in normal form. Nothing is copied, but the sides have both polarities.
    Keep,
    Expand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formula is too large once its `if`, `<->` and quantifiers over `bool` are written out")]
pub struct TooLarge;

/// An equivalent formula of `And`, `Or` and quantifiers over literals.
///
/// It has no `if` and no bound variable of sort `bool`, and each binder has variables of its own.
/// No part of a junction is a junction of the same kind.
pub fn negation_normal_form(
    signature: &Signature,
    formula: &Term,
    equivalences: Equivalences,
) -> Result<Term, TooLarge> {
    let fuel = MOST_ADDED_SUBTERMS + MOST_GROWTH * size(formula);
    Normalizer { signature, equivalences, scope: Vec::new(), next_id: formula.fresh_id(), fuel }.formula(formula, true)
}

struct Normalizer<'a> {
    signature: &'a Signature,
    equivalences: Equivalences,
    /// What each bound variable has become: a new variable, or a truth value.
    scope: Vec<(u32, Term)>,
    next_id: u32,
    fuel: usize,
}

impl Normalizer<'_> {
    /// The normal form of `term` if `positive`, else of its negation.
    fn formula(&mut self, term: &Term, positive: bool) -> Result<Term, TooLarge> {
        self.burn(1)?;
        Ok(match term {
            Term::Bool(value) => Term::Bool(*value == positive),
            Term::Not(inner) => self.formula(inner, !positive)?,
            Term::And(parts) | Term::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, positive)).collect::<Result<Vec<_>, _>>()?;
                junction(matches!(term, Term::And(_)) == positive, parts)
            }
            Term::Implies(a, b) => junction(!positive, [self.formula(a, !positive)?, self.formula(b, positive)?]),
            Term::Equal(a, b) if a.sort(self.signature) == Sort::Bool => match self.equivalences {
                Equivalences::Keep => self.formula(a, true)?.equals(self.formula(b, positive)?),
                Equivalences::Expand => {
                    let branches = [self.formula(b, positive)?, self.formula(b, !positive)?];
                    self.cases(a, branches)?
                }
            },
            Term::Ite(condition, then, otherwise) => {
                let branches = [self.formula(then, positive)?, self.formula(otherwise, positive)?];
                self.cases(condition, branches)?
            }
            Term::Quantified(quantifier, vars, body) => {
                let quantifier = if positive { *quantifier } else { quantifier.dual() };
                self.quantified(quantifier, vars, body, positive)?
            }
            _ => self.literal(term, positive)?,
        })
    }

    fn cases(&mut self, condition: &Term, [then, otherwise]: [Term; 2]) -> Result<Term, TooLarge> {
        let then = junction(false, [self.formula(condition, false)?, then]);
        let otherwise = junction(false, [self.formula(condition, true)?, otherwise]);
        Ok(junction(true, [then, otherwise]))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        vars: &[Var],
        body: &Term,
        positive: bool,
    ) -> Result<Term, TooLarge> {
        let (outer, free) = (self.scope.len(), body.free_ids());
        // Each variable is looked up, and later miniscoped, among all the others.
        self.burn(vars.len().pow(2) / LOOKUPS_PER_SUBTERM)?;
        let (truths, elements): (Vec<&Var>, Vec<&Var>) =
            vars.iter().filter(|var| free.contains(&var.id)).partition(|var| var.sort == Sort::Bool);
        let mut renamed = Vec::new();
        for var in elements {
            let new = Var { id: self.next_id, ..var.clone() };
            self.next_id += 1;
            self.scope.push((var.id, Term::Var(new.clone())));
            renamed.push(new);
        }
        let body = self.each_truth_value(quantifier, &truths, body, positive)?;
        self.scope.truncate(outer);
        Ok(Term::quantified(quantifier, renamed, body))
    }

    fn each_truth_value(
        &mut self,
        quantifier: Quantifier,
        vars: &[&Var],
        body: &Term,
        positive: bool,
    ) -> Result<Term, TooLarge> {
        let Some((var, rest)) = vars.split_first() else {
            return self.formula(body, positive);
        };
        let mut cases = Vec::new();
        for value in [false, true] {
            self.scope.push((var.id, Term::Bool(value)));
            cases.push(self.each_truth_value(quantifier, rest, body, positive)?);
            self.scope.pop();
        }
        Ok(junction(quantifier == Quantifier::Forall, cases))
    }

    /// An `if` among the arguments is lifted out of the atom.
    fn literal(&mut self, atom: &Term, positive: bool) -> Result<Term, TooLarge> {
        self.burn(size(atom))?;
        if let Some(choice @ Term::Ite(condition, then, otherwise)) = outermost_choice(atom) {
            let mut branch = |value: &Term| self.literal(&replace(atom, choice, value), positive);
            let branches = [branch(then)?, branch(otherwise)?];
            return self.cases(condition, branches);
        }
        let atom = self.renamed(atom);
        Ok(if positive { atom } else { atom.negate() })
    }

    fn renamed(&self, term: &Term) -> Term {
        match term {
            Term::Var(var) => self.scope.iter().rev().find(|(id, _)| *id == var.id).map_or(term, |it| &it.1).clone(),
            _ => term.map_children(|child| self.renamed(child)),
        }
    }

    fn burn(&mut self, fuel: usize) -> Result<(), TooLarge> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(TooLarge)?;
        Ok(())
    }
}

/// A conjunction if `all`, else a disjunction, without its constant parts.
fn junction(all: bool, parts: impl IntoIterator<Item = Term>) -> Term {
    let mut flat = Vec::new();
    for part in parts {
        match (part, all) {
            (Term::And(inner), true) | (Term::Or(inner), false) => flat.extend(inner),
            (Term::Bool(value), _) if value == all => {}
            (Term::Bool(value), _) => return Term::Bool(value),
            (other, _) => flat.push(other),
        }
    }
    if all { Term::and(flat) } else { Term::or(flat) }
}

fn size(term: &Term) -> usize {
    1 + term.children().map(size).sum::<usize>()
}

fn outermost_choice(term: &Term) -> Option<&Term> {
    term.children().find_map(|child| if matches!(child, Term::Ite(..)) { Some(child) } else { outermost_choice(child) })
}

/// Replaces one occurrence, which is told by its address.
fn replace(term: &Term, old: &Term, new: &Term) -> Term {
    if std::ptr::eq(term, old) { new.clone() } else { term.map_children(|child| replace(child, old, new)) }
}
