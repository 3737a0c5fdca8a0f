//! Rewritings that must never change a verdict, on random models: inlining definitions, and migrating legacy files.

use fastrand::Rng;
use pyv_check::{Settings, Status, decide};
use pyv_logic::Cancel;
use pyv_model::{analyze, migrate};

const SEEDS: u64 = 100;
const DEFINITIONS: usize = 2;
/// Stands for a body's parameter until the body is declared or inlined.
const PARAMETER: &str = "$";

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Legacy,
    Modern,
}

/// One two-state formula, written twice.
struct Formula {
    with_calls: String,
    inlined: String,
}

struct Generator {
    random: Rng,
    /// Each may call those before it.
    definitions: Vec<Formula>,
}

impl Generator {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn atom(&mut self, dialect: Dialect) -> String {
        let shape = self.pick(match dialect {
            Dialect::Legacy => {
                &["p", "old(p)", "r(@)", "r(@)", "old(r(@))", "r(old(@))", "@ = old(c)", "one(@)", "one(old(@))"]
            }
            Dialect::Modern => {
                &["p", "new(p)", "r(@)", "new(r(@))", "new(r(@))", "r'(@)", "@ = c'", "one(@)", "new(one(@))"]
            }
        });
        shape.replace('@', self.pick(&["c", "k", PARAMETER, PARAMETER]))
    }

    fn call(&mut self, dialect: Dialect) -> Formula {
        let index = self.random.usize(..self.definitions.len());
        let argument = self.pick(match dialect {
            Dialect::Legacy => &["c", "c", "old(c)", PARAMETER],
            Dialect::Modern => &["c", "c", "k", PARAMETER],
        });
        let body = &self.definitions[index].inlined;
        let inlined = match dialect {
            // Arguments were passed by value then, and are passed by name now.
            Dialect::Legacy => {
                format!("(let v{index} = {argument} in {})", body.replace(PARAMETER, &format!("v{index}")))
            }
            Dialect::Modern => format!("({})", body.replace(PARAMETER, argument)),
        };
        Formula { with_calls: format!("d{index}({argument})"), inlined }
    }

    fn formula(&mut self, dialect: Dialect, depth: usize) -> Formula {
        if depth == 0 && !self.definitions.is_empty() && self.random.bool() {
            return self.call(dialect);
        }
        if depth == 0 {
            let atom = format!("({})", self.atom(dialect));
            return Formula { with_calls: atom.clone(), inlined: atom };
        }
        let (left, right) = (self.formula(dialect, depth - 1), self.formula(dialect, 0));
        let operator = self.pick(&["&", "&", "& !", "|", "<->"]);
        Formula {
            with_calls: format!("({} {operator} {})", left.with_calls, right.with_calls),
            inlined: format!("({} {operator} {})", left.inlined, right.inlined),
        }
    }
}

/// A model with calls, and the same with them inlined. The second means something only if the dialects agree.
fn models(seed: u64, of_definitions: Dialect, of_transition: Dialect) -> [String; 2] {
    let mut generator = Generator { random: Rng::with_seed(seed), definitions: Vec::new() };
    let mut head = "sort s  immutable constant k: s
        mutable constant c: s  mutable relation p  mutable relation r(s)
        safety p  safety r(c)  safety r(k)  safety c != k
        definition one(x: s) = r(x) & x != c\n"
        .to_owned();
    if of_definitions == Dialect::Legacy {
        head += "twostate theorem old(p) | !old(p)\n";
    }
    for index in 0..DEFINITIONS {
        let body = generator.formula(of_definitions, 1);
        head += &format!("twostate definition d{index}(x: s) = {}\n", body.with_calls.replace(PARAMETER, "x"));
        generator.definitions.push(body);
    }
    // `modifies` must list exactly what is read in the next state.
    let reads_all = match of_transition {
        Dialect::Legacy => "(p & r(c) -> p)",
        Dialect::Modern => "new(p & r(c) -> p)",
    };
    let (call, rest) = (generator.call(of_transition), generator.formula(of_transition, 1));
    [(call.with_calls, rest.with_calls), (call.inlined, rest.inlined)].map(|(call, rest)| {
        format!("{head}transition t(n: s) modifies c, p, r  {reads_all} & {call} & {rest}\n").replace(PARAMETER, "n")
    })
}

/// For each claim, whether the transition preserves it.
fn verdicts(text: &str) -> Vec<bool> {
    let analysis = analyze(text);
    let model = analysis.model.unwrap_or_else(|| panic!("{text}\n{:#?}", analysis.diagnostics));
    let verdicts = model.system.claims.iter().map(|claim| {
        let (claim, assumed) = (&claim.formula, std::slice::from_ref(&claim.formula));
        match decide(&model.system, assumed, claim, Some(0), Settings::default(), &Cancel::default()) {
            Status::Holds { .. } => true,
            Status::Fails(_) => false,
            undecided => panic!("{text}\n{undecided:?}"),
        }
    });
    verdicts.collect()
}

#[track_caller]
fn assert_same_verdicts(pair: impl Fn(u64) -> [String; 2]) {
    let mut seen = Vec::new();
    for [before, after] in (0..SEEDS).map(pair) {
        let expected = verdicts(&before);
        assert_eq!(verdicts(&after), expected, "{before}\nbecame\n{after}");
        seen.extend(expected);
    }
    for verdict in [true, false] {
        assert!(seen.iter().filter(|&&it| it == verdict).count() > seen.len() / 10, "too few are {verdict}");
    }
}

#[test]
fn inlining_a_definition_changes_no_verdict() {
    assert_same_verdicts(|seed| {
        let dialect = [Dialect::Legacy, Dialect::Modern][seed as usize % 2];
        models(seed, dialect, dialect)
    });
}

#[test]
fn migrating_changes_no_verdict_and_leaves_nothing_that_mypyvy_reads_otherwise() {
    assert_same_verdicts(|seed| {
        let [legacy, _] = models(seed, Dialect::Legacy, [Dialect::Legacy, Dialect::Modern][seed as usize % 2]);
        let migrated = migrate(&legacy).unwrap();
        assert_eq!(analyze(&migrated).diagnostics, [], "{migrated}");
        [legacy, migrated]
    });
}
