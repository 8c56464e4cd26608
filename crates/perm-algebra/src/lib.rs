#![doc = include_str!("../README.md")]

mod control;
mod crt;
mod elimination;
mod error;
mod exact;
mod likelihood;
mod memory;
mod modular;
mod polynomials;
mod primes;
#[doc(hidden)]
pub mod serial;
#[cfg(feature = "simd")]
mod simd;
mod traits;
mod tropical;
#[doc(hidden)]
pub mod ulimit;
#[doc(hidden)]
pub mod units;
mod wide;

pub use control::{Cancelled, Control};
pub use crt::{Crt, CrtError, rational_reconstruction};
pub use elimination::{Echelon, ShapeError};
pub use error::{Error, ErrorKind};
pub use exact::{
    GaussianInteger, GaussianIntegers, GaussianRational, GaussianRationals, Integers, Rationals,
};
pub use likelihood::{LogSum, MaxProduct};
pub use memory::{MemoryLimit, default_memory_limit};
pub use modular::{Modular, ModulusError, PrimeField};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use polynomials::Polynomials;
pub use primes::{is_prime, primes_below};
#[cfg(feature = "simd")]
pub use simd::SimdLevel;
pub use traits::{Field, Ring, Selective, Semiring};
pub use tropical::{MaxPlus, MinPlus, Tropical, Weight};
pub use wide::{Complexes, ParseWideFloatError, RangeError, Reals, WideComplex, WideFloat};
