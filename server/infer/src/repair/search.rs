//! Best-first search for an inductive clause. One that is not inductive has an entry, and must gain one of that entry's
//! differences. The likelier a choice is, the less it costs, so a long clause is cheap if its literals are forced.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use pyv_logic::Cancel;
use pyv_separate::Refuter;
use tracing::debug;

use super::diagram::{Clause, Diagram};
use super::induction::{Entry, Induction, Prover};
use crate::oracle::Stopped;
use crate::tuning;

pub struct ClauseTree<'a> {
    diagram: &'a Diagram,
    has_begun: bool,
    entries: Vec<Entry>,
    /// By their surprise in thousandths of a bit. Each is a fork, and a place among its choices.
    open: BinaryHeap<Reverse<(u32, usize, usize)>>,
    forks: Vec<Fork>,
    /// No clause is wanted that has all the literals of one of these.
    pruned: Vec<Clause>,
}

/// The clauses that have all of `chosen` and one of `choices`, and otherwise only literals of `allowed`.
struct Fork {
    chosen: Clause,
    allowed: FixedBitSet,
    /// The likeliest first, each with its surprise: how unlikely the choices are that lead there, in bits.
    choices: Vec<(usize, f64)>,
}

/// The clauses that have all of `chosen`, and otherwise only literals of `allowed`.
struct Node {
    chosen: Clause,
    allowed: FixedBitSet,
    surprise: f64,
}

impl<'a> ClauseTree<'a> {
    pub fn new(diagram: &'a Diagram) -> Self {
        Self {
            diagram,
            has_begun: false,
            entries: Vec::new(),
            open: BinaryHeap::new(),
            forks: Vec::new(),
            pruned: Vec::new(),
        }
    }

    /// The next inductive clause. `None` if the diagram has no more.
    pub fn next(&mut self, prover: &mut Prover, cancel: &Cancel) -> Result<Option<Clause>, Stopped> {
        while let Some(node) = self.pop() {
            if cancel.is_stopped() {
                return Err(Stopped);
            } else if self.pruned.iter().any(|pruned| pruned.iter().all(|it| node.chosen.contains(it))) {
                continue;
            }
            let choices = |entry: &Entry| entry.differences.intersection(&node.allowed).collect_vec();
            let choices = match self.known_entry(&node) {
                Some(entry) => choices(entry),
                None => {
                    let Induction::Fails(entry) = prover.test(&node.chosen, cancel)? else {
                        debug!(
                            bits = node.surprise,
                            forks = self.forks.len(),
                            entries = self.entries.len(),
                            "inductive"
                        );
                        return Ok(Some(node.chosen));
                    };
                    let choices = choices(&entry);
                    self.entries.push(entry);
                    choices
                }
            };
            self.fork(node, choices);
        }
        Ok(None)
    }

    /// Leaves out the clauses that only add to this one.
    pub fn prune(&mut self, clause: Clause) {
        self.pruned.push(clause);
    }

    fn pop(&mut self) -> Option<Node> {
        if !std::mem::replace(&mut self.has_begun, true) {
            let mut allowed = FixedBitSet::with_capacity(self.diagram.literals.len());
            allowed.insert_range(..);
            return Some(Node { chosen: Vec::new(), allowed, surprise: 0.0 });
        }
        let Reverse((_, index, place)) = self.open.pop()?;
        self.offer(index, place + 1);
        let Fork { chosen, allowed, choices } = &self.forks[index];
        let ((literal, surprise), mut allowed) = (choices[place], allowed.clone());
        // The clauses that have an earlier choice are under that one.
        choices[..=place].iter().for_each(|&(earlier, _)| allowed.remove(earlier));
        Some(Node { chosen: [&chosen[..], &[literal]].concat(), allowed, surprise })
    }

    fn offer(&mut self, fork: usize, place: usize) {
        let choice = self.forks[fork].choices.get(place);
        self.open.extend(choice.map(|(_, surprise)| Reverse(((surprise * 1000.0) as u32, fork, place))));
    }

    /// Among those of the node's clause, the one that leaves the least choice.
    fn known_entry(&self, node: &Node) -> Option<&Entry> {
        (tuning::NODE_WORK + tuning::ENTRY_WORK * self.entries.len()).spend();
        let clause = self.diagram.separator(&node.chosen);
        let mut refuter = Refuter::new(&clause);
        let broken = self.entries.iter().filter(|entry| node.chosen.iter().all(|&it| !entry.differences.contains(it)));
        let mut narrowest = broken.sorted_by_cached_key(|it| it.differences.intersection_count(&node.allowed));
        narrowest.find(|it| it.before.iter().all(|state| refuter.refute(state).is_none()))
    }

    fn fork(&mut self, Node { chosen, allowed, surprise }: Node, choices: Vec<usize>) {
        let weights = choices.into_iter().map(|it| (it, self.diagram.weight(it, &chosen))).collect_vec();
        let total = weights.iter().map(|(_, weight)| weight).sum::<f64>() + tuning::DEAD_END_WEIGHT;
        let choices = weights.into_iter().map(|(literal, weight)| (literal, surprise + (total / weight).log2()));
        let choices = choices.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect();
        self.forks.push(Fork { chosen, allowed, choices });
        self.offer(self.forks.len() - 1, 0);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use pyv_check::Mypyvy;
    use pyv_separate::Usage;

    use super::super::induction::Assumed;
    use super::*;
    use crate::api::Options;
    use crate::arithmetic::Atoms;
    use crate::findings::Findings;
    use crate::fixtures::{Fixture, RELAY};
    use crate::meter::Meter;
    use crate::pose::pose;

    /// Those that exclude a state of one element, relative to the model's claims.
    fn inductive_clauses(source: &str, state: &str) -> Vec<String> {
        let (fixture, options, cancel) = (Fixture::new(source), Options::default(), Cancel::default());
        let front_end = Mypyvy { source, model: &fixture.model };
        let findings = Findings::new(&fixture.model.system, &front_end, &options, &cancel, &|_| {});
        let problem = &pose(&findings, &options, &Meter::default())[0];
        let atoms = Arc::new(Atoms::of(&problem.space, Vec::new()));
        let (usage, mut rng) = (vec![Usage::Anywhere; atoms.tables().len()], fastrand::Rng::with_seed(0));
        let diagram = Diagram::new(problem, &atoms, usage, fixture.state(state, &[1]), &mut rng);
        let (mut prover, mut tree) =
            (Prover::new(&diagram, &problem.goals, Assumed::Before), ClauseTree::new(&diagram));
        let clauses = std::iter::from_fn(|| tree.next(&mut prover, &cancel).unwrap());
        clauses.map(|it| problem.text(&problem.lemmas.learnt(diagram.term(&diagram.separator(&it)), true))).collect()
    }

    #[test]
    fn an_unreachable_state_gives_a_clause_with_no_sample_and_a_reachable_one_gives_none() {
        assert_eq!(inductive_clauses(RELAY, "sent(N) & !drafted(N) & !read(N)"), ["sent(N) -> drafted(N)"]);
        assert_eq!(inductive_clauses(RELAY, "sent(N) & drafted(N) & !read(N)"), [""; 0]);
    }
}
