//! TSPLIB optima. The binary prints the length that it adds up along the tour.

use std::path::Path;

use super::{Program, Report, ensure, expect_equal};
use crate::Outcome;
use crate::tsv::Table;

const QUICK_CITIES: usize = 22;
const TIMED_CITIES: usize = 24;
/// Larger instances may be refused for want of memory.
const REQUIRED_CITIES: usize = 26;

pub(super) fn check(program: &Program, folder: &Path, quick: bool, report: &mut Report) -> Outcome {
    let table = Table::read(&folder.join("optima.tsv"))?;
    for [name, optimum, cities] in table.select(["file", "optimum", "dimension"])? {
        let cities: usize = cities.parse()?;
        if quick && cities > QUICK_CITIES {
            continue;
        }
        report.check(name, (cities <= TIMED_CITIES).then_some(10), || {
            let run = program.run("tsp", &folder.join(name), &[])?;
            if cities > REQUIRED_CITIES && run.status == Some(3) {
                return Ok(format!("refused: {}", run.stderr));
            }
            run.expect_status(0)?;
            let (length, tour) = run.stdout.split_once('\n').ok_or("no tour")?;
            expect_equal(length, optimum)?;
            let mut visited = tour
                .split(' ')
                .map(str::parse)
                .collect::<Result<Vec<usize>, _>>()?;
            visited.sort_unstable();
            ensure(visited.into_iter().eq(1..=cities), || {
                format!("{tour} is not a tour")
            })?;
            Ok(length.to_owned())
        });
    }
    Ok(())
}
