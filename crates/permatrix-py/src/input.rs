//! Arrays as `permatrix._arrays` hands them over.

use numpy::{
    Complex64, Element, PyArray1, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray,
    PyUntypedArrayMethods,
};
use permatrix::ndarray::{ArrayView, Ix2};
use permatrix::{BigInt, BigRational, Entry, Error, GaussianRational, Matrix, Number, Tensor};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};

use crate::error::{Failure, Outcome};
use crate::hafnians::MOST_VERTICES;
use crate::room::Room;
use permatrix::perm_core::BYTES_PER_NONZERO;

/// A float as an exact fraction takes about this much more, for each part.
const BYTES_PER_FRACTION: f64 = 150.0;
/// A [`Number`] with the digits of a short integer.
const BYTES_PER_OBJECT: usize = size_of::<Number>() + 32;

/// `permatrix._arrays.Entries`. It is a copy, so Python may go on changing the original.
pub(crate) struct Entries {
    pub(crate) shape: Vec<usize>,
    /// The indices of each value, one after another. Without them the values are row-major.
    positions: Option<Vec<usize>>,
    pub(crate) values: Values,
    exact: bool,
    pattern: bool,
    /// The relative spacing of the floats that the values came from.
    pub(crate) epsilon: f64,
    pub(crate) room: Room,
}

/// The same before it is copied.
#[derive(FromPyObject)]
struct Given<'py> {
    shape: Vec<usize>,
    positions: Option<Bound<'py, PyArray1<usize>>>,
    values: Bound<'py, PyUntypedArray>,
    exact: bool,
    pattern: bool,
    epsilon: f64,
    memory: Option<u64>,
}

pub(crate) enum Values {
    Integer(Vec<i64>),
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
    Mixed(Vec<Number>),
}

impl<'py> FromPyObject<'_, 'py> for Entries {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let given: Given = object.extract()?;
        let room = given.room();
        room.check(0).map_err(Failure::from)?;
        Ok(Self {
            values: given.values(room)?,
            positions: given.positions.map(|it| it.to_vec()).transpose()?,
            shape: given.shape,
            exact: given.exact,
            pattern: given.pattern,
            epsilon: given.epsilon,
            room,
        })
    }
}

impl Given<'_> {
    fn room(&self) -> Room {
        let dtype = self.values.dtype();
        // Python may hold a copy of its own.
        let (bytes, fractions) = match dtype.kind() {
            b'O' => (BYTES_PER_OBJECT + 16, 1.0),
            b'i' => (16, 0.0),
            _ if self.exact => (2 * dtype.itemsize(), dtype.itemsize() as f64 / 8.0),
            _ => (2 * dtype.itemsize(), 0.0),
        };
        let indices = self.positions.as_ref().map_or(0, |it| it.len());
        Room {
            memory: self.memory,
            copies: self.values.len() as f64 * bytes as f64 + 16.0 * indices as f64,
            each: BYTES_PER_NONZERO + fractions * BYTES_PER_FRACTION,
        }
    }

    fn values(&self, room: Room) -> Outcome<Values> {
        if let Ok(array) = self.values.cast() {
            self.copy(array, room).map(Values::Real)
        } else if let Ok(array) = self.values.cast() {
            self.copy(array, room).map(Values::Complex)
        } else if let Ok(array) = self.values.cast() {
            self.copy(array, room).map(Values::Integer)
        } else {
            let numbers = self.values.try_iter()?.map(|item| number(&item?));
            Ok(Values::Mixed(numbers.collect::<PyResult<_>>()?))
        }
    }

    fn copy<T: Element + Copy + Default + PartialEq>(
        &self,
        array: &Bound<'_, PyArray1<T>>,
        room: Room,
    ) -> Outcome<Vec<T>> {
        // So large a matrix is never used as it is, and even its copy would delay a refusal.
        if matches!(self.shape[..], [rows, columns] if rows.max(columns) > MOST_VERTICES) {
            let values = array.try_readonly().map_err(PyErr::from)?;
            room.check_values(values.as_slice().map_err(PyErr::from)?)?;
        }
        Ok(array.to_vec().map_err(PyErr::from)?)
    }
}

impl Entries {
    /// All values in row-major order, if they are there and are to be taken as they are.
    pub(crate) fn plain(&self) -> Option<&Values> {
        (self.positions.is_none() && !self.exact && !self.pattern).then_some(&self.values)
    }

    pub(crate) fn matrix(&self) -> Result<Matrix, Error> {
        Ok(Matrix::try_from(self.tensor()?)?.rounded_to(self.epsilon))
    }

    pub(crate) fn tensor(&self) -> Result<Tensor, Error> {
        let room = self.room;
        match &self.values {
            Values::Integer(values) => room.check_values(values),
            Values::Real(values) => room.check_values(values),
            Values::Complex(values) => room.check_values(values),
            Values::Mixed(values) => room.check(values.iter().filter(|it| !it.is_zero()).count()),
        }?;
        let tensor = match &self.values {
            Values::Integer(values) => self.arrange(values),
            Values::Real(values) => self.arrange(values),
            Values::Complex(values) => self.arrange(values),
            Values::Mixed(values) => self.arrange(values),
        }?;
        match self {
            Self { pattern: true, .. } => Ok(tensor.to_pattern()),
            Self { exact: true, .. } => tensor.to_exact(),
            _ => Ok(tensor),
        }
    }

    fn arrange<T: Entry + Clone>(&self, values: &[T]) -> Result<Tensor, Error> {
        let Some(positions) = &self.positions else {
            let array = ArrayView::from_shape(&self.shape[..], values);
            let array = array.expect("NumPy made the shape");
            // A fixed number of axes makes the walk much quicker.
            return match array.view().into_dimensionality::<Ix2>() {
                Ok(matrix) => Tensor::from_array(&matrix),
                Err(_) => Tensor::from_array(&array),
            };
        };
        let positions = positions.chunks(self.shape.len());
        Tensor::from_entries(&self.shape, positions.zip(values.iter().cloned()))
    }
}

/// From an `int`, `float`, `complex`, `Fraction` or `ExactComplex`.
pub(crate) fn number(object: &Bound<'_, PyAny>) -> PyResult<Number> {
    object.py().check_signals()?;
    Ok(if object.is_instance_of::<PyInt>() {
        Number::Integer(object.extract::<BigInt>()?)
    } else if object.is_instance_of::<PyFloat>() {
        Number::Real(object.extract::<f64>()?.into())
    } else if object.is_instance_of::<PyComplex>() {
        Number::Complex(object.extract::<Complex64>()?.into())
    } else if object.hasattr("denominator")? {
        Number::Rational(object.extract()?)
    } else {
        let part = |name| object.getattr(name)?.extract::<BigRational>();
        Number::Gaussian(GaussianRational::new(part("real")?, part("imag")?))
    })
}
