//! The literals that a clause is drawn from. Each is false in the state to block, whose elements are its variables.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Formula, Space, State, Table};
use pyv_logic::{Mutability, Term};
use pyv_separate::{Anchor, Literal, Separator, Usage};

use crate::arithmetic::Atoms;
use crate::generalize::separator_term;
use crate::problem::{Bound, Problem};
use crate::tuning;

/// Indices into the diagram's literals.
pub type Clause = Vec<usize>;

pub struct Diagram {
    atoms: Arc<Atoms>,
    pub anchor: Anchor,
    pub literals: Vec<Literal>,
    /// How likely each is in a lemma.
    weights: Vec<f64>,
    /// The literals that settle all the others, in the order of their layers.
    pub basis: Vec<usize>,
}

/// A change to an earlier one brings more changes with it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Equation,
    Immutable,
    MutableRelation,
    MutableFunction,
}

impl Diagram {
    /// The weights vary a little with `rng`, so that two tries at one state differ.
    pub fn new(
        problem: &Problem,
        atoms: &Arc<Atoms>,
        usage: Vec<Usage>,
        state: State,
        rng: &mut fastrand::Rng,
    ) -> Self {
        let anchor = Anchor::new(atoms.tables(), usage, state, Vec::new());
        // `f(X) != Y` and `Y = Z` say what `f(X) = Z` does.
        let is_kept = |it: &&Literal| match it.atom.table.map(|table| &atoms.tables()[table]) {
            Some(table) if it.positive => !table.is_function && table.sorts.len() <= tuning::WIDEST_CONCLUSION,
            _ => true,
        };
        let literals = anchor.literals().iter().filter(is_kept).cloned().collect_vec();
        let weight = |it: &Literal| plain_weight(atoms.tables(), it) * tuning::WEIGHT_SPREAD.powf(rng.f64() - 0.5);
        let weights = literals.iter().map(weight).collect();
        let layers = literals.iter().enumerate().filter_map(|(index, it)| Some((layer(problem, it)?, index)));
        let basis = layers.sorted().map(|(_, index)| index).collect();
        Self { atoms: atoms.clone(), anchor, literals, weights, basis }
    }

    pub fn space(&self) -> &Arc<Space> {
        &self.atoms.space
    }

    /// The state's own sizes, with at least two elements of each sort.
    pub fn own_bound(&self) -> Bound {
        self.space().fit(&self.anchor.state().layout.sizes.iter().map(|&it| it.max(tuning::FIRST_BOUND)).collect_vec())
    }

    /// With one element to spare, for what the diagram leaves out.
    pub fn roomy_bound(&self) -> Bound {
        let roomy = self.space().fit(&self.own_bound().iter().map(|it| it + 1).collect_vec());
        if self.space().ground_size(&roomy) < tuning::MAX_GATES { roomy } else { self.own_bound() }
    }

    /// How likely a literal is to join a clause. One that brings variables of its own is less so.
    pub fn weight(&self, literal: usize, clause: &[usize]) -> f64 {
        let Literal { atom, positive } = &self.literals[literal];
        let is_new = |&&variable: &&usize| {
            self.anchor.variables()[variable].named.is_none()
                && clause.iter().all(|&it| !self.literals[it].atom.arguments.contains(&variable))
        };
        let novelty = match atom.arguments.iter().unique().filter(is_new).count() {
            0 => 1.0,
            new if *positive => tuning::NEW_IN_CONCLUSION_WEIGHT.powi(new as i32),
            _ if !clause.is_empty() && atom.arguments.iter().all(|it| is_new(&it)) => tuning::UNLINKED_PREMISE_WEIGHT,
            _ => tuning::NEW_IN_PREMISE_WEIGHT,
        };
        self.weights[literal] * novelty
    }

    /// With all of the diagram's variables.
    pub fn separator(&self, clause: &[usize]) -> Separator {
        let clause = clause.iter().map(|&it| self.literals[it].clone()).collect();
        Separator { outer: self.anchor.variables().to_vec(), inner: Vec::new(), clause, cubes: Vec::new() }
    }

    pub fn term(&self, clause: &Separator) -> Term {
        separator_term(&self.atoms, &clause.clone().tidy())
    }

    pub fn formula(&self, clause: &Separator) -> Formula {
        self.space().compile(&self.term(clause)).expect("a clause is no larger once written out")
    }
}

fn plain_weight(tables: &[Table], literal: &Literal) -> f64 {
    match literal.atom.table.map(|it| &tables[it]) {
        Some(table) if table.is_function && table.sorts.len() == 1 => tuning::CONSTANT_WEIGHT,
        Some(table) if !table.is_function && table.mutability != Mutability::Immutable => 1.0,
        _ => tuning::SIDE_CONDITION_WEIGHT,
    }
}

/// `None` for a ghost or a derived relation.
fn layer(problem: &Problem, literal: &Literal) -> Option<Layer> {
    let Some(table) = literal.atom.table else {
        return Some(Layer::Equation);
    };
    let symbol = &problem.space.system.signature.symbols[table];
    problem.system.signature.find_symbol(&symbol.name)?;
    match symbol.mutability {
        Mutability::Derived => None,
        Mutability::Immutable => Some(Layer::Immutable),
        Mutability::Mutable if problem.space.tables()[table].is_function => Some(Layer::MutableFunction),
        Mutability::Mutable => Some(Layer::MutableRelation),
    }
}
