//! The formulas of Ryser, Nijenhuis and Wilf, and Glynn, over any commutative ring.

use std::ops::Range;

use ndarray::{ArrayRef2, ArrayView2};
use perm_algebra::{Control, Ring, Semiring};

use super::shape::{Shape, gray_code};
use crate::model::{Error, reduced};
use crate::numeric::Meter;

/// Steps after which the column sums are built afresh, so that rounding errors cannot pile up.
const RESTART: u64 = 256;

/// The permanent by inclusion and exclusion over the subsets of the shorter side (Ryser,
/// "Combinatorial Mathematics").
///
/// It never divides, so any commutative ring will do. With `m ≤ n` the two sides, it takes
/// O(2^m · m · (n − m + 1)) ring operations and O(mn) space.
///
/// # Errors
///
/// The shorter side is longer than 63, or it is cancelled.
///
/// ```
/// use perm_algebra::{Control, Modular};
/// let matrix = ndarray::array![[1, 2], [3, 4]];
/// let ring = Modular::new(8)?;
/// assert_eq!(perm_core::permanent_ryser(&ring, &matrix, &Control::new())?, 2);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_ryser<R: Ring>(
    ring: &R,
    matrix: &ArrayRef2<R::Element>,
    control: &Control,
) -> Result<R::Element, Error> {
    Walk::ryser(ring, matrix.view())?.total(ring, control)
}

/// The permanent by Ryser's formula with centred column sums, which halves the number of terms
/// (Nijenhuis and Wilf, "Combinatorial Algorithms").
///
/// It halves each column sum through [`Ring::divide`]. Where that fails, as for an odd integer, it
/// works on the doubled sums, which is [`permanent_glynn`].
///
/// # Errors
///
/// As [`permanent_glynn`].
///
/// ```
/// use perm_algebra::{Control, Modular};
/// let matrix = ndarray::array![[1, 2], [3, 4]];
/// let ring = Modular::new(7)?;
/// assert_eq!(perm_core::permanent_nijenhuis_wilf(&ring, &matrix, &Control::new())?, 3);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_nijenhuis_wilf<R: Ring>(
    ring: &R,
    matrix: &ArrayRef2<R::Element>,
    control: &Control,
) -> Result<R::Element, Error> {
    let mut walk = Walk::ryser(ring, matrix.view())?;
    let two = ring.natural(2);
    let halves = walk.start.iter().map(|sum| ring.divide(sum, &two));
    match (halves.collect(), walk.steps.pop()) {
        (Some(halves), Some(_)) => walk.start = halves,
        _ => return permanent_glynn(ring, matrix, control),
    }
    Ok(ring.mul(&two, &walk.total(ring, control)?))
}

/// The permanent as a mean over the sign patterns of the shorter side (Glynn, "The permanent of a
/// square matrix").
///
/// It has half the terms of [`permanent_ryser`].
///
/// # Errors
///
/// The ring cannot halve, the shorter side is longer than 63, or it is cancelled.
///
/// ```
/// use perm_algebra::{BigInt, Control, Integers};
/// let column = ndarray::array![[1], [5], [7]].mapv(BigInt::from);
/// let value = perm_core::permanent_glynn(&Integers, &column, &Control::new())?;
/// assert_eq!(value, 13.into());
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_glynn<R: Ring>(
    ring: &R,
    matrix: &ArrayRef2<R::Element>,
    control: &Control,
) -> Result<R::Element, Error> {
    let walk = Walk::glynn(ring, matrix.view())?;
    if walk.steps.is_empty() {
        return walk.total(ring, control);
    }
    let count = ring.natural(walk.term_count());
    let mean = |total: &R::Element| {
        ring.divide(total, &count).ok_or_else(|| {
            Error::invalid("this formula divides by 2, which the ring cannot; Ryser's does not")
        })
    };
    mean(&count)?;
    mean(&walk.total(ring, control)?)
}

/// An alternating sum over the subsets of `steps`, in Gray order.
///
/// A subset is subtracted from `start`. Its term is the elementary symmetric polynomial of the
/// results, of the degree of the shorter side: for a square matrix, their product.
pub(crate) struct Walk<E> {
    pub(crate) shape: Shape,
    start: Vec<E>,
    steps: Vec<Vec<E>>,
}

impl<E: Clone> Walk<E> {
    pub(crate) fn ryser<R>(ring: &R, matrix: ArrayView2<'_, E>) -> Result<Self, Error>
    where
        R: Ring<Element = E>,
    {
        let entries = Vec::from_iter(matrix.iter().cloned());
        Self::of_rows(ring, matrix.dim(), &entries)
    }

    /// The same from row-major entries, which is far less to compile.
    pub(crate) fn of_rows<R>(ring: &R, sides: (usize, usize), entries: &[E]) -> Result<Self, Error>
    where
        R: Ring<Element = E>,
    {
        let shape = Shape::new(sides).checked()?;
        let [down, across] = if sides.0 > sides.1 {
            [1, sides.1]
        } else {
            [sides.1, 1]
        };
        let (mut start, mut steps) = (vec![ring.zero(); shape.columns], Vec::new());
        for row in 0..shape.rows {
            let mut step = Vec::with_capacity(shape.columns);
            for (column, sum) in start.iter_mut().enumerate() {
                step.push(reduced(ring, &entries[row * down + column * across]));
                ring.add_assign(sum, &step[column]);
            }
            steps.push(step);
        }
        Ok(Self {
            shape,
            start,
            steps,
        })
    }

    /// The terms add up to the permanent times their number.
    pub(crate) fn glynn<R>(ring: &R, matrix: ArrayView2<'_, E>) -> Result<Self, Error>
    where
        R: Ring<Element = E>,
    {
        let mut walk = Self::ryser(ring, matrix)?;
        walk.steps.pop();
        for entry in walk.steps.iter_mut().flatten() {
            *entry = ring.add(entry, entry);
        }
        Ok(walk)
    }

    pub(crate) fn term_count(&self) -> u64 {
        1 << self.steps.len()
    }

    fn total<R: Ring<Element = E>>(&self, ring: &R, control: &Control) -> Result<E, Error> {
        self.sum(ring, 0..self.term_count(), control)
    }

    pub(crate) fn sum<R: Ring<Element = E>>(
        &self,
        ring: &R,
        terms: Range<u64>,
        control: &Control,
    ) -> Result<E, Error> {
        let (mut total, mut scratch) = (ring.zero(), Vec::new());
        self.visit(ring, terms, control, |index, sums| {
            let term = symmetric_polynomial(ring, self.shape, sums, &mut scratch);
            total = add_signed(ring, &total, &term, index & 1 == 1);
        })?;
        Ok(total)
    }

    /// As [`visit`](Self::visit), for terms of so many products.
    pub(crate) fn visit_metered<R: Ring<Element = E>>(
        &self,
        ring: &R,
        terms: Range<u64>,
        meter: &Meter,
        products: f64,
        visitor: &mut dyn FnMut(u64, &[E]),
    ) -> Result<(), Error> {
        const STRIDE: u64 = 4 * RESTART;
        let mut start = terms.start;
        while start < terms.end {
            let end = terms.end.min(start + STRIDE);
            self.visit(ring, start..end, meter.control(), &mut *visitor)?;
            meter.tick((end - start) * products as u64)?;
            start = end;
        }
        Ok(())
    }

    /// Calls `visitor` with the index and the column sums of each term. Odd terms are negative.
    fn visit<R: Ring<Element = E>>(
        &self,
        ring: &R,
        terms: Range<u64>,
        control: &Control,
        mut visitor: impl FnMut(u64, &[E]),
    ) -> Result<(), Error> {
        let mut sums = Vec::new();
        for index in terms.clone() {
            control.check()?;
            let subset = gray_code(index);
            let mut changed = index & index.wrapping_neg();
            if index == terms.start || index.is_multiple_of(RESTART) {
                sums.clone_from(&self.start);
                changed = subset;
            }
            while changed != 0 {
                let row = changed.trailing_zeros();
                for (sum, step) in sums.iter_mut().zip(&self.steps[row as usize]) {
                    *sum = add_signed(ring, sum, step, subset >> row & 1 == 1);
                }
                changed &= changed - 1;
            }
            visitor(index, &sums);
        }
        Ok(())
    }
}

pub(crate) fn add_signed<R: Ring>(
    ring: &R,
    sum: &R::Element,
    term: &R::Element,
    negative: bool,
) -> R::Element {
    if negative {
        ring.sub(sum, term)
    } else {
        ring.add(sum, term)
    }
}

/// The elementary symmetric polynomial of degree `shape.rows`. `by_degree` is scratch space.
pub(crate) fn symmetric_polynomial<S: Semiring>(
    ring: &S,
    shape: Shape,
    sums: &[S::Element],
    by_degree: &mut Vec<S::Element>,
) -> S::Element {
    if shape.is_square() {
        // Two chains of products overlap in the processor.
        let (pairs, rest) = sums.as_chunks();
        let first = rest.first().map_or_else(|| ring.one(), Clone::clone);
        let (left, right) = (pairs.iter()).fold((first, ring.one()), |(left, right), [a, b]| {
            (ring.mul(&left, a), ring.mul(&right, b))
        });
        return ring.mul(&left, &right);
    }
    no_columns(ring, shape, by_degree);
    for (column, sum) in sums.iter().enumerate() {
        take_column(ring, shape, by_degree, column, sum);
    }
    by_degree[shape.rows].clone()
}

/// The symmetric polynomials of no columns.
pub(crate) fn no_columns<S: Semiring>(ring: &S, shape: Shape, by_degree: &mut Vec<S::Element>) {
    by_degree.clear();
    by_degree.push(ring.one());
    by_degree.resize(shape.rows + 1, ring.zero());
}

/// Extends the symmetric polynomials by one column, in the degrees that can still matter.
pub(crate) fn take_column<S: Semiring>(
    ring: &S,
    shape: Shape,
    by_degree: &mut [S::Element],
    column: usize,
    sum: &S::Element,
) {
    for degree in shape.degrees(column).rev().filter(|&degree| degree > 0) {
        let (lower, higher) = by_degree.split_at_mut(degree);
        ring.add_product(&mut higher[0], &lower[degree - 1], sum);
    }
}
