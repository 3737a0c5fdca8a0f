//! Initiation and consecution under one list of hypotheses, answered from a memo where it can.

use std::collections::HashMap;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Trace};
use pyv_model::digest::{ByName, digest};

use super::{Answer, Dynamics, Memo};
use crate::ask::{Asker, Implication};
use crate::obligation::decide_with;
use crate::schedule::run_all;
use crate::{Certified, Obligation, Settings, Status, Support, replay};

pub struct Obligations<'a> {
    system: &'a System,
    hypotheses: &'a [Term],
    goals: &'a [Term],
    digests: Option<Digests<'a>>,
}

struct Digests<'a> {
    memo: &'a Memo,
    dynamics: Dynamics,
    goals: Vec<u128>,
    hypotheses: Vec<u128>,
    /// Among the hypotheses.
    places: HashMap<u128, usize>,
}

impl<'a> Obligations<'a> {
    pub fn new(system: &'a System, hypotheses: &'a [Term], goals: &'a [Term], memo: Option<&'a Memo>) -> Self {
        let each = |formulas: &[Term]| formulas.iter().map(|it| ByName(&system.signature).formula(it)).collect_vec();
        let digests = memo.map(|memo| {
            let hypotheses = each(hypotheses);
            let places = hypotheses.iter().copied().zip(0..).collect();
            Digests { memo, dynamics: Dynamics::of(system), goals: each(goals), hypotheses, places }
        });
        Self { system, hypotheses, goals, digests }
    }

    /// The results are in the order of `obligations`.
    pub fn decide_all(&self, obligations: &[Obligation], settings: Settings, cancel: &Cancel) -> Vec<Status> {
        let recalled = obligations.iter().map(|&it| self.recall(it, settings, cancel)).collect_vec();
        let open = recalled.iter().positions(Option::is_none).collect_vec();
        let solve = |job: usize, asker: &Asker| self.solve(obligations[open[job]], asker);
        let mut solved = run_all(open.len(), settings, cancel, &solve, &|_, _| {}).into_iter();
        recalled.into_iter().filter_map(|it| it.or_else(|| solved.next())).collect()
    }

    /// `slice` limits the search for an answer, and `cancel` the shrinking of a counterexample too.
    pub fn decide_within(&self, obligation: Obligation, settings: Settings, slice: &Cancel, cancel: &Cancel) -> Status {
        let solve = || self.solve(obligation, &Asker { slice: slice.clone(), ..Asker::new(settings, cancel) });
        self.recall(obligation, settings, cancel).or_else(|| Status::if_stopped(cancel)).unwrap_or_else(solve)
    }

    /// Asks no solver. A counterexample is replayed against the present hypotheses.
    pub fn recall(&self, obligation: Obligation, settings: Settings, cancel: &Cancel) -> Option<Status> {
        let digests = self.digests.as_ref()?;
        let answers = digests.memo.answers(digests.question(obligation));
        // A later proof was made because an earlier one rested on too much.
        let proof = answers.iter().rev().find_map(|answer| {
            let Answer::Holds { hypotheses, support } = answer else { return None };
            let places: Vec<usize> =
                hypotheses.iter().map(|it| digests.places.get(it).copied()).collect::<Option<_>>()?;
            Some(Status::Holds { used: support.among(&places) })
        });
        proof.or_else(|| {
            answers.into_iter().find_map(|answer| match answer {
                Answer::Fails { trace, is_shrunk } if is_shrunk || !settings.shrink => {
                    self.replayed(obligation, trace, cancel).map(|trace| Status::Fails(Some(trace)))
                }
                _ => None,
            })
        })
    }

    pub(crate) fn solve(&self, obligation: Obligation, asker: &Asker) -> Status {
        let Obligation { goal, transition } = obligation;
        let status = decide_with(asker, self.system, self.hypotheses, &self.goals[goal], transition);
        let Some(digests) = &self.digests else { return status };
        digests.memo.count_solver_call();
        match &status {
            Status::Holds { used } => digests.add_proof(obligation, used),
            Status::Fails(Some(trace)) => {
                let answer = Answer::Fails { trace: trace.clone(), is_shrunk: asker.settings.shrink };
                digests.memo.add(digests.question(obligation), answer);
            }
            Status::Fails(None) | Status::Unknown(_) | Status::Cancelled => {}
        }
        status
    }

    fn replayed(
        &self,
        Obligation { goal, transition }: Obligation,
        mut trace: Trace,
        cancel: &Cancel,
    ) -> Option<Trace> {
        let (system, goal) = (self.system, &self.goals[goal]);
        let (implication, goal) = match transition {
            Some(index) => {
                // The transitions may have been numbered anew.
                trace.steps.first_mut()?.transition = index;
                let implication =
                    Implication { system, states: 2, transition, given: &[], hypotheses: self.hypotheses };
                (implication, goal.shift(&system.signature, 1))
            }
            None => {
                (Implication { system, states: 1, transition, given: &system.inits, hypotheses: &[] }, goal.clone())
            }
        };
        replay::refutation(&implication, &[goal], &trace, cancel).is_ok().then_some(trace)
    }
}

impl Digests<'_> {
    fn question(&self, Obligation { goal, transition }: Obligation) -> u128 {
        let Dynamics { background, initial, transitions } = &self.dynamics;
        match transition {
            Some(index) => digest(("consecution", background, transitions[index], self.goals[goal])),
            None => digest(("initiation", background, initial, self.goals[goal])),
        }
    }

    fn add_proof(&self, obligation: Obligation, used: &Support) {
        let mut ranks = vec![0; self.hypotheses.len()];
        used.iter().enumerate().for_each(|(rank, &it)| ranks[it] = rank);
        let hypotheses = used.iter().map(|&it| self.hypotheses[it]).collect();
        self.memo.add(self.question(obligation), Answer::Holds { hypotheses, support: used.among(&ranks) });
    }
}

impl Memo {
    /// Keeps the obligations of a proof. `lemmas` are its lemmas as [`FrontEnd::read_back`](crate::FrontEnd::read_back) gives them.
    pub fn add_certified(&self, system: &System, proof: &Certified, lemmas: &[Term]) {
        let claims = proof.claims().iter().map(|&it| &system.claims[it].formula);
        let formulas = claims.chain(lemmas).cloned().collect_vec();
        let Some(digests) = Obligations::new(system, &formulas, &formulas, Some(self)).digests else { return };
        for (goal, steps) in proof.supports().iter().enumerate() {
            digests.add_proof(Obligation { goal, transition: None }, &Support::of_initiation(proof));
            for step in steps {
                digests.add_proof(Obligation { goal, transition: Some(step.transition) }, &step.premises);
            }
        }
    }
}
