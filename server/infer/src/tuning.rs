//! Every constant of the search, each with its reason. None of them bears on a verdict's truth.
//!
//! Amounts of work are in ticks, and a million take about a millisecond. A share is of the work that
//! one worker has done so far.

use pyv_logic::{System, Ticks, Value};

// ---- Posing the problem

/// A definition or a comparison is an atom if it has no more variables than 3, or than the model's widest symbol has.
/// Each one more multiplies the size of every state.
pub fn arity(system: &System) -> usize {
    system.signature.symbols.iter().map(|it| it.arguments.len()).fold(3, usize::max)
}

/// A shortcut gets this much before the exact problem starts, which mostly takes ten times as long,
pub const SHORTCUT_LEAD: Ticks = Ticks::millions(1500);
/// and then this many times its share.
pub const SHORTCUT_WEIGHT: usize = 4;

// ---- Comparisons of integers

/// Each is evaluated on every sample. A model with more has dozens of symbols of one kind, and loses the longest.
pub const MAX_COMPARISONS: usize = 600;
/// Samples have this many more digits than the search, so that they seldom meet the edge of their range.
pub const SPARE_DIGITS: usize = 3;
/// The size of each sort in the two universes of a survey. A bound that counts elements differs between them.
pub const SURVEY_SIZES: [usize; 2] = [2, 3];
/// It delays the search, and most surveys take a tenth of this.
pub const SURVEY_PATIENCE: Ticks = Ticks::millions(400);
/// For one choice of variables, with repeats. Each of a hundred guards then has enough to pin a hyperplane down.
pub const SURVEYED_ROWS: usize = 6000;
/// Terms of sort `int` that are surveyed together. A null space takes the cube of this.
pub const MAX_COLUMNS: usize = 32;
/// Sums that are bounded, the shortest first: all for 7 terms, and those of three for about 15.
pub const MAX_FORMS: usize = 2000;
/// Any model may need a coefficient or a bound up to this, whatever numbers it is written with.
pub const SMALL_NUMBER: Value = 2;
/// Random executions seldom count further, so they could not show that a larger bound is met.
pub const LARGEST_SURVEYED_BOUND: Value = 256;
/// A hyperplane through only a few rows is an accident. A facet has this many for each term after its first.
pub const ROWS_PER_TERM: usize = 3;
/// A fact that needs a guard ranks as one with this many more terms.
pub const GUARD_WEIGHT: usize = 2;
/// Every further atom slows separation, and the later ones are mostly true by accident or beside the point.
pub const MAX_EQUALITIES: usize = 40;
pub const MAX_FACETS: usize = 40;

// ---- Universes

/// Two elements show most counterexamples, and a total order needs a third to have a middle.
pub const FIRST_BOUND: usize = 2;
/// No universe is searched in which one step takes more gates than this: a second's grounding, and a few hundred MiB.
pub const MAX_GATES: f64 = 3e6;
/// Every model assigns the gates of old questions too, so a solver starts afresh after this many lemmas.
pub const QUESTIONS_PER_SOLVER: usize = 12;
/// How many of the hypotheses that a model breaks are grounded at once. One at a time takes too many calls.
pub const GROUNDED_PER_MODEL: usize = 3;
/// Beyond the first bound, finding a counterexample is quick and ruling all out can be slow. So after
/// this much the lemma is taken to hold, and the plain checker has the last word.
pub const LARGE_UNIVERSE_PATIENCE: Ticks = Ticks::millions(25);
/// The same in any universe once lemmas add numbers up, where ruling all out takes hundreds of times as long.
pub const SUMS_PATIENCE: Ticks = Ticks::millions(3);
/// That patience is multiplied by this each time the plain checker finds what was missed.
pub const PATIENCE_GROWTH: usize = 3;
/// By then the patience is hours, so the search and the plain checker must disagree.
pub const MAX_MISSED_COUNTEREXAMPLES: u32 = 12;

// ---- Sampling

/// Lemmas learnt before there are samples are false, so this much comes before all else.
pub const FIRST_SAMPLING: Ticks = Ticks::millions(3);
/// The share of sampling while no lemma turns out false.
pub const SAMPLING_SHARE: f64 = 0.08;
/// False lemmas are a sign of too few samples. The share grows by this times their fraction,
pub const SAMPLING_PER_FALSE_FRACTION: f64 = 0.8;
/// which counts up to this, so that sampling never crowds out the search,
pub const MAX_FALSE_FRACTION: f64 = 0.5;
/// and starts from this many true ones, so that the first false lemma does not swing it.
pub const PRIOR_TRUE_LEMMAS: f64 = 4.0;
/// A sample's universe is cut down until one step takes no more gates than this, which keeps a run to milliseconds.
pub const MAX_SAMPLE_GATES: f64 = 2e5;
/// How often, out of ten, each kind of size is sampled. Most runs go to the same few, so that their frontiers get deep.
pub const SMALL_SIZE_WEIGHT: usize = 2;
pub const MEDIUM_SIZE_WEIGHT: usize = 2;
pub const PADDED_SIZE_WEIGHT: usize = 1;
pub const SEARCHED_SIZE_WEIGHT: usize = 2;
pub const RANDOM_SIZE_WEIGHT: usize = 3;
/// Sizes that have refuted one of the last few lemmas, or have one element more, are likely to refute others.
/// They replace this fraction of those draws.
pub const FRUITFUL_FRACTION: f64 = 0.5;
pub const FRUITFUL_MEMORY: usize = 8;
/// Runs in a row at a size that recurs. Each resumes from the rare states of those before.
pub const RUNS_PER_SIZE: usize = 3;
/// The same in a preventer's universe, where there is less time.
pub const NEARBY_RUNS: usize = 2;
/// Each takes SAT calls, so few are drawn, and cheap changes make the lanes differ.
pub const INITIAL_STATES: usize = 24;
/// The immutable symbols are given there, which leaves less to vary.
pub const NEARBY_INITIAL_STATES: usize = 12;
/// The fraction of lanes that start from an initial state rather than a rare one: most in the first of some runs,
pub const FIRST_FRESH_FRACTION: f64 = 0.75;
/// and few later, when there are rare states to go on from.
pub const LATER_FRESH_FRACTION: f64 = 0.125;
/// In some models few initial states enable any step. So this fraction are like those that have led to rare states,
pub const PROVEN_START_FRACTION: f64 = 0.7;
/// of which this many are drawn.
pub const PROVEN_STARTS: usize = 64;
/// Each sweep offers every transition about once. By this many, most small universes have filled up.
pub const SWEEPS: usize = 64;
/// States are kept after the first sweep, and then at intervals that grow by this, as they change less and less.
pub const KEPT_SWEEP_GROWTH: f64 = 1.5;
/// A run ends early once fewer lanes than this have moved in each of so many sweeps in a row.
pub const QUIET_LANES: usize = 16;
pub const QUIET_SWEEPS: usize = 2;
/// A fact is rare if about one state in this many has it,
pub const RARITY: usize = 100;
/// or only this many in all, which matters while there are few states.
pub const ALWAYS_RARE: usize = 8;
/// Rare states kept at one size: four blocks' worth, so that old ones give way.
pub const FRONTIER_STATES: usize = 1024;
/// A state that refutes a lemma counts as this many rare ones.
pub const REFUTATION_WEIGHT: usize = 8;
/// A uniform draw is raised to this power, so that half the draws go to the latest sixth of the frontier.
pub const RECENCY_EXPONENT: f64 = 0.25;
/// Runs in one chain. This bounds the length of an execution, which a trace must replay.
pub const MAX_GENERATION: usize = 12;
/// How far from an initial state a solver looks for a transition that random executions never take,
pub const STARVED_STEPS: usize = 10;
/// and for how long, for each visit to those sizes so far. It looks at visits 1, 2, 4 and so on.
pub const STARVED_PATIENCE: Ticks = Ticks::millions(4);
/// Runs go on from this many of its executions, the longest, which mostly take the other transitions too.
pub const STARVED_RUNS: usize = 3;
/// Every new lemma is tested on the whole pool. Past this many states, it takes only what refutes a lemma.
pub const LARGE_POOL: usize = 600_000;

// ---- The search for novel states

/// Together they cost about as much as the sweeps do.
pub const VIEWS: usize = 4;
/// Each round has one new view, and this many runs show most of its outlooks.
pub const RUNS_PER_ROUND: usize = 16;
/// A few steps for each party, so that a run can cross states that are not novel.
pub const NOVELTY_SWEEPS: usize = 8;
/// Half of a run's lanes start from any novel state so far.
pub const REVISITING_LANES: usize = 128;
/// A state is novel if it has an outlook that was seen less often than this. The second differs in what the view leaves out.
pub const NOVEL_SIGHTINGS: u16 = 2;
/// What no step changes varies only with the initial states, so new ones are drawn this often.
pub const ROUNDS_PER_FRESH_START: usize = 4;
/// By then other sizes show more. This also bounds the length of an execution, and the memory that it takes to repeat one.
pub const NOVELTY_ROUNDS: usize = 8;
/// A lemma about two parties is often false only when each has a partner,
pub const PARTIES: usize = 4;
/// and one about two of anything else only when there is a third.
pub const OTHER_ELEMENTS: usize = 3;
/// Each step that builds a value, such as a log, uses one up, and a bug takes a few such steps.
pub const BUILT_ELEMENTS: usize = 7;
/// After the first search, a sort has this many more. Fewer is mostly as good, and far cheaper.
pub const SIZE_VARIATIONS: [isize; 6] = [-1, -1, 0, 0, 0, 1];
/// Novel states are few, and likelier than others to refute a lemma, so they may fill the pool to this.
pub const LARGE_POOL_OF_NOVELTY: usize = 2 * LARGE_POOL;

// ---- Samples for a caller

/// The user is waiting,
pub const COLLECTION: Ticks = Ticks::millions(700);
/// a small model shows nothing new after this many choices of sizes,
pub const COLLECTION_ROUNDS: usize = 100;
/// and a true formula is tested on every state, which this keeps to milliseconds.
pub const COLLECTED_STATES: usize = 200_000;
/// Executions to a wanted state, of which the shortest is taken. Each means repeating its runs.
pub const COMPARED_PATHS: usize = 4;
/// For each of the two ways to shorten it.
pub const SAMPLE_SHORTENING: Ticks = Ticks::millions(500);
/// With its transitions given, an execution that exists is found well within this.
pub const IDLE_STEP_PATIENCE: Ticks = Ticks::millions(50);

// ---- The cost of a lemma, which is one for each literal plus these

/// Each one more multiplies the prefixes by twice the number of sorts.
pub const MAX_INNER_VARIABLES: usize = 3;
/// The k of k-term pseudo-DNF. The paper needs 3.
pub const MAX_TERMS: usize = 4;
/// By the number of inner variables. One is as common as none, and three are rare and slow to search.
pub const QUANTIFIER_SURCHARGES: [usize; MAX_INNER_VARIABLES + 1] = [0, 0, 1, 4];
/// Such lemmas are seldom needed, may hold in finite universes only, and may be undecidable to check.
pub const OUTSIDE_EPR_SURCHARGE: usize = 3;
/// Literals that are in EPR only once a quantifier is pushed past them widen the search, and few lemmas need them.
pub const PUSH_DOWN_SURCHARGE: usize = 2;
/// Shorter formulas with an existential mostly say that a universe is not tiny, so they cost as this many literals.
pub const LEAST_EXISTENTIAL_LITERALS: usize = 3;
/// Most proofs about quorums turn on a clause that has an invented premise, and many that are shorter block the same
/// states in small universes only. So this many of its literals cost nothing.
pub const INVENTED_DISCOUNT: usize = 1;
/// A shorter one says no more than a plain clause, and is harder to check.
pub const LEAST_INVENTED_COST: usize = 3;
/// A lemma may have this many outer variables, or one more than it has literals, or enough for two messages.
/// More mostly means unrelated facts.
pub const OUTER_VARIABLES: usize = 6;

// ---- Breadth-first search over the languages of lemmas

/// A turn is long enough to amortize a change of solver, and short beside a search that matters.
pub const SLICE: Ticks = Ticks::millions(20);
/// A language that is slow to rule out lets dearer ones go ahead: by one cost once it has taken this much
pub const LATENESS_UNIT: Ticks = Ticks::millions(250);
/// doubled this many times, and by one more for each such step.
pub const DOUBLINGS_PER_LATENESS: u32 = 4;
/// Families with a lower surcharge are never held back for giving no lemma: nearly every proof is made of them.
pub const PLAIN_SURCHARGE: usize = 2;
/// Any other may waste this much, and this share of all separation, before it counts as dearer.
pub const WASTE_ALLOWANCE: Ticks = Ticks::millions(50);
pub const WASTE_SHARE: f64 = 0.02;
/// About how much longer a search takes for one more cost. Handicaps on this scale give families equal shares.
pub const WORK_PER_COST: f64 = 2.5;
/// One lemma often meets several obligations, so older ones are searched further: by this much cost for
/// each doubling of a younger one's place in the line.
pub const COST_PER_AGE_DOUBLING: f64 = 0.7;
/// Up to this cost, a search goes before any push: it is over in a moment.
pub const EAGER_COST: usize = 4;

// ---- The race

/// The smallest problems are over before a second strategy has grounded them.
pub const BOLD_DELAY: Ticks = Ticks::millions(15);
/// Where its lemmas are the right ones, they are cheap, and are found within this.
pub const BOLD_STAMINA: Ticks = Ticks::millions(150);
/// Until then the leader has not left the cheap lemmas, which are mostly universal anyway.
pub const UNIVERSAL_DELAY: Ticks = Ticks::millions(100);
/// Clauses are found so much faster that those with this many more literals cost no more time.
pub const RELIEF_EXISTENTIAL_SURCHARGE: usize = 2;
/// Low, so that between them the strategies cover models whose proof is outside EPR.
pub const RELIEF_OUTSIDE_EPR_SURCHARGE: usize = 1;
/// A search that has a worker counts as this much further on, so that each worker stays with the solvers that it has warmed.
pub const AFFINITY: Ticks = Ticks::millions(60);
/// How much more strengthening says of a witness. More makes lemmas that need more support, and is mostly slower.
pub const CONJUNCTS: usize = 1;
/// The bold strategy says this much more of a witness: enough for a cube of one literal to reach what is usually written.
pub const BOLD_CONJUNCTS: usize = 3;
/// What is left of a strategy's share once its stamina is spent.
pub const TIRED_SHARE: f64 = 0.1;

// ---- The backward strategy

/// Its samples take a second or two, so it leaves alone the problems that take no longer.
pub const BACKWARD_DELAY: Ticks = Ticks::millions(1500);
/// It blocks no state far back, so a false lemma lasts until a sample refutes it. This share of its work is sampling,
pub const BACKWARD_SAMPLING_SHARE: f64 = 0.35;
/// and this much comes before its first lemma.
pub const FIRST_BACKWARD_SAMPLING: Ticks = Ticks::millions(300);

// ---- Repair

/// The smallest problems are over before another strategy has grounded them.
pub const REPAIR_DELAY: Ticks = Ticks::millions(50);
/// Its share beside the leader's, for each of the user's invariants. With a few, the missing lemmas mostly need one another.
pub const REPAIR_SHARE_PER_INVARIANT: f64 = 0.25;
/// The other strategies keep a fifth of the work, since only they find existentials, and bugs.
pub const MAX_REPAIR_SHARE: f64 = 8.0;
/// For one state. Most clauses that are found at all take less, and another state often gives one sooner.
pub const REPAIR_PATIENCE: Ticks = Ticks::millions(2500);
/// It doubles after this many tries for one lemma, one for each of two workers,
pub const TRIES_PER_DOUBLING: usize = 2;
/// and at most this often, which keeps a search tree within a few hundred MiB.
pub const REPAIR_DOUBLINGS: usize = 3;
/// After its first clause a search goes on for this long, which mostly takes a small diagram to clauses one literal longer.
pub const FURTHER_CLAUSES: Ticks = Ticks::millions(500);
/// A learnt lemma that has taken this many tries may hold in small universes only, and is dropped.
pub const MAX_REPAIRS: usize = 2;
/// A goal that has taken this many likely needs an existential, so the strategy drops out.
pub const MAX_GOAL_REPAIRS: usize = 10;
/// After this many for one lemma, its clause likely needs a second one, and every other try allows for that.
pub const STRICT_TRIES: usize = 2;
/// A state lacks very many tuples of a wider relation, and a lemma seldom concludes one.
pub const WIDEST_CONCLUSION: usize = 4;
/// How likely a literal is in a lemma, beside one of a mutable relation: a function's value, an immutable fact or an equation,
pub const SIDE_CONDITION_WEIGHT: f64 = 0.7;
/// and a constant's value, which more often agrees by the accident of a small universe.
pub const CONSTANT_WEIGHT: f64 = 0.4;
/// The variables of a conclusion mostly come from the premises, so each other one multiplies that by this.
pub const NEW_IN_CONCLUSION_WEIGHT: f64 = 0.3;
/// A premise often has variables of its own, but seldom has no others.
pub const NEW_IN_PREMISE_WEIGHT: f64 = 0.7;
pub const UNLINKED_PREMISE_WEIGHT: f64 = 0.4;
/// The ratio within which weights vary at random: enough to reorder literals of one kind.
pub const WEIGHT_SPREAD: f64 = 1.5;
/// That none of the choices leads to a lemma. It keeps a chain of forced, unlikely literals from being free.
pub const DEAD_END_WEIGHT: f64 = 0.3;
/// For bringing an entry nearer to the state to block, which mostly takes a tenth of this.
pub const NEARNESS_PATIENCE: Ticks = Ticks::millions(30);
/// Each stronger clause must be proved anew, and this is enough for a dozen.
pub const INDUCTIVE_STRENGTHENING: Ticks = Ticks::millions(300);
/// Every model assigns the gates of old questions too, so a solver starts afresh once it has grown this many times.
pub const CLUTTER_GROWTH: usize = 2;
/// A counterexample of the plain checker is looked for with up to this many more elements of each sort than were searched,
pub const SPARE_ELEMENTS: usize = 2;
/// and for this long at each size: a tenth of what shrinking it can take.
pub const NEARBY_PATIENCE: Ticks = Ticks::millions(400);
/// What it takes to make a node of the search tree, and to see whether one entry bears on it.
pub const NODE_WORK: Ticks = Ticks(4000);
pub const ENTRY_WORK: Ticks = Ticks(6);

// ---- Obligations

/// Most lemmas of most proofs cost no more, and a dearer one is more often a wrong turn.
pub const FIRST_BUDGET: usize = 5;
/// How much more a lemma may cost if every proof must block its state.
pub const MUST_BONUS: usize = 3;
/// Far beyond what can be searched, except where each language is soon ruled out.
pub const MAX_BUDGET: usize = 24;
/// With more states than this presumed reachable under one budget, the budget is the likelier culprit.
pub const MAX_PRESUMPTIONS: usize = 8;
/// A walk back takes at most this many steps for each cost of the budget, so it gets longer as the search gets harder.
pub const WALK_STEPS_PER_COST: usize = 3;
/// Samples seldom refute a lemma with an alternation and this many atoms. If it keeps opening obligations it is
/// likely false, so their budget is cut by one for this many of them, up to a limit.
pub const INTRICATE_ATOMS: usize = 5;
pub const OBLIGATIONS_PER_CUT: usize = 2;
pub const MAX_BUDGET_CUT: usize = 2;

// ---- Refining a lemma

/// A cheaper lemma is likely true, and cheap to be wrong about, so it is taken as it comes.
pub const DOUBTFUL_COST: usize = 4;
/// Each way of improving a lemma gets this fraction of the work that finding it took, so both together at most double it,
pub const REFINEMENT_FRACTION: f64 = 0.5;
/// but at least enough for one query.
pub const LEAST_REFINEMENT: Ticks = Ticks::millions(1);
/// Strengthening gets as much as finding the lemma took, and this much more: several tests on the whole pool.
pub const LEAST_STRENGTHENING: Ticks = Ticks::millions(30);
/// Edits that make one clause more general: enough to free the fields of two wide messages.
pub const CLAUSE_EDITS: usize = 8;
/// The samples are a poorer judge of a lemma with an existential.
pub const EXISTENTIAL_EDITS: usize = 3;
/// No split may leave more variables than this to be looped over together. Each multiplies the time of a test.
pub const MAX_WIDTH: usize = 7;

// ---- Tasks beside the learning task

/// The share of turns that go to the heuristic task while the learning task has work. The paper gives it half.
pub const HEURISTIC_SHARE: f64 = 0.05;
/// Bounded model checking soon gets too deep to pay, so its work grows as the square root of all work:
/// it is the geometric mean of that and this,
pub const BMC_SCALE: Ticks = Ticks::millions(10);
/// less this, so that a search of up to two seconds has none.
pub const BMC_DELAY: Ticks = Ticks::millions(150);
/// Long enough for a solver to get somewhere between restarts.
pub const BMC_SLICE: Ticks = Ticks::millions(50);
/// This caps its memory at a few hundred MiB.
pub const MAX_BMC_VARIABLES: usize = 500_000;
/// About as often as a status line can be read.
pub const PROGRESS_INTERVAL: Ticks = Ticks::millions(100);
/// Most searches are over by then, and need report no partial proof.
pub const PUBLICATION_INTERVAL: Ticks = Ticks::millions(750);
/// Later reports are this share apart, since news gets rarer.
pub const PUBLICATION_SPACING: f64 = 0.125;
/// The share that checking partial proofs may take, in all and each,
pub const PUBLICATION_SHARE: f64 = 0.04;
/// though each gets enough to check an ordinary proof.
pub const LEAST_PUBLICATION: Ticks = Ticks::millions(500);
/// The editor evaluates each unproved lemma on every state that it shows.
pub const MAX_BOUNDED_LEMMAS: usize = 200;

/// Between two looks at what the other searches of a race have proved. A look costs as much as a small push.
pub const IMPORT_INTERVAL: Ticks = Ticks::millions(50);

// ---- Concluding

/// Most proofs will fail in a larger universe, so trimming gets only this much and this share before the plain checker.
pub const FIRST_TRIMMING: Ticks = Ticks::millions(50);
pub const FIRST_TRIMMING_SHARE: f64 = 0.0625;
/// A proof that has been accepted gets this share more, for trimming and for checking it again. The user is waiting,
pub const LAST_TRIMMING_SHARE: f64 = 0.2;
/// but hardly notices this much.
pub const LEAST_LAST_TRIMMING: Ticks = Ticks::millions(200);
/// A proof with fewer obligations is checked before a second thread has made its solver.
pub const OBLIGATIONS_FOR_ONE_THREAD: usize = 60;
/// The plain checker may never decide a proof outside EPR. It gets this, and twice as much after each failure.
pub const UNDECIDABLE_PATIENCE: Ticks = Ticks::millions(2000);
/// For telling which claims are inductive as they stand, in a model that the search cannot take exactly.
pub const HOUDINI_PATIENCE: Ticks = Ticks::millions(10_000);

// ---- Traces

/// How long to look for a shorter trace in each bounded universe, and then in unbounded ones. The user is waiting.
pub const SHORTENING_PATIENCE: Ticks = Ticks::millions(2500);
/// A slice's trace skips the steps that enable its own. A real one is sought this many steps further,
pub const CONCRETE_STEPS: usize = 32;
/// and for longer, because the verdict hangs on it.
pub const CONCRETE_PATIENCE: Ticks = Ticks::millions(5000);
/// Before a claim about numbers is given up, Z3 looks as far, and this long, for a trace whose numbers are too wide to search.
pub const WIDE_PATIENCE: Ticks = Ticks::millions(500);
/// For replaying a trace after the search has been told to stop: ample, and well within the second that it has.
pub const LAST_REPLAY: Ticks = Ticks::millions(100);

/// Formulas are walked by recursion, and may be nested as deeply as the parser allows.
pub const STACK_BYTES: usize = 64 << 20;
