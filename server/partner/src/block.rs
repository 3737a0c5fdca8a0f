//! From facts of a state to a short lemma that excludes them, or to a trace that reaches them.

use itertools::Itertools;
use pyv_check::{FrontEnd, replay_violation};
use pyv_infer::{Options, Samples, word};
use pyv_logic::{Cancel, Claim, Structure, System, Term, Ticks, Trace, holds};
use serde::{Deserialize, Serialize};

use crate::facts::elements_in;

/// Each takes a pass over the samples. Beyond it, facts are dropped one at a time.
const MOST_SUBSETS: usize = 1500;
/// The engine's try at proving or refuting one guess, which takes about a second.
const VETTING: Ticks = Ticks::millions(1000);
/// Each refuted guess adds a state that the samples lacked.
const MOST_GUESSES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Blocking {
    /// True in all samples, and not refuted by a short search.
    Conjecture(String),
    /// The plain checker has accepted it, with any other lemmas that it takes.
    Proved(String),
    /// Replayed by the evaluator, from an initial state to one with the facts.
    Reached(Trace),
    /// Every guess was refuted, or there was no time to make one.
    NotFound,
}

/// The free variables of `facts` are distinct elements. `hints` are formulas that may help to prove a lemma.
pub fn block(system: &System, front_end: &dyn FrontEnd, facts: &[Term], hints: &[String], cancel: &Cancel) -> Blocking {
    let whole = Cube::of(facts.to_vec());
    let mut evidence = Evidence { system, samples: Samples::collect(system, cancel), states: Vec::new(), cancel };
    if let Some(trace) = evidence.samples.trace_to(&whole.lemma().negate(), cancel) {
        return Blocking::Reached(trace);
    }
    for _ in 0..MOST_GUESSES {
        let Some(guess) = evidence.generalize(facts) else { break };
        let text = word(system, front_end, &guess.lemma());
        let Some(formula) = front_end.read_back(std::slice::from_ref(&text)).ok().and_then(|mut it| it.pop()) else {
            break;
        };
        let posed = System { claims: vec![Claim { name: None, is_safety: true, formula }], ..system.clone() };
        let options = Options { threads: 1, candidates: hints.to_vec(), ..Options::default() };
        let mut outcome = pyv_infer::infer(&posed, front_end, &options, &cancel.within(VETTING), &|_| {});
        match outcome.violations.pop() {
            None if outcome.verdict.is_safe() => return Blocking::Proved(text),
            None => return Blocking::Conjecture(text),
            Some(it) if replay_violation(system, &it.trace, &whole.lemma(), cancel).is_ok() => {
                return Blocking::Reached(it.trace);
            }
            Some(it) => evidence.states.extend(it.trace.states),
        }
    }
    Blocking::NotFound
}

/// A conjunction of facts about some elements.
#[derive(Clone)]
struct Cube {
    facts: Vec<Term>,
    /// That two of the elements are not the same.
    distinctions: Vec<Term>,
}

impl Cube {
    fn of(facts: Vec<Term>) -> Self {
        let pairs = elements_in(&facts).into_iter().tuple_combinations().filter(|(a, b)| a.sort == b.sort);
        Self { distinctions: pairs.map(|(a, b)| Term::Var(a).equals(Term::Var(b)).negate()).collect(), facts }
    }

    /// That there are no such elements.
    fn lemma(&self) -> Term {
        let denials = self.facts.iter().chain(&self.distinctions).map(|it| it.clone().negate());
        Term::forall(elements_in(&self.facts), Term::or(denials))
    }
}

/// The states that are known to be reachable.
struct Evidence<'a> {
    system: &'a System,
    samples: Samples,
    states: Vec<Structure>,
    cancel: &'a Cancel,
}

impl Evidence<'_> {
    /// The fewest facts that no known state has together, about as few distinct elements as can be.
    fn generalize(&self, facts: &[Term]) -> Option<Cube> {
        let subsets = facts.iter().cloned().powerset().skip(1).take(MOST_SUBSETS);
        let mut cube = subsets.map(Cube::of).find(|it| self.lacks(it)).or_else(|| {
            let whole = Some(Cube::of(facts.to_vec())).filter(|it| self.lacks(it))?;
            Some(facts.iter().rev().fold(whole, |cube, spare| {
                let fewer = Cube::of(cube.facts.iter().filter(|it| *it != spare).cloned().collect());
                if self.lacks(&fewer) { fewer } else { cube }
            }))
        })?;
        for spare in cube.distinctions.clone() {
            let distinctions = cube.distinctions.iter().filter(|it| **it != spare).cloned().collect();
            let fewer = Cube { distinctions, ..cube.clone() };
            if self.lacks(&fewer) {
                cube = fewer;
            }
        }
        Some(cube)
    }

    fn lacks(&self, cube: &Cube) -> bool {
        let lemma = cube.lemma();
        let satisfies =
            |state| holds(&self.system.signature, std::slice::from_ref(state), &lemma, self.cancel) == Ok(true);
        !self.cancel.is_stopped() && self.states.iter().all(satisfies) && self.samples.all_satisfy(&lemma)
    }
}
