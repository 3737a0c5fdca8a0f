//! Gives definitions their names back. The system has them unfolded, so this finds the instances of each body.

use itertools::Itertools;
use pyv_logic::{Signature, Sort, Term, Var};

use crate::program::{Program, SymbolId};
use crate::translate::{Evaluator, States, Translation, World, distinct, renumbered};

/// The subterms that unfolding one definition may build. A larger one stays unfolded.
const FUEL: usize = 20_000;

/// A defined relation.
pub struct Definition {
    pub id: SymbolId,
    /// Their ids are their positions.
    pub parameters: Vec<Var>,
    /// In the system's symbols alone.
    pub body: Term,
}

/// In the order of their declarations, each as the first world that unfolds it reads it.
pub fn definitions(program: &Program, translation: &Translation) -> Vec<Definition> {
    let symbols = &program.vocabulary.symbols;
    let unfold = |id: SymbolId, world: &World| {
        let (mut fuel, empty) = (FUEL, Default::default());
        let mut evaluator = Evaluator::new(program, &program.vocabulary, &translation.layout, world, &mut fuel);
        let parameters = symbols[id].parameters.iter().map(|it| evaluator.fresh(&it.name, it.sort)).collect_vec();
        let arguments = parameters.iter().cloned().map(Term::Var).collect();
        let body = evaluator.apply(id, arguments, States { now: &empty, old: &empty }).ok()?;
        Some(Definition { id, body: renumbered(&parameters, &body), parameters: distinct(&parameters) })
    };
    let relations = program.definitions.keys().copied().filter(|&it| symbols[it].result == Sort::Bool);
    let worlds = |id: SymbolId| translation.worlds.iter().filter(move |it| it.unfolded.contains(&id));
    let in_order = relations.sorted_by_key(|&it| symbols[it].origin.order);
    in_order.filter_map(|id| worlds(id).find_map(|world| unfold(id, world))).collect()
}

/// The term with each instance of a body replaced by a use of the definition. The definitions are the symbols of
/// `signature` from `first_symbol` on. The later ones are tried first, since they may be made of the earlier.
pub fn refold(term: &Term, definitions: &[Definition], first_symbol: usize, signature: &Signature) -> Term {
    let mut term = term.clone();
    for (index, definition) in definitions.iter().enumerate().rev().filter(|it| !is_literal(&it.1.body)) {
        let used = |instance: &Term| {
            let arguments = Matcher::arguments(definition, instance, signature)?;
            Some(Term::app(first_symbol + index, 0, arguments))
        };
        term = match (&definition.body, &term) {
            (Term::And(pattern), Term::And(parts)) => Term::and(replace_runs(parts, pattern.len(), Term::And, used)),
            (Term::Or(pattern), Term::Or(parts)) => Term::or(replace_runs(parts, pattern.len(), Term::Or, used)),
            _ => used(&term).unwrap_or(term),
        };
    }
    term.map_children(|child| refold(child, definitions, first_symbol, signature))
}

/// Such a body would be found where the model never used its definition.
fn is_literal(term: &Term) -> bool {
    match term {
        Term::Not(inner) => is_literal(inner),
        _ => !term.has_quantifier() && !matches!(term, Term::And(_) | Term::Or(_) | Term::Implies(..) | Term::Ite(..)),
    }
}

/// A conjunction or disjunction is flattened into the one around it, so its instance is a run of operands.
fn replace_runs(
    mut parts: &[Term],
    length: usize,
    connect: fn(Vec<Term>) -> Term,
    used: impl Fn(&Term) -> Option<Term>,
) -> Vec<Term> {
    let mut replaced = Vec::new();
    while let Some(first) = parts.first() {
        let found = parts.get(..length).and_then(|run| used(&connect(run.to_vec())));
        parts = &parts[if found.is_some() { length } else { 1 }..];
        replaced.push(found.unwrap_or_else(|| first.clone()));
    }
    replaced
}

/// First-order matching, up to the names of bound variables.
struct Matcher<'a> {
    signature: &'a Signature,
    arguments: Vec<Option<&'a Term>>,
    /// The ids that the binders so far give to one variable, in the body and in the instance.
    bound: Vec<(u32, u32)>,
}

impl<'a> Matcher<'a> {
    fn arguments(definition: &Definition, instance: &'a Term, signature: &'a Signature) -> Option<Vec<Term>> {
        let mut it = Self { signature, arguments: vec![None; definition.parameters.len()], bound: Vec::new() };
        it.matches(&definition.body, instance).then(|| it.arguments.iter().map(|it| it.cloned()).collect())?
    }

    fn matches(&mut self, pattern: &Term, term: &'a Term) -> bool {
        match (pattern, term) {
            (Term::Var(parameter), _) if (parameter.id as usize) < self.arguments.len() => {
                term.sort(self.signature) == parameter.sort
                    && !term.reads_next_state()
                    && !self.bound.iter().any(|it| term.has_free(it.1))
                    && *self.arguments[parameter.id as usize].get_or_insert(term) == term
            }
            (Term::Var(ours), Term::Var(theirs)) => {
                self.bound.iter().rfind(|it| it.1 == theirs.id).is_some_and(|it| it.0 == ours.id)
            }
            (Term::Quantified(quantifier, ours, pattern), Term::Quantified(same, theirs, body)) => {
                if quantifier != same || !ours.iter().map(|it| it.sort).eq(theirs.iter().map(|it| it.sort)) {
                    return false;
                }
                self.bound.extend(ours.iter().zip(theirs).map(|(ours, theirs)| (ours.id, theirs.id)));
                let is_match = self.matches(pattern, body);
                self.bound.truncate(self.bound.len() - ours.len());
                is_match
            }
            _ => {
                let top = |term: &Term| term.map_children(|_| Term::Bool(true));
                top(pattern) == top(term) && pattern.children().zip(term.children()).all(|(a, b)| self.matches(a, b))
            }
        }
    }
}
