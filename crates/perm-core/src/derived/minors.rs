//! All first minors, by the cheapest engine that can run backwards.

use ndarray::Array2;

use super::{begin, check_options};
use crate::input::{Pattern, Values};
use crate::job::Cost;
use crate::numeric::{self, Estimate, Pricer, Work};
use crate::tree::{Effort, Gradient, TooWide};
use crate::{Answer, Error, Matrix, Method, Number, Options, bounds};

pub(super) const METHODS: &[Method] = &[
    Method::Glynn,
    Method::Tree,
    Method::Trellis,
    Method::Repeated,
];
/// An answer and the estimate that it is made of.
const BYTES_PER_RESULT: f64 = 400.0;

/// For every position, the permanent without its row and column.
///
/// The dense and trellis engines give them all in one reverse sweep, at a few times the cost of one
/// permanent. The tree engine needs a sweep for each row, since filling in the zeros would destroy
/// the sparsity; [`gradient`](crate::gradient) covers the nonzeros in one.
///
/// ```
/// use perm_core::{Matrix, Options, minors};
/// let all = minors(&Matrix::from_array(&ndarray::array![[2, 3], [0, 5]])?, &Options::new())?;
/// assert_eq!(all.map(|minor| minor.to_string()), ndarray::array![["5", "0"], ["3", "2"]]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn minors(matrix: &Matrix, options: &Options) -> Result<Array2<Answer>, Error> {
    let (rows, columns) = matrix.shape();
    if rows > columns {
        return Ok(minors(&matrix.transposed(), options)?.reversed_axes());
    }
    let answers = of_rows("minors", matrix, matrix, 0..rows, options)?;
    Ok(Array2::from_shape_vec((rows, columns), answers)
        .expect("there is an answer for each position"))
}

/// The n + 1 permanents of an (n+1)×n matrix without each row in turn, in one reverse sweep.
///
/// ```
/// use perm_core::{Matrix, Options, sub_permanents};
/// let matrix = Matrix::from_array(&ndarray::array![[1, 2], [3, 4], [5, 6]])?;
/// let all = sub_permanents(&matrix, &Options::new())?;
/// assert_eq!(all.iter().map(|x| x.to_string()).collect::<Vec<_>>(), ["38", "16", "10"]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn sub_permanents(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    let (rows, columns) = matrix.shape();
    if rows != columns + 1 {
        return Err(Error::invalid(format!(
            "sub-permanents need one more row than columns, but the matrix is {rows}x{columns}"
        )));
    }
    check_room(rows as f64, options)?;
    // They are the minors of one more row beneath the transpose.
    let square = with_full_row(&matrix.transposed(), columns, rows).0;
    of_rows("sub-permanents", matrix, &square, columns..rows, options)
}

/// Refuses a list of results that would not fit, before anything of that size is made.
pub(super) fn check_room(results: f64, options: &Options) -> Result<(), Error> {
    let cost = Cost {
        seconds: 0.0,
        bytes: results * BYTES_PER_RESULT,
    };
    if options.fits_memory(cost.bytes) {
        Ok(())
    } else {
        options.check_limits(cost, "the list of results")
    }
}

fn of_rows(
    quantity: &str,
    input: &Matrix,
    wide: &Matrix,
    rows: std::ops::Range<usize>,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    check_options(quantity, METHODS, false, options)?;
    check_room(rows.len() as f64 * wide.shape().1 as f64, options)?;
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let sweep = Reverse::new(wide, Wanted::Rows(rows), options)?;
    let plan = begin(quantity, input, &sweep.describe(), sweep.cost, options)?;
    Ok(Answer::list(sweep.run(options)?, &plan, options))
}

/// The matrix with ones all along `row`, and `rows` rows. Also where those ones are among its entries.
fn with_full_row(matrix: &Matrix, row: usize, rows: usize) -> (Matrix, std::ops::Range<usize>) {
    let columns = matrix.shape().1;
    let before = matrix.entries().take_while(|entry| entry.0 < row);
    let start = matrix
        .pattern()
        .pairs()
        .take_while(|entry| entry.0 < row)
        .count();
    let ones = (0..columns).map(|column| (row, column, Number::Integer(1.into())));
    let (mut positions, mut values) = (Vec::new(), Values::empty(matrix.kind()));
    for (i, j, value) in before
        .chain(ones)
        .chain(matrix.entries().filter(|entry| entry.0 > row))
    {
        positions.push([i as u32, j as u32]);
        values.push(value);
    }
    (
        Matrix::from_parts(Pattern::of_matrix(rows, columns, positions), values),
        start..start + columns,
    )
}

#[derive(Clone)]
enum Wanted {
    Nonzeros,
    /// Every position of these rows.
    Rows(std::ops::Range<usize>),
}

enum Engine {
    /// For the nonzeros, or for the first of the rows.
    Tree(Box<Gradient>, Matrix),
    TooWide(TooWide),
}

/// A priced way to get some minors of a matrix that has no more rows than columns.
pub(super) struct Reverse<'a> {
    matrix: &'a Matrix,
    wanted: Wanted,
    engine: Engine,
    pub(super) cost: Cost,
}

impl<'a> Reverse<'a> {
    pub(super) fn on_pattern(matrix: &'a Matrix, options: &Options) -> Result<Self, Error> {
        Self::new(matrix, Wanted::Nonzeros, options)
    }

    fn new(matrix: &'a Matrix, wanted: Wanted, options: &Options) -> Result<Self, Error> {
        let (engine, cost) = tree_bid(matrix, &wanted, f64::INFINITY, options)?;
        Ok(Self {
            matrix,
            wanted,
            engine,
            cost,
        })
    }

    pub(super) fn describe(&self) -> String {
        match &self.engine {
            Engine::Tree(gradient, _) => {
                format!("reverse tree sweep of width {}", gradient.width())
            }
            Engine::TooWide(too_wide) => format!("reverse tree sweep of width {}", too_wide.width),
        }
    }

    pub(super) fn run(self, options: &Options) -> Result<Vec<Estimate>, Error> {
        match self.engine {
            Engine::TooWide(too_wide) => Err(too_wide.refusal()),
            Engine::Tree(gradient, swept) => {
                let mut estimates = numeric::evaluate(&*gradient, swept.values(), options)?;
                if let Wanted::Rows(rows) = self.wanted {
                    for row in rows.clone().skip(1) {
                        let (swept, entries) =
                            with_full_row(self.matrix, row, self.matrix.shape().0);
                        let gradient =
                            plan_tree(&swept, entries, f64::INFINITY, rows.len(), options)?
                                .map_err(|wide| wide.refusal())?;
                        options.check_limits(
                            numeric::cost(&gradient, swept.values(), options),
                            "a row of minors",
                        )?;
                        estimates.extend(numeric::evaluate(&gradient, swept.values(), options)?);
                    }
                }
                Ok(estimates)
            }
        }
    }
}

/// Rows are priced by the first.
fn tree_bid(
    matrix: &Matrix,
    wanted: &Wanted,
    rival_seconds: f64,
    options: &Options,
) -> Result<(Engine, Cost), Error> {
    let ((swept, entries), sweeps) = match wanted {
        Wanted::Nonzeros => ((matrix.clone(), 0..matrix.nonzeros()), 1),
        Wanted::Rows(rows) => (
            with_full_row(matrix, rows.start, matrix.shape().0),
            rows.len(),
        ),
    };
    Ok(
        match plan_tree(
            &swept,
            entries,
            rival_seconds / sweeps as f64,
            sweeps,
            options,
        )? {
            Err(too_wide) => (Engine::TooWide(too_wide), too_wide.cost()),
            Ok(gradient) => {
                let cost = numeric::cost(&gradient, swept.values(), options);
                let planning_seconds =
                    (sweeps - 1) as f64 * (0.25 * cost.seconds + 3e-5 * swept.shape().1 as f64);
                (
                    Engine::Tree(Box::new(gradient), swept),
                    Cost {
                        seconds: cost.seconds * sweeps as f64 + planning_seconds,
                        ..cost
                    },
                )
            }
        },
    )
}

fn plan_tree(
    matrix: &Matrix,
    entries: std::ops::Range<usize>,
    rival_seconds: f64,
    sweeps: usize,
    options: &Options,
) -> Result<Result<Gradient, TooWide>, Error> {
    let pattern = matrix.pattern();
    let bound = |magnitudes: &[_]| bounds::partial_matchings(pattern, magnitudes);
    let pricer = Pricer::new(
        matrix.values(),
        &|entry| pattern.line(entry),
        &bound,
        false,
        entries.len(),
        options,
    );
    let price = |work: &Work| {
        pricer.cost(&Work {
            joined: 3.0 * work.joined,
            ..*work
        })
    };
    let effort = Effort {
        price: &price,
        rival_seconds,
        share: 1.0 / sweeps as f64,
    };
    Gradient::new(pattern.clone(), entries, &effort, options)
}
