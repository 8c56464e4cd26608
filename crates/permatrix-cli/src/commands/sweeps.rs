//! `order-stats` and `tsp`.

use permatrix::perm_io::{Document, Setting};
use permatrix::trellis::Options;
use permatrix::{Control, Distances, Distributions, Matrix, Number};

use crate::args::{Common, OrderStats, Tsp};
use crate::failure::{Failure, flag_for};
use crate::output::{Outcome, Report, counted_from_one};
use crate::{input, progress};

pub(super) fn order_statistics(arguments: &OrderStats, common: &Common) -> Outcome {
    let (numbers, layout) = (&arguments.numbers, &arguments.layout);
    let reader = layout.apply(common.reader().exact(numbers.exact));
    let table = input::read(&reader, &numbers.file, Document::matrix)?;
    let distributions = Distributions::new(&table, &arguments.ranks)?;
    let plan = format!(
        "{} variables: sweep over capped counts, in floats {}",
        table.shape().0,
        distributions.estimate()?
    );
    if numbers.plan {
        return Ok(Report::plan_only(plan));
    }
    let chance = progress::watch(|control| distributions.joint_cdf(&options(common, control)));
    let chance = chance.map_err(|error| match flag_for(Setting::Header) {
        Some(flag) if starts_with_thresholds(&table) => Failure::from(error).hint(flag),
        _ => error.into(),
    })?;
    Ok(Report::new(chance.value(), plan).error(chance.error()))
}

/// Whether the first row, and no other, holds a number that is no probability.
fn starts_with_thresholds(table: &Matrix) -> bool {
    let is_chance = |value: &Number| (0.0..=1.0).contains(&value.to_complex().re.to_f64_lossy());
    let faults = table.entries().filter(|(.., value)| !is_chance(value));
    faults.map(|(row, ..)| row).max() == Some(0)
}

pub(super) fn tour(Tsp { numbers, layout }: &Tsp, common: &Common) -> Outcome {
    let reader = layout.apply(common.reader().exact(numbers.exact));
    let roads = input::read(&reader, &numbers.file, Document::roads)?;
    let distances = Distances::new(&roads.distances)?.without_roads(roads.missing)?;
    let plan = format!(
        "{} cities: sweep over subsets, {}",
        roads.distances.shape().0,
        distances.estimate()?
    );
    if numbers.plan {
        return Ok(Report::plan_only(plan));
    }
    let tour = progress::watch(|control| distances.shortest_tour(&options(common, control)))?;
    let cities: Vec<usize> = tour.cities().iter().map(|city| city + 1).collect();
    let report = Report::new(tour.length(), plan).error(tour.error());
    Ok(report
        .appendix(counted_from_one(tour.cities()))
        .detail("tour", cities))
}

fn options(common: &Common, control: Control) -> Options {
    Options::new()
        .memory(common.memory())
        .time_limit(common.time_limit())
        .control(control)
}
