//! Separators of one shape as SAT variables, and constraints on them as clauses.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Counter, Lit, Sat, State};
use pyv_logic::Quantifier;
use rustc_hash::FxHashMap;

use crate::anchor::Example;
use crate::{Anchor, Atom, Limits, Literal, Separator, Shape, Variable, work};

pub(crate) struct Encoding {
    pub sat: Sat,
    pub truth: Lit,
    anchor: Arc<Anchor>,
    shape: Shape,
    /// The atoms that read an inner variable. Atom `i` has the literals `2i` (negative) and `2i + 1`.
    atoms: Vec<Atom>,
    /// Whether each of the anchor's literals is in the clause.
    outer: Vec<Lit>,
    /// Whether each inner literal is in the clause, and in each cube. A cube needs no outer literal:
    /// distributing it gives two separators, of which one excludes the anchor.
    clause: Vec<Lit>,
    cubes: Vec<Vec<Lit>>,
    literal_count: Counter,
    variable_count: Counter,
    /// For each truth assignment to `atoms` seen so far, the variables that say that each cube is true.
    types: FxHashMap<Vec<bool>, Vec<Lit>>,
}

/// The value of a variable: each element that it may be, with the literal that says that it is.
type Choice = Vec<(usize, Lit)>;

impl Encoding {
    pub fn new(anchor: Arc<Anchor>, shape: Shape) -> Self {
        let first_inner = anchor.variables.len();
        let inner = shape.inner.iter().map(|&(_, sort)| Variable::quantified(sort));
        let variables: Vec<Variable> = anchor.variables.iter().copied().chain(inner).collect();
        let in_scope = |atom: &Atom| atom.is_in_scope(&anchor.variables, &shape.scope);
        let mut atoms = Atom::all(&anchor.tables, &variables);
        atoms.retain(|atom| atom.reaches(first_inner) && in_scope(atom) && atom.may_go_anywhere(&anchor.usage));

        let mut sat = Sat::default();
        let truth = sat.fresh();
        sat.add(&[truth]);
        // Tried as true first: a few such decisions reach the limit on literals, where false ones take dozens.
        let mut fresh = |count: usize| (0..count).map(|_| !sat.fresh_reluctant()).collect::<Vec<_>>();
        let (outer, used) = (fresh(anchor.literals.len()), fresh(first_inner));
        let clause = fresh(if shape.has_inner_clause { 2 * atoms.len() } else { 0 });
        let cubes: Vec<Vec<Lit>> = (1..shape.terms).map(|_| fresh(2 * atoms.len())).collect();
        let inner = std::iter::once(&clause).chain(&cubes);
        let choices: Vec<(Lit, &Atom)> = (outer.iter().copied().zip(anchor.literals.iter().map(|it| &it.atom)))
            .chain(inner.flat_map(|lits| lits.iter().enumerate().map(|(index, &lit)| (lit, &atoms[index / 2]))))
            .collect();

        for &(lit, atom) in &choices {
            if !shape.pushes_down && !in_scope(atom) {
                sat.add(&[!lit]);
            }
            atom.arguments.iter().filter_map(|&var| used.get(var)).for_each(|&used| sat.add(&[!lit, used]));
        }
        let mut require = |test: &dyn Fn(&Atom) -> bool| {
            sat.add(&choices.iter().filter(|(_, atom)| test(atom)).map(|&(lit, _)| lit).collect::<Vec<_>>());
        };
        // The language rejects an invariant with no mutable symbol.
        require(&|atom| atom.is_mutable(&anchor.tables));
        for (depth, &(quantifier, _)) in shape.inner.iter().enumerate() {
            // Unless it meets an earlier variable of the other kind, a variable could be bound further out.
            // In a lone cube it must meet some earlier one, or the cube is two that are each enough.
            let opposite: Vec<usize> = (0..depth)
                .filter(|&it| shape.inner[it].0 != quantifier || !shape.has_inner_clause)
                .map(|it| first_inner + it)
                .collect();
            let meets = |atom: &Atom| opposite.is_empty() || opposite.iter().any(|it| atom.arguments.contains(it));
            require(&|atom| atom.arguments.contains(&(first_inner + depth)) && meets(atom));
            // A variable that is only compared just counts elements.
            require(&|atom| atom.arguments.contains(&(first_inner + depth)) && atom.table.is_some());
        }
        for cube in &cubes {
            cube.chunks(2).for_each(|pair| sat.add(&[!pair[0], !pair[1]]));
            if shape.has_inner_clause { require_two(&mut sat, cube) } else { sat.add(cube) }
        }

        let literal_count = choices.iter().map(|&(lit, _)| lit).collect();
        let quantified = used.into_iter().zip(&anchor.variables).filter(|(_, it)| it.named.is_none());
        let (variable_count, types) = (quantified.map(|(lit, _)| lit).collect(), FxHashMap::default());
        Self { sat, truth, anchor, shape, atoms, outer, clause, cubes, literal_count, variable_count, types }
    }

    pub fn within(&mut self, limits: Limits) -> Vec<Lit> {
        let literals = self.sat.at_most(&mut self.literal_count, limits.literals);
        [literals, self.sat.at_most(&mut self.variable_count, limits.variables)].concat()
    }

    /// The separator of the model just found, and which of the anchor's literals it has.
    pub fn separator(&self) -> (Separator, Vec<usize>) {
        let chosen = |lits: &[Lit]| lits.iter().positions(|&lit| self.sat.value(lit)).collect::<Vec<_>>();
        let inner = |lits: &[Lit]| -> Vec<Literal> {
            chosen(lits).iter().map(|it| Literal { atom: self.atoms[it / 2].clone(), positive: it % 2 == 1 }).collect()
        };
        let outer = chosen(&self.outer);
        (work::LITERAL * (self.outer.len() + 2 * self.atoms.len() * self.shape.terms)).spend();
        let separator = Separator {
            outer: self.anchor.variables.clone(),
            inner: self.shape.inner.clone(),
            clause: outer.iter().map(|&it| self.anchor.literals[it].clone()).chain(inner(&self.clause)).collect(),
            cubes: self.cubes.iter().map(|cube| inner(cube)).collect(),
        };
        (separator, outer)
    }

    /// Rules out every separator with the cubes of the model just found, and all the literals of its clause.
    pub fn forbid_last_separator(&mut self) {
        let dropped = self.outer.iter().chain(&self.clause).filter(|&&it| self.sat.value(it)).map(|&it| !it);
        let changed = self.cubes.iter().flatten().map(|&it| if self.sat.value(it) { !it } else { it });
        self.sat.add(&dropped.chain(changed).collect_vec());
    }

    /// Under `guard`, the separator is true at the example.
    pub fn require_true(&mut self, guard: Lit, example: &Example) {
        let mut reasons: Vec<Lit> = example.differences.ones().map(|it| self.outer[it]).chain([!guard]).collect();
        self.inner_true(&example.state, &mut example.values.clone(), &mut reasons);
        self.sat.add(&reasons);
    }

    /// Adds to `reasons` literals that each make the rest of the formula true, past the variables with `values`.
    fn inner_true(&mut self, state: &State, values: &mut Vec<usize>, reasons: &mut Vec<Lit>) {
        let Some(&(quantifier, sort)) = self.shape.inner.get(values.len() - self.anchor.variables.len()) else {
            (work::LITERAL * self.atoms.len()).spend();
            let truths: Vec<bool> = self.atoms.iter().map(|atom| atom.value(state, values)).collect();
            reasons.extend(self.clause.chunks(2).zip(&truths).map(|(pair, &it)| pair[usize::from(it)]));
            let cubes = self.types.entry(truths).or_insert_with_key(|truths| {
                self.cubes.iter().map(|cube| cube_is_true(&mut self.sat, cube, truths)).collect()
            });
            return reasons.extend(cubes.iter());
        };
        let all = (quantifier == Quantifier::Forall).then(|| self.sat.fresh_reluctant());
        reasons.extend(all);
        for element in 0..state.layout.sizes[sort] {
            values.push(element);
            if let Some(all) = all {
                let mut own = vec![!all];
                self.inner_true(state, values, &mut own);
                self.sat.add(&own);
            } else {
                self.inner_true(state, values, reasons);
            }
            values.pop();
        }
    }

    /// The separator is false at the anchor, with each variable as its own element.
    pub fn require_anchor_false(&mut self) {
        let anchor = self.anchor.clone();
        let mut choices = anchor.elements.iter().map(|&element| vec![(element, self.truth)]).collect();
        self.inner_false(self.truth, &anchor.state, &mut choices);
    }

    /// Under `guard`, the separator is false in `state`. The solver picks the outer variables' values,
    /// which takes clauses for each atom, where expanding them would take some for each assignment.
    pub fn require_false(&mut self, guard: Lit, state: &State) {
        let anchor = self.anchor.clone();
        let mut choices: Vec<Choice> = Vec::new();
        for &Variable { sort, named } in &anchor.variables {
            if let Some(element) = named {
                choices.push(vec![(element, self.truth)]);
                continue;
            }
            let picks: Vec<Lit> = (0..state.layout.sizes[sort]).map(|_| self.sat.fresh()).collect();
            self.sat.exactly_one(&picks);
            choices.push(picks.into_iter().enumerate().collect());
        }
        for (index, literal) in anchor.literals.iter().enumerate() {
            self.forbid(&[guard, self.outer[index]], &literal.atom, literal.positive, state, &choices);
        }
        self.inner_false(guard, state, &mut choices);
    }

    fn inner_false(&mut self, guard: Lit, state: &State, choices: &mut Vec<Choice>) {
        let Some(&(quantifier, sort)) = self.shape.inner.get(choices.len() - self.anchor.variables.len()) else {
            return self.matrix_false(guard, state, choices);
        };
        let mut witnesses = vec![!guard];
        for element in 0..state.layout.sizes[sort] {
            let witness = if quantifier == Quantifier::Forall { self.sat.fresh_reluctant() } else { guard };
            witnesses.push(witness);
            choices.push(vec![(element, self.truth)]);
            self.inner_false(witness, state, choices);
            choices.pop();
        }
        self.sat.add(&witnesses);
    }

    fn matrix_false(&mut self, guard: Lit, state: &State, choices: &[Choice]) {
        (work::ATOM * (2 * self.atoms.len())).spend();
        let mut culprits: Vec<Vec<Lit>> = vec![vec![!guard]; self.cubes.len()];
        for index in 0..2 * self.atoms.len() {
            let (atom, positive) = (self.atoms[index / 2].clone(), index % 2 == 1);
            if atom.arguments.iter().all(|&var| choices[var].len() == 1) {
                let values: Vec<usize> = choices.iter().map(|choice| choice[0].0).collect();
                if atom.value(state, &values) == positive {
                    self.clause.get(index).into_iter().for_each(|&it| self.sat.add(&[!guard, !it]));
                } else {
                    culprits.iter_mut().zip(&self.cubes).for_each(|(list, cube)| list.push(cube[index]));
                }
                continue;
            }
            if let Some(&chosen) = self.clause.get(index) {
                self.forbid(&[guard, chosen], &atom, positive, state, choices);
            }
            for (cube, list) in culprits.iter_mut().enumerate() {
                let culprit = self.sat.fresh_reluctant();
                self.sat.add(&[!culprit, self.cubes[cube][index]]);
                self.forbid(&[culprit], &atom, positive, state, choices);
                list.push(culprit);
            }
        }
        culprits.iter().for_each(|list| self.sat.add(list));
    }

    /// If all of `conditions` hold, the atom does not have `value`.
    fn forbid(&mut self, conditions: &[Lit], atom: &Atom, value: bool, state: &State, choices: &[Choice]) {
        let vars: Vec<usize> = atom.arguments.iter().copied().unique().collect();
        let mut values = vec![0; choices.len()];
        for picks in vars.iter().map(|&var| &choices[var]).multi_cartesian_product() {
            work::ATOM.spend();
            vars.iter().zip(&picks).for_each(|(&var, pick)| values[var] = pick.0);
            if atom.value(state, &values) == value {
                let all = conditions.iter().chain(picks.iter().map(|pick| &pick.1));
                self.sat.add(&all.map(|&lit| !lit).collect::<Vec<_>>());
            }
        }
    }
}

/// A cube of one literal belongs in the clause, and allowing both doubles the search.
fn require_two(sat: &mut Sat, cube: &[Lit]) {
    let mut seconds = Vec::new();
    let mut earlier: Option<Lit> = None;
    for pair in cube.chunks(2) {
        if let Some(earlier) = earlier {
            let second = sat.fresh();
            sat.add(&[!second, earlier]);
            sat.add(&[!second, pair[0], pair[1]]);
            seconds.push(second);
        }
        let so_far = sat.fresh();
        sat.add(&[!so_far, pair[0], pair[1]].into_iter().chain(earlier).collect::<Vec<_>>());
        earlier = Some(so_far);
    }
    sat.add(&seconds);
}

/// A literal that implies that the cube is true where the atoms have these values.
fn cube_is_true(sat: &mut Sat, cube: &[Lit], truths: &[bool]) -> Lit {
    let holds = sat.fresh();
    cube.chunks(2).zip(truths).for_each(|(pair, &truth)| sat.add(&[!holds, !pair[usize::from(!truth)]]));
    holds
}
