//! From the caller's system to problems that can be searched: one for each group of claims that have to do with one
//! another, and a shortcut beside it if it has large numbers or keeps inputs in its state.

use std::sync::Arc;

use itertools::Itertools;
use pyv_check::{Rejection, Settings, certify, start_afresh};
use pyv_finite::{Space, literals_in};
use pyv_logic::{Cancel, Definition, Sort, SortId, SymbolId, System};
use pyv_transform::{
    ChosenInputs, GhostRelations, Slice, SymbolicLiterals, Transformation, choosable_atoms, quorate_atoms, slices,
    stated_premises,
};
use tracing::info;

use crate::api::{Ablation, Logic, Options};
use crate::edges::Edges;
use crate::findings::{Findings, Part};
use crate::lemma::{ClaimId, Lemmas, Origin};
use crate::meter::{Meter, Phase};
use crate::problem::{Bound, Problem, Role};
use crate::tuning;

/// The claims that get no problem are proved or given up in `findings`.
pub fn pose<'a>(findings: &'a Findings<'a>, options: &'a Options, meter: &Meter) -> Vec<Problem<'a>> {
    let (system, front_end) = (findings.system, findings.front_end);
    let definitions = front_end.definitions().into_iter().filter(|it| is_useful(system, options, it)).collect_vec();
    let ghosts = Arc::new(GhostRelations::new(system, &definitions));
    let mut problems = Vec::new();
    for slice in slices(ghosts.system(), &findings.wanted) {
        let (slice, part, cancel) = (Arc::new(slice), findings.new_part(), findings.cancel.child(None));
        let is_inductive = || meter.measure(Phase::Certifying, || prove_inductive(findings, part, &slice.claims));
        // The search tries only small numbers for a quantifier over `int`, and might take a true claim for false.
        let binds_numbers = slice.system().formulas().any(|it| it.binds(Sort::Int));
        if binds_numbers && is_inductive() {
            continue;
        }
        let group = Group { findings, options, ghosts: &ghosts, slice: &slice, part, cancel };
        let widenings = if options.uses(Ablation::Shortcut) { widenings(slice.system()) } else { Vec::new() };
        let shortcut = (!widenings.is_empty()).then(|| group.problem(widenings, Role::Shortcut)).flatten();
        let exact = group.problem(Vec::new(), Role::Exact { shortcut: shortcut.as_ref().map(|it| it.cancel.clone()) });
        if exact.is_none() && !binds_numbers && is_inductive() {
            continue;
        } else if exact.is_none() {
            findings.explain("the model is too large to search, even with two elements of each sort");
        }
        problems.extend(shortcut.into_iter().chain(exact));
    }
    for (goal, ClaimId(claim)) in problems.iter().flat_map(|it| &it.goals).filter_map(|it| Some((it, it.claim()?))) {
        info!(lemma = %goal.id, "to prove: {}", front_end.claim_label(claim));
    }
    problems
}

/// They lead to a system that has more executions, and is easier to search.
fn widenings(slice: &System) -> Vec<Arc<dyn Transformation>> {
    let inputs = ChosenInputs::new(slice);
    let literals = SymbolicLiterals::new(inputs.as_ref().map_or(slice, Transformation::system));
    [inputs.map(|it| Arc::new(it) as _), literals.map(|it| Arc::new(it) as _)].into_iter().flatten().collect()
}

/// What the problems of one slice have in common.
struct Group<'a, 'b> {
    findings: &'a Findings<'a>,
    options: &'a Options,
    ghosts: &'b Arc<GhostRelations>,
    slice: &'b Arc<Slice>,
    part: Part,
    cancel: Cancel,
}

impl<'a> Group<'a, '_> {
    /// `None` if it is too large to search.
    fn problem(&self, widenings: Vec<Arc<dyn Transformation>>, role: Role) -> Option<Problem<'a>> {
        let (&Self { findings, options, ghosts, slice, part, .. }, cancel) = (self, self.cancel.child(None));
        let mut transformations: Vec<Arc<dyn Transformation>> = vec![ghosts.clone(), slice.clone()];
        transformations.extend(widenings);
        let system = transformations[transformations.len() - 1].system();
        let may_invent = options.logic != Logic::Universal && options.uses(Ablation::Choosable);
        let [choosable, quorate] =
            if may_invent { [choosable_atoms(system), quorate_atoms(system)] } else { Default::default() };
        let may_quote =
            options.logic != Logic::Universal && !options.safety_only && options.uses(Ablation::StatedPremises);
        let mut stated = if may_quote { stated_premises(system) } else { Vec::new() };
        stated.retain(|it| it.parameters.len() <= tuning::arity(system));
        let invented = Arc::new(GhostRelations::new(system, &[&stated[..], &choosable, &quorate].concat()));
        transformations.push(invented.clone());

        let (space, edges) = (Space::new(invented.system(), &cancel)?, allowed_edges(findings.system, slice, options));
        let named = ghosts.ghosts().filter_map(|(_, it)| space.system.signature.find_symbol(&it.name));
        // What the user has stated is as decidable in a lemma as it is in an invariant.
        let ghosts_here = named.chain(invented.ghosts().skip(stated.len()).map(|(ghost, _)| ghost));
        let (lemmas, first_bound) = (Lemmas::new(&space), first_bound(&space));
        let goal = |&it: &usize| lemmas.make(space.system.claims[it].formula.clone(), Origin::Goal(ClaimId(it)));
        let problem = Problem {
            goals: slice.claims.iter().map(goal).collect::<Option<_>>()?,
            atoms_outside_epr: ghosts_here.filter(|&it| !keeps_to(&edges, &space.system, it)).collect(),
            invented_premises: invented.ghosts().take(stated.len() + choosable.len()).map(|(ghost, _)| ghost).collect(),
            write_only: write_only(&space.system),
            vocabulary: ghosts.system().signature.clone(),
            literals: literals_in(slice.system().formulas()),
            system: findings.system,
            front_end: findings.front_end,
            group: self.cancel.clone(),
            part,
            role,
            transformations,
            invented,
            edges,
            options,
            findings,
            cancel,
            space,
            first_bound,
            lemmas,
        };
        let is_small = problem.space.ground_size(&problem.first_bound) < tuning::MAX_GATES;
        (is_small && problem.goals.iter().all(|it| problem.can_ground(it))).then_some(problem)
    }
}

/// Whether a definition should be an atom of lemmas.
fn is_useful(system: &System, options: &Options, Definition { parameters, body, .. }: &Definition) -> bool {
    // An atom has either polarity, so a quantifier in it could take a lemma out of the logic asked for.
    let is_in_logic = matches!(options.logic, Logic::Auto | Logic::Fol) || !body.has_quantifier();
    options.uses(Ablation::Definitions)
        && is_in_logic
        && parameters.len() <= tuning::arity(system)
        && parameters.iter().all(|it| matches!(it.sort, Sort::Named(_)))
        && !body.binds(Sort::Int)
}

/// The caller's edges are between the sorts of the whole system.
fn allowed_edges(whole: &System, slice: &Slice, options: &Options) -> Edges {
    let system = slice.system();
    let in_slice = |sort: SortId| system.signature.find_sort(&whole.signature.sorts[sort].name);
    match (&options.epr_edges, options.logic) {
        (Some(edges), _) => {
            let kept = edges.iter().filter_map(|&(from, to)| in_slice(from).zip(in_slice(to)));
            Edges::given(system.signature.sorts.len(), &kept.collect_vec())
        }
        (None, Logic::Epr) => Edges::plausible(system).acyclic(system),
        (None, _) => Edges::plausible(system),
    }
}

/// Whether the formula that defines a ghost does, and so any lemma that has the ghost as an atom.
fn keeps_to(edges: &Edges, system: &System, ghost: SymbolId) -> bool {
    let mut defining = system.axioms.iter().chain(&system.derived).filter(|it| it.symbols().contains(&ghost));
    defining.all(|it| edges.admit(system, it))
}

fn write_only(system: &System) -> Vec<SymbolId> {
    let is_read = |symbol: SymbolId| system.formulas().any(|it| it.reads(symbol, 0));
    let mutable = system.signature.symbols.iter().positions(|it| it.is_mutable());
    mutable.filter(|&it| !is_read(it)).collect()
}

pub fn first_bound(space: &Space) -> Bound {
    let sorts = 0..space.system.signature.sorts.len();
    space.fit(&sorts.map(|it| tuning::FIRST_BOUND + usize::from(space.is_ordered(it))).collect_vec())
}

/// Proves the largest inductive subset of `all`, as Houdini does, and says whether that is all of them.
fn prove_inductive(findings: &Findings, part: Part, all: &[usize]) -> bool {
    // Unlike a worker, the calling thread may have asked a solver before, which would change its answers.
    start_afresh();
    let (mut claims, cancel) = (all.to_vec(), findings.cancel.within(tuning::HOUDINI_PATIENCE));
    loop {
        match certify(findings.system, findings.front_end, &claims, &[], Settings::default(), &cancel) {
            Ok(proof) => {
                findings.set_proof(part, proof);
                return claims == all;
            }
            Err(Rejection::Fails { obligation, .. }) => claims.remove(obligation.goal),
            Err(_) => return false,
        };
    }
}
