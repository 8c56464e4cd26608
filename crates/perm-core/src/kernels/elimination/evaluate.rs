//! A computation on every kind of number, through the shared drivers.

use std::cell::LazyCell;

use num_complex::Complex64;
use perm_algebra::{BigInt, Control, Modular, WideComplex, WideFloat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Balanced;
use super::computation::{Computation, Progress};
use super::scalars::{DIGITS, Doubles, Pivoting, Stop, Total, with_longs};
use crate::exec::{Context, Cost, Cut, Outcome};
use crate::model::{Estimate, Quantity, ROUNDING, Values};
use crate::numeric::rings::{ComplexDoubleDouble, DoubleDouble, Floats, Mantissa, Scaled};
use crate::numeric::{self, Attempt, Exact, InRing, Outline, Outputs, Pass, Wanted, Work};

/// Primes lie just below 2^this, so a whole panel of products fits a double word.
const PRIME_BITS: u32 = 61;
/// How many primes must all give zero before a float is taken for a true zero.
const ZERO_TEST_PRIMES: usize = 2;
/// A result whose error estimate is at least this share of it may be a true zero.
const DOUBTFUL: f64 = 0.1;
/// The share of the tolerance beyond which roundings leave no room for the measured error.
const HOPELESS_SHARE: f64 = 0.3;
/// Without a tolerance, what looks like a true zero is proved to be one only if that takes at most
/// this long.
const PROOF_SECONDS: f64 = 1.0;

/// What [`run`] costs, if floats need no more than their first precision.
pub(crate) fn cost(computation: &impl Computation, values: &Values, context: &Context) -> Cost {
    let driven = Driven::new(computation, values, context);
    match context.ring {
        // Polarisation modulo an even number takes twice this.
        Some(_) => numeric::cost(&driven, values, context),
        None if computation.is_zero_by_pattern() => Cost::default(),
        None if values.kind().is_exact() => driven.exact_cost(),
        None if driven.is_complex() => driven.float_cost::<Doubles<Complex64>>(),
        None if driven.skips_doubles() => driven.float_cost::<Doubles<DoubleDouble>>(),
        None => driven.float_cost::<Doubles<f64>>(),
    }
}

pub(crate) fn run(
    computation: &impl Computation,
    values: &Values,
    context: &Context,
) -> Outcome<Vec<Estimate>> {
    let driven = Driven::new(computation, values, context);
    match &context.ring {
        Some(ring) => numeric::evaluate_modulo(&driven, ring, values, context),
        None if computation.is_zero_by_pattern() => Ok(vec![Estimate::constant(values.kind(), 0)]),
        None if values.kind().is_exact() => driven.exactly(),
        None if driven.is_complex() => driven.in_floats::<Complex64, ComplexDoubleDouble>(),
        None => driven.in_floats::<f64, DoubleDouble>(),
    }
}

/// A computation at some values, as the drivers take it.
struct Driven<'a, C> {
    computation: &'a C,
    values: &'a Values,
    context: &'a Context,
    /// Which of the [`DIGITS`] its floats have inside, if they are longer than the driver's.
    length: Option<usize>,
}

impl<C: Computation> Outline for Driven<'_, C> {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(
            self.computation.quantity(),
            self.computation.pattern(),
        ))
    }

    fn summands(&self) -> usize {
        self.computation.summands()
    }

    /// In residues. Floats have prices of their own.
    fn work(&self) -> Work {
        let operations = self.computation.work();
        Work {
            overhead_seconds: operations.nanoseconds(Modular::prices()) * 1e-9,
            cells: operations.cells,
            overhead_bytes: 32.0 * self.values.len() as f64,
            // Roundings that all lean one way add up faster than noise does.
            depth: 4.0 * self.computation.pattern().shape()[0] as f64,
            ..Work::default()
        }
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.computation.bound(magnitudes)
    }

    fn subtracts(&self) -> bool {
        true
    }

    fn is_threaded(&self) -> bool {
        false
    }
}

impl<C: Computation> InRing<Modular> for Driven<'_, C> {
    fn summand(&self, pass: &Pass<Modular>, values: &[u64]) -> Outputs<Modular> {
        let residues = self.pass(pass.ring, values, pass.summand, pass.meter.control());
        Ok(residues.map_err(Stop::cancellation)?)
    }
}

impl<C: Computation, M: Mantissa> InRing<Floats<M>> for Driven<'_, C> {
    fn summand(&self, pass: &Pass<Floats<M>>, values: &[Scaled<M>]) -> Outputs<Floats<M>> {
        let (ring, summand, control) = (*pass.ring, pass.summand, pass.meter.control());
        let totals = if const { has_longs::<C, M>() }
            && let Some(length) = self.length
        {
            with_longs!(length, L => self.pass(&L::new(ring), values, summand, control))
        } else if const { is_vectorised::<C, M>() } {
            let doubles = Doubles::new(ring, self.context.level());
            self.pass(&doubles, values, summand, control)
        } else {
            self.pass(&ring, values, summand, control)
        };
        if !matches!(totals, Err(Stop::OutOfRange)) {
            return Ok(totals.map_err(Stop::cancellation)?);
        }
        let cost = self.float_cost::<Floats<M>>();
        (self.context).check_limits(cost, "elimination beyond the range of doubles")?;
        let parts = numeric::float_passes(self.values, true) * self.summands();
        self.context.announce(cost.times(1.0 / parts as f64));
        let totals = self.pass(&ring, values, summand, control);
        Ok(totals.map_err(Stop::cancellation)?)
    }
}

/// Whether floats start without exponents of their own. Double-doubles soon leave their range unless
/// they are flushed, as those of an unsigned sum are.
const fn is_vectorised<C: Computation, M: Mantissa>() -> bool {
    C::IS_UNSIGNED || M::ROUNDING >= ROUNDING
}

/// Whether longer floats follow those with this mantissa: real double-doubles, in an unsigned sum.
const fn has_longs<C: Computation, M: Mantissa>() -> bool {
    C::IS_UNSIGNED && M::ROUNDING <= DoubleDouble::ROUNDING
}

fn images_needed(exact: &Exact) -> usize {
    let primes = (exact.result_bits() / (f64::from(PRIME_BITS) - 0.01)).ceil();
    (primes as usize).saturating_mul(exact.images_per_prime())
}

impl<'a, C: Computation> Driven<'a, C> {
    fn new(computation: &'a C, values: &'a Values, context: &'a Context) -> Self {
        Self {
            computation,
            values,
            context,
            length: None,
        }
    }

    #[inline(never)]
    fn pass<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[Total<S>],
        summand: usize,
        control: &Control,
    ) -> Result<Vec<Total<S>>, Stop> {
        let mut converted = Vec::with_capacity(values.len());
        for value in values {
            converted.push(scalars.to_value(value)?);
        }
        let progress = &mut Progress::new(control, S::prices());
        (self.computation).summand(scalars, &converted, summand, progress)
    }

    /// Whether the finer tolerance for non-negative entries holds. It is for sums that do not cancel.
    fn is_non_negative(&self) -> bool {
        C::IS_UNSIGNED && numeric::is_non_negative(self.values)
    }

    fn is_complex(&self) -> bool {
        self.values.kind().is_complex() && !self.is_non_negative()
    }

    /// Whether the mere number of roundings leaves doubles little hope.
    fn skips_doubles(&self) -> bool {
        let target = numeric::target_error(self.is_non_negative(), self.context);
        C::IS_UNSIGNED && self.work().depth * ROUNDING > HOPELESS_SHARE * target
    }

    fn exact_cost(&self) -> Cost {
        let price = |exact: Exact| exact.cost_of_images(1, images_needed(&exact));
        Exact::new(self, self.values).map_or(Cost::BEYOND_REACH, price)
    }

    fn exactly(&self) -> Outcome<Vec<Estimate>> {
        let exact = Exact::new(self, self.values)?;
        let fresh = images_needed(&exact);
        let is_valid = |[images]: [usize; 1]| {
            images / 64 <= fresh && images.is_multiple_of(exact.images_per_prime())
        };
        let [images] = self.context.cut(Cut::Other, [fresh], is_valid)?;
        let integers =
            exact.modulo_primes::<Modular>(self, 1 << PRIME_BITS, images, self.context)?;
        Ok(exact.restore(integers))
    }

    /// Which results are zero modulo a few primes. It names none if finding out is beyond a limit.
    fn zeros_at(&self, values: &Values) -> Outcome<Vec<bool>> {
        let Ok(exact) = Exact::new(self, values) else {
            return Ok(Vec::new());
        };
        let (images, context) = (ZERO_TEST_PRIMES * exact.images_per_prime(), self.context);
        let cost = exact.cost_of_images(1, images);
        if context.decide(|| Ok([context.allows(cost).into()]))? == [0] {
            return Ok(Vec::new());
        }
        context.announce(cost);
        let results = exact.modulo_primes::<Modular>(self, 1 << PRIME_BITS, images, context)?;
        Ok(results.iter().map(|it| *it == [BigInt::ZERO; 2]).collect())
    }

    /// The derivatives that vanish at random values, and so at all: edges in no perfect matching.
    fn zeros_by_pattern(&self) -> Outcome<Vec<bool>> {
        let rng = &mut ChaCha8Rng::seed_from_u64(self.context.seed);
        let random = (0..self.values.len()).map(|_| rng.random::<u64>().into());
        self.zeros_at(&Values::Integer(random.collect()))
    }

    fn float_cost<S: Pivoting>(&self) -> Cost {
        let pass = self.computation.work().cost(S::prices(), self.values.len());
        pass.times(numeric::float_passes(self.values, true) as f64)
    }

    fn cost_in<M: Mantissa>(&self, length: Option<usize>) -> Cost {
        match length {
            Some(length) => with_longs!(length, L => self.float_cost::<L<M>>()),
            None if is_vectorised::<C, M>() => self.float_cost::<Doubles<M>>(),
            None => self.float_cost::<Floats<M>>(),
        }
    }

    fn in_floats<Double: Mantissa, M: Mantissa>(&self) -> Outcome<Vec<Estimate>> {
        let (context, kind) = (self.context, self.values.kind());
        let balanced = &Balanced::new(self.computation.pattern(), self.values);
        let skips = const { has_longs::<C, M>() }
            && context.decide(|| Ok([self.skips_doubles().into()]))? == [1];
        let first = match skips {
            true => self.in_precision::<M>(balanced, None)?,
            false => self.in_precision::<Double>(balanced, None)?,
        };
        let is_doubtful = first.iter().any(|it| it.relative_error() >= DOUBTFUL);
        let is_sum = self.computation.quantity() == Quantity::Sum;
        let looks_zero = is_doubtful
            && is_sum
            && !self.is_non_negative()
            && context.decide(|| Ok([u64::from(self.exact_cost().seconds > PROOF_SECONDS)]))?
                == [1]
            && self.zeros_at(self.values)? == [true];
        if looks_zero && context.tolerance.is_none() {
            // The error covers both possibilities.
            let error = first[0].value.to_complex().abs() + first[0].error.unwrap_or_default();
            return Ok(vec![Estimate::float(kind, WideComplex::ZERO, error)]);
        }
        let zeros = match is_doubtful && !is_sum {
            true => self.zeros_by_pattern()?,
            false => Vec::new(),
        };
        let with_zeros = |mut results: Vec<Estimate>| {
            let vanishing = results.iter_mut().zip(&zeros).filter(|it| *it.1);
            vanishing.for_each(|(result, _)| *result = Estimate::constant(kind, 0));
            results
        };
        let mut attempts = vec![Attempt::new(Cost::default, || Ok(with_zeros(first)))];
        let longs = (0..DIGITS.len()).filter(|_| has_longs::<C, M>()).map(Some);
        let lengths = (!skips).then_some(None).into_iter().chain(longs);
        // No precision short of exact arithmetic gives a zero any correct digits.
        for length in lengths.filter(|_| !looks_zero) {
            let cost = move || self.cost_in::<M>(length);
            let run = move || self.in_precision::<M>(balanced, length).map(with_zeros);
            attempts.push(Attempt::new(cost, run));
        }
        attempts.push(Attempt::new(|| self.exact_cost(), || self.exactly()));
        numeric::raise_precision(attempts, self.is_non_negative(), context)
    }

    fn in_precision<M: Mantissa>(
        &self,
        balanced: &Balanced,
        length: Option<usize>,
    ) -> Outcome<Vec<Estimate>> {
        let (values, driven) = (&balanced.values, Self { length, ..*self });
        // The memory must do for a pass that leaves its range.
        let cost = self
            .cost_in::<M>(length)
            .then(self.float_cost::<Floats<M>>().times(0.0));
        let found = numeric::evaluate_in_floats::<M>(&driven, values, cost, self.context)?;
        // Even noisy terms can cancel, so a zero is never taken on trust.
        let least_error = LazyCell::new(|| {
            let magnitudes = Vec::from_iter(values.rounded().map(|value| value.abs()));
            self.bound(&magnitudes) * M::NOISE.into()
        });
        let is_derivative = i128::from(self.computation.quantity().is_derivative());
        let restore = |(output, found): (usize, Estimate)| {
            let shift = balanced.shift - is_derivative * balanced.lost.get(output).unwrap_or(&0);
            let shift = shift.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            let error = found.error.filter(|error| !error.is_zero());
            let error = error.unwrap_or_else(|| *least_error).scale(shift);
            let value = found.value.to_complex().scale(shift);
            Estimate::float(self.values.kind(), value, error)
        };
        Ok(found.into_iter().enumerate().map(restore).collect())
    }
}
