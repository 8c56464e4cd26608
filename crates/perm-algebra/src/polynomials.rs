//! Polynomials in one variable, which sort the terms of a sum by a degree.

use crate::Semiring;

/// Polynomials over a semiring. An element lists its coefficients from the constant up, and results
/// have no trailing zeros.
///
/// ```
/// use perm_algebra::{Modular, Polynomials, Semiring};
/// let coefficients = Modular::new(100)?;
/// let ring = Polynomials::new(&coefficients);
/// let binomial = ring.add(&ring.one(), &ring.monomial(1));
/// assert_eq!(ring.pow(&binomial, 4), [1, 4, 6, 4, 1]);
/// # Ok::<(), perm_algebra::ModulusError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polynomials<'a, S>(&'a S);

impl<'a, S: Semiring> Polynomials<'a, S> {
    /// The polynomials with these coefficients.
    pub fn new(coefficients: &'a S) -> Self {
        Self(coefficients)
    }

    /// The variable to the power `degree`.
    pub fn monomial(&self, degree: usize) -> Vec<S::Element> {
        let mut monomial = vec![self.0.zero(); degree];
        monomial.push(self.0.one());
        monomial
    }

    fn lengthen(&self, polynomial: &mut Vec<S::Element>, length: usize) {
        polynomial.resize(length.max(polynomial.len()), self.0.zero());
    }

    fn trim(&self, polynomial: &mut Vec<S::Element>) {
        while polynomial.pop_if(|last| self.0.is_zero(last)).is_some() {}
    }
}

impl<S: Semiring> Semiring for Polynomials<'_, S> {
    type Element = Vec<S::Element>;

    fn zero(&self) -> Self::Element {
        Vec::new()
    }
    fn one(&self) -> Self::Element {
        self.monomial(0)
    }
    fn is_zero(&self, a: &Self::Element) -> bool {
        a.iter().rev().all(|a| self.0.is_zero(a))
    }
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut product = Vec::new();
        self.add_product(&mut product, a, b);
        product
    }
    fn add_assign(&self, sum: &mut Self::Element, a: &Self::Element) {
        self.lengthen(sum, a.len());
        for (sum, a) in sum.iter_mut().zip(a) {
            self.0.add_assign(sum, a);
        }
        self.trim(sum);
    }
    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        self.lengthen(sum, (a.len() + b.len()).saturating_sub(1));
        // The inner loop is the longer one.
        let is_flipped = a.len() < b.len();
        let (long, short) = if is_flipped { (b, a) } else { (a, b) };
        for (shift, y) in short.iter().enumerate().filter(|it| !self.0.is_zero(it.1)) {
            for (sum, x) in sum[shift..].iter_mut().zip(long) {
                let (a, b) = if is_flipped { (y, x) } else { (x, y) };
                self.0.add_product(sum, a, b);
            }
        }
        self.trim(sum);
    }
}
