//! Expands a formula's quantifiers over a bounded universe, into a circuit.

use pyv_logic::Cancel;
use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Wire};
use crate::formula::{Kind, Node, Range};
use crate::numbers::{Number, Operands, Test};
use crate::{Formula, Layout, work};

/// About a millisecond's worth.
const GATES_PER_LOOK: usize = 8192;

/// What a formula's atoms stand for.
#[derive(Clone, Copy)]
pub(crate) struct Universe<'a> {
    pub layout: &'a Layout,
    /// For each sort and element, whether it exists.
    pub present: &'a [Vec<Wire>],
    /// The bits of each state.
    pub states: &'a [Vec<Wire>],
}

/// `None` if stopped.
pub(crate) fn ground(circuit: &mut Circuit, universe: Universe, formula: &Formula, cancel: &Cancel) -> Option<Wire> {
    let (values, stack, known) = ((0..formula.slots).collect(), Vec::new(), FxHashMap::default());
    let (named, width) = (formula.named, formula.width(&universe.layout.sizes));
    Grounder { circuit, universe, cancel, values, stack, known, named, width, gates: 0 }.node(&formula.root)
}

struct Grounder<'a> {
    circuit: &'a mut Circuit,
    universe: Universe<'a>,
    cancel: &'a Cancel,
    values: Vec<usize>,
    stack: Vec<Wire>,
    /// By node and the values of its free variables.
    known: FxHashMap<(*const Node, u64), Wire>,
    named: usize,
    width: usize,
    gates: usize,
}

impl Grounder<'_> {
    fn node(&mut self, node: &Node) -> Option<Wire> {
        let Universe { layout, states, .. } = self.universe;
        Some(match &node.kind {
            Kind::Atom { positive, table, state, arguments } => {
                states[*state][layout.bit(*table, arguments.iter().map(|&slot| self.values[slot]))].signed(*positive)
            }
            Kind::Equal { positive, left, right } => {
                Wire::constant((self.values[*left] == self.values[*right]) == *positive)
            }
            Kind::Compare { positive, test, sides } => self.compare(*test, sides)?.signed(*positive),
            Kind::Iff(left, right) => {
                let (left, right) = (self.node(left)?, self.node(right)?);
                self.circuit.iff(left, right)
            }
            Kind::Junction { all, parts } => self.gate(*all, parts.len(), |it, index| it.node(&parts[index]))?,
            Kind::Quantified { all, slot, range, body } => {
                let key = self.key(node, *slot - self.named);
                if let Some(&wire) = key.and_then(|key| self.known.get(&key)) {
                    return Some(wire);
                }
                let wire = self.gate(*all, range.len(&layout.sizes, self.width), |it, element| {
                    it.values[*slot] = element;
                    let absent = match range {
                        Range::Elements(sort) => it.universe.present[*sort][element].signed(!all),
                        Range::Numbers => Wire::constant(!all),
                    };
                    // One gate for the guard and the parts, so that it becomes one clause.
                    let parts = match &body.kind {
                        Kind::Junction { all: inner, parts } if inner != all => parts,
                        _ => std::slice::from_ref(&**body),
                    };
                    it.gate(!all, parts.len() + 1, |it, index| {
                        parts.get(index).map_or(Some(absent), |part| it.node(part))
                    })
                })?;
                self.known.extend(key.map(|key| (key, wire)));
                wire
            }
        })
    }

    fn compare(&mut self, test: Test, sides: &[Number; 2]) -> Option<Wire> {
        if self.cancel.is_stopped() {
            return None;
        }
        let (Universe { layout, states, .. }, width) = (self.universe, self.width);
        work::GROUND_OPERAND.scaled(sides.iter().map(|it| it.gates(width)).sum()).spend();
        let states: Vec<&[Wire]> = states.iter().take(2).map(Vec::as_slice).collect();
        Some(test.apply(self.circuit, sides, &Operands { layout, states: &states, values: &self.values, width }))
    }

    /// The same instance comes up again only if one of the `depth` variables in scope is not free in it.
    fn key(&self, node: &Node, depth: usize) -> Option<(*const Node, u64)> {
        (node.free.len() < depth).then_some(())?;
        let radix = self.universe.layout.sizes.iter().copied().max()? as u64;
        // A number may be larger, and then the instance goes without a key.
        let value = |slot: usize| Some(self.values[slot] as u64).filter(|&it| it < radix);
        let digit = |key: u64, &slot: &usize| key.checked_mul(radix)?.checked_add(value(slot)?);
        Some((std::ptr::from_ref(node), node.free.iter().try_fold(0, digit)?))
    }

    fn gate(
        &mut self,
        all: bool,
        count: usize,
        mut operand: impl FnMut(&mut Self, usize) -> Option<Wire>,
    ) -> Option<Wire> {
        self.gates += 1;
        if self.gates.is_multiple_of(GATES_PER_LOOK) && self.cancel.is_stopped() {
            return None;
        }
        let base = self.stack.len();
        for index in 0..count {
            let wire = operand(self, index)?.signed(all);
            self.stack.push(wire);
            if wire == Wire::FALSE {
                break;
            }
        }
        (work::GROUND_OPERAND * (self.stack.len() - base)).spend();
        let wire = self.circuit.and(&mut self.stack[base..]);
        self.stack.truncate(base);
        Some(wire.signed(all))
    }
}
