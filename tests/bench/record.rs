//! One run as a line of TSV, and several runs as a median.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;

use itertools::Itertools;

use crate::{Result, read};

const HEADER: &str = "suite\tproblem\ttool\tseed\tverdict\tseconds\tpeak_mib\tsize\toracle\twork\tcoverage_seconds";

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// `check`, `infer`, `repair` or `unsafe`.
    pub suite: String,
    pub problem: String,
    pub tool: String,
    pub seed: u64,
    pub verdict: String,
    pub seconds: f64,
    pub peak_mib: f64,
    /// Lemmas in the proof, or steps in the trace.
    pub size: Option<usize>,
    /// `accepted`, `rejected`, `undecided`, or empty if it was not asked.
    pub oracle: String,
    /// In millions of ticks, if the tool counts them.
    pub work: Option<f64>,
    /// The part of `seconds` that `pyv infer` spent on coverage.
    pub coverage: Option<f64>,
}

impl Record {
    pub fn is_solved(&self) -> bool {
        ["proved", "safe", "unsafe"].contains(&self.verdict.as_str()) && !self.is_wrong()
    }

    pub fn is_wrong(&self) -> bool {
        self.oracle == "rejected"
            || matches!(
                (&*self.suite, &*self.verdict),
                ("check", "failed") | ("infer" | "repair", "unsafe") | ("unsafe", "safe")
            )
    }

    pub fn line(&self) -> String {
        let Self { suite, problem, tool, seed, verdict, seconds, peak_mib, size, oracle, work, coverage } = self;
        let (size, work) = (size.iter().join(""), work.iter().map(|it| format!("{it:.1}")).join(""));
        let coverage = coverage.iter().join("");
        format!(
            "{suite}\t{problem}\t{tool}\t{seed}\t{verdict}\t{seconds:.4}\t{peak_mib:.0}\t{size}\t{oracle}\t{work}\t{coverage}"
        )
    }

    fn parse(line: &str) -> Option<Self> {
        let mut cells = line.split('\t');
        let [suite, problem, tool, seed, verdict, seconds, peak_mib, size, oracle] = cells.next_array()?;
        let [work, coverage] = [cells.next(), cells.next()].map(|cell| cell.and_then(|it| it.parse().ok()));
        let [suite, problem, tool, verdict, oracle] = [suite, problem, tool, verdict, oracle].map(String::from);
        let (seed, seconds, peak_mib) = (seed.parse().ok()?, seconds.parse().ok()?, peak_mib.parse().ok()?);
        Some(Self {
            suite,
            problem,
            tool,
            seed,
            verdict,
            seconds,
            peak_mib,
            size: size.parse().ok(),
            oracle,
            work,
            coverage,
        })
    }

    pub fn append_to(&self, path: &Path) -> std::io::Result<()> {
        let mut file = OpenOptions::new().create(true).append(true).open(path)?;
        let header = if file.metadata()?.len() == 0 { format!("{HEADER}\n") } else { String::new() };
        file.write_all(format!("{header}{}\n", self.line()).as_bytes())
    }
}

/// A later run replaces an earlier one of the same problem, tool and seed.
pub fn read_all(path: &Path) -> Result<Vec<Record>> {
    let mut records: Vec<Record> = Vec::new();
    for (number, line) in (1..).zip(read(path)?.lines()).filter(|(_, line)| !HEADER.starts_with(line)) {
        let new = Record::parse(line).ok_or_else(|| format!("{}:{number}: not a result", path.display()))?;
        let is_same = |it: &Record| {
            (&it.suite, &it.problem, &it.tool, it.seed) == (&new.suite, &new.problem, &new.tool, new.seed)
        };
        match records.iter().position(is_same) {
            Some(index) => records[index] = new,
            None => records.push(new),
        }
    }
    Ok(records)
}

/// The runs of one tool on one problem.
pub struct Runs<'a>(pub Vec<&'a Record>);

impl<'a> Runs<'a> {
    pub fn of(records: &'a [Record], suite: &str, problem: &str, tool: &str) -> Self {
        Self(records.iter().filter(|it| it.suite == suite && it.problem == problem && it.tool == tool).collect())
    }

    /// Failures count as slower than any success, and the worse of two middle runs is taken.
    pub fn median(&self) -> Option<&'a Record> {
        let order = |a: &&Record, b: &&Record| b.is_solved().cmp(&a.is_solved()).then(a.seconds.total_cmp(&b.seconds));
        self.0.iter().copied().sorted_by(order).nth(self.0.len() / 2)
    }

    pub fn seconds(&self) -> Option<f64> {
        self.median().filter(|it| it.is_solved()).map(|it| it.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_and_rejected_proofs_weigh_on_the_median() {
        let run = |verdict, seconds, oracle| {
            Record::parse(&format!("infer\tp\tpyv\t1\t{verdict}\t{seconds}\t9\t2\t{oracle}")).unwrap()
        };
        let (quick, slow, failed, wrong) =
            (run("safe", 1, ""), run("safe", 5, ""), run("unknown", 0, ""), run("safe", 2, "rejected"));
        assert_eq!(Runs(vec![&failed, &slow, &quick]).seconds(), Some(5.0));
        assert_eq!(Runs(vec![&failed, &wrong, &quick]).seconds(), None);
    }
}
