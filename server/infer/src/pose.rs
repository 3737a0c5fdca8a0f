//! From the caller's system to problems that can be searched: one for each group of claims that have to do with one another.

use std::sync::Arc;

use itertools::Itertools;
use pyv_check::{Rejection, Settings, certify, start_afresh};
use pyv_finite::Space;
use pyv_logic::{Definition, Sort, SortId, SymbolId, System};
use pyv_transform::{GhostRelations, Slice, Transformation, choosable_atoms, slices};
use tracing::info;

use crate::api::{Ablation, Logic, Options};
use crate::edges::Edges;
use crate::findings::Findings;
use crate::lemma::{ClaimId, Lemmas, Origin};
use crate::meter::{Meter, Phase};
use crate::problem::{Bound, Problem};
use crate::tuning;

/// The claims that get no problem are proved or given up in `findings`.
pub fn pose<'a>(findings: &'a Findings<'a>, options: &'a Options, meter: &Meter) -> Vec<Problem<'a>> {
    let (system, front_end) = (findings.system, findings.front_end);
    let houdini = |claims: &[usize]| meter.measure(Phase::Certifying, || prove_inductive(findings, claims.to_vec()));
    let definitions = front_end.definitions().into_iter().filter(|it| is_useful(system, options, it)).collect_vec();
    let ghosts = Arc::new(GhostRelations::new(system, &definitions));
    let problem = |slice: Slice| {
        let (cancel, claims) = (findings.cancel.child(None), slice.claims.clone());
        let edges = allowed_edges(system, &slice, options);
        let inventions = if options.logic != Logic::Universal && options.uses(Ablation::Choosable) {
            choosable_atoms(slice.system())
        } else {
            Vec::new()
        };
        let invented = Arc::new(GhostRelations::new(slice.system(), &inventions));
        let space = Space::new(invented.system(), &cancel)?;
        let named = definitions.iter().filter_map(|it| space.system.signature.find_symbol(&it.name));
        let ghosts_here = named.chain(invented.ghosts().map(|(ghost, _)| ghost));
        let (lemmas, first_bound) = (Lemmas::new(&space), first_bound(&space));
        let goal = |&it: &usize| lemmas.make(space.system.claims[it].formula.clone(), Origin::Goal(ClaimId(it)));
        let problem = Problem {
            goals: claims.iter().map(goal).collect::<Option<_>>()?,
            atoms_outside_epr: ghosts_here.filter(|&it| !keeps_to(&edges, &space.system, it)).collect(),
            part: findings.new_part(),
            vocabulary: ghosts.system().signature.clone(),
            transformations: vec![ghosts.clone(), Arc::new(slice), invented.clone()],
            invented,
            edges,
            system,
            front_end,
            options,
            findings,
            cancel,
            space,
            first_bound,
            lemmas,
        };
        let is_small = problem.space.ground_size(&problem.first_bound) < tuning::MAX_GATES;
        (is_small && problem.goals.iter().all(|it| problem.can_ground(it))).then_some(problem)
    };
    let mut problems = Vec::new();
    for slice in slices(ghosts.system(), &findings.wanted) {
        let claims = slice.claims.clone();
        // The search tries only small numbers for a quantifier over `int`, and might take a true claim for false.
        if slice.system().formulas().any(|it| it.binds(Sort::Int)) && houdini(&claims) == claims {
            continue;
        }
        match problem(slice) {
            Some(problem) => problems.push(problem),
            None if houdini(&claims) == claims => {}
            None => findings.explain("the model is too large to search, even with two elements of each sort"),
        }
    }
    for (goal, ClaimId(claim)) in problems.iter().flat_map(|it| &it.goals).filter_map(|it| Some((it, it.claim()?))) {
        info!(lemma = %goal.id, "to prove: {}", front_end.claim_label(claim));
    }
    problems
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

fn first_bound(space: &Space) -> Bound {
    let sorts = 0..space.system.signature.sorts.len();
    space.fit(&sorts.map(|it| tuning::FIRST_BOUND + usize::from(space.is_ordered(it))).collect_vec())
}

/// Proves the largest inductive subset of `claims`, as Houdini does, or none if the plain checker cannot tell.
fn prove_inductive(findings: &Findings, mut claims: Vec<usize>) -> Vec<usize> {
    // Unlike a worker, the calling thread may have asked a solver before, which would change its answers.
    start_afresh();
    let cancel = findings.cancel.within(tuning::HOUDINI_PATIENCE);
    loop {
        match certify(findings.system, findings.front_end, &claims, &[], Settings::default(), &cancel) {
            Ok(proof) => {
                findings.set_proof(findings.new_part(), proof);
                return claims;
            }
            Err(Rejection::Fails { obligation, .. }) => claims.remove(obligation.goal),
            Err(_) => return Vec::new(),
        };
    }
}
