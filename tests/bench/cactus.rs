//! A cactus plot, as SVG: how many of the paper's problems each tool solves within a given time.

use itertools::Itertools;

use crate::corpus::{Corpus, PUBLISHED};
use crate::record::{Record, Runs};

/// Distinct under the common kinds of colour blindness.
const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
const TICKS: [(f64, &str); 7] = [
    (0.01, "10 ms"),
    (0.1, "0.1 s"),
    (1.0, "1 s"),
    (10.0, "10 s"),
    (60.0, "1 min"),
    (600.0, "10 min"),
    (21600.0, "6 h"),
];
const LONGEST: f64 = 30000.0;
const LEFT: f64 = 60.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 370.0;

pub fn plot(corpus: &Corpus, records: &[Record]) -> String {
    let records = records.iter().filter(|it| it.suite == "infer").cloned().collect_vec();
    let was_run = corpus.problems.iter().filter(|problem| records.iter().any(|it| it.problem == problem.name));
    // All curves must be over the same problems, so our own count only if there are no others.
    let (public, own): (Vec<_>, Vec<_>) = was_run.partition(|it| !it.published.is_empty());
    let problems = if public.is_empty() { own } else { public };
    let measured = records.iter().map(|it| &it.tool).unique().map(|tool| {
        let times = problems.iter().filter_map(|it| Runs::of(&records, "infer", &it.name, tool).seconds());
        (tool.clone(), "none", times.collect_vec())
    });
    let published = PUBLISHED.iter().map(|(column, heading)| {
        let times = problems.iter().filter_map(|it| it.published.get(*column)?.parse::<f64>().ok());
        (format!("{heading} (published)"), "5 3", times.collect_vec())
    });

    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT) * (seconds.max(TICKS[0].0) / TICKS[0].0).ln() / (LONGEST / TICKS[0].0).ln()
    };
    let y = |solved: usize| BOTTOM - (BOTTOM - TOP) * solved as f64 / problems.len().max(1) as f64;
    let mut parts = vec![r#"<rect width="860" height="420" fill="white"/>"#.to_owned()];
    for (seconds, label) in TICKS {
        parts.push(format!(r##"<path d="M{:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>"##, x(seconds)));
        parts.push(text(x(seconds), BOTTOM + 18.0, "middle", label));
    }
    for solved in (0..=problems.len()).step_by(problems.len().div_ceil(6).max(1)) {
        parts.push(format!(r##"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="#ddd"/>"##, y(solved)));
        parts.push(text(LEFT - 8.0, y(solved) + 4.0, "end", &solved.to_string()));
    }
    parts.push(text((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", "Time allowed for each problem"));
    let title = text(-(TOP + BOTTOM) / 2.0, 20.0, "middle", &format!("Problems solved, of {}", problems.len()));
    parts.push(format!(r#"<g transform="rotate(-90)">{title}</g>"#));
    for (index, (label, dashes, times)) in measured.chain(published).filter(|(.., times)| !times.is_empty()).enumerate()
    {
        let steps = times
            .into_iter()
            .sorted_by(f64::total_cmp)
            .zip(1..)
            .map(|(at, solved)| format!("H{:.1}V{:.1}", x(at), y(solved)));
        let (colour, key) = (COLOURS[index % COLOURS.len()], TOP + 10.0 + 22.0 * index as f64);
        let (curve, width) = (steps.format(""), if dashes == "none" { 2.5 } else { 1.5 });
        let pen = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}""#);
        parts.push(format!(r#"<path d="M{LEFT} {BOTTOM}{curve}H{RIGHT}M640 {key}h24" {pen}/>"#));
        parts.push(text(672.0, key + 4.0, "start", &label));
    }
    let open =
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 860 420" font-family="sans-serif" font-size="13">"#;
    format!("{open}\n{}\n</svg>\n", parts.join("\n"))
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}
