//! Formulas over floats, with estimates of their error.
//!
//! Without cancellation, the number of roundings bounds the relative error. With it, that bound is
//! useless, so the error is measured instead (Parker, "Monte Carlo arithmetic"): the evaluation is
//! repeated with noise hundreds of times larger than a rounding in every intermediate result, and
//! the changes in the output add up to the estimate. In double precision all passes run at
//! once, unless memory is short.

use num_complex::Complex64;
use perm_algebra::{Ring, Semiring, WideComplex, WideFloat};

use super::formula::run_side_by_side;
use super::rings::{
    AllPasses, Cell, ComplexDoubleDouble, ComplexPasses, DoubleDouble, Floats, Mantissa,
    RealPasses, Scaled, WORDS,
};
use crate::exec::{Compute, Context, Cost, Cut, Outcome, Part, run_equal_parts};
use crate::model::{Estimate, NumberKind, ROUNDING, Values};
use crate::numeric::{Arithmetic, Attempt, Erased, InRing, Outline, Pass, Work, is_non_negative};

/// Each has about one chance in 500 of moving the output by less than the true error.
const NOISY_PASSES: usize = 2;

/// Double precision, and then double-double.
pub(super) fn attempts<'a>(
    formula: &'a dyn Erased,
    values: &'a Values,
    context: &'a Context,
) -> Vec<Attempt<'a>> {
    let (is_complex, passes) = (
        values.kind().is_complex(),
        float_passes(values, formula.subtracts()),
    );
    let cost = move |prices| {
        formula
            .work()
            .cost(prices, values.len())
            .times(passes as f64)
    };
    let (double, longer) = match is_complex {
        true => (Complex64::PRICES, ComplexDoubleDouble::PRICES),
        false => (f64::PRICES, DoubleDouble::PRICES),
    };
    let in_doubles = move || {
        let fresh = passes > 1
            && at_once_cost(&formula.work(), is_complex, values.len(), context).is_some();
        let at_once =
            passes > 1 && context.cut(Cut::PassesAtOnce, [fresh.into()], |[it]| it < 2)? == [1];
        match (at_once, is_complex) {
            (true, true) => evaluate_at_once::<ComplexPasses>(formula, values, context),
            (true, false) => evaluate_at_once::<RealPasses>(formula, values, context),
            (false, true) => {
                evaluate_in_floats::<Complex64>(formula, values, cost(double), context)
            }
            (false, false) => evaluate_in_floats::<f64>(formula, values, cost(double), context),
        }
    };
    let in_longer = move || match is_complex {
        true => evaluate_in_floats::<ComplexDoubleDouble>(formula, values, cost(longer), context),
        false => evaluate_in_floats::<DoubleDouble>(formula, values, cost(longer), context),
    };
    vec![
        Attempt::new(move || cost(double), in_doubles),
        Attempt::new(move || cost(longer), in_longer),
    ]
}

/// The outputs in one precision, with their errors. `cost` is that of all passes.
pub(crate) fn evaluate_in_floats<M: Mantissa>(
    formula: &dyn InRing<Floats<M>>,
    values: &Values,
    cost: Cost,
    context: &Context,
) -> Outcome<Vec<Estimate>> {
    let part = &|index: usize| {
        let summand = index % formula.summands();
        let ring = if index == summand {
            Floats::<M>::plain()
        } else {
            Floats::noisy(index as u64)
        };
        let values = import(values, |it, salt| ring.import(it, salt));
        let outputs = formula.summand(&Pass::new(&ring, summand, &context.control), &values)?;
        Ok(outputs.iter().flat_map(Scaled::to_words).collect())
    };
    let passes = float_passes(values, formula.subtracts());
    measure::<M>(formula, values.kind(), ([passes, 1], part), cost, context)
}

fn evaluate_at_once<C: Cell>(
    formula: &dyn InRing<AllPasses<C>>,
    values: &Values,
    context: &Context,
) -> Outcome<Vec<Estimate>> {
    let part = &|summand: usize| {
        let ring = AllPasses::<C>::new(summand as u64, context.level());
        let values = import(values, |it, salt| ring.import(it, salt));
        let outputs = formula.summand(&Pass::new(&ring, summand, &context.control), &values)?;
        let words = |pass| {
            outputs
                .iter()
                .flat_map(move |output| AllPasses::to_words(output, pass))
        };
        Ok((0..C::PASSES).flat_map(words).collect())
    };
    let cost = formula.work().cost(AllPasses::<C>::PRICES, values.len());
    measure::<C::Mantissa>(
        formula,
        values.kind(),
        ([C::PASSES; 2], part),
        cost,
        context,
    )
}

/// Each value's place is the salt of its noise.
fn import<T>(values: &Values, one: impl Fn(WideComplex, u64) -> T) -> Vec<T> {
    Vec::from_iter(values.rounded().zip(0..).map(|(it, at)| one(it, at)))
}

/// Of all passes at once, if they fit the memory.
pub(super) fn at_once_cost(
    work: &Work,
    is_complex: bool,
    values: usize,
    context: &Context,
) -> Option<Cost> {
    let prices = if is_complex {
        AllPasses::<ComplexPasses>::PRICES
    } else {
        AllPasses::<RealPasses>::PRICES
    };
    Some(work.cost(prices, values)).filter(|cost| context.fits_memory(cost.bytes))
}

pub(crate) fn float_passes(values: &Values, subtracts: bool) -> usize {
    if subtracts || !is_non_negative(values) {
        1 + NOISY_PASSES
    } else {
        1
    }
}

/// A proven bound on the outputs of a formula that does not subtract: its value at the magnitudes.
pub(super) fn bound_by_evaluation(
    formula: &dyn Erased,
    magnitudes: Vec<WideFloat>,
    cost: Cost,
    context: &Context,
) -> Outcome<WideFloat> {
    let estimates = evaluate_in_floats::<f64>(formula, &Values::Real(magnitudes), cost, context)?;
    let upper =
        |estimate: &Estimate| estimate.value.to_complex().re + estimate.error.unwrap_or_default();
    Ok(estimates
        .iter()
        .map(upper)
        .fold(WideFloat::ZERO, |a, b| if b <= a { a } else { b }))
}

/// Runs the parts, and measures the error. A part is one summand, in `each` of the `passes`. Pass 0
/// is free of noise.
fn measure<M: Mantissa>(
    formula: &dyn Outline,
    kind: NumberKind,
    ([passes, each], part): ([usize; 2], &Compute),
    cost: Cost,
    context: &Context,
) -> Outcome<Vec<Estimate>> {
    let (summands, outputs, ring) = (formula.summands(), formula.outputs(), Floats::<M>::plain());
    let together = run_side_by_side(formula, cost, context);
    let parts = run_equal_parts(
        passes / each * summands,
        WORDS * each * outputs,
        together,
        part,
        context,
    )?;
    let roundings = M::ROUNDING * (formula.work().depth + summands as f64) + ROUNDING;
    let sum = |pass: usize, output: usize| {
        let term =
            |part: &Part| Scaled::from_words(&part.as_chunks().0[pass % each * outputs + output]);
        let terms = parts[pass / each * summands..][..summands].iter().map(term);
        terms.fold(ring.zero(), |sum, term| ring.add(&sum, &term))
    };
    let estimate = |output: usize| {
        let plain = sum(0, output);
        let changes = (1..passes).map(|pass| ring.sub(&sum(pass, output), &plain).export().abs());
        let (value, noise) = (
            plain.export(),
            changes.fold(WideFloat::ZERO, |sum, it| sum + it),
        );
        Estimate::float(kind, value, noise + value.abs() * roundings.into())
    };
    Ok((0..outputs).map(estimate).collect())
}
