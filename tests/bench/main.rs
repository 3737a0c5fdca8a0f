//! The benchmark: times the `pyv` binary, beside the reference tool if there is one.

mod cactus;
mod corpus;
mod disguise;
mod ivy;
mod measure;
mod process;
mod record;
mod table;

use std::error::Error;
use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::corpus::Corpus;
use crate::measure::Given;
use crate::record::Record;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Time pyv, and print the results as Markdown tables
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The directory of public models; without it only our own are run
    #[arg(long, global = true, env = "PYV_CORPUS")]
    corpus: Option<PathBuf>,
    /// Append each run to this file, and report on everything in it
    #[arg(long, global = true)]
    tsv: Option<PathBuf>,
    /// Write a cactus plot of inference to this file
    #[arg(long, global = true)]
    svg: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Time `pyv check` and `mypyvy verify` on models with their proofs
    Check(Runs),
    /// Time `pyv infer` on models without them
    Infer(Infer),
    /// Time `pyv infer` on models with their proofs, less a few invariants that each seed picks
    Repair {
        #[command(flatten)]
        infer: Infer,
        /// How many invariants to remove
        #[arg(long, default_value_t = 2)]
        remove: usize,
    },
    /// Time `pyv check` and `ivy_check` on the corpus's Ivy models
    Ivy(Ivy),
    /// Only report on the file that --tsv names
    Report,
    /// Print a model with everything renamed and its declarations shuffled
    Disguise {
        file: PathBuf,
        #[arg(long, default_value_t = 1)]
        seed: u64,
    },
}

#[derive(Args)]
struct Runs {
    /// Problems, files, or the groups small, medium, hard, wide, frontier, own, numbers, unsafe and all [default: all for check; small and own for infer and repair]
    problems: Vec<String>,
    /// How many times to run each, with seeds from --first-seed on
    #[arg(long, default_value_t = 3)]
    seeds: u64,
    #[arg(long, default_value_t = 1)]
    first_seed: u64,
    /// Seconds for each run
    #[arg(long, default_value_t = 60.0)]
    timeout: f64,
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Run on renamed and shuffled copies, a different one for each seed
    #[arg(long)]
    disguise: bool,
    /// The name of this configuration in tables [default: pyv, and what was changed]
    #[arg(long)]
    label: Option<String>,
    /// The binary [default: the one beside this program]
    #[arg(long, env = "PYV_BINARY")]
    pyv: Option<PathBuf>,
    /// Another build of pyv, which runs straight after the first on each problem and seed
    #[arg(long)]
    baseline: Option<PathBuf>,
    /// A checkout of mypyvy
    #[arg(long, env = "MYPYVY")]
    mypyvy: Option<PathBuf>,
    /// The interpreter for mypyvy and the oracle
    #[arg(long, env = "PYTHON", default_value = "python3")]
    python: PathBuf,
    /// Seconds for each run of mypyvy, or 0 not to run it [default: as --timeout]
    #[arg(long)]
    mypyvy_timeout: Option<f64>,
    /// How many times to run mypyvy on each [default: as --seeds]
    #[arg(long)]
    mypyvy_seeds: Option<u64>,
}

#[derive(Args)]
struct Infer {
    #[command(flatten)]
    runs: Runs,
    /// Switch a technique off; may be repeated
    #[arg(long)]
    without: Vec<String>,
    /// Give pyv this hint
    #[arg(long)]
    logic: Option<String>,
    /// Run on this many renamed and shuffled copies in one file
    #[arg(long)]
    copies: Option<usize>,
    /// A Python script that judges each proof: given a model, it prints JSON with `failing` and `unknown`
    #[arg(long)]
    oracle: Option<PathBuf>,
}

#[derive(Args)]
struct Ivy {
    /// Ivy's checker, by its absolute path or a name on the PATH
    #[arg(long, env = "IVY_CHECK")]
    ivy_check: Option<PathBuf>,
    /// Also time `pyv infer` on the models that do not check as they are
    #[arg(long)]
    infer: bool,
    /// How many times to run each
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// Seconds for each run
    #[arg(long, default_value_t = 60.0)]
    timeout: f64,
    /// The binary [default: the one beside this program]
    #[arg(long, env = "PYV_BINARY")]
    pyv: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(arguments: &Arguments) -> Result<ExitCode> {
    let corpus = Corpus::open(arguments.corpus.as_deref())?;
    let mut records = Vec::new();
    let mut keep = |record: Record| {
        eprintln!("{}", record.line());
        arguments.tsv.iter().try_for_each(|path| record.append_to(path))?;
        records.push(record);
        Ok(())
    };
    match &arguments.command {
        Command::Check(runs) => measure::check(&corpus, runs, &mut keep)?,
        Command::Infer(infer) => measure::infer(&corpus, infer, Given::Safety, &mut keep)?,
        Command::Repair { infer, remove } => measure::infer(&corpus, infer, Given::AllBut(*remove), &mut keep)?,
        Command::Ivy(ivy) => {
            let corpus = arguments.corpus.as_deref().ok_or("`ivy` needs --corpus")?;
            let pyv = std::path::absolute(measure::binary(ivy.pyv.as_deref())?)?;
            return Ok(if ivy::run(corpus, ivy, &pyv)? { ExitCode::SUCCESS } else { ExitCode::FAILURE });
        }
        Command::Report if arguments.tsv.is_none() => return Err("`report` needs --tsv".into()),
        Command::Report => {}
        Command::Disguise { file, seed } => {
            print!("{}", disguise::disguise(&read(file)?, *seed));
            return Ok(ExitCode::SUCCESS);
        }
    }
    let is_wrong = records.iter().any(Record::is_wrong);
    let records = arguments.tsv.as_deref().map_or(Ok(records), record::read_all)?;
    print!("{}", table::tables(&corpus, &records));
    arguments.svg.iter().try_for_each(|path| fs::write(path, cactus::plot(&corpus, &records)))?;
    Ok(if is_wrong { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn read(path: &std::path::Path) -> Result<String> {
    Ok(fs::read_to_string(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}
