//! Circuits as clauses. Only the direction that is used gets encoded (Plaisted and Greenbaum).

use crate::circuit::{Circuit, Wire};
use crate::{Lit, Sat};

pub(crate) struct Encoder {
    pub circuit: Circuit,
    pub sat: Sat,
    /// For each gate, its variable, and whether that implies the gate, and is implied by it.
    gates: Vec<Option<(Lit, [bool; 2])>>,
}

impl Default for Encoder {
    fn default() -> Self {
        let mut sat = Sat::default();
        let truth = sat.fresh();
        sat.add(&[truth]);
        Self { circuit: Circuit::default(), sat, gates: vec![Some((truth, [true; 2]))] }
    }
}

impl Encoder {
    /// An input that is false unless something needs it true.
    pub fn input(&mut self) -> Wire {
        let wire = self.circuit.input();
        self.gates.resize(self.circuit.gates(), None);
        self.gates[wire.gate()] = Some((self.sat.fresh_reluctant(), [true; 2]));
        wire
    }

    /// The literal of an input or a constant.
    pub fn input_lit(&self, wire: Wire) -> Lit {
        let (lit, _) = self.gates[wire.gate()].expect("inputs are encoded when they are made");
        if wire.is_positive() { lit } else { !lit }
    }

    /// A literal that implies `wire`.
    pub fn lit(&mut self, wire: Wire) -> Lit {
        self.gates.resize(self.circuit.gates(), None);
        let (variable, done) = self.gates[wire.gate()].get_or_insert_with(|| {
            // The solver tries false first, which should mean that the gate is not relied on.
            let fresh = self.sat.fresh();
            (if wire.is_positive() { fresh } else { !fresh }, [false; 2])
        });
        let lit = if wire.is_positive() { *variable } else { !*variable };
        if !std::mem::replace(&mut done[usize::from(wire.is_positive())], true) {
            self.require(&mut vec![!lit], wire);
        }
        lit
    }

    /// Adds clauses that say: one of `unless` is true, or else `wire` is.
    pub fn require(&mut self, unless: &mut Vec<Lit>, wire: Wire) {
        let base = unless.len();
        match self.circuit.operands(wire.gate()).cloned() {
            Some(operands) if wire.is_positive() => {
                return operands.iter().for_each(|&operand| self.require(unless, operand));
            }
            Some(operands) => operands.iter().for_each(|&operand| unless.push(self.lit(!operand))),
            None => unless.push(self.input_lit(wire)),
        }
        self.sat.add(unless);
        unless.truncate(base);
    }
}
