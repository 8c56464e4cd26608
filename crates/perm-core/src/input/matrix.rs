//! A sparse matrix.

use ndarray::ArrayRef2;

use super::{Entry, Number, NumberKind, Pattern, Tensor, Values};
use crate::Error;

/// A matrix, stored as its nonzeros. Indices count from 0.
///
/// All entries are of one [`NumberKind`], the narrowest that covers those given. So one float among
/// integers makes them all floats.
///
/// ```
/// use perm_core::Matrix;
/// let sparse = Matrix::from_entries(2, 2, [(1, 1, 4), (0, 0, 1), (0, 0, 2)])?;
/// assert_eq!(sparse, Matrix::from_array(&ndarray::array![[3, 0], [0, 4]])?);
/// # Ok::<(), perm_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix(Tensor);

impl Matrix {
    /// From `(row, column, value)` in any order. Repeated positions add up, and zeros are dropped.
    ///
    /// NaN, infinity and positions outside the shape are errors.
    pub fn from_entries<T: Entry>(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        let entries = entries
            .into_iter()
            .map(|(row, column, value)| ([row, column], value));
        Tensor::from_entries(&[rows, columns], entries).map(Self)
    }

    /// From a dense array with any strides. NaN and infinity are errors.
    pub fn from_array<T: Entry + Clone>(array: &ArrayRef2<T>) -> Result<Self, Error> {
        Tensor::from_array(array).map(Self)
    }

    pub(crate) fn from_parts(pattern: Pattern, values: Values) -> Self {
        debug_assert!(pattern.order() == 2 && pattern.len() == values.len());
        Self(Tensor { pattern, values })
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.0.shape()[0], self.0.shape()[1])
    }

    /// The number of nonzero entries.
    pub fn nonzeros(&self) -> usize {
        self.0.nonzeros()
    }

    /// The kind of the entries.
    pub fn kind(&self) -> NumberKind {
        self.0.kind()
    }

    /// The nonzero entries as `(row, column, value)`, row by row.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, usize, Number)> + '_ {
        let entries = self.pattern().pairs().zip(self.values().iter());
        entries.map(|((row, column), value)| (row, column, value))
    }

    /// The same pattern, with each nonzero replaced by the integer 1.
    pub fn to_pattern(&self) -> Self {
        Self(self.0.to_pattern())
    }

    /// The same values as exact numbers. A float becomes the binary fraction that it is.
    pub fn to_exact(&self) -> Result<Self, Error> {
        self.0.to_exact().map(Self)
    }

    /// Rows and columns exchanged.
    pub fn transposed(&self) -> Self {
        let (pattern, entries) = self.pattern().transposed();
        Self::from_parts(pattern, self.values().select(&entries))
    }

    /// The same entries as a tensor with two axes.
    pub fn as_tensor(&self) -> &Tensor {
        &self.0
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.0.pattern
    }

    pub(crate) fn values(&self) -> &Values {
        &self.0.values
    }
}

impl From<Matrix> for Tensor {
    fn from(matrix: Matrix) -> Self {
        matrix.0
    }
}

impl TryFrom<Tensor> for Matrix {
    type Error = Error;

    fn try_from(tensor: Tensor) -> Result<Self, Error> {
        match tensor.shape().len() {
            2 => Ok(Self(tensor)),
            axes => Err(Error::invalid(format!(
                "a matrix has 2 axes, but this array has {axes}"
            ))),
        }
    }
}

impl AsRef<Tensor> for Matrix {
    fn as_ref(&self) -> &Tensor {
        &self.0
    }
}
