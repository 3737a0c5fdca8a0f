//! Runs pyv and mypyvy on each problem and seed, one run at a time.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::corpus::{Corpus, Problem};
use crate::disguise::{disguise, safety_only, side_by_side, with_gaps};
use crate::record::Record;
use crate::{Infer, Result, Runs, process, read};

/// pyv is killed if it overstays its own timeout by this many seconds.
const GRACE: f64 = 5.0;
const BASELINE: &str = "baseline";
const ORACLE_SECONDS: f64 = 900.0;

type Keep<'a> = &'a mut dyn FnMut(Record) -> Result<()>;

pub fn check(corpus: &Corpus, runs: &Runs, keep: Keep) -> Result<()> {
    for problem in corpus.select(&runs.problems, &["all"])? {
        let Some(proof) = &problem.proof else {
            continue;
        };
        for seed in (runs.first_seed..).take(runs.seeds as usize) {
            let text = if runs.disguise { disguise(&read(proof)?, seed) } else { read(proof)? };
            let trial = Trial::new(runs, "check", &problem, text, seed)?;
            keep(trial.pyv(&runs.binary()?, &runs.label(&[]), "check", &[])?.0)?;
            if let Some(baseline) = &runs.baseline {
                keep(trial.pyv(baseline, BASELINE, "check", &[])?.0)?;
            }
            trial.mypyvy("verify", "all ok!", "proved")?.into_iter().try_for_each(&mut *keep)?;
        }
    }
    Ok(())
}

/// The claims that inference starts from.
#[derive(Clone, Copy)]
pub enum Given {
    Safety,
    /// The author's, without this many invariants.
    AllBut(usize),
}

impl Given {
    fn suite(self, problem: &Problem) -> &'static str {
        match self {
            _ if problem.group == "unsafe" => "unsafe",
            Self::Safety => "infer",
            Self::AllBut(_) => "repair",
        }
    }

    fn model(self, problem: &Problem, seed: u64) -> Result<String> {
        let Self::AllBut(count) = self else {
            return Ok(safety_only(&read(&problem.bare)?));
        };
        let (text, removed) = with_gaps(&read(problem.proof.as_ref().unwrap_or(&problem.bare))?, count, seed);
        removed.iter().for_each(|it| eprintln!("without {it}"));
        Ok(text)
    }
}

pub fn infer(corpus: &Corpus, infer: &Infer, given: Given, keep: Keep) -> Result<()> {
    let runs = &infer.runs;
    let hints = infer.logic.iter().map(|it| format!("--logic={it}"));
    let switches: Vec<String> = infer.without.iter().map(|it| format!("--without={it}")).chain(hints).collect();
    let label = runs
        .label(&switches.iter().cloned().chain(infer.copies.map(|it| format!("on {it} copies"))).collect::<Vec<_>>());
    for problem in corpus.select(&runs.problems, &["small", "own"])? {
        let suite = given.suite(&problem);
        for seed in (runs.first_seed..).take(runs.seeds as usize) {
            let bare = given.model(&problem, seed)?;
            let text = match infer.copies {
                Some(copies) => side_by_side(&bare, copies, seed),
                None if runs.disguise => disguise(&bare, seed),
                None => bare,
            };
            let trial = Trial::new(runs, suite, &problem, text, seed)?;
            let flags = [vec!["--no-cache".into(), format!("--seed={seed}")], switches.clone()].concat();
            let (mut record, answer) = trial.pyv(&runs.binary()?, &label, "infer", &flags)?;
            let parts = if record.verdict == "unsafe" { &answer["trace"]["steps"] } else { &answer["lemmas"] };
            record.size = parts.as_array().map(Vec::len);
            if let Some(oracle) = infer.oracle.as_ref().filter(|_| record.verdict == "safe") {
                record.oracle = trial.judge(oracle, &answer["lemmas"])?.into();
            }
            keep(record)?;
            if let Some(baseline) = &runs.baseline {
                keep(trial.pyv(baseline, BASELINE, "infer", &flags)?.0)?;
            }
            // UPDR finds only universal invariants.
            if problem.published.get("logic").is_some_and(|logic| logic == "universal") {
                trial.mypyvy("updr", "updr found inductive invariant", "safe")?.into_iter().try_for_each(&mut *keep)?;
            }
        }
    }
    Ok(())
}

/// The one that was chosen, or else the one beside this program.
pub fn binary(chosen: Option<&Path>) -> Result<PathBuf> {
    let beside = env::current_exe()?.with_file_name(format!("pyv{}", env::consts::EXE_SUFFIX));
    Ok(chosen.map_or(beside, PathBuf::from))
}

impl Runs {
    fn binary(&self) -> Result<PathBuf> {
        binary(self.pyv.as_deref())
    }

    fn label(&self, changes: &[String]) -> String {
        let threads = (self.threads != 2).then(|| format!("--threads={}", self.threads));
        let words: Vec<String> = ["pyv".into()].into_iter().chain(changes.iter().cloned()).chain(threads).collect();
        self.label.clone().unwrap_or(words.join(" "))
    }
}

/// One problem and seed, in a scratch directory.
struct Trial<'a> {
    runs: &'a Runs,
    blank: Record,
    text: String,
    file: PathBuf,
    directory: TempDir,
}

impl<'a> Trial<'a> {
    fn new(runs: &'a Runs, suite: &str, problem: &Problem, text: String, seed: u64) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        let file = directory.path().join("model.pyv");
        fs::write(&file, &text)?;
        let blank = Record { suite: suite.into(), problem: problem.name.clone(), seed, ..Record::default() };
        Ok(Self { runs, blank, text, file, directory })
    }

    fn pyv(&self, binary: &Path, label: &str, command: &str, flags: &[String]) -> Result<(Record, Value)> {
        let Runs { timeout, threads, .. } = self.runs;
        let mut pyv = Command::new(binary);
        pyv.arg(command).arg(&self.file).arg("--json").args(flags);
        pyv.args([format!("--timeout={timeout}"), format!("--threads={threads}")]);
        let finished = process::run(&mut pyv, timeout + GRACE)?;
        let answer: Value = finished.output.as_deref().and_then(|it| serde_json::from_str(it).ok()).unwrap_or_default();

        let record = Record {
            tool: label.into(),
            work: answer["stats"]["work"].as_f64().map(|ticks| ticks / 1e6),
            coverage: answer["stats"]["coverage_seconds"].as_f64(),
            verdict: answer["verdict"]
                .as_str()
                .unwrap_or(if finished.output.is_some() { "crashed" } else { "killed" })
                .into(),
            seconds: finished.seconds,
            peak_mib: answer["peak_mib"].as_f64().unwrap_or(0.0).max(finished.peak_mib),
            ..self.blank.clone()
        };
        Ok((record, answer))
    }

    /// `verdict` is recorded if the output has `success`.
    fn mypyvy(&self, command: &str, success: &str, verdict: &str) -> Result<Option<Record>> {
        let (runs, seed) = (self.runs, self.blank.seed);
        let limit = runs.mypyvy_timeout.unwrap_or(runs.timeout);
        let is_wanted = limit > 0.0 && seed - runs.first_seed < runs.mypyvy_seeds.unwrap_or(runs.seeds);
        let Some(checkout) = runs.mypyvy.as_ref().filter(|_| is_wanted) else {
            return Ok(None);
        };
        let mut python = Command::new(&runs.python);
        python.arg(checkout.join("src/mypyvy.py")).args([command, &format!("--seed={seed}")]).arg(&self.file);
        let finished = process::run(&mut python, limit)?;
        let verdict = finished.output.map_or("killed", |it| if it.contains(success) { verdict } else { "error" });
        Ok(Some(Record {
            tool: format!("mypyvy {command}"),
            verdict: verdict.into(),
            seconds: finished.seconds,
            peak_mib: finished.peak_mib,
            ..self.blank.clone()
        }))
    }

    fn judge(&self, oracle: &Path, lemmas: &Value) -> Result<&'static str> {
        let lemmas = lemmas.as_array().into_iter().flatten().filter_map(Value::as_str);
        let file = self.directory.path().join("proof.pyv");
        fs::write(&file, lemmas.fold(self.text.clone(), |text, lemma| format!("{text}\ninvariant {lemma}\n")))?;
        // The reference no longer reads `old()`.
        if self.text.contains("old") {
            Command::new(self.runs.binary()?).args(["migrate", "--write"]).arg(&file).output()?;
        }
        let mut python = Command::new(&self.runs.python);
        python.arg(oracle).arg(file).envs(self.runs.mypyvy.iter().map(|checkout| ("MYPYVY", checkout)));
        let Some(output) = process::run(&mut python, ORACLE_SECONDS)?.output else {
            return Ok("undecided");
        };
        let said: Value = serde_json::from_str(&output).map_err(|_| format!("the oracle printed no JSON: {output}"))?;
        let is_empty = |field: &str| said[field].as_array().is_some_and(Vec::is_empty);
        Ok(match (is_empty("failing"), is_empty("unknown")) {
            (true, true) => "accepted",
            (true, false) => "undecided",
            (false, _) => "rejected",
        })
    }
}
