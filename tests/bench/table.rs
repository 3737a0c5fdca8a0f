//! The results as Markdown.

use itertools::Itertools;

use crate::corpus::{Corpus, PUBLISHED};
use crate::record::{Record, Runs};

const SUITES: [(&str, &str, &str); 4] = [
    ("check", "Checking", ""),
    ("infer", "Inference", "Lemmas"),
    ("repair", "Repair", "Lemmas"),
    ("unsafe", "Finding bugs", "Steps"),
];

pub fn tables(corpus: &Corpus, records: &[Record]) -> String {
    let sections = SUITES.iter().filter_map(|&(suite, title, size)| {
        let own = records.iter().filter(|it| it.suite == suite);
        let rank = |name: &str| corpus.problems.iter().position(|it| it.name == name).unwrap_or(usize::MAX);
        let problems =
            own.clone().map(|it| it.problem.as_str()).unique().sorted_by_key(|name| rank(name)).collect_vec();
        let tools = own.map(|it| it.tool.as_str()).unique().collect_vec();
        let table = Table { corpus, records, suite, problems, tools };
        (!table.tools.is_empty()).then(|| format!("## {title}\n\n{}\n{}", table.rows(size), table.summary()))
    });
    sections.format("\n").to_string()
}

/// Details and ratios are of the first tool.
struct Table<'a> {
    corpus: &'a Corpus,
    records: &'a [Record],
    suite: &'a str,
    problems: Vec<&'a str>,
    tools: Vec<&'a str>,
}

impl Table<'_> {
    fn runs(&self, problem: &str, tool: &str) -> Runs<'_> {
        Runs::of(self.records, self.suite, problem, tool)
    }

    fn published(&self, problem: &str, column: &str) -> &str {
        self.corpus.find(problem).and_then(|it| it.published.get(column)).map_or("", String::as_str)
    }

    fn rows(&self, size: &str) -> String {
        let mut columns: Vec<(String, Vec<String>)> = Vec::new();
        let mut add = |heading: String, cell: &dyn Fn(&str) -> String| {
            columns.push((heading, self.problems.iter().map(|problem| cell(problem)).collect()));
        };
        let main = |problem: &str| self.runs(problem, self.tools[0]);
        let out_of = |some: usize, all: usize| if all == 0 { String::new() } else { format!("{some}/{all}") };
        add("Problem".into(), &str::to_owned);
        add(format!("{} (s)", self.tools[0]), &|it| time(&main(it)));
        add("Slowest (s)".into(), &|it| {
            let slowest = main(it).0.into_iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds));
            slowest.filter(|_| main(it).0.len() > 1).map(|run| time(&Runs(vec![run]))).unwrap_or_default()
        });
        add("Work (M)".into(), &|it| main(it).median().and_then(|run| run.work).map(figure).unwrap_or_default());
        add("Solved".into(), &|it| out_of(main(it).0.iter().filter(|run| run.is_solved()).count(), main(it).0.len()));
        add("Peak MiB".into(), &|it| main(it).0.iter().map(|run| run.peak_mib as u64).max().iter().join(""));
        add(size.into(), &|it| {
            main(it).median().filter(|run| run.is_solved()).and_then(|run| run.size).iter().join("")
        });
        add("Accepted".into(), &|it| {
            let judged = main(it).0.into_iter().filter(|run| !run.oracle.is_empty()).collect_vec();
            out_of(judged.iter().filter(|run| run.oracle == "accepted").count(), judged.len())
        });
        for tool in &self.tools[1..] {
            add(format!("{tool} (s)"), &|it| time(&self.runs(it, tool)));
        }
        for (column, heading) in PUBLISHED.iter().filter(|_| self.suite == "infer") {
            add(format!("{heading} (published)"), &|it| self.published(it, column).into());
        }
        columns.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        let line = |cells: &mut dyn Iterator<Item = &str>| format!("| {} |\n", cells.format(" | "));
        let head = line(&mut columns.iter().map(|(heading, _)| heading.as_str()));
        let rule = line(&mut (0..columns.len()).map(|index| if index == 0 { "---" } else { "---:" }));
        let body = (0..self.problems.len()).map(|row| line(&mut columns.iter().map(|(_, cells)| cells[row].as_str())));
        [head, rule].into_iter().chain(body).collect()
    }

    fn summary(&self) -> String {
        let mut lines = String::new();
        for (name, problems) in &self.problems.iter().chunk_by(|problem| self.group(problem)) {
            let times = problems.map(|problem| self.runs(problem, self.tools[0]).seconds()).collect_vec();
            let solved = times.iter().flatten().copied().collect_vec();
            let mean =
                geometric_mean(&solved).map(|it| format!(", in {} s (geometric mean)", figure(it))).unwrap_or_default();
            lines +=
                &format!("- {} solves {} of {} {name} problems{mean}.\n", self.tools[0], solved.len(), times.len());
        }
        lines.extend(self.coverage());
        for tool in &self.tools[1..] {
            lines.extend(self.comparison(tool));
        }
        lines + "\n" + &self.by_group()
    }

    /// What it adds to the rest of each problem's median run.
    fn coverage(&self) -> Option<String> {
        let medians = self.problems.iter().filter_map(|it| self.runs(it, self.tools[0]).median());
        let factors = medians.filter_map(|run| Some(run.seconds / (run.seconds - run.coverage?))).collect_vec();
        let [mean, most] =
            [geometric_mean(&factors)?, factors.iter().copied().fold(1.0, f64::max)].map(|it| (it - 1.0) * 100.0);
        Some(format!("- Coverage adds {mean:.1}% in geometric mean, and at most {most:.1}%.\n"))
    }

    fn group(&self, problem: &str) -> &str {
        self.corpus.find(problem).map_or("other", |it| &it.group)
    }

    /// Over every run, with one that failed counted as far as it got.
    fn by_group(&self) -> String {
        let mut rows =
            "| Group | Tool | Runs solved | Seconds | Work (M) |\n| --- | --- | ---: | ---: | ---: |\n".to_owned();
        for (group, tool) in self.problems.iter().map(|it| self.group(it)).unique().cartesian_product(&self.tools) {
            let problems = self.problems.iter().filter(|it| self.group(it) == group);
            let runs = problems.flat_map(|it| self.runs(it, tool).0).collect_vec();
            let mean = |values: Vec<f64>| geometric_mean(&values).map(figure).unwrap_or_default();
            let (seconds, work) =
                (runs.iter().map(|it| it.seconds).collect(), runs.iter().filter_map(|it| it.work).collect());
            let solved = runs.iter().filter(|it| it.is_solved()).count();
            if !runs.is_empty() {
                rows +=
                    &format!("| {group} | {tool} | {solved}/{} | {} | {} |\n", runs.len(), mean(seconds), mean(work));
            }
        }
        rows
    }

    /// Over the problems that the first tool solves. Where the other was stopped, its time counts as the limit.
    fn comparison(&self, tool: &str) -> Option<String> {
        let pairs = self.problems.iter().filter_map(|problem| {
            let other = self.runs(problem, tool).median().filter(|it| it.is_solved() || is_stopped(it))?;
            Some((other.seconds / self.runs(problem, self.tools[0]).seconds()?, other.is_solved()))
        });
        let (ratios, finished): (Vec<f64>, Vec<bool>) = pairs.unzip();
        Some(format!(
            "- {tool} takes {}{} times as long in geometric mean over {} problems, and is faster on {}.\n",
            if finished.contains(&false) { "at least " } else { "" },
            figure(geometric_mean(&ratios)?),
            ratios.len(),
            ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
        ))
    }
}

fn is_stopped(run: &Record) -> bool {
    run.verdict == "killed" || run.verdict == "unknown"
}

fn time(runs: &Runs) -> String {
    match runs.median() {
        None => String::new(),
        Some(_) if runs.0.iter().any(|run| run.is_wrong()) => "WRONG".into(),
        Some(run) if run.is_solved() => figure(run.seconds),
        Some(run) if is_stopped(run) => format!(">{:.0}", run.seconds),
        Some(run) => run.verdict.clone(),
    }
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| (values.iter().map(|it| it.ln()).sum::<f64>() / values.len() as f64).exp())
}

/// At least two significant digits.
fn figure(value: f64) -> String {
    let decimals = (1.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}
