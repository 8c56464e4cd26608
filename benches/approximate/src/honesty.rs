//! Estimates that are forced to thin, beside the exact values.

use bench_approximate::{Input, Sum, dimers, rng};
use bench_support::{Arguments, Outcome, Table, figure, timed};
use perm_core::{Method, Options, Target};

use crate::families::FAMILIES;

const RUNS: u64 = 48;
const ERRORS: [f64; 3] = [0.1, 0.03, 0.01];

fn thinning(seed: u64) -> Options {
    Options::new().method(Method::SparseTrellis).seed(seed)
}

/// Each run has an input of its own.
pub(crate) fn calibration(arguments: &Arguments) -> Outcome {
    let columns = [
        "family",
        "runs",
        "converged",
        "within 2 errors",
        "most errors off",
        "within bounds",
        "seconds",
    ];
    let mut table = Table::start("calibration", &columns);
    let (mut all, mut all_seconds) = (Vec::new(), 0.0);
    let mut row = |name: &str, runs: &[(Option<f64>, bool)], seconds: f64| {
        let misses = Vec::from_iter(runs.iter().filter_map(|run| run.0));
        table.row(&[
            &name,
            &runs.len(),
            &misses.len(),
            &misses.iter().filter(|&&miss| miss <= 2.0).count(),
            &format!(
                "{:.1}",
                misses.iter().fold(0.0, |most, miss| miss.max(most))
            ),
            &runs.iter().filter(|run| run.1).count(),
            &figure(seconds),
        ]);
    };
    for (name, family) in FAMILIES {
        let (mut runs, mut total) = (Vec::new(), 0.0);
        for (seed, error) in (0..RUNS).zip(ERRORS.into_iter().cycle()) {
            let input = family(&mut rng(seed));
            let (found, seconds) =
                timed(|| input.approximate(&Target::new().error(error), &thinning(seed)));
            let (found, truth) = (found?, input.exact_log()?);
            let (lower, upper) = found.log_bounds();
            let miss = if found.log() == truth {
                0.0
            } else {
                (found.log() - truth).abs() / found.log_error()
            };
            runs.push((
                found.converged().then_some(miss),
                (lower..=upper).contains(&truth),
            ));
            total += seconds;
        }
        row(name, &runs, total);
        all.extend(runs);
        all_seconds += total;
    }
    row("all", &all, all_seconds);
    table.finish(arguments)
}

pub(crate) fn marginals(arguments: &Arguments) -> Outcome {
    let columns = [
        "input",
        "seconds",
        "converged",
        "most off",
        "within 2 errors",
        "most errors off",
    ];
    let mut table = Table::start("marginals", &columns);
    let inputs = FAMILIES.map(|(name, family)| (name, family(&mut rng(1))));
    for (name, input) in inputs
        .into_iter()
        .chain([("dimers, 6x6x4", dimers(&[6, 6, 4], &mut rng(1)))])
    {
        let (found, seconds) =
            timed(|| input.approximate(&Target::new().marginals(true), &thinning(1)));
        let (found, truths) = (found?, exact_marginals(&input)?);
        let (shares, errors) = found
            .marginals()
            .zip(found.marginal_errors())
            .ok_or("no marginals")?;
        let misses = Vec::from_iter(
            shares
                .iter()
                .zip(truths)
                .map(|(share, truth)| (share - truth).abs()),
        );
        let scores = Vec::from_iter(
            misses
                .iter()
                .zip(errors)
                .map(|(miss, error)| miss / error.max(1e-12)),
        );
        let covered =
            scores.iter().filter(|&&score| score <= 2.0).count() as f64 / scores.len() as f64;
        let most = |list: &[f64]| list.iter().fold(0.0, |most, it| it.max(most));
        table.row(&[
            &name,
            &figure(seconds),
            &found.converged(),
            &format!("{:.4}", most(&misses)),
            &format!("{:.1}%", 100.0 * covered),
            &format!("{:.1}", most(&scores)),
        ]);
    }
    table.finish(arguments)
}

fn exact_marginals(input: &Input) -> Outcome<Vec<f64>> {
    let shares = match input.sum {
        Sum::Permanent => perm_core::marginals(&input.matrix, &Options::new())?,
        Sum::Hafnian => perm_core::graph_marginals(&input.matrix, &Options::new())?,
        Sum::LoopHafnian => perm_core::loop_marginals(&input.matrix, &Options::new())?,
    };
    Ok(shares
        .iter()
        .map(|it| it.value().to_complex().re.to_f64_lossy())
        .collect())
}
