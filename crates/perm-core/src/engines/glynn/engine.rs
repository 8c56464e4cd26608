//! Glynn's formula, as the planner sees it.

use super::reverse::DenseMinors;
use super::rooks::DenseRooks;
use super::sum::DenseSum;
use crate::engines::interface::{Budget, Engine, Folds, Offer, Task, Turn, offer};
use crate::exec::Context;
use crate::model::{Method, Quantity};

#[derive(Debug)]
pub(crate) struct Glynn;

impl Engine for Glynn {
    fn method(&self) -> Method {
        Method::Glynn
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && task.is_polynomial()
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Immediate]
    }

    fn folds(&self) -> Folds {
        Folds::Beforehand
    }

    fn offer(&self, task: &Task, _: &Budget, _: &Context) -> Offer {
        match task.quantity {
            Quantity::Sum => offer(DenseSum),
            Quantity::RookNumbers => DenseRooks::new(task.pattern).map_or(Ok(None), offer),
            Quantity::Gradient | Quantity::Minors | Quantity::SubPermanents => {
                DenseMinors::new(task).map_or(Ok(None), offer)
            }
            Quantity::Marginals
            | Quantity::Leading
            | Quantity::Samples(_)
            | Quantity::BestMatching => Ok(None),
        }
    }
}
