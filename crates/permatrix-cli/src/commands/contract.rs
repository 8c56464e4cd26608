//! `contract`.

use permatrix::treedec::contraction::{self, Options};
use serde_json::json;

use super::network;
use super::search::Clock;
use crate::args::{Common, Contract};
use crate::input;
use crate::messages::tell;
use crate::output::{Outcome, Report};

pub(super) fn run(arguments: &Contract, common: &Common) -> Outcome {
    let network = input::read(&common.reader(), &arguments.file, network::read)?;
    let clock = Clock::start(arguments.time, common)?;
    let is_overdue = || clock.is_overdue();
    let options = Options::new()
        .minimize(arguments.minimize)
        .seed(common.seed())
        .cancel_when(&is_overdue);
    let options = arguments.time.into_iter().fold(options, Options::time);
    let found = contraction::optimize(&network, &options);
    clock.note_if_cut_short(found.is_optimal());
    let (products, largest, writes) = (found.products(), found.largest(), found.writes());
    let proof = if found.is_optimal() {
        "; proven optimal"
    } else {
        ""
    };
    let summary =
        format!("{products} products, largest intermediate {largest}, {writes} writes{proof}");
    tell("note", &summary);
    let path = match network.tensor_count() {
        // The libraries take one step to sum a lone tensor.
        1 => json!([[0]]),
        _ => json!(found.path()),
    };
    let mut report = Report::new(&path, summary);
    for (name, count) in [
        ("products", products),
        ("largest", largest),
        ("writes", writes),
    ] {
        report = report
            .detail(name, count.to_f64())
            .detail(&format!("log2_{name}"), count.log2());
    }
    Ok(report
        .detail("path", path)
        .detail("optimal", found.is_optimal()))
}
