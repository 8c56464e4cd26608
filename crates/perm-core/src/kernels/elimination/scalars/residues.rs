//! Elimination modulo any word, prime or not.

use perm_algebra::{Modular, Ring, Semiring};

use super::{Pivoting, Prices, Stop, below, bring_to_top, signed};

/// Columns whose sums are kept in registers together.
const COLUMNS: usize = 4;
/// From this length, a row repays one division for its multiplier.
const LONG_ROW: usize = 6;

impl Pivoting for Modular {
    type Value = u64;
    type Totals = Self;

    fn prices() -> Prices {
        Prices {
            blocked: 0.6,
            multiplier: 6.0,
            pivot: 160.0,
            import: 6.0,
            ..Prices::of_product(1.5, 8.0)
        }
    }

    fn totals(&self) -> &Self {
        self
    }

    fn to_value(&self, total: &u64) -> Result<u64, Stop> {
        Ok(*total)
    }

    fn to_total(&self, value: u64) -> u64 {
        value
    }

    #[inline]
    fn log_size(&self, value: u64) -> f64 {
        if value == 0 { f64::NEG_INFINITY } else { 0.0 }
    }

    #[inline]
    fn plus_product(&self, mut sum: u64, a: u64, b: u64) -> u64 {
        self.add_product(&mut sum, &a, &b);
        sum
    }

    fn factor(&self, pivot: u64) -> u64 {
        self.divide(&self.neg(&1), &pivot).unwrap_or(0)
    }

    fn constants(&self) -> [u64; 3] {
        [0, 1, self.modulus() - 1]
    }

    /// While the pivot is not a unit, Euclid's algorithm on its row and the next replaces it by a
    /// common divisor. That leaves the next row owing nothing. Pivots only shrink, so a column takes
    /// O(rows + log modulus) row operations.
    fn pivot(&self, rows: &mut [u64], width: usize, column: usize) -> u64 {
        let mut negated = false;
        for row in 1..rows.len() / width {
            let entry = row * width + column;
            if rows[entry] == 0 {
                continue;
            }
            if let factor @ 1.. = self.factor(rows[column]) {
                below(rows, width, column).for_each(|x| *x = self.mul(x, &factor));
                break;
            }
            while rows[entry] != 0 {
                let quotient = self.neg(&(rows[column] / rows[entry]));
                let (top, rest) = rows.split_at_mut(row * width);
                self.add_multiples(&mut top[..width], &[quotient], rest, width);
                bring_to_top(rows, width, row);
                negated = !negated;
            }
        }
        signed(self, rows[column], negated)
    }

    fn add_multiples(
        &self,
        target: &mut [u64],
        multipliers: &[u64],
        sources: &[u64],
        stride: usize,
    ) {
        if let &[multiplier] = multipliers
            && multiplier != 0
            && target.len() >= LONG_ROW
        {
            // With the multiplier as a fraction of the modulus, one product gives each quotient to within 1.
            let modulus = self.modulus();
            let fraction = ((u128::from(multiplier) << 64) / u128::from(modulus)) as u64;
            for (sum, &source) in target.iter_mut().zip(sources) {
                let quotient = ((u128::from(fraction) * u128::from(source)) >> 64) as u64;
                let rest =
                    (multiplier.wrapping_mul(source)).wrapping_sub(quotient.wrapping_mul(modulus));
                *sum = self.add(sum, &rest.min(rest.wrapping_sub(modulus)));
            }
            return;
        }
        // This many products and a residue fit in a double word.
        let spare_bits = 2 * (self.modulus() - 1).leading_zeros();
        let run = 1 << spare_bits.min(16);
        for (index, multipliers) in multipliers.chunks(run).enumerate() {
            let Some(first) = multipliers.iter().position(|&x| x != 0) else {
                continue;
            };
            let sources = &sources[(index * run + first) * stride..];
            let rest =
                add_to_columns::<COLUMNS>(self, target, &multipliers[first..], sources, stride);
            let (target, sources) = (&mut target[rest..], &sources[rest..]);
            add_to_columns::<1>(self, target, &multipliers[first..], sources, stride);
        }
    }
}

/// Serves the columns in groups of `N`, and returns the first that is left over.
#[inline(always)]
fn add_to_columns<const N: usize>(
    ring: &Modular,
    target: &mut [u64],
    multipliers: &[u64],
    sources: &[u64],
    stride: usize,
) -> usize {
    for (index, group) in target.as_chunks_mut::<N>().0.iter_mut().enumerate() {
        let mut sums = [0; N];
        for (row, &multiplier) in multipliers.iter().enumerate() {
            for (sum, &source) in sums
                .iter_mut()
                .zip(&sources[index * N + row * stride..][..N])
            {
                *sum += u128::from(multiplier) * u128::from(source);
            }
        }
        for (value, sum) in group.iter_mut().zip(sums) {
            *value = ring.reduce(sum + u128::from(*value));
        }
    }
    target.len() / N * N
}
