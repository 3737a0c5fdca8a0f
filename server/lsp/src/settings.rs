//! The user's settings.

use std::time::Duration;

use pyv_logic::Ticks;
use serde_json::Value;

const MAX_DEFAULT_THREADS: usize = 8;
const MAX_THREADS: usize = 256;
/// Years of work, and far from overflow.
const MAX_WORK_MILLIONS: f64 = 1e11;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub infers: bool,
    pub threads: usize,
    pub time_limit: Option<Duration>,
    pub work_limit: Option<Ticks>,
    pub memory_limit_mib: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        let time_limit = Some(Duration::from_secs(300));
        Self { infers: true, threads: default_threads(), time_limit, work_limit: None, memory_limit_mib: Some(4096) }
    }
}

impl Settings {
    /// Takes the section `pyv`, or an object that holds it. A value that is missing or makes no
    /// sense leaves its setting as it is.
    pub fn update(&mut self, value: &Value) {
        let section = value.get("pyv").unwrap_or(value);
        let number = |key: &str| section.get(key)?.as_f64().filter(|it| *it >= 0.0);
        let enabled = section.pointer("/inference/enabled").or_else(|| section.get("inference.enabled"));
        if let Some(enabled) = enabled.and_then(Value::as_bool) {
            self.infers = enabled;
        }
        if let Some(threads) = number("threads") {
            self.threads = if threads < 1.0 { default_threads() } else { (threads as usize).min(MAX_THREADS) };
        }
        if let Some(seconds) = number("timeLimit") {
            self.time_limit = Duration::try_from_secs_f64(seconds).ok().filter(|it| !it.is_zero());
        }
        if let Some(millions) = number("workLimit") {
            self.work_limit = (millions > 0.0).then(|| Ticks::millions(millions.min(MAX_WORK_MILLIONS).ceil() as u64));
        }
        if let Some(mib) = number("memoryLimit") {
            self.memory_limit_mib = (mib > 0.0).then_some(mib.ceil() as u64);
        }
    }
}

fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MAX_DEFAULT_THREADS)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_sample_holds_every_default_and_nonsense_changes_nothing() {
        let mut settings = Settings {
            infers: false,
            threads: 99,
            time_limit: None,
            work_limit: Some(Ticks(1)),
            memory_limit_mib: None,
        };
        settings.update(&serde_json::from_str(include_str!("../samples/settings.json")).unwrap());
        assert_eq!(settings, Settings::default());
        settings.update(&json!({"pyv": {"inference": 3, "threads": -1, "timeLimit": "soon", "memoryLimit": null}}));
        assert_eq!(settings, Settings::default());
    }
}
