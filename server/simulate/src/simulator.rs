//! The simulator's moves: start, list the steps, take one, choose another outcome.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use itertools::Itertools;
use pyv_finite::{Enumeration, MAX_WIDTH, Space, literals_in, width_for};
use pyv_logic::{Cancel, Replay, ReplayError, Sort, Step, Structure, Symbol, System, Term, Trace, Value};

use crate::Refusal;
use crate::goal::Goal;
use crate::query::{Facts, Query, Scale};
use crate::wishes::{Cell, Wishes, cells, random_value};

/// The sizes at which a run is first tried. Three make a majority, and the others are for models that rule three out.
const FIRST_SIZES: [usize; 5] = [3, 2, 1, 4, 5];
/// Likely to hit a choice that one initial state in three makes, and still only some milliseconds.
const INITIAL_DRAWS: usize = 8;
/// More steps of one transition than this are not read, and each costs a replay.
const MOST_LISTED: usize = 48;
/// With a number among the parameters there is mostly no end to them.
const MOST_LISTED_WITH_NUMBERS: usize = 8;
/// Each value of a state is an assumption in every call of the solver, and may be a line of the panel.
const MOST_CELLS: f64 = 1e5;
/// Numbers get their digits in multiples of this, so that a growing one seldom has the model grounded again.
const DIGITS_AT_ONCE: usize = 8;

/// It keeps what it has grounded, so only the first move at each size is slow.
pub struct Simulator {
    pub(crate) system: System,
    /// One for each sort.
    enumerations: Vec<Enumeration>,
    literals: BTreeSet<Value>,
    queries: HashMap<Goal, Query>,
}

/// The steps of one transition from one state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Enabled {
    /// In order.
    pub arguments: Vec<Vec<Value>>,
    /// Whether these are only some.
    pub has_more: bool,
}

/// What a state is to be: a first state of some sizes, or the outcome of a step.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    First { sizes: &'a [usize], is_initial: bool },
    After(&'a Structure, &'a Step),
}

impl Wanted<'_> {
    fn goal(self) -> Goal {
        match self {
            Self::First { is_initial: true, .. } => Goal::InitialState,
            Self::First { is_initial: false, .. } => Goal::AnyState,
            Self::After(_, step) => Goal::Successor(step.transition),
        }
    }
}

impl Simulator {
    pub fn new(system: &System) -> Self {
        let axioms = System { signature: system.signature.clone(), axioms: system.axioms.clone(), ..System::default() };
        let enumerations = Space::new(&axioms, &Cancel::default()).map(|it| it.enumerations.clone());
        Self {
            enumerations: enumerations.unwrap_or_else(|| vec![Enumeration::default(); system.signature.sorts.len()]),
            literals: literals_in(system.formulas()),
            system: system.clone(),
            queries: HashMap::new(),
        }
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    /// Whether the axioms list all elements of the sort.
    pub fn has_fixed_size(&self, sort: usize) -> bool {
        self.enumerations[sort].is_closed
    }

    /// The nearest size that the sort's named values allow.
    pub fn fit(&self, sort: usize, size: usize) -> usize {
        let values = self.enumerations[sort].values.len();
        if self.has_fixed_size(sort) { values } else { size.max(values) }
    }

    /// The size of a sort that the user has not chosen.
    pub(crate) fn usual_size(&self, sort: usize) -> usize {
        self.fit(sort, FIRST_SIZES[0])
    }

    /// A run of no steps from a random initial state. There is an entry of `sizes` for each sort, and where it is
    /// `None` a size is chosen.
    pub fn start(&mut self, sizes: &[Option<usize>], random: &mut Rng, cancel: &Cancel) -> Result<Trace, Refusal> {
        let filled = |usual: usize| (0..sizes.len()).map(|it| sizes[it].unwrap_or(self.fit(it, usual))).collect_vec();
        let mut first_refusal = None;
        for sizes in FIRST_SIZES.map(filled).into_iter().unique() {
            match self.find(Wanted::First { sizes: &sizes, is_initial: true }, Wishes::Random(random), cancel) {
                Ok(state) => {
                    return Ok(Trace { states: vec![self.liveliest(state, random, cancel)], steps: Vec::new() });
                }
                Err(refusal) => _ = first_refusal.get_or_insert(refusal),
            }
        }
        Err(first_refusal.unwrap_or(Refusal::Stopped))
    }

    /// Of this initial state and a few more, the one that enables the most transitions. Immutable symbols that are
    /// drawn at random may well switch a part of the model off.
    fn liveliest(&mut self, first: Structure, random: &mut Rng, cancel: &Cancel) -> Structure {
        let wanted = Wanted::First { sizes: &first.sizes, is_initial: true };
        let others =
            (1..INITIAL_DRAWS).map_while(|_| self.find(wanted, Wishes::Random(random), cancel).ok()).collect_vec();
        let transitions = 0..self.system.transitions.len();
        let disabled = |state: &&Structure| {
            transitions.clone().filter(|&it| self.is_enabled(state, it, cancel) != Ok(true)).count()
        };
        std::iter::once(&first).chain(&others).unique().min_by_key(disabled).unwrap_or(&first).clone()
    }

    /// The solver's word alone, for choosing what to try.
    fn is_enabled(&mut self, state: &Structure, transition: usize, cancel: &Cancel) -> Result<bool, Refusal> {
        let (query, given) =
            self.pose(Wanted::After(state, &Step { transition, arguments: Vec::new() }), &[], cancel)?;
        query.solve(&given, cancel)
    }

    /// A run that ends at state `last` of a trace. It has the steps before it, if they are steps of the model.
    pub fn resume(&self, trace: &Trace, last: usize, cancel: &Cancel) -> Result<Trace, Refusal> {
        let mut states = trace.states.get(..=last).ok_or(Refusal::NoSuchStep)?.to_vec();
        // A proof's counterexample has symbols of its own after the model's.
        states.iter_mut().for_each(|it| it.tables.truncate(self.system.signature.symbols.len()));
        let alone = Trace { states: states[last..].to_vec(), steps: Vec::new() };
        let whole = Trace { states, steps: trace.steps.iter().take(last).cloned().collect() };
        match self.replay(&whole, false, cancel) {
            Ok(()) => Ok(whole),
            Err(_) => self.replay(&alone, false, cancel).map(|()| alone),
        }
    }

    /// A disabled transition gives [`Refusal::Blocked`].
    pub fn enabled(&mut self, state: &Structure, transition: usize, cancel: &Cancel) -> Result<Enabled, Refusal> {
        let parameters = &self.system.transitions[transition].parameters;
        let (count, has_numbers) = (parameters.len(), parameters.iter().any(|it| it.sort == Sort::Int));
        let most = if has_numbers { MOST_LISTED_WITH_NUMBERS } else { MOST_LISTED };
        let (query, given) =
            self.pose(Wanted::After(state, &Step { transition, arguments: Vec::new() }), &[], cancel)?;
        let mut found = query.with_exclusions(|query, switch| {
            let (mut found, given) = (Vec::new(), [&given[..], &[switch]].concat());
            while found.len() <= most && query.solve(&given, cancel)? {
                if has_numbers {
                    query.shrink_numbers(&given, cancel);
                }
                let arguments = query.arguments(count);
                query.exclude(switch, &query.facts(0, query.arguments_as_cells(&arguments)));
                found.push((Step { transition, arguments }, query.state(1)));
            }
            Ok::<_, Refusal>(found)
        })?;
        if found.is_empty() {
            return Err(Refusal::Blocked(query.obstacle(&given, cancel)?));
        }
        let has_more = found.len() > most;
        found.truncate(most);
        found.iter().try_for_each(|(step, next)| self.confirm(Wanted::After(state, step), next, cancel))?;
        Ok(Enabled { arguments: found.into_iter().map(|(step, _)| step.arguments).sorted().collect(), has_more })
    }

    /// The outcome of a step. Of several, it is one that changes little.
    pub fn take(&mut self, state: &Structure, step: &Step, cancel: &Cancel) -> Result<Structure, Refusal> {
        self.find(Wanted::After(state, step), Wishes::like(state), cancel)
    }

    /// Each enabled transition is as likely as any other, however many steps it has.
    pub fn take_any(
        &mut self,
        state: &Structure,
        random: &mut Rng,
        cancel: &Cancel,
    ) -> Result<(Step, Structure), Refusal> {
        let mut transitions = (0..self.system.transitions.len()).collect_vec();
        random.shuffle(&mut transitions);
        // One transition that is beyond the simulator does not stop the others.
        let mut refusal = Refusal::Deadlock;
        for transition in transitions {
            match self.take_any_of(state, transition, random, cancel) {
                Ok(taken) => return Ok(taken),
                Err(Refusal::Deadlock) => {}
                Err(other) => refusal = other,
            }
        }
        Err(refusal)
    }

    fn take_any_of(
        &mut self,
        state: &Structure,
        transition: usize,
        random: &mut Rng,
        cancel: &Cancel,
    ) -> Result<(Step, Structure), Refusal> {
        let parameters = &self.system.transitions[transition].parameters;
        let wished = parameters.iter().map(|it| random_value(it.sort, &state.sizes, random)).collect_vec();
        let mut step = Step { transition, arguments: Vec::new() };
        let (query, given) = self.pose(Wanted::After(state, &step), &[], cancel)?;
        query.solve(&given, cancel)?.then_some(()).ok_or(Refusal::Deadlock)?;
        let mut wishes = query.arguments_as_cells(&wished);
        random.shuffle(&mut wishes);
        query.grant(&given, 0, &wishes, cancel)?;
        step.arguments = query.arguments(wished.len());
        let next = self.find(Wanted::After(state, &step), Wishes::Random(random), cancel)?;
        Ok((step, next))
    }

    /// Whether [`Simulator::vary`] has another state to give.
    pub fn can_vary(&mut self, run: &Trace, index: usize, cancel: &Cancel) -> Result<bool, Refusal> {
        let (wanted, state) = (place_of(run, index), &run.states[index]);
        let (query, given) = self.pose(wanted, &cells(state).collect_vec(), cancel)?;
        has_other(query, &given, wanted.goal().state(), state, cancel)
    }

    /// Another outcome of the step into state `index`, or for state 0 another initial state, at random.
    pub fn vary(&mut self, run: &Trace, index: usize, random: &mut Rng, cancel: &Cancel) -> Result<Structure, Refusal> {
        let (wanted, state) = (place_of(run, index), &run.states[index]);
        let (which, wishes) =
            (wanted.goal().state(), Wishes::Random(random).into_cells(&self.system.signature, &state.sizes));
        let (query, given) = self.pose(wanted, &cells(state).collect_vec(), cancel)?;
        let other = query.with_exclusions(|query, switch| {
            query.exclude(switch, &query.facts(which, cells(state)));
            let given = [&given[..], &[switch]].concat();
            query.solve(&given, cancel)?.then_some(()).ok_or(Refusal::NoOther)?;
            query.grant(&given, which, &wishes, cancel).map(|()| query.state(which))
        })?;
        self.confirm(wanted, &other, cancel).map(|()| other)
    }

    pub(crate) fn find(&mut self, wanted: Wanted, wishes: Wishes, cancel: &Cancel) -> Result<Structure, Refusal> {
        let (which, sizes) = (wanted.goal().state(), self.sizes_of(wanted)?);
        let wishes = wishes.into_cells(&self.system.signature, sizes);
        let (query, given) = self.pose(wanted, &wishes, cancel)?;
        if !query.solve(&given, cancel)? {
            return Err(Refusal::Blocked(query.obstacle(&given, cancel)?));
        }
        let mut state = query.state(which);
        // Most steps have one outcome, and then there is nothing to wish for.
        if has_other(query, &given, which, &state, cancel)? {
            query.grant(&given, which, &wishes, cancel)?;
            state = query.state(which);
        }
        self.confirm(wanted, &state, cancel).map(|()| state)
    }

    /// Refuses sizes at which even one state would be too large to hold.
    pub(crate) fn check_room(&self, sizes: &[usize]) -> Result<(), Refusal> {
        let tuples = |it: &Symbol| it.arguments.iter().map(|&sort| sizes[sort] as f64).product::<f64>();
        let cells: f64 = self.system.signature.symbols.iter().map(tuples).sum();
        if cells > MOST_CELLS { Err(Refusal::TooLarge) } else { Ok(()) }
    }

    /// It is an error unless the sizes, or a step's arguments, are in range.
    fn sizes_of<'a>(&self, wanted: Wanted<'a>) -> Result<&'a [usize], Refusal> {
        let (state, step) = match wanted {
            Wanted::First { sizes, .. } => return self.check_room(sizes).map(|()| sizes),
            Wanted::After(state, step) => (state, step),
        };
        let parameters = &self.system.transitions.get(step.transition).ok_or(Refusal::NoSuchStep)?.parameters;
        let fits = parameters.len() == step.arguments.len()
            && parameters.iter().zip(&step.arguments).all(|(var, &it)| var.sort.has(it, &state.sizes));
        if fits { Ok(&state.sizes) } else { Err(Refusal::NoSuchStep) }
    }

    /// The query, with room for the numbers in `mentioned`, and what is given in it. Missing arguments are left open.
    fn pose(&mut self, wanted: Wanted, mentioned: &[Cell], cancel: &Cancel) -> Result<(&mut Query, Facts), Refusal> {
        let (sizes, before, arguments) = match wanted {
            Wanted::First { sizes, .. } => (sizes, Vec::new(), &[][..]),
            Wanted::After(state, step) => (&state.sizes[..], cells(state).collect(), &step.arguments[..]),
        };
        let is_number = |it: &&Cell| self.system.signature.symbols[it.symbol].result == Sort::Int;
        let numbers = before.iter().chain(mentioned).filter(is_number).map(|it| it.value);
        // Twice the width holds a product.
        let digits = 2 * width_for(numbers.chain(self.literals.iter().chain(arguments).copied()));
        let scale = Scale { sizes: sizes.to_vec(), digits: digits.next_multiple_of(DIGITS_AT_ONCE).min(MAX_WIDTH) };
        let goal = wanted.goal();
        let serves = |it: &Query| it.scale.sizes == scale.sizes && it.scale.digits >= scale.digits;
        let query = match self.queries.remove(&goal).filter(serves) {
            Some(query) => query,
            None if cancel.is_stopped() => return Err(Refusal::Stopped),
            None => Query::new(&self.system, goal.conditions(&self.system), scale, cancel)?,
        };
        let given = query.facts(0, before.into_iter().chain(query.arguments_as_cells(arguments)));
        Ok((self.queries.entry(goal).or_insert(query), given))
    }

    /// The gate that every state passes on its way out.
    fn confirm(&self, wanted: Wanted, state: &Structure, cancel: &Cancel) -> Result<(), Refusal> {
        let (states, steps) = match wanted {
            Wanted::First { .. } => (vec![state.clone()], Vec::new()),
            Wanted::After(before, step) => (vec![before.clone(), state.clone()], vec![step.clone()]),
        };
        self.replay(&Trace { states, steps }, wanted.goal() == Goal::InitialState, cancel)
    }

    fn replay(&self, trace: &Trace, starts_initial: bool, cancel: &Cancel) -> Result<(), Refusal> {
        let mut replay = Replay::start(&self.system, trace, trace.steps.len() + 1, pyv_solve::holds, cancel)?;
        if starts_initial {
            replay.require_initial()?;
        }
        Ok(replay.finish()?)
    }
}

/// Whether a state of `system` meets its initial conditions.
pub fn is_initial(system: &System, state: &Structure, cancel: &Cancel) -> Result<bool, Refusal> {
    let inits = Term::and(system.inits.iter().cloned());
    let holds = pyv_solve::holds(&system.signature, std::slice::from_ref(state), &[], &inits, cancel);
    Ok(holds.map_err(ReplayError::from)?)
}

/// What another state must be to take the place of this one.
fn place_of(run: &Trace, index: usize) -> Wanted<'_> {
    match index.checked_sub(1) {
        Some(before) => Wanted::After(&run.states[before], &run.steps[before]),
        None => Wanted::First { sizes: &run.states[0].sizes, is_initial: true },
    }
}

fn has_other(
    query: &mut Query,
    given: &Facts,
    which: usize,
    state: &Structure,
    cancel: &Cancel,
) -> Result<bool, Refusal> {
    query.with_exclusions(|query, switch| {
        query.exclude(switch, &query.facts(which, cells(state)));
        query.solve(&[&given[..], &[switch]].concat(), cancel)
    })
}
