//! Subset convolution, and the choice of a method for it.

use std::any::Any;

use perm_algebra::{BigInt, Control, Integers, Ring, Semiring, SimdLevel};

use crate::table::{self, cast, cast_table};
use crate::{Error, blocked, direct, tropical};

/// The least lengths at which transforms beat the definition, with vectors and without.
const VECTOR_CROSSOVER: usize = 1 << 7;
const SCALAR_CROSSOVER: usize = 1 << 11;
/// With longer integers, remaindering costs more than the vectors save.
const MAX_REMAINDERED_BITS: u64 = 1 << 10;

/// Products and power series of set functions over one ring or semiring.
///
/// ```
/// let ring = subsetconv::perm_algebra::Modular::new(97)?;
/// let product = subsetconv::Convolver::new(&ring).convolve(&[1, 2, 3, 4], &[5, 6, 7, 8])?;
/// assert_eq!(product, [5, 16, 22, 60]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Convolver<'a, S> {
    pub(crate) ring: &'a S,
    pub(crate) control: Control,
    simd: SimdLevel,
}

impl<'a, S: Semiring + 'static> Convolver<'a, S> {
    /// Works in this ring or semiring.
    pub fn new(ring: &'a S) -> Self {
        let (control, simd) = (Control::new(), SimdLevel::default());
        Self {
            ring,
            control,
            simd,
        }
    }

    /// Stops with [`Error::Cancelled`] once this handle is cancelled.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Uses no wider vector instructions than `simd`. The default is the best that the processor has.
    #[must_use]
    pub fn simd(self, simd: SimdLevel) -> Self {
        Self { simd, ..self }
    }

    fn run(&self) -> blocked::Run<'_> {
        blocked::Run::new(self.simd, &self.control)
    }

    /// The subset convolution by its definition, in 3^n products and with no subtraction.
    ///
    /// Zeros of `f` are skipped, so put the sparser function first.
    ///
    /// # Errors
    /// As for [`convolve`](Self::convolve).
    pub fn convolve_directly(
        &self,
        f: &[S::Element],
        g: &[S::Element],
    ) -> Result<Vec<S::Element>, Error> {
        table::check_pair(self.ring, f, g)?;
        let [left, right] = &mut [f, g].map(|f| f.iter().map(|x| x as &dyn Any));
        let plain = tropical::convolve(self.ring, [left, right], &self.control);
        Ok(match plain {
            Some(product) => *product?.downcast().expect("the ring fixes the type"),
            None => direct::convolve(self.ring, f, g, &self.control)?,
        })
    }
}

impl<R: Ring + 'static> Convolver<'_, R> {
    /// The subset convolution: at `S`, the sum of `f(T) g(S∖T)` over the subsets `T` of `S`.
    ///
    /// Exact rings use ranked transforms (Björklund, Husfeldt, Kaski and Koivisto, "Fourier meets
    /// Möbius: fast subset convolution"), in O(n²·2^n) operations and O(2^n) space. They are
    /// vectorised for `Modular`, `PrimeField` and `Integers`. Short tables, and rings that round,
    /// go to [`convolve_directly`](Self::convolve_directly).
    ///
    /// # Errors
    /// If the lengths are not the same power of two, a residue is not below its modulus, or the
    /// caller cancels.
    pub fn convolve(&self, f: &[R::Element], g: &[R::Element]) -> Result<Vec<R::Element>, Error> {
        table::check_pair(self.ring, f, g)?;
        if f.len() >= VECTOR_CROSSOVER
            && let Some(product) = self.convolve_words(f, g)
        {
            return product;
        }
        Ok(if f.len() < SCALAR_CROSSOVER || table::rounds(self.ring) {
            direct::convolve(self.ring, f, g, &self.control)?
        } else {
            blocked::in_ring(self.ring, f, g, self.run())?
        })
    }

    /// The subset convolution of one or more functions: the sum over all ways to split `S` into
    /// one part for each, of the product of their values.
    ///
    /// # Errors
    /// If there are no factors, and as for [`convolve`](Self::convolve).
    pub fn convolve_all<F: AsRef<[R::Element]>>(
        &self,
        factors: impl IntoIterator<Item = F>,
    ) -> Result<Vec<R::Element>, Error> {
        let mut factors = factors.into_iter();
        let first = factors.next().ok_or(Error::NoFactors)?.as_ref().to_vec();
        table::check(self.ring, &first)?;
        factors.try_fold(first, |product, f| self.convolve(&product, f.as_ref()))
    }

    /// The vectorised product, if this ring has one.
    fn convolve_words(
        &self,
        f: &[R::Element],
        g: &[R::Element],
    ) -> Option<Result<Vec<R::Element>, Error>> {
        let product = if let Some(ring) = table::word_modulus(self.ring) {
            blocked::modulo(ring, f, g, |x| *cast(x), self.run()).map(cast_table)
        } else if (self.ring as &dyn Any).is::<Integers>() {
            let [f, g] = [f, g].map(|f| f.iter().map(|x| cast(x)).collect::<Vec<&BigInt>>());
            let bits = blocked::product_bits(&f, &g);
            if bits > MAX_REMAINDERED_BITS {
                return None;
            }
            blocked::by_primes(&f, &g, bits, self.run()).map(cast_table)
        } else {
            return None;
        };
        Some(product.map_err(Error::from))
    }
}
