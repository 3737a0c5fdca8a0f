//! Miniscoping. Sorts are not empty, so a quantifier may skip any part that does not mention its variable.

use crate::{Quantifier, Term, Var};

/// Pushes each quantifier of a formula in negation normal form as far in as it goes. Each then binds one variable.
pub fn miniscope(formula: &Term) -> Term {
    Scoped::new(formula).into_term()
}

/// A formula that knows its free variables.
struct Scoped {
    shape: Shape,
    /// By id, sorted.
    free: Vec<u32>,
}

enum Shape {
    /// A literal, or an equivalence, which no quantifier can enter.
    Opaque(Term),
    /// A conjunction if `all`, else a disjunction.
    Junction {
        all: bool,
        parts: Vec<Scoped>,
    },
    Quantified(Quantifier, Var, Box<Scoped>),
}

impl Scoped {
    fn new(formula: &Term) -> Self {
        match formula {
            Term::And(parts) => Self::junction(true, parts.iter().map(Self::new)),
            Term::Or(parts) => Self::junction(false, parts.iter().map(Self::new)),
            Term::Quantified(quantifier, vars, body) => Self::new(body).bind_all(*quantifier, vars.iter().collect()),
            _ => {
                let mut free = Vec::new();
                if let Term::Var(var) = formula {
                    free.push(var.id);
                }
                let opaque = formula.map_children(|child| {
                    let child = Self::new(child);
                    free.extend(&child.free);
                    child.into_term()
                });
                Self::with(Shape::Opaque(opaque), free)
            }
        }
    }

    fn with(shape: Shape, mut free: Vec<u32>) -> Self {
        free.sort_unstable();
        free.dedup();
        Self { shape, free }
    }

    fn junction(all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.shape {
                Shape::Junction { all: inner, parts } if inner == all => flat.extend(parts),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 {
            return flat.remove(0);
        }
        let free = flat.iter().flat_map(|part| &part.free).copied().collect();
        Self::with(Shape::Junction { all, parts: flat }, free)
    }

    fn mentions(&self, id: u32) -> bool {
        self.free.binary_search(&id).is_ok()
    }

    /// Binds first the variable that shares parts with the fewest others, which keeps scopes narrow.
    fn bind_all(mut self, quantifier: Quantifier, mut vars: Vec<&Var>) -> Self {
        while let Some(best) = (0..vars.len()).rev().min_by_key(|&index| self.neighbours(vars[index].id)) {
            self = self.bind(quantifier, vars.remove(best));
        }
        self
    }

    fn neighbours(&self, id: u32) -> usize {
        let Shape::Junction { parts, .. } = &self.shape else {
            return 0;
        };
        let mut near: Vec<u32> = parts.iter().filter(|it| it.mentions(id)).flat_map(|it| &it.free).copied().collect();
        near.sort_unstable();
        near.dedup();
        near.len()
    }

    fn bind(self, quantifier: Quantifier, var: &Var) -> Self {
        if !self.mentions(var.id) {
            return self;
        }
        match self.shape {
            Shape::Junction { all, parts } if all == (quantifier == Quantifier::Forall) => {
                Self::junction(all, parts.into_iter().map(|part| part.bind(quantifier, var)))
            }
            Shape::Junction { all, parts } => {
                let (mut inside, mut outside): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.mentions(var.id));
                outside.push(match inside.len() {
                    1 => inside.remove(0).bind(quantifier, var),
                    _ => Self::junction(all, inside).under(quantifier, var),
                });
                Self::junction(all, outside)
            }
            _ => self.under(quantifier, var),
        }
    }

    fn under(self, quantifier: Quantifier, var: &Var) -> Self {
        let free = self.free.iter().copied().filter(|&id| id != var.id).collect();
        Self { shape: Shape::Quantified(quantifier, var.clone(), Box::new(self)), free }
    }

    fn into_term(self) -> Term {
        match self.shape {
            Shape::Opaque(term) => term,
            Shape::Junction { all: true, parts } => Term::and(parts.into_iter().map(Self::into_term)),
            Shape::Junction { all: false, parts } => Term::or(parts.into_iter().map(Self::into_term)),
            Shape::Quantified(quantifier, var, body) => Term::quantified(quantifier, vec![var], body.into_term()),
        }
    }
}
