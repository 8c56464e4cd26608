//! Fractions that are reduced only at the end, since that takes far longer than multiplying them.

use std::ops::Mul;

use num_integer::Integer;
use num_traits::{One, Zero};
use perm_algebra::{
    BigInt, BigRational, GaussianInteger, GaussianRational, WideComplex, WideFloat,
};

use super::Scalars;
use crate::exec::Context;
use crate::model::{Error, Estimate, Number, NumberKind, ROUNDING, Values};

#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(crate) numerator: GaussianInteger,
    pub(crate) denominator: BigInt,
}

impl From<&GaussianRational> for Fraction {
    fn from(GaussianRational { re, im }: &GaussianRational) -> Self {
        let denominator = if im.is_integer() {
            re.denom().clone()
        } else {
            re.denom().lcm(im.denom())
        };
        let [re, im] = [re, im].map(|part| match *part.denom() == denominator {
            true => part.numer().clone(),
            false => part.numer() * (&denominator / part.denom()),
        });
        Self {
            numerator: GaussianInteger::new(re, im),
            denominator,
        }
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: Self) -> Fraction {
        Fraction {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
        }
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.numerator, &other.numerator);
        &a.re * &other.denominator == &b.re * &self.denominator
            && &a.im * &other.denominator == &b.im * &self.denominator
    }
}

impl Fraction {
    pub(crate) fn product<'a>(factors: impl IntoIterator<Item = &'a GaussianRational>) -> Self {
        let one = Self::from(&GaussianRational::one());
        factors
            .into_iter()
            .fold(one, |product, factor| &product * &factor.into())
    }

    /// This minus the sum of the products of `a` and `b`.
    pub(crate) fn minus_products(mut self, a: &[Self], b: &[Self]) -> Self {
        for product in a.iter().zip(b).map(|(a, b)| a * b) {
            if !product.is_zero() {
                self.numerator =
                    self.numerator * &product.denominator - product.numerator * &self.denominator;
                self.denominator *= product.denominator;
            }
        }
        self
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn reduced(&self) -> GaussianRational {
        let part = |part: &BigInt| BigRational::new(part.clone(), self.denominator.clone());
        GaussianRational::new(part(&self.numerator.re), part(&self.numerator.im))
    }

    /// As a result for entries of this kind. A float is off by `relative_error` before it is rounded.
    pub(crate) fn result(
        &self,
        kind: NumberKind,
        relative_error: f64,
        context: &Context,
    ) -> Result<Estimate, Error> {
        let GaussianInteger { re, im } = &self.numerator;
        let exact = match (kind, context.ring) {
            (NumberKind::Real | NumberKind::Complex, None) => {
                let [re, im] = [re, im].map(|part| WideFloat::from_ratio(part, &self.denominator));
                let value = WideComplex::new(re, im);
                let error = value.abs() * (relative_error + 1.5 * ROUNDING).into();
                return Ok(Estimate::float(kind, value, error));
            }
            (NumberKind::Rational, _) => Number::Rational(self.reduced().re),
            (NumberKind::Gaussian, _) => Number::Gaussian(self.reduced()),
            // Floats that have residues are whole numbers.
            _ => Number::Integer(re / &self.denominator),
        };
        let values = Values::collect(exact.kind(), [exact]);
        Ok(Scalars::new(&values, context).import(&values)?.remove(0))
    }
}
