//! The sum or its gradient, for the driver that chooses the scalars.

use perm_algebra::{Semiring, WideFloat};

use super::gradient::gradient;
use super::orientation::is_odd_pairing;
use super::pfaffian::{Factors, Pfaffian};
use crate::kernels::elimination::computation::{Computation, Operations, Progress};
use crate::kernels::elimination::scalars::{Pivoting, Stop, Total, signed};
use crate::model::{Pattern, Quantity};
use crate::numeric::{Outline, Wanted};

impl Computation for Pfaffian {
    const IS_UNSIGNED: bool = true;

    fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    fn quantity(&self) -> Quantity {
        self.quantity
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        _summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop> {
        match self.factorise(scalars, values, progress)? {
            Some(factors) if self.quantity == Quantity::Gradient => {
                gradient(self, scalars, factors, progress)
            }
            Some(Factors { pairs, product, .. }) if pairs.len() == self.pattern.most_edges() => {
                let is_odd = is_odd_pairing(&self.pattern, pairs.into_iter());
                Ok(vec![signed(scalars.totals(), product, is_odd)])
            }
            _ => Ok(vec![
                scalars.totals().zero();
                Wanted(self.quantity, &self.pattern).outputs()
            ]),
        }
    }

    fn work(&self) -> Operations {
        let is_gradient = self.quantity == Quantity::Gradient;
        let forward = (self.fronts).work(&self.pattern, self.quantity != Quantity::Sum);
        let mut work = forward.and(2.0 * f64::from(is_gradient), forward);
        work.cells *= 1.0 + 0.5 * f64::from(is_gradient);
        work
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        Wanted(self.quantity, &self.pattern).bound(magnitudes)
    }
}
