//! What a few elements see of a state. A universal lemma sees no more, so samples that show every view refute every false one.

use itertools::Itertools;
use pyv_logic::SortId;

use crate::{Block, LANES, Lanes, Layout, Space, Truth, work};

/// An outlook is this many bits, so that the counts stay in the processor's cache.
const OUTLOOK_BITS: usize = 16;
/// What is left of those for other atoms, once the values of enumerations have had theirs.
const LEAST_ATOMS: usize = 5;
/// Enough for two parties and two rounds, and what they are about.
const MAX_VARIABLES: usize = 6;
/// Each assignment is looked at in every state. With one for this many bits of a state, that costs about as much as a step.
const BITS_PER_ASSIGNMENT: usize = 8;
/// Enough for any two of four parties, however small the state is.
const LEAST_ASSIGNMENTS: usize = 24;
/// A small signature has too few atoms to fill an outlook, so only this many are drawn.
const DRAWS: usize = 96;

/// Some atoms over a few variables, and the *outlooks* that states have shown: their values, for distinct elements.
pub struct View {
    /// For each assignment to the variables, the bits of an outlook.
    readings: Vec<Vec<Reading>>,
    /// How often each outlook has been seen.
    sightings: Vec<u16>,
}

/// True if, for one of these pairs, both bits of the state are.
type Reading = Vec<[usize; 2]>;

#[derive(PartialEq, Eq)]
struct Atom {
    table: usize,
    columns: Vec<Column>,
}

#[derive(Clone, PartialEq, Eq)]
enum Column {
    Variable(usize),
    Named(usize),
    /// The value of a function at these variables. An atom has at most one such column.
    Application(usize, Vec<usize>),
    /// Any element will do.
    Free,
    /// The result of a function into an enumeration, whose value the atom gives in binary.
    Value,
}

/// What the atoms of one view are drawn from.
struct Vocabulary<'a> {
    space: &'a Space,
    layout: &'a Layout,
    tables: Vec<usize>,
    variables: Vec<SortId>,
}

impl View {
    pub fn random(space: &Space, layout: &Layout, rng: &mut fastrand::Rng) -> Self {
        let vocabulary = Vocabulary::draw(space, layout, rng);
        let (mut atoms, mut bits) = (Vec::new(), 0);
        // Control locations say most about a party, so they come first.
        for atom in (0..DRAWS).filter_map(|_| vocabulary.draw_atom(rng)).sorted_by_key(|it| !it.has_value()) {
            let room = if atom.has_value() { OUTLOOK_BITS - LEAST_ATOMS } else { OUTLOOK_BITS };
            if bits + vocabulary.width(&atom) <= room && !atoms.contains(&atom) {
                bits += vocabulary.width(&atom);
                atoms.push(atom);
            }
        }
        let read = |elements: Vec<usize>| atoms.iter().flat_map(|it| vocabulary.readings(it, &elements)).collect();
        Self { readings: vocabulary.assignments().map(read).collect(), sightings: vec![0; 1 << bits] }
    }

    /// Counts a block's outlooks. For each lane, `fewest` goes down to how often its rarest one had been seen before.
    pub fn observe(&mut self, block: &Block, fewest: &mut [u16; LANES]) {
        let value = |it: &Reading| it.iter().fold(Lanes::NONE, |any, &[a, b]| any | block.bits[a] & block.bits[b]);
        for readings in &self.readings {
            let pairs: usize = readings.iter().map(Vec::len).sum();
            (work::OUTLOOKS + work::OUTLOOK_BIT * readings.len() + work::PROGRAM_OPERAND * pairs).spend();
            for (outlook, fewest) in Lanes::transpose(readings.iter().map(value)).into_iter().zip(&mut *fewest) {
                let sightings = &mut self.sightings[usize::from(outlook)];
                (*fewest, *sightings) = ((*fewest).min(*sightings), sightings.saturating_add(1));
            }
        }
    }
}

impl Atom {
    fn has_value(&self) -> bool {
        self.columns.last() == Some(&Column::Value)
    }
}

impl<'a> Vocabulary<'a> {
    /// A variable's sort is as likely as it is common among the arguments of the mutable symbols.
    fn draw(space: &'a Space, layout: &'a Layout, rng: &mut fastrand::Rng) -> Self {
        let is_visible =
            |&it: &usize| space.tables[it].names.is_none() && !space.tables[it].is_number && !space.is_order(it);
        let tables = (0..space.tables().len()).filter(is_visible).collect();
        let mut vocabulary = Self { space, layout, tables, variables: Vec::new() };
        let mutable = space.system.signature.symbols.iter().filter(|it| it.is_mutable());
        let sorts = mutable.flat_map(|it| &it.arguments).filter(|&&it| !space.is_enumeration(it)).collect_vec();
        let most = LEAST_ASSIGNMENTS.max(space.state_bits(layout) / BITS_PER_ASSIGNMENT);
        for _ in 0..rng.usize(2..=MAX_VARIABLES) {
            vocabulary.variables.extend(rng.choice(&sorts).copied());
            if !(1..=most).contains(&vocabulary.assignments().count()) {
                vocabulary.variables.pop();
            }
        }
        vocabulary
    }

    /// Variables of one sort get distinct elements, and rising ones if it is ordered.
    fn assignments(&self) -> impl Iterator<Item = Vec<usize>> {
        let are_proper = |((&sort, a), (&other, b)): ((&SortId, &usize), (&SortId, &usize))| {
            sort != other || if self.space.is_ordered(sort) { a < b } else { a != b }
        };
        let all = self.variables.iter().map(|&sort| 0..self.layout.sizes[sort]).multi_cartesian_product();
        all.filter(move |elements| self.variables.iter().zip(elements).tuple_combinations().all(are_proper))
    }

    /// `None` if no step could change it, or it would always be true.
    fn draw_atom(&self, rng: &mut fastrand::Rng) -> Option<Atom> {
        let table = *rng.choice(&self.tables)?;
        let (sorts, is_function) = (&self.space.tables[table].sorts, self.space.tables[table].is_function);
        let mut columns = sorts.iter().map(|&sort| self.draw_column(sort, rng)).collect_vec();
        if is_function && matches!(columns.last(), Some(Column::Named(_))) {
            *columns.last_mut()? = Column::Value;
        }
        let free = rng.choice(columns.iter().positions(|it| *it == Column::Free).collect_vec());
        let application = free.and_then(|it| self.draw_application(sorts[it], rng));
        let can_change = !self.space.is_rigid(table) || application.is_some();
        if let (Some(column), Some(application)) = (free, application) {
            columns[column] = application;
        }
        (can_change && !(is_function && columns.contains(&Column::Free))).then_some(Atom { table, columns })
    }

    fn draw_column(&self, sort: SortId, rng: &mut fastrand::Rng) -> Column {
        if self.space.is_enumeration(sort) {
            return Column::Named(rng.usize(..self.space.enumerations[sort].values.len()));
        }
        self.draw_variable(sort, rng).map_or(Column::Free, Column::Variable)
    }

    fn draw_variable(&self, sort: SortId, rng: &mut fastrand::Rng) -> Option<usize> {
        rng.choice(self.variables.iter().positions(|&it| it == sort).collect_vec())
    }

    /// Of a function that a step can change.
    fn draw_application(&self, sort: SortId, rng: &mut fastrand::Rng) -> Option<Column> {
        let tables = &self.space.tables;
        let fits =
            |&&it: &&usize| tables[it].is_function && tables[it].sorts.ends_with(&[sort]) && !self.space.is_rigid(it);
        let function = *rng.choice(self.tables.iter().filter(fits).collect_vec())?;
        let arguments = self.space.system.signature.symbols[function].arguments.iter();
        Some(Column::Application(function, arguments.map(|&it| self.draw_variable(it, rng)).collect::<Option<_>>()?))
    }

    /// How many bits of an outlook it takes.
    fn width(&self, atom: &Atom) -> usize {
        let values = self.space.tables[atom.table].width(self.layout);
        if atom.has_value() { values.next_power_of_two().ilog2() as usize } else { 1 }
    }

    /// Of each of those bits, where the variables have these elements.
    fn readings(&self, atom: &Atom, elements: &[usize]) -> Vec<Reading> {
        let range = |(column, &sort): (&Column, &SortId)| match *column {
            Column::Variable(variable) => elements[variable]..elements[variable] + 1,
            Column::Named(element) => element..element + 1,
            Column::Application(..) | Column::Free | Column::Value => 0..self.layout.sizes[sort],
        };
        let pair = |tuple: Vec<usize>| {
            work::GROUND_OPERAND.spend();
            let own = self.layout.bit(atom.table, tuple.iter().copied());
            let application = atom.columns.iter().zip(tuple).find_map(|(column, value)| {
                let Column::Application(function, arguments) = column else { return None };
                Some(self.layout.bit(*function, arguments.iter().map(|&it| elements[it]).chain([value])))
            });
            [own, application.unwrap_or(own)]
        };
        let tuples = atom.columns.iter().zip(&self.space.tables[atom.table].sorts).map(range).multi_cartesian_product();
        let digit = |digit: usize| {
            let has_digit = |tuple: &Vec<usize>| !atom.has_value() || tuple[tuple.len() - 1] >> digit & 1 == 1;
            tuples.clone().filter(has_digit).map(pair).collect()
        };
        (0..self.width(atom)).map(digit).collect()
    }
}
