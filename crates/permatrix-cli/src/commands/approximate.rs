//! `approximate`.

use std::f64::consts::LN_10;

use permatrix::{BoundedEstimate, Matrix, Options, Target};
use serde_json::{Value, json};

use super::task::Task;
use crate::args::{Approximate, Common};
use crate::messages::tell;
use crate::output::{Outcome, Report};

pub(super) fn run(arguments: &Approximate, common: &Common) -> Outcome {
    let mut target = Target::new().marginals(arguments.marginals);
    target = arguments.error.into_iter().fold(target, Target::error);
    target = arguments.time.into_iter().fold(target, Target::time);
    let estimate = match (arguments.graph, arguments.has_loops) {
        (false, _) => permatrix::approximate,
        (true, false) => permatrix::approximate_hafnian,
        (true, true) => permatrix::approximate_loop_hafnian,
    };
    let work = |task: Task<Matrix>| {
        let estimate = |matrix: &Matrix, options: &Options| estimate(matrix, &target, options);
        task.run(estimate, |found| Ok(present(&found, &task)))
    };
    let problem = &arguments.problem;
    match arguments.graph {
        true => Task::each_graph(problem, arguments.has_loops, common, &|task, _| work(task)),
        false => work(Task::matrix(problem, common)?),
    }
}

fn present(found: &BoundedEstimate, task: &Task<Matrix>) -> Report {
    let ((lower, upper), error) = (found.log_bounds(), found.log_error());
    let bounds = format!(
        "{} and {}",
        decimal(lower, f64::floor),
        decimal(upper, f64::ceil)
    );
    let mut lines = vec![match (found.is_exact(), found.converged()) {
        (true, _) => "# exact but for rounding: nothing had to be thinned".to_owned(),
        (_, true) => format!(
            "# standard error {}; proven to lie between {bounds}",
            percent(error)
        ),
        (_, false) => format!("# not converged; proven to lie between {bounds}"),
    }];
    if !found.converged() {
        tell(
            "warning",
            "the estimate has not converged, so only its bounds can be trusted",
        );
        tell(
            "help",
            "a longer --time or more --memory may let it converge",
        );
    }
    let mut report = Report::new(found.value(), found.plan())
        .error(Some(found.standard_error()))
        .detail("log", found.log())
        .detail("log_error", error)
        .detail("log_bounds", [lower, upper])
        .detail("converged", found.converged())
        .detail("exact", found.is_exact())
        .detail("marginals", Value::Null);
    let mut brief = format!("{} {error:.2e}", found.value());
    if let Some((shares, errors)) = found.marginals().zip(found.marginal_errors()) {
        let mut rows = Vec::new();
        lines.push("# row, column, marginal, standard error".to_owned());
        for (((row, column, _), share), error) in task.input.entries().zip(shares).zip(errors) {
            let (row, column) = (row + 1, column + 1);
            lines.push(format!("{row} {column} {share:e} {error:.1e}"));
            rows.push(json!([row, column, share, error]));
        }
        brief = format!("{brief}; {}", lines[2..].join("; "));
        if let Some(names) = &task.names {
            lines.extend(
                (1..)
                    .zip(names)
                    .map(|(vertex, name): (usize, _)| format!("# vertex {vertex} {name}")),
            );
            report = report.detail("vertices", &names[..]);
        }
        report = report.detail("marginals", rows);
    }
    report.appendix(lines.join("\n")).brief(brief)
}

/// With two significant digits.
fn percent(share: f64) -> String {
    let decimals = (-1.0 - share.log10().floor()).clamp(0.0, 15.0) as usize;
    format!("{:.decimals$}%", 100.0 * share)
}

/// The number with this logarithm, with three digits that `round` takes outwards.
fn decimal(log: f64, round: fn(f64) -> f64) -> String {
    let exponent = (log / LN_10).floor();
    let digits = round(100.0 * (log - exponent * LN_10).exp());
    format!("{:.2}e{exponent}", digits / 100.0)
}
