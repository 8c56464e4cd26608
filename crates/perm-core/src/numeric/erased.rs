//! A formula without its type, so that the code that drives it is compiled once.

use num_complex::Complex64;
use perm_algebra::{Integers, Modular, WideFloat};

use super::rings::{Floats, Precise, PreciseComplex, Residues4, Residues16};
use super::{Arithmetic, Formula, Meter, Work};
use crate::Error;

/// The methods of [`Formula`] that need no ring.
pub(super) trait Outline: Sync {
    fn outputs(&self) -> usize;
    fn summands(&self) -> usize;
    fn work(&self) -> Work;
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat;
    fn subtracts(&self) -> bool;
    fn group(&self, value: usize) -> usize;
    fn degree(&self, output: usize, group: usize) -> u64;
}

/// A formula in one ring.
pub(super) trait InRing<R: Arithmetic>: Outline {
    fn evaluate(
        &self,
        ring: &R,
        values: &[R::Element],
        summand: usize,
        meter: &Meter,
    ) -> Result<Vec<R::Element>, Error>;
}

/// A formula in every ring.
pub(super) trait Erased:
    InRing<Modular>
    + InRing<Residues4>
    + InRing<Residues16>
    + InRing<Integers>
    + InRing<Floats<f64>>
    + InRing<Floats<Complex64>>
    + InRing<Floats<Precise>>
    + InRing<Floats<PreciseComplex>>
{
}

impl<F: Formula> Outline for F {
    fn outputs(&self) -> usize {
        Formula::outputs(self)
    }
    fn summands(&self) -> usize {
        Formula::summands(self)
    }
    fn work(&self) -> Work {
        Formula::work(self)
    }
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        Formula::bound(self, magnitudes)
    }
    fn subtracts(&self) -> bool {
        Formula::subtracts(self)
    }
    fn group(&self, value: usize) -> usize {
        Formula::group(self, value)
    }
    fn degree(&self, output: usize, group: usize) -> u64 {
        Formula::degree(self, output, group)
    }
}

impl<F: Formula, R: Arithmetic> InRing<R> for F {
    fn evaluate(
        &self,
        ring: &R,
        values: &[R::Element],
        summand: usize,
        meter: &Meter,
    ) -> Result<Vec<R::Element>, Error> {
        Formula::evaluate(self, ring, values, summand, meter)
    }
}

impl<F: Formula> Erased for F {}
