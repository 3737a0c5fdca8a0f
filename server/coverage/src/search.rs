//! Asks the engine about a goal that the known invariants leave open, by claiming that it is never reached.

use itertools::Itertools;
use pyv_check::{Settings, certify};
use pyv_infer::{Event, Options, infer};
use pyv_logic::{Cancel, Claim, System, Term, Trace, Var};

use crate::Reach;
use crate::gate::Gate;
use crate::goal::Goal;

/// A longer list of lemmas explains nothing to a reader.
const MOST_CAUSES: usize = 3;

pub(crate) enum Found {
    /// By the gate.
    Settled(Reach),
    /// A replayed run to a state that meets the premise, or the transition's guard.
    Enabled(Trace),
    Nothing,
}

pub(crate) fn search(gate: Gate, goal: &Goal, cancel: &Cancel) -> Found {
    if cancel.is_stopped() {
        return Found::Nothing;
    }
    let (system, front_end) = (&gate.model.system, gate.front_end);
    let print = |formula: &Term| front_end.print(&system.signature, formula);
    let denials = goal.denials(system).into_iter().filter(|it| *it != Term::Bool(true)).collect_vec();
    let claims = denials.iter().map(|it| Claim { name: None, is_safety: true, formula: it.clone() }).collect();
    let proved_claims = gate.proof.claims().iter().map(|&it| print(&system.claims[it].formula));
    let candidates = proved_claims.chain(gate.proof.lemmas().iter().cloned()).collect();

    let (options, stop) = (Options { threads: 1, candidates, ..Options::default() }, cancel.child(None));
    let on_event = |event| {
        if matches!(event, Event::Violated(_)) {
            stop.cancel();
        }
    };
    let outcome = infer(&System { claims, ..system.clone() }, front_end, &options, &stop, &on_event);
    if let Some(violation) = outcome.violations.into_iter().next() {
        return Found::Enabled(violation.trace);
    } else if !outcome.verdict.is_safe() {
        return Found::Nothing;
    }

    // The denials are no claims of the model, so they must pass as text too, like any lemma.
    let denials = denials.iter().map(|it| print(&with_capitals(it))).unique().collect_vec();
    let lemmas = denials.iter().chain(outcome.proof.lemmas()).unique().cloned().collect_vec();
    let Ok(proof) = certify(system, front_end, &[], &lemmas, Settings::default(), cancel) else {
        return Found::Nothing;
    };
    let mut reach = Gate { proof: &gate.proof.and(&proof), ..gate }.rule_out(goal, cancel);
    // That a guard is false is no explanation of why it is, so the lemmas that keep it false are added.
    if let Some(Reach::Never(reasons)) = &mut reach
        && reasons.lemmas.iter().any(|it| denials.contains(it))
    {
        let supports = proof.supports()[..denials.len()].iter().flatten().flat_map(|it| it.premises.iter());
        let causes = supports.sorted().map(|&it| lemmas[it].clone()).filter(|it| !denials.contains(it));
        let causes = causes.unique().collect_vec();
        if causes.len() <= MOST_CAUSES {
            reasons.lemmas = causes.into_iter().chain(std::mem::take(&mut reasons.lemmas)).unique().collect();
        }
    }
    reach.map_or(Found::Nothing, Found::Settled)
}

/// With each variable named as in a lemma of either language: a transition's parameter `n` becomes `N`.
fn with_capitals(formula: &Term) -> Term {
    let rename = |var: &Var| {
        let letters = var.name.chars().filter(char::is_ascii_alphanumeric).skip_while(char::is_ascii_digit);
        let name = letters.collect::<String>().to_ascii_uppercase();
        Var { name: if name.is_empty() { "X".into() } else { name.into() }, ..var.clone() }
    };
    match formula {
        Term::Var(var) => Term::Var(rename(var)),
        Term::Quantified(quantifier, vars, body) => {
            Term::quantified(*quantifier, vars.iter().map(rename).collect(), with_capitals(body))
        }
        _ => formula.map_children(with_capitals),
    }
}
