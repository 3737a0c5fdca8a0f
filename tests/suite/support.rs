//! Finds the binary and the corpus, and runs commands in a scratch directory.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

/// Every counterexample to its claim is infinite, so no solver ever finishes.
pub const UNDECIDABLE: &str = "sort s
immutable relation lt(s, s)
mutable relation p(s)
axiom !lt(X, X) & (lt(X, Y) & lt(Y, Z) -> lt(X, Z))
axiom forall X. exists Y. lt(X, Y)
safety [stuck] p(X)
";

pub fn root() -> PathBuf {
    // Under Wine this adds the drive.
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()).unwrap()
}

/// `PYV_BINARY`, or else a fresh debug build. Cargo builds no other package's binary for a test.
pub fn binary() -> PathBuf {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    let build = || {
        let mut cargo = Command::new(env!("CARGO"));
        let output = cargo.args(["build", "-p", "pyv", "--message-format=json-render-diagnostics"]).current_dir(root());
        let built = Ran::from(output.output().unwrap());
        assert_eq!(built.code, 0, "{}", built.stderr);
        built.objects().iter().find_map(|it| it["executable"].as_str().map(PathBuf::from)).unwrap()
    };
    BINARY.get_or_init(|| env::var_os("PYV_BINARY").map_or_else(build, |path| root().join(path))).clone()
}

/// The binary, without Cargo's library path and kept away from the user's lemma cache.
pub fn pyv() -> Command {
    let mut command = Command::new(binary());
    command.env_remove("LD_LIBRARY_PATH").env("PYV_CACHE_DIR", root().join(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    #[cfg(unix)]
    hear_signals(&mut command);
    command
}

/// pyv leaves an ignored signal ignored, and the tests inherit some if they are run in the background.
#[cfg(unix)]
fn hear_signals(command: &mut Command) {
    let reset = || {
        for signal in [libc::SIGINT, libc::SIGHUP] {
            // SAFETY: takes no pointer, and installs no code.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor takes a lock.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, reset) };
}

/// The directory that `PYV_CORPUS` names. Without it, says that the test was skipped.
pub fn corpus() -> Option<PathBuf> {
    let corpus = env::var_os("PYV_CORPUS").filter(|it| !it.is_empty()).map(|path| root().join(path));
    if corpus.is_none() {
        skipped("PYV_CORPUS is not set");
    }
    corpus
}

/// Where a program is on the `PATH`. Without it, says that the test was skipped.
pub fn program(name: &str) -> Option<PathBuf> {
    let found = env::split_paths(&env::var_os("PATH")?).map(|directory| directory.join(name)).find(|it| it.is_file());
    if found.is_none() {
        skipped(&format!("{name} is not installed"));
    }
    found
}

pub fn skipped(reason: &str) {
    // The test harness would swallow `eprintln!`.
    let line = format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// The text of one of our own examples.
pub fn example(name: &str) -> String {
    fs::read_to_string(root().join("examples").join(name)).unwrap()
}

/// What fails in the JSON of `pyv check`, as Ivy would list it: a line, and an action, `init`, `assertion` or `property`.
pub fn ivy_failures(text: &str, answer: &Value) -> BTreeSet<(u64, String)> {
    let failure = |result: &Value| {
        let line = result["line"].as_u64().unwrap();
        let place = match text.lines().nth(line as usize - 1).unwrap().split_whitespace().next().unwrap() {
            "invariant" | "conjecture" => result["transition"].as_str().unwrap_or("init"),
            "property" => "property",
            _ => "assertion",
        };
        (line, place.to_owned())
    };
    answer["results"].as_array().unwrap().iter().filter(|it| it["status"] == "fails").map(failure).collect()
}

/// A working directory with a lemma cache of its own.
pub struct Scratch(TempDir);

impl Scratch {
    /// With `model` in `m.pyv`.
    pub fn with(model: impl AsRef<[u8]>) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.write("m.pyv", model);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = pyv();
        command.args(arguments).current_dir(self.0.path()).env("PYV_CACHE_DIR", self.path("cache"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Gives a `PATH` on which cvc5 is this shell script.
    #[cfg(unix)]
    pub fn with_cvc5(&self, script: &str) -> String {
        use std::os::unix::fs::PermissionsExt;
        self.write("cvc5", format!("#!/bin/sh\necho $$ > new.pid; mv new.pid cvc5.pid\n{script}\n"));
        fs::set_permissions(self.path("cvc5"), fs::Permissions::from_mode(0o755)).unwrap();
        format!("{}:/usr/bin:/bin", self.0.path().display())
    }

    /// Of the last one that started.
    #[cfg(unix)]
    pub fn cvc5_pid(&self) -> u32 {
        self.read("cvc5.pid").trim().parse().unwrap()
    }

    /// Runs pyv after these `ulimit` commands, on a system that has them.
    pub fn run_capped(&self, caps: &str, arguments: &[&str]) -> Ran {
        if cfg!(windows) {
            self.run(arguments)
        } else {
            self.shell(&format!(r#"{caps} && exec "$PYV" {}"#, arguments.join(" ")))
        }
    }

    /// Runs a shell script, in which `$PYV` is the binary.
    pub fn shell(&self, script: &str) -> Ran {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(self.0.path());
        shell.env("PYV", binary()).env("PYV_CACHE_DIR", self.path("cache")).output().unwrap().into()
    }
}

#[derive(Debug)]
pub struct Ran {
    /// -1 after a signal.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        Self { code: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Ran {
    /// One for each line of standard output.
    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("{self:?}"))).collect()
    }

    pub fn json(&self) -> Value {
        let mut objects = self.objects();
        assert_eq!(objects.len(), 1, "{self:?}");
        objects.remove(0)
    }

    /// Asserts the exit status, and that the output has each of `parts`.
    #[track_caller]
    pub fn expect(&self, code: i32, parts: &[&str]) -> &Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert_eq!(self.code, code, "{all}");
        parts.iter().for_each(|part| assert!(all.contains(part), "no {part:?} in:\n{all}"));
        self
    }
}
