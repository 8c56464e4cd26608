//! The cost of contraction orders, beside omeco, cotengra and opt_einsum.
//!
//! `corpus` and `untuned` give every program 0.5 s and then 5 s on one thread, and price all trees
//! with treedec. With the peers, that takes about 20 s a network. The search's parameters were
//! chosen without the networks of `untuned`. `small` times networks of under 12 tensors.

mod networks;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use bench_support::{Arguments, Outcome, Script, Table, best_seconds, figure, timed};
use networks::Instance;
use serde_json::{Value, json};
use treedec::contraction::{Contraction, Options, optimize};

const LIMITS: [f64; 2] = [0.5, 5.0];
const RIVALS: [&str; 2] = ["omeco", "cotengra"];
/// The networks of each size in `small`.
const SAMPLES: u64 = 5;

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let mut peers = arguments.peers.as_deref().map(start_peers).transpose()?;
    if arguments.wants("small") {
        small(&arguments, &mut peers)?;
    }
    if let Some(corpus) = arguments
        .corpus
        .as_ref()
        .filter(|_| arguments.wants("corpus"))
    {
        contest(
            "corpus",
            &networks::corpus(&corpus.join("networks"))?,
            &arguments,
            &mut peers,
        )?;
    }
    if arguments.wants("untuned") {
        contest("untuned", &networks::untuned(), &arguments, &mut peers)?;
    }
    Ok(())
}

fn start_peers(python: &Path) -> Outcome<Script> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run_peers.py");
    let mut command = Command::new(python);
    for threads in ["RAYON_NUM_THREADS", "OMP_NUM_THREADS"] {
        command.env(threads, "1");
    }
    Script::start(command.arg(script))
}

/// A peer's tree, and the seconds that it took.
fn ask(
    peers: &mut Script,
    peer: &str,
    instance: &Instance,
    limit: f64,
) -> Outcome<(Contraction, f64)> {
    let request = json!({"peer": peer, "limit": limit, "network": instance.to_json()});
    let mut reply: Value = serde_json::from_str(&peers.ask(&request.to_string())?)?;
    let tree: Vec<(usize, usize)> = serde_json::from_value(reply["tree"].take())?;
    let seconds = reply["seconds"].as_f64().ok_or("the peer gave no time")?;
    Ok((
        Contraction::from_tree(&instance.network()?, &tree)?,
        seconds,
    ))
}

/// The targets: at most 1.25 times the best rival's products at each limit, and on the median
/// network no more in the short time than omeco in the long one.
fn contest(
    section: &str,
    instances: &[Instance],
    arguments: &Arguments,
    peers: &mut Option<Script>,
) -> Outcome {
    let mut columns = vec!["network", "tensors", "limit", "log2 products", "seconds"];
    if peers.is_some() {
        columns.extend(["omeco", "omeco seconds", "cotengra", "cotengra seconds"]);
        columns.push("ours over the best");
    }
    let mut table = Table::start(section, &columns);
    let (mut worst, mut head_starts) = (0.0f64, Vec::new());
    for instance in instances {
        let (network, mut costs) = (instance.network()?, Vec::new());
        for limit in LIMITS {
            let options = Options::new().time(Duration::from_secs_f64(limit));
            let mut answers = vec![timed(|| optimize(&network, &options.parallel(false)))];
            if let Some(peers) = peers {
                for rival in RIVALS {
                    answers.push(ask(peers, rival, instance, limit)?);
                }
            }
            let logs = Vec::from_iter(answers.iter().map(|(found, _)| found.products().log2()));
            let mut cells = vec![
                instance.name.clone(),
                instance.inputs.len().to_string(),
                limit.to_string(),
            ];
            for (log, (_, seconds)) in logs.iter().zip(&answers) {
                cells.extend([format!("{log:.2}"), figure(*seconds)]);
            }
            if let Some(best) = logs[1..].iter().copied().reduce(f64::min) {
                worst = worst.max((logs[0] - best).exp2());
                cells.push(figure((logs[0] - best).exp2()));
            }
            table.text_row(&cells);
            costs.push(logs);
        }
        head_starts.extend(costs[1].get(1).map(|omeco| (costs[0][0] - omeco).exp2()));
    }
    if !head_starts.is_empty() {
        head_starts.sort_by(f64::total_cmp);
        let [short, long] = LIMITS;
        let median = figure(head_starts[head_starts.len() / 2]);
        println!(
            "\n- Our products over the best rival's: {} at most.",
            figure(worst)
        );
        println!("- Ours at {short} s over omeco's at {long} s: {median} on the median network.");
    }
    table.finish(arguments)
}

/// The target: the cost of opt_einsum's `optimal`, in less time than its `auto`. Our time leaves out
/// the call from Python.
fn small(arguments: &Arguments, peers: &mut Option<Script>) -> Outcome {
    let mut columns = vec!["tensors", "µs"];
    if peers.is_some() {
        columns.extend([
            "auto µs",
            "auto's cost over ours, at most",
            "optimal's, at least",
        ]);
    }
    let mut table = Table::start("small", &columns);
    let options = Options::new().like_opt_einsum(true);
    for tensors in 3..12 {
        let (mut seconds, mut auto_seconds) = (0.0, 0.0);
        let (mut auto_excess, mut optimal_excess) = (0.0f64, f64::INFINITY);
        for seed in 0..SAMPLES {
            let instance = networks::small(tensors, seed);
            let solve = || Outcome::Ok(optimize(&instance.network()?, &options));
            seconds += best_seconds(0.01, || solve().map(|found| found.path()));
            let ours = solve()?.operations().log2();
            if let Some(peers) = peers {
                let (auto, taken) = ask(peers, "auto", &instance, 0.02)?;
                auto_seconds += taken;
                auto_excess = auto_excess.max((auto.operations().log2() - ours).exp2());
                let (optimal, _) = ask(peers, "optimal", &instance, 0.0)?;
                optimal_excess = optimal_excess.min((optimal.operations().log2() - ours).exp2());
            }
        }
        let mean = |seconds: f64| figure(1e6 * seconds / SAMPLES as f64);
        let mut cells = vec![tensors.to_string(), mean(seconds)];
        if peers.is_some() {
            cells.extend([
                mean(auto_seconds),
                figure(auto_excess),
                figure(optimal_excess),
            ]);
        }
        table.text_row(&cells);
    }
    table.finish(arguments)
}
