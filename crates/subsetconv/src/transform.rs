//! Transforms that act on one element of the ground set at a time.

use fearless_simd::Level;
use perm_algebra::vectorised;
use perm_algebra::{Ring, Semiring};

use crate::threads::prelude::*;
use crate::{Error, table};

/// A piece of this many values stays in the first-level cache through all of its passes.
const CACHED: usize = 1 << 11;
/// A shorter piece is not worth handing to another thread.
const THREADED: usize = 1 << 15;

/// Any of the transforms here.
pub(crate) type Transform<S> = fn(&S, &mut [<S as Semiring>::Element]) -> Result<(), Error>;

/// Replaces `f(S)` by the sum of `f(T)` over the subsets `T` of `S`.
///
/// Like every transform here it is Yates's method: one pass for each of the n elements, so
/// n·2^(n−1) additions and no extra space.
///
/// # Errors
/// If the length is not a power of two, or a residue is not below its modulus.
///
/// ```
/// let ring = subsetconv::perm_algebra::Modular::new(97)?;
/// let mut f = [1, 2, 3, 4];
/// subsetconv::subset_zeta(&ring, &mut f)?;
/// assert_eq!(f, [1, 3, 4, 10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn subset_zeta<S: Semiring + 'static>(ring: &S, f: &mut [S::Element]) -> Result<(), Error> {
    transform(ring, f, |without, with| ring.add_assign(with, without))
}

/// Replaces `f(S)` by the sum of `f(T)` over the supersets `T` of `S`.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn superset_zeta<S: Semiring + 'static>(ring: &S, f: &mut [S::Element]) -> Result<(), Error> {
    transform(ring, f, |without, with| ring.add_assign(without, with))
}

/// Undoes [`subset_zeta`]: the sum of `(−1)^|S∖T| f(T)` over the subsets `T` of `S`.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn subset_mobius<R: Ring + 'static>(ring: &R, f: &mut [R::Element]) -> Result<(), Error> {
    transform(ring, f, |without, with| *with = ring.sub(with, without))
}

/// Undoes [`superset_zeta`]: the sum of `(−1)^|T∖S| f(T)` over the supersets `T` of `S`.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn superset_mobius<R: Ring + 'static>(ring: &R, f: &mut [R::Element]) -> Result<(), Error> {
    transform(ring, f, |without, with| *without = ring.sub(without, with))
}

/// Replaces `f(S)` by the sum of `(−1)^|S∩T| f(T)` over all sets `T`.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn walsh_hadamard<R: Ring + 'static>(ring: &R, f: &mut [R::Element]) -> Result<(), Error> {
    transform(ring, f, |without, with| {
        (*without, *with) = (ring.add(without, with), ring.sub(without, with));
    })
}

/// Undoes [`walsh_hadamard`]: the same transform, divided by the length.
///
/// # Errors
/// If the ring cannot divide by the length, as modulo an even number, and as for [`subset_zeta`].
/// `f` is then left as it was.
pub fn inverse_walsh_hadamard<R: Ring + 'static>(
    ring: &R,
    f: &mut [R::Element],
) -> Result<(), Error> {
    let length = ring.natural(f.len() as u64);
    if let Some(inverse) = ring.divide(&ring.one(), &length) {
        walsh_hadamard(ring, f)?;
        f.iter_mut().for_each(|x| *x = ring.mul(x, &inverse));
        return Ok(());
    }
    let mut scaled = f.to_vec();
    walsh_hadamard(ring, &mut scaled)?;
    for x in &mut scaled {
        *x = ring
            .divide(x, &length)
            .ok_or(Error::Indivisible { length: f.len() })?;
    }
    f.swap_with_slice(&mut scaled);
    Ok(())
}

fn transform<S: Semiring + 'static>(
    ring: &S,
    f: &mut [S::Element],
    butterfly: impl Fn(&mut S::Element, &mut S::Element) + Sync,
) -> Result<(), Error> {
    table::check(ring, f)?;
    sweep(Level::new(), f, &butterfly);
    Ok(())
}

/// Applies `butterfly` along every element. Going depth first suits every level of cache.
fn sweep<T: Send>(level: Level, f: &mut [T], butterfly: &(impl Fn(&mut T, &mut T) + Sync)) {
    if f.len() <= CACHED {
        return vectorised!(level, _ => sweep_cached(f, butterfly));
    }
    let (low, high) = f.split_at_mut(f.len() / 2);
    let combine = |(low, high): (&mut [T], &mut [T])| {
        vectorised!(level, _ => pair_up(low, high, butterfly));
    };
    if low.len() < THREADED {
        sweep(level, low, butterfly);
        sweep(level, high, butterfly);
        combine((low, high));
    } else {
        crate::threads::join(
            || sweep(level, low, butterfly),
            || sweep(level, high, butterfly),
        );
        let pieces = low.par_chunks_mut(THREADED);
        pieces.zip(high.par_chunks_mut(THREADED)).for_each(combine);
    }
}

#[inline(always)]
fn sweep_cached<T>(f: &mut [T], butterfly: &impl Fn(&mut T, &mut T)) {
    // Strides shorter than a vector are vectorised only when they are constants.
    pass(f, 1, butterfly);
    pass(f, 2, butterfly);
    pass(f, 4, butterfly);
    pass(f, 8, butterfly);
    for element in 4..f.len().ilog2() {
        pass(f, 1 << element, butterfly);
    }
}

#[inline(always)]
fn pass<T>(f: &mut [T], stride: usize, butterfly: &impl Fn(&mut T, &mut T)) {
    for piece in f.chunks_exact_mut(2 * stride) {
        let (low, high) = piece.split_at_mut(stride);
        pair_up(low, high, butterfly);
    }
}

#[inline(always)]
fn pair_up<T>(low: &mut [T], high: &mut [T], butterfly: &impl Fn(&mut T, &mut T)) {
    for (without, with) in low.iter_mut().zip(high) {
        butterfly(without, with);
    }
}
