//! The recursion on vectors of doubles. Each lane has signs of its own for the first pairs.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::program::{Coefficients, Program};
use crate::kernels::Noise;
use crate::kernels::simd::{
    Complex, Doubles, LANES, Lanes, Real, Vector, first_lanes, splat, vectorised,
};
use crate::model::Error;
use crate::numeric::rings::{DoubleDouble, two_sum};

/// The pairs whose signs differ from lane to lane.
pub(super) const LANE_LEVELS: usize = LANES.ilog2() as usize;
/// So many coefficients are summed at once, which hides the latency of the additions.
const BLOCK: usize = 4;

/// One pass over one choice of the fixed signs that the lanes share.
pub(super) struct Pass<'a> {
    pub(super) program: &'a Program,
    /// Real and imaginary parts.
    pub(super) table: &'a [[f64; 2]],
    pub(super) is_complex: bool,
    /// Whether numbers are double-doubles.
    pub(super) is_long: bool,
    pub(super) choice: usize,
    /// The largest relative noise in each number, and its seed.
    pub(super) noise: (f64, u64),
    pub(super) tick: &'a dyn Fn(f64) -> Result<(), Error>,
}

/// The real and imaginary parts of a sum, and the sum of its terms' sizes.
pub(super) type Sums = [DoubleDouble; 3];

impl Pass<'_> {
    pub(super) fn run(&self, level: Level) -> Result<Sums, Error> {
        match (self.is_complex, self.is_long) {
            (false, false) => vectorised!(level, simd => self.run_on::<_, Real<_>, 1>(simd)),
            (true, false) => {
                vectorised!(level, simd => self.run_on::<_, Complex<Real<_>>, 1>(simd))
            }
            (false, true) => vectorised!(level, simd => self.run_on::<_, DoubleDouble<_>, 2>(simd)),
            (true, true) => {
                vectorised!(level, simd => self.run_on::<_, Complex<DoubleDouble<_>>, 2>(simd))
            }
        }
    }

    /// A real number has `PARTS` planes.
    #[inline(always)]
    fn run_on<S: Simd, V: Vector<S>, const PARTS: usize>(&self, simd: S) -> Result<Sums, Error> {
        let planes = |[re, im]: [f64; 2]| match PARTS {
            1 => [re, im, 0.0, 0.0],
            _ => [re, 0.0, im, 0.0],
        };
        // The first pair keeps its sign.
        let choice = |lane: usize| (self.choice * LANES + lane) << 1;
        let sign = |bits: usize| 1.0 - 2.0 * f64::from(bits.count_ones() % 2);
        let (mut values, mut sizes) = ([Lanes::default(); 4], Lanes::default());
        for lane in first_lanes::<S>() {
            let ring = &mut Vectors::<S, V, PARTS> {
                simd,
                lane,
                unit: V::splat(simd, &planes([0.0, 1.0])),
                amplitude: self.noise.0,
                noise: Noise(self.noise.1),
                sizes: splat(simd, 0.0),
            };
            let (mut table, mut fixed) = (Vec::with_capacity(self.table.len()), Vec::new());
            for &entry in self.table {
                table.push(ring.settle(V::splat(simd, &planes(entry))));
            }
            for level in 0..self.program.shape.fixed {
                let signs = Lanes(std::array::from_fn(|lane| sign(choice(lane) & 1 << level)));
                fixed.push(V::from_doubles(simd, signs.load(simd, lane)));
            }
            let tick = &|share| (self.tick)(share * Doubles::<S>::LEN as f64 / LANES as f64);
            let sum = self.program.sum(ring, &table, &fixed, true, tick)?;
            sum.store(&mut values, lane);
            sizes.store::<S>(lane, ring.sizes);
        }
        let mut sums = Sums::default();
        for lane in 0..LANES {
            for (plane, values) in values[..V::PLANES].iter().enumerate() {
                sums[plane / PARTS].push(sign(choice(lane)) * values.0[lane]);
            }
            sums[2].push(sizes.0[lane]);
        }
        Ok(sums)
    }
}

struct Vectors<S: Simd, V, const PARTS: usize> {
    simd: S,
    lane: usize,
    /// The imaginary unit, or zero among real numbers.
    unit: V,
    amplitude: f64,
    noise: Noise,
    sizes: Doubles<S>,
}

impl<S: Simd, V: Vector<S>, const PARTS: usize> Vectors<S, V, PARTS> {
    /// Adds noise to a finished number, and keeps the parts of a double-double from overlapping.
    #[inline(always)]
    fn settle(&mut self, mut value: V) -> V {
        let (simd, width) = (self.simd, Doubles::<S>::LEN);
        if self.amplitude > 0.0 {
            let noise = &self.noise.draw()[self.lane..];
            let re = Doubles::<S>::from_slice(simd, &noise[..width]) * self.amplitude;
            let im = Doubles::<S>::from_slice(simd, &noise[LANES..][..width]) * self.amplitude;
            value = value.mul_add(self.unit.scale(im).add(V::from_doubles(simd, re)), value);
        }
        if PARTS == 2 {
            let mut planes = [Lanes::default(); 4];
            value.store(&mut planes, 0);
            for [high, low] in planes.as_chunks_mut().0 {
                let parts = two_sum(high.load(simd, 0), low.load(simd, 0));
                high.store::<S>(0, parts.0);
                low.store::<S>(0, parts.1);
            }
            value = V::load(simd, &planes, 0);
        }
        value
    }

    /// `WIDTH` coefficients, from that of degree `first`.
    #[inline(always)]
    fn block<const WIDTH: usize>(
        &mut self,
        out: &mut [V],
        first: usize,
        cells: &[V],
        pairs: &[[usize; 2]],
    ) {
        let mut sums = [self.zero(); WIDTH];
        for &[left, right] in pairs {
            let (a, rest) = cells[left..][..first + WIDTH].split_at(first + 1);
            let b = &cells[right..][..first + WIDTH];
            for (a, b) in a.iter().zip(b.windows(WIDTH).rev()) {
                for k in 0..WIDTH {
                    sums[k] = a.mul_add(b[k], sums[k]);
                }
            }
            for i in 1..WIDTH {
                for k in i..WIDTH {
                    sums[k] = rest[i - 1].mul_add(b[k - i], sums[k]);
                }
            }
        }
        for k in 0..WIDTH {
            out[first + k] = self.settle(sums[k]);
        }
    }
}

impl<S: Simd, V: Vector<S>, const PARTS: usize> Coefficients for Vectors<S, V, PARTS> {
    type Element = V;

    #[inline(always)]
    fn zero(&self) -> V {
        V::constant(self.simd, 0.0)
    }
    #[inline(always)]
    fn add(&self, a: &V, b: &V) -> V {
        a.add(*b)
    }
    #[inline(always)]
    fn sub(&self, a: &V, b: &V) -> V {
        a.sub(*b)
    }
    #[inline(always)]
    fn mul(&self, a: &V, b: &V) -> V {
        a.mul(*b)
    }

    /// Double-doubles have enough to do within one coefficient.
    #[inline(always)]
    fn convolve(&mut self, out: &mut [V], cells: &[V], pairs: &[[usize; 2]]) {
        let alone = if PARTS == 1 {
            out.len() % BLOCK
        } else {
            out.len()
        };
        for first in 0..alone {
            self.block::<1>(out, first, cells, pairs);
        }
        for first in (alone..out.len()).step_by(BLOCK) {
            self.block::<BLOCK>(out, first, cells, pairs);
        }
    }

    #[inline(always)]
    fn term(&mut self, a: &[V], b: &[V]) -> V {
        let mut sum = self.zero();
        for (a, b) in a.iter().zip(b.iter().rev()) {
            sum = a.mul_add(*b, sum);
            self.sizes += a.size() * b.size();
        }
        sum
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::super::program::Shape;
    use super::*;

    #[test]
    fn instruction_sets_agree() {
        let shape = Shape {
            levels: 6,
            has_loops: true,
            fixed: 5,
        };
        let entry = |at: usize| [((at * at) as f64).cos(), (at as f64).sin()];
        let (table, best) = (
            Vec::from_iter((0..shape.polynomials(0)).map(entry)),
            Level::new(),
        );
        for kind in 0..4 {
            let pass = Pass {
                program: &Program::new(shape),
                table: &table,
                is_complex: kind % 2 == 1,
                is_long: kind >= 2,
                choice: 1,
                noise: (1e-6, 7),
                tick: &|_| Ok(()),
            };
            let sums = pass.run(best).unwrap();
            assert!(
                best.as_avx2()
                    .is_none_or(|it| pass.run(Level::Avx2(it)) == Ok(sums))
            );
            let unfused = pass.run(Level::Sse2(best.as_sse2().unwrap())).unwrap();
            // Rounding moves the sum far less than the noise does.
            let plain = Pass {
                noise: (0.0, 0),
                ..pass
            }
            .run(best)
            .unwrap();
            let [rounding, noise] = [unfused, plain].map(|it| (it[0] + -sums[0]).high.abs());
            assert!(rounding < [1e-7, 1e-22][kind / 2] * noise);
        }
    }
}
