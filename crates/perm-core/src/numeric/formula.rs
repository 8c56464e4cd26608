//! What an engine states so that it can run on every kind of number.

use num_complex::Complex64;
use perm_algebra::{Control, Integers, Modular, Semiring};

use super::Outline;
use super::rings::{
    AllPasses, Arithmetic, ComplexDoubleDouble, ComplexPasses, DoubleDouble, Floats, Prices,
    RealPasses, Residues4, Residues8, Residues16,
};
use crate::exec::{Context, Cost, THREADED_SECONDS};
use crate::model::Error;

/// Passes up to this size run side by side, one on each thread.
const SIDE_BY_SIDE_BYTES: f64 = (32 << 20) as f64;

/// One or more polynomials with integer coefficients in a list of values.
pub(crate) trait Formula: Outline {
    /// One summand of each output. The meter must be ticked several times a second.
    ///
    /// The ring may lack inverses, and may be several rings side by side, so do not divide, or
    /// branch on an element other than to skip a zero.
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R>;
}

pub(crate) type Outputs<R> = Result<Vec<<R as Semiring>::Element>, Error>;

/// The evaluation of one summand in one ring.
pub(crate) struct Pass<'a, R> {
    pub(crate) ring: &'a R,
    pub(crate) summand: usize,
    pub(crate) meter: Meter<'a>,
}

impl<'a, R: Arithmetic> Pass<'a, R> {
    pub(crate) fn new(ring: &'a R, summand: usize, control: &'a Control) -> Self {
        let meter = Meter::new(control, R::PRICES);
        Self {
            ring,
            summand,
            meter,
        }
    }
}

/// A formula in one ring, without its type, so that the code that drives it is compiled once.
pub(crate) trait InRing<R: Arithmetic>: Outline {
    /// As [`Formula::evaluate`].
    fn summand(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R>;
}

impl<F: Formula, R: Arithmetic> InRing<R> for F {
    fn summand(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        // Inlined here, all of the formula would be optimised a second time.
        std::hint::black_box(F::evaluate::<R> as fn(_, _, _) -> _)(self, pass, values)
    }
}

/// A formula in every ring.
pub(crate) trait Erased:
    InRing<Modular>
    + InRing<Residues4>
    + InRing<Residues8>
    + InRing<Residues16>
    + InRing<Integers>
    + InRing<Floats<f64>>
    + InRing<Floats<Complex64>>
    + InRing<AllPasses<RealPasses>>
    + InRing<AllPasses<ComplexPasses>>
    + InRing<Floats<DoubleDouble>>
    + InRing<Floats<ComplexDoubleDouble>>
{
}

impl<F: Formula> Erased for F {}

/// Whether the passes of a job of this cost should run on all threads at once.
pub(super) fn run_side_by_side(formula: &dyn Outline, cost: Cost, context: &Context) -> bool {
    let threads = rayon::current_num_threads() as f64;
    cost.seconds > THREADED_SECONDS
        && (cost.bytes <= SIDE_BY_SIDE_BYTES || !formula.is_threaded())
        && context.fits_memory(2.0 * threads * cost.bytes)
}

/// Turns counts of operations into progress, and notices cancellation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meter<'a> {
    control: &'a Control,
    prices: Prices,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(control: &'a Control, prices: Prices) -> Self {
        Self { control, prices }
    }

    /// Reports some of [`Work::products`] as done.
    pub(crate) fn tick(&self, products: u64) -> Result<(), Error> {
        Ok(self
            .control
            .advance((products as f64 * self.prices.product) as u64)?)
    }

    /// Reports some of [`Work::joined`] as done.
    pub(crate) fn tick_joined(&self, joined: u64) -> Result<(), Error> {
        Ok(self
            .control
            .advance((joined as f64 * self.prices.joined) as u64)?)
    }

    pub(crate) fn control(&self) -> &'a Control {
        self.control
    }
}
