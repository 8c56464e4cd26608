//! Subset convolution by its definition.

use perm_algebra::{Cancelled, Control, Semiring};

use crate::table::subsets;
use crate::threads::prelude::*;

/// The values that share their high bits, and fit in cache together.
const BLOCK: usize = 1 << 8;
/// A shorter table is not worth handing to other threads.
const THREADED: usize = 1 << 11;

pub(crate) fn convolve<S: Semiring>(
    ring: &S,
    f: &[S::Element],
    g: &[S::Element],
    control: &Control,
) -> Result<Vec<S::Element>, Cancelled> {
    let block = BLOCK.min(f.len());
    let fill = |(high, sums): (usize, &mut [S::Element])| {
        for part in subsets(high) {
            control.check()?;
            let (f, g) = (&f[part * block..], &g[(high ^ part) * block..]);
            add_products(ring, sums, &f[..block], &g[..block]);
        }
        Ok(())
    };
    let mut product = vec![ring.zero(); f.len()];
    if f.len() < THREADED {
        product.chunks_mut(block).enumerate().try_for_each(fill)?;
    } else {
        let blocks = product.par_chunks_mut(block);
        blocks.enumerate().try_for_each(fill)?;
    }
    Ok(product)
}

fn add_products<S: Semiring>(
    ring: &S,
    sums: &mut [S::Element],
    f: &[S::Element],
    g: &[S::Element],
) {
    for (left, value) in f.iter().enumerate().filter(|(_, x)| !ring.is_zero(x)) {
        for right in subsets((sums.len() - 1) ^ left) {
            ring.add_product(&mut sums[left | right], value, &g[right]);
        }
    }
}
