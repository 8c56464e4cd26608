//! Exact permanents, from their residues modulo enough primes.

use ndarray::ArrayView2;
use num_traits::{One, Signed};
use perm_algebra::{BigInt, GaussianInteger, Modular, WideFloat, primes_below};

use super::bound::{enough, log2_bound, word_primes};
use super::images::{Source, permanents, term_nanoseconds};
use super::residues::{REDUCED_BITS, WORD_BITS};
use crate::engines::glynn::signs::Signs;
use crate::exec::{Context, Cost, Outcome, Reader, Terms};
use crate::kernels::shape::Shape;

use crate::numeric::{Image, reconstruct};

/// Up to this many rows of ones are cheaper than symmetric polynomials.
const PADDING: usize = 3;

/// Glynn's formula on a block of plain or Gaussian integers of any size.
pub(crate) fn run(
    block: ArrayView2<GaussianInteger>,
    context: &Context,
) -> Outcome<GaussianInteger> {
    let given = Shape::new(block.dim()).checked()?;
    let shape = given.keep_padding(padded(given), Terms::Exact, context)?;
    let entries = shape.arrange(block, GaussianInteger::one());
    let mut bound = log2_bound_of(shape, &entries);
    let read = |bound: &mut f64, reader: &mut Reader| {
        let stored = f64::from_bits(reader.word()?);
        (0.0..2.0 * *bound + 1e3)
            .contains(&stored)
            .then(|| *bound = stored)
    };
    context.keep_scaling(&mut bound, |bound| vec![bound.to_bits()], read)?;
    let real = |rings: Vec<Modular>| rings.into_iter().map(Image::real).collect();
    let primes = primes_below(1 << REDUCED_BITS);
    let (source, images): (_, Vec<_>) = if let Some(small) = Source::small(shape, &entries) {
        (small, real(enough(word_primes(), bound)))
    } else if entries.iter().all(|z| z.im.bits() == 0) {
        (Source::Large(entries), real(enough(primes, bound)))
    } else {
        let rings = enough(primes.filter(|p| p % 4 == 1), bound).into_iter();
        (
            Source::Large(entries),
            rings.flat_map(Image::conjugates).collect(),
        )
    };
    let residues = permanents(shape, &source, &images, context)?;
    let parts = reconstruct(&images, 1, &|image| vec![residues[image]], &context.control)?;
    let [re, im] = parts[0]
        .each_ref()
        .map(|part| part / given.orderings(shape));
    Ok(GaussianInteger::new(re, im))
}

fn padded(shape: Shape) -> Shape {
    match shape.rows {
        0 => Shape::new((1, 1)),
        1..8 => shape,
        _ => shape.padded(PADDING),
    }
}

/// Scales each row into the range of doubles, rounding up.
fn log2_bound_of(shape: Shape, entries: &[GaussianInteger]) -> f64 {
    let mut sizes = Vec::with_capacity(entries.len());
    let mut dropped_bits = 0;
    for row in entries.chunks_exact(shape.columns) {
        let bits = row.iter().map(|z| z.re.bits().max(z.im.bits())).max();
        let dropped = bits.unwrap_or(0).saturating_sub(64);
        let part = |x: &BigInt| match dropped {
            0 => WideFloat::from_integer(x).to_f64_lossy(),
            _ => WideFloat::from_integer(&(x.abs() >> dropped)).to_f64_lossy() + 1.0,
        };
        sizes.extend(row.iter().map(|z| part(&z.re).hypot(part(&z.im))));
        dropped_bits += dropped;
    }
    log2_bound(shape, &mut sizes) + dropped_bits as f64
}

/// For entries of magnitude up to `2^entry_bits`: 0 for a matrix of zeros and ones.
pub(crate) fn cost(sides: (usize, usize), entry_bits: f64, complex: bool) -> Cost {
    let (shape, images) = (padded(Shape::new(sides)), 1.0 + f64::from(complex));
    let entry_bits = entry_bits + 0.5 * f64::from(complex);
    let (rows, columns) = (shape.rows as f64, shape.columns as f64);
    let sum_bits = entry_bits + rows.log2();
    let result_bits = rows * (entry_bits + (columns / 2.5).max(1.0).log2()) + 1.0;
    let entry_words = rows * columns * (1.0 + entry_bits / 64.0);
    let nanoseconds = if images == 1.0 && sum_bits <= WORD_BITS.into() {
        let primes = (result_bits / f64::from(WORD_BITS)).ceil();
        shape.terms().max(8.0) * term_nanoseconds(shape, sum_bits.max(1.0), primes)
    } else {
        let primes = (result_bits / f64::from(REDUCED_BITS)).ceil();
        let terms = shape.terms().max(8.0) * term_nanoseconds(shape, WORD_BITS.into(), 1.0);
        // Finding a prime, its passes, and its step of Chinese remaindering.
        primes * (1.5e4 + images * (terms + 5.0 * entry_words + 8.0 * primes))
    };
    Cost::vectorised(
        1e-9 * (3e3 + 100.0 * rows * columns + nanoseconds),
        160.0 * entry_words + 4.0 * result_bits + Signs::bytes(shape.rows, shape.columns),
    )
}
