//! Checks on tables, and what can be learnt about a ring from outside.

use std::any::Any;

use perm_algebra::{Modular, PrimeField, Ring, Semiring};

use crate::Error;

/// The size of the ground set of a table with this many values.
pub(crate) fn ground_size(length: usize) -> Result<u32, Error> {
    if length.is_power_of_two() {
        Ok(length.ilog2())
    } else {
        Err(Error::Length { length })
    }
}

pub(crate) fn check_lengths(left: usize, right: usize) -> Result<(), Error> {
    ground_size(left)?;
    if left == right {
        Ok(())
    } else {
        Err(Error::Mismatch { left, right })
    }
}

/// Checks the length, and that residues are reduced.
pub(crate) fn check<S: Semiring + 'static>(ring: &S, f: &[S::Element]) -> Result<(), Error> {
    ground_size(f.len())?;
    let unreduced = word_modulus(ring)
        .and_then(|ring| f.iter().position(|x| *cast::<u64>(x) >= ring.modulus()));
    unreduced.map_or(Ok(()), |index| Err(Error::NotReduced { index }))
}

pub(crate) fn check_pair<S: Semiring + 'static>(
    ring: &S,
    f: &[S::Element],
    g: &[S::Element],
) -> Result<(), Error> {
    check_lengths(f.len(), g.len())?;
    check(ring, f)?;
    check(ring, g)
}

/// The ring itself, if it is one of the two whose elements are word-sized residues.
#[inline]
pub(crate) fn word_modulus(ring: &dyn Any) -> Option<&Modular> {
    let field = || ring.downcast_ref().map(PrimeField::as_ring);
    ring.downcast_ref().or_else(field)
}

/// An element of a ring whose type the caller has identified. It compiles to nothing.
#[inline(always)]
pub(crate) fn cast<T: 'static>(element: &dyn Any) -> &T {
    element.downcast_ref().expect("the ring fixes the type")
}

/// The way back from [`cast`].
pub(crate) fn cast_table<T: 'static>(table: impl Any) -> Vec<T> {
    let table: Box<dyn Any> = Box::new(table);
    *table.downcast().expect("the ring fixes the type")
}

/// Whether the ring rounds. One that does not say does so if it loses a unit next to 2^4096.
pub(crate) fn rounds<R: Ring>(ring: &R) -> bool {
    if let Some(is_exact) = ring.is_exact() {
        return !is_exact;
    }
    let (one, huge) = (ring.one(), ring.pow(&ring.natural(2), 4096));
    let recovered = ring.sub(&ring.add(&huge, &one), &huge);
    !ring.is_zero(&ring.sub(&recovered, &one))
}

/// Every subset of `set`, from the whole down to the empty one.
#[inline]
pub(crate) fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |subset| Some(subset.checked_sub(1)? & set))
}

#[inline]
pub(crate) fn size(set: usize) -> usize {
    set.count_ones() as usize
}
