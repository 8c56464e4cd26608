//! Photons in a linear interferometer.

use numpy::{Complex64, PyArray1, PyReadonlyArray2, PyReadwriteArray1};
use permatrix::perm_core::FockStates;
use permatrix::{Error, Interferometer, Noise};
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

/// The brightness, transmittance, indistinguishability and g2, and any Gram matrix.
#[derive(FromPyObject)]
pub(crate) struct Source<'py>(f64, f64, f64, f64, Option<PyReadonlyArray2<'py, Complex64>>);

impl Source<'_> {
    fn noise(&self) -> Noise {
        let noise = Noise::new().brightness(self.0).transmittance(self.1);
        let noise = noise.indistinguishability(self.2).g2(self.3);
        (self.4.iter()).fold(noise, |noise, gram| noise.gram(gram.as_array().to_owned()))
    }
}

/// The source, whether the detectors only click, and the modes that have them.
#[derive(FromPyObject)]
pub(crate) struct Setup<'py>(Source<'py>, bool, Option<Vec<usize>>);

impl From<Setup<'_>> for permatrix::Setup {
    fn from(Setup(source, threshold, modes): Setup) -> Self {
        let setup = Self::new().noise(source.noise()).threshold(threshold);
        modes.into_iter().fold(setup, Self::modes)
    }
}

#[pyfunction]
pub(crate) fn check_noise(source: Source<'_>) -> Outcome<()> {
    Ok(source.noise().check()?)
}

#[pyfunction]
pub(crate) fn boson_probability<'py>(
    unitary: Entries,
    input: Vec<usize>,
    events: PyReadonlyArray2<'py, usize>,
    setup: Setup<'py>,
    settings: Settings<'py>,
) -> Outcome<Exported<'py>> {
    let (events, setup) = (events.as_array().to_owned(), setup.into());
    settings
        .results(move |options| network(unitary)?.probabilities(&input, &events, &setup, options))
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
pub(crate) fn boson_sample<'py>(
    unitary: Entries,
    input: Vec<usize>,
    count: usize,
    setup: Option<Setup<'py>>,
    settings: Settings<'py>,
) -> Outcome<Indices<'py>> {
    let setup = setup.map(Into::into);
    let samples = settings.compute(move |options| {
        let samples = match &setup {
            Some(setup) => network(unitary)?.detected_samples(&input, count, setup, options)?,
            None => network(unitary)?.sample_array(&input, count, options)?,
        };
        // This reuses the allocation.
        let counts = samples.into_raw_vec_and_offset().0.into_iter();
        Ok(counts.map(usize::cast_signed).collect())
    })?;
    Ok(PyArray1::from_vec(settings.py(), samples))
}

/// The heralds among the listed modes, and the photons or clicks that are left for the others.
type Listing = (Vec<(usize, usize)>, usize);
type Distribution<'py> = (Option<Array<'py, Complex64>>, Array<'py, f64>, f64, Listing);

#[pyfunction]
pub(crate) fn boson_distribution<'py>(
    unitary: Entries,
    input: Vec<usize>,
    heralds: Vec<(usize, usize)>,
    lost: bool,
    setup: Option<Setup<'py>>,
    settings: Settings<'py>,
) -> Outcome<Distribution<'py>> {
    let setup = setup.map(Into::into);
    let found = settings.compute(move |options| {
        let network = network(unitary)?;
        match (&setup, lost) {
            (Some(setup), _) => network.detected_distribution(&input, &heralds, setup, options),
            (None, true) => network.distribution_with_lost(&input, &heralds, options),
            (None, false) => network.distribution(&input, &heralds, options),
        }
    })?;
    let (py, (heralds, free)) = (settings.py(), found.states.parts());
    let amplitudes = found.amplitudes.map(|all| PyArray1::from_vec(py, all));
    Ok((
        amplitudes,
        PyArray1::from_vec(py, found.probabilities),
        found.error,
        (heralds.to_vec(), free),
    ))
}

/// `permatrix._bosons.Space`, of a distribution that has been computed.
#[derive(FromPyObject)]
pub(crate) struct Space(usize, Vec<(usize, usize)>, usize, bool, bool);

impl Space {
    fn states(&self) -> FockStates {
        match self.4 {
            true => FockStates::of_clicks(self.0, &self.1, self.2),
            false => FockStates::new(self.0, &self.1, self.2, self.3),
        }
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
