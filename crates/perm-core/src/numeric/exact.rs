//! Formulas over the integers, the rationals and their Gaussian extensions.
//!
//! Denominators are cleared, and a proven bound fixes how many bits the result can have. Then the
//! cheapest route is taken: passes modulo 4 or 16 primes at once, passes modulo one long prime, or
//! a single pass in big integers. A complex number is carried by two residues, in which `i` is
//! each of the two square roots of −1.

use num_bigint::Sign;
use perm_algebra::{
    BigInt, Control, Crt, Integers, Modular, Ring, Semiring, WideFloat, primes_below,
};

use super::erased::{Erased, InRing};
use super::formula::run_side_by_side;
use super::modular::add_up;
use super::rings::{Lanes, Prices, Residues4, Residues16};
use super::{Arithmetic, Estimate, Integral, Meter, Work, float};
use crate::input::Values;
use crate::job::{self, Cost, Job, Part};
use crate::{Error, Options};

/// The first million primes below 2^31 that are 1 modulo 4 all have this many bits.
const SHORT_PRIME_BITS: f64 = 30.9;
const LONG_PRIME_BITS: f64 = 62.9;
/// Keeps within those million primes.
const MAX_SHORT_PRIME_RESULT_BITS: f64 = 3e7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    BigIntegers,
    Primes { lanes: usize },
}

/// The size of the numbers involved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    values: usize,
    value_bits: f64,
    result_bits: f64,
    outputs: usize,
    complex: bool,
}

impl Sizes {
    pub(super) fn new(
        integral: &Integral,
        bound: &dyn Fn(&[WideFloat]) -> WideFloat,
        outputs: usize,
    ) -> Self {
        let magnitudes = &integral.magnitudes();
        let total_bits: f64 = magnitudes.iter().map(|x| x.exponent() as f64 + 1.0).sum();
        Self {
            values: magnitudes.len(),
            value_bits: total_bits / magnitudes.len().max(1) as f64,
            result_bits: bits(bound(magnitudes)),
            outputs,
            complex: integral.is_complex(),
        }
    }

    fn images(&self, lanes: usize) -> usize {
        let prime_bits = if lanes == 1 {
            LONG_PRIME_BITS
        } else {
            SHORT_PRIME_BITS
        };
        ((self.result_bits / prime_bits).ceil() as usize)
            .saturating_mul(1 + usize::from(self.complex))
    }

    fn cost(&self, route: Route, work: &Work) -> Cost {
        let Route::Primes { lanes } = route else {
            // The values are short, however long the tables' cells grow.
            let (cells, values) = (work.cost(self.big_integer_prices(), 0), self.values as f64);
            return Cost {
                seconds: cells.seconds + values * 1e-7,
                bytes: cells.bytes + values * (64.0 + self.value_bits / 4.0),
            };
        };
        let prices = match lanes {
            1 => Modular::PRICES,
            4 => Residues4::PRICES,
            _ => Residues16::PRICES,
        };
        let pass = work.cost(prices, self.values);
        let (passes, outputs) = (
            self.images(lanes).div_ceil(lanes) as f64,
            self.outputs as f64,
        );
        let reduction = self.values as f64 * (self.value_bits / 16.0).floor() * 1e-9;
        let per_prime = 4e-6 + reduction + (1.0 + outputs) * (1e-7 + self.result_bits * 5e-11);
        Cost {
            seconds: passes * (pass.seconds + lanes as f64 * per_prime),
            bytes: pass.bytes + outputs * passes * lanes as f64 * 16.0,
        }
    }

    /// On average an operand is half as long as the result, and the other is as long as a value.
    fn big_integer_prices(&self) -> Prices {
        let words = self.result_bits / 128.0;
        let product = 50.0 + words * (1.0 + (self.value_bits / 64.0).clamp(1.0, 64.0));
        Prices {
            product,
            joined: product,
            bytes: 48.0 + 16.0 * words,
        }
    }

    /// The fastest route that fits the memory, or else the smallest.
    pub(super) fn best_route(&self, work: &Work, options: &Options) -> (Route, Cost) {
        let short = self.result_bits <= MAX_SHORT_PRIME_RESULT_BITS;
        let primes = [1, 4, 16].into_iter().filter(|&lanes| lanes == 1 || short);
        let routes = primes
            .map(|lanes| Route::Primes { lanes })
            .chain((!self.complex).then_some(Route::BigIntegers));
        let mut priced: Vec<_> = routes
            .map(|route| (route, self.cost(route, work)))
            .collect();
        priced.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        let smallest = priced.iter().min_by(|a, b| a.1.bytes.total_cmp(&b.1.bytes));
        let fitting = priced
            .iter()
            .find(|(_, cost)| options.fits_memory(cost.bytes));
        *fitting
            .or(smallest)
            .expect("one long prime at a time is always a route")
    }
}

/// The bits of a modulus that tells apart all integers up to twice `bound`, of either sign.
fn bits(bound: WideFloat) -> f64 {
    if bound.is_finite() {
        bound.log2().max(0.0) + 2.0
    } else {
        f64::MAX
    }
}

pub(super) fn cost(formula: &dyn Erased, values: &Values, options: &Options) -> Cost {
    let Ok(integral) = Integral::new(values, &|value| formula.group(value)) else {
        return Cost::BEYOND_REACH;
    };
    let sizes = Sizes::new(
        &integral,
        &|magnitudes| formula.bound(magnitudes),
        formula.outputs(),
    );
    sizes.best_route(&formula.work(), options).1
}

/// A pass in floats bounds the result tightly, and the usual bounds have about a third to spare.
fn tightened(
    formula: &dyn Erased,
    integral: &Integral,
    sizes: Sizes,
    options: &Options,
) -> Result<Sizes, Error> {
    let work = formula.work();
    let (route, cost) = sizes.best_route(&work, options);
    let probe = float::bounding_cost(formula, sizes.values);
    let is_sharded = options
        .ledger
        .as_ref()
        .is_some_and(|ledger| ledger.store.shards().is_some());
    let pays = route != Route::BigIntegers
        && probe.seconds < 0.25 * cost.seconds
        && options.fits_memory(probe.bytes);
    if options.decide(|| Ok([u64::from(pays && !formula.subtracts() && !is_sharded)]))? == [0] {
        return Ok(sizes);
    }
    let bound = float::bound_by_evaluation(formula, integral.magnitudes(), options)?;
    let sizes = Sizes {
        result_bits: sizes.result_bits.min(bits(bound)),
        ..sizes
    };
    let saved = cost.seconds - probe.seconds - sizes.best_route(&work, options).1.seconds;
    options.control.advance((saved * 1e9) as u64)?;
    Ok(sizes)
}

/// Floats count as the binary fractions that they are, and the result is rounded once.
pub(super) fn evaluate(
    formula: &dyn Erased,
    values: &Values,
    options: &Options,
) -> Result<Vec<Estimate>, Error> {
    let integral = Integral::new(values, &|value| formula.group(value))?;
    let sizes = Sizes::new(
        &integral,
        &|magnitudes| formula.bound(magnitudes),
        formula.outputs(),
    );
    let (sizes, work) = (
        tightened(formula, &integral, sizes, options)?,
        formula.work(),
    );
    let [lanes, count] = options.decide(|| {
        Ok(match sizes.best_route(&work, options).0 {
            Route::BigIntegers => [0, 0],
            Route::Primes { lanes } => {
                [lanes, sizes.images(lanes).next_multiple_of(lanes)].map(|n| n as u64)
            }
        })
    })?;
    let lanes = lanes as usize;
    let results = if lanes == 0 {
        let together = run_side_by_side(sizes.cost(Route::BigIntegers, &work).bytes, options);
        let prices = sizes.big_integer_prices();
        job::run(
            &BigPass {
                formula,
                values: &integral.real,
                prices,
                together,
            },
            options,
        )?
    } else {
        let together = run_side_by_side(sizes.cost(Route::Primes { lanes }, &work).bytes, options);
        let images = images(count as usize, lanes, sizes.complex);
        job::run(
            &PrimePasses {
                formula,
                integral: &integral,
                images,
                lanes,
                together,
            },
            options,
        )?
    };
    let restore = |(output, [re, im]): (usize, [BigInt; 2])| {
        integral.restore(re, im, &|group| formula.degree(output, group))
    };
    Ok(results.into_iter().enumerate().map(restore).collect())
}

/// A prime field, and what `i` stands for in it.
#[derive(Clone, Copy, Debug)]
struct Image {
    ring: Modular,
    unit: u64,
}

fn images(count: usize, lanes: usize, complex: bool) -> Vec<Image> {
    let primes = primes_below(if lanes == 1 { 1 << 63 } else { 1 << 31 });
    let rings = primes
        .filter(|prime| !complex || prime % 4 == 1)
        .map(|prime| Modular::new(prime).expect("these primes are in range"));
    if !complex {
        return rings
            .map(|ring| Image { ring, unit: 0 })
            .take(count)
            .collect();
    }
    let conjugates = |ring: Modular| {
        let unit = (2..)
            .map(|base| ring.pow(&base, ring.modulus() / 4))
            .find(|root| ring.mul(root, root) == ring.modulus() - 1)
            .expect("half of all bases give a root");
        [
            Image { ring, unit },
            Image {
                ring,
                unit: ring.neg(&unit),
            },
        ]
    };
    rings.flat_map(conjugates).take(count).collect()
}

/// A part is one summand in one group of images, and holds all outputs image by image.
struct PrimePasses<'a> {
    formula: &'a dyn Erased,
    integral: &'a Integral<'a>,
    images: Vec<Image>,
    lanes: usize,
    together: bool,
}

impl PrimePasses<'_> {
    fn residue(&self, value: usize, Image { ring, unit }: &Image) -> u64 {
        let mut residue = ring.integer(&self.integral.real[value]);
        if let Some(imaginary) = self.integral.imaginary.get(value) {
            ring.add_product(&mut residue, &ring.integer(imaginary), unit);
        }
        residue
    }

    fn pass<R: Lanes>(
        &self,
        formula: &dyn InRing<R>,
        images: &[Image],
        summand: usize,
        control: &Control,
    ) -> Result<Part, Error> {
        let ring = R::of(&images.iter().map(|image| image.ring).collect::<Vec<_>>());
        let pack = |value: usize| match u32::try_from(&self.integral.real[value]) {
            Ok(small) if !self.integral.is_complex() => ring.natural(small.into()),
            _ => ring.pack(|lane| self.residue(value, &images[lane])),
        };
        let values: Vec<_> = (0..self.integral.real.len()).map(pack).collect();
        let outputs = formula.evaluate(&ring, &values, summand, &Meter::new(control, R::PRICES))?;
        let ring = &ring;
        let lane = |lane| outputs.iter().map(move |output| ring.unpack(output, lane));
        Ok((0..images.len()).flat_map(lane).collect())
    }
}

impl Job for PrimePasses<'_> {
    type Output = Vec<[BigInt; 2]>;

    fn part_count(&self) -> usize {
        self.images.len() / self.lanes * self.formula.summands()
    }

    fn run_part(&self, index: usize, control: &Control) -> Result<Part, Error> {
        let (pass, summand) = (
            index / self.formula.summands(),
            index % self.formula.summands(),
        );
        let images = &self.images[pass * self.lanes..][..self.lanes];
        match self.lanes {
            1 => self.pass::<Modular>(self.formula, images, summand, control),
            4 => self.pass::<Residues4>(self.formula, images, summand, control),
            _ => self.pass::<Residues16>(self.formula, images, summand, control),
        }
    }

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error> {
        let (outputs, summands) = (self.formula.outputs(), self.formula.summands());
        let residues = |image: usize| {
            let parts = parts[image / self.lanes * summands..][..summands].iter();
            let lists = parts.map(|part| &part[image % self.lanes * outputs..][..outputs]);
            add_up(&self.images[image].ring, lists, outputs)
        };
        Ok(reconstruct(
            &self.images,
            self.integral.is_complex(),
            outputs,
            &residues,
        ))
    }

    fn parts_run_together(&self) -> bool {
        self.together
    }
}

fn reconstruct(
    images: &[Image],
    complex: bool,
    outputs: usize,
    residues: &dyn Fn(usize) -> Vec<u64>,
) -> Vec<[BigInt; 2]> {
    let mut crt = Crt::new(2 * outputs);
    for (index, Image { ring, unit }) in images.iter().enumerate().step_by(1 + usize::from(complex))
    {
        let parts: Vec<u64> = if complex {
            // The images are re + im * unit and re - im * unit, and 1 / unit is -unit.
            let half = ring.modulus().div_ceil(2);
            let split = |(plus, minus): (u64, u64)| {
                let twice = [
                    ring.add(&plus, &minus),
                    ring.mul(&ring.sub(&minus, &plus), unit),
                ];
                twice.map(|part| ring.mul(&part, &half))
            };
            residues(index)
                .into_iter()
                .zip(residues(index + 1))
                .flat_map(split)
                .collect()
        } else {
            residues(index)
                .into_iter()
                .flat_map(|residue| [residue, 0])
                .collect()
        };
        crt.push(ring, &parts)
            .expect("the primes are distinct, with two residues per output");
    }
    crt.signed().as_chunks().0.to_vec()
}

/// A part is one summand, and holds each output as its sign, its length and its digits.
struct BigPass<'a> {
    formula: &'a dyn InRing<Integers>,
    values: &'a [BigInt],
    prices: Prices,
    together: bool,
}

impl Job for BigPass<'_> {
    type Output = Vec<[BigInt; 2]>;

    fn part_count(&self) -> usize {
        self.formula.summands()
    }

    fn run_part(&self, summand: usize, control: &Control) -> Result<Part, Error> {
        let meter = Meter::new(control, self.prices);
        let mut part = Part::new();
        for output in self
            .formula
            .evaluate(&Integers, self.values, summand, &meter)?
        {
            let digits = output.iter_u64_digits();
            part.extend([u64::from(output.sign() == Sign::Minus), digits.len() as u64]);
            part.extend(digits);
        }
        Ok(part)
    }

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error> {
        let mut sums = vec![[BigInt::ZERO; 2]; self.formula.outputs()];
        for part in parts {
            let mut words = part.iter().copied();
            for [sum, _] in &mut sums {
                let sign = if words.next() == Some(1) {
                    Sign::Minus
                } else {
                    Sign::Plus
                };
                let length = words.next().unwrap_or(0) as usize;
                let digits = words.by_ref().take(length);
                *sum += BigInt::new(
                    sign,
                    digits.flat_map(|d| [d as u32, (d >> 32) as u32]).collect(),
                );
            }
        }
        Ok(sums)
    }

    fn parts_run_together(&self) -> bool {
        self.together
    }
}
