//! Photons in a linear interferometer.

use numpy::{Complex64, PyArray1, PyReadwriteArray1};
use permatrix::perm_core::FockStates;
use permatrix::{Error, Interferometer};
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::input::Entries;
use crate::results::{Exported, Indices};
use crate::settings::Settings;

const STATES_PER_CHECK: usize = 1 << 16;
const NETWORK_BYTES_PER_NONZERO: f64 = 64.0;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// It frees the other copies of the matrix before the work starts.
fn network(unitary: Entries) -> Result<Interferometer, Error> {
    let matrix = unitary.matrix()?;
    drop(unitary);
    Interferometer::new(&matrix)
}

#[pyfunction]
pub(crate) fn check_interferometer(rows: usize, columns: usize) -> Outcome<()> {
    Ok(Interferometer::check_size(rows, columns)?)
}

#[pyfunction]
pub(crate) fn boson_amplitude(
    mut unitary: Entries,
    input: Vec<usize>,
    output: Vec<usize>,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    // The planner's copies come on top of the interferometer's own.
    unitary.room.each += NETWORK_BYTES_PER_NONZERO;
    settings.results(move |options| network(unitary)?.amplitude(&input, &output, options))
}

#[pyfunction]
pub(crate) fn boson_sample(
    unitary: Entries,
    input: Vec<usize>,
    count: usize,
    settings: Settings<'_>,
) -> Outcome<Indices<'_>> {
    let samples = settings.compute(move |options| {
        let samples = network(unitary)?.sample_array(&input, count, options)?;
        // This reuses the allocation.
        let counts = samples.into_raw_vec_and_offset().0.into_iter();
        Ok(counts.map(usize::cast_signed).collect())
    })?;
    Ok(PyArray1::from_vec(settings.py(), samples))
}

#[pyfunction]
pub(crate) fn boson_distribution(
    unitary: Entries,
    input: Vec<usize>,
    heralds: Vec<(usize, usize)>,
    lost: bool,
    settings: Settings<'_>,
) -> Outcome<(Option<Array<'_, Complex64>>, Array<'_, f64>, f64)> {
    let found = settings.compute(move |options| {
        let network = network(unitary)?;
        match lost {
            true => network.distribution_with_lost(&input, &heralds, options),
            false => network.distribution(&input, &heralds, options),
        }
    })?;
    let py = settings.py();
    let amplitudes = found.amplitudes.map(|all| PyArray1::from_vec(py, all));
    Ok((
        amplitudes,
        PyArray1::from_vec(py, found.probabilities),
        found.error,
    ))
}

/// `permatrix._bosons.Space`, of a distribution that has been computed.
#[derive(FromPyObject)]
pub(crate) struct Space(usize, Vec<(usize, usize)>, usize, bool);

impl Space {
    fn states(&self) -> FockStates {
        FockStates::new(self.0, &self.1, self.2, self.3)
    }
}

/// Fills `out` with the states from `first` on, one after another.
#[pyfunction]
pub(crate) fn list_fock_states(
    space: Space,
    first: usize,
    mut out: PyReadwriteArray1<'_, isize>,
) -> PyResult<()> {
    let (py, states) = (out.py(), space.states());
    let modes = states.modes().max(1);
    let parts = out.as_slice_mut()?.chunks_mut(STATES_PER_CHECK * modes);
    for (part, first) in parts.zip((first..).step_by(STATES_PER_CHECK)) {
        let mut rows = part.chunks_mut(modes);
        states.for_each(first..first + rows.len(), |state| {
            let row = rows.next().unwrap_or_default();
            (row.iter_mut().zip(state)).for_each(|(cell, count)| *cell = count.cast_signed());
        });
        py.check_signals()?;
    }
    Ok(())
}

#[pyfunction]
pub(crate) fn fock_index(space: Space, state: Vec<usize>) -> Option<usize> {
    space.states().index_of(&state)
}
