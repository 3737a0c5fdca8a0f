//! The `pyv` binary.

mod arguments;
mod certificate;
mod commands;
mod exit;
mod log;
mod output;
mod overwrite;
mod progress;
mod render;
mod source;

use std::process::ExitCode;
use std::thread;

use clap::Parser;
use pyv_logic::Cancel;

use crate::arguments::{Arguments, Command, FileCommand};
use crate::exit::Exit;

/// Every pass recurses on formulas. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    // Windows' shells leave `*.pyv` for the program to expand.
    let command = Arguments::parse_from(wild::args_os()).command;
    log::start();
    match command {
        Command::Lsp { .. } => pyv_lsp::serve(),
        Command::Worker => pyv_lsp::work(),
        Command::OnFiles(command) => {
            let exit = match thread::Builder::new().stack_size(STACK_BYTES).spawn(move || run(&command)) {
                // A panic has printed its own message, and decides nothing.
                Ok(work) => work.join().unwrap_or(Exit::Unknown),
                Err(error) => output::refuse(&format!("cannot start a thread: {error}")),
            };
            pyv_platform::exit_now(output::finish(exit).code())
        }
    }
}

fn run(command: &FileCommand) -> Exit {
    let interrupt = Cancel::default();
    let handle = interrupt.clone();
    pyv_platform::on_interrupt(move || handle.cancel());
    pyv_platform::survive_file_size_limit();
    match command {
        FileCommand::Check(arguments) => commands::check(arguments, &interrupt),
        FileCommand::Infer(arguments) => commands::infer(arguments, &interrupt),
        FileCommand::Bmc(arguments) => commands::bmc(arguments, &interrupt),
        FileCommand::Fmt(arguments) => commands::fmt(arguments, &interrupt),
        FileCommand::Migrate(arguments) => commands::migrate(arguments),
        FileCommand::Import(arguments) => commands::import(arguments),
    }
}
