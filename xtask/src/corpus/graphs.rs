//! Tree decompositions must be valid, and cannot be narrower than the optimum.

use std::path::Path;

use super::{Program, Report, ensure};
use crate::Outcome;
use crate::tsv::Table;

pub(super) fn check(program: &Program, folder: &Path, quick: bool, report: &mut Report) -> Outcome {
    let table = Table::read(&folder.join("widths.tsv"))?;
    for [name, optimum] in table.select(["file", "optimal_width"])? {
        let least = optimum.parse::<usize>().ok();
        let seconds = match (quick, least) {
            (true, None) => continue,
            (true, Some(_)) => "0.05",
            (false, Some(_)) => "1",
            (false, None) => "10",
        };
        report.check(name, None, || {
            let file = folder.join(name);
            let found = program.answer("treedec", &file, &["--time", seconds])?;
            let saved = program.save("found.td", &found)?;
            program.answer("treedec", &file, &["--validate", &saved.to_string_lossy()])?;
            let bags = found.lines().filter(|line| line.starts_with("b "));
            let width = bags
                .map(|bag| bag.split(' ').count().saturating_sub(3))
                .max()
                .unwrap_or(0);
            let detail = format!("width {width}, optimum {optimum}");
            ensure(Some(width) >= least, || detail.clone())?;
            Ok(detail)
        });
    }
    Ok(())
}
