//! One step's formula, taken apart over its own universe into guards and effects, whatever style it is written in.

use pyv_logic::{Cancel, Quantifier, Signature, Structure, SymbolId, Term, Value, evaluate};

use super::elements::Elements;

/// The two states of a step, in which terms over its elements have values. Each method is `None` if one has not.
#[derive(Clone, Copy)]
pub(super) struct World<'a> {
    pub signature: &'a Signature,
    pub states: &'a [Structure],
    pub elements: &'a Elements,
    pub cancel: &'a Cancel,
}

/// A symbol at some elements, in the second state.
pub(super) type Location = (SymbolId, Vec<Value>);

/// A true formula that says something of the second state.
pub(super) struct Effect {
    pub formula: Term,
    /// True formulas, by which the step came to this one.
    pub conditions: Vec<Term>,
    pub reads: Vec<Location>,
}

#[derive(Default)]
pub(super) struct Parts {
    /// True formulas about the first state.
    pub guards: Vec<Term>,
    pub effects: Vec<Effect>,
}

impl World<'_> {
    pub fn value(&self, term: &Term) -> Option<Value> {
        let bindings = &self.elements.bindings;
        evaluate(self.signature, self.states, bindings, term, self.cancel).ok().filter(|_| !self.cancel.is_stopped())
    }

    pub fn truth(&self, formula: &Term) -> Option<bool> {
        Some(self.value(formula)? != 0)
    }

    /// The formula or its negation, whichever is true.
    pub fn as_true(&self, formula: &Term) -> Option<Term> {
        Some(if self.truth(formula)? { formula.clone() } else { formula.clone().negate() })
    }

    /// `None` unless the term is a symbol in the second state.
    pub fn location(&self, term: &Term) -> Option<Location> {
        let Term::App { symbol, state: 1, arguments } = term else { return None };
        Some((*symbol, arguments.iter().map(|it| self.value(it)).collect::<Option<_>>()?))
    }

    /// Adds the parts of `formula`, which is true.
    pub fn take_apart(&self, formula: &Term, conditions: &[Term], parts: &mut Parts) -> Option<()> {
        let under = |more: Vec<Term>| [conditions, &more].concat();
        match formula {
            _ if !formula.reads_next_state() => parts.guards.extend(under(vec![formula.clone()])),
            Term::And(all) => all.iter().try_for_each(|it| self.take_apart(it, conditions, parts))?,
            Term::Quantified(Quantifier::Forall, vars, body) => {
                self.elements.instances(vars, body)?.try_for_each(|it| self.take_apart(&it, conditions, parts))?;
            }
            Term::Quantified(Quantifier::Exists, vars, body) => {
                let chosen = self.elements.instances(vars, body)?.find(|it| self.truth(it) == Some(true))?;
                self.take_apart(&chosen, conditions, parts)?;
            }
            Term::Implies(premise, conclusion) if !premise.reads_next_state() => {
                if self.truth(premise)? {
                    self.take_apart(conclusion, &under(vec![(**premise).clone()]), parts)?;
                }
            }
            Term::Ite(condition, then, otherwise) => {
                let taken = if self.truth(condition)? { then } else { otherwise };
                self.take_apart(taken, &under(vec![self.as_true(condition)?]), parts)?;
            }
            Term::Or(options) => {
                let (effects, excuses): (Vec<&Term>, Vec<&Term>) = options.iter().partition(|it| it.reads_next_state());
                if excuses.iter().all(|it| self.truth(it) == Some(false)) {
                    let taken = effects.into_iter().find(|it| self.truth(it) == Some(true))?;
                    self.take_apart(taken, &under(excuses.into_iter().map(|it| it.clone().negate()).collect()), parts)?;
                }
            }
            _ => {
                let mut reads = Vec::new();
                formula.visit(&mut |it| reads.extend(self.location(it)));
                parts.effects.push(Effect { formula: formula.clone(), conditions: conditions.to_vec(), reads });
            }
        }
        Some(())
    }
}
