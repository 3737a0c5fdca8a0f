//! Damaged models never make the front end panic, and what it says of them holds together.
//!
//! `PYV_FUZZ_SECONDS` makes the run go on for that long, with the same seeds first.

use std::time::{Duration, Instant};

use fastrand::Rng;
use pyv_check::FrontEnd;
use pyv_ivy::Entry;
use pyv_syntax::Span;

use crate::{LEASE, analyze, fixtures, with_deep_stack};

const CASES: u64 = 600;
#[rustfmt::skip]
const NOISE: [&str; 24] = [
    "{", "}", "(", ")", "[", "...", ";", ":=", "*", "this", "old ", "<<<", ">>>", "\r", "\n", "#", "é", "\u{1f980}", "\0", "$",
    "\"", "99999999999999999999", "private {", "include order\n",
];

fn damaged(rng: &mut Rng, texts: &[String]) -> String {
    let pieces = |text: &str| {
        text.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_').map(str::to_owned).collect::<Vec<_>>()
    };
    let text = &texts[rng.usize(..texts.len())];
    // Whole lines more often leave a model that has a meaning, which takes the case through every pass.
    let mut parts: Vec<String> =
        if rng.bool() { text.split_inclusive('\n').map(str::to_owned).collect() } else { pieces(text) };
    for _ in 0..rng.usize(1..4) {
        let (here, there) = (rng.usize(1..parts.len()), rng.usize(1..parts.len()));
        match rng.u8(..6) {
            0 => drop(parts.remove(here)),
            1 => parts.swap(here, there),
            2 => parts.insert(here, parts[there].clone()),
            3 => parts.insert(here, NOISE[rng.usize(..NOISE.len())].to_owned()),
            4 => {
                let other = &texts[rng.usize(..texts.len())];
                parts.insert(here, format!("{}\n", rng.choice(other.lines().collect::<Vec<_>>()).unwrap()));
            }
            _ => {
                let word = |it: &str| it.trim_matches(|it: char| !it.is_alphanumeric()).to_owned();
                let words: Vec<String> = pieces(text).iter().map(|it| word(it)).filter(|it| !it.is_empty()).collect();
                let [from, to] = [(); 2].map(|()| &words[rng.usize(..words.len())]);
                parts.iter_mut().skip(here).take(there).for_each(|it| *it = it.replace(from, to));
            }
        }
    }
    parts.concat()
}

fn spans(entries: &[Entry]) -> Vec<Span> {
    entries.iter().flat_map(|it| [it.span, it.name_span].into_iter().chain(spans(&it.children))).collect()
}

/// Tells whether the text has a meaning.
fn examine(text: &str) -> bool {
    let analysis = analyze(text);
    let diagnostics = analysis.diagnostics.iter().flat_map(|it| it.related.iter().map(|it| it.span).chain([it.span]));
    let occurrences = analysis.occurrences.iter().flat_map(|it| [it.span, it.declaration]);
    for span in diagnostics.chain(occurrences).chain(spans(&analysis.outline)) {
        assert!(text.get(span.range()).is_some(), "{span:?} is not in the text");
    }
    assert_eq!(analysis.model.is_none(), analysis.diagnostics.iter().any(|it| it.is_error()));
    let (Some(model), Some(front_end)) = (&analysis.model, analysis.front_end()) else { return false };
    let imported = analysis.import().unwrap();
    let again = pyv_model::analyze(&imported);
    let again = again.model.unwrap_or_else(|| panic!("{:?} in\n{imported}", again.diagnostics));
    assert_eq!(again.system.transitions.len(), model.system.transitions.len());
    assert_eq!(again.system.claims.len() + again.theorems.len(), model.system.claims.len());
    for claim in &model.system.claims {
        front_end.parse(&front_end.print(&model.system.signature, &claim.formula));
    }
    true
}

#[test]
fn damaged_models_are_survived() {
    with_deep_stack(|| {
        let seconds = std::env::var("PYV_FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
        let (texts, began) = ([fixtures(), vec![LEASE.to_owned()]].concat(), Instant::now());
        let (mut cases, mut meaningful) = (0, 0);
        while cases < CASES || began.elapsed() < Duration::from_secs(seconds) {
            let text = damaged(&mut Rng::with_seed(cases), &texts);
            let outcome = std::panic::catch_unwind(|| examine(&text));
            meaningful += u64::from(outcome.unwrap_or_else(|_| panic!("seed {cases}:\n{text}")));
            cases += 1;
        }
        println!("{cases} cases, of which {meaningful} had a meaning");
        assert!(meaningful * 20 > cases && meaningful * 2 < cases, "{meaningful} of {cases}");
    });
}
