//! Boolean circuits of and-gates, in which equal gates are shared.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

/// The output of a gate, perhaps negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self::TRUE.signed(value)
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn signed(self, positive: bool) -> Self {
        Self(self.0 ^ u32::from(!positive))
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.signed(false)
    }
}

/// Gate 0 is the constant. Any other gate with no operands is an input. Operands come before their gate.
pub(crate) struct Circuit {
    gates: Vec<Option<Arc<[Wire]>>>,
    shared: FxHashMap<Arc<[Wire]>, Wire>,
    sealed: FxHashSet<usize>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: vec![None], shared: FxHashMap::default(), sealed: FxHashSet::default() }
    }
}

impl Circuit {
    pub fn gates(&self) -> usize {
        self.gates.len()
    }

    pub fn operands(&self, gate: usize) -> Option<&Arc<[Wire]>> {
        self.gates[gate].as_ref()
    }

    /// Marks the gate as the result of arithmetic, whose inner gates mean nothing by themselves.
    pub fn seal(&mut self, wire: Wire) {
        self.sealed.insert(wire.gate());
    }

    /// Its operands, unless it is sealed.
    pub fn parts(&self, gate: usize) -> Option<&Arc<[Wire]>> {
        self.operands(gate).filter(|_| !self.sealed.contains(&gate))
    }

    pub fn input(&mut self) -> Wire {
        self.gates.push(None);
        Wire((self.gates.len() as u32 - 1) << 1)
    }

    pub fn and(&mut self, operands: &mut [Wire]) -> Wire {
        operands.sort_unstable();
        let mut kept = 0;
        let mut last = Wire::TRUE;
        for index in 0..operands.len() {
            let wire = operands[index];
            if wire == !last {
                return Wire::FALSE;
            }
            if wire != last {
                (operands[kept], last) = (wire, wire);
                kept += 1;
            }
        }
        if kept < 2 {
            return last;
        }
        if let Some(&wire) = self.shared.get(&operands[..kept]) {
            return wire;
        }
        let (wire, operands) = (self.input(), Arc::<[Wire]>::from(&operands[..kept]));
        self.gates[wire.gate()] = Some(operands.clone());
        self.shared.insert(operands, wire);
        wire
    }

    pub fn or(&mut self, operands: &mut [Wire]) -> Wire {
        operands.iter_mut().for_each(|wire| *wire = !*wire);
        !self.and(operands)
    }

    pub fn iff(&mut self, left: Wire, right: Wire) -> Wire {
        let mut directions = [self.or(&mut [!left, right]), self.or(&mut [left, !right])];
        self.and(&mut directions)
    }
}
