//! The command line's grammar. Doc comments here are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use pyv_infer::Ablation;

/// Check mypyvy and Ivy models and infer their inductive invariants
#[derive(Parser)]
#[command(name = "pyv", version)]
#[command(
    after_help = "Exit status: 0 proved or safe, 1 failed or unsafe, 2 bad input or usage, 3 unknown or out of time"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    OnFiles(FileCommand),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    #[command(hide = true)]
    Worker,
}

#[derive(Subcommand)]
pub(crate) enum FileCommand {
    /// Check invariants, theorems, traces and fbii proofs
    Check(Check),
    /// Find the lemmas that prove a model safe, or a trace that breaks it
    Infer(Infer),
    /// Look for a shortest trace that breaks a safety property
    Bmc(Bmc),
    /// Format models in place
    Fmt(Fmt),
    /// Convert a legacy model from old() to new()
    Migrate(Migrate),
    /// Print an Ivy model in the language of mypyvy
    Import(Import),
}

#[derive(Args)]
pub(crate) struct Check {
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one JSON object for each file
    #[arg(long)]
    pub json: bool,
    /// Give up on a file after this many seconds
    #[arg(long, value_name = "S", value_parser = seconds, default_value = "300")]
    pub timeout: Duration,
    #[command(flatten)]
    pub threads: Threads,
    /// Stop after checking names and sorts
    #[arg(long)]
    pub syntax_only: bool,
    /// Write each obligation to this directory as an SMT-LIB file, in place of earlier certificates
    #[arg(long, value_name = "DIR", conflicts_with = "syntax_only")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub hidden: Hidden,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Args)]
pub(crate) struct Infer {
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Give up after this many seconds [default: never]
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub threads: Threads,
    /// Vary the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Ignore the model's own invariants
    #[arg(long)]
    pub safety_only: bool,
    /// Add the proof to the file instead of printing it
    #[arg(long)]
    pub write: bool,
    /// With --write, add the lemmas that were proved even if the proof is not finished
    #[arg(long, requires = "write")]
    pub partial: bool,
    /// Neither read nor store cached lemmas
    #[arg(long)]
    pub no_cache: bool,
    /// Where to look for lemmas
    #[arg(long, value_enum, default_value_t = Logic::Auto)]
    pub logic: Logic,
    /// Allow only these forall-exists edges between sorts, as in 'a->b,c->d'
    #[arg(long, value_name = "EDGES", value_parser = edges)]
    pub epr_edges: Option<Edges>,
    /// Write each obligation of the proof to this directory as an SMT-LIB file, in place of earlier certificates
    #[arg(long, value_name = "DIR")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub hidden: Hidden,
    #[command(flatten)]
    pub strictness: Strictness,
    #[arg(long, hide = true, value_parser = ablation)]
    pub without: Vec<Ablation>,
}

#[derive(Args)]
pub(crate) struct Bmc {
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// The most steps that a trace may have
    #[arg(long, value_name = "N", default_value_t = 5)]
    pub depth: usize,
    /// The safety property or invariant to break [default: any safety property]
    #[arg(long, value_name = "NAME")]
    pub safety: Option<String>,
    /// Give up after this many seconds [default: never]
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub hidden: Hidden,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Args)]
pub(crate) struct Fmt {
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub(crate) struct Migrate {
    pub file: PathBuf,
    /// Replace the file instead of printing the result
    #[arg(long)]
    pub write: bool,
}

#[derive(Args)]
pub(crate) struct Import {
    pub file: PathBuf,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Strictness {
    /// Exit with status 1 if there is any warning, or nothing to prove
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub(crate) struct Hidden {
    /// Leave these symbols or sorts out of traces, as in 'sent,le'
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub hide: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Threads {
    /// How many threads to work on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Logic {
    /// All of the others, the likelier first
    Auto,
    /// No existential quantifiers
    Universal,
    /// Alternations that keep queries decidable
    Epr,
    /// Any quantifiers
    Fol,
}

impl From<Logic> for pyv_infer::Logic {
    fn from(logic: Logic) -> Self {
        match logic {
            Logic::Auto => Self::Auto,
            Logic::Universal => Self::Universal,
            Logic::Epr => Self::Epr,
            Logic::Fol => Self::Fol,
        }
    }
}

/// Pairs of sort names.
#[derive(Clone)]
pub(crate) struct Edges(pub Vec<(String, String)>);

fn edges(text: &str) -> Result<Edges, String> {
    let edge = |edge: &str| match edge.split("->").map(str::trim).collect::<Vec<_>>()[..] {
        [from, to] if !from.is_empty() && !to.is_empty() => Ok((from.into(), to.into())),
        _ => Err(format!("`{edge}` is not of the form SORT->SORT (quote the list, since `>` is special to the shell)")),
    };
    text.split(',').filter(|it| !it.trim().is_empty()).map(edge).collect::<Result<_, _>>().map(Edges)
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.filter(|it| !it.is_zero()).ok_or_else(|| "expected a positive number of seconds".into())
}

fn ablation(name: &str) -> Result<Ablation, String> {
    serde_json::from_value(name.into()).map_err(|error| error.to_string())
}
