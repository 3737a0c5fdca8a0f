//! The normal form, judged by the plain evaluator on random formulas.

use fastrand::Rng;
use pyv_logic::{Cancel, Var, holds, miniscope, negation_normal_form};
use pyv_logic::{Equivalences, Mutability, Quantifier, Signature, Sort, SortDecl, Structure, Symbol, Term, TooLarge};

const ELEMENT: Sort = Sort::Named(0);
const CONSTANT: usize = 0;
const FUNCTION: usize = 1;
const RELATION: usize = 2;

fn signature() -> Signature {
    let symbol = |name: &str, arity: usize, result: Sort| Symbol {
        name: name.into(),
        arguments: vec![0; arity],
        result,
        mutability: Mutability::Mutable,
        annotations: Vec::new(),
    };
    Signature {
        sorts: vec![SortDecl { name: "s".into(), annotations: Vec::new() }],
        symbols: vec![symbol("c", 0, ELEMENT), symbol("f", 1, ELEMENT), symbol("r", 2, Sort::Bool)],
    }
}

/// The id decides the sort, and there are few ids, so that variables shadow one another.
fn var(id: u32) -> Var {
    Var { id, sort: if id == 3 { Sort::Bool } else { ELEMENT }, name: "X".into() }
}

fn random(rng: &mut Rng, sort: Sort, scope: &[u32], depth: usize) -> Term {
    let visible: Vec<Var> = scope.iter().map(|&id| var(id)).filter(|it| it.sort == sort).collect();
    let kind = rng.usize(..if sort == ELEMENT { 5 } else { 11 });
    let mut part = |sort: Sort| random(rng, sort, scope, depth.saturating_sub(1));
    match (sort, if depth == 0 { 1 + kind % 2 } else { kind }) {
        (_, 0) => Term::Ite(Box::new(part(Sort::Bool)), Box::new(part(sort)), Box::new(part(sort))),
        (_, 1) | (ELEMENT, 2 | 3) if !visible.is_empty() => Term::Var(rng.choice(visible).unwrap()),
        (ELEMENT, 4) => Term::app(FUNCTION, 0, vec![part(ELEMENT)]),
        (ELEMENT, _) => Term::app(CONSTANT, 0, Vec::new()),
        (_, 1 | 2) => Term::app(RELATION, 0, vec![part(ELEMENT), part(ELEMENT)]),
        (_, 3) => part(ELEMENT).equals(part(ELEMENT)),
        (_, 4) => part(sort).equals(part(sort)),
        (_, 5) => part(sort).negate(),
        (_, 6) => part(sort).implies(part(sort)),
        (_, 7) => Term::and([part(sort), part(sort)]),
        _ => {
            let (first, quantifier) = (rng.u32(..4), rng.choice([Quantifier::Forall, Quantifier::Exists]).unwrap());
            let ids = [first, (first + 1) % 4];
            Term::quantified(quantifier, ids.map(var).into(), random(rng, sort, &[scope, &ids].concat(), depth - 1))
        }
    }
}

fn is_abnormal(term: &Term) -> bool {
    match term {
        Term::Ite(..) | Term::Implies(..) => true,
        Term::Not(inner) => !matches!(**inner, Term::App { .. } | Term::Equal(..)),
        Term::Quantified(_, vars, body) => vars.len() != 1 || vars[0].sort == Sort::Bool || !body.has_free(vars[0].id),
        _ => false,
    }
}

#[test]
fn the_normal_form_is_normal_and_means_the_same() {
    let (signature, mut rng, mut truths) = (signature(), Rng::with_seed(1), [0; 2]);
    for _ in 0..400 {
        let formula = random(&mut rng, Sort::Bool, &[], 5);
        let mut state = Structure::new(&signature, vec![2]);
        state.tables.iter_mut().flatten().for_each(|value| *value = rng.i64(0..2));
        let truth = |term: &Term| holds(&signature, std::slice::from_ref(&state), term, &Cancel::default()).unwrap();
        truths[usize::from(truth(&formula))] += 1;
        for equivalences in [Equivalences::Keep, Equivalences::Expand] {
            let normal = miniscope(&negation_normal_form(&signature, &formula, equivalences).unwrap());
            assert!(!normal.contains(&is_abnormal), "{normal:?}");
            assert_eq!(truth(&normal), truth(&formula), "{formula:?}");
        }
    }
    assert!(truths.iter().all(|&count| count > 100), "{truths:?}");
}

#[test]
fn a_quantifier_skips_what_does_not_mention_its_variable() {
    let related = |a: u32, b: u32| Term::app(RELATION, 0, vec![Term::Var(var(a)), Term::Var(var(b))]);
    let formula = Term::forall(vec![var(0), var(1)], Term::or([related(0, 0), related(1, 1)]));
    let apart = [0, 1].map(|id| Term::forall(vec![var(id)], related(id, id)));
    assert!(matches!(miniscope(&formula), Term::Or(parts) if apart.iter().all(|it| parts.contains(it))));
}

#[test]
fn a_formula_that_would_grow_exponentially_is_refused() {
    let constant = Term::app(CONSTANT, 0, Vec::new());
    let nested = (0..60).fold(Term::Bool(true), |condition, _| {
        let choice = Term::Ite(Box::new(condition), Box::new(constant.clone()), Box::new(constant.clone()));
        Term::app(RELATION, 0, vec![choice, constant.clone()])
    });
    assert_eq!(negation_normal_form(&signature(), &nested, Equivalences::Keep), Err(TooLarge));
}
