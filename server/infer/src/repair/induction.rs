//! Asks a SAT solver whether a clause is inductive relative to the hypotheses, and for the most telling reason if not.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use pyv_finite::{Embedding, Formula, Lit, State, Unrolling};
use pyv_logic::Cancel;

use super::diagram::Diagram;
use crate::lemma::Lemma;
use crate::oracle::Stopped;
use crate::tuning;

pub enum Induction {
    Holds,
    Fails(Entry),
}

/// A way into a state that is like the one to block. An inductive clause has one of `differences`, or is false `before`.
pub struct Entry {
    /// `None` if the state is initial.
    pub before: Option<State>,
    /// The literals that are true in the state, for one choice of values.
    pub differences: FixedBitSet,
}

/// Where the hypotheses hold, when a step is to keep a clause true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assumed {
    Before,
    /// If they are invariants, such a clause still is one. But it may need another lemma to be pushed.
    BeforeAndAfter,
}

pub struct Prover<'a> {
    diagram: &'a Diagram,
    hypotheses: &'a [Arc<Lemma>],
    assumed: Assumed,
    /// For each stage. Each is made when it is first needed.
    solvers: [Option<Solver>; STAGES.len()],
}

#[derive(Clone, Copy)]
enum Stage {
    Initiation,
    /// In the diagram's own universe, where most clauses soon fail.
    OwnUniverse,
    RoomyUniverse,
}

const STAGES: [Stage; 3] = [Stage::Initiation, Stage::OwnUniverse, Stage::RoomyUniverse];

struct Solver {
    unrolling: Unrolling,
    embedding: Embedding,
    /// For each literal, that it is false in the last state.
    is_false: Vec<Lit>,
    /// The size of the SAT problem before any question.
    first_variables: usize,
}

impl<'a> Prover<'a> {
    pub fn new(diagram: &'a Diagram, hypotheses: &'a [Arc<Lemma>], assumed: Assumed) -> Self {
        Self { diagram, hypotheses, assumed, solvers: Default::default() }
    }

    /// Of a part of the diagram.
    pub fn test(&mut self, clause: &[usize], cancel: &Cancel) -> Result<Induction, Stopped> {
        let (diagram, formula) = (self.diagram, self.diagram.formula(&self.diagram.separator(clause)));
        for stage in STAGES {
            let solver = self.solver(stage);
            let held = solver.hold_before(&formula);
            let entry = solver.nearest_entry(diagram, held, clause, cancel);
            held.into_iter().for_each(|it| solver.unrolling.retire(it));
            if let Some(entry) = entry? {
                return Ok(Induction::Fails(entry));
            }
        }
        Ok(Induction::Holds)
    }

    /// Of any formula. It is not if the solver is stopped.
    pub fn is_inductive(&mut self, formula: &Formula, cancel: &Cancel) -> bool {
        STAGES.into_iter().all(|stage| {
            let solver = self.solver(stage);
            let (held, unrolling) = (solver.hold_before(formula), &mut solver.unrolling);
            let question = held.into_iter().chain([unrolling.deny(formula, unrolling.steps())]).collect_vec();
            let found = unrolling.solve(&question, cancel);
            question.into_iter().for_each(|it| unrolling.retire(it));
            found == Some(false)
        })
    }

    fn solver(&mut self, stage: Stage) -> &mut Solver {
        let (solver, diagram) = (&mut self.solvers[stage as usize], self.diagram);
        solver.take_if(|it| it.unrolling.variables() > it.first_variables * tuning::CLUTTER_GROWTH);
        let steps = |bound| {
            let mut unrolling = Unrolling::new(diagram.space(), bound, 1);
            let states = 0..=usize::from(self.assumed == Assumed::BeforeAndAfter);
            for (lemma, state) in self.hypotheses.iter().cartesian_product(states) {
                let holds = unrolling.assume(&lemma.formula, state);
                unrolling.retire(!holds);
            }
            unrolling
        };
        let unrolling = || match stage {
            Stage::Initiation => Unrolling::from_initial(diagram.space(), diagram.roomy_bound()),
            Stage::OwnUniverse => steps(diagram.own_bound()),
            Stage::RoomyUniverse => steps(diagram.roomy_bound()),
        };
        solver.get_or_insert_with(|| Solver::new(unrolling(), diagram))
    }
}

impl Solver {
    fn new(mut unrolling: Unrolling, diagram: &Diagram) -> Self {
        let variables = diagram.anchor.variables();
        let embedding = Embedding::new(&mut unrolling, variables.iter().map(|it| it.sort));
        for (variable, element) in variables.iter().enumerate().filter_map(|(index, it)| Some((index, it.named?))) {
            unrolling.retire(!embedding.maps(variable, element));
        }
        let literals = diagram.literals.iter();
        let is_false =
            literals.map(|it| embedding.assume(&mut unrolling, it.atom.table, &it.atom.arguments, !it.positive));
        let is_false = is_false.collect();
        Self { first_variables: unrolling.variables(), unrolling, embedding, is_false }
    }

    fn hold_before(&mut self, clause: &Formula) -> Option<Lit> {
        (self.unrolling.steps() > 0).then(|| self.unrolling.assume(clause, 0))
    }

    /// The fewer its differences, the more an entry tells.
    fn nearest_entry(
        &mut self,
        diagram: &Diagram,
        held: Option<Lit>,
        clause: &[usize],
        cancel: &Cancel,
    ) -> Result<Option<Entry>, Stopped> {
        let mut question = held.into_iter().chain(clause.iter().map(|&it| self.is_false[it])).collect_vec();
        // Fixing the variables leaves far less to search. Where it can be, each is its own element.
        let own = diagram.anchor.elements().iter().enumerate().map(|(index, &it)| self.embedding.maps(index, it));
        let Some(fixed) = self.grant(&question, own.collect(), cancel)? else {
            return Ok(None);
        };
        question.extend(fixed);
        let first = self.entry(diagram);
        let others = diagram.basis.iter().filter(|it| !clause.contains(it)).map(|&it| self.is_false[it]);
        let nearer = self.grant(&question, others.collect(), &cancel.within(tuning::NEARNESS_PATIENCE));
        Ok(Some(if let Ok(Some(_)) = nearer { self.entry(diagram) } else { first }))
    }

    /// Finds a model of `required`, if it has one, and says which wishes it keeps. Of those that conflict, the last goes.
    fn grant(&mut self, required: &[Lit], mut wishes: Vec<Lit>, cancel: &Cancel) -> Result<Option<Vec<Lit>>, Stopped> {
        while !self.unrolling.solve(&[required, &wishes].concat(), cancel).ok_or(Stopped)? {
            let core = self.unrolling.core();
            let Some(last) = wishes.iter().rposition(|it| core.contains(it)) else {
                return Ok(None);
            };
            wishes.remove(last);
        }
        Ok(Some(wishes))
    }

    /// Of the model just found.
    fn entry(&self, diagram: &Diagram) -> Entry {
        let (last, values) = (self.unrolling.steps(), self.embedding.values(&self.unrolling));
        let (state, mut differences) = (self.unrolling.state(last), FixedBitSet::with_capacity(diagram.literals.len()));
        differences.extend(diagram.literals.iter().positions(|it| it.value(&state, &values)));
        Entry { before: (last > 0).then(|| self.unrolling.state(0)), differences }
    }
}
