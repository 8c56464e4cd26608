//! The generating function of a few modes, in polynomial time.
//!
//! With uniform overlaps, and z other than 1 in only k modes, the matrix is of rank k plus a block on
//! the diagonal for each input mode. Counts follow from its values at roots of unity. A mode's count is
//! no likelier to be large than that of thermal light of the same mean, which bounds what lies beyond
//! the roots, and that bound is part of the error.

use std::f64::consts::TAU;

use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};

use super::model::Model;
use super::source::Overlaps;
use crate::engines::low_rank::{Goal, Legs, Trellis};
use crate::exec::{Context, Cost, try_for_each};
use crate::model::{Error, Matrix, Number, NumberKind, Pattern, ROUNDING, Values};
use crate::numeric::{self, rings::Mantissa};

const MOST_MODES: usize = 4;
/// Glynn's formula is quicker for fewer.
const LEAST_PHOTONS: usize = 13;
/// The chance of the counts beyond the roots of unity, in each mode.
const TAIL: f64 = 1e-14;
const SECONDS_PER_PHOTON: f64 = 3e-6;

pub(super) struct FewModes {
    trellis: Trellis,
    /// Of one point.
    pub(super) cost: Cost,
}

impl FewModes {
    /// `None` if it does not apply, or has too many states.
    pub(super) fn new(model: &Model, context: &Context) -> Result<Option<Self>, Error> {
        let is_uniform = matches!(model.source.overlaps, Overlaps::Uniform(_));
        if !is_uniform || model.watched > MOST_MODES || model.photons() < LEAST_PHOTONS {
            return Ok(None);
        }
        // At this point no weight is zero that could be anything else.
        let legs = legs(model, &vec![0.5.into(); model.watched], context)?;
        Ok(
            Trellis::new(&legs, Goal::Sum, f64::INFINITY, context)?.map(|trellis| {
                let mut cost = numeric::cost(&trellis, &legs.values(NumberKind::Complex), context);
                cost.seconds += model.photons() as f64 * SECONDS_PER_PHOTON;
                cost.bytes *= rayon::current_num_threads() as f64;
                Self { trellis, cost }
            }),
        )
    }

    /// The value at each point, with its error.
    pub(super) fn at(
        &self,
        model: &Model,
        points: &[Vec<Complex64>],
        context: &Context,
    ) -> Result<Vec<(Complex64, f64)>, Error> {
        // The entries are rounded, which only the first precision's estimate covers.
        let context = &context.sharing_error(f64::INFINITY);
        let (mut values, scale) = (
            vec![Default::default(); points.len()],
            WideFloat::ONE / model.norm().into(),
        );
        try_for_each(points.iter().zip(&mut values), |(point, value)| {
            let weights = legs(model, point, context)?.values(NumberKind::Complex);
            let found = numeric::evaluate(&self.trellis, &weights, context)?.remove(0);
            let (z, error) = (found.value.to_complex(), found.error.unwrap_or_default());
            let [re, im, error] = [z.re, z.im, error].map(|it| (it * scale).to_f64_lossy());
            // A weight may have cancelled while it was formed.
            **value = (
                Complex64::new(re, im),
                error + 8.0 * model.photons() as f64 * ROUNDING,
            );
            Ok(())
        })?;
        Ok(values)
    }

    /// The chance of each list of counts below the `orders`, with the last mode's running fastest.
    /// Also a bound on the error of any chance, those of higher counts included.
    pub(super) fn counts(
        &self,
        model: &Model,
        orders: &[usize],
        context: &Context,
    ) -> Result<(Vec<f64>, f64), Error> {
        let size: usize = orders.iter().product();
        let strides =
            Vec::from_iter((1..=orders.len()).map(|axis| orders[axis..].iter().product::<usize>()));
        let digits = |at: usize| {
            orders
                .iter()
                .zip(&strides)
                .map(move |(&order, &stride)| (at / stride % order, order, stride))
        };
        let mirror = |at: usize| {
            digits(at)
                .map(|(digit, order, stride)| (order - digit) % order * stride)
                .sum::<usize>()
        };
        let root = |power: usize, order: usize| {
            Complex64::cis(TAU * (power % order) as f64 / order as f64)
        };
        // The chances are real, so the value at a mirrored point is the conjugate.
        let half = Vec::from_iter((0..size).filter(|&at| at <= mirror(at)));
        let points = Vec::from_iter(
            half.iter()
                .map(|&at| digits(at).map(|it| root(it.0, it.1)).collect()),
        );
        let (mut grid, mut error) = (vec![Complex64::ZERO; size], 0.0_f64);
        for (at, (value, own)) in half.into_iter().zip(self.at(model, &points, context)?) {
            (grid[mirror(at)], grid[at], error) = (value.conj(), value, error.max(own));
        }
        for (&order, &stride) in orders.iter().zip(&strides) {
            context.control.check()?;
            let roots =
                Vec::from_iter((0..order).map(|power| root(power, order).conj() / order as f64));
            let coefficient = |at: usize| {
                let count = at / stride % order;
                (0..order)
                    .map(|k| grid[at - count * stride + k * stride] * roots[k * count % order])
                    .sum()
            };
            grid = (0..size).map(coefficient).collect();
            error += 16.0 * order as f64 * ROUNDING + TAIL;
        }
        Ok((grid.into_iter().map(|it| it.re).collect(), error))
    }
}

/// For each watched mode, a count that is reached with no more than the chance [`TAIL`].
pub(super) fn orders(model: &Model) -> Vec<usize> {
    let [none, _, two] = model.source.emission;
    // Second photons count as if every source had emitted a first.
    let emitted = 1.0 - none + if two > 0.0 { two / (1.0 - none) } else { 0.0 };
    let order = |row: usize| {
        let reaching: f64 = model
            .columns
            .iter()
            .map(|&column| model.matrix[[row, column]].norm_sqr())
            .sum();
        let mean = emitted * model.source.transmittance * reaching;
        // Chernoff's bound, at the z that is best for the thermal 1 / (1 − mean (z − 1)).
        let tail =
            |n: f64| (n + 1.0) / (1.0 + mean) * (mean * (n + 1.0) / (n * (1.0 + mean))).powf(n);
        (1..=model.most_photons())
            .find(|&n| n as f64 > mean && tail(n as f64) <= TAIL)
            .unwrap_or(model.most_photons() + 1)
    };
    (0..model.watched).map(order).collect()
}

/// The matrix at one point. The columns are orthonormal, so the modes where z is 1 need not be summed.
fn legs(model: &Model, point: &[Complex64], context: &Context) -> Result<Legs, Error> {
    let (source, photons) = (model.source, model.photons());
    let ([none, one, two], overlap) = (source.emission, source.overlap([0; 2], false).parts()[0]);
    let number = |z: Complex64| Number::Complex(z.into());
    let (mut factors, mut positions, mut blocks) =
        ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
    for j in 0..photons {
        let amplitudes =
            Vec::from_iter((0..point.len()).map(|row| model.amplitudes(row, [j; 2])[1]));
        let changes = Vec::from_iter(
            point
                .iter()
                .zip(&amplitudes)
                .map(|(z, w)| (z - 1.0) * source.transmittance * w.conj()),
        );
        let change: Complex64 = changes.iter().zip(&amplitudes).map(|(a, b)| a * b).sum();
        let emitted = one + two * (1.0 + change);
        factors[0].push(
            changes
                .iter()
                .map(|it| number(it * emitted * overlap))
                .collect(),
        );
        factors[1].push(amplitudes.into_iter().map(number).collect());
        for k in (0..photons).filter(|&k| model.columns[k] == model.columns[j]) {
            positions.push([j as u32, k as u32]);
            blocks.push(WideComplex::from(
                none + emitted * (1.0 + (1.0 - overlap) * change),
            ));
        }
    }
    let blocks = Matrix::from_parts(
        Pattern::of_matrix(photons, photons, positions),
        Values::Complex(blocks),
    );
    Legs::given(&blocks, factors, context)
}
