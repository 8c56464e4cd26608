//! Gurvits's estimator: Glynn's formula with random signs.

use perm_algebra::{Complexes, WideComplex, WideFloat};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engines::glynn::parts::MAX_PARTS;
use crate::engines::glynn::signs::sign;
use crate::exec::{Context, Cost, try_for_each};
use crate::kernels::balance::{Balance, Planar};
use crate::kernels::gray::symmetric_polynomial;
use crate::kernels::shape::Shape;
use crate::model::{Error, Matrix};

/// Fewer samples than this are not worth a part of their own.
const SAMPLES_PER_PART: u64 = 1024;

/// The mean of so many samples, and its standard error.
pub(crate) fn mean_and_error(
    matrix: &Matrix,
    samples: u64,
    context: &Context,
) -> Result<(WideComplex, WideFloat), Error> {
    let shape = Shape::new(matrix.shape());
    if shape.rows == 0 {
        return Ok((WideComplex::ONE, WideFloat::ZERO));
    }
    let block = matrix
        .pattern()
        .to_array(&matrix.values().to_complex(), WideComplex::ZERO);
    let entries = shape.arrange(block.view(), WideComplex::ZERO);
    let Some(balance) = Balance::new(shape, &entries) else {
        return Ok((WideComplex::ZERO, WideFloat::ZERO));
    };
    // Columns are scaled only while they are summed, so that skipping one needs no weight.
    let narrow = |power: i128| i64::try_from(-power).unwrap_or(i64::MAX);
    let sampler = Sampler {
        matrix: balance.apply(&entries, 1 + usize::from(matrix.kind().is_complex())),
        column_powers: balance.columns.iter().map(|&power| narrow(power)).collect(),
    };
    let mut parts =
        vec![Moments::default(); (samples / SAMPLES_PER_PART).clamp(1, MAX_PARTS as u64) as usize];
    let count = parts.len() as u64;
    try_for_each(parts.iter_mut().zip(0..), |(moments, index)| {
        let mut rng = ChaCha8Rng::seed_from_u64(context.seed);
        rng.set_stream(*index);
        let mut planes = vec![0.0; shape.columns * sampler.matrix.planes];
        let (mut sums, mut scratch) = (vec![WideComplex::ZERO; shape.columns], Vec::new());
        for sample in 0..(samples - *index).div_ceil(count) {
            let parity = sampler.draw(&mut rng, &mut planes, &mut sums);
            let term = symmetric_polynomial(&Complexes, shape, &sums, &mut scratch);
            let (mean, squares) = (if parity < 0.0 { -term } else { term }, WideFloat::ZERO);
            **moments = moments.merge(Moments {
                count: 1.0,
                mean,
                squares,
            });
            if sample % 16 == 15 {
                context
                    .control
                    .advance(16 * sample_nanoseconds(shape) as u64)?;
            }
        }
        Ok(())
    })?;
    context.control.check()?;
    let moments = parts.into_iter().fold(Moments::default(), Moments::merge);
    let variance = moments.squares / (moments.count * (moments.count - 1.0)).into();
    let power = narrow(balance.rows.iter().sum());
    Ok((moments.mean.scale(power), variance.sqrt().scale(power)))
}

pub(crate) fn cost((rows, columns): (usize, usize), samples: u64) -> Cost {
    let shape = Shape::new((rows, columns));
    let entries = shape.rows as f64 * shape.columns as f64;
    let balancing = entries * (300.0 + shape.rows as f64 / 4.0);
    Cost::vectorised(
        1e-9 * (balancing + samples as f64 * sample_nanoseconds(shape)),
        104.0 * entries,
    )
}

fn sample_nanoseconds(shape: Shape) -> f64 {
    60.0 + 0.4 * shape.rows as f64 * shape.columns as f64 + 25.0 * shape.products()
}

/// A mean, and the sum of the squared distances from it.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: WideComplex,
    squares: WideFloat,
}

impl Moments {
    /// Chan, Golub and LeVeque, "Algorithms for computing the sample variance".
    fn merge(self, other: Self) -> Self {
        let (count, gap) = (self.count + other.count, other.mean - self.mean);
        let share = other.count / count;
        let between = (gap.re * gap.re + gap.im * gap.im) * (self.count * share).into();
        Self {
            count,
            mean: self.mean + gap * share.into(),
            squares: self.squares + other.squares + between,
        }
    }
}

struct Sampler {
    matrix: Planar,
    column_powers: Vec<i64>,
}

impl Sampler {
    /// Sets the column sums for random signs, and returns the product of the signs.
    fn draw(&self, rng: &mut ChaCha8Rng, planes: &mut [f64], sums: &mut [WideComplex]) -> f64 {
        planes.fill(0.0);
        let mut parity = 1.0;
        for row in self.matrix.entries.chunks_exact(planes.len()) {
            let sign = sign(rng.next_u32().into());
            parity *= sign;
            planes
                .iter_mut()
                .zip(row)
                .for_each(|(sum, entry)| *sum += sign * entry);
        }
        let columns = planes
            .chunks_exact(self.matrix.planes)
            .zip(&self.column_powers);
        for (sum, (planes, &power)) in sums.iter_mut().zip(columns) {
            let [re, im] = [planes[0], *planes.get(1).unwrap_or(&0.0)];
            *sum = WideComplex::new(WideFloat::new(re, power), WideFloat::new(im, power));
        }
        parity
    }
}
