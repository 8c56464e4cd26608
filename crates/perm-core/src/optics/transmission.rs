//! What a few passes over the nonzeros tell of an interferometer: whether it amplifies, how its
//! entries were rounded, and what its columns will cost.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::Control;

use super::gram::{FACTOR_SECONDS, PRODUCT_SECONDS};
use super::lanczos::{Eigenvalue, largest_eigenvalue};
use super::loss::{Losses, Outline, Passage, Rounding};
use crate::exec::Cost;
use crate::model::{Error, Matrix};

const MAX_MODES: usize = 1 << 24;
/// Of the columns by which photons enter, which are held densely.
const MAX_CELLS: f64 = (1 << 24) as f64;
const MAX_COLUMNS: usize = 1 << 12;
/// Entries such as 0.5 are taken to be meant as they stand, to two decimals.
const DECIMALS: std::ops::RangeInclusive<i32> = 2..=12;
/// An estimate of the gain takes so many steps, or fewer if they would visit more entries than this.
const LANCZOS_STEPS: usize = 64;
const LANCZOS_ENTRIES: usize = 1 << 24;
/// The copies of a nonzero in the caller's array, in the matrix and here.
const BYTES_PER_NONZERO: f64 = 100.0;

/// A matrix that was not found to amplify.
#[derive(Clone, Debug)]
pub(crate) struct Transmission {
    outputs: usize,
    /// The row and value of each nonzero, column after column.
    entries: Vec<(u32, Complex64)>,
    starts: Vec<usize>,
    rounding: Rounding,
}

impl Transmission {
    pub(crate) fn new(matrix: &Matrix) -> Result<Self, Error> {
        let (outputs, inputs) = matrix.shape();
        if outputs.max(inputs) > MAX_MODES {
            return Err(Error::too_large(format!(
                "a {outputs}x{inputs} interferometer has more than {MAX_MODES} modes"
            )));
        }
        let (positions, mut starts) = (matrix.pattern().pairs(), vec![0; inputs + 1]);
        positions.clone().for_each(|(_, j)| starts[j + 1] += 1);
        (0..inputs).for_each(|j| starts[j + 1] += starts[j]);
        let (mut entries, mut next) = (vec![Default::default(); starts[inputs]], starts.clone());
        for ((row, column), z) in positions.zip(matrix.values().rounded()) {
            let value = Complex64::new(z.re.to_f64_lossy(), z.im.to_f64_lossy());
            entries[next[column]] = (row as u32, value);
            next[column] += 1;
        }
        let mut network = Self {
            outputs,
            entries,
            starts,
            rounding: Rounding::default(),
        };
        network.rounding = network.rounding();
        let largest = network.largest_singular_value(&Vec::from_iter(0..inputs))?;
        network.rounding.check_gain(largest)?;
        Ok(network)
    }

    /// Fails unless photons can enter so large a matrix by so many of its columns.
    pub(crate) fn check_size(outputs: usize, columns: usize) -> Result<(), Error> {
        if columns > MAX_COLUMNS || outputs as f64 * columns as f64 > MAX_CELLS {
            return Err(Error::too_large(format!(
                "photons enter by {columns} modes and may leave by {outputs}, but an \
                 interferometer takes at most {MAX_COLUMNS} such columns, with {MAX_CELLS} entries"
            )));
        }
        Ok(())
    }

    /// Of the [`passage`](Self::passage) through these columns. Its memory stays in use.
    pub(crate) fn cost(&self, columns: &[usize]) -> Cost {
        let (rows, width) = (self.outputs as f64, columns.len() as f64);
        let cells = (rows + width) * width;
        // The gain and the loss take about as long as six factors.
        Cost::new(
            width * width * (rows * PRODUCT_SECONDS + width * FACTOR_SECONDS),
            3.0 * cells * size_of::<Complex64>() as f64
                + self.nonzeros(columns) as f64 * BYTES_PER_NONZERO,
        )
    }

    /// A guess at the outline of that passage, without its cubic work.
    pub(crate) fn forecast(&self, columns: &[usize], losses: Losses) -> Result<Outline, Error> {
        let largest = self.largest_singular_value(columns)?.at_least;
        let entries = columns.iter().flat_map(|&j| self.column(j));
        let mean = entries.map(|it| it.1.norm_sqr()).sum::<f64>() / columns.len() as f64;
        let shape = (self.outputs, columns.len());
        Ok(Outline::forecast(shape, largest * largest, mean, losses))
    }

    /// The matrix that photons meet if they enter by these columns.
    pub(crate) fn passage(
        &self,
        columns: &[usize],
        losses: Losses,
        control: &Control,
    ) -> Result<Passage, Error> {
        let mut matrix = Array2::zeros((self.outputs, columns.len()));
        for (place, &column) in columns.iter().enumerate() {
            for &(row, value) in self.column(column) {
                matrix[[row as usize, place]] = value;
            }
        }
        Passage::new(matrix, self.rounding, losses, control)
    }

    fn column(&self, column: usize) -> &[(u32, Complex64)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    fn nonzeros(&self, columns: &[usize]) -> usize {
        columns.iter().map(|&j| self.column(j).len()).sum()
    }

    fn parts(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().flat_map(|(_, z)| [z.re, z.im])
    }

    /// The root of the largest eigenvalue of the columns' inner products.
    fn largest_singular_value(&self, columns: &[usize]) -> Result<Eigenvalue, Error> {
        let scale = self.parts().fold(1.0, |largest, x| x.abs().max(largest));
        if scale.is_infinite() {
            return Ok(Eigenvalue {
                at_least: f64::MAX,
                is_final: false,
            });
        }
        let visited = self.nonzeros(columns) + self.outputs + columns.len();
        let steps = (LANCZOS_ENTRIES / visited.max(1)).clamp(3, LANCZOS_STEPS);
        let mut image = vec![Complex64::ZERO; self.outputs];
        let square = largest_eigenvalue(columns.len(), steps, &mut |vector, out| {
            image.fill(Complex64::ZERO);
            for (&column, factor) in columns.iter().zip(vector) {
                let factor = factor / scale;
                for &(row, value) in self.column(column) {
                    image[row as usize] += value * factor;
                }
            }
            image.iter_mut().for_each(|z| *z /= scale);
            for (&column, out) in columns.iter().zip(out) {
                let terms = self.column(column).iter();
                *out = terms.map(|(row, z)| z.conj() * image[*row as usize]).sum();
            }
            Ok(())
        })?;
        Ok(Eigenvalue {
            at_least: square.at_least.sqrt() * scale,
            ..square
        })
    }

    fn rounding(&self) -> Rounding {
        let is_single = self.parts().all(|x| f64::from(x as f32) == x);
        let is_rounded = |&decimals: &i32| {
            let power = 10_f64.powi(decimals);
            // The slack lets decimals pass that were kept in single precision.
            let slack = |x: f64| match is_single {
                true => (1e-7 * x.abs()).clamp(1e-9, 0.01),
                false => 2.0 * f64::EPSILON * power,
            };
            (self.parts().map(|x| x * power)).all(|x| (x - x.round()).abs() <= slack(x))
        };
        let unit = DECIMALS.into_iter().find(is_rounded);
        let unit = unit.map_or(0.0, |decimals| 0.1_f64.powi(decimals));
        let unit = unit.max(f64::from(is_single) * f64::from(f32::EPSILON));
        if unit == 0.0 {
            return Rounding::default();
        }
        let mut rows = vec![0_u32; self.outputs];
        self.entries.iter().for_each(|it| rows[it.0 as usize] += 1);
        let row = f64::from(rows.into_iter().max().unwrap_or(0)).sqrt();
        let column = self.starts.windows(2).map(|ends| ends[1] - ends[0]).max();
        let column = (column.unwrap_or(0) as f64).sqrt();
        let parts = 1.0 + f64::from(self.entries.iter().any(|it| it.1.im != 0.0));
        // The first bound is certain, and the second is well above the norm of independent errors.
        let blur = unit / 2.0 * parts.sqrt() * (row * column).min(row + column);
        Rounding {
            unit,
            blur: blur.min(0.25),
        }
    }
}
