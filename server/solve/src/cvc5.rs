//! cvc5's finite model finder, in a child process. One that is missing or broken never answers.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;
use std::{env, thread};

use crate::problem::Problem;
use crate::smtlib;

const LONGEST_REPLY: u64 = 1 << 20;

/// Dropping it kills the child.
pub(crate) struct Cvc5 {
    child: Child,
    reply: Receiver<Verdict>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Unsat(Core),
    /// The size of each sort in some model. Only a hint: the model itself is not read.
    Sat(Vec<usize>),
}

/// The hypotheses of a problem that cvc5 has refuted. Only this file can make one.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Core(Vec<usize>);

impl Core {
    pub fn hypotheses(self) -> Vec<usize> {
        self.0
    }
}

pub(crate) fn is_installed() -> bool {
    static IS_ON_PATH: LazyLock<bool> = LazyLock::new(|| {
        let (path, file) = (env::var_os("PATH").unwrap_or_default(), format!("cvc5{}", env::consts::EXE_SUFFIX));
        env::split_paths(&path).any(|directory| directory.join(&file).is_file())
    });
    *IS_ON_PATH
}

impl Cvc5 {
    pub fn start(problem: &Problem) -> Option<Self> {
        let mut command = Command::new("cvc5");
        command.args(["--lang=smt2", "--finite-model-find"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        pyv_platform::tie_to_parent(&mut command);
        let (sender, reply) = channel();
        let mut racer = Self { child: command.spawn().ok()?, reply };
        let (mut input, output) = (racer.child.stdin.take()?, racer.child.stdout.take()?);
        // The empty query comes first, so that a program which always says "unsat" is not believed.
        let script = format!(
            "(set-logic ALL)(check-sat)(reset)\n\
             (set-option :produce-unsat-cores true)(set-option :produce-models true)(set-logic ALL)\n\
             {}\n(check-sat)\n(get-unsat-core)\n(get-model)\n",
            smtlib::anonymous(problem)
        );
        let (sorts, hypotheses) = (problem.signature.sorts.len(), problem.hypotheses.len());
        let converse = move || {
            input.write_all(script.as_bytes()).ok()?;
            drop(input);
            let mut text = String::new();
            output.take(LONGEST_REPLY).read_to_string(&mut text).ok()?;
            sender.send(parse(&text, sorts, hypotheses)?).ok()
        };
        thread::Builder::new().name("cvc5".into()).spawn(converse).ok()?;
        Some(racer)
    }

    /// Gives the verdict at most once, and `Disconnected` when none is to come.
    pub fn wait(&self, patience: Duration) -> Result<Verdict, RecvTimeoutError> {
        self.reply.recv_timeout(patience)
    }
}

impl Drop for Cvc5 {
    fn drop(&mut self) {
        // Either fails only if the child is gone already.
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn parse(reply: &str, sorts: usize, hypotheses: usize) -> Option<Verdict> {
    let (verdict, rest) = reply.strip_prefix("sat")?.trim_start().split_once('\n')?;
    match verdict.trim() {
        "unsat" => {
            let (names, _) = rest.trim_start().strip_prefix('(')?.split_once(')')?;
            let indices = names.split_whitespace().map(|name| name.strip_prefix('h')?.parse().ok());
            let mut core: Vec<usize> = indices.collect::<Option<_>>()?;
            core.sort_unstable();
            core.iter().all(|&index| index < hypotheses).then_some(Verdict::Unsat(Core(core)))
        }
        "sat" => {
            let size = |sort| rest.split_once(&format!("cardinality of S{sort} is "))?.1.lines().next()?.parse().ok();
            Some(Verdict::Sat((0..sorts).map(|sort| size(sort).unwrap_or(1).clamp(1, 64)).collect()))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_core_and_sizes() {
        assert_eq!(parse("sat\nunsat\n(\nh2\nh0\n)\n(error \"\")\n", 1, 3), Some(Verdict::Unsat(Core(vec![0, 2]))));
        assert_eq!(
            parse("sat\nsat\n(error \"\")\n(\n; cardinality of S1 is 3\n)", 2, 0),
            Some(Verdict::Sat(vec![1, 3]))
        );
    }

    #[test]
    fn believes_no_other_reply() {
        for reply in ["", "unsat\nunsat\n()\n", "sat\nunsat\n", "sat\n(error \"x\")\nunsat\n()", "sat\nunsat\n(h7)"] {
            assert_eq!(parse(reply, 1, 3), None, "{reply}");
        }
    }
}
