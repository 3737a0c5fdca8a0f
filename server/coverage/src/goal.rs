//! What there is to reach in a model: its actions, and the premises of its claims.

use itertools::Itertools;
use pyv_check::{Settings, trace_along};
use pyv_logic::{Cancel, Quantifier, System, Term, Trace};
use pyv_model::{ClaimKind, Model};

use crate::{Finding, Reach, Target};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A step of one of these transitions, which share a name.
    Action(Vec<usize>),
    /// A state in which the closed formula is true.
    Premise { claim: usize, formula: Term },
}

/// The actions, and then the premises of those of `claims` that have one.
pub(crate) fn goals(model: &Model, claims: impl Iterator<Item = usize>) -> Vec<Goal> {
    let system = &model.system;
    let by_name = (0..system.transitions.len()).into_group_map_by(|&it| &system.transitions[it].name);
    // What can only end at a false assertion should never fire.
    let can_succeed = |action: &Vec<usize>| action.iter().any(|it| !model.roles.failing_transitions.contains(it));
    let actions = by_name.into_values().filter(can_succeed).sorted().map(Goal::Action);
    // A property is about the axioms, and says nothing of what the model does.
    let claims = claims.filter(|&it| model.claim_kind(it) != ClaimKind::Property);
    let premises =
        claims.filter_map(|claim| Some(Goal::Premise { claim, formula: premise(&system.claims[claim].formula)? }));
    actions.chain(premises).collect()
}

impl Goal {
    pub fn findings(&self, reach: Reach) -> Vec<Finding> {
        let targets = match self {
            Self::Action(transitions) => transitions.iter().copied().map(Target::Transition).collect(),
            Self::Premise { claim, .. } => vec![Target::Premise(*claim)],
        };
        targets.into_iter().map(|target| Finding { target, reach: reach.clone() }).collect()
    }

    /// Closed one-state formulas that are all true in every reachable state only if the goal is never reached.
    pub fn denials(&self, system: &System) -> Vec<Term> {
        match self {
            Self::Premise { formula, .. } => vec![deny(formula)],
            Self::Action(transitions) => {
                let transitions = transitions.iter().map(|&it| &system.transitions[it]);
                transitions.map(|it| deny(&Term::exists(it.parameters.clone(), guard(&it.body, true)))).collect()
            }
        }
    }

    /// A replayed run that reaches the goal, given a replayed one that ends where one of its denials is false.
    pub fn run_from(&self, system: &System, trace: Trace, cancel: &Cancel) -> Option<Trace> {
        let Self::Action(transitions) = self else { return Some(trace) };
        let before = trace.steps.iter().map(|it| it.transition).collect_vec();
        transitions.iter().find_map(|&last| run_along(system, &before, last, cancel))
    }
}

/// A replayed run that takes the transitions `before`, and then `last`.
pub(crate) fn run_along(system: &System, before: &[usize], last: usize, cancel: &Cancel) -> Option<Trace> {
    let settings = Settings { shrink: true, ..Settings::default() };
    trace_along(system, &Term::Bool(false), &[before, &[last]].concat(), settings, cancel)
}

/// That some instance of the claim has something to say. `None` if a part of it is unconditional.
fn premise(claim: &Term) -> Option<Term> {
    match claim {
        Term::Quantified(Quantifier::Forall, vars, body) => {
            let premise = premise(body)?;
            Some(Term::exists(vars.iter().filter(|it| premise.has_free(it.id)).cloned().collect(), premise))
        }
        Term::And(parts) if !parts.is_empty() => parts.iter().map(premise).collect::<Option<Vec<_>>>().map(Term::or),
        // This says that the premise is never true.
        Term::Implies(_, conclusion) if **conclusion == Term::Bool(false) => None,
        Term::Implies(first, rest) => Some(Term::and([(**first).clone()].into_iter().chain(premise(rest)))),
        _ => None,
    }
}

/// The negation, with its leading quantifiers outside, as a lemma is written.
fn deny(formula: &Term) -> Term {
    match formula {
        Term::Quantified(Quantifier::Exists, vars, body) => {
            Term::forall(vars.iter().filter(|it| body.has_free(it.id)).cloned().collect(), deny(body))
        }
        _ => formula.clone().negate(),
    }
}

/// What a part of a transition says of the state before the step. All that it says of the next state is taken to go
/// its way, so the result follows from a part that `is_positive`, and implies one that is not.
fn guard(part: &Term, is_positive: bool) -> Term {
    if !part.reads_next_state() {
        return part.clone();
    }
    match part {
        Term::And(parts) | Term::Or(parts) => {
            junction(matches!(part, Term::And(_)), parts.iter().map(|it| guard(it, is_positive)))
        }
        Term::Not(inner) => guard(inner, !is_positive).negate(),
        Term::Implies(premise, conclusion) => {
            junction(false, [guard(premise, !is_positive).negate(), guard(conclusion, is_positive)].into_iter())
        }
        Term::Ite(condition, then, otherwise) if !condition.reads_next_state() => {
            match [then, otherwise].map(|it| guard(it, is_positive)) {
                [then, otherwise] if then == otherwise => then,
                [then, otherwise] => Term::Ite(condition.clone(), Box::new(then), Box::new(otherwise)),
            }
        }
        Term::Quantified(quantifier, vars, body) => {
            let body = guard(body, is_positive);
            Term::quantified(*quantifier, vars.iter().filter(|it| body.has_free(it.id)).cloned().collect(), body)
        }
        _ => Term::Bool(is_positive),
    }
}

/// A conjunction or a disjunction, with `true` and `false` folded away.
fn junction(is_conjunction: bool, parts: impl Iterator<Item = Term>) -> Term {
    let parts = parts.filter(|it| *it != Term::Bool(is_conjunction)).collect_vec();
    match is_conjunction {
        _ if parts.contains(&Term::Bool(!is_conjunction)) => Term::Bool(!is_conjunction),
        true => Term::and(parts),
        false => Term::or(parts),
    }
}
