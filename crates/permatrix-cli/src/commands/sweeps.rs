//! `order-stats` and `tsp`.

use permatrix::perm_io::Document;
use permatrix::trellis::Limits;
use permatrix::{Control, Distances, Distributions};

use super::Outcome;
use crate::args::{Common, OrderStats, Tsp};
use crate::output::Report;
use crate::{input, progress};

pub(super) fn order_statistics(arguments: &OrderStats, common: &Common) -> Outcome {
    let OrderStats {
        numbers,
        ranks,
        layout,
    } = arguments;
    let reader = layout.apply(common.reader().exact(numbers.exact));
    let table = input::read(&reader, &numbers.file, Document::matrix)?;
    let distributions = Distributions::new(&table, ranks)?;
    let plan = format!(
        "{} variables: sweep over capped counts, {}",
        table.shape().0,
        distributions.estimate()?
    );
    if numbers.plan {
        return Ok(Report::plan_only(plan));
    }
    let (chance, error) =
        progress::watch(|control| distributions.joint_cdf(&limits(common, control)))?;
    Ok(Report::new(chance, plan).error(error))
}

pub(super) fn tour(Tsp { numbers, layout }: &Tsp, common: &Common) -> Outcome {
    let reader = layout.apply(common.reader().exact(numbers.exact));
    let matrix = input::read(&reader, &numbers.file, Document::distances)?;
    let distances = Distances::new(&matrix)?;
    let plan = format!(
        "{} cities: sweep over subsets, {}",
        matrix.shape().0,
        distances.estimate()?
    );
    if numbers.plan {
        return Ok(Report::plan_only(plan));
    }
    let tour = progress::watch(|control| distances.shortest_tour(&limits(common, control)))?;
    let cities: Vec<usize> = tour.cities().iter().map(|city| city + 1).collect();
    let report = Report::new(tour.length(), plan).error(tour.error());
    Ok(report
        .appendix(super::counted_from_one(tour.cities()))
        .detail("tour", cities))
}

fn limits(common: &Common, control: Control) -> Limits {
    Limits::new()
        .memory(common.memory())
        .time_limit(common.time_limit)
        .control(control)
}
