//! The plots in `docs/`, drawn from the tables that the reports save.

use std::fs;
use std::path::Path;

use super::svg::{Chart, Series};
use crate::tsv::Table;
use crate::{Outcome, shell};

/// One table's numeric columns against its column `chart.x_label`, saved as `docs/plots/TOPIC-TABLE.svg`.
struct Plot {
    topic: &'static str,
    table: &'static str,
    chart: Chart<'static>,
}

const fn against_n(table: &'static str, title: &'static str, y_label: &'static str) -> Plot {
    Plot {
        topic: "dense",
        table,
        chart: Chart {
            title,
            x_label: "n",
            y_label,
            joined: true,
        },
    }
}

const PLOTS: [Plot; 6] = [
    Plot {
        topic: "photonics",
        table: "likelihood",
        chart: Chart {
            title: "The evidence that photons interfere",
            x_label: "events",
            y_label: "likelihood ratio",
            joined: true,
        },
    },
    Plot {
        topic: "approximate",
        table: "error",
        chart: Chart {
            title: "The standard error of an estimate",
            x_label: "seconds",
            y_label: "relative error",
            joined: true,
        },
    },
    against_n("time-real", "Permanent of a dense real matrix", "seconds"),
    against_n(
        "time-complex",
        "Permanent of a dense complex matrix",
        "seconds",
    ),
    against_n("error", "Error against exact arithmetic", "relative error"),
    Plot {
        topic: "tree",
        table: "width",
        chart: Chart {
            title: "Permanents of sparse matrices",
            x_label: "width",
            y_label: "seconds",
            joined: false,
        },
    },
];

pub(super) fn draw(tables: &Path, wanted: impl Fn(&str) -> bool) -> Outcome {
    let folder = shell::root().join("docs/plots");
    for Plot {
        topic,
        table,
        chart,
    } in PLOTS.iter().filter(|plot| wanted(plot.topic))
    {
        let saved = tables.join(format!("{topic}/{table}.tsv"));
        let series = if saved.exists() {
            series(&Table::read(&saved)?, chart.x_label)?
        } else {
            Vec::new()
        };
        if series.is_empty() {
            eprintln!(
                "no plot of {topic}-{table}: {} has no measurements",
                saved.display()
            );
            continue;
        }
        fs::create_dir_all(&folder)?;
        let picture = folder.join(format!("{topic}-{table}.svg"));
        fs::write(&picture, chart.render(&series)?)?;
        eprintln!("drew {}", picture.display());
    }
    Ok(())
}

/// Cells that a logarithmic axis cannot show, such as names, `-` and 0, are left out.
fn series(table: &Table, x_column: &str) -> Outcome<Vec<Series>> {
    let mut all = Vec::new();
    for name in table.columns.iter().filter(|&name| name != x_column) {
        let cells = table.select([x_column, name])?;
        let points = cells
            .iter()
            .filter_map(|[x, y]| x.parse().ok().zip(y.parse::<f64>().ok()));
        let points: Vec<_> = points.filter(|&(_, y)| y > 0.0 && y.is_finite()).collect();
        if !points.is_empty() {
            all.push(Series {
                name: name.clone(),
                points,
            });
        }
    }
    Ok(all)
}
