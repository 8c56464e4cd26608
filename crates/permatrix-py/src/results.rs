//! Numbers on their way to Python.

use numpy::{Complex64, PyArray1};
use permatrix::perm_algebra::RangeError;
use permatrix::{Answer, BigInt, Number, NumberKind, WideComplex, WideFloat};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

static SCALED: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static EXACT_COMPLEX: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// What one computation found.
pub(crate) struct Results {
    /// Decides the dtype, even if there are no values.
    pub(crate) kind: NumberKind,
    values: Vec<Number>,
    errors: Vec<WideFloat>,
    /// The errors of the values that miss the tolerance.
    pub(crate) doubts: Vec<WideFloat>,
    /// Whether they are parts of 1, beside which one below the range of floats is as good as zero.
    pub(crate) are_shares: bool,
    plan: String,
}

/// Flat arrays of the values and of any errors, then any warning, and the plan.
pub(crate) type Exported<'py> = (
    Bound<'py, PyAny>,
    Option<Bound<'py, PyAny>>,
    Option<String>,
    String,
);

pub(crate) type Indices<'py> = Bound<'py, PyArray1<isize>>;

impl From<Vec<Answer>> for Results {
    fn from(answers: Vec<Answer>) -> Self {
        let doubtful = answers.iter().filter(|answer| !answer.is_accurate());
        Self {
            kind: answers
                .first()
                .map_or(NumberKind::Real, |first| first.value().kind()),
            errors: answers
                .iter()
                .map(|answer| answer.error().unwrap_or_default())
                .collect(),
            doubts: doubtful.filter_map(Answer::error).collect(),
            are_shares: false,
            plan: answers.first().map_or("", Answer::plan).to_owned(),
            values: answers.into_iter().map(Answer::into_value).collect(),
        }
    }
}

impl From<Answer> for Results {
    fn from(answer: Answer) -> Self {
        vec![answer].into()
    }
}

impl Results {
    /// The answers for entries of this kind. The first answer does not show it if there is none, or
    /// if it is of a matrix without nonzeros.
    pub(crate) fn of_entries(kind: NumberKind, answers: Vec<Answer>) -> Self {
        Self {
            kind,
            ..answers.into()
        }
    }

    pub(crate) fn single(value: Number, error: Option<WideFloat>, plan: String) -> Self {
        Self {
            kind: value.kind(),
            values: vec![value],
            errors: vec![error.unwrap_or_default()],
            doubts: Vec::new(),
            are_shares: false,
            plan,
        }
    }

    /// Accurate values, of which there is at least one, for a call without details.
    pub(crate) fn without_errors(values: Vec<Number>) -> Self {
        Self {
            kind: values[0].kind(),
            values,
            ..Vec::new().into()
        }
    }

    /// Other values for the same floats, whose errors grow by the difference.
    pub(crate) fn replaced_by(mut self, values: Vec<Number>) -> Self {
        for ((error, old), new) in self.errors.iter_mut().zip(&self.values).zip(&values) {
            *error = *error + (old.to_complex() - new.to_complex()).abs();
        }
        Self { values, ..self }
    }

    pub(crate) fn export(
        self,
        py: Python<'_>,
        scaled: bool,
        with_errors: bool,
    ) -> PyResult<Exported<'_>> {
        let values = match self.kind {
            _ if scaled => objects(py, &self.values, |value| {
                to_scaled(py, value.to_complex(), self.kind.is_complex())
            })?,
            NumberKind::Real if self.are_shares => floats(py, &self.values, |z| to_share(z.re))?,
            NumberKind::Complex if self.are_shares => floats(py, &self.values, |z| {
                Ok(Complex64::new(to_share(z.re)?, to_share(z.im)?))
            })?,
            NumberKind::Real => floats(py, &self.values, |z| z.re.to_f64())?,
            NumberKind::Complex => floats(py, &self.values, WideComplex::to_complex64)?,
            _ => objects(py, &self.values, |value| to_exact(py, value))?,
        };
        let errors = match (with_errors && !self.kind.is_exact(), scaled) {
            (false, _) => None,
            (true, true) => Some(objects(py, &self.errors, |&error| {
                to_scaled(py, error.into(), false)
            })?),
            (true, false) => {
                Some(PyArray1::from_iter(py, self.errors.iter().map(rounded_up)).into_any())
            }
        };
        Ok((values, errors, self.warning(), self.plan))
    }

    fn warning(&self) -> Option<String> {
        let largest = self
            .doubts
            .iter()
            .reduce(|a, b| if a < b { b } else { a })?;
        let subject = match &self.values[..] {
            [value] => format!("the value {value}"),
            all => format!("{} of the {} values", self.doubts.len(), all.len()),
        };
        Some(format!(
            "{subject} may be off by {largest:.1}; tolerance= or exact=True takes longer and does better"
        ))
    }
}

fn floats<'py, T: numpy::Element>(
    py: Python<'py>,
    values: &[Number],
    narrow: fn(WideComplex) -> Result<T, RangeError>,
) -> PyResult<Bound<'py, PyAny>> {
    let narrowed = values.iter().map(|value| narrow(value.to_complex()));
    match narrowed.collect() {
        Ok(floats) => Ok(PyArray1::from_vec(py, floats).into_any()),
        Err(cause) => Err(PyOverflowError::new_err(format!(
            "{cause}; pass scaled=True to get it as a mantissa and an exponent"
        ))),
    }
}

pub(crate) fn objects<'py, T>(
    py: Python<'py>,
    values: &[T],
    convert: impl Fn(&T) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let objects = values.iter().map(|value| {
        py.check_signals()?;
        convert(value).map(Bound::unbind)
    });
    Ok(PyArray1::from_vec(py, objects.collect::<PyResult<_>>()?).into_any())
}

/// Signed, because NumPy turns a mix of signed and unsigned words into floats.
pub(crate) fn indices<'a, 'py>(
    py: Python<'py>,
    indices: impl IntoIterator<Item = &'a usize>,
) -> Indices<'py> {
    PyArray1::from_iter(py, indices.into_iter().map(|index| index.cast_signed()))
}

fn to_share(part: WideFloat) -> Result<f64, RangeError> {
    match part.exponent() {
        ..0 => Ok(part.to_f64_lossy()),
        _ => part.to_f64(),
    }
}

fn rounded_up(error: &WideFloat) -> f64 {
    error
        .to_f64()
        .unwrap_or_else(|_| error.to_f64_lossy().next_up())
}

fn to_exact<'py>(py: Python<'py>, value: &Number) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Number::Integer(integer) => to_int(py, integer),
        Number::Rational(fraction) => fraction.into_bound_py_any(py),
        Number::Gaussian(z) => EXACT_COMPLEX
            .import(py, "permatrix._numbers", "ExactComplex")?
            .call1((&z.re, &z.im)),
        _ => unreachable!("the values of one computation are all exact or all floats"),
    }
}

/// The stable ABI builds big integers through a method call, which small ones can do without.
pub(crate) fn to_int<'py>(py: Python<'py>, integer: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    match i64::try_from(integer) {
        Ok(small) => small.into_bound_py_any(py),
        Err(_) => integer.into_bound_py_any(py),
    }
}

fn to_scaled(py: Python<'_>, value: WideComplex, is_complex: bool) -> PyResult<Bound<'_, PyAny>> {
    let larger = if value.re.abs() < value.im.abs() {
        value.im
    } else {
        value.re
    };
    let (exponent, unit) = (larger.exponent(), value.scale(-larger.exponent()));
    let class = SCALED.import(py, "permatrix._scaled", "Scaled")?;
    let mantissa = Complex64::new(unit.re.to_f64_lossy(), unit.im.to_f64_lossy());
    match is_complex {
        true => class.call1((mantissa, exponent)),
        false => class.call1((mantissa.re, exponent)),
    }
}

/// `mantissa * 2**exponent` in decimal, with enough digits to round-trip.
#[pyfunction]
pub(crate) fn decimal(mantissa: f64, exponent: i64) -> String {
    WideFloat::new(mantissa, exponent).to_string()
}
