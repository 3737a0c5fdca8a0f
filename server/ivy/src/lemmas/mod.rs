//! Lemmas as Ivy text: printing them, adding them to the model, and reading them back.
//!
//! A lemma is a formula with full names. If it belongs to an isolate other than `this`, a comment says which:
//! `app.ready(N) -> app.sent(N)  # in app`.

mod fragment;
mod insert;
mod print;

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_check::{FrontEnd, claim_label};
use pyv_logic::{Definition, Signature, Sort, Term};
use pyv_model::Model;
use pyv_syntax::{Span, TextEdit, apply_edits};

pub use self::fragment::fragment_warning;
pub use self::print::print;
use crate::expand::tree::ROOT;
use crate::program::{Program, Vocabulary};
use crate::syntax::ast::{Declaration, DeclarationKind};
use crate::translate::simplify::{and, guarded, rewrite};
use crate::translate::{Evaluator, States, Translation, World};
use crate::{Includes, analyze, elaborate, syntax};

const SCOPE_MARK: &str = "  # in ";
/// A definition or a lemma with more subterms than this would cost more to keep track of than it could save.
const MOST_SUBTERMS: usize = 2000;
const MOST_SUBTERMS_OF_LEMMA: usize = 100_000;

/// The front end for an Ivy model without errors.
#[derive(Clone, Copy)]
pub struct Ivy<'a> {
    pub(crate) text: &'a str,
    pub(crate) includes: &'a Includes,
    pub(crate) program: &'a Program,
    pub(crate) translation: &'a Translation,
    pub(crate) model: &'a Model,
}

impl Ivy<'_> {
    /// The edits that declare each lemma as an invariant, in the order of the text.
    pub fn insert_lemmas(&self, lemmas: &[String]) -> Vec<TextEdit> {
        self.insertions(lemmas).into_iter().map(|it| it.0).collect()
    }

    /// Each edit, with the lemmas that it declares.
    fn insertions(&self, lemmas: &[String]) -> Vec<(TextEdit, Vec<usize>)> {
        let parts = lemmas.iter().map(|it| split(it)).collect_vec();
        let edit = |world: &World| {
            let own = parts.iter().positions(|it| it.1.contains(&world.name.as_str())).collect_vec();
            let formulas = own.iter().map(|&it| parts[it].0).collect_vec();
            Some((insert::insertion(self.text, world.home.as_ref().filter(|_| !own.is_empty())?, &formulas), own))
        };
        self.translation.worlds.iter().filter_map(edit).sorted_by_key(|it| it.0.span).collect()
    }

    fn evaluator<'a>(&'a self, vocabulary: &'a Vocabulary, world: &'a World, fuel: &'a mut usize) -> Evaluator<'a> {
        Evaluator::new(self.program, vocabulary, &self.translation.layout, world, fuel)
    }

    /// What a formula of the system says in one world while no guarantee has failed, unless that world cannot say it.
    fn in_world(&self, index: usize, formula: &Term) -> Option<Term> {
        let Translation { layout, worlds, failure_flags, .. } = self.translation;
        let world = &worlds[index];
        let restricted = rewrite(formula, &mut |it| match it {
            Term::App { symbol, .. } if layout.flags.contains(&symbol) => Term::Bool(layout.flags[index] == symbol),
            Term::App { symbol, .. } if failure_flags.contains(&symbol) => Term::Bool(false),
            other => other,
        });
        let symbols = &self.program.vocabulary.symbols;
        let values = self.program.vocabulary.types.iter().flat_map(|it| &it.values);
        let own: BTreeSet<usize> =
            world.symbols.iter().chain(values).filter_map(|&it| layout.symbol(world, it, symbols[it].result)).collect();
        let is_sayable = world.home.is_some() && (worlds.len() == 1 || restricted.symbols().is_subset(&own));
        (is_sayable && restricted != Term::Bool(true)).then_some(restricted)
    }
}

/// The formula, and the isolates that it is for.
fn split(lemma: &str) -> (&str, Vec<&str>) {
    match lemma.split_once(SCOPE_MARK) {
        Some((formula, isolates)) => (formula.trim(), isolates.split(',').map(str::trim).collect()),
        None => (lemma.trim(), vec![ROOT]),
    }
}

impl FrontEnd for Ivy<'_> {
    fn reserved_names(&self) -> &BTreeSet<String> {
        // Only variables start with a capital.
        const NONE: &BTreeSet<String> = &BTreeSet::new();
        NONE
    }

    fn definitions(&self) -> Vec<Definition> {
        let ([world], vocabulary) = (&self.translation.worlds[..], &self.program.vocabulary) else { return Vec::new() };
        let definition = |&id: &usize| {
            let (symbol, mut fuel) = (&vocabulary.symbols[id], MOST_SUBTERMS);
            let mut evaluator = self.evaluator(vocabulary, world, &mut fuel);
            let parameters = evaluator.parameters(id);
            let arguments = parameters.iter().cloned().map(Term::Var).collect();
            let body =
                evaluator.apply(id, arguments, States { now: &Default::default(), old: &Default::default() }).ok()?;
            (symbol.result == Sort::Bool).then(|| Definition { name: symbol.name.clone(), parameters, body })
        };
        world.unfolded.iter().filter_map(definition).collect()
    }

    fn print(&self, signature: &Signature, lemma: &Term) -> String {
        let worlds = &self.translation.worlds;
        let mut versions = (0..worlds.len()).filter_map(|index| Some((&worlds[index], self.in_world(index, lemma)?)));
        let nothing = || Some((worlds.iter().find(|it| it.home.is_some())?, Term::Bool(true)));
        let Some((first, formula)) = versions.next().or_else(nothing) else { return "true".to_owned() };
        let others = versions.filter(|it| it.1 == formula).map(|it| it.0);
        let isolates = std::iter::once(first).chain(others).map(|it| &it.name).join(", ");
        let integer = first.theories.keys().next().map_or("int", |&it| &self.program.vocabulary.types[it].name);
        let text = print(signature, integer, &formula);
        if isolates == ROOT { text } else { format!("{text}{SCOPE_MARK}{isolates}") }
    }

    fn parse(&self, lemma: &str) -> Option<Term> {
        let (formula, isolates) = split(lemma);
        let file = syntax::parse(&format!("#lang ivy\ninvariant {formula}"), 0, None);
        let [Declaration { kind: DeclarationKind::Formula { label: None, body, .. }, .. }] = &file.declarations[..]
        else {
            return None;
        };
        file.diagnostics.iter().all(|it| !it.is_error()).then_some(())?;
        let (program, worlds) = (self.program, &self.translation.worlds);
        let mut vocabulary = program.vocabulary.clone();
        let formula = elaborate::formula(body, &program.tree, &mut vocabulary, &program.actions)?;
        let in_isolate = |name: &&str| {
            let (index, world) = worlds.iter().find_position(|it| it.name == *name && it.home.is_some())?;
            let term = self.evaluator(&vocabulary, world, &mut { MOST_SUBTERMS_OF_LEMMA }).formula(&formula).ok()?;
            Some(guarded(self.translation.layout.is_in(&[index]), term))
        };
        let parts: Vec<Term> = isolates.iter().map(in_isolate).collect::<Option<_>>()?;
        Some(crate::translate::renumbered(&[], &and(parts)))
    }

    fn read_back(&self, lemmas: &[String]) -> Result<Vec<Term>, String> {
        let insertions = self.insertions(lemmas);
        // Where each declaration will stand, and which lemma it is.
        let (mut added, mut shift) = (Vec::new(), 0);
        for (edit, own) in &insertions {
            let mut from = 0;
            for &lemma in own {
                let declaration = format!("invariant {}", split(&lemmas[lemma]).0);
                let start = from + edit.text[from..].find(&declaration).ok_or("a lemma was not written")?;
                from = start + declaration.len();
                added.push((Span::new(edit.span.start + shift + start, edit.span.start + shift + from), lemma));
            }
            shift += edit.text.len();
        }
        let text = apply_edits(self.text, &insertions.into_iter().map(|it| it.0).collect_vec());
        let analysis = analyze(&text, &|name| self.includes.read(name));
        let Some(model) = &analysis.model else {
            return Err(analysis.diagnostics.iter().filter(|it| it.is_error()).map(|it| &it.message).join("; "));
        };
        let (mut system, mut parts) = (model.system.clone(), vec![Vec::new(); lemmas.len()]);
        for (claim, place) in std::mem::take(&mut system.claims).into_iter().zip(&model.places.claims) {
            match added.iter().find(|it| it.0 == place.span) {
                Some(&(_, lemma)) => parts[lemma].push(claim.formula),
                None => system.claims.push(claim),
            }
        }
        // A "lemma" that went on to declare an axiom could prove anything.
        if parts.iter().any(Vec::is_empty) || parts.iter().map(Vec::len).sum::<usize>() != added.len() {
            return Err("a lemma is not a single formula that some isolate verifies".into());
        }
        if system != self.model.system {
            return Err("a lemma changes what the rest means".into());
        }
        Ok(parts.into_iter().map(|it| crate::translate::renumbered(&[], &and(it))).collect())
    }

    fn claim_label(&self, claim: usize) -> String {
        if claim < self.model.system.claims.len() { claim_label(self.model, claim) } else { "the goal".into() }
    }
}
