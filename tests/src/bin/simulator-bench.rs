//! Measures the simulator's answers while inference runs, and prints a Markdown table. Usage: `simulator-bench PYV MODEL`.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use pyv_tests::editor::{Editor, endless_model};
use pyv_tests::waits::{HEADER, row, start};
use serde_json::{Value, json};

const SIMULATED: &str = "untitled:simulated";
const INFERRED: &str = "untitled:inferred";
const RUNS: u64 = 10;
/// Long enough for a Paxos to decide twice.
const STEPS_PER_RUN: usize = 30;
const START_GOAL_MS: u32 = 1000;
const STEP_GOAL_MS: u32 = 100;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let Some((pyv, Ok(text))) =
        arguments.split_first().zip(arguments.get(1)).map(|(it, model)| (it.0, std::fs::read_to_string(model)))
    else {
        eprintln!("usage: simulator-bench PYV MODEL");
        return ExitCode::from(2);
    };
    let (mut editor, _cache) = start(pyv.as_ref());
    editor.open(SIMULATED, &text);
    // Inference on this file never ends, and keeps every core busy.
    editor.open(INFERRED, &endless_model());
    editor.notify("pyv/activeFile", json!({"uri": INFERRED}));
    editor.wait_until(|it| it.status(INFERRED)["phase"] == "inferring");

    let (mut starts, mut steps) = (Vec::new(), Vec::new());
    for seed in 0..RUNS {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut run = simulate(&mut editor, json!({"action": "start", "seed": seed}), &mut starts);
        for _ in 0..STEPS_PER_RUN {
            let Some(step) = any_step(&run, &mut random) else { break };
            run = simulate(&mut editor, step, &mut steps);
        }
    }
    assert_eq!(editor.status(INFERRED)["phase"], "inferring", "the measurement needs inference to be running");
    println!("{HEADER}");
    row("starting the simulator", starts[..1].to_vec(), START_GOAL_MS);
    row("a step, with the list of the next", steps, STEP_GOAL_MS);
    ExitCode::SUCCESS
}

/// Gives the run, and adds the time that it took to `times`.
fn simulate(editor: &mut Editor, mut request: Value, times: &mut Vec<Duration>) -> Value {
    request["uri"] = SIMULATED.into();
    editor.received.retain(|it| it.get("result").is_none());
    let began = Instant::now();
    let mut answer = editor.ask("pyv/simulate", request);
    times.push(began.elapsed());
    assert!(answer["run"].is_object(), "{}", answer["message"]);
    answer["run"].take()
}

/// The request that takes one of the listed steps.
fn any_step(run: &Value, random: &mut fastrand::Rng) -> Option<Value> {
    let enabled: Vec<&Value> = run["transitions"].as_array()?.iter().filter(|it| it["steps"][0].is_array()).collect();
    let transition = random.choice(enabled)?;
    let arguments = random.choice(transition["steps"].as_array()?)?;
    Some(json!({"action": "take", "transition": transition["index"], "arguments": arguments}))
}
