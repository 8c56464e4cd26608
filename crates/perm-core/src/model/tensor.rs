//! A sparse array with any number of axes.

use ndarray::{ArrayRef, Dimension, IntoDimension};

use super::pattern::MAX_COUNT;
use super::{Entry, Number, NumberKind, Pattern, Values};
use crate::model::Error;

/// An array with any number of axes, stored as its nonzeros. Indices count from 0.
///
/// All entries are of one [`NumberKind`], the narrowest that covers those given. So one float among
/// integers makes them all floats.
///
/// ```
/// use perm_core::Tensor;
/// let tensor = Tensor::from_entries(&[2, 2, 2], [([0, 0, 0], 3), ([1, 1, 1], 4)])?;
/// assert_eq!(tensor.nonzeros(), 2);
/// # Ok::<(), perm_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Tensor {
    pub(crate) pattern: Pattern,
    pub(crate) values: Values,
}

impl Tensor {
    /// From positions and values, in any order. Repeated positions add up, and zeros are dropped.
    ///
    /// # Errors
    ///
    /// An entry is NaN or infinite, a position is outside the shape, or the shape is too large.
    pub fn from_entries<P: AsRef<[usize]>, T: Entry>(
        shape: &[usize],
        entries: impl IntoIterator<Item = (P, T)>,
    ) -> Result<Self, Error> {
        let mut tensor = Self {
            pattern: Pattern::new(shape)?,
            values: Values::empty(T::KIND),
        };
        for (position, value) in entries {
            tensor.push(position.as_ref(), value.into_number())?;
        }
        tensor.sorted()
    }

    /// From a dense array with any strides.
    ///
    /// # Errors
    ///
    /// An entry is NaN or infinite, or the shape is too large.
    pub fn from_array<T: Entry + Clone, D: Dimension>(
        array: &ArrayRef<T, D>,
    ) -> Result<Self, Error> {
        let pattern = Pattern::new(array.shape())?;
        let mut tensor = Self {
            pattern,
            values: Values::empty(T::KIND),
        };
        for (index, value) in array.indexed_iter() {
            let index = index.into_dimension();
            let position = index.as_array_view();
            let position = position.as_slice().expect("an index is contiguous");
            tensor.push(position, value.clone().into_number())?;
        }
        Ok(tensor)
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        self.pattern.shape()
    }

    /// The number of nonzero entries.
    pub fn nonzeros(&self) -> usize {
        self.pattern.len()
    }

    /// The kind of the entries.
    pub fn kind(&self) -> NumberKind {
        self.values.kind()
    }

    /// The nonzero entries, in lexicographic order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (Vec<usize>, Number)> + '_ {
        let widen = |position: &[u32]| position.iter().map(|&index| index as usize).collect();
        self.pattern.positions().map(widen).zip(self.values.iter())
    }

    /// The same pattern, with each nonzero replaced by the integer 1.
    pub fn to_pattern(&self) -> Self {
        let values = Values::Integer(vec![1.into(); self.nonzeros()]);
        Self {
            pattern: self.pattern.clone(),
            values,
        }
    }

    /// The same values as exact numbers. A float becomes the binary fraction that it is.
    ///
    /// # Errors
    ///
    /// A float's exponent is too large for it to be written out.
    pub fn to_exact(&self) -> Result<Self, Error> {
        let exact = self.values.iter().map(|value| {
            let too_long = || Error::too_large(format!("{value} is too long as an exact fraction"));
            value.to_gaussian().ok_or_else(too_long)
        });
        let values = match self.kind() {
            NumberKind::Complex => Values::Gaussian(exact.collect::<Result<_, _>>()?),
            NumberKind::Real => {
                Values::Rational(exact.map(|z| z.map(|z| z.re)).collect::<Result<_, _>>()?)
            }
            _ => self.values.clone(),
        };
        Ok(Self {
            pattern: self.pattern.clone(),
            values,
        })
    }

    pub(crate) fn widen(&mut self, kind: NumberKind) {
        let kind = kind.join(self.kind());
        if kind != self.kind() {
            let narrow = std::mem::replace(&mut self.values, Values::empty(kind));
            narrow.iter().for_each(|value| self.values.push(value));
        }
    }

    fn push(&mut self, position: &[usize], value: Number) -> Result<(), Error> {
        self.pattern.check(position)?;
        if !value.is_finite() {
            return Err(Error::invalid(format!(
                "the entry at index {position:?} is NaN or infinite"
            )));
        }
        if self.nonzeros() == MAX_COUNT {
            return Err(Error::too_large(format!(
                "there are more than {MAX_COUNT} entries"
            )));
        }
        if value.is_zero() {
            self.widen(value.kind());
        } else {
            self.pattern
                .push(position.iter().map(|&index| index as u32));
            self.values.push(value);
        }
        Ok(())
    }

    fn sorted(self) -> Result<Self, Error> {
        if self.pattern.is_strictly_sorted() {
            return Ok(self);
        }
        let position = |entry: u32| self.pattern.position(entry as usize);
        let order = self.pattern.sorted_entries();
        let mut pattern = self.pattern.emptied();
        let mut values = Values::empty(self.kind());
        for repeats in order.chunk_by(|&a, &b| position(a) == position(b)) {
            let position = position(repeats[0]);
            let sum = self.values.sum(repeats).ok_or_else(|| {
                Error::too_large(format!(
                    "the entries at index {position:?} are too long to add"
                ))
            })?;
            if !sum.is_zero() {
                pattern.push(position.iter().copied());
                values.push(sum);
            }
        }
        Ok(Self { pattern, values })
    }
}

impl AsRef<Tensor> for Tensor {
    fn as_ref(&self) -> &Tensor {
        self
    }
}
