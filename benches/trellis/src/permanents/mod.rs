//! Structured permanents, tours and order statistics.

mod applications;
mod planner;
mod quantities;
mod repeated;

use bench_support::{Arguments, Outcome};
use perm_core::Answer;

type Section = fn(&Arguments) -> Outcome;

const SECTIONS: [(&str, Section); 8] = [
    ("repeated", repeated::beside_piquasso),
    ("found", planner::found_unaided),
    ("mixed", planner::beside_forced_methods),
    ("complement", quantities::forbidden_places),
    ("quantities", quantities::beyond_the_permanent),
    ("tsp", applications::tours),
    ("order-statistics", applications::order_statistics),
    ("boson", applications::boson_samples),
];

pub(crate) fn report(arguments: &Arguments) -> Outcome {
    println!(
        "\n## Structured permanents, on {} threads",
        rayon::current_num_threads()
    );
    for (_, section) in SECTIONS.iter().filter(|(name, _)| arguments.wants(name)) {
        section(arguments)?;
    }
    Ok(())
}

/// Fails unless the answers are equal, or are floats within their errors of each other.
fn check_agreement(case: &str, a: &Answer, b: &Answer) -> Outcome {
    let agree = match (a.error(), b.error()) {
        (Some(x), Some(y)) => (a.value().to_complex() - b.value().to_complex()).abs() <= x + y,
        _ => a.value() == b.value(),
    };
    if agree {
        Ok(())
    } else {
        Err(format!("{case}: {a} differs from {b}").into())
    }
}
