//! The sum or its gradient, for the driver that chooses the scalars.

use perm_algebra::{Ring, Semiring, WideFloat};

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

    fn summands(&self) -> usize {
        self.twists.len().max(1)
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop> {
        let Some(twist) = self.twists.get(summand) else {
            return self.outputs(scalars, values, progress);
        };
        let (totals, mut values) = (scalars.totals(), values.to_vec());
        for (value, &is_twisted) in values.iter_mut().zip(twist) {
            *value = scalars.times(*value, scalars.constants()[1 + usize::from(is_twisted)]);
        }
        let half = (totals.divide(&totals.one(), &totals.natural(2))).expect("the modulus is odd");
        let mut outputs = self.outputs(scalars, &values, progress)?;
        for (output, &is_twisted) in outputs.iter_mut().zip(twist) {
            let is_negated = is_twisted && self.quantity == Quantity::Gradient;
            *output = signed(totals, totals.mul(output, &half), is_negated);
        }
        Ok(outputs)
    }

    fn work(&self) -> Operations {
        let is_gradient = self.quantity == Quantity::Gradient;
        let forward = (self.fronts).work(&self.pattern, self.quantity != Quantity::Sum);
        let mut work = forward.and(2.0 * f64::from(is_gradient), forward);
        work.cells *= 1.0 + 0.5 * f64::from(is_gradient);
        Operations::default().and(self.summands() as f64, work)
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        Wanted(self.quantity, &self.pattern).bound(magnitudes)
    }
}

impl Pfaffian {
    #[inline(never)]
    fn outputs<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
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
}
