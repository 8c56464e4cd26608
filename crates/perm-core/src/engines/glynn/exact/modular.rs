//! Permanents modulo any number.

use ndarray::ArrayView2;
use perm_algebra::{BigInt, GaussianInteger, Modular, Ring, Semiring};

use super::images::{Source, from_total, is_even, permanents, term_nanoseconds};
use super::integer;
use super::residues::{REDUCED_BITS, WORD_BITS};
use crate::engines::glynn::parts::{MAX_PARTS, Ranges};
use crate::exec::{Context, Cost, Cut, Outcome, run_equal_parts};
use crate::kernels::gray::Walk;
use crate::kernels::shape::Shape;

use crate::numeric::Image;

/// Progress is reported after so many terms.
const STRIDE: u64 = 1 << 12;

/// Stored cuts name a kernel by its place here.
#[derive(Clone, Copy)]
enum Kernel {
    /// The modulus fits the vector kernel.
    Vector,
    /// Find the integer, then reduce it.
    Exact,
    /// One term at a time, on 64-bit words.
    Scalar,
}

/// Glynn's formula modulo an odd number, or Ryser's modulo an even one.
pub(crate) fn run(block: ArrayView2<u64>, ring: Modular, context: &Context) -> Outcome<u64> {
    let shape = Shape::new(block.dim()).checked()?;
    let (sides, modulus, half) = (
        shape.sides(),
        ring.modulus(),
        i128::from(ring.modulus() / 2),
    );
    let centre = |&entry: &u64| (i128::from(entry) + half) % i128::from(modulus) - half;
    let largest = block.iter().map(|entry| centre(entry).abs()).max();
    let entry_bits = largest.unwrap_or(0).max(1).ilog2().into();
    let centred = || block.map(|entry| GaussianInteger::from(BigInt::from(centre(entry))));
    let is_valid = |[kernel]: [usize; 1]| match kernel {
        0 => shape.rows > 0 && fits_vectors(&ring, entry_bits),
        _ => kernel == 1 || (kernel == 2 && shape.rows > 0),
    };
    let fresh = cheapest(shape, &ring, entry_bits).0 as usize;
    let [kernel] = context.cut(
        Cut::ModularKernel {
            sides,
            modulus,
            entry_bits,
        },
        [fresh],
        is_valid,
    )?;
    match [Kernel::Vector, Kernel::Exact, Kernel::Scalar][kernel] {
        Kernel::Vector => {
            let entries = shape.arrange(centred().view(), GaussianInteger::default());
            let source = Source::small(shape, &entries).expect("the entries fit the vectors");
            Ok(permanents(shape, &source, &[Image::real(ring)], context)?[0])
        }
        Kernel::Exact => Ok(ring.integer(&integer::run(centred().view(), context)?.re)),
        Kernel::Scalar => term_by_term(block, &ring, context),
    }
}

fn term_by_term(block: ArrayView2<u64>, ring: &Modular, context: &Context) -> Outcome<u64> {
    let walk = [Walk::glynn, Walk::ryser][usize::from(is_even(ring))](ring, block)?;
    let (sides, terms, each) = (
        walk.shape.sides(),
        walk.term_count(),
        scalar_nanoseconds(walk.shape),
    );
    let fresh = Ranges::new(terms, each, MAX_PARTS).count();
    let [count] = context.cut(Cut::WordRanges { sides, terms }, [fresh], |[it]| {
        Ranges::allow(terms, it)
    })?;
    let part = &|index| {
        let (range, mut total) = (Ranges::exactly(terms, count).get(index), 0);
        for start in range.clone().step_by(STRIDE as usize) {
            let end = range.end.min(start + STRIDE);
            ring.add_assign(&mut total, &walk.sum(ring, start..end, &context.control)?);
            context.control.advance((end - start) * each as u64)?;
        }
        Ok(vec![total])
    };
    let parts = run_equal_parts(count, 1, true, part, context)?;
    let total = parts.iter().map(|part| u128::from(part[0])).sum();
    Ok(from_total(ring, walk.shape, ring.reduce(total)))
}

/// For entries with residues of magnitude up to `2^entry_bits`; any larger figure will do.
pub(crate) fn cost(sides: (usize, usize), entry_bits: f64, ring: Modular) -> Cost {
    let entry_bits = entry_bits.min((ring.modulus() / 2).ilog2().into());
    cheapest(Shape::new(sides), &ring, entry_bits).1
}

/// Entries are below `2^(entry_bits + 1)`.
fn cheapest(shape: Shape, ring: &Modular, entry_bits: f64) -> (Kernel, Cost) {
    let exact = integer::cost(shape.sides(), entry_bits, false);
    let terms = shape.terms() * if is_even(ring) { 2.0 } else { 1.0 };
    let entries = shape.rows as f64 * shape.columns as f64;

    let (kernel, nanoseconds) = if shape.rows == 0 {
        return (Kernel::Exact, exact);
    } else if fits_vectors(ring, entry_bits) {
        let sum_bits = entry_bits + 1.0 + f64::from(shape.rows.ilog2());
        (
            Kernel::Vector,
            2e3 + 100.0 * entries + terms * term_nanoseconds(shape, sum_bits, 1.0),
        )
    } else {
        (
            Kernel::Scalar,
            10.0 * entries + terms * scalar_nanoseconds(shape),
        )
    };
    let seconds = 1e-9 * nanoseconds;
    if seconds < exact.seconds {
        let vector_share = if matches!(kernel, Kernel::Vector) {
            exact.vector_share
        } else {
            0.0
        };
        (
            kernel,
            Cost {
                seconds,
                vector_share,
                ..exact
            },
        )
    } else {
        (Kernel::Exact, exact)
    }
}

fn fits_vectors(ring: &Modular, entry_bits: f64) -> bool {
    ring.modulus() <= 1 << WORD_BITS && entry_bits + 1.0 < REDUCED_BITS.into()
}

fn scalar_nanoseconds(shape: Shape) -> f64 {
    3.0 * shape.products()
}
