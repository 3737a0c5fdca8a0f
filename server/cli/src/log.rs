//! `PYV_LOG`, which has the engine explain itself on standard error.

use std::{env, io};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::output;

const VARIABLE: &str = "PYV_LOG";

pub(crate) fn start() {
    let Some(setting) = env::var_os(VARIABLE).filter(|it| !it.is_empty()) else {
        return;
    };
    let setting = setting.to_string_lossy();
    let Some(filter) = filter(&setting) else {
        return output::remark(&format!(
            "note: {VARIABLE} is {setting:?}, but should be `info`, `debug`, or a list such as `info,pyv_infer::ic3=debug`\n"
        ));
    };
    // With no clock in it, the logs of two runs differ only where the runs do.
    let lines = tracing_subscriber::fmt::layer().without_time().with_target(false).with_writer(io::stderr);
    tracing_subscriber::registry().with(lines).with(filter).init();
}

pub(crate) fn is_on() -> bool {
    LevelFilter::current() >= LevelFilter::INFO
}

fn filter(setting: &str) -> Option<Targets> {
    // `tracing` would read 1 as "errors only", and any other word as the name of a module.
    let targets: Targets = if setting == "1" { "info" } else { setting }.parse().ok()?;
    targets.iter().all(|(module, _)| module.starts_with("pyv")).then_some(targets)
}
