//! From a program and its isolates to one transition system.

mod assemble;
mod close;
mod control;
mod evaluate;
mod execute;
mod signature;
pub mod simplify;
mod theory;
mod variables;
mod world;

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::Term;
use pyv_model::Model;
use pyv_syntax::Span;

pub use self::assemble::Translation;
use self::close::{Closed, Target};
pub use self::evaluate::{Evaluator, States};
use self::evaluate::{Failure, MAX_DEPTH};
use self::execute::Execution;
pub use self::signature::{INTERPRETED_COPY, Layout};
pub use self::variables::{distinct, renumbered};
use self::world::Plan;
pub use self::world::World;
use crate::isolate::{roots, views};
use crate::program::{ActionId, CheckId, FactId, Program, SymbolId};
use crate::report::Report;

/// The subterms that the translation may build in all: a few seconds' work, and some hundred MiB.
const FUEL: usize = 5_000_000;

/// One world's part of the system.
#[derive(Default)]
struct Share {
    axioms: Vec<(FactId, Term)>,
    claims: Vec<(FactId, Term)>,
    initial: Closed,
    runs: Vec<Run>,
    assumed_facts: BTreeSet<FactId>,
    assumed_checks: BTreeSet<CheckId>,
}

/// A transition.
#[derive(PartialEq)]
struct Run {
    /// An exported action or an initializer.
    action: ActionId,
    /// The guarantee that it ends at, if it is a run that fails.
    violates: Option<CheckId>,
    closed: Closed,
}

pub fn translate(program: &Program, report: &mut Report) -> Option<(Model, Translation)> {
    let (roots, mutable) = (roots(program), mutable_symbols(program));
    let views = views(program, &roots, report);
    let plans = views.iter().flat_map(|view| world::plans(view, &mutable, report)).collect_vec();
    if report.errors > 0 {
        return None;
    }
    let layout = Layout::new(program, &plans.iter().map(|it| &it.world).collect_vec(), &mutable);
    let mut translator = Translator { program, layout: &layout, mutable: &mutable, fuel: FUEL, span: Span::default() };
    match plans.iter().map(|plan| translator.share(plan)).try_collect() {
        Ok(shares) => Some(assemble::assemble(program, plans.into_iter().map(|it| it.world).collect(), shares, layout)),
        Err(Failure::Unsupported(what)) => report.refuse(translator.span, &what),
        Err(Failure::TooLarge) => report.error(
            "limit",
            translator.span,
            format!("with calls and definitions unfolded, the model has more than {FUEL} subterms by here"),
        ),
        Err(Failure::TooDeep) => report.error(
            "limit",
            translator.span,
            format!("with calls and definitions unfolded, this is more than {MAX_DEPTH} levels deep"),
        ),
    }
}

/// Those that are assigned anywhere, and those that are defined by them.
fn mutable_symbols(program: &Program) -> BTreeSet<SymbolId> {
    let mut mutable: BTreeSet<SymbolId> =
        program.actions.iter().flat_map(|it| it.assignments()).map(|it| it.0).collect();
    let reads =
        program.definitions.iter().map(|(id, it)| (*id, program.dependencies([&it.body], |_| false))).collect_vec();
    loop {
        let before = mutable.len();
        for (id, read) in &reads {
            if read.iter().any(|it| mutable.contains(it)) {
                mutable.insert(*id);
            }
        }
        if mutable.len() == before {
            return mutable;
        }
    }
}

struct Translator<'a> {
    program: &'a Program,
    layout: &'a Layout,
    mutable: &'a BTreeSet<SymbolId>,
    fuel: usize,
    /// What is being translated, for errors.
    span: Span,
}

impl Translator<'_> {
    fn evaluator<'a>(&'a mut self, plan: &'a Plan) -> Evaluator<'a> {
        Evaluator::new(self.program, &self.program.vocabulary, self.layout, &plan.world, &mut self.fuel)
    }

    fn fact(&mut self, plan: &Plan, id: FactId) -> Result<Term, Failure> {
        let fact = &self.program.facts[id];
        self.span = fact.origin.place.head;
        self.evaluator(plan).formula(&fact.formula)
    }

    fn share(&mut self, plan: &Plan) -> Result<Share, Failure> {
        let mut share = Share { assumed_facts: plan.assumed.iter().copied().collect(), ..Share::default() };
        for &fact in &plan.assumed {
            share.axioms.push((fact, self.fact(plan, fact)?));
        }
        for (fact, premises) in &plan.claims {
            let given: Vec<Term> = premises.iter().map(|&it| self.fact(plan, it)).try_collect()?;
            share.claims.push((*fact, simplify::implies(simplify::and(given), self.fact(plan, *fact)?)));
            share.assumed_facts.extend(premises);
        }
        let (mutable, immutable): (Vec<SymbolId>, Vec<SymbolId>) =
            plan.world.symbols.iter().partition(|it| self.mutable.contains(it));
        let (fixed_ranges, ranges) = (self.ranges(plan, &immutable)?, self.ranges(plan, &mutable)?);
        if plan.world.home.is_some() {
            share.assumed_checks.clone_from(&plan.view.footprint.assumed);
            self.run(plan, None, &mutable, &mut share)?;
            plan.view.exports.iter().try_for_each(|&it| self.run(plan, Some(it), &mutable, &mut share))?;
        } else {
            share.initial.prepend(plan.world.head, ranges.clone());
        }
        // No step takes a symbol out of its range, but a check of one step must be told that it starts within it.
        share.initial.prepend(plan.world.head, fixed_ranges.clone());
        for run in &mut share.runs {
            run.closed.prepend(
                self.program.actions[run.action].origin.place.head,
                fixed_ranges.iter().chain(&ranges).cloned(),
            );
        }
        Ok(share)
    }

    /// That each of these symbols has values of its type.
    fn ranges(&mut self, plan: &Plan, symbols: &[SymbolId]) -> Result<Vec<Term>, Failure> {
        let evaluator = self.evaluator(plan);
        let range = |&id: &SymbolId| {
            let parameters = evaluator.parameters(id);
            let value = evaluator.unassigned(id, 0, parameters.iter().cloned().map(Term::Var).collect())?;
            Ok(simplify::forall(parameters, evaluator.is_of(&value, evaluator.vocabulary.symbols[id].result)))
        };
        symbols.iter().map(range).filter_ok(|it| *it != Term::Bool(true)).collect()
    }

    /// Adds the runs of an exported action, or else those of the initializers.
    fn run(
        &mut self,
        plan: &Plan,
        action: Option<ActionId>,
        mutable: &[SymbolId],
        share: &mut Share,
    ) -> Result<(), Failure> {
        let (program, named) = (self.program, action.or(plan.view.initializers.first().copied()));
        let head = named.map_or(plan.world.head, |it| program.actions[it].origin.place.head);
        let mut execution = Execution::new(self.evaluator(plan), plan.view, head);
        let formals = action.map_or(0, |it| program.actions[it].parameters.len());
        let mut close = || {
            match action {
                Some(action) => execution.step(action)?,
                None => execution.initialize(mutable.iter().copied())?,
            }
            execution.span = head;
            match action {
                Some(action) => {
                    share.runs.push(Run { action, violates: None, closed: execution.close(Target::Next, formals)? })
                }
                None => share.initial = execution.close(Target::Initial, formals)?,
            }
            for violation in std::mem::take(&mut execution.violations) {
                let closed = execution.close_early(violation.clauses, formals)?;
                share.runs.extend(named.map(|action| Run { action, violates: Some(violation.check), closed }));
            }
            share.assumed_facts.append(&mut execution.assumed_facts);
            Ok(())
        };
        let outcome = close();
        self.span = execution.span;
        outcome
    }
}
