//! The hafnian of wide floats, with an estimate of its error.
//!
//! The estimate has two parts. The sizes of the terms bound what their own roundings do, even if all
//! go one way. Passes with noise in every coefficient show what cancels within the terms.

use perm_algebra::{WideComplex, WideFloat};

use super::dense::Dense;
use super::program::{Program, Shape};
use super::vectors::{LANE_LEVELS, Pass, Sums};
use crate::exec::{Context, Cost, Outcome, Part, THREADED_SECONDS, run_equal_parts};
use crate::kernels::Noise;
use crate::kernels::balance::balancing_powers;
use crate::model::{Error, Estimate, ROUNDING, Values};
use crate::numeric::rings::DoubleDouble;

/// What a term may lose, in roundings of its size.
const TERM_ROUNDINGS: f64 = 4.0;
/// Underflow moves a balanced hafnian by less than 2 to this power.
const UNDERFLOW_POWER: i64 = -400;

/// The arithmetic of the passes.
#[derive(Clone, Copy)]
pub(super) struct InFloats<'a> {
    pub(super) dense: &'a Dense,
    pub(super) values: &'a Values,
    /// Whether it is in double-doubles.
    pub(super) is_long: bool,
}

impl InFloats<'_> {
    fn shape(self) -> Shape {
        self.dense.shape(LANE_LEVELS)
    }

    fn is_complex(self) -> bool {
        matches!(self.values, Values::Complex(list) if list.iter().any(|z| !z.im.is_zero()))
    }

    /// A noisy pass is likelier to miss the error on a line than in a plane, so it is repeated there.
    fn passes(self) -> usize {
        3 - usize::from(self.is_complex())
    }

    fn choices(self) -> usize {
        1 << (self.shape().fixed - 1 - LANE_LEVELS)
    }

    fn part_nanoseconds(self) -> f64 {
        let product = [[0.8, 1.8], [4.0, 13.0]][usize::from(self.is_long)];
        self.shape().products() * product[usize::from(self.is_complex())]
    }

    pub(super) fn cost(self) -> Cost {
        let (cells, parts) = (self.shape().cells() as f64, self.passes() * self.choices());
        let balancing = 60.0 * (self.shape().vertices(0) as f64).powi(2);
        Cost::vectorised(
            1e-9 * (balancing + parts as f64 * (self.part_nanoseconds() + 5.0 * cells)),
            256.0 * cells,
        )
    }

    pub(super) fn run(self, context: &Context) -> Outcome<Vec<Estimate>> {
        let values = self.values.to_complex();
        let table = self
            .dense
            .table(&values, WideComplex::ZERO, WideComplex::ONE);
        let Some(mut powers) = balance(self.shape(), &table) else {
            return Ok(vec![Estimate::constant(self.values.kind(), 0)]);
        };
        context.keep_scaling(
            &mut powers,
            |powers| powers.iter().map(|power| power.cast_unsigned()).collect(),
            |powers, words| {
                (powers.iter_mut())
                    .try_for_each(|power| words.word().map(|it| *power = it.cast_signed()))
            },
        )?;
        let edges = (1..powers.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let scales = [0]
            .into_iter()
            .chain(edges.map(|(a, b)| powers[a].saturating_add(powers[b])));
        let scaled =
            |(z, power): (&WideComplex, _)| [z.re, z.im].map(|x| x.scale(power).to_f64_lossy());
        let power = powers.iter().map(|&power| i128::from(power)).sum::<i128>();
        let passes = Passes {
            floats: self,
            program: Program::new(self.shape()),
            table: table.iter().zip(scales).map(scaled).collect(),
            power: i64::try_from(-power).unwrap_or(i64::MAX),
        };
        let (count, together) = (
            self.passes() * self.choices(),
            self.cost().seconds > THREADED_SECONDS,
        );
        let compute = |index| passes.part(index, context);
        Ok(vec![passes.total(&run_equal_parts(
            count, 6, together, &compute, context,
        )?)])
    }
}

/// A power of two for each vertex of a table, with which the terms cancel little. `None` if no cycles
/// cover the vertices.
fn balance(shape: Shape, table: &[WideComplex]) -> Option<Vec<i64>> {
    let (first, end) = (usize::from(shape.has_loops), shape.vertices(0));
    let entry = |a, b| match a == b {
        true if shape.has_loops => table[Shape::place(0, a)] * table[Shape::place(0, a)],
        true => WideComplex::ZERO,
        false => table[Shape::place(a, b)],
    };
    let matrix = (first..end).flat_map(|a| (first..end).map(move |b| entry(a, b)));
    let doubled = balancing_powers(end - first, &Vec::from_iter(matrix))?;
    // Only the sum within a pair matters, so that is what is rounded.
    let halved = |&[a, b]: &[i128; 2]| [a >> 1, ((a + b) >> 1) - (a >> 1)];
    let powers = doubled.as_chunks().0.iter().flat_map(halved);
    let narrow = |power: i128| power.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    Some(
        std::iter::repeat_n(0, first)
            .chain(powers.map(narrow))
            .collect(),
    )
}

/// A part is one choice of signs in one pass. Pass 0 is free of noise.
struct Passes<'a> {
    floats: InFloats<'a>,
    program: Program,
    table: Vec<[f64; 2]>,
    /// The power of two that undoes the balancing.
    power: i64,
}

impl Passes<'_> {
    fn rounding(&self) -> f64 {
        ROUNDING
            * if self.floats.is_long {
                32.0 * ROUNDING
            } else {
                1.0
            }
    }

    fn part(&self, index: usize, context: &Context) -> Result<Part, Error> {
        let (choices, nanoseconds) = (self.floats.choices(), self.floats.part_nanoseconds());
        let amplitude = f64::from(index >= choices) * Noise::ROUNDINGS * self.rounding();
        let pass = Pass {
            program: &self.program,
            table: &self.table,
            is_complex: self.floats.is_complex(),
            is_long: self.floats.is_long,
            choice: index % choices,
            noise: (amplitude, index as u64),
            tick: &|share| Ok(context.control.advance((share * nanoseconds) as u64)?),
        };
        let sums = pass.run(context.level())?;
        Ok(sums
            .iter()
            .flat_map(|sum| [sum.high, sum.low].map(f64::to_bits))
            .collect())
    }

    fn total(&self, parts: &[Part]) -> Estimate {
        let total = |parts: &[Part]| {
            let mut sums = Sums::default();
            for (sum, words) in parts.iter().flat_map(|part| part.chunks(2).enumerate()) {
                let [high, low] = [words[0], words[1]].map(f64::from_bits);
                sums[sum].merge(DoubleDouble { high, low });
            }
            sums
        };
        let passes = Vec::from_iter(parts.chunks(self.floats.choices()).map(total));
        let [re, im, sizes] = passes[0];
        let change = |noisy: &Sums| (noisy[0] + -re).high.abs() + (noisy[1] + -im).high.abs();
        let error = passes.iter().map(change).sum::<f64>()
            + TERM_ROUNDINGS * self.rounding() * sizes.high
            + ROUNDING * (re.high.abs() + im.high.abs());
        let mean = |x: f64| WideFloat::new(x, 1 - self.program.shape.levels as i64);
        let value = WideComplex::new(mean(re.high), mean(im.high));
        let error = mean(error) + WideFloat::new(1.0, UNDERFLOW_POWER);
        let kind = self.floats.values.kind();
        Estimate::float(kind, value.scale(self.power), error.scale(self.power))
    }
}
