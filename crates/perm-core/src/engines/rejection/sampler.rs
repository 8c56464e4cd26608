//! The table of the bound, and the attempts.

use perm_algebra::{Control, WideComplex};
use rand::{Rng, RngExt};

use crate::kernels::balance::doubly_stochastic;
use crate::model::{Error, Pattern, Values};

/// What a column's largest entry is scaled to. Each column takes the best of these.
const SCALES: [f64; 4] = [0.5, 1.0, 2.0, 4.0];

#[derive(Debug)]
pub(super) struct Sampler {
    /// Of the square that rows of ones complete the matrix to.
    size: usize,
    /// The w of each position, row by row.
    weights: Vec<f64>,
    /// A bound on the mean number of attempts for one sample.
    pub(super) attempts: f64,
}

impl Sampler {
    /// For a matrix with no more rows than columns. `None` if it has no matching.
    pub(super) fn new(pattern: &Pattern, values: &Values) -> Option<Self> {
        let size = pattern.sides().1;
        let mut entries = pattern.spread(&values.to_complex(), WideComplex::ZERO);
        entries.resize(size * size, WideComplex::ONE);
        let mut weights = doubly_stochastic(size, &entries)?;
        let bethe = |share: &f64| {
            if *share < 1.0 {
                (1.0 - share) * (-share).ln_1p()
            } else {
                0.0
            }
        };
        let van_der_waerden: f64 = (1..=size).map(|k| (k as f64 / size as f64).ln()).sum();
        let mut log_attempts = -van_der_waerden.max(weights.iter().map(bethe).sum());
        for column in 0..size {
            let shares = Vec::from_iter(weights[column..].iter().step_by(size).copied());
            let largest = shares.iter().copied().fold(0.0, f64::max);
            let tables = SCALES.map(|scale| tabulate(&shares, scale / largest));
            let (log_bound, table) = tables.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
            log_attempts += log_bound;
            (weights[column..].iter_mut().step_by(size).zip(table))
                .for_each(|(to, from)| *to = from);
        }
        let attempts = log_attempts.clamp(0.0, 600.0).exp();
        attempts.is_finite().then_some(Self {
            size,
            weights,
            attempts,
        })
    }

    pub(super) fn seconds_per_attempt(&self) -> f64 {
        self.size as f64 * (20.0 + 0.5 * self.size as f64) * 1e-9
    }

    /// The column of each row.
    pub(super) fn sample(&self, rng: &mut impl Rng, control: &Control) -> Result<Vec<u32>, Error> {
        let mut columns = Vec::from_iter(0..self.size as u32);
        while !self.attempt(&mut columns, rng) {
            control.check()?;
        }
        control.advance((self.attempts * self.seconds_per_attempt() * 1e9) as u64)?;
        Ok(columns)
    }

    /// Moves each row's choice to that row's place in `columns`, where the free ones follow it.
    fn attempt(&self, columns: &mut [u32], rng: &mut impl Rng) -> bool {
        self.weights
            .chunks_exact(self.size)
            .enumerate()
            .all(|(row, weights)| {
                let free = || columns[row..].iter().map(|&it| weights[it as usize]);
                let total: f64 = free().sum();
                let mut left = rng.random::<f64>() * (total - 1.0).exp();
                let passes = |weight: f64| {
                    left -= weight;
                    left < 0.0
                };
                let place = free().position(passes);
                place.map(|place| columns.swap(row, row + place)).is_some()
            })
    }
}

/// A column's factor of the bound, as a logarithm, and its w for each row, at this scale.
fn tabulate(shares: &[f64], scale: f64) -> (f64, Vec<f64>) {
    let (mut log_h, mut weights) = (0.0_f64, vec![0.0; shares.len()]);
    for (weight, share) in weights.iter_mut().zip(shares).rev() {
        *weight = scale * share * (-log_h).exp();
        log_h += *weight;
    }
    (log_h - 1.0 - scale.ln(), weights)
}
