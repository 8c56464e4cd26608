//! Vectors of real and complex numbers.
//!
//! Every kernel works on [`LANES`] logical lanes, a native vector at a time, and adds them up in
//! a fixed order. So all instruction sets with a fused multiply-add give the same bits.

use fearless_simd::prelude::*;
pub(crate) use perm_algebra::vectorised;

pub(crate) const LANES: usize = 8;

/// One number for each logical lane, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

/// A native vector of doubles.
pub(crate) type Doubles<S> = <S as Simd>::f64s;

impl Lanes {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S, lane: usize) -> Doubles<S> {
        Doubles::<S>::from_slice(simd, &self.0[lane..lane + Doubles::<S>::LEN])
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, lane: usize, values: Doubles<S>) {
        values.store_slice(&mut self.0[lane..lane + Doubles::<S>::LEN]);
    }
}

/// The first logical lane of each native vector.
#[inline(always)]
pub(crate) fn first_lanes<S: Simd>() -> impl Iterator<Item = usize> {
    (0..LANES / Doubles::<S>::LEN).map(|vector| vector * Doubles::<S>::LEN)
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Doubles<S> {
    Doubles::<S>::splat(simd, value)
}

/// A native vector of numbers, each made of [`PLANES`](Self::PLANES) doubles that are kept apart.
pub(crate) trait Vector<S: Simd>: Copy {
    const PLANES: usize;

    /// From the first planes of `planes`, starting at `lane`.
    fn load(simd: S, planes: &[Lanes], lane: usize) -> Self;
    fn store(self, planes: &mut [Lanes], lane: usize);
    /// The number whose planes start `planes`, in every lane.
    fn splat(simd: S, planes: &[f64]) -> Self;
    fn from_doubles(simd: S, values: Doubles<S>) -> Self;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// Multiplies each plane, which is exact for a power of two.
    fn scale(self, factor: Doubles<S>) -> Self;
    /// The magnitude, or up to √2 times it.
    fn size(self) -> Doubles<S>;

    /// Adds plane by plane, which is enough for partial column sums.
    #[inline(always)]
    fn shift(self, other: Self) -> Self {
        self.add(other)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.mul(factor).add(term)
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self.mul(factor).sub(term)
    }

    /// `self + term`, or `self - term` for an odd `index`.
    #[inline(always)]
    fn alternate(self, index: usize, term: Self) -> Self {
        if index & 1 == 0 {
            self.add(term)
        } else {
            self.sub(term)
        }
    }

    #[inline(always)]
    fn constant(simd: S, value: f64) -> Self {
        Self::from_doubles(simd, splat(simd, value))
    }
}

/// A [`Vector`] in working precision, with what only the fastest kernels need.
pub(crate) trait Plain<S: Simd>: Vector<S> {
    /// The number in one lane of `planes`, in every lane.
    fn broadcast(simd: S, planes: &[Lanes], lane: usize) -> Self;
    /// `self + term * factor`, on the multiplier.
    fn add_scaled(self, term: Self, factor: Doubles<S>) -> Self;
    /// `self + term`, on whichever unit of the processor has time. `one` is 1.
    fn add_where_idle(self, term: Self, one: Doubles<S>) -> Self;
    /// The square of the magnitude.
    fn norm(self) -> Doubles<S>;
}

#[derive(Clone, Copy)]
pub(crate) struct Real<S: Simd>(pub(crate) Doubles<S>);

impl<S: Simd> Vector<S> for Real<S> {
    const PLANES: usize = 1;

    #[inline(always)]
    fn load(simd: S, planes: &[Lanes], lane: usize) -> Self {
        Self(planes[0].load(simd, lane))
    }
    #[inline(always)]
    fn store(self, planes: &mut [Lanes], lane: usize) {
        planes[0].store::<S>(lane, self.0);
    }
    #[inline(always)]
    fn splat(simd: S, planes: &[f64]) -> Self {
        Self(splat(simd, planes[0]))
    }
    #[inline(always)]
    fn from_doubles(_: S, values: Doubles<S>) -> Self {
        Self(values)
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
    #[inline(always)]
    fn scale(self, factor: Doubles<S>) -> Self {
        Self(self.0 * factor)
    }
    #[inline(always)]
    fn size(self) -> Doubles<S> {
        self.0.abs()
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_sub(factor.0, term.0))
    }
}

impl<S: Simd> Plain<S> for Real<S> {
    #[inline(always)]
    fn broadcast(simd: S, planes: &[Lanes], lane: usize) -> Self {
        Self(splat(simd, planes[0].0[lane]))
    }
    #[inline(always)]
    fn add_scaled(self, term: Self, factor: Doubles<S>) -> Self {
        Self(term.0.mul_add(factor, self.0))
    }

    /// Real products leave the multiplier idle for half of the time.
    #[inline(always)]
    fn add_where_idle(self, term: Self, one: Doubles<S>) -> Self {
        self.add_scaled(term, one)
    }
    #[inline(always)]
    fn norm(self) -> Doubles<S> {
        self.0 * self.0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Complex<T>(T, T);

impl<S: Simd, T: Vector<S>> Vector<S> for Complex<T> {
    const PLANES: usize = 2 * T::PLANES;

    #[inline(always)]
    fn load(simd: S, planes: &[Lanes], lane: usize) -> Self {
        let (re, im) = planes.split_at(T::PLANES);
        Self(T::load(simd, re, lane), T::load(simd, im, lane))
    }
    #[inline(always)]
    fn store(self, planes: &mut [Lanes], lane: usize) {
        self.0.store(planes, lane);
        self.1.store(&mut planes[T::PLANES..], lane);
    }
    #[inline(always)]
    fn splat(simd: S, planes: &[f64]) -> Self {
        Self(T::splat(simd, planes), T::splat(simd, &planes[T::PLANES..]))
    }
    #[inline(always)]
    fn from_doubles(simd: S, values: Doubles<S>) -> Self {
        Self(T::from_doubles(simd, values), T::constant(simd, 0.0))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.add(other.0), self.1.add(other.1))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.sub(other.0), self.1.sub(other.1))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(
            self.0.mul_sub(other.0, self.1.mul(other.1)),
            self.0.mul_add(other.1, self.1.mul(other.0)),
        )
    }
    #[inline(always)]
    fn scale(self, factor: Doubles<S>) -> Self {
        Self(self.0.scale(factor), self.1.scale(factor))
    }
    #[inline(always)]
    fn size(self) -> Doubles<S> {
        self.0.size() + self.1.size()
    }
    #[inline(always)]
    fn shift(self, other: Self) -> Self {
        Self(self.0.shift(other.0), self.1.shift(other.1))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(
            self.0.mul_sub(factor.0, self.1.mul_sub(factor.1, term.0)),
            self.0.mul_add(factor.1, self.1.mul_add(factor.0, term.1)),
        )
    }
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        Self(
            self.0.mul_sub(factor.0, self.1.mul_add(factor.1, term.0)),
            self.0.mul_add(factor.1, self.1.mul_sub(factor.0, term.1)),
        )
    }
}

impl<S: Simd> Plain<S> for Complex<Real<S>> {
    #[inline(always)]
    fn broadcast(simd: S, planes: &[Lanes], lane: usize) -> Self {
        let re = Real::broadcast(simd, planes, lane);
        Self(re, Real::broadcast(simd, &planes[1..], lane))
    }
    #[inline(always)]
    fn add_scaled(self, term: Self, factor: Doubles<S>) -> Self {
        Self(
            self.0.add_scaled(term.0, factor),
            self.1.add_scaled(term.1, factor),
        )
    }

    /// Complex products keep the multiplier busy.
    #[inline(always)]
    fn add_where_idle(self, term: Self, _: Doubles<S>) -> Self {
        self.add(term)
    }
    #[inline(always)]
    fn norm(self) -> Doubles<S> {
        self.0.norm() + self.1.norm()
    }
}
