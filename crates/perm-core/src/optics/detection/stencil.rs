//! The chance of one event, as a weighted sum of values of the generating function.
//!
//! Clicks take inclusion and exclusion. For counts, a signed sum over z = ±1 for each photon leaves only
//! the terms that have those photons and an even number more. Scaling z by t then gives a polynomial
//! in t², whose value at 0 follows from Lagrange's formula.

use num_traits::{One, Zero};
use perm_algebra::{BigInt, BigRational, WideFloat};

use super::dense::Value;
use crate::numeric::rings::{DoubleDouble, Mantissa};

/// With more, the signed binomial coefficients do not fit a double.
const MOST_COUNTED: usize = 50;
/// The scales are the multiples of its inverse. Smaller ones would leave the wanted term too faint.
const UNIT: usize = 2;

pub(super) struct Stencil {
    /// Each point is a scale times a corner, and its weight is the product of theirs.
    scales: Vec<(f64, BigRational)>,
    corners: Vec<(Vec<f64>, f64)>,
}

impl Stencil {
    /// The number of points. No more than `most` photons can be detected.
    pub(super) fn size(event: &[usize], is_clicks: bool, most: usize) -> f64 {
        let (corners, photons): (f64, usize) = (
            event.iter().map(|&it| it as f64 + 1.0).product(),
            event.iter().sum(),
        );
        match is_clicks {
            true => corners,
            false if photons > MOST_COUNTED => f64::INFINITY,
            false => corners * ((most - photons) / 2 + 1) as f64,
        }
    }

    pub(super) fn new(event: &[usize], is_clicks: bool, most: usize) -> Self {
        let mut corners = vec![(vec![0.0; event.len()], 1.0)];
        for (mode, &count) in event.iter().enumerate().filter(|it| *it.1 > 0) {
            let (known, mut weight) = (std::mem::take(&mut corners), 1_i64);
            for negative in 0..=count {
                corners.extend(known.iter().cloned().map(|(mut corner, own)| {
                    corner[mode] =
                        count as f64 - negative as f64 * if is_clicks { 1.0 } else { 2.0 };
                    (corner, own * weight as f64)
                }));
                weight = -weight * (count - negative) as i64 / (negative + 1) as i64;
            }
        }
        if is_clicks {
            return Self {
                scales: vec![(1.0, BigRational::one())],
                corners,
            };
        }
        let photons: usize = event.iter().sum();
        let nodes = (most - photons) / 2 + 1;
        let factorials: BigInt = event.iter().flat_map(|&count| 1..=count).product();
        let scale = |node: usize| {
            let squares = (1..=nodes)
                .filter(|&other| other != node)
                .map(|other| (other * other) as i64);
            let above =
                squares.clone().product::<BigInt>() * BigInt::from(UNIT).pow(photons as u32);
            let below = squares
                .map(|it| it - (node * node) as i64)
                .product::<BigInt>()
                * BigInt::from(2 * node).pow(photons as u32);
            (
                node as f64 / UNIT as f64,
                BigRational::new(above, below * &factorials),
            )
        };
        Self {
            scales: (1..=nodes).map(scale).collect(),
            corners,
        }
    }

    pub(super) fn points(&self) -> Vec<Vec<f64>> {
        let scaled = |&(scale, _): &(f64, _)| {
            self.corners
                .iter()
                .map(move |it| it.0.iter().map(|z| z * scale).collect())
        };
        self.scales.iter().flat_map(scaled).collect()
    }

    /// From the value at each of the [`points`](Self::points).
    pub(super) fn weigh(&self, values: &[Value]) -> Value {
        let (mut total, mut error) = (DoubleDouble::default(), 0.0);
        let roundings = (values.len() + 4) as f64 * DoubleDouble::ROUNDING;
        for ((_, weight), values) in self.scales.iter().zip(values.chunks(self.corners.len())) {
            let weight = rounded(weight);
            for (&(_, own), &(value, off)) in self.corners.iter().zip(values) {
                total = total + value * weight * DoubleDouble::real(own);
                error += (weight.high * own).abs() * (off + value.high.abs() * roundings);
            }
        }
        (total, error)
    }

    pub(super) fn weigh_exactly(&self, values: &[BigRational]) -> BigRational {
        let mut total = BigRational::zero();
        for ((_, weight), values) in self.scales.iter().zip(values.chunks(self.corners.len())) {
            let terms = self
                .corners
                .iter()
                .zip(values)
                .map(|(it, value)| value * BigInt::from(it.1 as i64));
            total += weight * terms.sum::<BigRational>();
        }
        total
    }
}

fn rounded(number: &BigRational) -> DoubleDouble {
    if number.is_one() {
        return DoubleDouble::real(1.0);
    }
    let round = |it: &BigRational| WideFloat::from_ratio(it.numer(), it.denom());
    let high = round(number);
    let low = round(&(number - high.to_rational().unwrap_or_default()));
    DoubleDouble {
        high: high.to_f64_lossy(),
        low: low.to_f64_lossy(),
    }
}
