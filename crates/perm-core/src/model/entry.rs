//! The Rust types that can be entries.

use num_bigint::BigUint;
use num_complex::{Complex, Complex32, Complex64};
use perm_algebra::{
    BigInt, BigRational, GaussianInteger, GaussianRational, WideComplex, WideFloat,
};

use super::{Number, NumberKind};

/// A type whose values can be the entries of a [`Matrix`](crate::Matrix) or
/// [`Tensor`](crate::Tensor).
///
/// These are `bool`, the primitive and big integers, rationals, floats, complex numbers of those,
/// and [`Number`]. The trait is sealed. For a type of your own, implement
/// [`Semiring`](perm_algebra::Semiring).
pub trait Entry: sealed::Convert {}

pub(crate) mod sealed {
    use super::{Number, NumberKind};

    pub trait Convert {
        /// The kind of a matrix of this type that has no entries.
        const KIND: NumberKind;
        /// The relative spacing of the floats that it holds, or else of doubles.
        const EPSILON: f64 = f64::EPSILON;

        fn into_number(self) -> Number;
    }
}

macro_rules! entries {
    ($kind:ident: $($entry:ty),+ => $convert:expr) => {
        entries!($kind, f64: $($entry),+ => $convert);
    };
    ($kind:ident, $float:ty: $($entry:ty),+ => $convert:expr) => {$(
        impl Entry for $entry {}

        impl sealed::Convert for $entry {
            const KIND: NumberKind = NumberKind::$kind;
            const EPSILON: f64 = <$float>::EPSILON as f64;

            #[inline]
            fn into_number(self) -> Number {
                let convert: fn(Self) -> _ = $convert;
                Number::$kind(convert(self))
            }
        }
    )+};
}

entries!(Integer: bool, i8, i16, i32, i64, i128, isize, BigInt => BigInt::from);
entries!(Integer: u8, u16, u32, u64, u128, usize, BigUint => BigInt::from);
entries!(Rational: BigRational => |x| x);
entries!(Gaussian: GaussianRational => |z| z);
entries!(Gaussian: GaussianInteger => |z| Complex::new(z.re.into(), z.im.into()));
entries!(Gaussian: Complex<i32>, Complex<i64> => |z| {
    Complex::new(BigInt::from(z.re).into(), BigInt::from(z.im).into())
});
entries!(Real: f64, WideFloat => WideFloat::from);
entries!(Real, f32: f32 => |x| WideFloat::from(f64::from(x)));
entries!(Complex: Complex64, WideComplex => WideComplex::from);
entries!(Complex, f32: Complex32 => |z| {
    WideComplex::from(Complex64::new(z.re.into(), z.im.into()))
});

impl Entry for Number {}

impl sealed::Convert for Number {
    const KIND: NumberKind = NumberKind::Integer;

    #[inline]
    fn into_number(self) -> Number {
        self
    }
}
