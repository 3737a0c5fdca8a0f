//! Times `pyv check` beside `ivy_check` on the corpus's Ivy models, and `pyv infer` on those that lack a proof.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{Ivy, Result, process, read};

/// The median of some runs. `None` if that run gave no answer, or not the one that is wanted.
type Seconds = Option<f64>;

/// Prints a table, and tells whether `pyv check` agreed with every verdict of Ivy's that the corpus records.
pub fn run(corpus: &Path, arguments: &Ivy, pyv: &Path) -> Result<bool> {
    let expected: BTreeMap<String, Value> = serde_json::from_str(&read(&corpus.join("ivy/expected.json"))?)?;
    let (mut ratios, mut agrees) = (Vec::new(), true);
    println!("| Model | Verdict | `pyv check` | `ivy_check` | `pyv infer` |\n| --- | --- | ---: | ---: | ---: |");
    for (name, recorded) in &expected {
        // Ivy writes files beside the model.
        let directory = tempfile::tempdir()?;
        fs::copy(corpus.join("ivy").join(name), directory.path().join("model.ivy"))?;
        let time = |program: &Path, words: &[&str], is_answer: &dyn Fn(&str) -> bool| {
            median(
                Command::new(program).args(words).arg("model.ivy").current_dir(directory.path()),
                arguments,
                is_answer,
            )
        };
        let verdict = recorded["verdict"].as_str().filter(|it| *it != "unknown");
        let says = |output: &str, wanted: &str| output.contains(&format!(r#""verdict":"{wanted}""#));
        let is_right = |it: &str| verdict.map_or(says(it, "proved") || says(it, "failed"), |verdict| says(it, verdict));
        let ours = time(pyv, &["check", "--json", "--threads=2"], &is_right)?;
        let is_finished = |it: &str| it.trim_end().ends_with("OK") || it.contains("error: failed checks");
        let theirs = arguments
            .ivy_check
            .as_ref()
            .filter(|_| verdict.is_some())
            .map(|it| time(it, &[], &is_finished))
            .transpose()?;
        let infers = arguments.infer && verdict == Some("failed");
        let inferred = infers
            .then(|| time(pyv, &["infer", "--json", "--threads=2", "--no-cache"], &|it| says(it, "safe")))
            .transpose()?;

        agrees &= ours.is_some() || verdict.is_none();
        ratios.extend(theirs.flatten().zip(ours).map(|(theirs, ours)| theirs / ours));
        let cell =
            |run: Option<Seconds>| run.map_or(String::new(), |it| it.map_or("-".to_owned(), |it| format!("{it:.3}")));
        println!(
            "| {name} | {} | {} | {} | {} |",
            verdict.unwrap_or_default(),
            cell(Some(ours)),
            cell(theirs),
            cell(inferred)
        );
    }
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "\n`pyv check` is {mean:.1} times as fast as `ivy_check`, in geometric mean over {} models.",
            ratios.len()
        );
    }
    Ok(agrees)
}

fn median(command: &mut Command, arguments: &Ivy, is_answer: &dyn Fn(&str) -> bool) -> Result<Seconds> {
    let mut all = Vec::new();
    for _ in 0..arguments.runs {
        let finished = process::run(command, arguments.timeout)?;
        all.push(if finished.output.is_some_and(|it| is_answer(&it)) { finished.seconds } else { f64::INFINITY });
    }
    all.sort_by(f64::total_cmp);
    Ok(all.get(all.len() / 2).copied().filter(|it| it.is_finite()))
}
