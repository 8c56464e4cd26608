//! Min-plus and max-plus products on plain numbers.
//!
//! A [`Tropical`] weight is tested for zero and for overflow at every step. One look at the extremes
//! of both tables makes those tests needless, and max-plus is min-plus turned over.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Add;

use perm_algebra::{Cancelled, Control, MaxPlus, MinPlus, Semiring, Tropical, Weight};

use crate::direct;
use crate::table::cast;

/// The values at the subsets of the three lowest elements, whose 27 products are unrolled.
const GROUP: usize = 8;

type Values<'a, 'b> = &'a mut dyn ExactSizeIterator<Item = &'b dyn Any>;
/// `None` if the weights do not allow plain arithmetic.
type Product<T> = Option<Result<T, Cancelled>>;
type Method<W> = fn([Vec<&Tropical<W>>; 2], i8, &Control) -> Product<Vec<Tropical<W>>>;

/// The subset convolution as a `Vec` of the ring's elements, if this is a ring that it serves.
pub(crate) fn convolve(
    ring: &dyn Any,
    mut factors: [Values; 2],
    control: &Control,
) -> Product<Box<dyn Any>> {
    if factors[0].len() < GROUP {
        return None;
    }
    let factors = &mut factors;
    with_weights(ring, factors, control, doubles)
        .or_else(|| with_weights(ring, factors, control, integers::<i32>))
        .or_else(|| with_weights(ring, factors, control, integers::<i64>))
        .or_else(|| with_weights(ring, factors, control, integers::<i128>))
        .or_else(|| with_weights(ring, factors, control, integers::<u32>))
        .or_else(|| with_weights(ring, factors, control, integers::<u64>))
        .or_else(|| with_weights(ring, factors, control, integers::<u128>))
}

/// Calls `method` with the sign that turns the ring into min-plus, if its weights are `W`.
fn with_weights<W: Weight + 'static>(
    ring: &dyn Any,
    factors: &mut [Values; 2],
    control: &Control,
    method: Method<W>,
) -> Product<Box<dyn Any>> {
    let sign = i8::from(ring.is::<MinPlus<W>>()) - i8::from(ring.is::<MaxPlus<W>>());
    if sign == 0 {
        return None;
    }
    let factors = factors.each_mut().map(|f| f.map(cast).collect());
    Some(method(factors, sign, control)?.map(|product| Box::new(product) as _))
}

fn doubles(
    factors: [Vec<&Tropical<f64>>; 2],
    sign: i8,
    control: &Control,
) -> Product<Vec<Tropical<f64>>> {
    let sign = f64::from(sign);
    let plain = |weight: &Tropical<f64>| match *weight {
        Tropical::Infinite => Some(f64::FAR),
        Tropical::Finite(x) => {
            Some(sign * x).filter(|&x| x.abs() < f64::MAX / 2.0 || x == f64::FAR)
        }
        Tropical::Overflow => None,
    };
    let [f, g] = factors.map(|f| f.into_iter().map(plain).collect::<Option<Vec<_>>>());
    Some(least_sums(&f?, &g?, control, |sum| sign * sum))
}

fn integers<W: Copy + TryInto<i128> + TryFrom<i128>>(
    [f, g]: [Vec<&Tropical<W>>; 2],
    sign: i8,
    control: &Control,
) -> Product<Vec<Tropical<W>>> {
    let sign = i128::from(sign);
    let ((f, f_least, f_range), (g, g_least, g_range)) = (excesses(&f, sign)?, excesses(&g, sign)?);
    let (least, range) = (f_least.checked_add(g_least)?, f_range + g_range);
    let total =
        |excess: u64| W::try_from(least.checked_add(excess.into())?.checked_mul(sign)?).ok();
    let fits = range < u64::FAR && total(0).is_some() && total(range).is_some();
    fits.then(|| least_sums(&f, &g, control, |sum| total(sum).expect("the extremes fit")))
}

/// How far each signed weight lies above the least; that least; and the largest such excess.
fn excesses<W: Copy + TryInto<i128>>(
    f: &[&Tropical<W>],
    sign: i128,
) -> Option<(Vec<u64>, i128, u64)> {
    let signed = |weight: &&Tropical<W>| match **weight {
        Tropical::Infinite => Some(None),
        Tropical::Finite(x) => x.try_into().ok()?.checked_mul(sign).map(Some),
        Tropical::Overflow => None,
    };
    let weights: Vec<Option<i128>> = f.iter().map(signed).collect::<Option<_>>()?;
    let (least, most) = (
        *weights.iter().flatten().min()?,
        *weights.iter().flatten().max()?,
    );
    let range = i64::try_from(most.abs_diff(least)).ok()?;
    let excess = |weight: Option<i128>| weight.map_or(u64::FAR, |x| (x - least) as u64);
    Some((
        weights.into_iter().map(excess).collect(),
        least,
        range as u64,
    ))
}

fn least_sums<T: Length, W>(
    f: &[T],
    g: &[T],
    control: &Control,
    weight: impl Fn(T) -> W,
) -> Result<Vec<Tropical<W>>, Cancelled> {
    let sums = direct::convolve(
        &Groups(PhantomData),
        f.as_chunks().0,
        g.as_chunks().0,
        control,
    )?;
    let element = |&sum: &T| match sum < T::FAR {
        true => Tropical::Finite(weight(sum)),
        false => Tropical::Infinite,
    };
    Ok(sums.as_flattened().iter().map(element).collect())
}

trait Length: Weight + Copy + Add<Output = Self> {
    /// Stands for no way at all. Twice this does not wrap.
    const FAR: Self;
}

impl Length for f64 {
    const FAR: Self = f64::INFINITY;
}

impl Length for u64 {
    const FAR: Self = u64::MAX / 2;
}

/// Set functions on three elements, with min-plus subset convolution as their product.
struct Groups<T>(PhantomData<T>);

#[inline]
fn lesser<T: Length>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

impl<T: Length> Semiring for Groups<T> {
    type Element = [T; GROUP];

    fn zero(&self) -> [T; GROUP] {
        [T::FAR; GROUP]
    }
    fn one(&self) -> [T; GROUP] {
        std::array::from_fn(|set| if set == 0 { T::nothing() } else { T::FAR })
    }
    fn is_zero(&self, a: &[T; GROUP]) -> bool {
        *a == self.zero()
    }
    fn add(&self, a: &[T; GROUP], b: &[T; GROUP]) -> [T; GROUP] {
        std::array::from_fn(|set| lesser(a[set], b[set]))
    }
    fn mul(&self, a: &[T; GROUP], b: &[T; GROUP]) -> [T; GROUP] {
        let mut product = self.zero();
        self.add_product(&mut product, a, b);
        product
    }
    #[inline]
    fn add_product(&self, sums: &mut [T; GROUP], a: &[T; GROUP], b: &[T; GROUP]) {
        for set in 0..GROUP {
            for part in 0..GROUP {
                if part & set == part {
                    sums[set] = lesser(sums[set], a[part] + b[set ^ part]);
                }
            }
        }
    }
}
