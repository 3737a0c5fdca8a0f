//! Expands a formula's quantifiers over a bounded universe, into a circuit.

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Wire};
use crate::formula::{Kind, Node};
use crate::{Formula, Layout};

/// What a formula's atoms stand for.
#[derive(Clone, Copy)]
pub(crate) struct Universe<'a> {
    pub layout: &'a Layout,
    /// For each sort and element, whether it exists.
    pub present: &'a [Vec<Wire>],
    /// The bits of each state.
    pub states: &'a [Vec<Wire>],
}

pub(crate) fn ground(circuit: &mut Circuit, universe: Universe, formula: &Formula) -> Wire {
    let values = vec![0; formula.slots];
    Grounder { circuit, universe, values, stack: Vec::new(), known: FxHashMap::default() }.node(&formula.root, 0)
}

struct Grounder<'a> {
    circuit: &'a mut Circuit,
    universe: Universe<'a>,
    values: Vec<usize>,
    stack: Vec<Wire>,
    /// By node and the values of its free variables.
    known: FxHashMap<(*const Node, u64), Wire>,
}

impl Grounder<'_> {
    /// `depth` is the number of variables in scope.
    fn node(&mut self, node: &Node, depth: usize) -> Wire {
        let Universe { layout, states, .. } = self.universe;
        match &node.kind {
            Kind::Atom { positive, table, state, arguments } => {
                states[*state][layout.bit(*table, arguments.iter().map(|&slot| self.values[slot]))].signed(*positive)
            }
            Kind::Equal { positive, left, right } => {
                Wire::constant((self.values[*left] == self.values[*right]) == *positive)
            }
            Kind::Iff(left, right) => {
                let (left, right) = (self.node(left, depth), self.node(right, depth));
                self.circuit.iff(left, right)
            }
            Kind::Junction { all, parts } => self.gate(*all, parts.len(), |it, index| it.node(&parts[index], depth)),
            Kind::Quantified { all, slot, sort, body } => {
                // The same instance comes up again only if some variable in scope is not free in it.
                let key = (node.free.len() < depth && node.free.len() <= 8).then(|| {
                    (std::ptr::from_ref(node), node.free.iter().fold(0, |key, &it| key << 8 | self.values[it] as u64))
                });
                if let Some(&wire) = key.and_then(|key| self.known.get(&key)) {
                    return wire;
                }
                let wire = self.gate(*all, layout.sizes[*sort], |it, element| {
                    it.values[*slot] = element;
                    let absent = it.universe.present[*sort][element].signed(!all);
                    match &body.kind {
                        // One gate for the guard and the parts, so that it becomes one clause.
                        Kind::Junction { all: inner, parts } if inner != all => {
                            it.gate(*inner, parts.len() + 1, |it, index| {
                                parts.get(index).map_or(absent, |part| it.node(part, depth + 1))
                            })
                        }
                        _ => it.gate(!all, 2, |it, index| if index == 0 { absent } else { it.node(body, depth + 1) }),
                    }
                });
                self.known.extend(key.map(|key| (key, wire)));
                wire
            }
        }
    }

    fn gate(&mut self, all: bool, count: usize, mut operand: impl FnMut(&mut Self, usize) -> Wire) -> Wire {
        let base = self.stack.len();
        for index in 0..count {
            let wire = operand(self, index).signed(all);
            self.stack.push(wire);
            if wire == Wire::FALSE {
                break;
            }
        }
        let wire = self.circuit.and(&mut self.stack[base..]);
        self.stack.truncate(base);
        wire.signed(all)
    }
}
