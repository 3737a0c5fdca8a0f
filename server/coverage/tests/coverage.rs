//! Coverage of small models of our own, in both languages.

use std::cell::RefCell;

use itertools::Itertools;
use pyv_check::{Certified, Settings, certify, replay_violation};
use pyv_coverage::{Finding, Invariants, Reach, Target, cover, diagnostics, never_reached};
use pyv_front::{Analysis, Language};
use pyv_logic::{Cancel, Term, Ticks};

/// `grant` has `&` for `|`, so nothing is ever granted.
const DOOR: &str = "sort node
mutable relation asked(node)
mutable relation granted(node)
mutable relation inside(node)
init !asked(N) & !granted(N) & !inside(N)
transition ask(n: node) modifies asked
  new(asked(N)) <-> asked(N) | N = n
transition grant(n: node) modifies granted
  asked(n) & (new(granted(N)) <-> granted(N) & N = n)
transition enter(n: node) modifies inside
  granted(n) & (new(inside(N)) <-> inside(N) | N = n)
safety [alone] inside(N1) & inside(N2) -> N1 = N2
";

struct Covered {
    analysis: Analysis,
    findings: Vec<Finding>,
}

impl Covered {
    fn new(language: Language, text: &str, known: &Invariants) -> Self {
        let (analysis, heard) = (language.analyze(text, None), RefCell::new(Vec::new()));
        let model = analysis.model().unwrap_or_else(|| panic!("{:?}", analysis.diagnostics()));
        let on_finding = |it: &Finding| heard.borrow_mut().push(it.clone());
        let findings = cover(model, &*analysis.front_end().unwrap(), known, &Cancel::default(), &on_finding);
        assert_eq!(heard.into_inner().into_iter().sorted_by_key(|it| it.target).collect_vec(), findings);
        Self { analysis, findings }
    }

    fn of(text: &str) -> Self {
        Self::new(Language::Mypyvy, text, &Invariants::default())
    }

    /// Each finding in a word or two. A run must replay, and end with its transition.
    fn outline(&self) -> Vec<String> {
        let system = &self.analysis.model().unwrap().system;
        let describe = |Finding { target, reach }: &Finding| {
            let name = match *target {
                Target::Transition(index) => system.transitions[index].name.clone(),
                Target::Premise(claim) => format!("premise{claim}"),
            };
            match reach {
                Reach::Reached(run) => {
                    assert_eq!(replay_violation(system, run, &Term::Bool(false), &Cancel::default()), Ok(()));
                    if let Target::Transition(_) = target {
                        assert_eq!(system.transitions[run.steps.last().unwrap().transition].name, name);
                    }
                    format!("{name} {}", run.steps.len())
                }
                Reach::Never(_) => format!("{name} never"),
                Reach::Undecided => format!("{name} undecided"),
            }
        };
        self.findings.iter().map(describe).collect()
    }

    fn warnings(&self) -> Vec<String> {
        let all = diagnostics(self.analysis.model().unwrap(), &self.findings);
        all.iter().map(|it| format!("{}: {}", it.code, it.message)).collect()
    }
}

#[test]
fn a_slip_is_shown_by_its_lemma() {
    let covered = Covered::of(DOOR);
    assert_eq!(covered.outline(), ["ask 1", "grant 2", "enter never", "premise0 never"]);
    let [fires, applies] = &covered.warnings()[..] else { panic!("{:?}", covered.warnings()) };
    assert_eq!(fires, "never-fires: `enter` never fires: every reachable state satisfies `!granted(N)`");
    assert!(applies.starts_with("never-applies: the premise of `alone` is never true: every reachable"), "{applies}");
    assert!(applies.contains("`!granted(N)`"), "{applies}");
}

#[test]
fn without_the_slip_each_gets_its_shortest_run() {
    let covered = Covered::of(&DOOR.replace("granted(N) & N = n", "granted(N) | N = n"));
    assert_eq!(covered.outline(), ["ask 1", "grant 2", "enter 3", "premise0 3"]);
    assert_eq!(covered.warnings(), [""; 0]);
}

#[test]
fn a_false_lemma_that_is_said_to_be_known_proves_nothing() {
    let text = DOOR.replace("granted(N) & N = n", "granted(N) | N = n") + &crowd();
    let known = Invariants { claims: vec![0, 7], lemmas: vec!["!inside(N)".into()] };
    for known in [known.clone(), Invariants { claims: Vec::new(), ..known }] {
        assert_eq!(Covered::new(Language::Mypyvy, &text, &known).warnings(), [""; 0]);
    }
}

/// A transition that takes more nodes than random runs have.
fn crowd() -> String {
    "transition crowd(a: node, b: node, c: node, d: node, e: node) = distinct(a, b, c, d, e) & inside(a)".into()
}

#[test]
fn what_takes_a_large_universe_still_fires() {
    let covered = Covered::of(&(DOOR.replace("granted(N) & N = n", "granted(N) | N = n") + &crowd()));
    assert_eq!(covered.outline()[3], "crowd 4");
}

#[test]
fn a_step_that_another_transition_could_take_is_named_rightly() {
    let text = "mutable relation p  init !p
        transition first() modifies p  new(p)
        transition second() modifies p  !p & new(p)
        transition idle() = p";
    assert_eq!(Covered::of(text).outline(), ["first 1", "second 1", "idle 2"]);
}

#[test]
fn a_guard_inside_a_branch_counts_and_a_known_claim_is_named() {
    let text = "mutable relation p  mutable relation q  mutable relation r  init !p & !q & !r
        transition either() modifies r  (p & new(r)) | (if q then !new(r) else false)
        invariant [calm] !p & !q";
    assert_eq!(Covered::of(text).outline(), ["either never"]);
    let covered = Covered::new(Language::Mypyvy, text, &Invariants { claims: vec![0], lemmas: Vec::new() });
    let expected = "never-fires: `either` never fires: every reachable state satisfies the claim `calm`";
    assert_eq!(covered.warnings(), [expected]);
}

#[test]
fn numbers_are_not_cut_off() {
    let text = "mutable constant n: int  init n = 0
        transition up() modifies n  new(n) = n + 2
        transition high() = n = 12
        transition low() = n < 0";
    assert_eq!(Covered::of(text).outline(), ["up 1", "high 7", "low never"]);
}

#[test]
fn an_idle_invariant_is_named_unless_a_transition_is_to_blame() {
    let codes = |text: &str| {
        Covered::of(text).warnings().iter().map(|it| it.split(':').next().unwrap().to_owned()).collect_vec()
    };
    let model = "mutable relation p  mutable relation q  init !p  invariant p -> q";
    assert_eq!(codes(model), ["never-applies"]);
    assert_eq!(codes(&format!("{model}  transition t() modifies q  p & new(q)")), ["never-fires"]);
}

#[test]
fn a_claim_that_says_never_gets_no_warning() {
    for claim in
        ["granted(N) -> false", "!granted(N)", "granted(N) -> !granted(N)", "(inside(N) -> asked(N)) & !granted(N)"]
    {
        let covered = Covered::of(&DOOR.replace("inside(N1) & inside(N2) -> N1 = N2", claim));
        assert!(matches!(&covered.warnings()[..], [only] if only.starts_with("never-fires")), "{claim}");
    }
}

#[test]
fn a_transition_that_could_only_break_safety_is_meant_never_to_fire() {
    let covered = Covered::of(&DOOR.replace("inside(N1) & inside(N2) -> N1 = N2", "!inside(N)"));
    assert_eq!(covered.outline(), ["ask 1", "grant 2", "enter undecided"]);
}

#[test]
fn a_model_that_never_starts_blames_no_transition() {
    let covered = Covered::of(&format!("{DOOR} init asked(N)"));
    assert!(covered.findings.iter().all(|it| it.reach == Reach::Undecided), "{:?}", covered.outline());
}

#[test]
fn a_contradictory_transition_is_dead() {
    let covered = Covered::of("mutable relation p  init p  transition t() modifies p  new(p) & !new(p)");
    assert_eq!(covered.warnings(), ["dead-transition: `t` can never fire: no pair of states satisfies it"]);
}

#[test]
fn an_ivy_action_is_covered_as_one() {
    let text = "#lang ivy1.7
type node
relation asked(N:node)
relation granted(N:node)
after init { asked(N) := false; granted(N) := false }
action ask(n:node) = { asked(n) := true; assert ~granted(n) }
action enter(n:node) = { require granted(n); asked(n) := false }
export ask
export enter
";
    let covered = Covered::new(Language::Ivy, text, &Invariants::default());
    assert_eq!(covered.outline().into_iter().unique().collect_vec(), ["ask 1", "enter never"]);
    assert_eq!(covered.warnings(), ["never-fires: `enter` never fires: every reachable state satisfies `~granted(N)`"]);
}

#[test]
fn the_cheap_search_keeps_to_its_work() {
    let (analysis, cancel) = (Language::Mypyvy.analyze(DOOR, None), Cancel::default());
    let (model, front_end) = (analysis.model().unwrap(), analysis.front_end().unwrap());
    let lemmas = ["!granted(N)".into(), "!inside(N)".into()];
    let proof = certify(&model.system, &*front_end, &[0], &lemmas, Settings::default(), &cancel).unwrap();
    let targets = |proof: &Certified, work| {
        never_reached(model, &*front_end, proof, work, &cancel).iter().map(|it| it.target).collect_vec()
    };
    assert_eq!(targets(&proof, Ticks::millions(150)), [Target::Transition(2), Target::Premise(0)]);
    assert_eq!(targets(&Certified::default(), Ticks::millions(150)), [Target::Transition(2)]);
    assert_eq!(targets(&proof, Ticks::ZERO), []);
}
