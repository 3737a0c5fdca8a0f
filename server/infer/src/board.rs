//! What the workers share, and which task comes next. They hold its lock only between tasks.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::State;
use pyv_logic::Cancel;
use pyv_separate::Anchor;
use rustc_hash::FxHashSet;

use crate::frames::{Entry, Evidence, Frames, Standing};
use crate::lemma::Lemma;
use crate::oracles::Hypotheses;
use crate::prefix_queue::{PrefixQueue, Record, Slice};
use crate::{Verdict, Violation};

pub(crate) const FIRST_BUDGET: usize = 5;
/// How much more a lemma may cost if a goal plainly needs it.
const MUST_BONUS: usize = 3;
/// Up to this cost, a search goes before any push: it is over in a moment.
const EAGER_COST: usize = 4;

#[derive(Default)]
pub(crate) struct Board {
    pub frames: Frames,
    /// Oldest first.
    pub open: Vec<Open>,
    pub record: Record,
    /// The most that a lemma may cost for now, unless a goal plainly needs it.
    pub budget: usize,
    /// How many obligations have been given up under this budget.
    pub presumptions: usize,
    /// The chores under way.
    pub chores: Vec<Chore>,
    pub violations: Vec<Violation>,
    /// The lemmas and claims that the plain checker last accepted.
    pub certified: (Vec<String>, Vec<usize>),
    /// The ids of the lemmas that it has been shown before the end.
    pub offered: FxHashSet<usize>,
    /// The claims that were given up, and why.
    pub abandoned: Vec<(usize, &'static str)>,
    pub verdict: Option<Verdict>,
}

/// A proof obligation: a state to block, so that a lemma can be pushed.
pub(crate) struct Obligation {
    pub lemma: Arc<Lemma>,
    /// The transition that breaks the lemma.
    pub transition: usize,
    /// From the state to block, which is the anchor, to one that breaks the lemma.
    pub path: Vec<State>,
    pub anchor: Arc<Anchor>,
    /// Cancelled once the obligation is met or dropped.
    pub cancel: Cancel,
}

pub(crate) struct Open {
    pub obligation: Arc<Obligation>,
    pub prefixes: PrefixQueue,
    /// Whether a goal is known to break from the state on, so that every proof must block it.
    /// Any other is a may-proof-obligation, and gets less of a budget.
    pub is_must: bool,
    /// By how much a may-proof-obligation's budget is cut, because its lemma looks like a wrong turn.
    pub suspicion: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chore {
    Conclude,
    Explore,
    Publish,
    Hunt,
    Shorten,
}

impl Open {
    /// The most that a lemma for it may cost.
    fn budget(&self, budget: usize) -> usize {
        if self.is_must { budget + MUST_BONUS } else { budget - self.suspicion }
    }
}

pub(crate) enum Task {
    Push(Arc<Lemma>, Evidence),
    Separate(Arc<Obligation>, Slice),
    /// No lemma within the budget meets the obligation.
    GiveUp(Open),
    Chore(Chore),
}

impl Board {
    /// The next piece of the search. The learning task sees to the goals and what they rest on.
    /// With `may`, the heuristic task takes its turn, and pushes a small lemma that nothing needs yet.
    pub fn next_task(&mut self, may: bool) -> Option<Task> {
        let needed = self.frames.needed();
        let is_waiting = |it: &Entry| !self.frames.is_pushed(it) && !it.is_busy;
        if needed.iter().all(|it| self.frames.is_pushed(it)) {
            return if self.chores.contains(&Chore::Shorten) { None } else { self.start(Chore::Conclude) };
        }
        let spare = self.frames.live().filter(|it| may && is_waiting(it)).min_by_key(|it| it.lemma.size);
        let waiting = needed.iter().copied().filter(|it| is_waiting(it)).min_by_key(|it| it.lemma.size);
        let (waiting, needed) =
            (spare.or(waiting).map(|it| it.lemma.id), needed.iter().map(|it| it.lemma.id).collect_vec());

        let is_spent = |it: &Open| it.prefixes.least_cost().is_none_or(|cost| cost > it.budget(self.budget));
        if let Some(index) = self.open.iter().position(|it| is_spent(it) && needed.contains(&it.obligation.lemma.id)) {
            return Some(Task::GiveUp(self.open.remove(index)));
        }
        // One lemma often meets several obligations, so the older ones are searched further.
        let wanted = self.open.iter().enumerate().filter(|(_, it)| may || needed.contains(&it.obligation.lemma.id));
        let slices = wanted.enumerate().filter_map(|(age, (index, it))| {
            let (rank, prefix) = it.prefixes.next(it.budget(self.budget), &self.record)?;
            Some((rank + (((1 + age) as f64).log2() * 0.7) as usize, index, prefix))
        });
        let slice = slices.min().filter(|&(rank, ..)| waiting.is_none() || rank <= EAGER_COST);
        if let Some((_, index, prefix)) = slice {
            let open = &mut self.open[index];
            return Some(Task::Separate(open.obligation.clone(), open.prefixes.take(prefix)));
        }
        let entry = self.frames.get_mut(waiting?);
        entry.is_busy = true;
        Some(Task::Push(entry.lemma.clone(), entry.evidence.clone()))
    }

    /// Unless another worker is at it.
    pub fn start(&mut self, chore: Chore) -> Option<Task> {
        (!self.chores.contains(&chore)).then(|| {
            self.chores.push(chore);
            Task::Chore(chore)
        })
    }

    pub fn end(&mut self, chore: Chore) {
        if let Some(index) = self.chores.iter().position(|&it| it == chore) {
            self.chores.remove(index);
        }
    }

    pub fn hypotheses(&self) -> Hypotheses {
        let needed = self.frames.needed().iter().map(|it| it.lemma.id).collect_vec();
        let ranked = self.frames.levels().into_iter().map(|(it, level)| {
            let is_dear = level.is_some() && !needed.contains(&it.lemma.id);
            ((is_dear, level.map(Reverse), it.lemma.size), it.lemma.clone())
        });
        let ranked = ranked.sorted_by_key(|it| it.0).collect_vec();
        let free = ranked.partition_point(|((is_dear, ..), _)| !is_dear);
        Hypotheses { lemmas: ranked.into_iter().map(|it| it.1).collect(), free }
    }

    /// Adds a lemma to frame 0, and closes the obligations that it meets.
    pub fn learn(&mut self, lemma: Arc<Lemma>, evidence: Evidence) {
        self.close(|it| it.path[..it.path.len() - 1].iter().any(|state| !lemma.formula.holds(state)));
        self.frames.add(lemma, evidence);
    }

    pub fn drop_lemma(&mut self, id: usize, standing: Standing) {
        self.frames.set_standing(id, standing);
        self.close(|it| it.lemma.id == id);
    }

    /// Allows dearer lemmas. What was presumed for want of them no longer is.
    /// Returns whether the searches so far still stand.
    pub fn raise_budget(&mut self) -> bool {
        self.budget += 1;
        let has_presumed = std::mem::take(&mut self.presumptions) > 0;
        if has_presumed {
            self.frames.revive_suspended();
            self.close(|_| true);
        }
        !has_presumed
    }

    pub fn reopen(&mut self, open: Open) {
        self.frames.get_mut(open.obligation.lemma.id).is_busy = true;
        self.open.insert(0, open);
    }

    pub fn close(&mut self, is_over: impl Fn(&Obligation) -> bool) {
        for open in self.open.extract_if(.., |it| is_over(&it.obligation)) {
            open.obligation.cancel.cancel();
            self.frames.get_mut(open.obligation.lemma.id).is_busy = false;
        }
    }
}
