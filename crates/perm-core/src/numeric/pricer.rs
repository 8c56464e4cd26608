//! The cost of any amount of work on given values.

use perm_algebra::{Modular, WideFloat};

use super::exact::Sizes;
use super::rings::Prices;
use super::{Arithmetic, Integral, Work, float};
use crate::Options;
use crate::input::Values;
use crate::job::Cost;

/// Looks at the values once, so that a search can then price many formulas for the same result.
pub(crate) struct Pricer<'a> {
    numbers: Numbers,
    values: usize,
    options: &'a Options,
}

enum Numbers {
    Passes { count: usize, prices: Prices },
    Exact(Sizes),
    TooLong,
}

impl<'a> Pricer<'a> {
    /// The arguments are as in [`Formula`](super::Formula).
    pub(crate) fn new(
        values: &Values,
        group: &dyn Fn(usize) -> usize,
        bound: &dyn Fn(&[WideFloat]) -> WideFloat,
        subtracts: bool,
        outputs: usize,
        options: &'a Options,
    ) -> Self {
        let numbers = match options.modulus {
            Some(_) => Numbers::Passes {
                count: 1,
                prices: Modular::PRICES,
            },
            None if values.kind().is_exact() => Integral::new(values, group)
                .map_or(Numbers::TooLong, |integral| {
                    Numbers::Exact(Sizes::new(&integral, bound, outputs))
                }),
            None => Numbers::Passes {
                count: float::passes(values, subtracts),
                prices: float::prices(values),
            },
        };
        Self {
            numbers,
            values: values.len(),
            options,
        }
    }

    pub(crate) fn cost(&self, work: &Work) -> Cost {
        match &self.numbers {
            Numbers::Passes { count, prices } => {
                let pass = work.cost(*prices, self.values);
                Cost {
                    seconds: pass.seconds * *count as f64,
                    ..pass
                }
            }
            Numbers::Exact(sizes) => sizes.best_route(work, self.options).1,
            Numbers::TooLong => Cost::BEYOND_REACH,
        }
    }
}
