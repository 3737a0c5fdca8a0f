//! Seeded mutations of models, through the front end, the formatter, migration and every language feature.
//!
//! `PYV_FUZZ_SECONDS` makes the run a long one, and `PYV_FUZZ_SEED` sets its first seed.

use std::time::{Duration, Instant};

use fastrand::Rng;
use pyv_model::{Analysis, Span, analyze, apply_edits, decode, format, format_lenient, migrate};

use super::*;

const SHORT_RUN: u64 = 400;
const MODELS: [&str; 2] = [
    include_str!("../../../model/tests/front/fixtures/everything.pyv"),
    include_str!("../../../model/tests/front/fixtures/legacy.pyv"),
];
const PIECES: &str = "( ) [ ] { } , . : ' & | ! = != -> <-> < + - * @ @a # \n \r\n \r \t \u{a0} ∀ é 😀 ; // => ` 0 X x _ old new( old( \
    safety sketch automaton __M_P __INV_P 99999999999999999999";

fn mutate(rng: &mut Rng) -> String {
    let mut text = MODELS[rng.usize(..MODELS.len())].to_owned();
    let pieces: Vec<&str> = PIECES.split(' ').chain(pyv_syntax::token::KEYWORDS).collect();
    for _ in 0..[1, 1, 2, 3, 12][rng.usize(..5)] {
        let file = pyv_syntax::parse(&text);
        let words = file.tokens.iter().filter(|it| it.kind == pyv_syntax::token::NAME).map(|it| it.span).collect();
        let expressions = file.declarations.iter().flat_map(|it| it.expressions()).flat_map(|it| it.descendants());
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let spans: Vec<Span> = match rng.usize(..6) {
            0 => words,
            1 | 2 => expressions.map(|it| it.span).collect(),
            3 => file.tokens.iter().map(|it| it.span).collect(),
            4 => file.declarations.iter().map(|it| it.span).collect(),
            _ => vec![Span::new(start, text.floor_char_boundary(start + [0, 1, 30, 3000][rng.usize(..4)]))],
        };
        let (Some(&target), Some(&other)) = (rng.choice(&spans), rng.choice(&spans)) else { continue };
        let (own, other, piece) = (&text[target.range()], &text[other.range()], pieces[rng.usize(..pieces.len())]);
        let replacement = match rng.usize(..10) {
            0 => String::new(),
            1 => piece.to_owned(),
            2 => format!("{piece} {own}"),
            3 => format!("{}({own})", ["old", "new", "!", ""][rng.usize(..4)]),
            4 => format!("{own} {} {other}", ["&", "|", "->", "=", "\n", "# note\n&"][rng.usize(..6)]),
            5 => format!("{}{own}", ["\n", "# note\n", " "][rng.usize(..3)]),
            _ => other.to_owned(),
        };
        text.replace_range(target.range(), &replacement);
    }
    text
}

fn check_front_end(analysis: &Analysis) {
    let text = analysis.text();
    assert_eq!(analysis.model.is_none(), analysis.diagnostics.iter().any(|it| it.is_error()));
    for diagnostic in &analysis.diagnostics {
        assert!(
            diagnostic
                .related
                .iter()
                .map(|it| it.span)
                .chain([diagnostic.span])
                .all(|it| text.get(it.range()).is_some())
        );
        diagnostic.fixes.iter().for_each(|fix| drop(apply_edits(text, &fix.edits)));
    }
    let Some(model) = &analysis.model else { return };
    let migrated = migrate(text).unwrap();
    let after = analyze(&migrated);
    assert!(
        after.model.is_some() && after.diagnostics.iter().all(|it| it.code != "legacy"),
        "{migrated}\n{:?}",
        after.diagnostics
    );
    assert_eq!(after.model.unwrap().system.transitions.len(), model.system.transitions.len());
    assert!(analysis.syntax().comments.iter().all(|it| migrated.contains(&text[it.range()])));
    if analysis.diagnostics.iter().all(|it| !matches!(it.code, "duplicate-name" | "shadowed-global" | "sort-mismatch"))
    {
        assert!(analyze(&migrated).model.unwrap().fingerprint() == model.fingerprint(), "{migrated}");
    }
}

fn check_formatter(analysis: &Analysis) {
    let visible = |text: &str| text.replace([' ', '\t', '\n', '\r'], "");
    let formatted = format_lenient(analysis.text());
    assert_eq!(visible(&formatted), visible(analysis.text()));
    if analysis.syntax().errors.is_empty() {
        assert_eq!(format(&formatted).unwrap(), formatted);
        let meaning = |it: &Analysis| it.model.as_ref().map(|model| model.fingerprint());
        assert!(meaning(&analyze(&formatted)) == meaning(analysis));
    }
}

fn check_features(analysis: &Analysis, rng: &mut Rng) {
    let text = analysis.text();
    let is_valid = |span: Span| text.get(span.range()).is_some();
    assert!(semantic_tokens(analysis).is_sorted_by(|a, b| is_valid(a.span) && a.span.end <= b.span.start));
    assert!(document_symbols(analysis).iter().all(|it| is_valid(it.span) && it.span.encloses(it.name_span)));
    assert!(folding_ranges(analysis).iter().all(|it| is_valid(it.span)));
    assert!(inlay_hints(analysis, Span::new(0, text.len())).iter().all(|it| text.is_char_boundary(it.offset)));
    let near_errors = analysis.diagnostics.iter().take(4).flat_map(|it| [it.span.start, it.span.end]);
    let offsets: Vec<usize> =
        (0..6).map(|_| text.floor_char_boundary(rng.usize(..=text.len()))).chain(near_errors).collect();
    for &offset in offsets.iter().chain(&[0, text.len()]) {
        assert!(hover(analysis, offset).is_none_or(|it| it.span.touches(offset)));
        assert!(completions(analysis, offset).iter().all(|it| is_valid(it.replace) && !it.label.is_empty()));
        assert!(
            signature_help(analysis, offset)
                .is_none_or(|it| it.parameters.iter().all(|span| span.end < it.label.len()))
        );
        assert!(definition(analysis, offset).is_none_or(is_valid));
        assert!(selection_ranges(analysis, offset).is_sorted_by(|inner, outer| outer.encloses(*inner)));
    }
    if let Ok(edits) = rename(analysis, offsets[0], ["X", "fresh", "b", "old"][rng.usize(..4)]) {
        assert_eq!(edits.len(), references(analysis, offsets[0]).len());
        assert!(analysis.model.is_none() || analyze(&apply_edits(text, &edits)).model.is_some());
    }
}

fn check_encoding(text: &str, rng: &mut Rng) {
    let mut bytes: Vec<u8> =
        if rng.bool() { text.into() } else { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    bytes.insert(rng.usize(..=bytes.len()), rng.u8(..));
    if let Ok(decoded) = decode(&bytes) {
        assert_eq!(decode(&decoded.encode(&decoded.text)).unwrap().text, decoded.text);
    }
}

#[test]
fn mutated_models_cause_no_panic_and_lose_no_text() {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let deadline = setting("PYV_FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let first = setting("PYV_FUZZ_SEED").unwrap_or(0);
    let (mut runs, mut valid) = (0, 0);
    let mut previous = analyze("");
    for seed in (first..).take_while(|seed| deadline.map_or(*seed < first + SHORT_RUN, |it| Instant::now() < it)) {
        let mut rng = Rng::with_seed(seed);
        let text = mutate(&mut rng);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let analysis = analyze(&text);
            check_front_end(&analysis);
            previous = previous.edited(&text);
            assert_eq!(format!("{:?}", previous.syntax()), format!("{:?}", analysis.syntax()));
            check_formatter(&analysis);
            check_features(&analysis, &mut rng);
            check_encoding(&text, &mut rng);
            analysis.model.is_some()
        }));
        valid += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")));
        runs += 1;
    }
    println!("{runs} texts, {valid} of them valid");
    assert!(valid * 20 > runs && valid < runs, "the mutations should leave some texts valid, and not all");
}
