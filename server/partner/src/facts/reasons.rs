//! Traces the truth of a formula after a step back to facts about the state before it.

use itertools::Itertools;
use pyv_logic::{Cancel, Mutability, Quantifier, Sort, System, Term, Trace, Transition};

use super::elements::Elements;
use super::step::{Effect, Location, Parts, World};

/// Each method is `None` if some value could not be worked out.
pub(super) struct Reasons<'a> {
    world: World<'a>,
    effects: &'a [Effect],
    /// The locations that are being traced back. Derived relations may be defined in a circle.
    pending: Vec<Location>,
    facts: Vec<Term>,
}

impl Reasons<'_> {
    /// Why the one step of `trace` is enabled, and `goal` is false after it.
    pub fn of(system: &System, trace: &Trace, elements: &Elements, goal: &Term, cancel: &Cancel) -> Option<Vec<Term>> {
        let (signature, step) = (&system.signature, trace.steps.first()?);
        let (world, transition) =
            (World { signature, states: &trace.states, elements, cancel }, &system.transitions[step.transition]);
        let after = |formula: &Term| unframed(system, transition, &formula.shift(signature, 1));
        let arguments = transition.parameters.iter().zip(&step.arguments);
        let arguments = arguments.map(|(var, &value)| (var.id, elements.term(var.sort, value))).collect_vec();

        let mut parts = Parts::default();
        world.take_apart(&unframed(system, transition, &transition.body.substitute(&arguments)), &[], &mut parts)?;
        let guards = std::mem::take(&mut parts.guards);
        system.derived.iter().try_for_each(|it| world.take_apart(&after(it), &[], &mut parts))?;

        let mut reasons = Reasons { world, effects: &parts.effects, pending: Vec::new(), facts: Vec::new() };
        guards.iter().chain([&after(goal)]).try_for_each(|it| reasons.justify(it))?;
        Some(reasons.facts)
    }

    /// Collects facts that force `formula` to have the value that it has.
    fn justify(&mut self, formula: &Term) -> Option<()> {
        let value = self.world.truth(formula)?;
        match formula {
            Term::Bool(_) => Some(()),
            Term::Not(inner) => self.justify(inner),
            Term::And(parts) | Term::Or(parts) if value == matches!(formula, Term::And(_)) => {
                parts.iter().try_for_each(|it| self.justify(it))
            }
            Term::And(parts) | Term::Or(parts) => self.justify_one(parts.iter().cloned(), value),
            Term::Implies(premise, conclusion) => {
                self.justify(&Term::Or(vec![premise.clone().negate(), (**conclusion).clone()]))
            }
            Term::Equal(left, right) if left.sort(self.world.signature) == Sort::Bool => {
                self.justify(left).and(self.justify(right))
            }
            Term::Quantified(quantifier, vars, body) if value == (*quantifier == Quantifier::Exists) => {
                self.justify_one(self.world.elements.instances(vars, body)?, value)
            }
            Term::Quantified(_, vars, body) if formula.reads_next_state() => {
                self.world.elements.instances(vars, body)?.try_for_each(|it| self.justify(&it))
            }
            // What is true of all elements is one fact, as it is in the model's text.
            Term::Quantified(..) => self.state(formula),
            Term::Ite(..) | Term::App { state: 1, .. } => {
                let earlier = self.before(formula)?;
                self.justify(&earlier)
            }
            _ => {
                let earlier = self.before(formula)?;
                self.state(&earlier)
            }
        }
    }

    /// By the option with this value that takes the fewest new facts.
    fn justify_one(&mut self, options: impl Iterator<Item = Term>, value: bool) -> Option<()> {
        let (known, mut best) = (self.facts.len(), None::<Vec<Term>>);
        for option in options {
            if self.world.truth(&option)? == value {
                self.justify(&option)?;
                let added = self.facts.split_off(known);
                best = Some(best.filter(|it| it.len() <= added.len()).unwrap_or(added));
            }
        }
        self.facts.extend(best?);
        Some(())
    }

    fn state(&mut self, formula: &Term) -> Option<()> {
        // That `node0` is not `node1` goes without saying, and so does `1 < 2`.
        let is_trivial = formula.symbols().is_empty() || matches!(formula, Term::Equal(left, right) if left == right);
        let fact = match self.world.as_true(formula)? {
            Term::Not(inner) if let Term::Compare(comparison, left, right) = *inner.clone() => {
                Term::Compare(comparison.opposite(), left, right)
            }
            fact => fact,
        };
        if !is_trivial && !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
        Some(())
    }

    /// A term of the first state with the same value. It collects the facts that make it so.
    fn before(&mut self, term: &Term) -> Option<Term> {
        match term {
            Term::Ite(condition, then, otherwise) => {
                self.justify(condition)?;
                let taken = if self.world.truth(condition)? { then } else { otherwise };
                if taken.sort(self.world.signature) == Sort::Bool {
                    Some((**taken).clone())
                } else {
                    self.before(taken)
                }
            }
            Term::App { state: 1, arguments, .. } => {
                for argument in arguments {
                    let (earlier, element) = (self.before(argument)?, self.element(argument)?);
                    self.state(&earlier.equals(element))?;
                }
                self.updated(term)
            }
            _ => {
                let children: Vec<Term> = term.children().map(|it| self.before(it)).collect::<Option<_>>()?;
                let mut children = children.into_iter();
                Some(term.map_children(|same| children.next().unwrap_or_else(|| same.clone())))
            }
        }
    }

    /// What the step assigned to a location, or its bare value if that was a choice.
    fn updated(&mut self, term: &Term) -> Option<Term> {
        let (world, location) = (self.world, self.world.location(term)?);
        let effect = self.effects.iter().find(|it| it.reads.contains(&location));
        let Some(effect) = effect.filter(|_| !self.pending.contains(&location)) else { return self.element(term) };
        let assigned = match &effect.formula {
            Term::Equal(left, right) if world.location(left).as_ref() == Some(&location) => Some(right),
            Term::Equal(left, right) if world.location(right).as_ref() == Some(&location) => Some(left),
            _ => None,
        };
        self.pending.push(location);
        effect.conditions.iter().try_for_each(|it| self.justify(it))?;
        let earlier = match assigned {
            Some(value) if value.sort(world.signature) != Sort::Bool => self.before(value),
            Some(value) => self.justify(value).and_then(|()| self.element(term)),
            None => self.justify(&effect.formula).and_then(|()| self.element(term)),
        };
        self.pending.pop();
        earlier
    }

    fn element(&self, term: &Term) -> Option<Term> {
        Some(self.world.elements.term(term.sort(self.world.signature), self.world.value(term)?))
    }
}

/// Reads in the first state whatever the transition cannot change.
fn unframed(system: &System, transition: &Transition, term: &Term) -> Term {
    let mut term = term.map_children(|it| unframed(system, transition, it));
    if let Term::App { symbol, state, .. } = &mut term
        && !transition.modifies.contains(symbol)
        && system.signature.symbols[*symbol].mutability != Mutability::Derived
    {
        *state = 0;
    }
    term
}
