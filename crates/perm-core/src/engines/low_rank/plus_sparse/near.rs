//! Float factors whose product is within rounding of the entries, and what the difference can do.
//!
//! Alternating least squares brings the difference down to a few roundings. It also turns the factors
//! towards the singular vectors, in which the sweep cancels least.
//!
//! If no entry is negative, n relative differences add up. Otherwise the sum moves by the differences
//! times the minors. The size of those is measured with a probe: one more symbol with random phases.

use std::f64::consts::TAU;

use num_complex::Complex64;
use perm_algebra::{Control, WideComplex, WideFloat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dense::Dense;
use super::exact::Exceptions;
use super::legs::{Factors, Legs};
use super::linear::{dot, largest, norm, solve};
use super::search::{Proposal, Vectors};
use crate::model::{Error, Estimate, Number, NumberKind, ROUNDING};

const ROUNDS: usize = 3;
/// An entry that is off by more than this share of the sizes of its vectors is an exception.
const NEAR: f64 = 512.0 * ROUNDING;
/// The probe's entries are 2 to this power times those sizes.
const PROBE_POWER: i64 = -20;
/// A probe can happen to meet the minors at nearly a right angle.
const PROBE_CAUTION: f64 = 30.0;

#[derive(Clone, Debug)]
pub(super) struct Nearness {
    /// The largest difference, over its entry and over the sizes of its two vectors.
    of_entries: f64,
    of_sizes: f64,
    sizes: [Vec<WideFloat>; 2],
}

pub(super) fn nearly(
    dense: &Dense,
    proposal: &Proposal,
    kind: NumberKind,
    control: &Control,
) -> Result<Option<(Factors, Exceptions, Nearness)>, Error> {
    let mut vectors = [proposal.rows.clone(), Vec::new()];
    for side in [1, 0].repeat(ROUNDS) {
        control.check()?;
        orthonormalise(&mut vectors[1 - side]);
        let fit = |line| least_squares(dense, proposal, (side, line), &vectors[1 - side]);
        let Some(fitted) = (0..dense.sides[side]).map(fit).collect() else {
            return Ok(None);
        };
        vectors[side] = fitted;
    }
    let sizes = vectors
        .each_ref()
        .map(|side| Vec::from_iter(side.iter().map(|it| norm(it))));
    if !sizes.iter().flatten().all(|size| size.is_finite()) {
        return Ok(None);
    }
    let (mut exceptions, mut of_entries, mut of_sizes) = (Exceptions::new(), 0.0_f64, 0.0_f64);
    // Measuring a difference rounds too.
    let roundings = (proposal.basis.len() + 2) as f64 * ROUNDING;
    for (column, across) in vectors[1].iter().enumerate() {
        for row in dense.rows(column) {
            let (entry, down) = (dense.at(0, row, column), &vectors[0][row]);
            let terms: f64 = down
                .iter()
                .zip(across)
                .map(|(a, b)| a.l1_norm() * b.l1_norm())
                .sum();
            let (off, size) = (
                (entry - dot(down, across)).l1_norm() + roundings * terms,
                sizes[0][row] * sizes[1][column],
            );
            if off.is_nan() || off > NEAR * size {
                exceptions.insert(dense.ends(row, column));
            } else if off > 0.0 {
                (of_entries, of_sizes) =
                    (of_entries.max(off / entry.norm()), of_sizes.max(off / size));
            }
        }
    }
    let factors = [0, 1].map(|side| {
        let line = |(vector, &shift): (&Vec<Complex64>, &i64)| {
            Vec::from_iter(
                vector
                    .iter()
                    .map(|&z| Number::float(kind, WideComplex::from(z).scale(shift))),
            )
        };
        Vec::from_iter(vectors[side].iter().zip(&dense.shifts[side]).map(line))
    });
    let sizes = [0, 1].map(|side| {
        let lines = sizes[side].iter().zip(&dense.shifts[side]);
        Vec::from_iter(lines.map(|(&size, &shift)| WideFloat::new(size, shift)))
    });
    Ok(Some((
        factors,
        exceptions,
        Nearness {
            of_entries,
            of_sizes,
            sizes,
        },
    )))
}

/// Gram and Schmidt's process, on the columns of the matrix whose rows these are.
fn orthonormalise(vectors: &mut Vectors) {
    let inner = |vectors: &Vectors, a: usize, b: usize| -> Complex64 {
        vectors.iter().map(|it| it[a].conj() * it[b]).sum()
    };
    for column in 0..vectors.first().map_or(0, Vec::len) {
        for earlier in 0..column {
            let share = inner(vectors, earlier, column);
            vectors
                .iter_mut()
                .for_each(|it| it[column] = it[column] - share * it[earlier]);
        }
        let length = inner(vectors, column, column).re.sqrt();
        vectors.iter_mut().for_each(|it| it[column] /= length);
    }
}

/// The vector that best gives those entries of a line that agree, by the normal equations.
fn least_squares(
    dense: &Dense,
    proposal: &Proposal,
    (side, line): (usize, usize),
    others: &Vectors,
) -> Option<Vec<Complex64>> {
    let rank = proposal.basis.len();
    let mut vector = vec![Complex64::ZERO; rank];
    // The second round fits what the rounding of the first has left.
    for _ in 0..2 {
        let mut equations = vec![vec![Complex64::ZERO; rank + 1]; rank];
        for (other, known) in others
            .iter()
            .enumerate()
            .filter(|it| proposal.agrees[dense.place(side, line, it.0)])
        {
            let rest = [dense.at(side, line, other) - dot(&vector, known)];
            for (equation, factor) in equations.iter_mut().zip(known) {
                (equation.iter_mut().zip(known.iter().chain(&rest)))
                    .for_each(|(sum, it)| *sum += factor.conj() * it);
            }
        }
        let (step, _) = solve(rank, &mut equations.into_iter().enumerate(), largest)?;
        vector
            .iter_mut()
            .zip(step)
            .for_each(|(it, step)| *it += step);
    }
    Some(vector)
}

impl Nearness {
    /// The most relative error of a sum of products of so many entries, none of them negative.
    pub(super) fn without_cancellation(&self, entries: usize) -> f64 {
        (2.0 * entries as f64 * self.of_entries).exp_m1()
    }

    /// The least relative error that a probe can find.
    pub(super) fn least_probed(&self) -> f64 {
        PROBE_CAUTION * self.of_sizes * self.sizes[0].len().max(self.sizes[1].len()) as f64
    }

    pub(super) fn with_probe(&self, legs: &Legs) -> Legs {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let [left, right] = self.sizes.each_ref().map(|sizes| {
            let mut phase = || WideComplex::from(Complex64::cis(TAU * rng.random::<f64>()));
            Vec::from_iter(
                sizes
                    .iter()
                    .map(|size| Number::Complex(phase() * size.scale(PROBE_POWER / 2).into())),
            )
        });
        let mut legs = Legs {
            has_probe: true,
            ..legs.clone()
        };
        for (at, vertex) in legs.vertices.iter_mut().enumerate() {
            let [opens, closes] = match at.checked_sub(legs.rows) {
                _ if legs.is_graph => [&left[at], &right[at]],
                Some(column) => [&right[column]; 2],
                None => [&left[at]; 2],
            };
            vertex.opens.push(opens.clone());
            vertex.closes.push(closes.clone());
        }
        legs
    }

    /// What the difference may have done to a sum, given the same sum with the probe.
    pub(super) fn probed(&self, plain: &Estimate, probed: &Estimate) -> WideFloat {
        let (value, errors) = (
            plain.value.to_complex(),
            [plain, probed].map(|it| it.error.unwrap_or_default()),
        );
        let moved = (probed.value.to_complex() - value).abs() + errors[0] + errors[1];
        // The minors cannot be smaller than the sum that they expand.
        (moved.scale(-PROBE_POWER) + value.abs()) * self.least_probed().into()
    }
}
