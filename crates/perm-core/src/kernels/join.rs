//! The inner loop of a sweep, in one of our rings or in a caller's semiring.

use perm_algebra::{Control, Semiring};

use crate::model::Error;
use crate::numeric::rings::{Prices, Term, Triple, join_by_definition};
use crate::numeric::{Arithmetic, Meter, Pass};

type Join<S, T> = fn(&Kernel<S>, &mut [T], [&[T]; 2], &[Term], u64);
/// Changes an element's sign, if the semiring has signs.
pub(crate) type Negate<S> = fn(&S, &<S as Semiring>::Element) -> <S as Semiring>::Element;

pub(crate) struct Kernel<'a, S: Semiring> {
    pub(crate) ring: &'a S,
    pub(crate) meter: Meter<'a>,
    negate: Negate<S>,
    join: Join<S, S::Element>,
}

/// A guess at the prices of a caller's semiring.
pub(crate) fn semiring_prices(element_bytes: usize) -> Prices {
    Prices {
        product: 5.0,
        joined: 5.0,
        bytes: element_bytes as f64,
    }
}

/// Products at these offsets into the two operands. No term of a sweep is negated.
#[inline]
pub(crate) fn term(left: usize, right: usize, triples: &[Triple]) -> Term<'_> {
    Term {
        left,
        right,
        triples,
        negated: false,
    }
}

impl<'a, S: Semiring> Kernel<'a, S> {
    pub(crate) fn new(pass: &Pass<'a, S>) -> Self
    where
        S: Arithmetic,
    {
        Self {
            ring: pass.ring,
            meter: pass.meter,
            negate: S::neg,
            join: |kernel, out, [left, right], terms, salt| {
                kernel.ring.join(out, left, right, terms, salt)
            },
        }
    }

    pub(crate) fn of_semiring(ring: &'a S, negate: Negate<S>, control: &'a Control) -> Self {
        Self {
            ring,
            meter: Meter::new(control, semiring_prices(size_of::<S::Element>())),
            negate,
            join: |kernel, out, [left, right], terms, _| {
                join_by_definition(kernel.ring, out, left, right, terms, |a| kernel.negate(a));
            },
        }
    }

    /// For sums without signs.
    pub(crate) fn unsigned(ring: &'a S, control: &'a Control) -> Self {
        Self::of_semiring(ring, |_, a| a.clone(), control)
    }

    pub(crate) fn negate(&self, element: &S::Element) -> S::Element {
        (self.negate)(self.ring, element)
    }

    /// As [`Arithmetic::join`]. `place` tells this call from the others of a sweep.
    #[inline]
    pub(crate) fn join(
        &self,
        out: &mut [S::Element],
        operands: [&[S::Element]; 2],
        terms: &[Term],
        place: [usize; 2],
    ) {
        let salt = (place[0] as u64).rotate_left(40) ^ place[1] as u64;
        (self.join)(self, out, operands, terms, salt);
    }

    /// `x (x − 1) ⋯ (x − k + 1)` for each `k` up to `most`.
    pub(crate) fn falling_powers(&self, x: usize, most: usize) -> Result<Vec<S::Element>, Error> {
        self.partial_products((1..=x).rev().take(most))
    }

    /// `k!` for each `k` up to `most`.
    pub(crate) fn factorials(&self, most: usize) -> Result<Vec<S::Element>, Error> {
        self.partial_products(1..=most)
    }

    fn partial_products(&self, all: impl Iterator<Item = usize>) -> Result<Vec<S::Element>, Error> {
        let mut products = vec![self.ring.one()];
        for (count, factor) in all.enumerate() {
            self.meter.control().check()?;
            let factor = self.ring.natural(factor as u64);
            products.push(self.ring.mul(&products[count], &factor));
        }
        Ok(products)
    }
}
