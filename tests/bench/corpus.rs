//! The problems, and the times that others have published for them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::{Result, read};

/// The columns of `times.tsv` that hold seconds, and their headings.
pub const PUBLISHED: [(&str, &str); 7] = [
    ("paper", "P-FOL-IC3"),
    ("swiss", "SWISS"),
    ("ic3po", "IC3PO"),
    ("fol_ic3", "FOL-IC3"),
    ("updr", "UPDR"),
    ("duoai", "DuoAI"),
    ("qalpha", "qalpha"),
];

/// mypyvy's own examples with `int`.
const NUMERIC_EXAMPLES: [&str; 2] = ["mypyvy/examples/misc/crawler.pyv", "mypyvy/examples/misc/splitter.pyv"];

#[derive(Clone, Default)]
pub struct Problem {
    pub name: String,
    /// A tier, `own`, `numbers`, `unsafe` or `other`.
    pub group: String,
    /// Only its safety properties are used.
    pub bare: PathBuf,
    pub proof: Option<PathBuf>,
    /// Its row of `times.tsv`, by column.
    pub published: HashMap<String, String>,
}

pub struct Corpus {
    pub problems: Vec<Problem>,
}

impl Corpus {
    pub fn open(directory: Option<&Path>) -> Result<Self> {
        let mut problems = Vec::new();
        if let Some(directory) = directory {
            let times = read(&directory.join("times.tsv"))?;
            let mut rows = times.lines().map(|line| line.split('\t').map(String::from));
            let header = rows.next().ok_or("times.tsv is empty")?.collect_vec();
            for row in rows {
                let published: HashMap<String, String> = header.iter().cloned().zip(row).collect();
                let [name, group] = ["problem", "tier"].map(|it| published.get(it).cloned().unwrap_or_default());
                let [bare, proof] = ["paper", "proofs"].map(|it| directory.join(it).join(format!("{name}.pyv")));
                problems.push(Problem { name, group, bare, proof: Some(proof), published });
            }
            for row in read(&directory.join("wide.tsv"))?.lines().skip(1) {
                let (file, tier) = row.split('\t').next_tuple().ok_or("wide.tsv has a row with no tier")?;
                // Several have the same name, in different collections.
                let name =
                    file.trim_end_matches(".pyv").rsplitn(3, '/').take(2).collect_vec().into_iter().rev().join("/");
                problems.push(Problem { name, group: tier.into(), bare: directory.join(file), ..Problem::default() });
            }
            problems.extend(models_in(&directory.join("unsafe"), "unsafe")?);
            problems.extend(models_in(&directory.join("integers"), "numbers")?);
            problems.extend(NUMERIC_EXAMPLES.map(|it| model(directory.join(it), "numbers")));
        }
        let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/benchmark");
        problems.extend(models_in(&own, "own")?);
        problems.extend(models_in(&own.join("numbers"), "numbers")?);
        Ok(Self { problems })
    }

    pub fn find(&self, name: &str) -> Option<&Problem> {
        self.problems.iter().find(|it| it.name == name)
    }

    /// `defaults` may name groups that are missing, as the tiers are without a corpus.
    pub fn select(&self, names: &[String], defaults: &[&str]) -> Result<Vec<Problem>> {
        let matching = |name: &str| {
            self.problems.iter().filter(|it| ["all", &it.name, &it.group].contains(&name)).cloned().collect_vec()
        };
        let mut chosen = defaults.iter().filter(|_| names.is_empty()).flat_map(|name| matching(name)).collect_vec();
        for name in names {
            match matching(name) {
                found if !found.is_empty() => chosen.extend(found),
                _ if Path::new(name).is_file() => {
                    chosen.push(Problem { proof: Some(name.into()), ..model(name.into(), "other") })
                }
                _ => return Err(format!("there is no problem, group or file `{name}`; is PYV_CORPUS set?").into()),
            }
        }
        Ok(chosen)
    }
}

fn models_in(directory: &Path, group: &str) -> Result<Vec<Problem>> {
    let entries = fs::read_dir(directory).map_err(|error| format!("cannot list {}: {error}", directory.display()))?;
    let paths = entries.flatten().map(|it| it.path()).filter(|it| it.extension().is_some_and(|it| it == "pyv"));
    Ok(paths.sorted().map(|path| model(path, group)).collect())
}

fn model(bare: PathBuf, group: &str) -> Problem {
    let name = bare.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let proof = Some(bare.with_file_name("proofs").join(format!("{name}.pyv"))).filter(|it| it.is_file());
    Problem { name, group: group.into(), bare, proof, published: HashMap::new() }
}
