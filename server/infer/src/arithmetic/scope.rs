//! A few variables, and the numbers that can be named with them.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::{Sort, SortId, SymbolId, Term, Value, Var};
use pyv_transform::{Comparisons, LinearAtom, LinearForm, Relation};

use crate::tuning;

pub struct Scope {
    /// Of its variables.
    pub sorts: Vec<SortId>,
    pub columns: Vec<Column>,
}

/// A symbol of sort `int`, with its arguments.
pub struct Column {
    pub symbol: SymbolId,
    pub arguments: Vec<Argument>,
    /// 1, and any other positive coefficient that the model's own comparisons give the symbol.
    pub factors: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// By its position in the scope.
    Variable(usize),
    /// An element that an enumeration names.
    Named(usize),
}

impl Argument {
    /// `tuple` has an element for each variable of the scope.
    pub fn element(self, tuple: &[Value]) -> usize {
        match self {
            Self::Variable(position) => tuple[position] as usize,
            Self::Named(element) => element,
        }
    }
}

impl Scope {
    /// With no variable, with the arguments of one of the symbols, and with any two of their sorts.
    pub fn all(space: &Space, Comparisons { quantities, written, .. }: &Comparisons) -> Vec<Self> {
        let factors = |symbol: SymbolId| {
            let terms = written.iter().flat_map(|it| &it.form.0);
            let own = terms.filter(|(term, _)| matches!(term, Term::App { symbol: it, .. } if *it == symbol));
            let small = own.map(|(_, factor)| factor.abs()).filter(|&it| it <= tuning::LARGEST_SURVEYED_BOUND);
            [1].into_iter().chain(small).unique().collect_vec()
        };
        let is_variable = |sort: &SortId| !space.enumerations[*sort].is_closed;
        let sorts_of = |&symbol: &SymbolId| {
            space.system.signature.symbols[symbol].arguments.iter().copied().filter(is_variable).sorted().collect_vec()
        };
        let own = quantities.iter().map(sorts_of).collect_vec();
        let sorts = own.iter().flatten().copied().sorted().dedup().collect_vec();
        let few = (0..=2).flat_map(|count| sorts.iter().copied().combinations_with_replacement(count));
        let scopes = few.chain(own).unique().map(|sorts| {
            let mut scope = Self { sorts, columns: Vec::new() };
            let columns = quantities.iter().flat_map(|&symbol| {
                let options =
                    space.system.signature.symbols[symbol].arguments.iter().map(|&it| scope.arguments(space, it));
                options.multi_cartesian_product().map(move |arguments| Column {
                    symbol,
                    arguments,
                    factors: factors(symbol),
                })
            });
            scope.columns = columns.take(tuning::MAX_COLUMNS).collect();
            scope
        });
        scopes.filter(|it| !it.columns.is_empty()).collect()
    }

    /// What can stand for an element of this sort.
    pub fn arguments(&self, space: &Space, sort: SortId) -> Vec<Argument> {
        let variables = self.sorts.iter().positions(|&it| it == sort).map(Argument::Variable);
        variables.chain((0..space.enumerations[sort].values.len()).map(Argument::Named)).collect()
    }

    pub fn variables(&self) -> Vec<Var> {
        self.sorts.iter().zip(0..).map(|(&sort, id)| Var { id, sort: Sort::Named(sort), name: "X".into() }).collect()
    }

    /// Whether these columns read every variable. If not, a smaller scope has them too.
    pub fn is_spanned_by(&self, columns: &[usize]) -> bool {
        let is_read =
            |position| columns.iter().any(|&it| self.columns[it].arguments.contains(&Argument::Variable(position)));
        (0..self.sorts.len()).all(is_read)
    }

    /// There is a coefficient for each column.
    pub fn atom(&self, space: &Space, coefficients: &[Value], relation: Relation, bound: Value) -> LinearAtom {
        let variables = self.variables();
        let term = |Column { symbol, arguments, .. }: &Column| {
            let sorts = &space.system.signature.symbols[*symbol].arguments;
            let argument = |(argument, &sort): (&Argument, &SortId)| match *argument {
                Argument::Variable(position) => Term::Var(variables[position].clone()),
                Argument::Named(element) => Term::app(space.enumerations[sort].values[element], 0, Vec::new()),
            };
            Term::app(*symbol, 0, arguments.iter().zip(sorts).map(argument).collect())
        };
        let terms = self.columns.iter().zip(coefficients).filter(|(_, it)| **it != 0).map(|(it, &by)| (term(it), by));
        LinearAtom { form: LinearForm(terms.collect()), relation, bound }
    }
}
