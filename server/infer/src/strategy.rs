//! The ways of searching one problem that race each other.
//!
//! Each has lemmas and obligations of its own, so a wrong turn of one is none of the others. They share
//! their samples, their universes and what they prove.

use pyv_logic::{SymbolId, Ticks};
use pyv_separate::Usage;
use pyv_transform::{cone_of_influence, read_by_precondition};

use crate::api::{Ablation, Logic, Options};
use crate::lemma::{Lemma, TransitionId};
use crate::problem::Problem;
use crate::tuning;

#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// For the log.
    pub name: &'static str,
    pub logic: Logic,
    pub method: Method,
    pub scope: Scope,
    pub sampling: Sampling,
    /// The most that a lemma may cost at first.
    pub first_budget: usize,
    /// Whether it extends a preventer by predecessors before it blocks it.
    pub walks_back: bool,
    /// Whether it tries to better a dear lemma, by multi-block generalization and implication constraints.
    pub refines: bool,
    /// Whether it widens a lemma only to the lines that lead to the lemma's own.
    pub follows_flow: bool,
    /// Whether it tries runs from a sample that looks like a state which it cannot block.
    pub tries_twins: bool,
    /// What a lemma pays for being in EPR only once a quantifier is pushed down. `None` if there are none such.
    pub push_down: Option<usize>,
    /// What it pays for being outside EPR.
    pub outside_epr: usize,
    /// What it pays for having an existential at all.
    pub existential: usize,
    /// How many more things strengthening may say of a witness.
    pub conjuncts: usize,
    pub start: Start,
    /// Its work, for each tick of the leader's.
    pub share: f64,
    /// It gets that much work up to this, and then only a small share.
    pub stamina: Option<Ticks>,
}

/// What makes a formula a lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// It is true in every sample.
    Samples,
    /// It is inductive relative to the lemmas so far.
    Induction,
}

/// The symbols that a lemma may use, given the one that it is to help push.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    ConeOfInfluence,
    WeakestPrecondition,
}

/// What it adds to the samples that all share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    Nothing,
    RandomExecutions,
    NovelStates,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Once the leader has done this much.
    After(Ticks),
    /// Once the strategy before it in the list has dropped out.
    AsRelief,
}

/// The first is the leader. It alone can give a claim up.
pub fn strategies(problem: &Problem) -> Vec<Strategy> {
    sample_strategies(problem.options).into_iter().chain(repair(problem)).chain(backward(problem)).collect()
}

/// Those that learn any formula which the samples allow.
pub fn sample_strategies(options: &Options) -> Vec<Strategy> {
    let (logic, pushes_down) = (options.logic, options.uses(Ablation::PushDown));
    let leader = Strategy {
        name: "leader",
        logic,
        method: Method::Samples,
        scope: Scope::ConeOfInfluence,
        sampling: Sampling::RandomExecutions,
        first_budget: tuning::FIRST_BUDGET,
        walks_back: options.uses(Ablation::Predecessors),
        refines: true,
        follows_flow: false,
        tries_twins: false,
        // With no lemma outside EPR, nothing else could stand in for those that need it.
        push_down: (pushes_down && logic == Logic::Epr).then_some(tuning::PUSH_DOWN_SURCHARGE),
        outside_epr: tuning::OUTSIDE_EPR_SURCHARGE,
        existential: 0,
        conjuncts: tuning::CONJUNCTS,
        start: Start::After(Ticks::ZERO),
        share: 1.0,
        stamina: None,
    };
    // The lemmas that the leader does without are wrong turns in most models, and the whole proof in a few.
    let bold = Strategy {
        name: "bold",
        push_down: pushes_down.then_some(0),
        conjuncts: tuning::BOLD_CONJUNCTS,
        start: Start::After(tuning::BOLD_DELAY),
        stamina: Some(tuning::BOLD_STAMINA),
        ..leader
    };
    // It cannot be distracted by existentials, so no hint of the logic is much better than none.
    let universal =
        Strategy { name: "universal", logic: Logic::Universal, start: Start::After(tuning::UNIVERSAL_DELAY), ..leader };
    // For the proofs that are universal but for a few lemmas. It is also a second try, and time is largely luck.
    let relief = Strategy {
        name: "relief",
        outside_epr: tuning::RELIEF_OUTSIDE_EPR_SURCHARGE,
        existential: tuning::RELIEF_EXISTENTIAL_SURCHARGE,
        start: Start::AsRelief,
        ..leader
    };
    match logic {
        _ if !options.uses(Ablation::Race) => vec![leader],
        Logic::Auto => vec![leader, bold, universal, relief],
        Logic::Epr | Logic::Fol => vec![leader, bold],
        Logic::Universal => vec![leader],
    }
}

/// For a proof that the user has mostly written. The more invariants there are, the likelier it is that those which are
/// missing are inductive relative to them.
fn repair(problem: &Problem) -> Option<Strategy> {
    let (options, claims) = (problem.options, problem.goals.iter().filter_map(|it| it.claim()));
    let invariants = claims.filter(|it| !problem.system.claims[it.0].is_safety).count();
    let is_wanted = invariants > 0 && options.uses(Ablation::Race) && options.uses(Ablation::Repair);
    (is_wanted && problem.space.numbers.is_none()).then(|| Strategy {
        name: "repair",
        logic: if options.logic == Logic::Universal { Logic::Universal } else { Logic::Epr },
        method: Method::Induction,
        sampling: Sampling::Nothing,
        walks_back: false,
        start: Start::After(tuning::REPAIR_DELAY),
        share: (invariants as f64 * tuning::REPAIR_SHARE_PER_INVARIANT).min(tuning::MAX_REPAIR_SHARE),
        ..sample_strategies(options)[0]
    })
}

/// For programs of many small steps. Their lemmas are long, and among all the symbols there are shorter ones that hold by
/// accident. A lemma's precondition has few symbols, and is true if the lemma is.
fn backward(problem: &Problem) -> Option<Strategy> {
    let options = problem.options;
    let is_wanted = options.uses(Ablation::Race) && options.uses(Ablation::Backward);
    (is_wanted && problem.space.numbers.is_none()).then(|| Strategy {
        name: "backward",
        logic: Logic::Universal,
        scope: if options.uses(Ablation::Preconditions) { Scope::WeakestPrecondition } else { Scope::ConeOfInfluence },
        sampling: Sampling::NovelStates,
        // A precondition has so few literals that none is too dear to find.
        first_budget: tuning::MAX_BUDGET,
        walks_back: false,
        refines: false,
        follows_flow: options.uses(Ablation::ControlFlow),
        tries_twins: true,
        start: Start::After(tuning::BACKWARD_DELAY),
        ..sample_strategies(options)[0]
    })
}

impl Strategy {
    /// Whether a lemma that no learner made is within its logic.
    pub fn allows(&self, lemma: &Lemma) -> bool {
        match self.logic {
            // A guess among the hypotheses could make any clause inductive.
            _ if self.method == Method::Induction => false,
            Logic::Universal => !lemma.is_learnt_with_existential(),
            Logic::Epr => !lemma.is_outside_epr(),
            Logic::Auto | Logic::Fol => true,
        }
    }

    /// Where a lemma that helps to push `lemma` through `transition` may use each symbol.
    pub fn vocabulary(&self, problem: &Problem, lemma: &Lemma, transition: TransitionId) -> Vec<Usage> {
        let system = &problem.space.system;
        let usage = |(symbol, matters): (SymbolId, bool)| {
            let is_invented = problem.invented.ghosts().any(|(ghost, _)| ghost == symbol);
            match self.logic {
                _ if !matters || problem.write_only.contains(&symbol) => Usage::Nowhere,
                Logic::Universal if is_invented => Usage::Nowhere,
                Logic::Epr if problem.atoms_outside_epr.contains(&symbol) => Usage::Nowhere,
                // As a conclusion it says nothing that a clause cannot, and it reads badly.
                _ if problem.invented_premises.contains(&symbol) => Usage::AsPremise,
                _ => Usage::Anywhere,
            }
        };
        let matter = match self.scope {
            Scope::ConeOfInfluence => cone_of_influence(system, &lemma.term),
            Scope::WeakestPrecondition => read_by_precondition(system, &lemma.term, transition.0),
        };
        matter.into_iter().enumerate().map(usage).collect()
    }

    /// How much the leader should have done by the time that this one has done `work`.
    pub fn leader_work_at(&self, work: Ticks) -> Ticks {
        let delay = if let Start::After(delay) = self.start { delay } else { Ticks::ZERO };
        let beyond = self.stamina.map_or(Ticks::ZERO, |it| work - it);
        delay + (work - beyond).scaled(self.share.recip()) + beyond.scaled(tuning::TIRED_SHARE.recip())
    }
}

#[cfg(test)]
mod tests {
    use pyv_check::Mypyvy;
    use pyv_logic::Cancel;

    use super::*;
    use crate::fixtures::Fixture;

    /// The lemmas of the proof that the backward strategy finds by itself.
    fn backward_proof(source: &str) -> Vec<String> {
        let (fixture, options) = (Fixture::new(source), Options { threads: 1, ..Options::default() });
        let (front_end, cancel) =
            (Mypyvy { source, model: &fixture.model }, Cancel::default().within(Ticks::millions(20_000)));
        let alone =
            |problem: &Problem| vec![Strategy { start: Start::After(Ticks::ZERO), ..backward(problem).unwrap() }];
        let outcome = crate::race(&fixture.model.system, &front_end, &options, &cancel, &|_| {}, alone, |it| it);
        assert!(outcome.verdict.is_safe(), "{outcome:#?}");
        outcome.proof.lemmas().to_vec()
    }

    #[test]
    fn the_backward_strategy_proves_a_program_by_itself() {
        let source = "sort thread sort line
            immutable constant idle: line immutable constant enter: line immutable constant write: line
            immutable constant leave: line immutable constant lost: line
            axiom distinct(idle, enter, write, leave, lost)
            axiom L = idle | L = enter | L = write | L = leave | L = lost
            mutable function pc(thread): line mutable relation ready(thread) mutable relation failed
            init pc(T) = idle & !ready(T) & !failed
            twostate definition goes(t: thread, from: line, to: line) =
              pc(t) = from & forall T. new(pc(T)) = if T = t then to else pc(T)
            transition prepare(t: thread) modifies pc, ready goes(t, idle, enter) & (new(ready(T)) <-> ready(T) | T = t)
            transition begin(t: thread) modifies pc goes(t, enter, write)
            transition end(t: thread) modifies pc, failed goes(t, write, leave) & (new(failed) <-> failed | !ready(t))
            transition rest(t: thread) modifies pc, ready goes(t, leave, idle) & (new(ready(T)) <-> ready(T) & T != t)
            safety !failed";
        assert_eq!(backward_proof(source), ["pc(T) = enter | pc(T) = write -> ready(T)"]);
    }
}
