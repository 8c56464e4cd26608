//! The kernel for minors: for each column, the products of all *other* column sums.
//!
//! The minor of an entry is the sum of its column's products, each with the sign that the entry's
//! row has in that term. Rows that share a table share their partial sums, so a term costs three
//! multiplications for each column, however many rows there are.

use fearless_simd::Simd;

use crate::engines::glynn::signs::{Signs, shift_all, sign};
use crate::kernels::shape::gray_code;
use crate::kernels::simd::{Doubles, Lanes, Vector, first_lanes, splat};

/// The sums of one block in each lane.
pub(super) struct Cofactors {
    /// Rows of planes: the plain sums, then if asked those with the sign of each inner and each
    /// middle row.
    pub(super) sums: Vec<Lanes>,
    /// For each column, the sum of the sizes of its products.
    pub(super) sizes: Vec<Lanes>,
}

/// Terms that differ in the first two inner rows pass over the columns together.
const TILE: usize = 4;
/// Sums are kept for each pattern of this many middle rows, and for each of the others.
const LOW_ROWS: usize = 3;

/// What is kept for a column while tiles pass over it.
#[derive(Clone, Copy)]
struct Column<S: Simd, T> {
    prefixes: [T; TILE],
    /// Over the terms of the current middle pattern.
    sum: T,
    /// With the sign of each of the first two inner rows.
    differences: [T; 2],
    size: Doubles<S>,
}

#[inline(always)]
pub(super) fn block<S: Simd, T: Vector<S>>(
    simd: S,
    signs: &Signs,
    block: u64,
    by_row: bool,
) -> Cofactors {
    let (layout, n) = (signs.layout, signs.width / T::PLANES);
    let (zero, outer) = (T::constant(simd, 0.0), signs.outer(block));
    let signed_rows = if by_row {
        layout.inner + layout.middle
    } else {
        0
    };
    let mut result = Cofactors {
        sums: vec![Lanes::default(); (1 + signed_rows) * signs.width],
        sizes: vec![Lanes::default(); n],
    };
    let blank = Column::<S, T> {
        prefixes: [zero; TILE],
        sum: zero,
        differences: [zero; 2],
        size: splat(simd, 0.0),
    };
    for lane in first_lanes::<S>() {
        let mut columns = vec![blank; n];
        let mut sums = vec![zero; (1 + signed_rows) * n];
        sweep(
            simd,
            signs,
            &signs.base(simd, &outer, lane),
            &mut columns,
            &mut sums,
        );
        for (sum, planes) in sums.iter().zip(result.sums.chunks_exact_mut(T::PLANES)) {
            sum.store(planes, lane);
        }
        for (column, sizes) in columns.iter().zip(&mut result.sizes) {
            sizes.store::<S>(lane, column.size);
        }
    }
    result
}

/// Fills the first row of `sums`, and the signed rows if there are any.
#[inline(always)]
fn sweep<S: Simd, T: Vector<S>>(
    simd: S,
    signs: &Signs,
    base: &[T],
    columns: &mut [Column<S, T>],
    sums: &mut [T],
) {
    let (layout, n, zero) = (signs.layout, base.len(), T::constant(simd, 0.0));
    let (inner_count, low_rows) = (1_usize << layout.inner, layout.middle.min(LOW_ROWS));
    let tiles = inner_count.div_ceil(TILE);
    // By tile, column and plane. Terms beyond the last repeat it, and a weight of zero drops them.
    let shift = |at: usize| {
        std::array::from_fn(|y| {
            signs.inner((at / signs.width * TILE + y).min(inner_count - 1))[at % signs.width]
        })
    };
    let shifts: Vec<[f64; TILE]> = (0..tiles * signs.width).map(shift).collect();
    let mut by_tile = vec![zero; n * tiles];
    let (mut by_low, mut by_high) = (
        vec![zero; n << low_rows],
        vec![zero; n << (layout.middle - low_rows)],
    );
    let mut partial = base.to_vec();
    for q in 0..1 << layout.middle {
        shift_all(simd, &mut partial, base, signs.middle(q));
        let mut weights = [zero; TILE];
        for (y, weight) in weights.iter_mut().enumerate().take(inner_count) {
            *weight = T::constant(simd, sign((q + y) as u64));
        }
        for (tile, shifts) in shifts.chunks_exact(signs.width).enumerate() {
            forwards(simd, columns, &partial, shifts, weights);
            let totals = &mut by_tile[gray_code(tile as u64) as usize * n..];
            match sums.len() > n {
                true => backwards::<S, T, true>(simd, columns, &partial, shifts, totals, tile),
                false => backwards::<S, T, false>(simd, columns, &partial, shifts, totals, tile),
            }
        }
        let pattern = gray_code(q as u64) as usize;
        let (low, high) = (
            &mut by_low[pattern % (1 << low_rows) * n..],
            &mut by_high[(pattern >> low_rows) * n..],
        );
        for ((column, low), high) in columns.iter_mut().zip(low).zip(high) {
            let sum = std::mem::replace(&mut column.sum, zero);
            (*low, *high) = (low.add(sum), high.add(sum));
        }
    }
    // Each row of sums: the table that it comes from, and the bit of a pattern that negates.
    let mut sources = vec![(&by_high, 0)];
    let differences =
        [0, 1].map(|row| Vec::from_iter(columns.iter().map(|it| it.differences[row])));
    sources.extend(
        differences
            .iter()
            .take(layout.inner)
            .map(|table| (table, 0)),
    );
    for table in [&by_tile, &by_low, &by_high] {
        sources.extend((0..(table.len() / n).ilog2()).map(|bit| (table, 1 << bit)));
    }
    for (row, (table, bit)) in sums.chunks_exact_mut(n).zip(sources) {
        for (pattern, terms) in table.chunks_exact(n).enumerate() {
            for (sum, &term) in row.iter_mut().zip(terms) {
                *sum = sum.alternate(usize::from(pattern & bit != 0), term);
            }
        }
    }
}

/// The sum of one column in one term. Forming it twice is cheaper than storing it.
#[inline(always)]
fn factor<S: Simd, T: Vector<S>>(simd: S, partial: T, shifts: &[[f64; TILE]], y: usize) -> T {
    let mut planes = [0.0; 4];
    for plane in 0..T::PLANES {
        planes[plane] = shifts[plane][y];
    }
    partial.shift(T::splat(simd, &planes))
}

#[inline(always)]
fn forwards<S: Simd, T: Vector<S>>(
    simd: S,
    columns: &mut [Column<S, T>],
    partial: &[T],
    shifts: &[[f64; TILE]],
    mut products: [T; TILE],
) {
    for ((column, &partial), shifts) in columns
        .iter_mut()
        .zip(partial)
        .zip(shifts.chunks_exact(T::PLANES))
    {
        column.prefixes = products;
        for (y, product) in products.iter_mut().enumerate() {
            *product = product.mul(factor(simd, partial, shifts, y));
        }
    }
}

#[inline(always)]
fn backwards<S: Simd, T: Vector<S>, const BY_ROW: bool>(
    simd: S,
    columns: &mut [Column<S, T>],
    partial: &[T],
    shifts: &[[f64; TILE]],
    totals: &mut [T],
    tile: usize,
) {
    let (mut products, n) = ([T::constant(simd, 1.0); TILE], columns.len());
    let (partial, totals, shifts) = (&partial[..n], &mut totals[..n], &shifts[..n * T::PLANES]);
    // In Gray order, every other tile has the second row's signs reversed.
    let second_sign = splat(simd, sign(tile as u64));
    for j in (0..n).rev() {
        let (column, shifts) = (&mut columns[j], &shifts[j * T::PLANES..][..T::PLANES]);
        let mut terms = column.prefixes;
        for (y, (term, product)) in terms.iter_mut().zip(&mut products).enumerate() {
            *term = product.mul(*term);
            *product = product.mul(factor(simd, partial[j], shifts, y));
        }
        let [a, b, c, d] = terms;
        let (front, back) = (a.add(b), c.add(d));
        let all = front.add(back);
        column.sum = column.sum.add(all);
        column.size += (a.size() + b.size()) + (c.size() + d.size());
        if BY_ROW {
            let [first, second] = column.differences;
            totals[j] = totals[j].add(all);
            column.differences = [
                first.add(a.sub(b).add(d.sub(c))),
                second.add(front.sub(back).scale(second_sign)),
            ];
        }
    }
}
