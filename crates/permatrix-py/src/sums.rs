//! Permanents and their signed relatives, whole or in shards.

use permatrix::ndarray::ArrayView3;
use permatrix::perm_core::{self, Error, NumberKind, Shard};
use permatrix::{Matrix, Options, Tensor};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::Outcome;
use crate::input::{Entries, Values};
use crate::results::{Exported, Results};
use crate::settings::Settings;

#[pyfunction]
pub(crate) fn signed_sum(
    py: Python<'_>,
    entries: Entries,
    signed_axes: Vec<usize>,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        perm_core::hyperdeterminant(&entries.tensor()?, &signed_axes, options)
    })
}

#[pyfunction]
pub(crate) fn from_factors(
    py: Python<'_>,
    left: Entries,
    right: Entries,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        perm_core::permanent_from_factors(&left.matrix()?, &right.matrix()?, options)
    })
}

/// The permanent of a matrix, or those along the first of three axes.
#[pyfunction]
pub(crate) fn permanents(
    py: Python<'_>,
    entries: Entries,
    repeats: Option<(Vec<usize>, Vec<usize>)>,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        let shape = &entries.shape;
        match (entries.plain(), repeats) {
            (Some(Values::Integer(values)), None) => dense(shape, values, options),
            (Some(Values::Real(values)), None) => dense(shape, values, options),
            (Some(Values::Complex(values)), None) => dense(shape, values, options),
            (_, None) => each(entries.tensor()?, &|matrix| {
                perm_core::permanent(matrix, options)
            }),
            (_, Some((rows, columns))) => each(entries.tensor()?, &|matrix| {
                perm_core::permanent_repeated(matrix, &rows, &columns, options)
            }),
        }
    })
}

fn dense<T: perm_core::Entry + Clone + Sync>(
    shape: &[usize],
    values: &[T],
    options: &Options,
) -> Result<Results, Error> {
    let stack = |shape| ArrayView3::from_shape(shape, values).expect("NumPy made the shape");
    match *shape {
        [m, n] => {
            let matrix = stack((1, m, n)).index_axis_move(permatrix::ndarray::Axis(0), 0);
            perm_core::permanent_of_array(&matrix, options).map(Results::from)
        }
        _ => perm_core::permanents(&stack((shape[0], shape[1], shape[2])), options)
            .map(Results::from),
    }
}

/// One matrix after another, so that each may use all threads and all of the memory limit.
fn each(
    tensor: Tensor,
    permanent: &dyn Fn(&Matrix) -> Result<permatrix::Answer, Error>,
) -> Result<Results, Error> {
    let &[count, rows, columns] = tensor.shape() else {
        return permanent(&tensor.try_into()?).map(Results::from);
    };
    let mut layers = vec![Vec::new(); count];
    for (position, value) in tensor.entries() {
        layers[position[0]].push((position[1], position[2], value));
    }
    let answers = layers
        .into_iter()
        .map(|layer| permanent(&Matrix::from_entries(rows, columns, layer)?));
    let mut results = Results::from(answers.collect::<Result<Vec<_>, _>>()?);
    // A matrix without nonzeros has forgotten that it was of floats.
    if matches!(tensor.kind(), NumberKind::Real | NumberKind::Complex) {
        results.kind = tensor.kind();
    }
    Ok(results)
}

/// A plan with its input, to be cut into shards.
#[pyclass(frozen, module = "permatrix._native")]
pub(crate) struct Plan {
    plan: perm_core::Plan,
    input: Tensor,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        py: Python<'_>,
        entries: Entries,
        signed_axes: Vec<usize>,
        settings: Settings,
    ) -> Outcome<Self> {
        settings.compute(py, move |options| {
            let input = entries.tensor()?;
            let plan = perm_core::Plan::signed(&input, &signed_axes, options)?;
            Ok(Self { plan, input })
        })
    }

    fn seconds(&self) -> f64 {
        self.plan.seconds()
    }

    fn shard(&self, py: Python<'_>, index: usize, count: usize) -> Outcome<Vec<u8>> {
        py.detach(|| Ok(self.plan.shard(&self.input, index, count)?.to_bytes()))
    }
}

#[pyfunction]
pub(crate) fn run_shard(py: Python<'_>, shard: &[u8], settings: Settings) -> Outcome<Vec<u8>> {
    let shard = shard.to_vec();
    settings.compute(py, move |options| {
        Ok(Shard::from_bytes(&shard)?.run(options)?.to_bytes())
    })
}

#[pyfunction]
pub(crate) fn combine(
    py: Python<'_>,
    shards: Vec<PyBackedBytes>,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        let shards = shards.iter().map(|bytes| Shard::from_bytes(bytes));
        perm_core::combine(&shards.collect::<Result<Vec<_>, _>>()?, options)
    })
}
