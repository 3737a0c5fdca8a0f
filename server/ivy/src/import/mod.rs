//! An Ivy model as a mypyvy model with the same transition system, names and comments.

mod comments;
mod definitions;
mod names;

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Mutability, Quantifier, Signature, Sort, Symbol, Term, Var, print};
use pyv_model::Model;
use pyv_syntax::Span;

use self::comments::Line;
use self::definitions::{Definition, definitions, refold};
use self::names::{Names, with_parameters};
use crate::Ivy;
use crate::program::Program;
use crate::translate::Translation;

/// The order of the declarations that come from one of Ivy's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Sort,
    Symbol,
    Axiom,
    Init,
    Transition,
    Claim,
}

struct Importer<'a> {
    model: &'a Model,
    translation: &'a Translation,
    names: Names,
    /// The model's, with mypyvy's names, and then a symbol for each definition.
    signature: Signature,
    definitions: Vec<Definition>,
    /// Each with its position among Ivy's declarations.
    declarations: Vec<(usize, Kind, Vec<Line>)>,
}

pub fn import(text: &str, comments: &[Span], first_declaration: usize, ivy: &Ivy) -> String {
    let &Ivy { model, program, translation, .. } = ivy;
    let (mut signature, mut names, mut sort_names) =
        (model.system.signature.clone(), Names::default(), Names::default());
    signature.sorts.iter_mut().for_each(|it| it.name = sort_names.take(&it.name, "sort"));
    signature.symbols.iter_mut().for_each(|it| it.name = names.take(&it.name, "symbol"));
    let mut importer =
        Importer { model, translation, names, signature, definitions: Vec::new(), declarations: Vec::new() };
    importer.vocabulary();
    definitions(program, translation).into_iter().for_each(|it| importer.define(program, it));
    importer.formulas();
    let transitions = model.system.transitions.iter().enumerate().map(|(index, it)| {
        let suffix = if model.roles.failing_transitions.contains(&index) { "_fails" } else { "" };
        importer.names.take(&format!("{}{suffix}", it.name), "action")
    });
    transitions.collect_vec().into_iter().enumerate().for_each(|(index, name)| importer.transition(index, &name));

    importer.declarations.sort_by_key(|it| (it.0, it.1));
    let (mut lines, mut previous) = (Vec::new(), Kind::Sort);
    for (_, kind, mut own) in importer.declarations {
        own[0].is_set_off = kind.max(previous) >= Kind::Transition && (kind, previous) != (Kind::Claim, Kind::Claim);
        previous = kind;
        lines.extend(own);
    }
    comments::weave(text, comments, first_declaration, &lines)
}

fn line(text: String, source: Span) -> Line {
    Line { text, source, is_set_off: false }
}

impl Importer<'_> {
    fn add(&mut self, order: usize, kind: Kind, text: String, source: Span) {
        self.declarations.push((order, kind, vec![line(text, source)]));
    }

    fn vocabulary(&mut self) {
        let layout = &self.translation.layout;
        for (sort, origin) in self.signature.sorts.clone().iter().zip(&layout.sort_origins) {
            // Without its `@printed_by`, since the reference tool would look for that in a file of the user's.
            self.add(origin.order, Kind::Sort, format!("sort {}", sort.name), origin.place.span);
        }
        for (symbol, origin) in self.signature.symbols.clone().iter().zip(&layout.symbol_origins) {
            self.add(origin.order, Kind::Symbol, self.symbol(symbol), origin.place.span);
        }
    }

    fn symbol(&self, symbol: &Symbol) -> String {
        let mutability = if symbol.mutability == Mutability::Immutable { "immutable" } else { "mutable" };
        let arguments = symbol.arguments.iter().map(|&it| &self.signature.sorts[it].name).join(", ");
        let (name, result) = (&symbol.name, self.signature.sort_name(symbol.result));
        let declaration = match (symbol.result, arguments.is_empty()) {
            (Sort::Bool, true) => format!("relation {name}"),
            (Sort::Bool, false) => format!("relation {name}({arguments})"),
            (_, true) => format!("constant {name}: {result}"),
            (_, false) => format!("function {name}({arguments}): {result}"),
        };
        format!("{mutability} {declaration}{}", symbol.annotations.iter().map(|it| format!(" @{}", it.name)).join(""))
    }

    fn define(&mut self, program: &Program, definition: Definition) {
        let declared = &program.vocabulary.symbols[definition.id];
        let name = self.names.take(&declared.name, "definition");
        let (parameters, head) = self.parameters(&definition.parameters);
        // Beside parameters, an implicit `forall` would be easy to misread.
        let body = with_parameters(&definition.body, &parameters);
        let body = if matches!(body, Term::Quantified(Quantifier::Forall, ..)) {
            self.operand(&body)
        } else {
            self.formula(&body)
        };
        let (mutability, states) = match definition.body.mentions_mutable(&self.signature) {
            true => (Mutability::Mutable, ""),
            false => (Mutability::Immutable, "zerostate "),
        };
        let text = format!("{states}definition {name}({head}) = {body}");
        self.add(declared.origin.order, Kind::Symbol, text, declared.origin.place.span);
        let (arguments, annotations) = Default::default();
        self.signature.symbols.push(Symbol { name, arguments, result: Sort::Bool, mutability, annotations });
        self.definitions.push(definition);
    }

    /// With the definitions so far.
    fn refolded(&self, formula: &Term) -> Term {
        refold(formula, &self.definitions, self.model.system.signature.symbols.len(), &self.signature)
    }

    fn formula(&self, formula: &Term) -> String {
        print(&self.signature, &self.refolded(formula))
    }

    /// Under names that nothing else has, and their declaration.
    fn parameters(&self, parameters: &[Var]) -> (Vec<Var>, String) {
        let mut names = self.names.clone();
        let renamed = parameters.iter().map(|it| {
            // In capitals, it would look like an implicit variable.
            let name =
                if it.name.starts_with(char::is_uppercase) { it.name.to_lowercase() } else { it.name.to_string() };
            Var { name: names.take(&name, "value").into(), ..it.clone() }
        });
        let renamed = renamed.collect_vec();
        let declared =
            renamed.iter().map(|it| format!("{}: {}", it.name, self.signature.sort_name(it.sort))).join(", ");
        (renamed, declared)
    }

    /// mypyvy has `init` and `safety` only for what mentions the state.
    fn formulas(&mut self) {
        let (Model { system, places, .. }, orders) = (self.model, &self.translation.orders);
        for ((formula, place), &order) in system.axioms.iter().zip(&places.axioms).zip(&orders.axioms) {
            self.add(order, Kind::Axiom, format!("axiom {}", self.formula(formula)), place.span);
        }
        for ((formula, place), &order) in system.inits.iter().zip(&places.inits).zip(&orders.inits) {
            let keyword = if formula.mentions_mutable(&self.signature) { "init" } else { "axiom" };
            self.add(order, Kind::Init, format!("{keyword} {}", self.formula(formula)), place.span);
        }
        // The `safety` declarations of a file share their implicit variables.
        let mut implicit: BTreeMap<&str, Sort> = BTreeMap::new();
        for ((claim, place), &order) in system.claims.iter().zip(&places.claims).zip(&orders.claims) {
            let outer =
                if let Term::Quantified(Quantifier::Forall, vars, _) = &claim.formula { &vars[..] } else { &[] };
            let clashes = outer.iter().filter(|it| *implicit.entry(&it.name).or_insert(it.sort) != it.sort).count() > 0;
            let text = if clashes { self.operand(&claim.formula) } else { self.formula(&claim.formula) };
            let keyword = if claim.formula.mentions_mutable(&self.signature) { "safety" } else { "theorem" };
            let label =
                claim.name.as_ref().map(|it| format!("[{}] ", self.names.take(it, "invariant"))).unwrap_or_default();
            self.add(order, Kind::Claim, format!("{keyword} {label}{text}"), place.span);
        }
    }

    fn transition(&mut self, index: usize, name: &str) {
        let (transition, head) = (&self.model.system.transitions[index], self.model.places.transitions[index].head);
        let (parameters, declared) = self.parameters(&transition.parameters);
        let mut clauses = self.translation.clauses[index].clone();
        // What `modifies` lists must be mentioned in the next state, even if it may become anything.
        let is_new =
            |symbol: usize, it: &Term| matches!(it, Term::App { symbol: found, state: 1, .. } if *found == symbol);
        let free = transition.modifies.iter().filter(|&&symbol| !transition.body.contains(&|it| is_new(symbol, it)));
        clauses.extend(free.map(|&symbol| (head, self.next_equals(symbol, 1))));
        // The reference tool fails on a transition without `modifies`, so one that changes nothing keeps a symbol.
        let kept = transition.modifies.is_empty().then(|| self.simplest_mutable()).flatten();
        clauses.extend(kept.map(|symbol| (head, self.next_equals(symbol, 0))));
        if clauses.is_empty() {
            clauses.push((head, Term::Bool(true)));
        }

        let modifies = transition.modifies.iter().chain(&kept).map(|&it| &self.signature.symbols[it].name).join(", ");
        let mut lines =
            vec![line(format!("transition {name}({declared}){}", if modifies.is_empty() { " =" } else { "" }), head)];
        lines.extend((!modifies.is_empty()).then(|| line(format!("  modifies {modifies}"), head)));
        let operand = |clause: &Term| self.operand(&with_parameters(clause, &parameters));
        lines.extend(clauses.iter().map(|(span, clause)| line(format!("  & {}", operand(clause)), *span)));
        let order =
            self.below(self.translation.orders.transitions[index], transition.body.symbols().into_iter().chain(kept));
        self.declarations.push((order, Kind::Transition, lines));
    }

    /// As the only operand of `&`, a formula gets the parentheses and the binders that it needs among others.
    fn operand(&self, formula: &Term) -> String {
        print(&self.signature, &Term::And(vec![self.refolded(formula)]))
    }

    /// A position no earlier than `order`, and than the declarations of these symbols.
    fn below(&self, order: usize, symbols: impl Iterator<Item = usize>) -> usize {
        symbols.map(|it| self.translation.layout.symbol_origins[it].order).fold(order, usize::max)
    }

    fn simplest_mutable(&self) -> Option<usize> {
        let symbols = &self.model.system.signature.symbols;
        let mutable = symbols.iter().positions(|it| it.mutability == Mutability::Mutable);
        mutable.min_by_key(|&it| symbols[it].arguments.len())
    }

    /// `x' = x` for state 0, and `x' = x'` for state 1.
    fn next_equals(&self, symbol: usize, state: usize) -> Term {
        // The ids count down, clear of those of the parameters.
        let variable = |(&sort, number): (&usize, u32)| Var {
            id: u32::MAX - number,
            sort: Sort::Named(sort),
            name: format!("X{number}").into(),
        };
        let variables = self.signature.symbols[symbol].arguments.iter().zip(1..).map(variable).collect_vec();
        let [new, other] =
            [1, state].map(|it| Term::app(symbol, it, variables.iter().cloned().map(Term::Var).collect()));
        Term::forall(variables, new.equals(other))
    }
}
