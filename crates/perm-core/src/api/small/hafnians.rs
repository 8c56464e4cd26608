//! Hafnians of small dense arrays.

use std::cell::LazyCell;
use std::ops::{Add, Mul};

use num_complex::Complex64;
use perm_algebra::SimdLevel;

use super::{accurate, size};
use crate::engines::equal_vertices::{Goal, expand, small_sweep};
use crate::model::{ASYMMETRY, Entry, are_mirror_images};

/// Hafnians of small dense matrices with the least possible delay: no plan and no threads.
///
/// The n×n entries are row-major, and a result is within the default tolerance. `None` asks for the
/// general path: the work is not small, a length does not fit, or the entries are not symmetric, not
/// finite, far out of scale or cancel too much. The trait is sealed.
///
/// ```
/// use perm_core::{SimdLevel, SmallHafnian};
/// assert_eq!(f64::small_hafnian(SimdLevel::default(), 4, &[1.0; 16], None, None), Some(3.0));
/// ```
pub trait SmallHafnian:
    Entry + Copy + From<f64> + Into<Complex64> + Add<Output = Self> + Mul<Output = Self>
{
    /// What this type holds of a result.
    #[doc(hidden)]
    fn from_result(result: Complex64) -> Self;

    /// [`hafnian_repeated`](crate::hafnian_repeated), where each vertex occurs once unless there are
    /// `repeats`.
    fn small_hafnian(
        simd: SimdLevel,
        n: usize,
        entries: &[Self],
        repeats: Option<&[usize]>,
        loops: Option<&[Self]>,
    ) -> Option<Self> {
        let graph = Graph::new(n, entries, loops)?;
        let expanded = repeats.is_none().then(|| graph.expanded()).flatten();
        expanded.or_else(|| {
            graph
                .swept(simd, repeats.unwrap_or(&vec![1; n]), Goal::Sum)?
                .pop()
        })
    }

    /// [`hafnian_repeated_batch`](crate::hafnian_repeated_batch).
    fn small_hafnian_batch(
        simd: SimdLevel,
        n: usize,
        entries: &[Self],
        repeats: &[usize],
        loops: Option<&[Self]>,
        count: usize,
    ) -> Option<Vec<Self>> {
        Graph::new(n, entries, loops)?.swept(simd, repeats, Goal::Batch(count))
    }
}

impl SmallHafnian for f64 {
    fn from_result(result: Complex64) -> Self {
        result.re
    }
}

impl SmallHafnian for Complex64 {
    fn from_result(result: Complex64) -> Self {
        result
    }
}

/// A matrix that is finite and symmetric.
struct Graph<'a, T> {
    n: usize,
    entries: &'a [T],
    loops: Option<&'a [T]>,
}

impl<'a, T: SmallHafnian> Graph<'a, T> {
    fn new(n: usize, entries: &'a [T], loops: Option<&'a [T]>) -> Option<Self> {
        let fits_loops = |it: &[T]| it.len() == n && it.iter().all(|&it| it.into().is_finite());
        (n.checked_mul(n) == Some(entries.len()) && loops.is_none_or(fits_loops)).then_some(())?;
        // No more than the general path takes for the usual size, so no more is excused.
        let usual = LazyCell::new(|| {
            let largest = (entries.iter()).fold(0.0, |most, &it| size(it.into()).max(most));
            (largest / 2.0).min(1.0)
        });
        let is_mirrored = |i: usize, j: usize| {
            let upper: Complex64 = entries[j * n + i].into();
            let gap = (upper - entries[i * n + j].into()).l1_norm();
            gap == 0.0
                || (gap.is_finite() && are_mirror_images(gap, size(upper), *usual, ASYMMETRY))
        };
        let is_symmetric = (0..n).all(|i| (0..=i).all(|j| is_mirrored(i, j)));
        is_symmetric.then_some(Self { n, entries, loops })
    }

    fn edge(&self, i: usize, j: usize) -> Complex64 {
        let [upper, lower]: [Complex64; 2] =
            [i * self.n + j, j * self.n + i].map(|at| self.entries[at].into());
        upper + (lower - upper) * 0.5
    }

    fn accurate(&self, result: (T, f64)) -> Option<T> {
        accurate(result, [self.entries, self.loops.unwrap_or_default()])
    }

    fn expanded(&self) -> Option<T> {
        let weight = |i, j| match self.loops {
            Some(loops) if i == j => loops[i],
            _ => T::from_result(self.edge(j, i)),
        };
        self.accurate(expand(self.n, self.loops.is_some(), weight)?)
    }

    fn swept(&self, simd: SimdLevel, repeats: &[usize], goal: Goal) -> Option<Vec<T>> {
        (repeats.len() == self.n).then_some(())?;
        let edge = &|i, j| self.edge(i, j);
        let of_loop = &|i: usize| self.loops.map_or(Complex64::ZERO, |it| it[i].into());
        let results = small_sweep(simd, repeats, edge, of_loop, goal)?.into_iter();
        (results.map(|(value, error)| self.accurate((T::from_result(value), error)))).collect()
    }
}
