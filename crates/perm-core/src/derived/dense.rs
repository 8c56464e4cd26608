//! Minors by the dense engines, in rising precision.

use perm_algebra::WideComplex;

use super::reverse::Wanted;
use crate::dense::{FloatMinors, Minors, MinorsFormula, Precision};
use crate::input::Values;
use crate::job::{self, Cost};
use crate::numeric::{self, Estimate, Rung};
use crate::{Error, Matrix, Number, Options};

pub(super) struct DenseMinors {
    shape: (usize, usize),
    /// In row-major order, with the zeros.
    values: Values,
    minors: Minors,
    formula: MinorsFormula,
    /// The outputs that are wanted. Only they need to be accurate.
    places: Vec<usize>,
}

impl DenseMinors {
    /// `None` if the matrix is beyond these engines.
    pub(super) fn new(matrix: &Matrix, wanted: Wanted) -> Option<Self> {
        let (rows, columns) = matrix.shape();
        let (rows, minors, places) = match wanted {
            Wanted::LastRow if rows > 1 => {
                (rows - 1, Minors::SubPermanents, (0..columns).collect())
            }
            _ => (rows, Minors::First, wanted.places(matrix)),
        };
        let formula = MinorsFormula::new(rows, columns, minors).ok()?;
        let (mut values, mut entries) = (Values::empty(matrix.kind()), matrix.entries().peekable());
        for place in 0..rows * columns {
            let entry = entries.next_if(|(row, column, _)| row * columns + column == place);
            values.push(entry.map_or(Number::Integer(0.into()), |(_, _, value)| value));
        }
        Some(Self {
            shape: (rows, columns),
            values,
            minors,
            formula,
            places,
        })
    }

    /// `None` where the vectorised engine does not apply.
    fn float_cost(&self, precision: Precision, options: &Options) -> Option<Cost> {
        let kind = self.values.kind();
        let is_float = !kind.is_exact() && options.modulus.is_none();
        is_float.then(|| {
            FloatMinors::cost(
                self.shape.0,
                self.shape.1,
                kind.is_complex(),
                self.minors,
                precision,
            )
        })?
    }

    pub(super) fn cost(&self, options: &Options) -> Cost {
        self.float_cost(Precision::Double, options)
            .unwrap_or_else(|| numeric::cost(&self.formula, &self.values, options))
    }

    pub(super) fn run(&self, options: &Options) -> Result<Vec<Estimate>, Error> {
        let select = |all: Vec<Estimate>| -> Vec<Estimate> {
            self.places
                .iter()
                .map(|&place| all[place].clone())
                .collect()
        };
        let by_formula = || numeric::evaluate(&self.formula, &self.values, options).map(select);
        if self.float_cost(Precision::Double, options).is_none() {
            return by_formula();
        }
        let entries: Vec<WideComplex> =
            self.values.iter().map(|value| value.to_complex()).collect();
        let by_vectors = |precision| {
            let cost = move || {
                self.float_cost(precision, options)
                    .unwrap_or(Cost::BEYOND_REACH)
            };
            let entries = &entries;
            Rung::new(cost, move || {
                match FloatMinors::new(self.shape.0, self.shape.1, entries, self.minors, precision)
                {
                    None => by_formula(),
                    Some(job) => {
                        let found = job::run(&job, options)?.into_iter();
                        Ok(select(
                            found
                                .map(|found| {
                                    Estimate::float(self.values.kind(), found.value, found.error)
                                })
                                .collect(),
                        ))
                    }
                }
            })
        };
        let exact = numeric::exact_rung(&self.formula, &self.values, options, select);
        numeric::climb(
            vec![
                by_vectors(Precision::Double),
                by_vectors(Precision::DoubleDouble),
                exact,
            ],
            &self.values,
            options,
        )
    }
}
