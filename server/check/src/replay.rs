//! Replays a counterexample against the implication that it is to refute, as that was stated.

use pyv_logic::{Cancel, Replay, ReplayError, System, Term, Trace};

use crate::ask::Implication;

/// As [`System::replay_violation`], with Z3 to decide the arithmetic that a quantifier over `int` leaves.
pub fn replay_violation(system: &System, trace: &Trace, claim: &Term, cancel: &Cancel) -> Result<(), ReplayError> {
    system.replay_violation_by(pyv_solve::holds, trace, claim, cancel)
}

/// Checks that `trace` meets every premise, and that the conjunction of `goals` is false of it.
pub(crate) fn refutation(
    implication: &Implication,
    goals: &[Term],
    trace: &Trace,
    cancel: &Cancel,
) -> Result<(), ReplayError> {
    let mut replay = Replay::start(implication.system, trace, implication.states, pyv_solve::holds, cancel)?;
    if !trace.steps.iter().map(|step| step.transition).eq(implication.transition) {
        return Err(ReplayError::Malformed);
    }
    for premise in implication.given.iter().chain(implication.hypotheses) {
        replay.require(0, premise, ReplayError::Assumption(0))?;
    }
    replay.require(0, &Term::and(goals.iter().cloned()).negate(), ReplayError::NoViolation)?;
    replay.finish()
}

#[cfg(test)]
mod tests {
    use pyv_logic::Structure;

    use super::*;

    #[test]
    fn the_two_states_of_a_theorem_must_meet_the_premises_and_break_it() {
        let text = "mutable relation p derived relation d: d <-> p  twostate theorem p -> new(p)  theorem !p";
        let model = pyv_model::analyze(text).model.unwrap();
        let [stays, never] = [0, 1].map(|index| [model.theorems[index].formula.clone()]);
        let replayed = |states: &[[i64; 2]], hypotheses: &[Term]| {
            let state = |values: &[i64; 2]| Structure { sizes: Vec::new(), tables: values.map(|it| vec![it]).into() };
            let trace = Trace { states: states.iter().map(state).collect(), steps: Vec::new() };
            let implication =
                Implication { system: &model.system, states: 2, transition: None, given: &[], hypotheses };
            refutation(&implication, &stays, &trace, &Cancel::default())
        };
        assert_eq!(replayed(&[[1, 1], [0, 0]], &[]), Ok(()));
        assert_eq!(replayed(&[[1, 1], [0, 0]], &never), Err(ReplayError::Assumption(0)));
        assert_eq!(replayed(&[[1, 1], [1, 1]], &[]), Err(ReplayError::NoViolation));
        assert_eq!(replayed(&[[1, 1], [0, 1]], &[]), Err(ReplayError::Background(1)));
        assert_eq!(replayed(&[[1, 1]], &[]), Err(ReplayError::Malformed));
    }
}
