//! A sparse matrix.

use std::ops::Range;

use ndarray::ArrayRef2;

use super::{Entry, Number, NumberKind, Pattern, Tensor, Values};
use crate::model::Error;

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
#[derive(Clone, Debug)]
pub struct Matrix {
    tensor: Tensor,
    /// The relative spacing of the floats that the entries came from.
    pub(crate) epsilon: f64,
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        self.tensor == other.tensor
    }
}

impl Matrix {
    /// From `(row, column, value)` in any order. Repeated positions add up, and zeros are dropped.
    ///
    /// # Errors
    ///
    /// An entry is NaN or infinite, a position is outside the shape, or the shape is too large.
    pub fn from_entries<T: Entry>(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        let entries = entries
            .into_iter()
            .map(|(row, column, value)| ([row, column], value));
        Ok(Self::of(Tensor::from_entries(&[rows, columns], entries)?).rounded_to(T::EPSILON))
    }

    /// From a dense array with any strides.
    ///
    /// # Errors
    ///
    /// An entry is NaN or infinite, or the shape is too large.
    pub fn from_array<T: Entry + Clone>(array: &ArrayRef2<T>) -> Result<Self, Error> {
        Ok(Self::of(Tensor::from_array(array)?).rounded_to(T::EPSILON))
    }

    /// Notes that the entries came from floats with this relative spacing, such as `f32::EPSILON`.
    /// They may then differ from their mirror images by the rounding of those.
    #[doc(hidden)]
    #[must_use]
    pub fn rounded_to(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    fn of(tensor: Tensor) -> Self {
        Self {
            tensor,
            epsilon: f64::EPSILON,
        }
    }

    pub(crate) fn from_parts(pattern: Pattern, values: Values) -> Self {
        assert!(pattern.order() == 2 && pattern.len() == values.len());
        Self::of(Tensor { pattern, values })
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.tensor.shape()[0], self.tensor.shape()[1])
    }

    /// The number of nonzero entries.
    pub fn nonzeros(&self) -> usize {
        self.tensor.nonzeros()
    }

    /// The kind of the entries.
    pub fn kind(&self) -> NumberKind {
        self.tensor.kind()
    }

    /// The nonzero entries as `(row, column, value)`, row by row.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, usize, Number)> + '_ {
        let entries = self.pattern().pairs().zip(self.values().iter());
        entries.map(|((row, column), value)| (row, column, value))
    }

    /// The same pattern, with each nonzero replaced by the integer 1.
    pub fn to_pattern(&self) -> Self {
        Self::of(self.tensor.to_pattern())
    }

    /// The same values as exact numbers. A float becomes the binary fraction that it is.
    ///
    /// # Errors
    ///
    /// A float's exponent is too large for it to be written out.
    pub fn to_exact(&self) -> Result<Self, Error> {
        self.tensor.to_exact().map(Self::of)
    }

    /// Rows and columns exchanged.
    pub fn transposed(&self) -> Self {
        let (pattern, entries) = self.pattern().transposed();
        Self::from_parts(pattern, self.values().select(&entries)).rounded_to(self.epsilon)
    }

    /// The same entries as a tensor with two axes.
    pub fn as_tensor(&self) -> &Tensor {
        &self.tensor
    }

    /// Fails at the first entry that is negative or not real, since `what` needs none to be.
    pub(crate) fn check_positive(&self, what: &str) -> Result<(), Error> {
        let Some(entry) = self.values().first_signed() else {
            return Ok(());
        };
        let (at, value) = (self.pattern().position(entry), self.values().get(entry));
        Err(Error::with_indices(&|first| {
            let [i, j] = [at[0], at[1]].map(|it| it as usize + first);
            format!(
                "{what} needs non-negative entries, but row {i}, column {j} (counting from {first}) holds {value}"
            )
        }))
    }

    /// The first `size` rows and columns.
    pub(crate) fn corner(pattern: &Pattern, values: &Values, size: usize) -> Self {
        let lines = Vec::from_iter(0..size as u32);
        let starts = Vec::from_iter((0..=size).map(|row| pattern.entries_before(row)));
        Self::submatrix(pattern, values, &starts, [&lines; 2])
    }

    /// The submatrix on these rows and columns, which are in increasing order.
    /// `starts` is [`Pattern::row_starts`].
    pub(crate) fn submatrix(
        pattern: &Pattern,
        values: &Values,
        starts: &[usize],
        [rows, columns]: [&[u32]; 2],
    ) -> Self {
        let (mut positions, mut entries) = (Vec::new(), Vec::new());
        for (&row, i) in rows.iter().zip(0..) {
            for entry in starts[row as usize]..starts[row as usize + 1] {
                if let Ok(j) = columns.binary_search(&pattern.position(entry)[1]) {
                    positions.push([i, j as u32]);
                    entries.push(entry as u32);
                }
            }
        }
        let pattern = Pattern::of_matrix(rows.len(), columns.len(), positions);
        Self::from_parts(pattern, values.select(&entries))
    }

    /// The matrix with ones all along `row`, and `rows` rows. Also where those ones are among its
    /// entries.
    pub(crate) fn with_full_row(&self, row: usize, rows: usize) -> (Self, Range<usize>) {
        let columns = self.shape().1;
        let before = self.entries().take_while(|entry| entry.0 < row);
        let start = self.pattern().entries_before(row);
        let ones = (0..columns).map(|column| (row, column, Number::Integer(1.into())));
        let after = self.entries().filter(|entry| entry.0 > row);
        let (mut positions, mut values) = (Vec::new(), Values::empty(self.kind()));
        for (i, j, value) in before.chain(ones).chain(after) {
            positions.push([i as u32, j as u32]);
            values.push(value);
        }
        let pattern = Pattern::of_matrix(rows, columns, positions);
        (Self::from_parts(pattern, values), start..start + columns)
    }

    /// All entries of the first `rows` rows, zeros included.
    pub(crate) fn dense_rows(&self, rows: usize) -> impl Iterator<Item = Number> {
        let (columns, mut entries) = (self.shape().1, self.entries().peekable());
        (0..rows * columns).map(move |place| {
            let entry = entries.next_if(|(row, column, _)| row * columns + column == place);
            entry.map_or(Number::Integer(0.into()), |(_, _, value)| value)
        })
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.tensor.pattern
    }

    pub(crate) fn values(&self) -> &Values {
        &self.tensor.values
    }
}

impl Tensor {
    /// From square matrices of one size: the first axis runs through the list.
    ///
    /// # Errors
    ///
    /// The matrices differ in shape.
    pub fn from_matrices(matrices: &[Matrix]) -> Result<Self, Error> {
        let (rows, columns) = matrices.first().map_or((0, 0), Matrix::shape);
        if let Some(odd) = matrices
            .iter()
            .position(|matrix| matrix.shape() != (rows, columns))
        {
            let (m, n) = matrices[odd].shape();
            return Err(Error::invalid(format!(
                "the matrix at index {odd} is {m}x{n}, but the first is {rows}x{columns}"
            )));
        }
        let entries = (matrices.iter().enumerate()).flat_map(|(k, matrix)| {
            matrix
                .entries()
                .map(move |(i, j, value)| ([k, i, j], value))
        });
        let mut tensor = Self::from_entries(&[matrices.len(), rows, columns], entries)?;
        matrices
            .iter()
            .for_each(|matrix| tensor.widen(matrix.kind()));
        Ok(tensor)
    }
}

impl From<Matrix> for Tensor {
    fn from(matrix: Matrix) -> Self {
        matrix.tensor
    }
}

impl TryFrom<Tensor> for Matrix {
    type Error = Error;

    fn try_from(tensor: Tensor) -> Result<Self, Error> {
        match tensor.shape().len() {
            2 => Ok(Self::of(tensor)),
            axes => Err(Error::invalid(format!(
                "a matrix has 2 axes, but this array has {axes}"
            ))),
        }
    }
}

impl AsRef<Tensor> for Matrix {
    fn as_ref(&self) -> &Tensor {
        &self.tensor
    }
}
