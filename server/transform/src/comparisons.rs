//! The comparisons of integers that a model's text suggests as atoms of lemmas.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::Comparison::{Greater, Less};
use pyv_logic::{Equivalences, Signature, Sort, SymbolId, System, Term, Value, Var, negation_normal_form};

use crate::{LinearAtom, LinearForm, Relation};

pub struct Comparisons {
    /// Those of the text, about one state. An update `new(expiry(n)) = now + lease` counts as one.
    pub written: Vec<LinearAtom>,
    /// Between any two symbols of one kind, and between each and the numbers that its kind is compared with.
    pub of_kinds: Vec<LinearAtom>,
    /// The symbols of sort `int`, but for those that are only set to and compared with numbers, as a program counter is.
    pub quantities: Vec<SymbolId>,
}

/// Symbols that are compared with, added to or assigned to one another, as tickets are, or times.
#[derive(Default)]
struct Kind {
    members: BTreeSet<Unknown>,
    numbers: BTreeSet<Value>,
    has_arithmetic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unknown {
    Symbol(SymbolId),
    Variable { formula: usize, id: u32 },
}

impl Comparisons {
    /// No atom has more than `arity` variables.
    pub fn new(system: &System, arity: usize) -> Self {
        let (signature, mut written) = (&system.signature, Vec::new());
        let integers = signature.symbols.iter().positions(|it| it.result == Sort::Int);
        let alone = |symbol| Kind { members: [Unknown::Symbol(symbol)].into(), numbers: [0].into(), ..Kind::default() };
        let mut kinds = integers.map(alone).collect_vec();
        // The normal form lifts each `if` out of its comparison.
        let formulas = system.formulas().filter_map(|it| negation_normal_form(signature, it, Equivalences::Keep).ok());
        for (index, formula) in formulas.enumerate() {
            formula.visit(&mut |term| {
                if let Some(atom) = term.compares_numbers(signature).then(|| LinearAtom::read(term)).flatten() {
                    let number = atom.bound + Value::from(matches!(term, Term::Compare(Less | Greater, ..)));
                    let kind = Kind::of(signature, &atom, number, index);
                    let related = kinds.extract_if(.., |it| !it.members.is_disjoint(&kind.members)).collect_vec();
                    kinds.push(related.into_iter().fold(kind, Kind::joined));
                    let form = of_one_state(signature, &atom.form).filter(|it| it.variables().len() <= arity);
                    written.extend(form.iter().flat_map(|it| around(it, number)));
                }
            });
        }
        let of_kinds = kinds.iter().flat_map(|it| it.atoms(signature, arity)).collect();
        let quantities = kinds.iter().filter(|it| it.has_arithmetic).flat_map(Kind::symbols).sorted().collect();
        Self { written: written.into_iter().unique().collect(), of_kinds, quantities }
    }
}

/// That the form is equal to a number, at most that, and less. A guard `x < 9` before `x + 1` makes the lemma `x <= 9`.
fn around(form: &LinearForm, number: Value) -> [LinearAtom; 3] {
    [(Relation::Equal, number), (Relation::AtMost, number), (Relation::AtMost, number - 1)]
        .map(|(relation, bound)| LinearAtom { form: form.clone(), relation, bound }.canonical())
}

/// With every symbol read in one state, and a variable for each argument. `None` if it has a variable of sort `int`.
fn of_one_state(signature: &Signature, form: &LinearForm) -> Option<LinearForm> {
    form.variables().iter().all(|it| it.sort != Sort::Int).then_some(())?;
    let mut arguments = Vec::new();
    form.map(|term| with_variables(signature, term, &mut arguments)).filter(|it| !it.0.is_empty())
}

/// A variable's id is the position of the term that it stands for in `replaced`.
fn with_variables(signature: &Signature, term: &Term, replaced: &mut Vec<Term>) -> Term {
    let Term::App { symbol, arguments, .. } = term else {
        return term.map_children(|it| with_variables(signature, it, replaced));
    };
    let variable = |argument: &Term| {
        if !replaced.contains(argument) {
            replaced.push(argument.clone());
        }
        let id = replaced.iter().take_while(|it| *it != argument).count() as u32;
        Term::Var(Var { id, sort: argument.sort(signature), name: "X".into() })
    };
    Term::app(*symbol, 0, arguments.iter().map(variable).collect())
}

impl Kind {
    /// `number` is the one that the atom was written with, and `formula` tells whose its variables are.
    fn of(signature: &Signature, atom: &LinearAtom, number: Value, formula: usize) -> Self {
        let mut members = BTreeSet::new();
        for term in atom.form.0.keys() {
            term.visit(&mut |it| match it {
                _ if it.sort(signature) != Sort::Int => {}
                Term::App { symbol, .. } => _ = members.insert(Unknown::Symbol(*symbol)),
                Term::Var(var) => _ = members.insert(Unknown::Variable { formula, id: var.id }),
                _ => {}
            });
        }
        let coefficients = atom.form.0.values().copied().collect_vec();
        let is_frame = members.len() == 1 && number == 0 && matches!(coefficients[..], [1, -1] | [-1, 1]);
        match coefficients[..] {
            [sign @ (1 | -1)] => Self { members, numbers: [sign * number].into(), has_arithmetic: false },
            _ => Self {
                members,
                numbers: BTreeSet::new(),
                has_arithmetic: !(is_frame && atom.relation == Relation::Equal),
            },
        }
    }

    fn joined(mut self, other: Self) -> Self {
        self.members.extend(other.members);
        self.numbers.extend(other.numbers);
        Self { has_arithmetic: self.has_arithmetic || other.has_arithmetic, ..self }
    }

    fn symbols(&self) -> impl Iterator<Item = SymbolId> + Clone {
        self.members.iter().filter_map(|it| if let Unknown::Symbol(symbol) = it { Some(*symbol) } else { None })
    }

    fn atoms(&self, signature: &Signature, arity: usize) -> Vec<LinearAtom> {
        let applied = |symbol: SymbolId, first_id: usize| {
            Term::app(symbol, 0, signature.variables_for(symbol, first_id as u32).into_iter().map(Term::Var).collect())
        };
        let columns = |symbol: SymbolId| signature.symbols[symbol].arguments.len();
        let mut atoms = Vec::new();
        for (symbol, &number) in self.symbols().cartesian_product(&self.numbers) {
            atoms.extend(around(&LinearForm([(applied(symbol, 0), 1)].into()), number));
        }
        for (a, b) in self.symbols().cartesian_product(self.symbols()) {
            if (a < b || a == b && columns(a) > 0) && columns(a) + columns(b) <= arity {
                atoms.extend(around(&LinearForm([(applied(a, 0), 1), (applied(b, columns(a)), -1)].into()), 0));
            }
        }
        atoms
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_symbols_of_one_kind_are_compared() {
        let source = "sort s mutable constant stage: int mutable constant now: int immutable constant lease: int
            mutable function expiry(s): int mutable constant grants: int
            transition grant(x: s, time: int) modifies stage, now, expiry, grants
              stage = 1 & new(stage) = 2 & time > now & new(now) = time & new(grants) = grants + 1
              & new(expiry(X)) = if X = x then time + lease else expiry(X)";
        let system = &pyv_model::analyze(source).model.unwrap().system;
        let comparisons = Comparisons::new(system, 3);
        let names = |symbols: &mut dyn Iterator<Item = SymbolId>| {
            symbols.map(|it| system.signature.symbols[it].name.as_str()).join(" ")
        };
        assert_eq!(names(&mut comparisons.quantities.iter().copied()), "now lease expiry grants");
        let compared = comparisons.of_kinds.iter().map(|it| names(&mut it.term().symbols().into_iter()));
        let pairs = compared.filter(|it| it.contains(' ')).unique().sorted().collect_vec();
        assert_eq!(pairs, ["lease expiry", "now expiry", "now lease"]);
        let written =
            comparisons.written.iter().map(|it| pyv_logic::print(&system.signature, &it.term())).collect_vec();
        assert_eq!(written, ["stage = 1", "stage <= 1", "stage <= 0", "stage = 2", "stage <= 2"]);
    }
}
