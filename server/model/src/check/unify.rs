//! Sort inference by unification. Each solution remembers the place that forced it.

use pyv_logic::Sort;
use pyv_syntax::Span;

use crate::resolved::Local;

#[derive(Clone, Copy, Debug)]
pub(super) enum Type {
    /// No constraint.
    Any,
    /// Hidden by an error. It agrees with everything, so that one mistake gives one message.
    Poisoned,
    Known(Sort, Option<Reason>),
    Of(Local),
}

pub(super) const BOOL: Type = Type::Known(Sort::Bool, None);
pub(super) const INT: Type = Type::Known(Sort::Int, None);

/// The place that a sort comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    /// A declaration of the name at this place gives it the sort.
    Declared(Span),
    /// The global with this index takes it as an argument.
    Argument(usize),
    /// The expression at this place has it, or was required to.
    Used(Span),
}

impl Type {
    pub fn known(sort: Option<Sort>, reason: Reason) -> Self {
        sort.map_or(Self::Poisoned, |sort| Self::Known(sort, Some(reason)))
    }
}

/// The expected sort and the actual one.
pub(super) struct Clash(pub [(Sort, Option<Reason>); 2]);

/// For each local: `Any` if it is open, or else its solution or another local with the same sort.
#[derive(Default)]
pub(super) struct Unifier {
    types: Vec<Type>,
}

impl Unifier {
    pub fn add(&mut self, initial: Type) {
        self.types.push(initial);
    }

    /// A solution, or the local that stands for all those with the same open sort.
    pub fn resolve(&mut self, start: Type) -> Type {
        let Type::Of(mut local) = start else {
            return start;
        };
        while let Type::Of(parent) = self.types[local] {
            // Halving the path keeps long chains of equalities cheap.
            if let grandparent @ Type::Of(_) = self.types[parent] {
                self.types[local] = grandparent;
            }
            local = parent;
        }
        if matches!(self.types[local], Type::Any) { Type::Of(local) } else { self.types[local] }
    }

    pub fn sort(&mut self, local: Local) -> Option<Sort> {
        match self.resolve(Type::Of(local)) {
            Type::Known(sort, _) => Some(sort),
            _ => None,
        }
    }

    /// Makes the expression at `place`, of type `actual`, have the type `expected`.
    pub fn unify(&mut self, expected: Type, actual: Type, place: Span) -> Result<(), Clash> {
        match (self.resolve(expected), self.resolve(actual)) {
            (Type::Known(a, why_a), Type::Known(b, why_b)) if a != b => return Err(Clash([(a, why_a), (b, why_b)])),
            (Type::Any, _) | (_, Type::Any) => {}
            (Type::Of(a), Type::Of(b)) if a == b => {}
            (Type::Known(sort, _), Type::Of(open)) | (Type::Of(open), Type::Known(sort, _)) => {
                self.types[open] = Type::Known(sort, Some(Reason::Used(place)));
            }
            (other, Type::Of(open)) | (Type::Of(open), other) => self.types[open] = other,
            _ => {}
        }
        Ok(())
    }
}
