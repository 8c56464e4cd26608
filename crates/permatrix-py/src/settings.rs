//! The keyword options of a call, and running work under them.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use permatrix::treedec::TreeDecomposition;
use permatrix::{NumberKind, Options, SimdLevel, ncdet, trellis, zonotope};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::error::{Failure, Outcome};
use crate::pool;
use crate::results::{Exported, Results};

pub(crate) type Edges = Vec<(usize, usize)>;
/// The bags, and the edges between them.
pub(crate) type Tree = (Vec<Vec<usize>>, Edges);

static SIMD: OnceLock<SimdLevel> = OnceLock::new();

/// Reads `PERMATRIX_SIMD`, on import, since the smallest calls have no time for that.
pub(crate) fn read_simd() -> Outcome<()> {
    _ = SIMD.set(SimdLevel::from_env()?);
    Ok(())
}

pub(crate) fn simd() -> SimdLevel {
    SIMD.get().copied().unwrap_or_default()
}

/// Stops the work of one call in this process.
#[pyclass(frozen, module = "permatrix._native")]
#[derive(Default)]
pub(crate) struct Control(permatrix::Control);

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn cancel(&self) {
        self.0.cancel();
    }

    /// Another process gets a handle of its own.
    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Bound<'py, PyTuple>) {
        (py.get_type::<Self>(), PyTuple::empty(py))
    }
}

#[pyfunction]
pub(crate) fn default_memory_limit() -> u64 {
    permatrix::default_memory_limit()
}

/// `permatrix._settings.Settings`, which has checked the types and ranges.
#[derive(FromPyObject)]
pub(crate) struct Settings<'py> {
    threads: Option<usize>,
    memory: Option<u64>,
    time_limit: f64,
    pub(crate) seed: u64,
    method: String,
    modulus: Option<u64>,
    tolerance: Option<f64>,
    decomposition: Option<Tree>,
    checkpoint: Option<PathBuf>,
    scaled: bool,
    pub(crate) details: bool,
    pub(crate) plan_only: bool,
    progress: Bound<'py, PyAny>,
    control: Bound<'py, Control>,
}

impl<'py> Settings<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.control.py()
    }

    /// Whether small work may do without a plan: no option asks for one, or for another result.
    pub(crate) fn is_plain(&self) -> bool {
        let needs_plan =
            self.plan_only || self.decomposition.is_some() || self.checkpoint.is_some();
        !needs_plan && self.method == "auto" && self.modulus.is_none() && self.tolerance.is_none()
    }

    pub(crate) fn control(&self) -> permatrix::Control {
        self.control.get().0.clone()
    }

    /// Runs any work on the threads asked for.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        pool::run(&self.progress, self.threads, &self.control(), work)?
    }

    /// Runs a computation of perm-core, or raises its plan if only that is wanted.
    pub(crate) fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Options) -> Result<T, permatrix::Error> + Send + 'static,
    ) -> Outcome<T> {
        let (options, plan_only) = (self.options()?, self.plan_only);
        self.run(move || match plan_only {
            true => Err(Failure::planned(permatrix::preview(&options, work)?)),
            false => Ok(work(&options)?),
        })
    }

    /// As [`compute`](Self::compute), for work whose results go straight to Python.
    pub(crate) fn results<R: Into<Results>>(
        &self,
        work: impl FnOnce(&Options) -> Result<R, permatrix::Error> + Send + 'static,
    ) -> Outcome<Exported<'py>> {
        self.export(self.compute(|options| work(options).map(R::into))?)
    }

    pub(crate) fn export(&self, mut results: Results) -> Outcome<Exported<'py>> {
        // The residues of floats are exact.
        if self.modulus.is_some() {
            results.kind = NumberKind::Integer;
        }
        Ok(results.export(self.py(), self.scaled, self.details)?)
    }

    fn options(&self) -> Outcome<Options> {
        let mut options = Options::new()
            .method(self.method.parse()?)
            .time_limit(seconds(self.time_limit))
            .seed(self.seed)
            .simd(simd())
            .control(self.control());
        options = self.memory.into_iter().fold(options, Options::memory);
        options = self.modulus.into_iter().fold(options, Options::modulus);
        options = self.tolerance.into_iter().fold(options, Options::tolerance);
        options = self.checkpoint.iter().fold(options, Options::checkpoint);
        if let Some((bags, edges)) = self.decomposition.clone() {
            options = options.decomposition(TreeDecomposition::new(bags, edges));
        }
        Ok(options)
    }

    pub(crate) fn trellis_options(&self) -> trellis::Options {
        let options = trellis::Options::new()
            .time_limit(seconds(self.time_limit))
            .control(self.control());
        self.memory
            .into_iter()
            .fold(options, trellis::Options::memory)
    }

    pub(crate) fn zonotope_options(&self) -> zonotope::Options {
        let options = zonotope::Options::new()
            .time_limit(seconds(self.time_limit))
            .seed(self.seed)
            .simd(simd())
            .control(self.control());
        let options = self
            .memory
            .into_iter()
            .fold(options, zonotope::Options::memory);
        self.tolerance
            .into_iter()
            .fold(options, zonotope::Options::tolerance)
    }

    pub(crate) fn ncdet_options(&self) -> ncdet::Options {
        let options = ncdet::Options::new()
            .time_limit(seconds(self.time_limit))
            .seed(self.seed)
            .control(self.control());
        self.memory
            .into_iter()
            .fold(options, ncdet::Options::memory)
    }
}

/// A time that is not negative, and may be infinite.
pub(crate) fn seconds(time: f64) -> Duration {
    Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX)
}
