//! The ranked product over the elements that lie across the lanes of one row.

use std::hint::select_unpredictable;

use super::arithmetic::Arithmetic;

/// Overwrites the rows of `product` with the convolution of one block of each factor.
#[inline(always)]
pub(super) fn convolve<A: Arithmetic<L>, const L: usize>(
    arithmetic: &A,
    [f, g]: [&[[A::Value; L]]; 2],
    product: &mut [[A::Value; L]],
    scratch: &mut [[A::Value; L]],
) {
    let (elements, lowest) = (L.ilog2() as usize, f.len() - 1);
    if const { L == 1 } {
        for (offset, row) in product.iter_mut().enumerate() {
            arithmetic.coefficient(f, g, lowest + offset, row);
        }
        return;
    }
    let (f_ranked, scratch) = scratch.split_at_mut(f.len() + elements);
    let g_ranked = &mut scratch[..g.len() + elements];
    for (factor, ranked) in [(f, &mut *f_ranked), (g, &mut *g_ranked)] {
        for (degree, row) in ranked.iter_mut().enumerate() {
            row.fill(arithmetic.zero());
            for size in degree.saturating_sub(lowest)..degree.min(elements) + 1 {
                copy_sets_of_size(size, &factor[degree - size], row);
            }
            transform(row, |without, with| arithmetic.add(with, without));
        }
    }
    let mut row = f[0].clone();
    for offset in 0..product.len() + elements {
        arithmetic.coefficient(f_ranked, g_ranked, lowest + offset, &mut row);
        transform(&mut row, |without, with| arithmetic.sub(with, without));
        for size in (offset + 1).saturating_sub(product.len())..offset.min(elements) + 1 {
            copy_sets_of_size(size, &row, &mut product[offset - size]);
        }
    }
}

#[inline(always)]
fn copy_sets_of_size<T: Clone, const L: usize>(size: usize, source: &[T; L], target: &mut [T; L]) {
    for lane in 0..L {
        let wanted = (lane as u32).count_ones() == size as u32;
        target[lane] = select_unpredictable(wanted, source[lane].clone(), target[lane].clone());
    }
}

/// Each pass pairs neighbours and rotates the bits of the lane number. So all passes are the same
/// two shuffles, and the last restores the order.
#[inline(always)]
fn transform<T: Clone, const L: usize>(row: &mut [T; L], combine: impl Fn(&T, &T) -> T) {
    for _ in 0..L.ilog2() {
        let source = row.clone();
        for pair in 0..L / 2 {
            row[pair] = source[2 * pair].clone();
            row[L / 2 + pair] = combine(&source[2 * pair], &source[2 * pair + 1]);
        }
    }
}
