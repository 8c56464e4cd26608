//! A distribution as a function of its matrix, for fitting.

use ndarray::{Array2, ArrayRef2};
use num_complex::Complex64;

use super::distribution::{check_heralds, check_tolerance};
use super::interferometer::{Interferometer, enter};
use crate::api::call::Call;
use crate::engines::interface::figure;
use crate::exec::Cost;
use crate::model::{Error, Options};
use crate::optics::{Layers, Multisets};

/// What [`boson_gradient`] returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BosonGradient {
    /// For each entry of the matrix: the derivative by its real part, plus i times that by its imaginary
    /// part. So the weighted sum rises fastest in this direction.
    pub derivatives: Array2<Complex64>,
    /// An estimate of the absolute error of each, which errs on the high side.
    pub error: f64,
}

/// The gradient of a weighted sum of the probabilities of [`Interferometer::distribution`].
///
/// There is a weight for each state, in that order. For a loss that depends on the probabilities, the
/// weights are its derivatives by them. The matrix is that of an [`Interferometer`], but may amplify,
/// as one does that is being fitted. One reverse sweep takes about three times as long as the
/// distribution.
///
/// # Errors
///
/// An entry or weight is not finite, the weights are not as many as the states, a result is beyond the
/// range of doubles, or as [`Interferometer::distribution`].
///
/// ```
/// use perm_core::{Options, boson_gradient};
/// // Two photons pass a fibre with the chance t⁴.
/// let fibre = ndarray::array![[num_complex::Complex64::new(0.5, 0.0)]];
/// let found = boson_gradient(&fibre, &[2], &[], &[1.0], &Options::new())?;
/// assert!((found.derivatives[[0, 0]] - 0.5).norm() <= found.error);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn boson_gradient(
    matrix: &ArrayRef2<Complex64>,
    input: &[usize],
    heralds: &[(usize, usize)],
    weights: &[f64],
    options: &Options,
) -> Result<BosonGradient, Error> {
    let fit = Fit::new(matrix, input, heralds, options)?;
    if weights.len() as f64 != fit.states.round() {
        let states = figure(fit.states);
        return Err(Error::invalid(format!(
            "there are {} weights, but the distribution has {states} states",
            weights.len()
        )));
    } else if let Some(index) = weights.iter().position(|it| !it.is_finite()) {
        return Err(Error::invalid(format!(
            "the weight at index {index} is NaN or infinite"
        )));
    }
    let layers = fit.layers();
    let error = fit.begin(
        "the gradient of the distribution",
        &layers,
        layers.gradient_cost(),
    )?;
    let found = layers.gradient(&fit.columns, weights, &fit.call.context)?;
    check_range(found.iter().all(|it| it.is_finite()))?;
    let mut derivatives = Array2::zeros(matrix.dim());
    for (&column, found) in fit.occupied.iter().zip(found.columns()) {
        derivatives.column_mut(column).assign(&found);
    }
    let largest = weights.iter().fold(0.0, |most, it| it.abs().max(most));
    let error = error * layers.gradient_stretch() * largest * fit.gain();
    Ok(BosonGradient { derivatives, error })
}

/// The probabilities that [`boson_gradient`] differentiates, for any finite matrix.
#[doc(hidden)]
pub fn boson_probabilities(
    matrix: &ArrayRef2<Complex64>,
    input: &[usize],
    heralds: &[(usize, usize)],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let fit = Fit::new(matrix, input, heralds, options)?;
    let layers = fit.layers();
    fit.begin("the distribution", &layers, layers.cost(8.0 * fit.states))?;
    let amplitudes = layers.run(&fit.columns, &fit.call.context)?;
    let chances = Vec::from_iter(amplitudes.iter().map(Complex64::norm_sqr));
    check_range(chances.iter().all(|it| it.is_finite())).map(|()| chances)
}

/// The number of states of those two, and whether they take so little time that they use no threads.
#[doc(hidden)]
pub fn boson_states(
    shape: (usize, usize),
    input: &[usize],
    heralds: &[(usize, usize)],
) -> Result<(f64, bool), Error> {
    let options = Options::new();
    let (_, counts) = enter(shape.1, input, "a boson distribution", &options)?;
    let (heralds, free) = check_heralds(heralds, shape.0, counts.iter().sum(), false)?;
    let states = Multisets::estimate(free, shape.0 - heralds.len());
    Ok((
        states.round(),
        Layers::new(shape.0, &counts, &heralds).is_one_task(),
    ))
}

fn check_range(is_finite: bool) -> Result<(), Error> {
    let beyond = || {
        Error::too_large(
            "the matrix amplifies so much that a result is beyond the range of doubles",
        )
    };
    is_finite.then_some(()).ok_or_else(beyond)
}

/// A call that has been checked.
struct Fit<'a> {
    call: Call<'a>,
    /// The columns by which photons enter, their entries, and the photons of each.
    occupied: Vec<usize>,
    columns: Array2<Complex64>,
    counts: Vec<usize>,
    heralds: Vec<(usize, usize)>,
    states: f64,
}

impl<'a> Fit<'a> {
    fn new(
        matrix: &ArrayRef2<Complex64>,
        input: &[usize],
        heralds: &[(usize, usize)],
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (call, counts) = enter(matrix.ncols(), input, "a boson distribution", options)?;
        let (heralds, free) = check_heralds(heralds, matrix.nrows(), counts.iter().sum(), false)?;
        if let Some(((i, j), _)) = matrix.indexed_iter().find(|it| !it.1.is_finite()) {
            return Err(Error::invalid(format!(
                "the entry at index [{i}, {j}] is NaN or infinite"
            )));
        }
        let occupied = Vec::from_iter((0..input.len()).filter(|&mode| input[mode] > 0));
        Interferometer::check_size(matrix.nrows(), occupied.len())?;
        Ok(Self {
            call,
            columns: Array2::from_shape_fn((matrix.nrows(), occupied.len()), |(i, j)| {
                matrix[[i, occupied[j]]]
            }),
            occupied,
            counts,
            states: Multisets::estimate(free, matrix.nrows() - heralds.len()),
            heralds,
        })
    }

    fn layers(&self) -> Layers<'_> {
        Layers::new(self.columns.nrows(), &self.counts, &self.heralds)
    }

    /// Admits the work, and returns the error of an amplitude if the matrix does not amplify.
    fn begin(&self, what: &str, layers: &Layers, cost: Cost) -> Result<f64, Error> {
        (self.call).begin(
            format_args!("{what} of {} states", figure(self.states)),
            cost,
        )?;
        let error = layers.error(&self.call.options.control)?;
        check_tolerance(2.0 * error, 0.0, self.call.options).map(|_| error)
    }

    /// Gershgorin's bound on the factor by which the matrix amplifies the whole state, and at least 1.
    fn gain(&self) -> f64 {
        let columns = Vec::from_iter(self.columns.columns());
        let overlap = |j: usize, k: usize| {
            let both = columns[j].iter().zip(&columns[k]);
            both.map(|(a, b)| a.conj() * b).sum::<Complex64>().l1_norm()
        };
        let sums = (0..columns.len()).map(|j| (0..columns.len()).map(|k| overlap(j, k)).sum());
        sums.fold(1.0, f64::max)
            .powf(self.counts.iter().sum::<usize>() as f64)
    }
}
