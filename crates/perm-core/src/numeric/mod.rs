//! From one generic evaluation to an answer for every kind of number.
//!
//! An engine states a polynomial in the entries as a [`Formula`]. [`evaluate`] runs it modulo
//! primes, in big integers or in floats, as the entries require. An engine that divides, or has
//! arithmetic of its own, calls the single drivers instead.

pub(crate) mod bounds;
mod erased;
mod exact;
mod float;
mod formula;
mod fraction;
mod images;
mod integral;
mod modular;
mod outline;
mod precision;
mod pricer;
mod product;
pub(crate) mod rings;
mod scalars;
#[cfg(test)]
mod tests;

pub(crate) use erased::in_any_ring;
pub(crate) use exact::{Exact, exact_attempt};
pub(crate) use float::{evaluate_in_floats, float_passes};
pub(crate) use formula::{Erased, Formula, InRing, Meter, Outputs, Pass};
pub(crate) use fraction::Fraction;
pub(crate) use images::{Image, reconstruct};
pub(crate) use integral::Integral;
pub(crate) use modular::{Divisible, evaluate_modulo, lift, residues};
pub(crate) use outline::{Outline, Wanted, Work};
pub(crate) use precision::{Attempt, is_non_negative, raise_precision, target_error};
pub(crate) use pricer::Pricer;
pub(crate) use rings::Arithmetic;
pub(crate) use scalars::Scalars;

use crate::exec::{Context, Cost, Outcome};
use crate::model::{Estimate, Values};

/// The outputs of `formula` at `values`, of the values' kind, or residues if there is a modulus.
///
/// The caller has checked and announced [`cost`]. Any rise in precision is checked and announced
/// here.
pub(crate) fn evaluate(
    formula: &dyn Erased,
    values: &Values,
    context: &Context,
) -> Outcome<Vec<Estimate>> {
    match &context.ring {
        Some(ring) => evaluate_modulo(formula, ring, values, context),
        None if values.kind().is_exact() => exact::evaluate(formula, values, context),
        None => {
            let mut attempts = float::attempts(formula, values, context);
            attempts.push(exact_attempt(formula, values, context));
            raise_precision(attempts, is_non_negative(values), context)
        }
    }
}

/// What [`evaluate`] costs, if floats need no more than double precision.
pub(crate) fn cost(formula: &dyn Outline, values: &Values, context: &Context) -> Cost {
    Pricer::new(
        formula,
        values,
        formula.subtracts(),
        formula.outputs(),
        context,
    )
    .cost(&formula.work())
}
