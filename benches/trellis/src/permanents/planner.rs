//! What the planner finds with no option given, and how near it comes to the best forced method.

use std::time::Duration;

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, timed};
use bench_trellis::{banded, complexes, cycled, integers, low_rank, reals, scattered};
use perm_core::{Answer, ErrorKind, Matrix, Method, Options, permanent, permanent_from_factors};

use super::check_agreement;

/// A forced method is left out if its estimate is this many times what `auto` took.
const HOPELESS: f64 = 12.0;
const BUDGET_SECONDS: f64 = 0.2;
const REMATCHES: usize = 4;

/// The planner's words for the costliest block.
fn engine(answer: &Answer) -> &str {
    answer
        .plan()
        .lines()
        .rev()
        .nth(1)
        .unwrap_or_default()
        .trim()
}

pub(crate) fn found_unaided(arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "structure-found",
        &["integer matrix", "seconds (target 10)", "digits", "plan"],
    );
    let choices =
        ndarray::Array2::from_shape_fn((200, 3), |(row, choice)| i64::from(row % 3 == choice));
    let cases = [
        ("300x300 of rank 2", integers(300, 2), integers(2, 300)),
        ("60x60 of rank 4", integers(60, 4), integers(4, 60)),
        ("200x200 with 3 distinct rows", choices, integers(3, 200)),
    ];
    for (name, left, right) in cases {
        let (matrix, options) = (Matrix::from_array(&left.dot(&right))?, Options::new());
        let (answer, seconds) = timed(|| permanent(&matrix, &options));
        let (answer, left, right) = (
            answer?,
            Matrix::from_array(&left)?,
            Matrix::from_array(&right)?,
        );
        check_agreement(
            name,
            &answer,
            &permanent_from_factors(&left, &right, &options)?,
        )?;
        let digits = answer.to_string().trim_start_matches('-').len();
        table.row(&[&name, &figure(seconds), &digits, &engine(&answer)]);
    }
    table.finish(arguments)
}

fn mixed_cases() -> Outcome<Vec<(&'static str, Matrix)>> {
    macro_rules! cases {
        ($($name:literal => $array:expr,)+) => { vec![$(($name, Matrix::from_array(&$array)?)),+] };
    }
    Ok(cases! {
        "dense 14, complex" => complexes(14, 14),
        "dense 22, real" => reals(22, 22),
        "dense 20, integer" => integers(20, 20),
        "dense 10x40, real" => reals(10, 40),
        "band 24, reach 5, real" => banded(reals(24, 24), 5),
        "band 300, reach 3, integer" => banded(integers(300, 300), 3),
        "band 1000, reach 5, real" => banded(reals(1000, 1000), 5),
        "band 100, reach 8, complex" => banded(complexes(100, 100), 8),
        "sparse 26, 6 a row, real" => scattered(reals(26, 26), 4.0),
        "sparse 36, 6 a row, integer" => scattered(integers(36, 36), 4.0),
        "sparse 50, 4 a row, complex" => scattered(complexes(50, 50), 2.0),
        "sparse 100, 3 a row, integer" => scattered(integers(100, 100), 1.0),
        "repeated 24, 12 rows, complex" => cycled(&complexes(12, 24)),
        "repeated 36, 9 rows, real" => cycled(&reals(9, 36)),
        "repeated 24, 8 rows, integer" => cycled(&integers(8, 24)),
        "repeated 120, 3 rows, integer" => cycled(&integers(3, 120)),
        "rank 2 of 200, integer" => low_rank(200, 2),
        "rank 4 of 40, integer" => low_rank(40, 4),
        "rank 5 of 22, integer" => low_rank(22, 5),
        "rank 3 of 26, real" => low_rank(26, 3).mapv(|x| x as f64),
    })
}

pub(crate) fn beside_forced_methods(arguments: &Arguments) -> Outcome {
    let names = [
        "matrix",
        "auto ms",
        "best forced",
        "its ms",
        "ratio (target 1.5)",
        "other methods, ms",
    ];
    let mut table = Table::start("auto-beside-forced", &names);
    for (name, matrix) in mixed_cases()? {
        let time = |options: &Options| best_seconds(BUDGET_SECONDS, || permanent(&matrix, options));
        let (expected, mut auto) = (permanent(&matrix, &Options::new())?, time(&Options::new()));
        let mut times = Vec::new();
        for &method in Method::ALL.iter().filter(|&&method| method != Method::Auto) {
            let options = Options::new().method(method);
            let limit = Duration::from_secs_f64(HOPELESS * auto);
            match permanent(&matrix, &options.clone().time_limit(limit)) {
                Ok(answer) => check_agreement(&format!("{name} by {method}"), &answer, &expected)?,
                Err(error) if error.kind() == ErrorKind::InvalidInput => return Err(error.into()),
                Err(_) => continue,
            }
            times.push((time(&options), method));
        }
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (&(mut best, method), others) =
            times.split_first().ok_or("every method was refused")?;
        // Taking turns lets both meet the same spells of noise on a shared machine.
        for _ in 0..REMATCHES {
            auto = auto.min(time(&Options::new()));
            best = best.min(time(&Options::new().method(method)));
        }
        let others: Vec<_> = others
            .iter()
            .map(|(s, method)| format!("{method} {}", figure(s * 1e3)))
            .collect();
        table.row(&[
            &name,
            &figure(auto * 1e3),
            &method,
            &figure(best * 1e3),
            &figure(auto / best),
            &others.join(", "),
        ]);
    }
    table.finish(arguments)
}
