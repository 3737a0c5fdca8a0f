//! The author's own words as atoms: a ghost relation for each definition, which always has its value.

use pyv_logic::{Definition, Mutability, Sort, Symbol, SymbolId, System, Term, Trace};

use crate::{MaybeSpurious, Transformation};

/// Its first symbols are the model's, and then come the definitions, under their own names.
pub struct GhostRelations {
    system: System,
    /// The number of the model's own symbols.
    own: usize,
    definitions: Vec<Definition>,
}

impl GhostRelations {
    /// Every parameter must have a named sort.
    pub fn new(model: &System, definitions: &[Definition]) -> Self {
        let mut system = model.clone();
        for Definition { name, parameters, body } in definitions {
            let (ghost, reads) = (system.signature.symbols.len(), body.symbols());
            let mutability = reads.iter().map(|&it| model.signature.symbols[it].mutability).max();
            let mutability = mutability.unwrap_or(Mutability::Immutable);
            let sorts =
                parameters.iter().filter_map(|it| if let Sort::Named(sort) = it.sort { Some(sort) } else { None });
            let (name, arguments) = (name.clone(), sorts.collect());
            system.signature.symbols.push(Symbol {
                name,
                arguments,
                result: Sort::Bool,
                mutability,
                annotations: Vec::new(),
            });

            let call = Term::app(ghost, 0, parameters.iter().cloned().map(Term::Var).collect());
            let constraints =
                if mutability == Mutability::Immutable { &mut system.axioms } else { &mut system.derived };
            constraints.push(Term::forall(parameters.clone(), call.equals(body.clone())));
            // It is framed like any other, so that only the transitions that bear on it pay for it.
            let is_read = |symbol: &SymbolId| mutability == Mutability::Mutable && reads.contains(symbol);
            for transition in system.transitions.iter_mut().filter(|it| it.modifies.iter().any(is_read)) {
                transition.modifies.push(ghost);
            }
        }
        Self { system, own: model.signature.symbols.len(), definitions: definitions.to_vec() }
    }

    /// Each ghost, with what it stands for.
    pub fn ghosts(&self) -> impl Iterator<Item = (SymbolId, &Definition)> {
        (self.own..).zip(&self.definitions)
    }

    /// The same formula with no ghost.
    pub fn write_out(&self, formula: &Term) -> Term {
        match formula.map_children(|child| self.write_out(child)) {
            Term::App { symbol, arguments, .. } if symbol >= self.own => {
                let Definition { parameters, body, .. } = &self.definitions[symbol - self.own];
                body.substitute(&parameters.iter().map(|it| it.id).zip(arguments).collect::<Vec<_>>())
            }
            other => other,
        }
    }
}

impl Transformation for GhostRelations {
    fn system(&self) -> &System {
        &self.system
    }

    fn translate_formula(&self, formula: &Term) -> Option<Term> {
        Some(formula.clone())
    }

    /// The definitions stay, to be printed by name.
    fn restore_formula(&self, formula: &Term) -> Term {
        formula.clone()
    }

    fn doubt(&self) -> Option<MaybeSpurious> {
        None
    }

    fn restore_trace(&self, mut trace: Trace) -> Trace {
        trace.states.iter_mut().for_each(|state| state.tables.truncate(self.own));
        trace
    }

    fn restore_transition(&self, transition: usize) -> usize {
        transition
    }
}
